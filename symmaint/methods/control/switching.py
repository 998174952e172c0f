"""Where the best control is at its upper bound and where at its lower, for a whole range of end times.

One more unit of control at time t changes the objective by the weight at t times its advantage: the margin,
plus what the push on the states earns until the end. Neither depends on the control, so following the sign of
the advantage is best among all controls, and not merely necessary.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from flint import arb

from symmaint.methods.control.cells import NOTHING, Bounds, Cell, Grid, inner, plus
from symmaint.numerics.intervals import Interval

_MOST_LEAVES = 8000


class Outlook(NamedTuple):
    """What a unit of each state earns after a cell: `known`, and then `amount` times `price`."""

    known: Bounds
    amount: Interval
    price: Bounds

    def earned_by(self, push: Bounds) -> Interval:
        return inner(push, self.known) + self.amount * inner(push, self.price)


class Leaf(NamedTuple):
    """`sign` is 1 where the upper bound is best, -1 where the lower one is, and 0 where that is open."""

    cell: Cell
    outlook: Outlook
    sign: int

    def earned_by(self, push: Bounds) -> Interval:
        """What a push at any time in the cell earns until the end, in the money of that time."""
        cell = self.cell
        return cell.lasting * inner(push, cell.values.price) + self.outlook.earned_by(push) * cell.per_weight

    @property
    def slope(self) -> Interval:
        """The derivative in time of weight times advantage, divided by the weight."""
        values, slopes = self.cell.values, self.cell.slopes
        direct = slopes.margin - self.cell.decay * values.margin
        return direct + self.earned_by(slopes.push) - inner(values.push, values.price)

    @property
    def advantage_by_slope(self) -> Interval:
        """A bound of the advantage's sign that is tight to second order, if the end comes after the cell."""
        cell = self.cell
        last = cell.last_values
        at_end = last.margin + self.outlook.earned_by(last.push) / cell.last_weight
        growth = cell.first_weight.hull(cell.last_weight) / cell.last_weight
        return at_end - cell.up_to_width * self.slope * growth

    @property
    def control(self) -> Interval:
        return control_on(self.cell.grid, self.sign)


def judge(cell: Cell, outlook: Outlook) -> Leaf:
    grid = cell.grid
    grid.work += 1
    since, side = grid.late_side
    if cell.start >= since:
        return Leaf(cell, outlook, side)
    leaf = Leaf(cell, outlook, 0)
    advantage = cell.values.margin + leaf.earned_by(cell.values.push)
    return leaf._replace(sign=best_side(grid, advantage))


def best_side(grid: Grid, advantage: Interval) -> int:
    """Where both bounds are equally good, the lower one is taken."""
    return -1 if advantage.high <= 0 or not grid.has_choice else 1 if advantage.low >= 0 else 0


def control_on(grid: Grid, side: int) -> Interval:
    return grid.upper if side > 0 else grid.lower if side < 0 else grid.lower.hull(grid.upper)


def classify(cover: Sequence[Cell], outlook: Outlook, is_fine: Callable[[Cell], bool]) -> list[Leaf]:
    """Leaves in order of time. Open cells are split until they are fine enough, or too many."""
    leaves: list[Leaf] = []
    pending = list(cover)
    while pending:
        cell = pending.pop()
        leaf = judge(cell, outlook)
        if not leaf.sign:
            leaf = leaf._replace(sign=best_side(cell.grid, leaf.advantage_by_slope))
        if leaf.sign or is_fine(cell) or cell.is_tiny or len(leaves) > _MOST_LEAVES:
            leaves.append(leaf)
            outlook = outlook._replace(known=plus(outlook.known, cell.worth))
        else:
            pending += cell.halves
    return leaves[::-1]


def nothing_ahead(grid: Grid) -> Outlook:
    zeros = (NOTHING,) * len(grid.problem.states)
    return Outlook(zeros, NOTHING, zeros)


def runs(leaves: Sequence[Leaf]) -> Iterator[list[Leaf]]:
    """Neighbouring leaves of one segment and one sign."""
    return (list(run) for _, run in groupby(leaves, key=lambda leaf: (leaf.cell.segment, leaf.sign)))


def direction(run: Sequence[Leaf]) -> int:
    """1 or -1 if the switching function is strictly monotone on the run, so has one zero at most; else 0."""
    signs = {leaf.slope.sign for leaf in run}
    return (signs.pop() or 0) if len(signs) == 1 else 0


def reached(grid: Grid, leaves: Sequence[Leaf]) -> tuple[Bounds, list[Leaf]]:
    """The states after the leaves, carried back to time 0, but for the control in the open leaves."""
    states = tuple(map(Interval.of, grid.problem.initial))
    for run in runs(leaves):
        whole = grid.cell(run[0].cell.segment, run[0].cell.low, run[-1].cell.high)
        states = plus(states, whole.drifted)
        if run[0].sign:
            states = plus(states, tuple(run[0].control * push for push in whole.pushed))
    return states, [leaf for leaf in leaves if not leaf.sign]


def project(states: Bounds, open_leaves: Sequence[Leaf], vector: Bounds) -> Interval:
    """`vector` times what `reached` gave."""
    total = inner(vector, states)
    for leaf in open_leaves:
        total += leaf.control * leaf.cell.up_to_width * inner(vector, leaf.cell.values.push)
    return total


def positive_part(bound: Interval) -> Interval:
    zero = arb(0)
    return Interval(max(bound.low, zero), max(bound.high, zero)) if bound.is_defined else bound
