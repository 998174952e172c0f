"""Judging one statement."""

import os
from dataclasses import replace
from typing import Unpack

import sympy as sp

from symmaint.algebra import within
from symmaint.errors import InputError, UndecidedError
from symmaint.numerics.precision import working_precision
from symmaint.verification.advice import advised
from symmaint.verification.context import Context, Keywords
from symmaint.verification.judge import judge
from symmaint.verification.notes import on_assumptions, on_strangers
from symmaint.verification.optimum import (
    better_optimum,
    moves_the_optimum,
    optimum_keywords,
    with_moving_optimum,
)
from symmaint.verification.paper import Assertion, NumberStatement, Statement
from symmaint.verification.printed_numbers import judge_number
from symmaint.verification.problem import Problem, read_problem
from symmaint.verification.relations import chain_formula, words
from symmaint.verification.results import Formula, Judgement, Verdict
from symmaint.verification.trajectories import along_trajectories

_JUDGING_SECONDS = 90
_ADVICE_SECONDS = 20
_AT_THE_OPTIMUM = "A starred symbol is taken to be the model's optimum."
_AT_A_STATIONARY_POINT = "A starred symbol is taken to be any solution of the model's optimality equation."
_ALONG_TRAJECTORIES = "The model's states are taken to follow their differential equations."
_SYMPY_FAILURES = (
    NotImplementedError,
    ValueError,
    TypeError,
    ArithmeticError,
    RecursionError,
    sp.PoleError,
    sp.BasePolynomialError,
)


def check(statement: Statement, /, **scope: Unpack[Keywords]) -> Judgement:
    """Judge an equation, an inequality or a chain, given as plain text, LaTeX or SymPy.

    Free symbols are positive reals unless `assume` says otherwise. With `model`, its symbols and derived
    results are in scope; `functions`, `laws` and `let` add general functions, general laws and definitions.
    """
    return judge_assertion(Assertion(statement, Context().extended(scope)), suggest=True, alone=True)


def judge_assertion(assertion: Assertion, *, suggest: bool, alone: bool = False) -> Judgement:
    """If the statement stands `alone`, it is the user's own, and what may be a slip in it is pointed out."""
    statement = assertion.statement
    with working_precision():
        try:
            if isinstance(statement, NumberStatement):
                return judge_number(statement, assertion.context)
            problem = read_problem(statement, assertion.context)
        except UndecidedError as error:
            text = statement.text if isinstance(statement, NumberStatement) else statement
            return _undecided(words(text if isinstance(text, str) else "(not computed)"), str(error))
        return _judged_alone(problem, assertion) if alone else _guarded(problem, suggest)


def _judged_alone(problem: Problem, assertion: Assertion) -> Judgement:
    try:
        keywords = optimum_keywords(problem)
        if moves_the_optimum(problem):
            return _judged_along_the_optimum(
                read_problem(assertion.statement, assertion.context.extended(keywords))
            )
    except UndecidedError as error:
        return _undecided(chain_formula(problem.written), str(error))
    judgement = _guarded(problem, suggest=not keywords, wary=True)
    notes = on_assumptions(problem)
    # What holds for any value of a decision needs no more said about the optimal one.
    if keywords and not judgement.verdict.holds:
        problem = read_problem(assertion.statement, assertion.context.extended(keywords))
        judgement = _guarded(problem, suggest=True, wary=True, stationary="assume" in keywords)
        notes.append(_AT_THE_OPTIMUM if "cases" in keywords else _AT_A_STATIONARY_POINT)
    if not judgement.verdict.holds and (followed := along_trajectories(problem)):
        judgement = replace(_guarded(followed, suggest=False, wary=True), statement=judgement.statement)
        notes.append(_ALONG_TRAJECTORIES)
    notes += on_strangers(problem, judgement.verdict)
    return replace(judgement, warnings=(*judgement.warnings, *notes))


def _judged_along_the_optimum(problem: Problem) -> Judgement:
    judgement = _guarded(with_moving_optimum(problem), suggest=False, wary=True, stationary=True)
    notes = (_AT_A_STATIONARY_POINT, *on_strangers(problem, judgement.verdict))
    return replace(
        judgement, statement=chain_formula(problem.written), warnings=(*judgement.warnings, *notes)
    )


def _guarded(problem: Problem, suggest: bool, *, wary: bool = False, stationary: bool = False) -> Judgement:
    """Whatever goes wrong below is an answer of "undecided", unless it is the input's fault.

    If `stationary`, the problem has an optimality equation in place of the optimum that is meant.
    """
    try:
        judged = within(_JUDGING_SECONDS, judge, problem, wary, default=None)
    except InputError:
        raise
    except UndecidedError as error:
        return _undecided(chain_formula(problem.written), str(error))
    except _SYMPY_FAILURES as error:
        if os.environ.get("SYMMAINT_TRACEBACK"):
            raise
        return _undecided(
            chain_formula(problem.written), f"the algebra failed ({type(error).__name__}: {error})"
        )
    if judged is None:
        return _undecided(chain_formula(problem.written), f"out of time after {_JUDGING_SECONDS} s")
    judgement, failure = judged
    model = problem.setting.vocabulary.model if stationary else None
    if (
        failure
        and model
        and (reason := within(_ADVICE_SECONDS, better_optimum, model, failure, default=None))
    ):
        return replace(_undecided(judgement.statement, reason), domain=judgement.domain)
    if failure is None or not suggest:
        return judgement
    return within(_ADVICE_SECONDS, advised, judgement, failure, wary, default=judgement)


def _undecided(statement: Formula, reason: str) -> Judgement:
    return Judgement(Verdict.UNDECIDED, statement, (), f"No answer: {reason.rstrip('.')}.")
