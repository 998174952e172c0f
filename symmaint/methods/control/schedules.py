"""From the signs of the advantage to a plan with every switch isolated."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import sympy as sp

from symmaint.errors import UndecidedError
from symmaint.methods.control.cells import Cell, Grid, position
from symmaint.methods.control.plans import Plan, Stretch
from symmaint.methods.control.switching import Leaf, Outlook, classify, direction, nothing_ahead, runs
from symmaint.methods.control.tails import Tail, horizons
from symmaint.methods.control.timeline import Segment
from symmaint.notation import TIME
from symmaint.numerics.balls import power_of_two
from symmaint.numerics.intervals import Interval
from symmaint.numerics.signs import sign_of

Item = TypeVar("Item")

NARROW = Fraction(1, 2**10)

_HAIR = Fraction(1, 2**30)
_ROUNDS = 40
_BUDGET = 60_000


class Schedule(NamedTuple):
    """`unsettled` lists where the number of switches is not proven."""

    stretches: list[Stretch]
    brackets: dict[sp.Symbol, Interval]
    unsettled: list[Cell]

    def extend(self, segment: Segment, until: sp.Expr, side: int) -> None:
        level, stretches = segment.problem.bounds[side > 0], self.stretches
        start = stretches[-1].end if stretches else sp.S.Zero
        if stretches and (stretches[-1].segment, stretches[-1].level) == (segment, level):
            start = stretches.pop().start
        stretches.append(Stretch(segment, start, until, level))

    def plan(self, grid: Grid, doubt: str = "") -> Plan:
        for cell in self.unsettled:
            place = f"near t = {float(cell.start):.6g}"
            if not is_hair(cell):
                raise UndecidedError(f"the sign of the switching function could not be found {place}")
            doubt = f"the switching function is too close to 0 {place} to count the switches there"
        return Plan(grid.problem, tuple(self.stretches), self.brackets, doubt).resolved()


def schedule(grid: Grid, leaves: Sequence[Leaf], end: sp.Expr) -> Schedule:
    """The stretches that the leaves call for, for an end time that is a number or lies in the last leaf."""
    found = Schedule([], {}, [])
    for before, run, after in with_neighbours(list(runs(leaves))):
        segment, sign = run[0].cell.segment, run[0].sign
        cell = grid.cell(segment, run[0].cell.low, run[-1].cell.high)
        left, right = signs_beside(cell, before, after)
        if not sign and not _is_settled(cell, run, left, right, end):
            found.unsettled.append(cell)
        if not sign and left * right < 0:
            switch = sp.Symbol(f"t_{len(found.brackets) + 1}", positive=True)
            found.brackets[switch] = cell.times
            found.extend(segment, switch, left)
        else:
            found.extend(
                segment, end if after is None and end.is_Symbol else cell.high, sign or left or right
            )
    return found


def plan_until(grid: Grid, end: sp.Expr) -> Plan:
    """The best plan that ends at a given finite time."""
    if end == 0:
        return Plan(grid.problem)
    return _isolate(grid, end, nothing_ahead(grid), end).plan(grid)


def plan_forever(grid: Grid, bits: int) -> Plan:
    """The best plan that never ends. One that may switch for ever is followed while `bits` can tell."""
    last = grid.segments[-1]
    horizon, side = _last_word(grid, bits)
    known = tuple(Interval.of(worth.enclose(horizon, sp.oo)) for worth in last.worth)
    if not all(bound.is_bounded for bound in known):
        raise UndecidedError("the objective could not be shown to converge as T grows")
    found = _isolate(grid, horizon, nothing_ahead(grid)._replace(known=known), sp.oo)
    if side:
        found.extend(last, sp.oo, side)
        return found.plan(grid)
    found.stretches[-1] = found.stretches[-1]._replace(end=sp.oo)
    return found.plan(grid, f"the control may switch after t = {float(horizon):.6g}, too late to change V")


def is_hair(cell: Cell) -> bool:
    """Whether a cell that could not be settled is too narrow to hide anything but a touch of zero."""
    return cell.width <= _HAIR * cell.stop if cell.start else cell.width <= _HAIR**4


def with_neighbours(items: Sequence[Item]) -> Iterator[tuple[Item | None, Item, Item | None]]:
    return zip([None, *items], items, [*items[1:], None], strict=False)


def signs_beside(cell: Cell, *neighbours: Sequence[Any] | None) -> list[int]:
    """The sign of each neighbouring run of leaves or spans, or 0 where the cell's segment ends."""
    return [run[0].sign if run and run[0].cell.segment is cell.segment else 0 for run in neighbours]


def _last_word(grid: Grid, bits: int) -> tuple[sp.Expr, int]:
    """A horizon, and the side that the control keeps after it; 0 if the rest is just negligible."""
    last = grid.segments[-1]
    idle = _advantage(grid, last, TIME, sp.oo)
    if not idle.has(sp.Integral) and sp.expand(idle) == 0:
        return last.low, -1
    tails = [Tail(grid, horizon) for horizon in horizons(grid)]
    for tail in tails:
        if side := tail.side(forever=True):
            return tail.horizon, side
    for tail in tails:
        if tail.weight.high < power_of_two(-bits - 32) and tail.most_gained.is_bounded:
            return tail.horizon, 0
    raise UndecidedError("the best control could not be found for all time; the objective may not converge")


def _isolate(grid: Grid, horizon: sp.Expr, outlook: Outlook, end: sp.Expr) -> Schedule:
    """The schedule up to a horizon, looking ever closer where it is unsettled."""
    resolution = Fraction(position(horizon)) / 64
    settled: set[Cell] = set()
    allowance = grid.work + _BUDGET

    def is_fine(cell: Cell) -> bool:
        return cell.width <= resolution or cell in settled

    for _ in range(_ROUNDS):
        leaves = classify(grid.cover(horizon), outlook, is_fine)
        found = schedule(grid, leaves, end)
        open_cells = {leaf.cell for leaf in leaves if not leaf.sign}
        settled = {
            cell
            for cell in open_cells
            if not any(run.start <= cell.start < run.stop for run in found.unsettled)
        }
        if grid.work > allowance or all(cell.is_tiny for cell in open_cells - settled):
            break
        resolution /= 16
    return found


def _is_settled(cell: Cell, run: Sequence[Leaf], left: int, right: int, end: sp.Expr) -> bool:
    """Whether the zeros in an open run are known from the signs beside it, which are 0 at a segment's end."""
    slope = direction(run) if left or right else 0
    if not slope:
        return False
    if left and right:
        return left == right or cell.width <= NARROW * cell.stop
    if slope in (left, -right):
        return True
    edge = cell.high if left else cell.low
    return not end.is_Symbol and sign_of(_advantage(cell.grid, cell.segment, edge, end)) in (0, left or right)


def _advantage(grid: Grid, segment: Segment, time: sp.Expr, end: sp.Expr) -> sp.Expr:
    """As a formula. It is the same under every control, so any plan gives it."""
    idle = Schedule([], {}, [])
    for each in grid.segments:
        if position(each.low) < position(end):
            idle.extend(each, min(each.high, end, key=position), -1)
    return Plan(grid.problem, tuple(idle.stretches)).advantage(grid.segments.index(segment), time)
