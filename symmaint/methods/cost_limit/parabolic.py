"""The best long-run limit in closed form, for a hazard c t and repair costs uniform from 0 to a.

The optimality condition is then a Riccati equation, which parabolic cylinder functions solve.
"""

from dataclasses import dataclass
from functools import cache

import mpmath
import sympy as sp
from flint import arb

from symmaint.algebra import is_zero, substitute
from symmaint.distributions import Uniform
from symmaint.errors import UndecidedError
from symmaint.methods.cost_limit import optimality
from symmaint.methods.cost_limit.problem import LIMIT, Problem
from symmaint.notation import TIME
from symmaint.numerics.balls import bind, evaluate, to_mpf
from symmaint.numerics.floats import lambdify
from symmaint.numerics.roots import Root, bracket_root
from symmaint.numerics.rounding import certify_all
from symmaint.numerics.value import Value

D = sp.Function("D", real=True)
ORDER, PLACE = sp.Symbol("nu", real=True), sp.Symbol("z", real=True)
GAMMA, TAU, SHARE = (sp.Symbol(name, positive=True) for name in ("gamma", "tau", "b"))


@dataclass(frozen=True)
class Riccati:
    """In units of a and of the age 1/sqrt(c): b' is `slope`, and `limit` is its bounded solution."""

    slope: sp.Expr
    limit: sp.Expr
    boundary: sp.Expr


def cylinder(order: sp.Expr, z: sp.Expr) -> sp.Expr:
    """Whittaker's D, by Kummer's function."""
    half = sp.S.Half
    even = sp.hyper([-order / 2], [half], z**2 / 2) / sp.gamma((1 - order) / 2)
    odd = sp.sqrt(2) * z * sp.hyper([(1 - order) / 2], [3 * half], z**2 / 2) / sp.gamma(-order / 2)
    return sp.sqrt(sp.pi) * 2 ** (order / 2) * sp.exp(-(z**2) / 4) * (even - odd)


def pace_of(problem: Problem) -> sp.Expr | None:
    """sqrt(c), if the problem has the closed form."""
    law, growth = problem.repair_cost, problem.hazard.diff(TIME)
    fits = isinstance(law, Uniform) and law.support == (0, problem.replacement_cost)
    return (
        sp.sqrt(growth) if fits and not growth.has(TIME) and is_zero(problem.hazard - growth * TIME) else None
    )


@cache
def riccati() -> Riccati:
    slope = _scaled_slope()
    # The reciprocal of b is -v'/(q2 v) for a solution v of a linear equation, which is Weber's in disguise.
    reciprocal = sp.Dummy("y")
    q2, q1, q0 = sp.Poly(
        sp.expand(-(reciprocal**2) * slope.subs(SHARE, 1 / reciprocal)), reciprocal
    ).all_coeffs()
    potential = sp.expand(q1**2 / 4 - q1.diff(TAU) / 2 - q0 * q2)
    shift = -2 * potential.coeff(TAU)
    order = sp.expand(-potential.subs(TAU, shift) - sp.S.Half)
    lower, upper = D(order, TAU - shift), D(order + 1, TAU - shift)
    recurrences = {
        lower: (TAU - shift) / 2 * lower - upper,
        upper: (order + 1) * lower - (TAU - shift) / 2 * upper,
    }
    limit = sp.factor(-q2 / (q1 / 2 + recurrences[lower] / lower))

    names = {call: sp.Dummy() for call in recurrences}
    plain = limit.xreplace(names)
    derivative = plain.diff(TAU) + sum(plain.diff(names[call]) * rate for call, rate in recurrences.items())
    if sp.cancel(derivative.xreplace(names) - slope.subs(SHARE, plain)) != 0:
        raise UndecidedError("the closed form of the best limit does not satisfy its equation")
    return Riccati(slope, limit, sp.numer(sp.together(1 - limit)).subs(TAU, 0))


def _scaled_slope() -> sp.Expr:
    law = Uniform(low=0, high=1)
    unit = Problem(law, sp.S.One, law)
    share, outlay = (f.args[0].expr.subs(LIMIT, SHARE) for f in (unit.replaced_share, unit.repair_outlay))
    scaled = {optimality.h: TAU, optimality.P_c: share, optimality.C_e: outlay, optimality.g: GAMMA}
    slope = optimality.optimality_conditions("long-run").rates[optimality.B]
    return sp.expand(slope.xreplace({**scaled, optimality.B: SHARE}))


def parabolic_values(price: sp.Expr, pace: sp.Expr, age: sp.Expr | None, digits: int) -> dict[str, Value]:
    """The least cost rate, and the limit at `age`.

    For gamma < 2 the D of the lower order has no zero, so b is positive and bounded: a root there is the one.
    """
    boundary = bind(riccati().boundary.replace(D, cylinder), GAMMA)
    bracket = bracket_root(boundary, sp.S.Half, rising=False, low=0, high=2)
    if bracket is None:
        raise UndecidedError("the equation for the least cost rate has no root")
    root = Root(boundary, bracket)
    formulas = {"cost": price * pace * GAMMA}
    if age is not None:
        formulas["B"] = price * substitute(riccati().limit, {TAU: pace * age})

    def enclose() -> dict[str, arb]:
        gamma = root.enclose()
        return {name: evaluate(each.replace(D, cylinder), {GAMMA: gamma}) for name, each in formulas.items()}

    def at_old_age() -> dict[str, mpmath.mpf]:
        """Kummer's series cancel there, but mpmath has an asymptotic one."""
        gamma, calls = to_mpf(root.enclose()), list(formulas["B"].atoms(D))
        names = [sp.Dummy() for _ in calls]
        numbers = [mpmath.pcfd(*lambdify(GAMMA, call.args)(gamma)) for call in calls]
        plain = formulas["B"].xreplace(dict(zip(calls, names, strict=True)))
        return {"B": lambdify((GAMMA, *names), plain)(gamma, *numbers)}

    return certify_all(enclose, digits, {"B": price} if age == 0 else {}, at_old_age)
