"""A relation at one exact point, for what ball arithmetic cannot settle: ties, kinks, sums, infinities."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial

import mpmath
import sympy as sp
from flint import arb

from symmaint.algebra import is_zero, limit, substitute, timelimit
from symmaint.numerics.balls import to_ball
from symmaint.numerics.floats import lambdify
from symmaint.numerics.precision import working_precision
from symmaint.numerics.rounding import estimate
from symmaint.numerics.value import Value
from symmaint.verification.binding import UNIT
from symmaint.verification.equalities import linear_root
from symmaint.verification.limits import attempt, is_undefined, with_integrals_closed, with_limits_taken
from symmaint.verification.relations import Relation, sides
from symmaint.verification.series import ESTIMATED_DIGITS, cut_at_steps, summed
from symmaint.verification.waves import is_undamped, rough_ball, summed_by_half_waves

Values = Mapping[sp.Symbol, sp.Expr | Value]

_QUADRATURE_SECONDS = 3
_LARGEST_EXACT_ARGUMENT = 2000
# SymPy multiplies these out at a whole number, however large.
_GROWING = (sp.gamma, sp.factorial, sp.binomial, sp.lowergamma, sp.uppergamma, sp.loggamma)


@dataclass(frozen=True)
class Constant:
    """Symbols stand for the `values` that are not plain exact numbers: integrals, enclosures and estimates.

    SymPy must not see a constant integral inside a formula, for it would start a quadrature of its own.
    """

    relation: Relation
    values: Values

    @property
    def has_integrals(self) -> bool:
        return any(isinstance(self.values.get(each), sp.Integral) for each in self.relation.free_symbols)

    @property
    def is_undefined(self) -> bool:
        """Whether a side plainly has no real value. A branch that is still open may yet avoid that."""
        return any(is_undefined(side) and not side.has(sp.Piecewise) for side in sides([self.relation]))

    def closed(self, *, thorough: bool = False, divergent: bool = False) -> "Constant":
        """With the closed form of each integral that has one, and infinity for the `divergent` ones."""
        forms = self._changed(
            lambda each: (
                (divergent and attempt(_divergence, each))
                or with_integrals_closed(each, thorough=thorough and not is_undamped(each))
            )
        )
        closed = {symbol: form for symbol, form in forms.items() if not form.has(sp.Integral)}
        # An infinity would swallow the symbol of another integral, which may be infinite too.
        if any(form in (sp.oo, -sp.oo) for form in closed.values()):
            others = (self.values[symbol] for symbol in forms if symbol not in closed)
            if not all(integral_ball(each, 64).is_finite() for each in others):
                return self
        return Constant(self.relation.mapped(lambda side: substitute(side, closed)), self.values)

    def estimated(self) -> "Constant":
        """With mpmath's value for each integral for which it has one."""
        found = self._changed(
            lambda each: timelimit.attempt(_QUADRATURE_SECONDS, _by_quadrature, each) or each
        )
        return Constant(self.relation, {**self.values, **found})

    def is_tie(self) -> bool:
        gap = self.closed().relation.gap
        return gap == 0 or (not gap.has(sp.nan) and bool(attempt(is_zero, gap)))

    def _changed(self, change: Callable[[sp.Integral], sp.Expr | Value]) -> dict[sp.Symbol, sp.Expr | Value]:
        used = self.relation.free_symbols
        return {
            symbol: change(value)
            for symbol, value in self.values.items()
            if symbol in used and isinstance(value, sp.Integral)
        }


def constant_at(relation: Relation, point: Values, rough: bool = False) -> Constant | None:
    exact = {symbol: value for symbol, value in point.items() if isinstance(value, sp.Expr)}
    if not (_is_tame(relation.left, exact) and _is_tame(relation.right, exact)):
        return None
    values = {symbol: value for symbol, value in point.items() if symbol not in exact}
    symbols: dict[sp.Expr, sp.Symbol] = {}

    def standing_for(node: sp.Expr, value: Value | None = None) -> sp.Expr:
        # One symbol for each formula: two that only share their digits must not cancel.
        symbol = symbols.setdefault(node, sp.Dummy(real=True))
        values[symbol] = node if value is None else value
        return symbol

    def without_integrals(node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.Integral) and node.free_symbols <= exact.keys():
            there = substitute(node, exact)
            parts = cut_at_steps(there) if isinstance(there, sp.Integral) else [there]
            return sp.Add(*(standing_for(each) if isinstance(each, sp.Integral) else each for each in parts))
        if not node.has(sp.Integral) or isinstance(node, sp.Integral):
            return node
        return node.func(*map(without_integrals, node.args))

    def at_point(side: sp.Expr) -> sp.Expr:
        there = with_limits_taken(substitute(without_integrals(side), exact))
        return summed(there, standing_for, rough, once=point.keys() <= {UNIT})

    return Constant(relation.mapped(at_point), values)


@lru_cache(maxsize=256)
def integral_ball(integral: sp.Integral, bits: int) -> arb:
    with working_precision(bits):
        ball = attempt(rough_ball if is_undamped(integral) else to_ball, integral)
    return arb.nan() if ball is None else ball


def _divergence(integral: sp.Integral) -> sp.Expr | None:
    """Where the integrand is at least as bad as 1/t somewhere: infinity if it keeps its sign.

    Across a pole, one that may change its sign has no integral at all.
    """
    ((variable, low, high),) = integral.limits
    integrand = integral.function
    if not (high - low).is_extended_positive:
        return None

    def diverges(place: sp.Expr, side: str) -> bool:
        distance = variable if place.is_infinite else variable - place
        weighted = limit(distance * integrand, variable, place, side)
        return weighted is not None and bool(weighted.is_extended_nonzero)

    signs = [
        1 if each.is_nonnegative else -1 if each.is_nonpositive else 0 for each in integrand.as_numer_denom()
    ]
    sign = 1 if integrand.is_nonnegative else -1 if integrand.is_nonpositive else signs[0] * signs[1]
    if any(diverges(pole, "+") for pole in _inner_poles(integral)):
        return sign * sp.oo if sign else sp.nan
    return sign * sp.oo if sign and (diverges(high, "-") or diverges(low, "+")) else None


def _inner_poles(integral: sp.Integral) -> list[sp.Expr]:
    """The points inside the range at which a linear divisor vanishes."""
    ((variable, low, high),) = integral.limits
    divisors = [each.base for each in integral.function.atoms(sp.Pow) if each.exp.is_negative]
    roots = [root[0] for each in divisors if (root := linear_root(each, variable))]
    return [
        each for each in roots if (each - low).is_extended_positive and (high - each).is_extended_positive
    ]


@lru_cache(maxsize=256)
def _by_quadrature(integral: sp.Integral) -> Value | None:
    compute = partial(summed_by_half_waves, integral) if is_undamped(integral) else lambdify([], integral)
    value = estimate(compute, ESTIMATED_DIGITS, "an integral")
    return value if mpmath.isfinite(value) else None


def _is_tame(expression: sp.Basic, values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    for node in sp.postorder_traversal(expression):
        growing = node.args[1:] if node.is_Pow else node.args if isinstance(node, _GROWING) else ()
        for argument in growing:
            value = argument if argument.has(sp.Integral) else substitute(argument, values)
            if value.is_Rational and abs(value) > _LARGEST_EXACT_ARGUMENT:
                return False
    return True
