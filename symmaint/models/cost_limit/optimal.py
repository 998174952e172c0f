"""The solution for the best limit of all."""

from itertools import pairwise

import sympy as sp
from flint import arb

from symmaint.algebra import substitute
from symmaint.errors import UndecidedError
from symmaint.methods.cost_limit import optimality
from symmaint.methods.cost_limit.kinks import scanning_grid
from symmaint.methods.cost_limit.never import limit_that_never_binds, rate_without_replacement
from symmaint.methods.cost_limit.objective import cost_of
from symmaint.methods.cost_limit.parabolic import pace_of, parabolic_values
from symmaint.methods.cost_limit.policies import FormulaLimit, FormulaPolicy
from symmaint.methods.cost_limit.shape import FAILS, HOLDS, OPEN, SAMPLED, report, shape_of
from symmaint.methods.cost_limit.shooting import Shooting, Shot
from symmaint.methods.cost_limit.shot_limit import POLICY_DIGITS, ShotLimit, ShotPolicy
from symmaint.models.cost_limit.question import Question, both_criteria, estimated, require_few
from symmaint.models.solution import Solution
from symmaint.notation import TIME
from symmaint.numerics.balls import to_ball
from symmaint.numerics.panels import panel_precision, power_of_ten
from symmaint.numerics.rounding import exact_value
from symmaint.numerics.value import Value

_SHOOTING = "it solves a differential equation numerically, and two precisions agree on these digits"
_REASONS = {
    "long-run": "The limit is the bounded solution of B' = h E[min(Y, B)] - g with B(0) = a. Such a "
    "solution is optimal, but this one was found numerically.",
    "per-cycle": "The limit satisfies the maximum principle's conditions, which are necessary only; no other "
    "solution of them that was found costs less.",
}
_CLOSED_FORM = (
    "B' = h E[min(Y, B)] - g with B(0) = a has {}, and a bounded solution is optimal among all policies."
)
_OURS = "This solution is not in the paper."


def solve_optimal(question: Question, digits: int) -> Solution:
    return _never_replacing(question, digits) or _ageless(question, digits) or _by_shooting(question, digits)


def _never_replacing(question: Question, digits: int) -> Solution | None:
    problem = question.problem
    rate = rate_without_replacement(problem)
    formula = None if rate is None else limit_that_never_binds(problem, rate, digits)
    if rate is None or formula is None:
        return None
    if question.criterion == "per-cycle" and rate != 0:
        formula = sp.Max(problem.replacement_cost, problem.dearest_repair)
    reason = (
        "Repairs cost nothing per unit time in the end, which no policy can beat."
        if rate == 0
        else "At no age that was tried does a repair cost more than replacing would save."
    )
    return Solution(
        _exact_values(question, rate, formula, digits),
        optimum="proved" if rate == 0 else "searched",
        regime="never replace",
        reason=reason,
        notes=(
            "No cycle ends, so both criteria give the rate that repair costs tend to.",
            report(shape_of(problem, formula, {})),
            _OURS,
        ),
        policy=FormulaPolicy(formula),
    )


def _ageless(question: Question, digits: int) -> Solution | None:
    """Where nothing depends on age, B = a solves the long run's equation."""
    problem, price = question.problem, question.problem.replacement_cost
    share, outlay = problem.under(price)
    if question.criterion != "long-run" or sp.Tuple(problem.hazard, problem.replaced_share).has(TIME):
        return None
    given = {optimality.h: problem.hazard, optimality.P_c: share, optimality.C_e: outlay, optimality.B: price}
    slope = optimality.optimality_conditions("long-run").rates[optimality.B]
    rate = substitute(slope + optimality.g, given)
    notes, warnings = both_criteria(
        question, lambda by, places: cost_of(problem, FormulaLimit(price), by, places)
    )
    return Solution(
        _exact_values(question, rate, price, digits),
        optimum="proved",
        regime="constant limit",
        reason=_CLOSED_FORM.format("the solution B = a"),
        notes=(*notes, report(shape_of(problem, price, {})), _OURS),
        warnings=tuple(warnings),
        policy=FormulaPolicy(price),
    )


def _exact_values(question: Question, rate: sp.Expr, formula: sp.Expr, digits: int) -> dict[str, Value]:
    exact = {"cost": rate}
    if question.age is not None:
        exact["B"] = substitute(formula, {TIME: question.age})
    return {name: exact_value(value, digits) for name, value in exact.items()}


def _by_shooting(question: Question, digits: int) -> Solution:
    problem, criterion, age = question.problem, question.criterion, question.age
    pace = pace_of(problem) if criterion == "long-run" else None
    if pace is None:
        require_few(digits)
        with panel_precision(digits):
            shooting = Shooting(problem, criterion, max(digits, POLICY_DIGITS), to_ball(age) if age else None)
        values = estimated(lambda places: _numbers(question, shooting, places), digits, _SHOOTING)
        reason = _REASONS[criterion]
    else:
        shooting = Shooting(problem, criterion, POLICY_DIGITS, None)
        values = parabolic_values(problem.replacement_cost, pace, age, digits)
        reason = _CLOSED_FORM.format("a solution in parabolic cylinder functions")
    shot = shooting.solve(POLICY_DIGITS + 4)
    limit = ShotLimit(problem, criterion, shot)
    confirmed = _confirm(question, limit, values["cost"], min(digits, shot.digits - 3))
    notes, warnings = both_criteria(question, lambda by, places: cost_of(problem, limit, by, places))
    return Solution(
        values,
        optimum="searched" if pace is None else "proved",
        regime="repair all until t1" if "t1" in values else "interior",
        reason=reason,
        notes=(*notes, confirmed, report(_shape(shooting, shot, limit)), _OURS),
        warnings=tuple(warnings),
        policy=ShotPolicy(shooting, shot),
    )


def _numbers(question: Question, shooting: Shooting, digits: int) -> dict[str, arb]:
    shot = shooting.solve(digits)
    limit = ShotLimit(question.problem, question.criterion, shot)
    with panel_precision(digits):
        numbers = {"cost": shooting.cost(shot)}
        if question.age is not None:
            numbers["B"] = limit.shown(to_ball(question.age))
        if (first := limit.first_replacement()) is not None:
            numbers["t1"] = first
        return numbers


def _confirm(question: Question, limit: ShotLimit, cost: Value, digits: int) -> str:
    """A second route, which shares no equation with the optimality conditions."""
    with panel_precision(digits):
        direct = cost_of(question.problem, limit, question.criterion, digits + 2).rate
        if not abs(direct / to_ball(cost) - 1) < power_of_ten(1 - digits):
            raise UndecidedError(
                f"the optimality conditions give the cost {cost}, but their limit costs {direct.str(digits)}"
            )
    return f"Costing this limit through the ordinary objective gives the same to {digits} digits."


def _shape(shooting: Shooting, shot: Shot, limit: ShotLimit) -> list[str]:
    problem = shooting.problem
    with panel_precision(shot.digits):
        reach, price = shooting.reliable_until(shot, POLICY_DIGITS), problem.price
        limits = [limit.shown(problem.life.place(u)[0]) for u in scanning_grid(8) if u < reach]
        slack = 1 + power_of_ten(-POLICY_DIGITS)
        starts = FAILS if limit.shown(arb(0)) > price * slack else HOLDS
        within = FAILS if max(limits) > price * slack else SAMPLED
        level = any(later >= earlier for earlier, later in pairwise(limits))
        return [starts, within, FAILS if level else SAMPLED, _vanishing(shooting)]


def _vanishing(shooting: Shooting) -> str:
    """At old ages h E[min(Y, B)] tends to g in the long run, and to K/t, which vanishes, per cycle."""
    problem = shooting.problem
    final_hazard = problem.failure.hazard_at_infinity
    if final_hazard is None or problem.repair_cost_at(sp.S.One) != problem.repair_cost:
        return OPEN
    return HOLDS if final_hazard is sp.oo else FAILS if shooting.criterion == "long-run" else OPEN
