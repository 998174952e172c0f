"""Stretches of time with bounds on everything that the branch and bound needs of them."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, reduce
from operator import add, mul
from typing import NamedTuple

import sympy as sp
from flint import arb

from symmaint.errors import InputError, UndecidedError
from symmaint.methods.control.timeline import Accumulation, Segment
from symmaint.notation import TIME, to_text
from symmaint.numerics.balls import evaluate, power_of_two, to_ball, to_rational
from symmaint.numerics.intervals import Interval

SEARCH_BITS = 96
NOTHING, UNIT = Interval(arb(0), arb(0)), Interval(arb(0), arb(1))

Bounds = tuple[Interval, ...]

_NEGLIGIBLE = power_of_two(-64)
_BUDGET = 150_000
_FINEST = Fraction(1, 2**44)


class Coefficients(NamedTuple):
    """Bounds on a segment's coefficients, or on their derivatives."""

    margin: Interval
    income: Interval
    price: Bounds
    drift: Bounds
    push: Bounds

    @staticmethod
    def of(bounds: Bounds) -> "Coefficients":
        size = (len(bounds) - 2) // 3
        return Coefficients(
            bounds[0], bounds[1], bounds[2 : 2 + size], bounds[2 + size : -size], bounds[-size:]
        )


class Grid:
    """The segments of one problem, and every cell of them that was looked at so far."""

    def __init__(self, segments: tuple[Segment, ...]) -> None:
        self.segments = segments
        self.problem = segments[0].problem
        self.lower, self.upper = map(Interval.of, self.problem.bounds)
        self.has_choice = self.problem.bounds[0] != self.problem.bounds[1]
        self.work = 0
        # From this time on, the best control is known to keep this side whatever the end time.
        self.late_side: tuple[Fraction | float, int] = (math.inf, 0)
        self._cells: dict[tuple[Segment, sp.Expr, sp.Expr], Cell] = {}

    @property
    def is_exhausted(self) -> bool:
        return self.work > _BUDGET

    def cell(self, segment: Segment, low: sp.Expr, high: sp.Expr) -> "Cell":
        key = (segment, low, high)
        if key not in self._cells:
            self._cells[key] = Cell(self, segment, low, high)
        return self._cells[key]

    def cover(self, end: sp.Expr) -> list["Cell"]:
        """One cell for each segment's share of [0, end]."""
        last = position(end)
        return [
            self.cell(segment, segment.low, segment.high if position(segment.high) < last else end)
            for segment in self.segments
            if position(segment.low) < last
        ]


class Cell:
    """A closed stretch of time within one segment."""

    def __init__(self, grid: Grid, segment: Segment, low: sp.Expr, high: sp.Expr) -> None:
        self.grid, self.segment, self.low, self.high = grid, segment, low, high
        self.start, self.stop = Fraction(position(low)), Fraction(position(high))
        self.width = self.stop - self.start
        self.up_to_width = UNIT * Interval.of(to_ball(high) - to_ball(low))

    @property
    def is_tiny(self) -> bool:
        return self.width <= _FINEST * self.stop

    @cached_property
    def halves(self) -> tuple["Cell", "Cell"]:
        """Cut at the simplest binary fraction, so that covers of different stretches share their cells."""
        step = Fraction(2) ** (self.stop.numerator.bit_length() - self.stop.denominator.bit_length() + 1)
        while (middle := (self.start // step + 1) * step) >= self.stop:
            step /= 2
        cut = sp.Rational(middle.numerator, middle.denominator)
        return self.grid.cell(self.segment, self.low, cut), self.grid.cell(self.segment, cut, self.high)

    @cached_property
    def times(self) -> Interval:
        return Interval.between(self.low, self.high)

    @cached_property
    def values(self) -> Coefficients:
        bounds = self.segment.bound_values(self.times)
        for formula, bound in zip(self.segment.coefficients, bounds, strict=True):
            if not bound.is_defined:
                self._require_real(formula)
        return Coefficients.of(bounds)

    @cached_property
    def last_values(self) -> Coefficients:
        return Coefficients.of(self.segment.bound_values(self.high))

    @cached_property
    def slopes(self) -> Coefficients:
        return Coefficients.of(self.segment.bound_slopes(self.times))

    @cached_property
    def decay(self) -> Interval:
        return self.segment.bound_decay(self.times)

    @cached_property
    def lasting(self) -> Interval:
        """The integral of the weight from any time in the cell to its end, over the weight at that time."""
        return self.up_to_width.meet(UNIT / self.decay.low) if self.decay.low > 0 else self.up_to_width

    @cached_property
    def first_weight(self) -> Interval:
        return UNIT.meet(self.segment.bound_weight(self.low))

    @cached_property
    def last_weight(self) -> Interval:
        return UNIT.meet(self.segment.bound_weight(self.high))

    @cached_property
    def per_weight(self) -> Interval:
        """One over the weight, which never rises, anywhere in the cell."""
        return self.first_weight.hull(self.last_weight).reciprocal()

    @cached_property
    def worth(self) -> Bounds:
        if self.last_weight.high > _NEGLIGIBLE * self.first_weight.low:
            return self._totals(self.segment.worth)
        # Quadrature is slow on so steep a weight, and all but the start of the cell counts for nothing.
        if self.width <= 2**10 * _FINEST * self.stop:
            return self._rough_worth
        left, right = self.halves
        faded = right.first_weight.high < _NEGLIGIBLE * self.first_weight.low
        if not faded and right.high == self.segment.high:
            return self._totals(self.segment.worth)
        return plus(left.worth, right._rough_worth if faded else right.worth)

    @cached_property
    def drifted(self) -> Bounds:
        return self._totals(self.segment.drifted)

    @cached_property
    def pushed(self) -> Bounds:
        return self._totals(self.segment.pushed)

    @property
    def _rough_worth(self) -> Bounds:
        return scaled(self.up_to_width * self.first_weight, self.values.price)

    def _totals(self, accumulations: Iterable[Accumulation]) -> Bounds:
        balls = [each.enclose(self.low, self.high) for each in accumulations]
        if not all(ball.is_finite() for ball in balls):
            for formula in self.segment.coefficients:
                self._require_real(formula)
            raise UndecidedError(
                f"the problem's formulas could not be integrated from t = {float(self.start):.6g} to "
                f"{float(self.stop):.6g}; one of them may be infinite or not real there"
            )
        return tuple(map(Interval.of, balls))

    def _require_real(self, formula: sp.Expr) -> None:
        inside = (self.low + 15 * self.high) / 16
        if not evaluate(formula, {TIME: inside}).is_finite():
            moving = formula.as_independent(TIME, as_Add=True)[1]
            raise InputError(f"{to_text(moving)} is not a finite real number at t = {float(inside):.6g}")


def position(time: sp.Expr) -> Fraction | float:
    """A stand-in for an exact time, to put times in order."""
    if time is sp.oo:
        return math.inf
    rational = time if time.is_Rational else to_rational(to_ball(time))
    return Fraction(rational.p, rational.q)


def inner(left: Bounds, right: Bounds) -> Interval:
    return reduce(add, map(mul, left, right))


def plus(left: Bounds, right: Bounds) -> Bounds:
    return tuple(map(add, left, right))


def scaled(factor: Interval, bounds: Bounds) -> Bounds:
    return tuple(factor * bound for bound in bounds)
