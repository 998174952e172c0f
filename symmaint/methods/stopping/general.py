"""From the functional equations to V and G, for any laws."""

import functools

import sympy as sp

from symmaint.algebra import is_zero, substitute
from symmaint.errors import UndecidedError
from symmaint.methods.characteristics import Transport, solve_transport, substitute_back
from symmaint.methods.derivation import Step
from symmaint.methods.stopping.problem import K1, K2, LIFE, REPAIR, XI, C, G, U, V, X, Y
from symmaint.notation import TIME, Stieltjes

GIVEN = "a primitive of the model"
_STEP = sp.Symbol("Delta_y", positive=True)
_STOP = K1 + C * X


def equation(left: sp.Expr, right: sp.Expr) -> sp.Eq:
    return sp.Eq(left, right, evaluate=False)


def shown(difference: sp.Expr, check: str) -> str:
    """The description of a check, once it has passed."""
    if not is_zero(difference):
        raise UndecidedError(f"a step of the derivation failed its check: {check}")
    return check


def repair_cost(age: sp.Expr) -> sp.Expr:
    """A repair ends after t and leaves a unit of this age, or it outlasts the horizon."""
    finished = Stieltjes(C * TIME + V(X - TIME, age), REPAIR.cdf(TIME), TIME, 0, X)
    return K2 + finished + _STOP * (1 - REPAIR.cdf(X))


@functools.cache
def functional_equations(age: sp.Expr) -> tuple[Step, ...]:
    """Equations (1) and (3), and the limit of (3). `age` is the age after a repair."""
    chance, later = LIFE.hazard(Y) * _STEP, (X - _STEP, Y + _STEP)
    recursion = chance * U(*later) + (1 - chance) * V(*later)
    first_order = recursion.diff(_STEP).subs(_STEP, 0).doit()
    motion = V(X, Y).diff(X) - V(X, Y).diff(Y)
    return (
        Step(
            "A failed unit is stopped for good or repaired, whichever costs less.",
            equation(U(X, Y), sp.Min(_STOP, repair_cost(age), evaluate=False)),
            GIVEN,
        ),
        Step("In a short time a working unit fails or survives.", equation(V(X, Y), recursion), GIVEN),
        Step("At the horizon it is taken out of service.", equation(V(0, Y), K1), GIVEN),
        Step(
            "Over a time that shrinks to 0, the terms of first order must cancel.",
            equation(motion, sp.factor(first_order + motion)),
            shown(recursion.subs(_STEP, 0) - V(X, Y), "Taylor expansion; the terms of order zero cancel"),
            "transport",
        ),
    )


@functools.cache
def working_cost() -> tuple[Step, ...]:
    """Equation (4) and the three forms of (5)."""
    *_, boundary, transport = (step.equation for step in functional_equations(Y))
    problem = Transport(V(X, Y), transport.subs(U(X, Y), _STOP), boundary)
    *method, solution = solve_transport(problem)
    age = sp.Symbol("z", positive=True)
    lasts = sp.exp(-sp.Integral(LIFE.hazard(age), (age, Y, Y + XI)))
    by_hazard = K1 + C * sp.Integral(1 - lasts, (XI, 0, X))
    by_survival = _STOP - C * working_time(X, Y)
    return (
        Step(
            "Suppose that the next failure is met by stopping.",
            problem.equation,
            "an assumption: U = K_1 + C x was substituted",
            "pde",
        ),
        *method,
        Step(solution.sentence, solution.equation, solution.check, "V_1"),
        Step(
            "By parts, the cost beyond K_1 is C times the expected time spent down.",
            equation(V(X, Y), by_hazard),
            _solves(problem, by_hazard),
            "V_2",
        ),
        Step(
            "The chance of still working is a ratio of survival probabilities.",
            equation(V(X, Y), by_survival),
            _solves(problem, by_survival),
            "V_3",
        ),
    )


def _solves(problem: Transport, value: sp.Expr) -> str:
    """Over ages rather than durations, so that no derivative has to go under the integral sign."""
    age = sp.Dummy("u", positive=True)
    (node,) = (each for each in value.atoms(sp.Integral) if each.variables == [XI])
    over_ages = value.xreplace({node: sp.Integral(substitute(node.function, {XI: age - Y}), (age, Y, X + Y))})
    if value.has(LIFE.survival(Y)):
        over_ages = over_ages.replace(LIFE.survival(Y).func, lambda t: sp.exp(-LIFE.cumulative_hazard(t)))
    return substitute_back(problem, over_ages)


def working_time(x: sp.Expr, age: sp.Expr) -> sp.Expr:
    return sp.Integral(LIFE.survival(age + XI), (XI, 0, x)) / LIFE.survival(age)


@functools.cache
def repair_price(age: sp.Expr) -> tuple[Step, ...]:
    """Equation (7), and its form as a single integral."""
    cdf = REPAIR.cdf(TIME)
    waiting = K2 - K1 * REPAIR.cdf(X) - C * sp.Integral(cdf, (TIME, 0, X))
    by_parts = waiting + Stieltjes(V(X - TIME, age), cdf, TIME, 0, X)
    working = sp.Lambda((X, Y), working_cost()[-1].result)
    gained = sp.Integral(LIFE.survival(age + XI) * REPAIR.cdf(X - XI), (XI, 0, X))
    single = K2 - C * gained / LIFE.survival(age)
    mirrored = sp.Integral(substitute(gained.function, {XI: X - TIME}), (TIME, 0, X))
    return (
        Step(
            "G is the cost of repairing less the cost of stopping. An atom of R at 0 counts in the integral.",
            equation(G(X), by_parts),
            shown(repair_cost(age) - _STOP - by_parts, "integrated by parts; the difference reduces to 0"),
        ),
        Step(
            "With V put in, K_1 cancels: a repair costs K_2 and saves C for each unit of time that it gains.",
            equation(G(X), single),
            shown(
                by_parts.replace(V, working) - single.xreplace({gained: mirrored}),
                "integrated by parts; the difference reduces to 0",
            ),
        ),
    )
