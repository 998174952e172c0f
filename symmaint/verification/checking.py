"""Judging one statement."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Unpack

import sympy as sp

from symmaint.algebra import within
from symmaint.errors import InputError, UndecidedError
from symmaint.numerics.precision import working_precision
from symmaint.verification.advice import advised
from symmaint.verification.context import Context, Keywords
from symmaint.verification.instances import Trial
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
from symmaint.verification.universal import Universal

Objection = Callable[[Trial], str | None]

_JUDGING_SECONDS = 90
_ADVICE_SECONDS = 20
_ADVICE_SECONDS_ALONE = 5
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
    universal = Universal(problem)
    objections: list[Objection] = [universal.objection]
    judgement = _guarded(universal.sampled(), suggest=not keywords, wary=True, objections=objections)
    notes = universal.notes or on_assumptions(problem, judgement.verdict)
    # What holds for any value of a decision needs no more said about the optimal one.
    if keywords and not judgement.verdict.holds:
        universal = Universal(read_problem(assertion.statement, assertion.context.extended(keywords)))
        objections = [universal.objection, *[better_optimum] * ("assume" in keywords)]
        judgement = _guarded(universal.sampled(), suggest=True, wary=True, objections=objections)
        notes.append(_AT_THE_OPTIMUM if "cases" in keywords else _AT_A_STATIONARY_POINT)
    problem = universal.sampled()
    if not judgement.verdict.holds and (followed := along_trajectories(problem)):
        again = _guarded(followed, suggest=False, wary=True, objections=objections)
        judgement = replace(again, statement=judgement.statement)
        notes.append(_ALONG_TRAJECTORIES)
    notes += on_strangers(problem, judgement.verdict)
    return replace(judgement, warnings=(*judgement.warnings, *notes))


def _judged_along_the_optimum(problem: Problem) -> Judgement:
    universal = Universal(with_moving_optimum(problem))
    judgement = _guarded(
        universal.sampled(), False, wary=True, objections=[universal.objection, better_optimum]
    )
    notes = (*universal.notes, _AT_A_STATIONARY_POINT, *on_strangers(problem, judgement.verdict))
    return replace(
        judgement, statement=chain_formula(problem.written), warnings=(*judgement.warnings, *notes)
    )


def _guarded(
    problem: Problem, suggest: bool, *, wary: bool = False, objections: Sequence[Objection] = ()
) -> Judgement:
    """Whatever goes wrong below is an answer of "undecided", unless it is the input's fault."""
    try:
        judged = within(_JUDGING_SECONDS, _judged, problem, wary, objections, default=None)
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
    if failure is None or not suggest:
        return judgement
    seconds = _ADVICE_SECONDS_ALONE if wary else _ADVICE_SECONDS
    return within(seconds, advised, judgement, failure, wary, default=judgement)


def _judged(problem: Problem, wary: bool, objections: Sequence[Objection]) -> tuple[Judgement, Trial | None]:
    """Where the problem only comes near what is meant, an objection says why a failure shows nothing."""
    judgement, failure = judge(problem, wary)
    for objection in objections:
        if failure and (reason := objection(failure)):
            return replace(_undecided(judgement.statement, reason), domain=judgement.domain), None
    return judgement, failure


def _undecided(statement: Formula, reason: str) -> Judgement:
    return Judgement(Verdict.UNDECIDED, statement, (), f"No answer: {reason.rstrip('.')}.")
