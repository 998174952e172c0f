"""The full programme in closed form, for exponential lives and exponential repair times.

W = K_1 + C x - V and Q = -G obey two ordinary differential equations in the time to go. Past the threshold
every failure is repaired, and they are linear.
"""

import functools
from typing import NamedTuple

import sympy as sp
from flint import arb

from symmaint.algebra import integrate, substitute, tidy
from symmaint.distributions import Exponential
from symmaint.methods.characteristics import solve_linear
from symmaint.methods.stopping.general import functional_equations, shown
from symmaint.methods.stopping.problem import INSTANT, K1, K2, LIFE, X_STAR, XI, C, Problem, U, V, X, Y
from symmaint.methods.stopping.threshold import Threshold
from symmaint.numerics.balls import evaluate
from symmaint.numerics.rounding import certify_all
from symmaint.numerics.value import Value

FAILURE_RATE, REPAIR_RATE, SURPLUS = sp.symbols("lambda mu s", positive=True)


class ClosedForm(NamedTuple):
    """V, U and G at the time to go x* + SURPLUS."""

    costs: dict[str, sp.Expr]
    check: str


def rates_of_change(working: sp.Expr, repairing: sp.Expr, repaired: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """W' and Q'. `repaired` is max(Q, 0), what a failed unit is worth."""
    return C + FAILURE_RATE * (repaired - working), REPAIR_RATE * (working - K2 - repairing)


@functools.cache
def check_equations() -> str:
    """That the two rates of change are those of the general programme, for these laws."""
    working, worth = sp.Function("W"), sp.Function("P")(X)
    stop = K1 + C * X
    transport = functional_equations(Y)[-1].equation
    given = {V(X, Y): stop - working(X), U(X, Y): stop - worth, LIFE.hazard(Y): FAILURE_RATE}
    density = Exponential(rate=REPAIR_RATE).density(X - XI)
    repairing = sp.Integral(working(XI) * density, (XI, 0, X)) - K2
    working_rate, repairing_rate = rates_of_change(working(X), repairing, worth)
    check = "the general equation with these laws put in; the difference reduces to 0"
    shown((transport.lhs - transport.rhs).xreplace(given).doit() + working(X).diff(X) - working_rate, check)
    return shown(repairing.diff(X) - repairing_rate, check)


def is_memoryless(problem: Problem) -> bool:
    return problem.failure.hazard_shape == problem.repair.hazard_shape == "constant"


def has_closed_costs(problem: Problem) -> bool:
    return is_memoryless(problem) or (
        problem.failure.hazard_shape == "constant" and problem.repair == INSTANT
    )


def symbol_values(problem: Problem) -> dict[sp.Symbol, sp.Expr]:
    costs = {K1: problem.stop_cost, K2: problem.setup_cost, C: problem.idle_cost, X: problem.time_to_go}
    return costs | {FAILURE_RATE: problem.failure.hazard(0), REPAIR_RATE: problem.repair.hazard(0)}


@functools.cache
def closed_form() -> ClosedForm:
    """The lead of a working unit over a repaired one, W - K_2 - Q, obeys an equation of its own."""
    lead, repairing = sp.Dummy("d"), sp.Dummy("Q")
    working_rate, repairing_rate = rates_of_change(lead + K2 + repairing, repairing, repairing)
    lead_rate = sp.expand(working_rate - repairing_rate)
    decay = -lead_rate.diff(lead)
    # Until the threshold no failure is repaired, and there Q is 0.
    at_threshold = C * sp.factor_terms(Exponential(rate=FAILURE_RATE).restricted_mean(X_STAR))
    # Solving with one symbol for each constant keeps the formulas short.
    rate, steady, gap = sp.Dummy("r", positive=True), sp.Dummy("d", real=True), sp.Dummy("g", real=True)
    constants = {rate: decay, steady: lead_rate.subs(lead, 0) / decay}
    constants[gap] = at_threshold - K2 - constants[steady]
    found = sp.expand_mul(
        solve_linear(rate, rate * steady, XI, (sp.S.Zero, steady + gap), SURPLUS, sp.Dummy())
    )
    slope = substitute(sp.expand(repairing_rate), {lead: substitute(found, {SURPLUS: XI})})
    worth = sp.expand_mul(integrate(slope, XI, 0, SURPLUS, thorough=False).value)
    worth = sp.collect(worth, (steady, gap), sp.factor_terms)
    found, worth = (substitute(each, constants) for each in (found, worth))
    saved = found + K2 + worth
    check = "substituted back into both differential equations and their values at the threshold"
    for function, change, start in zip(
        (saved, worth), rates_of_change(saved, worth, worth), (at_threshold, 0), strict=True
    ):
        shown(function.diff(SURPLUS) - change, check)
        shown(substitute(function, {SURPLUS: sp.S.Zero}) - start, check)
    stop = K1 + C * X
    return ClosedForm({"V": stop - saved, "U": stop - worth, "G": -worth}, check)


def _costs_with_instant_repair() -> dict[str, sp.Expr]:
    """A failed unit is one set-up cost away from a working one, so W = K_2 + Q, and both grow steadily."""
    repairing = sp.Dummy("Q")
    worth = sp.expand(rates_of_change(K2 + repairing, repairing, repairing)[0]) * SURPLUS
    stop = K1 + C * X
    return {"V": stop - K2 - worth, "U": stop - worth, "G": -worth}


def closed_costs(problem: Problem, threshold: Threshold, digits: int) -> dict[str, Value]:
    """For a time to go past the threshold."""
    values = symbol_values(problem)
    forms = _costs_with_instant_repair() if problem.repair == INSTANT else closed_form().costs
    costs = {name: substitute(cost, {SURPLUS: X - X_STAR}) for name, cost in forms.items()}

    def enclose() -> dict[str, arb]:
        root = threshold.enclose()
        return {name: evaluate(cost, {**values, X_STAR: root}) for name, cost in costs.items()}

    known = {} if threshold.exact is None else costs
    exact = {
        name: tidy(substitute(cost, {**values, X_STAR: threshold.exact})) for name, cost in known.items()
    }
    return certify_all(enclose, digits, exact)
