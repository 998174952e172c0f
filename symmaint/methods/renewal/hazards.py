"""Bounds on a hazard and on its derivative over a range of ages, which may be unbounded."""

import itertools
from collections.abc import Callable
from functools import cached_property, reduce

import sympy as sp
from flint import arb

from symmaint.distributions import Distribution, Mixture, Piece
from symmaint.methods.renewal.problem import templated
from symmaint.methods.renewal.stretches import piece_at
from symmaint.notation import TIME
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.intervals import UNDEFINED, Interval, compile_interval
from symmaint.numerics.special import INFINITY, ONE, ZERO

NOTHING = Interval(ZERO, ZERO)
NONNEGATIVE = Interval(ZERO, INFINITY)
_UNIT = Interval(ONE, ONE)
_SLOPES = {
    "constant": NOTHING,
    "increasing": NONNEGATIVE,
    "nondecreasing": NONNEGATIVE,
    "decreasing": -NONNEGATIVE,
    "nonincreasing": -NONNEGATIVE,
}


class HazardBounds:
    """For the piece of `law` that holds the age `start`. A monotone hazard gets sharp bounds."""

    def __init__(self, law: Distribution, start: sp.Expr) -> None:
        self._law, self._start = law, start
        self._shape = law.hazard_shape

    def value(self, ages: Interval) -> Interval:
        slope = self._known_slope(ages)
        if slope is UNDEFINED:
            slope = self._slope_formula(ages)
        if not (slope.low >= 0 or slope.high <= 0):
            return NONNEGATIVE.meet(self._over(self._piece.hazard, ages))
        first, last = self._at(ages.low), self._at(ages.high)
        least, most = (first, last) if slope.low >= 0 else (last, first)
        bound = first.meet(last) if slope.sign == 0 else Interval(least.low, most.high)
        if first is NONNEGATIVE or last is NONNEGATIVE:
            return bound.meet(self._over(self._piece.hazard, ages))
        return bound

    def slope(self, ages: Interval) -> Interval:
        known = self._known_slope(ages)
        if known is NOTHING or (ages.low.is_zero() and not ages.high.is_finite() and known.is_defined):
            return known
        return known.meet(self._slope_formula(ages))

    def stays_above_its_limit(self, ages: Interval) -> bool:
        return bool(self._known_slope(ages).high <= 0)

    def cumulative(self, age: arb) -> Interval:
        return Interval.of(self._ball(self._piece.cumulative_hazard, age)) if age.is_finite() else UNDEFINED

    def decay_of_density(self, ages: Interval) -> Interval:
        """Bounds on -f'/f."""
        return self._over(self._piece._replace(survival=self._piece.density).hazard, ages)

    @property
    def has_ended(self) -> bool:
        return self._piece.survival == 0

    @cached_property
    def _template(self) -> tuple[Piece, dict[sp.Symbol, sp.Expr]]:
        template, values = templated(self._law, "hazard")
        return piece_at(template, self._start), dict(values)

    @property
    def _piece(self) -> Piece:
        return self._template[0]

    @property
    def _derivative(self) -> sp.Expr:
        # A piece differentiates its formula with the powers of t merged, which keeps bounds at 0 finite.
        return -self._piece._replace(survival=self._piece.hazard).density

    def _slope_formula(self, ages: Interval) -> Interval:
        return self._over(self._derivative, ages)

    def _known_slope(self, ages: Interval) -> Interval:
        """The sign that the hazard's shape dictates. A hump falls for ever once it has begun to."""
        if self._shape == "hump":
            if ages.high.is_finite() and self._ball(self._derivative, ages.high) > 0:
                return NONNEGATIVE
            if ages.low > 0 and self._ball(self._derivative, ages.low) < 0:
                return _SLOPES["decreasing"]
        return _SLOPES.get(self._shape, UNDEFINED)

    def _at(self, age: arb) -> Interval:
        if age.is_finite() and not age.is_zero():
            return NONNEGATIVE.meet(Interval.of(self._ball(self._piece.hazard, age)))
        end = self._law.hazard_at_zero if age.is_zero() else self._law.hazard_at_infinity
        return NONNEGATIVE if end is None else NONNEGATIVE.meet(Interval.of(end))

    def _ball(self, formula: sp.Expr, age: arb) -> arb:
        """NaN just outside the piece, where its formula says nothing."""
        piece, values = self._template
        if (piece.low != 0 and not age >= to_ball(piece.low)) or not age <= to_ball(piece.high):
            return arb.nan()
        return compile_ball(formula, (TIME, *values))(age, *map(to_ball, values.values()))

    def _over(self, formula: sp.Expr, ages: Interval) -> Interval:
        values = self._template[1]
        return compile_interval(formula, (TIME, *values))(ages, *map(to_ball, values.values()))


class MixtureBounds(HazardBounds):
    """A mixture's hazard is the mean of its components' hazards, each weighted by its share of the survivors.

    Unlike the quotient of density and survival function, this does not degenerate at old ages.
    """

    def __init__(self, law: Distribution, start: sp.Expr, parts: list[tuple[sp.Expr, HazardBounds]]) -> None:
        super().__init__(law, start)
        self._weights, self._parts = zip(*parts, strict=True)

    def value(self, ages: Interval) -> Interval:
        hazards = [part.value(ages) for part in self._parts]
        bound = reduce(Interval.hull, hazards)
        return bound.meet(self._around_the_commonest(ages, hazards)).meet(super().value(ages))

    def stays_above_its_limit(self, ages: Interval) -> bool:
        """The limit is the least of the components' limits."""
        least = self._law.hazard_at_infinity
        return least is not None and all(
            part.stays_above_its_limit(ages) or part.value(ages).low > to_ball(least) for part in self._parts
        )

    def _slope_formula(self, ages: Interval) -> Interval:
        """The mean of the components' slopes, less the variance of their hazards."""
        direct = super()._slope_formula(ages)
        if direct.sign is not None:
            return direct
        hazards = [part.value(ages) for part in self._parts]
        shares = self._shares(self._rarities(ages), ages, hazards)
        slope = _sum(lambda i: shares[i] * self._parts[i].slope(ages), len(shares))
        for i, k in itertools.combinations(range(len(shares)), 2):
            gap = abs(hazards[i] - hazards[k])
            slope -= shares[i] * shares[k] * gap * gap
        return direct.meet(slope)

    def _around_the_commonest(self, ages: Interval, hazards: list[Interval]) -> Interval:
        rarities = self._rarities(ages)
        if not all(each.is_bounded for each in rarities):
            return UNDEFINED
        shares = self._shares(rarities, ages, hazards)
        main = min(range(len(shares)), key=lambda i: rarities[i].high)

        def pull(i: int) -> Interval:
            if i == main:
                return hazards[main]
            bound = shares[i] * (hazards[i] - hazards[main])
            if bound.is_bounded or ages.low.is_zero():
                return bound
            if not self._parts[i].decay_of_density(ages).low >= hazards[main].high:
                return bound
            # This density decays faster than the main survival function, so their ratio is greatest at first.
            first = self._parts[i].value(Interval(ages.low, ages.low)) * (rarities[main] - rarities[i]).exp()
            return bound.meet(Interval(-INFINITY, first.high))

        return _sum(pull, len(shares))

    def _rarities(self, ages: Interval) -> list[Interval]:
        """Minus the logarithm of each weighted survival function: at the first age, or from 0 to the last."""
        if ages.low.is_zero():
            sums = [NOTHING.hull(part.cumulative(ages.high)) for part in self._parts]
        else:
            sums = [part.cumulative(ages.low) for part in self._parts]
        return [each - Interval.of(weight).log() for each, weight in zip(sums, self._weights, strict=True)]

    @staticmethod
    def _shares(rarities: list[Interval], ages: Interval, hazards: list[Interval]) -> list[Interval]:
        since = NOTHING if ages.low.is_zero() else Interval(ZERO, (ages - Interval.of(ages.low)).high)

        def odds(k: int, i: int) -> Interval:
            return _UNIT if k == i else (rarities[i] - rarities[k] + (hazards[i] - hazards[k]) * since).exp()

        count = len(rarities)
        sums = [reduce(Interval.__add__, (odds(k, i) for k in range(count))) for i in range(count)]
        return [Interval(ZERO, ONE).meet(each.reciprocal()) for each in sums]


def hazard_bounds(law: Distribution, start: sp.Expr) -> HazardBounds:
    if not isinstance(law, Mixture):
        return HazardBounds(law, start)
    parts = [(weight, HazardBounds(part, start)) for weight, part in law.components]
    alive = [pair for pair in parts if not pair[1].has_ended]
    return MixtureBounds(law, start, alive) if len(alive) > 1 else (alive or parts)[0][1]


def _sum(term: Callable[[int], Interval], count: int) -> Interval:
    return reduce(Interval.__add__, map(term, range(count)))
