"""When it is best never to replace, so that the optimality conditions have no horizon to start from."""

import sympy as sp
from flint import arb, ctx

from symmaint.algebra import integrate, limit, substitute
from symmaint.methods.cost_limit.kinks import scanning_grid
from symmaint.methods.cost_limit.problem import Problem
from symmaint.notation import TIME
from symmaint.numerics.balls import compile_ball
from symmaint.numerics.panels import panel_precision, resolved


def rate_without_replacement(problem: Problem) -> sp.Expr | None:
    """The cost rate, under either criterion, of repairing every failure; None if it was not found."""
    mean, final_hazard = problem.mean_repair_cost, problem.failure.hazard_at_infinity
    if mean == 0:
        return mean
    if mean is sp.oo or problem.life.high is not None:
        return sp.oo
    if not mean.has(TIME) and final_hazard is not None:
        return mean * final_hazard
    return limit(problem.hazard * mean, TIME, sp.oo)


def limit_that_never_binds(problem: Problem, rate: sp.Expr, digits: int) -> sp.Expr | None:
    """The long run's break-even limit when every failure is repaired, if no repair was found to exceed it.

    With P_c = 0 the optimality condition reads B' = h E[Y] - g. Should a repair cost more than that B,
    replacing instead would pay under both criteria.
    """
    if rate == 0:
        return sp.oo
    if rate is sp.oo or problem.dearest_repair is sp.oo:
        return None
    mean, age = problem.mean_repair_cost, sp.Dummy("x", positive=True)
    if mean.has(TIME):
        spent = integrate(substitute(problem.hazard * mean, {TIME: age}), age, sp.S.Zero, TIME).value
    else:
        spent = mean * problem.failure.cumulative_hazard(TIME)
    break_even = problem.replacement_cost + spent - rate * TIME
    margin = compile_ball(break_even - problem.dearest_repair, (TIME,))

    def holds_at(u: arb) -> bool:
        return resolved(lambda: margin(problem.life.place(u)[0])) >= 0

    with panel_precision(digits):
        return break_even if all(map(holds_at, scanning_grid(ctx.prec))) else None
