"""The cost of a family of limits as a function of its parameters, and a rough survey of it."""

import math
import random
from collections.abc import Sequence
from itertools import pairwise, product

import sympy as sp
from flint import arb

from symmaint.errors import SymmaintError
from symmaint.methods.cost_limit.objective import Cost, cost_of
from symmaint.methods.cost_limit.policies import FormulaLimit
from symmaint.methods.cost_limit.problem import Criterion, Problem
from symmaint.notation import TIME
from symmaint.numerics.descent import Point, golden_section, simplex_descent
from symmaint.numerics.panels import panel_precision, power_of_ten
from symmaint.numerics.special import INFINITY

ROUGH = 9
_DECADE = math.log(10)
FREE_OF_COST = -1e9


class Landscape:
    """Parameters are positive and may be of any size, so a point holds their logarithms."""

    def __init__(self, problem: Problem, formula: sp.Expr, criterion: Criterion) -> None:
        self.problem, self.formula, self.criterion = problem, formula, criterion
        self.symbols = parameters_of(formula)
        self.failure: SymmaintError | None = None
        self._heights: dict[tuple[Point, int], arb] = {}

    def limit(self, point: Point) -> FormulaLimit:
        return FormulaLimit(self.formula, self.symbols, [logarithm.exp().mid() for logarithm in point])

    def cost(self, point: Point, digits: int) -> Cost:
        with panel_precision(digits):
            return cost_of(self.problem, self.limit(point), self.criterion, digits)

    def height(self, point: Point, digits: int) -> arb:
        """The logarithm of the cost; infinite where the cost diverges or cannot be computed."""
        if (point, digits) not in self._heights:
            try:
                rate = self.cost(point, digits).rate
            except SymmaintError as error:
                rate, self.failure = INFINITY, error
            with panel_precision(digits):
                self._heights[point, digits] = height_of(rate)
        return self._heights[point, digits]

    def valleys(self, digits: int) -> list[Point]:
        """Rough local minima of finite cost, the lowest first."""
        with panel_precision(digits):
            found = self._valleys_of_one(digits) if len(self.symbols) == 1 else self._valleys_of_many(digits)
            return sorted(found, key=lambda point: self.height(point, digits))

    def typical_value(self) -> float:
        """A value of the one parameter in the middle of the range where it matters."""
        with panel_precision(ROUGH):
            grid = self._grid()
        return math.exp(grid[len(grid) // 2])

    def _valleys_of_one(self, digits: int) -> list[Point]:
        grid = [arb(logarithm) for logarithm in self._grid()]
        heights = [self.height((x,), ROUGH) for x in grid]
        if digits > ROUGH:
            near_least = min(heights) + power_of_ten(2 - ROUGH)
            heights = [
                self.height((x,), digits) if y < near_least else y for x, y in zip(grid, heights, strict=True)
            ]
        noise, last = power_of_ten(1 - digits), len(grid) - 1
        dips = [
            i
            for i in range(1, last)
            if heights[i] - noise < min(heights[i - 1], heights[i + 1])
            and heights[i] + noise < max(heights[i - 1], heights[i + 1])
        ]
        lowest = sorted(dips, key=heights.__getitem__)[:4]
        found = [golden_section(self.height, grid[i - 1], grid[i], grid[i + 1], 3, digits) for i in lowest]
        found += [grid[i] for i in (0, last) if heights[i] < min(heights) + noise]
        return [(x,) for x in found]

    def _grid(self) -> list[float]:
        """Three values to a decade where the parameter matters at ordinary ages, and a few far beyond."""
        price, scale = self._logarithms_of_units()
        reach = math.ceil(3 * (20 + (2 * abs(price) + 4 * abs(scale)) / _DECADE))
        wide = [price + k * _DECADE / 3 for k in range(-reach, reach)]
        looks = [[round(20 * y) for y in self._outline((x,), (1e-3, 0.03, 0.3, 1, 3, 30, 1e3))] for x in wide]
        telling = [x for x, (one, other) in zip(wide[1:], pairwise(looks), strict=True) if one != other] or [
            0.0
        ]
        beyond = [decades * _DECADE for decades in (1 / 3, 1, 2, 4, 8, 16)]
        return sorted([*telling, *(telling[0] - x for x in beyond), *(telling[-1] + x for x in beyond)])

    def _valleys_of_many(self, digits: int) -> list[Point]:
        starts = sorted(self._starts(), key=lambda point: self.height(point, digits))[:2]
        ends = [simplex_descent(self.height, x, digits) for x in starts if self.height(x, digits).is_finite()]
        # A simplex may collapse early, so the better one starts afresh.
        ends.sort(key=lambda point: self.height(point, digits))
        return [*(simplex_descent(self.height, point, digits) for point in ends[:1]), *ends[1:]]

    def _starts(self) -> set[Point]:
        """Each parameter is tried as an age, a rate, a cost and so on; plausible limits are kept."""
        price, scale = self._logarithms_of_units()
        units = {round(i * price + j * scale, 1) for i in (-1, 0, 1) for j in (-2, -1, 0, 1, 2)}
        choices = sorted({unit + shift for unit in units for shift in (-1.2, 0, 0.7, 2)})
        if len(choices) ** len(self.symbols) < 5000:
            points = list(product(choices, repeat=len(self.symbols)))
        else:
            generator = random.Random(1)
            points = [tuple(generator.choices(choices, k=len(self.symbols))) for _ in range(10_000)]
        ages = (0.1, 0.5, 1, 2, 4)
        outlines = {point: self._outline(point, ages) for point in points}
        starts: set[Point] = set()
        for level in (-1.5, 0, 0.7, 2.5):
            typical = [level - math.log1p(age) for age in ages]
            nearest = sorted(points, key=lambda point: math.dist(outlines[point], typical))
            starts.update(tuple(map(arb, point)) for point in nearest[:6])
        return starts

    def _outline(self, point: Sequence[float], ages: Sequence[float]) -> list[float]:
        """The logarithm of B/a at some multiples of a typical life, cut off where it hardly matters."""
        limit, price = self.limit(tuple(map(arb, point))), self.problem.price
        ratios = [float(limit(self.problem.life.scale * age) / price) for age in ages]
        return [math.log(min(ratio, 1e4)) if ratio > 1e-5 else math.log(1e-5) for ratio in ratios]

    def _logarithms_of_units(self) -> tuple[float, float]:
        return float(self.problem.price.log()), float(self.problem.life.scale.log())


def parameters_of(formula: sp.Expr) -> tuple[sp.Symbol, ...]:
    return tuple(sorted(formula.free_symbols - {TIME}, key=lambda symbol: symbol.name))


def height_of(rate: arb) -> arb:
    return INFINITY if not rate.is_finite() else rate.log().mid() if rate > 0 else arb(FREE_OF_COST)
