"""The working time that a repair gains before the horizon: the integral of S(a + u) / S(a) R(x - u).

Both V and G are linear in it; V takes an instant repair.
"""

import functools
import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx
from sympy.core.function import AppliedUndef

from symmaint.algebra import integrate, substitute, within
from symmaint.algebra.cases import in_order, inner_point
from symmaint.algebra.terms import polynomial
from symmaint.distributions import Distribution, General
from symmaint.distributions.pieces import Piece, end_value
from symmaint.errors import UndecidedError
from symmaint.methods.stopping.problem import INSTANT
from symmaint.notation import TIME, to_text
from symmaint.numerics.balls import (
    BallFunction,
    ball_sign,
    binary_exponent,
    bind,
    evaluate,
    power_of_two,
    to_ball,
)
from symmaint.numerics.blurred import Blurred
from symmaint.numerics.precision import working_precision
from symmaint.numerics.signs import sign_at, sign_of
from symmaint.numerics.special import NAN

LEFT = sp.Dummy("x", positive=True)
WORKED = sp.Dummy("xi", positive=True)
_AGE = sp.Dummy("a", positive=True)
_SECONDS = 4.0
# Below this precision, quadrature is quicker than finding a closed form in special functions.
_WORTH_CLOSING_BITS = 256
_CHECK_BITS, _MOST_BITS = 96, 1024
_MOST_SPARE_BITS = 4096


class Overlap(NamedTuple):
    """Where one piece of each law applies: from the greatest of `lows` to the least of `highs`."""

    integrand: sp.Expr
    lows: tuple[sp.Expr, ...]
    highs: tuple[sp.Expr, ...]


def overlaps(life: tuple[Piece, ...], repair: Distribution, age: sp.Expr, x: sp.Expr) -> Iterator[Overlap]:
    """For the pieces of a life from the one that holds `age` onwards."""
    for lasting, mending in itertools.product(life, repair.pieces):
        if lasting.survival != 0 and mending.survival != 1:
            works = substitute(lasting.survival, {TIME: age + WORKED}) / _survival_at(life[0], age)
            cdf = repair.cdf() if isinstance(repair, General) else 1 - mending.survival
            mended = substitute(cdf, {TIME: x - WORKED})
            lows = (sp.S.Zero if lasting is life[0] else lasting.low - age, x - mending.high)
            highs = (lasting.high - age, x - mending.low)
            yield Overlap(works * mended, _finite(lows), _finite(highs))


def residual_life(life: tuple[Piece, ...], age: sp.Expr) -> sp.Expr:
    """The limit of the uptime as the time to go grows, as a sum of integrals."""
    tails = [
        sp.Integral(
            substitute(piece.survival, {TIME: WORKED}) / _survival_at(life[0], age),
            (WORKED, age if piece is life[0] else piece.low, piece.high),
        )
        for piece in life
        if piece.survival != 0
    ]
    return sp.Add(*tails)


def _survival_at(piece: Piece, age: sp.Expr) -> sp.Expr:
    if age == piece.low and not piece.survival.atoms(AppliedUndef):
        return end_value(piece.survival, age, "+")
    return substitute(piece.survival, {TIME: age})


def _finite(ends: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    return tuple(end for end in ends if not end.has(sp.oo, -sp.oo))


class Method(NamedTuple):
    """How to turn integrals into a function, and how many bits beyond the ambient ones it needs."""

    bind: Callable[[sp.Expr, sp.Symbol, Mapping[sp.Symbol, sp.Expr]], BallFunction]
    spare_bits: int


def _bind_blurred(expr: sp.Expr, x: sp.Symbol, values: Mapping[sp.Symbol, sp.Expr]) -> BallFunction:
    function = Blurred((substitute(expr, values),), (x,))
    return lambda point: function(point)[0]


class Formula:
    """A smooth function of LEFT on a stretch: integrals over the laws' templates, and their closed form."""

    def __init__(
        self, integrals: sp.Expr, values: Mapping[sp.Symbol, sp.Expr], inside: sp.Expr, method: Method
    ) -> None:
        self._integrals, self._values, self._inside = integrals, values, inside
        self._spare_bits = method.spare_bits
        self._by_quadrature = method.bind(integrals.replace(sp.Integral, term_by_term), LEFT, values)

    def __call__(self, x: arb) -> arb:
        is_long = x > to_ball(self._inside) * power_of_two(_WORTH_CLOSING_BITS)
        tries_closed_form = ctx.prec > _WORTH_CLOSING_BITS or is_long or self._is_elementary
        with working_precision(ctx.prec + self._spare_bits):
            ball = self._by_closed_form(x) if tries_closed_form and self.closed is not None else NAN
            return ball if ball.is_finite() else self._by_quadrature(x)

    def at(self, x: sp.Expr) -> arb:
        """At an exact point. On a cut, only exact numbers show that a singularity is just at an end."""
        ball = self(to_ball(x))
        return ball if ball.is_finite() else evaluate(self.integrals_at(x))

    def integrals_at(self, x: sp.Expr) -> sp.Expr:
        return substitute(self._with_numbers, {LEFT: x})

    def exact(self, x: sp.Expr) -> sp.Expr | None:
        """The value in elementary functions, if it has such a form."""
        return self._closed_at(x) if self._is_elementary else None

    def compare(self, x: sp.Expr, level: sp.Expr) -> int | None:
        """The sign of the value less `level`; 0 only where algebra shows it."""
        with working_precision(_CHECK_BITS):
            side = ball_sign(self.at(x) - to_ball(level))
        if side is None and (value := self._closed_at(x)) is not None:
            side = sign_of(value - level)
        return sign_at(lambda _: self.at(x) - to_ball(level), x, _MOST_BITS) if side is None else side

    @functools.cached_property
    def closed(self) -> sp.Expr | None:
        """It is kept only if it matches the quadrature at a point of the stretch."""
        found = within(_SECONDS, _closed, self._with_numbers)
        if found is None or found.has(sp.Integral, sp.nan, sp.zoo, sp.oo):
            return None
        self._by_closed_form = bind(found, LEFT)
        with working_precision(_CHECK_BITS + self._spare_bits):
            point = to_ball(self._inside)
            return None if self._by_closed_form(point) != self._by_quadrature(point) else found

    @functools.cached_property
    def _with_numbers(self) -> sp.Expr:
        return substitute(self._integrals, self._values)

    @functools.cached_property
    def _is_elementary(self) -> bool:
        return all(
            _is_exponential_polynomial(each.function) for each in self._with_numbers.atoms(sp.Integral)
        )

    def _closed_at(self, x: sp.Expr) -> sp.Expr | None:
        value = sp.nan if self.closed is None else substitute(self.closed, {LEFT: x})
        return None if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) else value


def term_by_term(integrand: sp.Expr, limits: sp.Tuple) -> sp.Expr:
    """Early in a repair 1 less its survival function is all noise, and late it has no good complex bound."""
    for factor in sp.Mul.make_args(integrand):
        if factor.is_Add and sp.S.One in factor.args and _is_steep(factor, limits[0]):
            return sp.Add(*(sp.Integral(integrand / factor * term, limits) for term in factor.args))
    return sp.Integral(integrand, limits)


def _is_steep(expr: sp.Expr, variable: sp.Symbol) -> bool:
    curved = (polynomial(node.exp, variable, 1) is None for node in expr.atoms(sp.exp))
    return expr.has(sp.erfc, sp.uppergamma) or any(curved)


def _closed(integrals: sp.Expr) -> sp.Expr:
    terms = sp.Add.make_args(integrals)
    return sp.Add(*(integrate(t.function, *t.limits[0], thorough=False).value for t in terms if t != 0))


def _is_exponential_polynomial(expr: sp.Expr) -> bool:
    if not expr.has(WORKED) or expr == WORKED:
        return True
    if isinstance(expr, sp.exp):
        return polynomial(expr.exp, WORKED, 1) is not None
    is_plain = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0)
    return is_plain and all(map(_is_exponential_polynomial, expr.args))


class Uptime:
    """For laws with numbers. It never falls, and between two `cuts` it is analytic."""

    def __init__(self, failure: Distribution, repair: Distribution, age: sp.Expr, rigorous: bool) -> None:
        life, self._values = failure.template("life")
        self._repair, values = repair.template("repair")
        self._values = {**self._values, **values, _AGE: age}
        self._failure, self._mending = failure, repair
        self._life = tuple(piece for piece in life.pieces if self._order(piece.high, _AGE) > 0)
        # A formula may be singular where its piece starts, which a ball around the age would straddle.
        self._age = self._life[0].low if self._order(self._life[0].low, _AGE) == 0 else _AGE
        self.is_alive = self._life[0].survival != 0
        lasting = [0, *(self._number(piece.low) - age for piece in self._life[1:])]
        cuts = in_order(sp.S.Zero + a + b for a in lasting for b in (0, *repair.breakpoints))
        if cuts is None:
            raise UndecidedError("the ages at which the laws change their formulas could not be put in order")
        self.cuts = (*cuts, sp.oo)
        self._stretches: dict[int, Formula] = {}
        spare_bits = self._bits_that_cancel() if self.is_alive else 0
        self._method = Method(bind if rigorous else _bind_blurred, spare_bits)

    def stretch(self, index: int) -> Formula:
        """The formula from cut `index` to the next, both included."""
        if index not in self._stretches:
            inside = inner_point(*self.cuts[index : index + 2])
            if len(self.cuts) == 2:
                inside = self._failure.scale_hint
            parts = overlaps(self._life, self._repair, self._age, LEFT)
            integrals = sp.Add(*(self._integral(part, inside) for part in parts))
            self._stretches[index] = Formula(integrals, self._values, inside, self._method)
        return self._stretches[index]

    def formula_at(self, x: sp.Expr) -> Formula:
        return self.stretch(next(i for i, cut in enumerate(self.cuts[1:]) if self._order(cut, x) >= 0))

    def compare_limit(self, level: sp.Expr) -> int | None:
        """The sign of the mean residual life less `level`."""
        if self._failure.mean is sp.oo:
            return 1
        if self._failure.hazard_shape == "increasing" and self._hazard_exceeds(1 / level):
            return -1
        rest = Formula(residual_life(self._life, self._age), self._values, sp.S.One, self._method)
        return rest.compare(sp.S.One, level)

    def far_off(self, x: arb) -> arb:
        """The uptime if x dwarfs a repair, and otherwise NaN.

        An instant repair gains M(x), which is concave; a repair that is over by d gains at least M(x - d).
        """
        share = power_of_two(-ctx.prec)
        if self._mending == INSTANT or not x * share > to_ball(self._mending.scale_hint):
            return NAN
        late = evaluate(self._mending.survival(TIME), {TIME: (x * share).lower()})
        instant = uptime(self._failure, INSTANT, self._values[_AGE], True)
        if not (late < share and x > to_ball(instant.cuts[-2])):
            return NAN
        return instant.stretch(len(instant.cuts) - 2)(x) * arb(1, 2 * share)

    def _hazard_exceeds(self, rate: sp.Expr) -> bool:
        """If a rising hazard does so now, the mean residual life is below 1 / rate."""
        with working_precision(_CHECK_BITS):
            now = evaluate(self._life[0].hazard, {**self._values, TIME: self._values[_AGE]})
            return bool(now > to_ball(rate))

    def _bits_that_cancel(self) -> int:
        """At an old age, S(a + u) / S(a) rests on the difference of two large cumulative hazards."""
        with working_precision(_CHECK_BITS):
            spent = evaluate(self._life[0].cumulative_hazard, {**self._values, TIME: self._values[_AGE]})
            return min(binary_exponent(spent), _MOST_SPARE_BITS) if spent > 2**12 else 0

    def _integral(self, part: Overlap, inside: sp.Expr) -> sp.Expr:
        key = functools.cmp_to_key(lambda one, other: self._order(one, other, inside))
        low, high = max(part.lows, key=key), min(part.highs, key=key)
        return sp.Integral(part.integrand, (WORKED, low, high)) if key(low) < key(high) else sp.S.Zero

    def _number(self, expr: sp.Expr) -> sp.Expr:
        return substitute(expr, self._values)

    def _order(self, one: sp.Expr, other: sp.Expr, x: sp.Expr = sp.S.Zero) -> int:
        difference = substitute(one - other, {**self._values, LEFT: x})
        side = 1 if one is sp.oo else sign_of(difference)
        if side is None:
            raise UndecidedError(f"could not find the sign of {to_text(difference)}")
        return side


@functools.lru_cache(maxsize=64)
def uptime(failure: Distribution, repair: Distribution, age: sp.Expr, rigorous: bool, /) -> Uptime:
    return Uptime(failure, repair, age, rigorous)
