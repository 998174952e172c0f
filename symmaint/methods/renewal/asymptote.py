"""A cycle at remote ages, for a hazard that tends to a finite limit L.

There r(T) T and H(T) both grow like L T, and an optimum near exp(10^8) lies in their difference. With
r = L + excess and H = L T + lag, the terms in L cancel in the algebra and not in the arithmetic.
"""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from symmaint.algebra import substitute
from symmaint.distributions import Distribution, General
from symmaint.methods.renewal.cycle import total
from symmaint.methods.renewal.problem import Problem
from symmaint.methods.renewal.stretches import Stretch, cumulative_hazards
from symmaint.notation import TIME
from symmaint.numerics.exponents import COMPLEMENTS
from symmaint.numerics.functions import tricomi

# An age is remote if L times it exceeds this.
REMOTE = 2**32


class Asymptote(NamedTuple):
    """In t, the hazard is `rate + excess` and its integral is `rate * t + lag`."""

    rate: sp.Expr
    excess: sp.Expr
    lag: sp.Expr

    def in_place_of(self, law: General, x: sp.Symbol, expr: sp.Expr) -> sp.Expr:
        """`expr` with this hazard at x for the general law's, and what cancels gone."""
        excess, lag = (substitute(part, {TIME: x}) for part in (self.excess, self.lag))
        rate, rest, slope, behind = sp.symbols("rate rest slope behind", cls=sp.Dummy)
        split = {law.hazard(x): rate + rest, law.hazard(x).diff(x): slope}
        split |= dict.fromkeys(cumulative_hazards(expr, law, x), rate * x + behind)
        parts = {rate: self.rate, rest: excess, behind: lag}
        if expr.has(sp.Derivative):
            parts[slope] = _merged(excess.diff(x))
        return sp.expand_mul(expr.xreplace(split)).xreplace(parts)


def hazard_limit(law: Distribution) -> sp.Expr | None:
    """L, if it is finite and positive."""
    limit = law.hazard_at_infinity
    return limit if limit is not None and limit != 0 and not limit.has(sp.oo) else None


def hazard_limits(problem: Problem, stretch: Stretch) -> list[sp.Expr]:
    """Each L that the cycle accumulates without end."""
    pairs = zip(problem.cycle.laws, problem.laws, strict=True)
    limits = (hazard_limit(law) for name, law in pairs if name in stretch.accumulated_laws)
    return [limit for limit in limits if limit is not None]


def as_integrals(expr: sp.Expr) -> sp.Expr:
    """`expr` in plain SymPy, which can be printed, and differentiated by a shape."""
    s = sp.Dummy("s", positive=True)
    return expr.replace(
        tricomi, lambda a, _, z: z**-a * sp.Integral(sp.exp(-s) * (1 + s / z) ** -a, (s, 0, sp.oo))
    )


def at_old_ages(problem: Problem, stretch: Stretch, expr: sp.Expr) -> sp.Expr:
    """Like `stretch.formula` for the last stretch, with each hazard's finite limit taken out."""
    for name, law in zip(problem.cycle.laws, problem.laws, strict=True):
        if name in stretch.acting_laws and (limit := hazard_limit(law)) is not None:
            expr = asymptote(law, limit).in_place_of(name, stretch.x, expr)
    return stretch.formula(expr)


@lru_cache(maxsize=16)
def remote_parts(problem: Problem, stretch: Stretch) -> tuple[sp.Expr, ...]:
    """The slope, the marginal cost and the marginal length."""
    a, b, cost, length = map(
        total, (stretch.margin.cost, stretch.margin.length, stretch.cost, stretch.length)
    )
    return tuple(at_old_ages(problem, stretch, part) for part in (a * length - b * cost, a, b))


@lru_cache(maxsize=64)
def asymptote(law: Distribution, rate: sp.Expr) -> Asymptote:
    """For the last piece of a law whose hazard tends to `rate`."""
    piece = law.pieces[-1]
    survival = piece.survival.replace(_has_limit_taken_out, _with_limit_taken_out)
    scaled = piece._replace(survival=_merged(_spread(survival, sp.exp(rate * TIME))))
    excess = sp.expand_mul(scaled.density) / scaled.survival if scaled.survival.is_Add else scaled.hazard
    return Asymptote(rate, _merged(excess), scaled.cumulative_hazard)


def _has_limit_taken_out(node: sp.Basic) -> bool:
    known = node.func in (sp.uppergamma, sp.erfc, *COMPLEMENTS)
    return known and node.has(TIME) and bool(node.args[-1].is_positive)


def _with_limit_taken_out(node: sp.Function) -> sp.Expr:
    """The same function, with its limit or its exponential decay in plain sight."""
    z = node.args[-1]
    if node.func is sp.uppergamma:
        return sp.exp(-z) * tricomi(1 - node.args[0], 1 - node.args[0], z)
    if node.func is sp.erfc:
        return sp.exp(-(z**2)) * tricomi(sp.S.Half, sp.S.Half, z**2) / sp.sqrt(sp.pi)
    return COMPLEMENTS[node.func](*node.args)


def _spread(expr: sp.Expr, growth: sp.Expr) -> sp.Expr:
    """`expr` times an exponential, which is taken into the sums that have exponentials of their own."""
    if expr.is_Add:
        return sp.Add(*(_spread(term, growth) for term in expr.args))
    factors = sp.Mul.make_args(expr)
    inner = next((each for each in factors if each.is_Add and each.has(sp.exp)), None)
    if inner is None or any(isinstance(each, sp.exp) and each.has(TIME) for each in factors):
        return expr * growth
    return sp.Mul(*(_spread(each, growth) if each is inner else each for each in factors))


def _merged(expr: sp.Expr) -> sp.Expr:
    """With one exponential in each product, as Arb can bound exp(t - exp(t)) where it cannot exp(t)."""

    def merge(product: sp.Expr) -> sp.Expr:
        factors = sp.sift(sp.Mul.make_args(product), lambda factor: isinstance(factor, sp.exp))
        rises = sp.Add(*(factor.exp for factor in factors[True]))
        return sp.Mul(*factors[False], sp.exp(sp.expand_mul(rises)))

    return expr.replace(lambda node: (node.is_Mul or isinstance(node, sp.exp)) and node.has(sp.exp), merge)
