"""Jang and Lie's conditions (12) to (15) on the shape of a limit."""

from collections.abc import Mapping, Sequence

import sympy as sp
from flint import arb

from symmaint.algebra import limit, substitute
from symmaint.methods.cost_limit.kinks import scanning_grid
from symmaint.methods.cost_limit.problem import Problem
from symmaint.notation import TIME
from symmaint.numerics.balls import compile_ball
from symmaint.numerics.branches import Branches, guards_of, signs_of
from symmaint.numerics.panels import panel_precision
from symmaint.numerics.signs import sign_of

CONDITIONS = ("(12) B(0) = a", "(13) 0 ≤ B ≤ a", "(14) B falls strictly", "(15) B tends to 0")
HOLDS, SAMPLED, FAILS, OPEN = "holds", "holds at every age tried", "fails", "could not be decided"


def report(verdicts: Sequence[str]) -> str:
    listed = "; ".join(
        f"{condition} {verdict}" for condition, verdict in zip(CONDITIONS, verdicts, strict=True)
    )
    return f"The paper's conditions on this limit: {listed}."


def shape_of(problem: Problem, formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> list[str]:
    """A verdict on each condition. It `holds` only if algebra shows that it does."""
    if formula.is_infinite:
        return [FAILS] * len(CONDITIONS)
    price, member = problem.replacement_cost, substitute(formula, values)
    start, end = limit(member, TIME, sp.S.Zero), limit(member, TIME, sp.oo)
    starts, ends = _equals(start, price), _equals(end, sp.S.Zero)
    within, falls = _sampled(problem, member)
    if falls == SAMPLED and not guards_of(formula):
        falls = HOLDS if sp.factor_terms(formula.diff(TIME)).is_negative else SAMPLED
    if falls == starts == ends == HOLDS:
        within = HOLDS
    return [starts, within, falls, ends]


def _equals(value: sp.Expr | None, wanted: sp.Expr) -> str:
    if value is None:
        return OPEN
    sign = 1 if value.is_infinite else sign_of(value - wanted)
    return OPEN if sign is None else FAILS if sign else HOLDS


def _sampled(problem: Problem, member: sp.Expr) -> tuple[str, str]:
    branches = Branches([member], (TIME,))
    within, falls = SAMPLED, SAMPLED
    with panel_precision(40):
        for u in scanning_grid(30):
            age = problem.life.place(u)[0]
            (formula,) = branches.formulas(signs_of(branches.guards(age)))
            value, slope = compile_ball((formula, formula.diff(TIME)), (TIME,))(age)
            within = FAILS if value < 0 or value > problem.price else within
            falls = FAILS if slope >= arb(0) else falls
    return within, falls
