"""From the signs of the advantage to a plan with every switch isolated."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

import sympy as sp

from symmaint.errors import UndecidedError
from symmaint.methods.control.cells import Cell, Grid, position
from symmaint.methods.control.plans import Plan, Stretch
from symmaint.methods.control.switching import Leaf, Outlook, classify, direction, nothing_ahead, runs
from symmaint.methods.control.tails import Tail, horizons
from symmaint.notation import TIME
from symmaint.numerics.balls import power_of_two
from symmaint.numerics.intervals import Interval
from symmaint.numerics.signs import sign_of

Item = TypeVar("Item")

NARROW = Fraction(1, 2**10)

_HAIR = Fraction(1, 2**30)
_ROUNDS = 40


class Schedule(NamedTuple):
    """`unsettled` lists where the number of switches is not proven."""

    stretches: list[Stretch]
    brackets: dict[sp.Symbol, Interval]
    unsettled: list[Cell]

    def plan(self, grid: Grid, doubt: str = "") -> Plan:
        for cell in self.unsettled:
            place = f"near t = {float(cell.start):.6g}"
            if not is_hair(cell):
                raise UndecidedError(f"the sign of the switching function could not be found {place}")
            doubt = f"the switching function is too close to 0 {place} to count the switches there"
        return Plan(grid.problem, tuple(self.stretches), self.brackets, doubt).resolved()


def schedule(grid: Grid, leaves: Sequence[Leaf], end: sp.Expr) -> Schedule:
    """The stretches that the leaves call for, the last of them running to `end`."""
    found = Schedule([], {}, [])
    lower, upper = grid.problem.bounds

    def extend(cell: Cell, until: sp.Expr, sign: int) -> None:
        level, stretches = upper if sign > 0 else lower, found.stretches
        start = stretches[-1].end if stretches else sp.S.Zero
        if stretches and (stretches[-1].segment, stretches[-1].level) == (cell.segment, level):
            start = stretches.pop().start
        stretches.append(Stretch(cell.segment, start, until, level))

    for before, run, after in with_neighbours(list(runs(leaves))):
        cell = grid.cell(run[0].cell.segment, run[0].cell.low, run[-1].cell.high)
        left, right = (
            side[0].sign if side and side[0].cell.segment is cell.segment else 0 for side in (before, after)
        )
        if not run[0].sign and not _is_settled(cell, direction(run), left, right, end):
            found.unsettled.append(cell)
        if not run[0].sign and left * right < 0:
            switch = sp.Symbol(f"t_{len(found.brackets) + 1}", positive=True)
            found.brackets[switch] = cell.times
            extend(cell, switch, left)
        else:
            extend(cell, cell.high, run[0].sign or left or right)
    found.stretches[-1] = found.stretches[-1]._replace(end=end)
    return found


def plan_until(grid: Grid, end: sp.Expr) -> Plan:
    """The best plan that ends at a given finite time."""
    if end == 0:
        return Plan(grid.problem)
    return _isolate(grid, end, nothing_ahead(grid), end).plan(grid)


def plan_forever(grid: Grid, bits: int) -> Plan:
    """The best plan that never ends. If it may switch for ever, it is followed while that can change `bits`."""
    last = grid.segments[-1]
    horizon, side = _last_word(grid, bits)
    known = tuple(Interval.of(worth.enclose(horizon, sp.oo)) for worth in last.worth)
    if not all(bound.is_bounded for bound in known):
        raise UndecidedError("the objective could not be shown to converge as T grows")
    found = (
        _isolate(grid, horizon, nothing_ahead(grid)._replace(known=known), sp.oo)
        if horizon != 0
        else Schedule([], {}, [])
    )
    level = grid.problem.bounds[side > 0] if side else found.stretches[-1].level
    found.stretches[-1:] = [each._replace(end=horizon) for each in found.stretches[-1:]]
    found.stretches.append(Stretch(last, horizon, sp.oo, level))
    doubt = f"the control may switch again after t = {float(horizon):.6g}, too late to change these digits"
    return found.plan(grid, "" if side else doubt)


def is_hair(cell: Cell) -> bool:
    """Whether a cell that could not be settled is too narrow to hide anything but a touch of zero."""
    return cell.width <= _HAIR * cell.stop if cell.start else cell.width <= _HAIR**4


def with_neighbours(items: Sequence[Item]) -> Iterator[tuple[Item | None, Item, Item | None]]:
    return zip([None, *items], items, [*items[1:], None], strict=False)


def _last_word(grid: Grid, bits: int) -> tuple[sp.Expr, int]:
    """A horizon, and the side that the control keeps after it; 0 if there is none but the rest is negligible."""
    last = grid.segments[-1]
    idle = Plan(grid.problem, (Stretch(last, last.low, sp.oo, grid.problem.bounds[0]),)).advantage(0, TIME)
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
    resolution = Fraction(position(horizon)) * NARROW / 8
    for _ in range(_ROUNDS):
        leaves = classify(grid.cover(horizon), outlook, resolution)
        found = schedule(grid, leaves, end)
        if all(leaf.sign or leaf.cell.is_tiny for leaf in leaves) or not found.unsettled or grid.is_exhausted:
            break
        resolution /= 16
    return found


def _is_settled(cell: Cell, slope: int, left: int, right: int, end: sp.Expr) -> bool:
    """Whether the zeros in an open cell are known from the signs beside it, which are 0 at a segment's end."""
    if left and right:
        return slope != 0 and (left == right or cell.width <= NARROW * cell.stop)
    if not slope or not (left or right):
        return False
    if slope == left or slope == -right:
        return True
    edge, segment = cell.high if left else cell.low, cell.segment
    nothing_later = edge == end or all(price == 0 for each in cell.grid.segments for price in each.price)
    return nothing_later and sign_of(segment.margin, {TIME: edge}) == 0
