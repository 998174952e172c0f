"""Branch and bound: cut each stretch into cells on which the slope changes sign at most once."""

import time
from collections import deque
from dataclasses import replace
from typing import Literal, NamedTuple

import sympy as sp
from flint import arb

from symmaint.errors import UndecidedError
from symmaint.methods.renewal.cells import Cell, Probe
from symmaint.methods.renewal.limits import is_endless
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.slopes import Slopes
from symmaint.methods.renewal.stretches import Stretch
from symmaint.numerics.precision import working_precision
from symmaint.numerics.special import INFINITY, NAN

# Depths of an outer cell at which to try exact limits and value bounds, to try costly algebra, and to stop.
_FAR, _VERY_FAR, _FARTHEST = 3, 7, 10
# Numbers of cells: after the first, other local optima are no longer sought; after the second, nothing is.
_CELLS_TO_LIST, _CELLS_TO_PROVE = 300, 1500
# Costly cells are given up sooner: after this many CPU seconds, once there have been this many.
_SECONDS, _CELLS_TO_TRY = 15.0, 200


class Run(NamedTuple):
    """The slope's sign at the start and at the finish of a cell; both are None if the cell holds no optimum.

    `doubt` says what is left open: whether the cell's outer end is a local optimum, or anything.
    """

    cell: Cell
    first: int | None
    last: int | None
    doubt: Literal["", "end", "anything"] = ""


def scan(line: Line) -> dict[Stretch, list[Run]]:
    """The runs of every stretch, in order."""
    found: dict[Stretch, list[Run]] = {stretch: [] for stretch in line.stretches}
    judge = _Judge(line)
    waiting = deque(Cell(Slopes(line, stretch)) for stretch in found)
    while waiting:
        outcome = judge.settle_or_split(waiting.popleft())
        if isinstance(outcome, Run):
            found[outcome.cell.stretch].append(outcome)
        else:
            waiting.extend(outcome)
    for runs in found.values():
        runs.sort(key=lambda run: run.cell.low.point if run.cell.low else -1)
    return found


class _Judge:
    """Counts the cells, and remembers the least ratio met so far."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._incumbent = INFINITY
        self._count = 0
        self._deadline = time.thread_time() + _SECONDS

    def settle_or_split(self, cell: Cell) -> Run | list[Cell]:
        self._count += 1
        with working_precision(cell.bits):
            if cell.turn is None and cell.stretch.margin.weight != 0:
                cell = replace(cell, turn=cell.slopes.turn(cell.ages()))
            if run := self._settle(cell):
                return run
            inner = len(cell.probes) == 2
            spent = self._is_tired() if inner else cell.depth >= _FARTHEST
            halves = [] if spent else cell.halves()
            if not halves:
                return self._last_resort(cell)
            self._incumbent = min(self._incumbent, halves[1].probes[0].ratio.upper())
            return halves

    def _is_tired(self) -> bool:
        return self._count > (_CELLS_TO_TRY if time.thread_time() > self._deadline else _CELLS_TO_PROVE)

    def _settle(self, cell: Cell) -> Run | None:
        if cell.low and cell.high:
            return self._inner(cell, cell.low, cell.high)
        if cell.probes:
            return self._outer(cell, cell.probes[0])
        if cell.stretch.margin.weight == 0:
            return Run(cell, 0, 0)
        if cell.turn == 0 and (sign := cell.slopes.at_end(cell.stretch.low, thorough=True)) is not None:
            return Run(cell, sign, sign)
        return None

    def _last_resort(self, cell: Cell) -> Run:
        if not cell.probes:
            raise UndecidedError(
                f"the sign of the objective's slope was not found at any {cell.stretch.x} tried"
            )
        skipped = len(cell.probes) == 1 and cell.depth < _VERY_FAR
        run = self._settle(replace(cell, depth=_VERY_FAR)) if skipped else self._excluded(cell)
        return run or Run(cell, cell.probes[0].sign, cell.probes[-1].sign, "anything")

    def _inner(self, cell: Cell, low: Probe, high: Probe) -> Run | None:
        slopes, ages = cell.slopes, cell.ages()
        if cell.turn is not None:
            return Run(cell, low.sign, high.sign)
        if low.sign == high.sign == slopes.excess(ages, high.ratio).sign and (
            slopes.lengthens(ages) or slopes.excess(ages, low.ratio).sign == low.sign
        ):
            return Run(cell, low.sign, high.sign)
        return self._excluded(cell) if self._count > _CELLS_TO_LIST else None

    def _outer(self, cell: Cell, probe: Probe) -> Run | None:
        steady = Run(cell, probe.sign, probe.sign)
        if cell.turn is None:
            if self._keeps_its_sign(cell, probe, thorough=False):
                return steady
            if cell.depth >= _FAR and (run := self._excluded(cell)):
                return run
            if cell.depth not in ((_FAR + 1, _VERY_FAR) if cell.is_tail else (_VERY_FAR,)):
                return None
            if cell.is_tail and self._only_improves_to_its_limit(cell, probe):
                return steady
            if self._keeps_its_sign(cell, probe, thorough=True):
                return steady
            cell = replace(cell, turn=cell.slopes.outer_turn(probe.point, cell.outward))
        return None if cell.turn is None else self._monotone_outer(cell, probe, cell.turn)

    def _monotone_outer(self, cell: Cell, probe: Probe, turn: int) -> Run | None:
        if turn * probe.sign * cell.outward >= 0:
            return Run(cell, probe.sign, probe.sign)
        if cell.depth < _FAR:
            return None
        if cell.is_tail and cell.slopes.turns_when_remote(probe.point, turn):
            return Run(cell, probe.sign, -probe.sign)
        sign = cell.slopes.at_end(cell.end.exact, thorough=cell.depth >= _VERY_FAR)
        if sign is None:
            # If the slope does turn, it is at a maximum, so only the end itself could be an optimum.
            return Run(cell, probe.sign, probe.sign, "end") if turn < 0 else None
        first, last = (probe.sign, sign or probe.sign)[:: cell.outward]
        return Run(cell, first, last)

    def _keeps_its_sign(self, cell: Cell, probe: Probe, *, thorough: bool) -> bool:
        """Whether the ratio is monotone on an outer cell or, far out, no better than at its probe."""
        slopes, ages = cell.slopes, cell.ages()

        def agrees(level: arb) -> bool:
            if not level.is_finite():
                return False
            sign = slopes.excess(ages, level).sign
            if thorough and not sign:
                sign = slopes.outer_excess(probe.point, cell.outward, level)
            return probe.sign == sign

        if not agrees(probe.ratio):
            return False
        if (probe.sign == cell.outward and cell.depth >= _FAR) or (cell.high and slopes.lengthens(ages)):
            return True
        # In an endless cycle N - g D need not return to 0, so the ratio can overshoot its limit g.
        return not self._is_endless(cell) and agrees(self._at_end(cell))

    def _is_endless(self, cell: Cell) -> bool:
        """Whether the cycle's length at an outer cell's end is infinite, or not known to be finite."""
        return is_endless(self._line.limit(cell.stretch, cell.stretch.length, cell.end.exact))

    def _only_improves_to_its_limit(self, cell: Cell, probe: Probe) -> bool:
        """Whether all of a tail is worse than infinity, because N - g D grows at the limit's level g."""
        level = self._at_end(cell)
        if probe.sign == 1 or not probe.ratio > level:
            return False
        line, ages = self._line, cell.ages()
        # The level of an endless cycle is the marginal rate's own limit, from which no ball can tell it.
        endless = line.limit(cell.stretch, cell.stretch.length, sp.oo) is sp.oo
        return cell.slopes.excess(ages, level).low >= 0 or (
            endless and cell.slopes.rate_stays_above_its_limit(ages)
        )

    def _at_end(self, cell: Cell) -> arb:
        try:
            return self._line.ratio(cell.end)
        except UndecidedError:
            return NAN

    def _excluded(self, cell: Cell) -> Run | None:
        """A cell on which N - g D stays positive, at the incumbent's level g, holds nothing better."""
        level, slopes, ages = self._incumbent, cell.slopes, cell.ages()
        if not level.is_finite():
            return None
        drift = slopes.excess(ages, level)
        start = cell.low if drift.low >= 0 else cell.high if drift.high <= 0 else None
        if (start and start.ratio > level) or slopes.stays_above(level, ages, cell.ends()):
            return Run(cell, None, None)
        return None
