"""Looking for the point at which an inequality comes closest to failing."""

from collections.abc import Iterator
from dataclasses import dataclass

import mpmath
import sympy as sp
from flint import arb, arb_mat

from symmaint.numerics.balls import to_ball, to_rational
from symmaint.numerics.precision import working_precision
from symmaint.verification.comparison import Comparison, Point
from symmaint.verification.instances import Instance
from symmaint.verification.landmarks import allows, grid_for, simplest_between, spread_between

_GOLDEN = 0.3819660112501051
_AROUND_A_SCALE = tuple(sp.Integer(2) ** power for power in (-5, -3, -2, -1, 0, 1, 3))
_TOUCH = 1e-18
_NEWTON_STEPS = 40


@dataclass(frozen=True)
class Dip:
    """A local minimum of the margin. It `touches` where the margin all but vanishes there, and not nearby.

    One that was found along a line lies within the `bracket`.
    """

    point: Point
    moved: tuple[sp.Symbol, ...]
    touches: bool
    bracket: tuple[sp.Rational, sp.Rational] | None = None

    def exact_points(self) -> Iterator[Point]:
        """The exact points that this one may stand for, simplest first."""
        for digits in (1, 2, 3, 5, 8, 12, 16, 20):
            yield {**self.point, **{each: _rounded(self.point[each], digits) for each in self.moved}}
        if self.touches:
            yield {**self.point, **{each: _identified(self.point[each]) for each in self.moved}}
        yield self.point


class Search:
    def __init__(self, instance: Instance, comparison: Comparison) -> None:
        self._instance = instance
        self._comparison = comparison
        self._symbols = [
            each
            for each in instance.symbols
            if each in comparison.symbols and not (each.is_integer and comparison.depth)
        ]
        self._reals = [each for each in self._symbols if not each.is_integer]
        self._direction = -1 if comparison.relation.operator in (">", ">=") else 1
        self._dear = comparison.depth > 0

    def dips(self, start: Point) -> list[Dip]:
        """The dips met while descending from `start` along one axis after another."""
        found: list[Dip] = []
        point = start
        with working_precision(64 if self._dear else self._comparison.bits):
            for symbol in self._symbols * (1 if self._dear or len(self._symbols) == 1 else 2):
                dips, point = self._along(point, symbol)
                found += dips
            if not self._dear and 1 < len(self._reals) <= 6:
                found += [dip for each in (start, point) if (dip := self._stationary(each))]
        return found

    def _margins(self, point: Point) -> tuple[arb, arb] | None:
        """By how much the inequality holds: plainly, and relative to the size of its sides."""
        left, right, gap = self._comparison.balls(point)
        if not gap.is_finite() or not (left.is_finite() and right.is_finite()):
            return None
        margin = abs(gap) if self._comparison.relation.operator == "!=" else self._direction * gap
        size = (abs(left) + abs(right)).mid()
        return (arb(0), arb(0)) if gap.contains(0) else (margin.mid(), (margin / size).mid())

    def _along(self, start: Point, symbol: sp.Symbol) -> tuple[list[Dip], Point]:
        """The dips on one line, and the point on it from which to go on."""
        line = [
            (value, margins)
            for value in self._line(start, symbol)
            if not self._instance.unmet(point := {**start, symbol: value})
            and (margins := self._margins(point))
        ]
        hollows = {}
        for measure in (1, 0):
            for index in range(1, len(line) - 1):
                before, here, after = (line[index + step][1][measure] for step in (-1, 0, 1))
                if here < before * 0.999999 and here <= after and after > 0:
                    hollows[index] = measure
        deepest = sorted(hollows, key=lambda index: float(line[index][1][1]))[: 1 if self._dear else 4]
        dips = [self._descended(start, symbol, line[i - 1][0], line[i + 1][0], hollows[i]) for i in deepest]
        dips += [Dip({**start, symbol: value}, (), False) for value, margins in line if margins[0] < 0][:1]
        moderate = [each for each in line if 1e-4 <= abs(each[0]) <= 1e4]
        if dips or not moderate:
            return dips, dips[0].point if dips else start
        return dips, {**start, symbol: min(moderate, key=lambda each: float(each[1][1]))[0]}

    def _line(self, start: Point, symbol: sp.Symbol) -> list[sp.Rational]:
        grid = grid_for(symbol)
        if self._dear:
            grid = [each for each in grid if 0.01 <= abs(each) <= 30][::2]
        else:
            grid += [sp.Rational(step, 4) for step in range(-40, 41)]
        grid += [each * factor for each in self._instance.scales[:3] for factor in _AROUND_A_SCALE]
        inside = spread_between(self._instance.edges.zeros(start, symbol), 4 if self._dear else 16)
        return sorted(
            each for each in {*grid, *inside, start[symbol]} if each.is_Rational and allows(symbol, each)
        )

    def _descended(
        self, start: Point, symbol: sp.Symbol, low: sp.Rational, high: sp.Rational, measure: int
    ) -> Dip:
        """Golden-section search, which a kink does not upset."""

        def margin(value: arb) -> arb:
            margins = self._margins({**start, symbol: value})
            return arb.pos_inf() if margins is None else margins[measure]

        a, b = to_ball(low), to_ball(high)
        rim = min(margin(a), margin(b))
        best = (a + (b - a) * _GOLDEN).mid()
        least = margin(best)
        for _ in range(10 if self._dear else 120):
            other = (best + (b - best if b - best > best - a else a - best) * _GOLDEN).mid()
            if (value := margin(other)) < least:
                a, b = (best, b) if other > best else (a, best)
                best, least = other, value
            else:
                a, b = (a, other) if other > best else (other, b)
        if symbol.is_integer:
            below = sp.floor(to_rational(best))
            return Dip(
                {**start, symbol: min(below, below + 1, key=lambda each: margin(to_ball(each)))}, (), False
            )
        point = {**start, symbol: _rounded(to_rational(best), 30)}
        return Dip(point, (symbol,), least < rim * _TOUCH, (low, high))

    def _stationary(self, start: Point) -> Dip | None:
        """Newton's method on the margin's gradient, for a valley that runs across the axes."""
        place = [to_ball(start[each]) for each in self._reals]
        axes = range(len(place))

        def margin(*moves: tuple[int, int]) -> arb:
            moved = list(place)
            for axis, side in moves:
                moved[axis] += side * step
            return (
                self._direction
                * self._comparison.balls({**start, **dict(zip(self._reals, moved, strict=True))})[2]
            )

        step = arb(2) ** -70
        rim = abs(margin())
        for _ in range(_NEWTON_STEPS):
            slope = [(margin((i, 1)) - margin((i, -1))) / (2 * step) for i in axes]
            curve = [
                [
                    (margin((i, 1), (j, 1)) - margin((i, 1)) - margin((j, 1)) + margin()) / step**2
                    for j in axes
                ]
                for i in axes
            ]
            try:
                change = arb_mat(curve).solve(arb_mat([[each] for each in slope])).entries()
            except ZeroDivisionError:
                return None
            place = [(each - by).mid() for each, by in zip(place, change, strict=True)]
            if not all(1e-30 < abs(each) < 1e30 or abs(each) < step for each in place):
                return None
            if all(abs(by) < 1e-25 * (1 + abs(each)) for each, by in zip(place, change, strict=True)):
                values = (
                    sp.S.Zero if abs(each) < 1e-24 else _rounded(to_rational(each), 30) for each in place
                )
                found = dict(zip(self._reals, values, strict=True))
                return Dip({**start, **found}, tuple(found), abs(margin()) < rim * _TOUCH)
        return None


def _rounded(value: sp.Rational, digits: int) -> sp.Rational:
    slack = abs(value) / 10**digits
    return simplest_between(value - slack, value + slack)


def _identified(value: sp.Rational) -> sp.Expr:
    """A short closed form with the same first 18 digits, such as sqrt(2) or pi/2, if there is one."""
    sign = sp.sign(value)
    forms = [
        (value, lambda found: found),
        (value**2, lambda found: sign * sp.sqrt(found)),
        (value**3, lambda found: sign * sp.cbrt(abs(found))),
        (value / sp.pi, lambda found: found * sp.pi),
        (value / sp.E, lambda found: found * sp.E),
        (sp.log(abs(value)), lambda found: sign * sp.exp(found)),
        (sp.exp(value) if abs(value) < 20 else sp.pi, sp.log),
    ]
    for image, restored in forms if value else []:
        found = _rounded(sp.Rational(sp.N(image, 30)), 17)
        if abs(found.p) * found.q < 10**8:
            return restored(found)
    return _quadratic_root(value) if value else value


def _quadratic_root(value: sp.Rational) -> sp.Expr:
    with working_precision(80):
        found = mpmath.findpoly(mpmath.mpf(value.p) / value.q, 2, maxcoeff=2000, tol=1e-17)
    if found is None or len(found) < 3:
        return value
    a, b, c = map(sp.Integer, found)
    return (-b + sp.sign(2 * a * value + b) * sp.sqrt(b**2 - 4 * a * c)) / (2 * a)
