"""Bounds on one function of one variable, and on its slope, over the cells of a search."""

from collections.abc import Iterator
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from symmaint.errors import InputError
from symmaint.numerics.balls import Exact, Parameters, bind, compile_ball, evaluate, to_ball
from symmaint.numerics.growth import Growth
from symmaint.numerics.intervals import INTERVALS, UNDEFINED, Interval
from symmaint.numerics.kinks import is_smooth, resolved
from symmaint.numerics.program import Operation, as_expression, program
from symmaint.numerics.quadrature import seen_from
from symmaint.numerics.roots import between
from symmaint.numerics.signs import substituted
from symmaint.numerics.special import INFINITY, ZERO

_RANGE_SPLITS = 48


class End(NamedTuple):
    """An open end of the range. `outward` is -1 for the lower one and 1 for the upper."""

    place: sp.Expr
    outward: int


@lru_cache(maxsize=1024)
def slope_of(expr: sp.Expr | None, variable: sp.Symbol) -> sp.Expr | None:
    """The derivative, if the expression has no kink or jump and the derivative can be evaluated."""
    if expr is None or not is_smooth(expr, variable):
        return None
    slope = expr.diff(variable)
    try:
        compile_ball(slope, tuple(slope.free_symbols))
    except InputError:
        return None
    return slope


class Curve:
    """An expression in `variable` at exact parameter values. Everything works at the ambient precision."""

    def __init__(self, expr: sp.Expr, variable: sp.Symbol, parameters: Parameters) -> None:
        self.expr, self.variable = as_expression(expr), variable
        self._parameters = {symbol: value for symbol, value in parameters.items() if symbol != variable}
        self.at = bind(self.expr, variable, self._parameters)
        self._balls: dict[int, dict[sp.Symbol, arb]] = {}
        self._fixed: dict[tuple[sp.Expr, int], Operation] = {}

    def end(self, place: Exact | arb, outward: int) -> End:
        if not isinstance(place, arb):
            return End(as_expression(place), outward)
        if abs(place) == INFINITY:
            return End(sp.oo if place > 0 else -sp.oo, outward)
        if place.is_zero():
            return End(sp.S.Zero, outward)
        symbol = sp.Dummy(real=True)
        self._parameters[symbol] = place
        return End(symbol, outward)

    def position(self, end: End) -> arb:
        return evaluate(end.place, self._parameters)

    def _values(self) -> dict[sp.Symbol, arb]:
        if ctx.prec not in self._balls:
            self._balls[ctx.prec] = {symbol: to_ball(value) for symbol, value in self._parameters.items()}
        return self._balls[ctx.prec]

    def over(self, expr: sp.Expr | None, span: Interval) -> Interval:
        if expr is None:
            return UNDEFINED
        if (expr, ctx.prec) not in self._fixed:
            compiled = program(expr, (self.variable, *self._parameters), INTERVALS)
            self._fixed[expr, ctx.prec] = compiled.fix(*map(Interval.of, self._values().values()))
        return self._fixed[expr, ctx.prec](span)

    def formula_on(self, span: Interval) -> sp.Expr:
        return resolved(self.expr, self.variable, lambda switch: self.over(switch, span).sign)

    def scaled(self, expr: sp.Expr | None, span: Interval, thorough: bool = False) -> Interval:
        """Bounds with the same sign as `expr`, after dividing out its rate of growth."""
        if expr is None or not span.low > 0:
            return UNDEFINED
        return Growth(span, self._values(), thorough).signed(seen_from(expr, self.variable, sp.S.Zero, 1))

    def beyond(self, point: arb, end: End, exactly: bool = False) -> tuple[Growth, sp.Expr] | None:
        """The stretch from `point` to `end`, and the expression in the distance from that end or from 0."""
        expr, place = (
            (self._exact, substituted(end.place, self._parameters)) if exactly else (self.expr, end.place)
        )
        if place.is_infinite:
            span, origin, direction = (
                Interval(Interval.of(end.outward * point).low, INFINITY),
                sp.S.Zero,
                end.outward,
            )
            if not span.low > 0:
                return None
        else:
            span, origin, direction = (
                Interval(ZERO, abs(self.position(end) - point).upper()),
                place,
                -end.outward,
            )
        return Growth(span, self._values()), seen_from(expr, self.variable, origin, direction)

    def views_beyond(self, point: arb, end: End, thorough: bool) -> Iterator[tuple[Growth, sp.Expr]]:
        """With symbols for the parameters, which is cached; then with values, so that equal ones cancel."""
        for exactly in (False, True) if thorough and self._exact != self.expr else (False,):
            if (view := self.beyond(point, end, exactly)) is not None:
                yield view

    @cached_property
    def _exact(self) -> sp.Expr:
        exact = substituted(self.expr, self._parameters)
        return self.expr if exact.has(sp.nan, sp.zoo, sp.I) else exact

    def range_between(self, low: End, high: End) -> Interval:
        """The hull of the bounds on cells, splitting those that decide it."""
        first, last = self.position(low).upper(), self.position(high).lower()
        if not first < last:
            return self.over(self.expr, Interval.between(self.position(low), self.position(high)))

        def cell(start: arb, end: arb) -> tuple[Interval, arb, arb]:
            if start == first or end == last:
                return self._bounds_beyond(*((end, low) if start == first else (start, high))), start, end
            return self._bounds_within(Interval(start, end)), start, end

        middle = between(first, last)
        cells = [cell(first, middle), cell(middle, last)]
        for split in range(_RANGE_SPLITS):
            outermost = max(cells, key=lambda entry: _reach(entry[0], upward=split % 2 == 0))
            _, start, end = outermost
            if start < (middle := between(start, end)) < end:
                cells = [
                    *(entry for entry in cells if entry is not outermost),
                    cell(start, middle),
                    cell(middle, end),
                ]
        return reduce(Interval.hull, (entry[0] for entry in cells))

    def _bounds_beyond(self, point: arb, end: End) -> Interval:
        bounds = self.over(self.expr, Interval.between(point, self.position(end)))
        for growth, seen in self.views_beyond(point, end, thorough=False):
            bounds = bounds.meet(growth.bounds(seen))
        return bounds

    def _bounds_within(self, span: Interval) -> Interval:
        formula = self.formula_on(span)
        bounds = self.over(formula, span)
        slope = self.over(slope_of(formula, self.variable), span)
        if not (bounds.is_bounded and slope.is_bounded):
            return bounds
        if slope.sign is not None:
            return bounds.meet(Interval.between(self.at(span.low), self.at(span.high)))
        centre = between(span.low, span.high)
        return bounds.meet(self.at(centre) + slope * (span - centre))


def _reach(bounds: Interval, upward: bool) -> arb:
    return (bounds if upward else -bounds).high if bounds.is_defined else INFINITY
