"""An Integral node as a function of its free symbols, in each rigorous arithmetic."""

import math
from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import acb, arb, ctx

from symmaint.numerics import holomorphic, special
from symmaint.numerics.balls import BALLS, power_of_two
from symmaint.numerics.continuation import BOXES
from symmaint.numerics.exponents import VARIABLE
from symmaint.numerics.gauss import Integrand
from symmaint.numerics.growth import Growth
from symmaint.numerics.intervals import INTERVALS, UNDEFINED, Interval
from symmaint.numerics.kinks import Point, Values
from symmaint.numerics.program import Symbols, program, symbols_of
from symmaint.numerics.quadrature import ORIGIN, integrate, seen_from
from symmaint.numerics.special import INFINITY, NAN, ZERO

_REMEMBERED = 64
_BITS_TO_SPARE = 12
_NEAR = 2
_PANELS = 8
_FADED_BITS = 1000


class _Known(NamedTuple):
    """A value between exact limits, and the accuracy of the fresh quadrature that it descends from."""

    low: arb
    high: arb
    value: arb
    accuracy: int
    place: tuple[float, float]


@lru_cache(maxsize=2048)
def parts_of(node: sp.Integral) -> tuple[sp.Expr, sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """A constant factor, the rest of the integrand, a variable that is nobody else's, and the limits."""
    ((bound, low, high),) = node.limits
    variable = sp.Dummy("t", real=True)
    function = node.function.args[0] if isinstance(node.function, sp.UnevaluatedExpr) else node.function
    outside, inside = [], []
    for factor in sp.Mul.make_args(function):
        constant, varying = sp.S.One, factor
        if bound not in factor.free_symbols:
            constant, varying = factor, sp.S.One
        elif factor.func is sp.exp and (low + high).free_symbols & factor.free_symbols - {bound}:
            constant, varying = map(sp.exp, sp.expand_mul(factor.exp).as_independent(bound, as_Add=True))
        outside.append(constant)
        inside.append(varying)
    return sp.Mul(*outside), sp.Mul(*inside).xreplace({bound: variable}), variable, low, high


@lru_cache(maxsize=2048)
def renamed(node: sp.Integral, arguments: Symbols) -> tuple[sp.Integral, Symbols]:
    """Without the symbols that quadrature substitutes, which an enclosing integral may have brought in."""
    fresh = {symbol: sp.Dummy(**symbol.assumptions0) for symbol in (VARIABLE, ORIGIN) if symbol in arguments}
    return node.xreplace(fresh), tuple(fresh.get(symbol, symbol) for symbol in arguments)


@lru_cache(maxsize=256)
def _memory(formula: sp.Expr, limits: tuple[sp.Expr, ...], setting: tuple[object, ...]) -> deque[_Known]:
    """Integrals of a constant share their formula, so only the limits tell them apart."""
    return deque(maxlen=_REMEMBERED)


class BallIntegral:
    """Remembers its values, so that a limit that moves a little costs only the difference."""

    def __init__(self, node: sp.Integral, arguments: Symbols) -> None:
        node, arguments = renamed(node, arguments)
        factor, self._formula, self._variable, low, high = parts_of(node)
        self._arguments, self._outer = arguments, (factor, low, high)
        self._parameters = tuple(symbol for symbol in symbols_of(self._formula) if symbol != self._variable)
        # A limit that the integrand knows nothing about cannot be where it is singular by construction.
        self._is_free = [
            bool(limit.free_symbols) and limit.free_symbols.isdisjoint(self._parameters)
            for limit in (low, high)
        ]
        program(
            (self._formula, *self._outer), (self._variable, *arguments), BALLS
        )  # refuses what is unsupported

    def __call__(self, *balls: arb) -> arb:
        factor, low, high = program(self._outer, self._arguments, BALLS)(*balls)
        return factor * self._between(low, high, dict(zip(self._arguments, balls, strict=True)))

    def _between(self, low: arb, high: arb, values: Values, free: Sequence[bool] = ()) -> arb:
        """A free limit is taken as just a number, and the others as what their formulas give."""
        if not (
            special.is_defined(low, high) and all(values[symbol].is_finite() for symbol in self._parameters)
        ):
            return NAN
        points, slivers = [], ZERO
        for ball, expr, is_free in zip((low, high), self._outer[1:], free or self._is_free, strict=True):
            if is_free and not ball.is_exact():
                slivers += arb(0, ball.rad()) * Integrand(self._formula, self._variable, values).enclose(ball)
            points.append(Point(ball.mid()) if is_free else Point(ball, expr))
        return self._recalled(points[0], points[1], values) + slivers if slivers.is_finite() else NAN

    def _recalled(self, low: Point, high: Point, values: Values) -> arb:
        if (value := self._past_all_its_mass(low, high, values)).is_finite():
            return value
        balls = (values[symbol] for symbol in self._parameters)
        setting = (ctx.prec, *((ball.mid().man_exp(), ball.rad().man_exp()) for ball in balls))
        memory = _memory(self._formula, self._outer[1:], setting)
        value, accuracy = NAN, 0
        place = float(low.ball), float(high.ball)
        # Of those that doubles cannot tell apart, the latest is the nearest in a converging search.
        nearest = min(reversed(memory), key=lambda known: _distance(known, place), default=None)
        if nearest is not None and _distance(nearest, place) < _NEAR:
            value, accuracy = self._moved(nearest, low, high, values), nearest.accuracy
        if not (value.is_finite() and value.rel_accuracy_bits() >= accuracy - _BITS_TO_SPARE):
            value = integrate(self._formula, self._variable, low, high, values)
            accuracy = min(value.rel_accuracy_bits(), ctx.prec)
        if value.is_finite() and accuracy > 2 * _BITS_TO_SPARE:
            memory.append(_Known(low.ball, high.ball, value, accuracy, place))
        return value

    def _past_all_its_mass(self, low: Point, high: Point, values: Values) -> arb:
        """The whole less the tail, if the integrand has faded by `high`, where quadrature finds no mass."""
        if not (self._is_free[1] and ZERO <= low.ball < high.ball < INFINITY):
            return NAN
        height = Integrand(self._formula, self._variable, values).enclose(high.ball)
        if not abs(height * high.ball) < power_of_two(-_FADED_BITS - 2 * ctx.prec):
            return NAN
        tail = Growth(Interval(Interval.of(high.ball).low, INFINITY), values).integral(
            seen_from(self._formula, self._variable, sp.S.Zero, 1)
        )
        if not abs(tail).high < power_of_two(-_FADED_BITS - ctx.prec):
            return NAN
        value = self._recalled(low, Point(INFINITY, sp.oo), values) - tail.hull(Interval(ZERO, ZERO)).ball
        return value if abs(tail).high < abs(value) * power_of_two(-ctx.prec) else NAN

    def _moved(self, known: _Known, low: Point, high: Point, values: Values) -> arb:
        tolerance = (known.value.abs_lower() * power_of_two(-ctx.prec)).lower()
        value = known.value
        for old, new, sign, expr in (
            (known.low, low, -1, self._outer[1]),
            (known.high, high, 1, self._outer[2]),
        ):
            if expr.free_symbols:
                value += sign * integrate(self._formula, self._variable, Point(old), new, values, tolerance)
        return value

    def over_intervals(self, *spans: Interval) -> Interval:
        factor, low, high = program(self._outer, self._arguments, INTERVALS)(*spans)
        if not (low.is_defined and high.is_defined):
            return UNDEFINED
        values = {symbol: span.ball for symbol, span in zip(self._arguments, spans, strict=True)}
        by_symbol = dict(zip(self._arguments, spans, strict=True))
        integrand = program(self._formula, (self._variable, *self._parameters), INTERVALS)
        over = integrand.fix(*(by_symbol[symbol] for symbol in self._parameters))
        start = _anchor(low.high, low.low) if self._is_free[0] else low.ball
        end = _anchor(high.low, high.high) if self._is_free[1] else high.ball
        total = Interval.of(self._between(start, end, values))
        for span, anchor, sign, is_free in (
            (low, start, -1, self._is_free[0]),
            (high, end, 1, self._is_free[1]),
        ):
            if is_free and span.low != span.high and total.is_defined:
                total += sign * self._drift(anchor, span, over(span), values)
        return factor * (total if total.is_defined else over(low.hull(high)) * (high - low))

    def _drift(self, anchor: arb, span: Interval, heights: Interval, values: Values) -> Interval:
        """The integral from `anchor`, an end of `span`, to any point in it."""
        drift = heights * (span - anchor)
        is_monotone = heights.low >= 0 or heights.high <= 0
        if is_monotone and not (drift.is_bounded and abs(heights).high < 2 * abs(heights).low):
            other = span.high if anchor == span.low else span.low
            whole = integrate(self._formula, self._variable, Point(anchor), Point(other), values)
            drift = drift.meet(Interval.between(ZERO, whole))
        return drift

    def continued(self, *boxes: acb) -> acb:
        """A crude bound on complex boxes, finite only if the integral is holomorphic on them."""
        factor, low, high = program(self._outer, self._arguments, BOXES)(*boxes)
        by_symbol = dict(zip(self._arguments, boxes, strict=True))
        parameters = [by_symbol[symbol] for symbol in self._parameters]
        around = program(self._formula, (self._variable, *self._parameters), BOXES).fix(*parameters)
        if not all(parameter.imag.is_zero() for parameter in parameters):
            cells = (arb(2 * index + 1, 1) / (2 * _PANELS) for index in range(_PANELS))
            return factor * (high - low) * sum(around(low + (high - low) * cell) for cell in cells) / _PANELS
        total, centres = acb(0), []
        for box, sign in ((low, -1), (high, 1)):
            centres.append(box.real if box.imag.is_zero() else box.real.mid())
            if not box.imag.is_zero():
                total += sign * (box - centres[-1]) * around(acb(box.real, box.imag.union(ZERO)))
        if not total.is_finite():
            return holomorphic.NAN
        values = {symbol: box.real for symbol, box in by_symbol.items()}
        moving = [not box.imag.is_zero() for box in (low, high)]
        return factor * (total + self._between(centres[0], centres[1], values, moving))


def _anchor(preferred: arb, other: arb) -> arb:
    return preferred if preferred.is_finite() else other


def _distance(known: _Known, place: tuple[float, float]) -> float:
    """How far the limits moved, relative to their size."""
    distance = 0.0
    for old, new in zip(known.place, place, strict=True):
        if old != new:
            size = min(abs(old), abs(new))
            distance += abs(new - old) / size if 0 < size < math.inf else math.inf
    return distance
