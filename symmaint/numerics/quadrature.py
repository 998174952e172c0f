"""Proven integrals: cut at the kinks, and go to a log scale at singular ends and over infinite ranges."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import sympy as sp
from flint import arb, ctx

from symmaint.numerics.balls import power_of_two
from symmaint.numerics.exponents import VARIABLE
from symmaint.numerics.gauss import Integrand, OnLogScale, gauss
from symmaint.numerics.growth import Growth
from symmaint.numerics.intervals import Interval
from symmaint.numerics.kinks import Piece, Point, Values, pieces
from symmaint.numerics.precision import working_precision
from symmaint.numerics.special import INFINITY, NAN, ZERO

ORIGIN = sp.Dummy("origin", real=True)

_CLEARANCE = power_of_two(-24)
_LAYER, _FADED = power_of_two(-12), power_of_two(-1000)
_MOST_EXTRA_BITS = 4096
_NOISE = 2**16
_LONGEST_CLIMB = 18
_MOST_FAILED_BOUNDS = 14
_FARTHEST_PER_BIT = 10_000


def integrate(
    formula: sp.Expr, variable: sp.Symbol, low: Point, high: Point, values: Values, tolerance: arb = ZERO
) -> arb:
    """The integral as a ball, good to about the ambient precision or to the absolute `tolerance`."""
    if low.ball == high.ball or (low.expr is not None and low.expr == high.expr):
        return ZERO
    if high.ball < low.ball:
        return -integrate(formula, variable, high, low, values, tolerance)
    if not low.ball < high.ball:
        return _sliver(Piece(formula, low, high), variable, values)
    tame, steep = _by_steepness(formula, variable)
    if tame != 0 and steep != 0:
        total = integrate(tame, variable, low, high, values, tolerance)
        if total.is_finite():
            total += integrate(steep, variable, low, high, values, _raised(tolerance, total, ctx.prec))
        if total.is_finite():
            return total
    total = ZERO
    for piece in pieces(formula, variable, low, high, values):
        total += (
            _piece(piece, variable, values, tolerance) if piece.settled else _sliver(piece, variable, values)
        )
        if not total.is_finite():
            return NAN
        tolerance = _raised(tolerance, total, ctx.prec)
    return total


@lru_cache(maxsize=2048)
def _by_steepness(formula: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The terms without and with exp(-exp(t)), whose size off the real line spoils the bound of a sum."""

    def is_steep(term: sp.Expr) -> bool:
        return any(inner.has(variable) for outer in term.atoms(sp.exp) for inner in outer.exp.atoms(sp.exp))

    if not is_steep(formula):
        return formula, sp.S.Zero
    steep, tame = sp.sift(sp.Add.make_args(sp.expand_mul(formula, deep=False)), is_steep, binary=True)
    return sp.Add(*tame), sp.Add(*steep)


def _sliver(piece: Piece, variable: sp.Symbol, values: Values) -> arb:
    span = Interval.between(piece.low.ball, piece.high.ball)
    return (piece.high.ball - piece.low.ball) * Integrand(piece.formula, variable, values).over(span).ball


def _piece(piece: Piece, variable: sp.Symbol, values: Values, tolerance: arb) -> arb:
    formula, low, high, _ = piece
    if formula == 0:
        return ZERO
    length = high.ball - low.ball
    singular = (True, True)
    if length.is_finite():
        integrand = Integrand(formula, variable, values)
        radius = (length * _CLEARANCE).abs_upper()
        singular = (
            not integrand.is_holomorphic_near(low.ball, radius) or _plunges(integrand, low.ball, length),
            not integrand.is_holomorphic_near(high.ball, radius),
        )
        if not any(singular):
            return gauss(integrand, low.ball, high.ball, ctx.prec, tolerance)
    total = ZERO
    for end, direction, reach in sides(low, high, singular):
        if total.is_finite():
            seen = seen_from(formula, variable, ORIGIN if end.expr is None else end.expr, direction)
            total += _from_zero(seen, reach, {**values, ORIGIN: end.ball}, tolerance)
            tolerance = _raised(tolerance, total, ctx.prec)
    return total


def _plunges(integrand: Integrand, start: arb, length: arb) -> bool:
    """Whether all the mass is in a thin layer at the start, which only the log scale resolves."""
    return abs(integrand.at(start + length * _LAYER)) < abs(integrand.at(start)) * _FADED


def _raised(tolerance: arb, value: arb, bits: int) -> arb:
    """What is added to `value` need not be more accurate than it is."""
    return max(tolerance, (value.abs_lower() * power_of_two(-bits)).lower())


def sides(low: Point, high: Point, singular: tuple[bool, bool]) -> list[tuple[Point, int, arb]]:
    """The range as stretches, each an end, a direction from it and a length."""
    ends = [(low, 1, singular[0]), (high, -1, singular[1])]
    chosen = [(end, direction) for end, direction, wanted in ends if wanted and end.ball.is_finite()]
    if not chosen:
        chosen = [(Point(ZERO, sp.S.Zero), direction) for direction in (1, -1)]
    length = high.ball - low.ball
    return [
        (end, direction, length / len(chosen) if length.is_finite() else INFINITY)
        for end, direction in chosen
    ]


@lru_cache(maxsize=2048)
def seen_from(formula: sp.Expr, variable: sp.Symbol, origin: sp.Expr, direction: int) -> sp.Expr:
    """`formula` in terms of the distance from `origin`, with what vanishes there cancelled exactly."""
    # Only `subs` leaves alone an inner integral's own variable of the same name.
    replace = formula.subs if formula.has(sp.Integral) else formula.xreplace
    shifted = replace({variable: origin + direction * VARIABLE})
    return shifted if origin == 0 else shifted.replace(_is_polynomial_sum, _cancelled)


def _is_polynomial_sum(node: sp.Basic) -> bool:
    if not (node.is_Add and node.has(VARIABLE) and node.is_polynomial(VARIABLE)):
        return False
    return all(abs(power.exp) <= 8 for power in node.atoms(sp.Pow) if power.exp.is_Integer)


def _cancelled(polynomial: sp.Expr) -> sp.Expr:
    at_origin = polynomial.xreplace({VARIABLE: sp.S.Zero})
    return sp.expand(polynomial) if sp.expand(at_origin) == 0 else polynomial


def _from_zero(formula: sp.Expr, length: arb, values: Values, tolerance: arb) -> arb:
    """The integral of `formula` over 0 < VARIABLE < length, with more bits if its value cancels far out."""
    goal = ctx.prec
    most = goal + min(11 * goal, _MOST_EXTRA_BITS)
    for bits in (goal, min(3 * goal, most), most):
        with working_precision(bits):
            integral = _LogScaleIntegral(formula, length, values, goal, tolerance)
            if not integral.cancels or bits == most:
                break
    with working_precision(bits):
        return integral.value()


def strides(start: arb, direction: int, bits: int) -> Iterator[arb]:
    """Exact points on the log scale, ever farther apart."""
    distance = 0
    while distance < _FARTHEST_PER_BIT * bits:
        distance += 1 + distance // 3
        yield (start + direction * distance).mid()


class _LogScaleIntegral:
    """Walks out each way until what lies beyond is proven negligible, and integrates in between."""

    def __init__(self, formula: sp.Expr, length: arb, values: Values, goal: int, tolerance: arb) -> None:
        self._formula, self._values, self._goal, self._tolerance = formula, values, goal, tolerance
        self._integrand = OnLogScale(formula, VARIABLE, values)
        self._ends = {1: (length.log() if length.is_finite() else ZERO, ZERO), -1: (ZERO, NAN)}
        self.cancels = False
        start, directions = self._ends[1][0].mid(), [-1] if length.is_finite() else [1, -1]
        if self._is_continuable(start):
            for direction in directions:
                self._climb(start, direction)
            self._ends.update({direction: self._cut(start, direction) for direction in directions})

    def value(self) -> arb:
        (low, head), (high, tail) = self._ends[-1], self._ends[1]
        if not (head + tail).is_finite():
            return NAN
        return head + gauss(self._integrand, low, high, self._goal, self._tolerance) + tail

    def _is_continuable(self, start: arb) -> bool:
        radius = power_of_two(-self._goal // 2)
        steps = (0.3, 1.7, 9.1, 31.3, -1.3)
        return any(self._integrand.is_holomorphic_near(start - step, radius) for step in steps)

    def _sample(self, point: arb) -> arb:
        """A value, which also raises the tolerance to match the largest seen."""
        value = self._integrand.at(point)
        if value.is_finite():
            self._tolerance = _raised(self._tolerance, value, self._goal)
        return value

    def _climb(self, start: arb, direction: int) -> None:
        """Sample until the integrand falls, to learn the size of the integral on whatever scale it lives."""
        before = self._sample(start)
        for point in islice(strides(start, direction, self._goal), _LONGEST_CLIMB):
            value = self._sample(point)
            if abs(value) < abs(before):
                return
            before = value

    def _cut(self, start: arb, direction: int) -> tuple[arb, arb]:
        """A point, and a ball around the integral beyond it: negligible, or else the best that was found."""
        failures, best = 0, (start, NAN)
        for point in strides(start, direction, self._goal):
            value = self._sample(point)
            if not value.is_finite():
                self.cancels = True
                break
            if value.abs_lower() > self._tolerance:
                continue
            self.cancels |= value.rad() > _NOISE * self._tolerance > 0
            beyond = self._beyond(point, direction)
            if beyond.is_finite() and not best[1].abs_upper() < beyond.abs_upper():
                best = (point, beyond)
            failures += 1
            if beyond.abs_upper() <= 16 * self._tolerance or failures == _MOST_FAILED_BOUNDS:
                break
        return best

    def _beyond(self, point: arb, direction: int) -> arb:
        """The integral past e^point. That number is a ball, so the span takes in all of it."""
        edge = Interval.of(point.exp())
        span = Interval(edge.low, INFINITY) if direction > 0 else Interval(ZERO, edge.high)
        whole = Growth(span, self._values).integral(self._formula)
        return whole.hull(Interval(ZERO, ZERO)).ball
