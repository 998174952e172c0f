"""A renewal cycle written with general laws, and the algebra that every use of it shares."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra import substitute
from symmaint.distributions import General, expand_stieltjes
from symmaint.notation import TIME, Stieltjes

Terms = Mapping[sp.Expr, sp.Expr]
"""A sum, as a mapping from the factor that holds a variable to its coefficient."""


@dataclass(frozen=True)
class Cycle:
    """The expected cost and length of one cycle, as formulas in the decisions."""

    cost: sp.Expr
    length: sp.Expr
    decisions: tuple[sp.Symbol, ...]
    laws: tuple[General, ...]

    def mapped(self, change: Callable[[sp.Expr], sp.Expr]) -> "Cycle":
        return replace(self, cost=change(self.cost), length=change(self.length))

    def without(self, decision: sp.Symbol) -> "Cycle":
        return replace(self, decisions=tuple(each for each in self.decisions if each != decision))

    def normalized(self, expr: sp.Expr) -> sp.Expr:
        """`expr` through survival functions and hazards alone."""
        for law in self.laws:
            expr = law.normalize(expr)
        return expr

    def derivative(self, expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        return self.normalized(self.normalized(expr).diff(variable))

    def reduced(self, expr: sp.Expr) -> sp.Expr:
        """`expr` with each integral split into the simplest ones. In them, r(t) F_bar(t) dt stands for dF."""
        ordinary = expr.replace(lambda node: isinstance(node, Stieltjes), self._as_integral)
        return self.normalized(ordinary).replace(is_definite, self._split)

    def law_of_density(self, factor: sp.Expr, age: sp.Symbol) -> tuple[General, sp.Expr] | None:
        """The law whose density is among the factors, and the other factors."""
        for law in self.laws:
            if {law.hazard(age), law.survival(age)} <= set(sp.Mul.make_args(factor)):
                return law, factor / (law.hazard(age) * law.survival(age))
        return None

    def with_stieltjes(self, expr: sp.Expr) -> sp.Expr:
        """A reduced expression with dF written out again, so that a law's atoms are counted."""

        def restored(node: sp.Integral) -> sp.Expr:
            age, low, high = node.limits[0]
            found = self.law_of_density(node.function, age)
            return node if found is None else Stieltjes(found[1], found[0].cdf(age), age, low, high)

        return expr.replace(is_definite, restored)

    def _as_integral(self, node: Stieltjes) -> sp.Expr:
        if not any(node.integrator.has(*law.functions.values()) for law in self.laws):
            return expand_stieltjes(node)
        slope = self.derivative(node.integrator, node.variable)
        return sp.Integral(node.integrand * slope, (node.variable, node.low, node.high))

    def _split(self, node: sp.Integral) -> sp.Expr:
        (age, low, high), integrand = node.limits[0], node.function
        if not (integrand.has(TIME) or high.has(TIME) or low.has(TIME)):
            age, integrand = TIME, substitute(integrand, {age: TIME})
        parts = terms(integrand, age).items()
        return sp.Add(*(weight * self._by_parts(factor, age, low, high) for factor, weight in parts))

    def _by_parts(self, factor: sp.Expr, age: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        """The integral of exp(-a t) dF needs only the restricted mean, which the length has anyway."""
        found = self.law_of_density(factor, age)
        rate = None if found is None or low != 0 else decay_rate(found[1], age)
        if found is None or rate is None:
            return high - low if factor == 1 else sp.Integral(factor, (age, low, high))
        alive = found[1] * found[0].survival(age)
        left = sp.S.Zero if high is sp.oo else substitute(alive, {age: high})
        return 1 - left - rate * sp.Integral(alive, (age, 0, high))


class Margin(NamedTuple):
    """The derivatives of cost and length by one decision are `weight` times `cost` and `length`.

    The weight is never negative, so the ratio rises where cost * (cycle length) > length * (cycle cost).
    """

    weight: sp.Expr
    cost: Terms
    length: Terms


def margin(cycle: Cycle, x: sp.Symbol, smooth: Callable[[sp.Expr], sp.Expr] = lambda expr: expr) -> Margin:
    """`smooth` chooses the branch of any kink, before and after differentiating."""
    slopes = [terms(smooth(cycle.derivative(smooth(part), x)), x) for part in (cycle.cost, cycle.length)]
    factors = [set(sp.Mul.make_args(factor)) for slope in slopes for factor in slope]
    signed = {sp.exp} | {function.func for law in cycle.laws for function in (law.survival(), law.hazard())}
    weight = sp.Mul(*(each for each in set.intersection(*factors or [set()]) if each.func in signed))
    cost, length = ({factor / weight: value for factor, value in slope.items()} for slope in slopes)
    return Margin(weight, cost, length)


def terms(expr: sp.Expr, variable: sp.Symbol) -> Terms:
    """`expr` with its products multiplied out as far as they hold `variable`."""
    collected: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for factor, coefficient in _distributed(expr, variable):
        collected[factor] += coefficient
    return {factor: value for factor, value in collected.items() if not _cancels(value)}


def total(parts: Terms) -> sp.Expr:
    return sp.Add(*(coefficient * factor for factor, coefficient in parts.items()))


def _distributed(expr: sp.Expr, variable: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    if variable not in expr.free_symbols:
        yield sp.S.One, expr
    elif expr.is_Add:
        for part in expr.args:
            yield from _distributed(part, variable)
    elif expr.is_Mul and (quotient := _vanishing_over_pole(expr, variable)):
        rest = sp.Mul(*(each for each in expr.args if each not in quotient))
        yield from ((sp.Mul(factor, *quotient), weight) for factor, weight in _distributed(rest, variable))
    elif expr.is_Mul:
        first, rest = expr.as_two_terms()
        others = list(_distributed(rest, variable))
        for factor, coefficient in _distributed(first, variable):
            yield from ((factor * other, coefficient * weight) for other, weight in others)
    elif isinstance(expr, sp.exp):
        exponent = dict(terms(expr.exp, variable))
        constant = sp.exp(exponent.pop(sp.S.One, sp.S.Zero))
        yield sp.exp(total(exponent)), constant
    else:
        yield expr, sp.S.One


def _vanishing_over_pole(product: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """Factors such as (1 - exp(-t))/t, whose terms would have no integrals from 0 if multiplied out."""
    poles = [
        each
        for each in product.args
        if each.is_Pow and each.base == variable and (each.exp + 1).is_nonpositive
    ]
    sums = [
        each for each in product.args if poles and each.is_Add and not each.has(AppliedUndef, sp.Integral)
    ]
    vanishing = [each for each in sums if substitute(each, {variable: sp.S.Zero}) == 0]
    return poles + vanishing if vanishing else []


def _cancels(coefficient: sp.Expr) -> bool:
    return coefficient == 0 or (coefficient.is_Add and sp.expand_mul(masked(coefficient)[0]) == 0)


def masked(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """`expr` with a symbol for each integral, so that nothing reaches inside; and the way back."""
    masks = {node: sp.Dummy(real=True) for node in expr.atoms(sp.Integral, Stieltjes)}
    return expr.xreplace(masks), {mask: node for node, mask in masks.items()}


def is_definite(node: sp.Basic) -> bool:
    return isinstance(node, sp.Integral) and len(node.limits) == 1 and len(node.limits[0]) == 3


def decay_rate(factor: sp.Expr, age: sp.Symbol) -> sp.Expr | None:
    """The a >= 0 for which `factor` is exp(-a age), if there is one."""
    if factor == 1:
        return sp.S.Zero
    rate = -factor.exp / age if isinstance(factor, sp.exp) else age
    return rate if rate.is_nonnegative and not rate.has(age) else None
