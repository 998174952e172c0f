"""A range of one decision between two points at which the slope's sign is proven, and how to halve it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp
from flint import arb

from symmaint.errors import InputError
from symmaint.methods.renewal.problem import Position
from symmaint.methods.renewal.slopes import Slopes
from symmaint.methods.renewal.stretches import Stretch
from symmaint.numerics.balls import ball_sign, binary_exponent, power_of_two, to_ball
from symmaint.numerics.intervals import Interval
from symmaint.numerics.precision import rising_precisions, working_precision

_BITS, _MOST_BITS = 80, 8192
# Cuts are off centre, so that an optimum at a round number is not hit exactly.
_CUTS = (0.4871, 0.4423, 0.5519)


class Probe(NamedTuple):
    point: arb
    sign: int
    ratio: arb
    bits: int


@dataclass(frozen=True)
class Cell:
    """An end without a probe is the stretch's own; a cell with one such end is an outer one.

    `turn` is what `Slopes.turn` has shown for this cell or for one that contains it.
    """

    slopes: Slopes
    low: Probe | None = None
    high: Probe | None = None
    depth: int = 0
    turn: int | None = None

    @property
    def stretch(self) -> Stretch:
        return self.slopes.stretch

    @property
    def probes(self) -> list[Probe]:
        return [each for each in (self.low, self.high) if each]

    @property
    def bits(self) -> int:
        return max((each.bits for each in self.probes), default=_BITS)

    @property
    def outward(self) -> int:
        """The direction from an outer cell's probe to its end."""
        return 1 if self.low else -1

    @property
    def end(self) -> Position:
        """An outer cell's end."""
        return Position.at(self.stretch, self.stretch.high if self.low else self.stretch.low)

    @property
    def is_tail(self) -> bool:
        return self.high is None and self.stretch.high is sp.oo

    def ends(self) -> tuple[Position, Position]:
        stretch = self.stretch
        low, high = (
            Position.near(stretch, probe.point) if probe else Position.at(stretch, end)
            for probe, end in ((self.low, stretch.low), (self.high, stretch.high))
        )
        return low, high

    def ages(self) -> Interval:
        low = self.low.point if self.low else Interval.of(self.stretch.low).low
        return Interval(low, self.high.point if self.high else Interval.of(self.stretch.high).high)

    def halves(self) -> list["Cell"]:
        """None at all if no point inside has a slope of known sign."""
        for fraction in _CUTS:
            with working_precision(self.bits + (2**self.depth if len(self.probes) == 1 else 0)):
                ages = self.ages()
                point = self._cut(ages, fraction)
            if ages.low < point < ages.high and (probe := self._probe(ages, point)):
                depth = self.depth + bool(self.probes)
                return [replace(self, high=probe, depth=depth), replace(self, low=probe, depth=depth)]
        return []

    def _cut(self, ages: Interval, fraction: float) -> arb:
        """An exact point inside. Towards an end the strides grow, so that any scale is soon reached."""
        low, high = ages
        if self.low and self.high:
            return (low * (high / low) ** fraction if high > 4 * low else low + (high - low) * fraction).mid()
        if not self.probes:
            scale = to_ball(self.slopes.line.problem.scale(self.stretch))
            return (low + (high - low if high.is_finite() else 2 * scale.max(low)) * fraction).mid()
        stride = power_of_two(2**self.depth) * (0.5 / fraction)
        if self.high:
            return (low + (high - low) / stride).mid()
        return (high - (high - low) / stride if high.is_finite() else low * stride).mid()

    def _probe(self, ages: Interval, point: arb) -> Probe | None:
        """The slope's sign and the ratio, at a precision that tells this point from its neighbours."""
        closeness = max(-binary_exponent((point - end) / point) for end in ages if end.is_finite())
        start = _BITS + 16 * (max(closeness, 0) // 8)
        line = self.slopes.line
        for bits in rising_precisions(start, _MOST_BITS, patience=0.5):
            with working_precision(bits):
                marginal_cost, marginal_length, cost, length = line.parts(self.stretch)(point)
                if length <= 0:
                    place = f"{line.x} = {point.str(6, radius=False)}"
                    raise InputError(f"the expected length of a cycle is not positive at {place}")
                sign, ratio = ball_sign(marginal_cost * length - marginal_length * cost), cost / length
                # A ratio of exactly 0 has no relative accuracy at any precision.
                is_sharp = ratio.rel_accuracy_bits() > start // 2 or (bits > 2 * start and ratio.is_finite())
                if sign and length > 0 and is_sharp:
                    return Probe(point, sign, ratio, bits)
        return None
