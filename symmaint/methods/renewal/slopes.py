"""What can be proven about the slope of the ratio, over a range of one stretch or at its ends.

With marginal cost a, marginal length b and ratio C = N/D, the slope has the sign of a - C b. Two facts do
all the work. The derivative of (a/b) D - N is (a/b)' D, so where the marginal rate a/b is monotone the
slope changes sign at most once. And where a - g b has one sign for the levels g that C takes at the ends of a
range, C is monotone on it.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial, reduce

import sympy as sp
from flint import arb

from symmaint.algebra import substitute
from symmaint.methods.renewal.asymptote import at_old_ages, hazard_limits
from symmaint.methods.renewal.cycle import Terms, terms, total
from symmaint.methods.renewal.hazards import NONNEGATIVE, NOTHING, HazardBounds, hazard_bounds
from symmaint.methods.renewal.limits import is_endless, term_limit
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.problem import Position
from symmaint.methods.renewal.stretches import Stretch
from symmaint.numerics.balls import to_ball, to_rational
from symmaint.numerics.growth import Growth
from symmaint.numerics.intervals import UNDEFINED, Interval, compile_interval
from symmaint.numerics.isolation import prove_sign
from symmaint.numerics.quadrature import seen_from
from symmaint.numerics.roots import bracket_root
from symmaint.numerics.special import INFINITY, ONE, ZERO

_OUTER_BUDGET = 60
_HIGH_ORDER = 8


class Slopes:
    def __init__(self, line: Line, stretch: Stretch) -> None:
        self.line, self.stretch = line, stretch
        self._hazards: dict[int, HazardBounds] = {}

    def at(self, point: arb) -> arb:
        """A number with the sign of the slope."""
        return self.line.slope(self.stretch, point)

    def lengthens(self, ages: Interval) -> bool:
        return _weak_sign(self._sum(self.stretch.margin.length, ages)) == 1

    def turn(self, ages: Interval) -> int | None:
        """1 if the slope can only turn upward, -1 if only downward, 0 if it keeps its sign."""
        length = self.stretch.margin.length
        side = _weak_sign(self._sum(length, ages)) if length else 1
        bend = _weak_sign(self._sum(self.stretch.bend, ages)) if side else None
        return None if side is None or bend is None else side * bend

    def excess(self, ages: Interval, level: arb) -> Interval:
        """Bounds on a - level b."""
        margin = self.stretch.margin
        return self._combination(margin.cost, margin.length, level, lambda factor: self._range(factor, ages))

    def outer_turn(self, start: arb, outward: int) -> int | None:
        """`turn` from `start` to an end, by the formulas as a whole: slower, but it sees what cancels."""
        side = self._outer_sign(total(self.stretch.margin.length) or sp.S.One, start, outward)
        bend = self._outer_sign(total(self.stretch.bend), start, outward) if side else None
        return None if side is None or bend is None else side * bend

    def outer_excess(self, start: arb, outward: int, level: arb) -> int | None:
        """The sign of `excess` from `start` to an end, likewise."""
        cost, length = total(self.stretch.margin.cost), total(self.stretch.margin.length)
        low, high = map(to_rational, Interval.of(level))
        sign = self._outer_sign(cost - low * length, start, outward)
        return sign if sign and sign == self._outer_sign(cost - high * length, start, outward) else None

    def turns_when_remote(self, start: arb, turn: int) -> bool:
        """Whether the slope is seen to take the sign `turn`, where any age is cheap to try."""
        stretch = self.stretch
        is_cheap = stretch.is_closed and bool(hazard_limits(self.line.problem, stretch))
        return is_cheap and bracket_root(self.at, start, rising=turn == 1, low=stretch.low) is not None

    def rate_stays_above_its_limit(self, ages: Interval) -> bool:
        """For a marginal rate that is a constant plus a positive multiple of a hazard."""
        cost, length = self.stretch.margin.cost, self.stretch.margin.length
        moving = [factor for factor in cost if factor != 1]
        if len(moving) != 1 or list(length) != [1] or not self.lengthens(ages):
            return False
        role, index = _roles(self.stretch).get(moving[0], ("", 0))
        rises = role == "value" and self.line.sign(cost[moving[0]]) == 1
        return rises and self._hazard(index).stays_above_its_limit(ages)

    def stays_above(self, level: arb, ages: Interval, ends: tuple[Position, Position]) -> bool:
        """Whether the ratio exceeds `level` throughout, from the ranges of the cycle's own terms."""
        stretch = self.stretch
        bound = self._combination(
            stretch.cost, stretch.length, level, lambda term: self.sweep(term, ages, ends)
        )
        return bound.sign == 1

    def sweep(self, term: sp.Expr, ages: Interval, ends: tuple[Position, Position]) -> Interval:
        """The range of a term of the cycle. A monotone one lies between its values at the ends."""
        if term == 1:
            return Interval(ONE, ONE)
        if _weak_sign(self._sum(_derivative(self.stretch, term), ages)) is not None:
            return self._term_at(term, ends[0]).hull(self._term_at(term, ends[1]))
        return UNDEFINED if term.has(sp.Integral) else self._range(term, ages)

    def at_end(self, point: sp.Expr, *, thorough: bool) -> int | None:
        """Where `turn` is known: the slope's sign next to an end, or 0 if it only vanishes in the limit."""
        line, stretch = self.line, self.stretch
        cost, length = (line.limit(stretch, part, point) for part in (stretch.cost, stretch.length))
        if length is sp.oo:
            return self._at_endless_cycle(point, thorough)
        if length is sp.nan or cost is sp.nan:
            return None
        if is_endless(cost):
            return line.sign(cost if point == stretch.high else -cost)
        if line.sign(length) == 0:
            return line.sign(-cost) if point == stretch.low else None
        sign = line.sign(
            line.limit(stretch, _less(stretch.margin.cost, length, stretch.margin.length, cost), point)
        )
        if sign == 0 and stretch.margin.length:
            return 0 if line.sign(line.limit(stretch, stretch.margin.length, point)) else None
        return sign

    def _at_endless_cycle(self, point: sp.Expr, thorough: bool) -> int | None:
        """By monotone convergence, (a/b) D - N tends to the limit of h D - N, where a/b tends to h."""
        line, stretch = self.line, self.stretch
        rate = line.marginal_limit(stretch, point)
        if is_endless(rate) or not thorough:
            return line.sign(rate) if is_endless(rate) else None
        return line.sign(line.limit(stretch, _less(stretch.length, rate, stretch.cost, sp.S.One), point))

    def _combination(
        self, first: Terms, second: Terms, level: arb, range_of: Callable[[sp.Expr], Interval]
    ) -> Interval:
        """Bounds on first - level second, with like terms collected beforehand."""
        constant, bound = self.line.constant, NOTHING
        for factor in {**first, **second}:
            weight = constant(first.get(factor, sp.S.Zero)) - level * constant(second.get(factor, sp.S.Zero))
            if not weight.is_zero():
                bound += Interval.of(weight) * range_of(factor)
        return bound

    def _sum(self, parts: Terms, ages: Interval) -> Interval:
        return self._combination(parts, {}, ZERO, lambda factor: self._range(factor, ages))

    def _range(self, term: sp.Expr, ages: Interval) -> Interval:
        return reduce(Interval.__mul__, (self._factor_range(each, ages) for each in sp.Mul.make_args(term)))

    def _factor_range(self, factor: sp.Expr, ages: Interval) -> Interval:
        if factor is sp.S.One:
            return Interval(ONE, ONE)
        role, index = _roles(self.stretch).get(factor, ("", 0))
        if role in ("value", "slope"):
            return getattr(self._hazard(index), role)(ages)
        compiled = compile_interval(self.stretch.formula(factor), (self.line.x, *self.line.symbols))
        bound = compiled(ages, *self.line.balls())
        return NONNEGATIVE.meet(bound) if role else bound

    def _hazard(self, index: int) -> HazardBounds:
        if index not in self._hazards:
            self._hazards[index] = hazard_bounds(self.line.problem.laws[index], self.stretch.low)
        return self._hazards[index]

    def _term_at(self, term: sp.Expr, position: Position) -> Interval:
        if position.exact is None:
            return Interval.of(self.line.function(self.stretch.formula(term))(position.enclose())[0])
        return Interval.of(
            self.line.constant(term_limit(self.line.problem, self.stretch, term, position.exact))
        )

    def _outer_sign(self, expr: sp.Expr, start: arb, outward: int) -> int | None:
        line, stretch, point = self.line, self.stretch, to_rational(start)
        is_tail = outward > 0 and stretch.high is sp.oo
        written = at_old_ages(line.problem, stretch, expr) if is_tail else stretch.formula(expr)
        orders = _high_orders(written, line.values)
        formula = substitute(written, {key: value for key, value in line.values.items() if key not in orders})
        if formula.has(sp.Integral) or formula.free_symbols - {line.x, *orders}:
            return None
        if not formula.has(line.x):
            return line.sign(formula)
        sign_on = partial(prove_sign, formula, line.x, parameters=orders, budget=_OUTER_BUDGET)
        if not is_tail:
            low, high = (point, stretch.high) if outward > 0 else (stretch.low, point)
            return sign_on(low, high, scale=(low + high) / 2)
        growth = Growth(Interval(start, INFINITY), orders)
        return growth.sign(seen_from(formula, line.x, sp.S.Zero, 1)) or sign_on(point, sp.oo, scale=2 * point)


def _high_orders(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, arb]:
    """As balls, or SymPy would write each incomplete gamma function as a long sum and isolate its roots."""
    orders = sp.Tuple(*(node.args[0] for node in formula.atoms(sp.uppergamma, sp.lowergamma))).free_symbols
    return {
        key: to_ball(value)
        for key, value in values.items()
        if key in orders and (2 * value).is_Integer and value > _HIGH_ORDER
    }


def _weak_sign(bound: Interval) -> int | None:
    return 0 if bound.sign == 0 else 1 if bound.low >= 0 else -1 if bound.high <= 0 else None


def _less(first: Terms, weight: sp.Expr, second: Terms, other_weight: sp.Expr) -> Terms:
    """first weight - second other_weight."""
    return {
        each: first.get(each, 0) * weight - second.get(each, 0) * other_weight for each in {**first, **second}
    }


@lru_cache(maxsize=1024)
def _roles(stretch: Stretch) -> dict[sp.Expr, tuple[str, int]]:
    """The factors about which a law knows more than their formulas show, and that law's place."""
    roles = {}
    for index, law in enumerate(stretch.cycle.laws):
        hazard = law.hazard(stretch.x)
        roles[hazard], roles[hazard.diff(stretch.x)] = ("value", index), ("slope", index)
        roles[law.survival(stretch.x)] = ("survival", index)
    return roles


@lru_cache(maxsize=1024)
def _derivative(stretch: Stretch, term: sp.Expr) -> Terms:
    return terms(stretch.smooth(stretch.cycle.derivative(term, stretch.x)), stretch.x)
