"""Branch and bound: cut each stretch into cells on which the slope changes sign at most once."""

from collections import deque
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp
from flint import arb

from symmaint.errors import InputError, UndecidedError
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.problem import Position
from symmaint.methods.renewal.slopes import Slopes
from symmaint.methods.renewal.stretches import Stretch
from symmaint.numerics.balls import ball_sign, binary_exponent, power_of_two, to_ball
from symmaint.numerics.intervals import Interval
from symmaint.numerics.precision import rising_precisions, working_precision
from symmaint.numerics.special import INFINITY

_BITS, _MOST_BITS = 80, 8192
# Cuts are off centre, so that an optimum at a round number is not hit exactly.
_CUTS = (0.4871, 0.4423, 0.5519)
# Depths of a cell at an end: when to turn to exact limits and value bounds, and to costlier algebra.
_FAR, _VERY_FAR, _FARTHEST = 3, 7, 10
# Numbers of cells: after the first, other local optima are no longer sought; after the second, nothing is.
_CELLS_TO_LIST, _CELLS_TO_PROVE = 300, 1500


class Probe(NamedTuple):
    point: arb
    sign: int
    ratio: arb
    bits: int


@dataclass(frozen=True)
class Cell:
    """A range of one stretch. An end without a probe is the stretch's own."""

    slopes: Slopes
    low: Probe | None
    high: Probe | None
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


class Run(NamedTuple):
    """The slope's sign at the start and at the finish of a cell; both are None if the cell holds no optimum.

    `doubt` says what is left open: whether the cell's outer `end` is a local optimum, or `anything`.
    """

    cell: Cell
    first: int | None
    last: int | None
    doubt: str = ""


def scan(line: Line) -> dict[Stretch, list[Run]]:
    """The runs of every stretch, in order."""
    return _Scan(line).runs()


class _Scan:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._incumbent = INFINITY
        self._count = 0

    def runs(self) -> dict[Stretch, list[Run]]:
        found: dict[Stretch, list[Run]] = {stretch: [] for stretch in self._line.stretches}
        waiting = deque(Cell(Slopes(self._line, stretch), None, None) for stretch in found)
        while waiting:
            cell = waiting.popleft()
            self._count += 1
            with working_precision(cell.bits):
                if cell.turn is None and cell.stretch.margin.weight != 0:
                    cell = replace(cell, turn=cell.slopes.turn(cell.ages()))
                run = self._judge(cell)
                halves = None if run else self._halves(cell)
            if halves:
                waiting.extend(halves)
            else:
                found[cell.stretch].append(run or _unsettled(cell))
        return {
            key: sorted(runs, key=lambda run: run.cell.low.point if run.cell.low else -1)
            for key, runs in found.items()
        }

    def _judge(self, cell: Cell) -> Run | None:
        if cell.low and cell.high:
            return self._judge_inner(cell, cell.low, cell.high)
        if cell.probes:
            return self._judge_outer(cell, cell.probes[0])
        if cell.stretch.margin.weight == 0:
            return Run(cell, 0, 0)
        if cell.turn == 0 and (sign := cell.slopes.at_end(cell.stretch.low, thorough=True)) is not None:
            return Run(cell, sign, sign)
        return None

    def _judge_inner(self, cell: Cell, low: Probe, high: Probe) -> Run | None:
        slopes, ages = cell.slopes, cell.ages()
        if cell.turn is not None:
            return Run(cell, low.sign, high.sign)
        if low.sign == high.sign == slopes.excess(ages, high.ratio) and (
            slopes.lengthens(ages) or slopes.excess(ages, low.ratio) == low.sign
        ):
            return Run(cell, low.sign, high.sign)
        return self._excluded(cell) if self._count > _CELLS_TO_LIST else None

    def _judge_outer(self, cell: Cell, probe: Probe) -> Run | None:
        outward = 1 if cell.low else -1
        if cell.turn is None and cell.depth in (_FAR, _VERY_FAR) and _is_tail(cell):
            cell = replace(cell, turn=cell.slopes.tail_turn(probe.point))
        if cell.turn is None:
            if self._keeps_its_sign(cell, probe):
                return Run(cell, probe.sign, probe.sign)
            return self._excluded(cell) if cell.depth >= _FAR else None
        if cell.turn * probe.sign * outward >= 0:
            return Run(cell, probe.sign, probe.sign)
        if cell.depth < _FAR:
            return None
        end = cell.stretch.high if cell.low else cell.stretch.low
        sign = cell.slopes.at_end(end, thorough=cell.depth >= _VERY_FAR)
        if sign is None:
            # If the slope does turn, it is at a maximum, so only the end itself could be an optimum.
            return Run(cell, probe.sign, probe.sign, "end") if cell.turn < 0 else None
        signs = (probe.sign, sign or probe.sign)
        return Run(cell, *signs[::outward])

    def _keeps_its_sign(self, cell: Cell, probe: Probe) -> bool:
        """Whether the ratio is monotone on an outer cell or, far out, at least never better than at its probe."""
        slopes, ages = cell.slopes, cell.ages()
        worsens = probe.sign == (1 if cell.low else -1)
        costly = cell.depth in (_FAR, _VERY_FAR) and _is_tail(cell)

        def agrees(level: arb) -> bool:
            if not level.is_finite():
                return False
            sign = slopes.excess(ages, level)
            return probe.sign == (slopes.tail_excess(probe.point, level) if costly and sign is None else sign)

        if not agrees(probe.ratio):
            return False
        if (worsens and cell.depth >= _FAR) or (cell.high and slopes.lengthens(ages)):
            return True
        try:
            level = self._line.ratio(cell.ends()[1 if cell.low else 0])
        except UndecidedError:
            return False
        return agrees(level)

    def _excluded(self, cell: Cell) -> Run | None:
        if self._incumbent.is_finite() and cell.slopes.stays_above(self._incumbent, cell.ages(), cell.ends()):
            return Run(cell, None, None)
        return None

    def _halves(self, cell: Cell) -> list[Cell] | None:
        inner = len(cell.probes) == 2
        if (self._count > _CELLS_TO_PROVE) if inner else (cell.depth >= _FARTHEST):
            return None
        for fraction in _CUTS:
            with working_precision(cell.bits + (0 if inner else 2**cell.depth)):
                point, ages = self._cut(cell, fraction), cell.ages()
            probe = self._probe(cell, point) if ages.low < point < ages.high else None
            if probe:
                depth = cell.depth + bool(cell.probes)
                return [replace(cell, high=probe, depth=depth), replace(cell, low=probe, depth=depth)]
        return None

    def _cut(self, cell: Cell, fraction: float) -> arb:
        """An exact point inside. Towards an end the strides grow, so that any scale is soon reached."""
        low, high = cell.ages()
        stride = power_of_two(2**cell.depth) * (0.5 / fraction)
        if not cell.probes:
            reach = (
                high - low
                if high.is_finite()
                else 2 * to_ball(self._line.problem.scale(cell.stretch)).max(low)
            )
            point = low + reach * fraction
        elif cell.low and cell.high:
            point = low * (high / low) ** fraction if high > 4 * low else low + (high - low) * fraction
        elif cell.high:
            point = low + (high - low) / stride
        else:
            point = high - (high - low) / stride if high.is_finite() else low * stride
        return point.mid()

    def _probe(self, cell: Cell, point: arb) -> Probe | None:
        """The slope's sign and the ratio, at a precision that tells this point from its neighbours."""
        gaps = [abs(point - end) / point for end in cell.ages() if end.is_finite()]
        start = _BITS + 16 * (max(0, *(-binary_exponent(gap) for gap in gaps)) // 8)
        for bits in rising_precisions(start, _MOST_BITS, patience=0.5):
            with working_precision(bits):
                marginal_cost, marginal_length, cost, length = self._line.parts(cell.stretch)(point)
                if length <= 0:
                    raise InputError(
                        f"the expected length of a cycle must be positive, but at {self._line.x} = {point.str(6, radius=False)} it is not"
                    )
                sign, ratio = ball_sign(marginal_cost * length - marginal_length * cost), cost / length
                if sign and length > 0 and ratio.rel_accuracy_bits() > start // 2:
                    self._incumbent = min(self._incumbent, ratio.upper())
                    return Probe(point, sign, ratio, bits)
        return None


def _is_tail(cell: Cell) -> bool:
    return cell.high is None and cell.stretch.high is sp.oo


def _unsettled(cell: Cell) -> Run:
    if not cell.probes:
        x = cell.stretch.x
        raise UndecidedError(
            f"could not find the sign of the objective's slope at any value of {x} that was tried"
        )
    return Run(cell, cell.probes[0].sign, cell.probes[-1].sign, "anything")
