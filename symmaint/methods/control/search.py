"""Branch and bound on the end time.

Under the best control for T, the objective's derivative in T is the weight times the gain. Its sign is
bounded box by box, so that an optimum is found however little it gains.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from itertools import groupby
from typing import NamedTuple

import sympy as sp
from flint import arb

from symmaint.methods.control.cells import UNIT, Bounds, Cell, Grid, inner
from symmaint.methods.control.problem import at
from symmaint.methods.control.schedules import (
    NARROW,
    Schedule,
    plan_until,
    schedule,
    signs_beside,
    with_neighbours,
)
from symmaint.methods.control.switching import (
    Leaf,
    Outlook,
    classify,
    direction,
    judge,
    nothing_ahead,
    positive_part,
    project,
    reached,
    runs,
)
from symmaint.numerics.intervals import Interval
from symmaint.numerics.signs import sign_of

_ROUNDS = 160


class Box:
    """A cell of end times, with bounds that hold for the best control of each."""

    def __init__(self, cell: Cell) -> None:
        self.cell, self.grid = cell, cell.grid
        self.last = judge(cell, nothing_ahead(self.grid))
        resolution = cell.width
        spread = self._follow(resolution)
        # A switch far earlier than the box can need a much finer look than the box's own width.
        while not self.sign and 2 * spread > _width(self.gain) and not self.grid.is_exhausted:
            resolution /= 4
            before, spread = spread, self._follow(resolution)
            if not 2 * spread < before:
                break

    @property
    def sign(self) -> int:
        """1 if the objective rises throughout, -1 if it nowhere rises, else 0."""
        return -1 if self.gain.high <= 0 else 1 if self.gain.low > 0 else 0

    @cached_property
    def bend(self) -> int:
        """1 if the gain rises strictly throughout, -1 if it is continuous and falls strictly, else 0."""
        values, slopes, control = self.cell.values, self.cell.slopes, self.last.control
        direct = self._along(slopes.price) + slopes.income + control * slopes.margin
        direct += inner(values.price, values.drift) + control * inner(values.price, values.push)
        for before, run, after in with_neighbours(list(runs([*self.leaves, self.last]))):
            if not run[0].sign:
                direct += self._effect_of_run(run, *signs_beside(run[0].cell, before, after))
        return direct.sign or 0

    def schedule(self) -> Schedule:
        end = self.grid.problem.end
        found = schedule(self.grid, [*self.leaves, self.last], end)
        found.brackets[end] = self.cell.times
        return found

    def _follow(self, resolution: Fraction) -> arb:
        """Bound the gain, and return the part of its width that is due to an open control."""
        grid, cell, values = self.grid, self.cell, self.cell.values
        outlook = Outlook(nothing_ahead(grid).known, cell.lasting * cell.first_weight, values.price)
        self.leaves = classify(grid.cover(cell.low), outlook, lambda each: each.width <= resolution)
        self._states, self._open = reached(grid, self.leaves)
        best_margin = grid.lower * values.margin + (grid.upper - grid.lower) * positive_part(values.margin)
        self.gain = self._along(values.price) + values.income + best_margin
        return _width(project(nothing_ahead(grid).known, self._open, values.price))

    def _along(self, vector: Bounds) -> Interval:
        """`vector` times the final states."""
        values = self.cell.values
        change = inner(vector, values.drift) + self.last.control * inner(vector, values.push)
        return project(self._states, self._open, vector) + self.cell.up_to_width * change

    def _effect_of_run(self, run: Sequence[Leaf], left: int, right: int) -> Interval:
        """What switches that move with the end time add to the gain's derivative; it is never negative."""
        if not direction(run):
            return Interval.between(0, sp.oo)
        effect = reduce(Interval.hull, map(self._effect_of_switch, run))
        return effect if left * right < 0 else UNIT * effect

    def _effect_of_switch(self, leaf: Leaf) -> Interval:
        """By the implicit function theorem, if the switch is in this leaf."""
        cell = self.cell
        coupling = abs(inner(cell.values.price, leaf.cell.values.push))
        speed = coupling * cell.first_weight.hull(cell.last_weight) * leaf.cell.per_weight / abs(leaf.slope)
        return (self.grid.upper - self.grid.lower) * coupling * speed


class Span(NamedTuple):
    """End times with one `sign` of the gain. With sign 0, `turn` is set once the zero is isolated."""

    cell: Cell
    sign: int
    turn: Schedule | None = None


def refine(grid: Grid, spans: Sequence[Span]) -> list[Span]:
    """Split the open spans until each has a sign or holds one isolated zero, or nothing more can be done."""
    spans = list(spans)
    for _ in range(_ROUNDS):
        groups = [list(group) for _, group in groupby(spans, key=_kind)]
        refined = [span for trio in with_neighbours(groups) for span in _improve(grid, *trio)]
        if refined == spans or grid.is_exhausted:
            break
        spans = refined
    return [_joined(list(group)) for _, group in groupby(refined, key=_kind)]


def span_of(cell: Cell) -> Span:
    return Span(cell, Box(cell).sign)


def _kind(span: Span) -> tuple[object, int]:
    return span.cell.segment, span.sign


def _joined(group: Sequence[Span]) -> Span:
    first = group[0].cell
    return group[0]._replace(cell=first.grid.cell(first.segment, first.low, group[-1].cell.high))


def _improve(
    grid: Grid, before: list[Span] | None, group: list[Span], after: list[Span] | None
) -> Iterator[Span]:
    whole = _joined(group)
    cell = whole.cell
    left, right = signs_beside(cell, before, after)
    if whole.sign or whole.turn:
        yield whole
    elif settled := _settle(cell, left, right):
        yield settled
    else:
        for span in group:
            yield from [span] if span.cell.is_tiny or grid.is_exhausted else map(span_of, span.cell.halves)


def _settle(cell: Cell, left: int, right: int) -> Span | None:
    """What monotony of the gain shows, given the signs beside the cell, which are 0 at a segment's end."""
    if not (left or right) or (cell.start and cell.width > NARROW * cell.stop):
        return None
    box = Box(cell)
    if not box.bend:
        return None
    if left * right < 0:
        found = box.schedule()
        return None if found.unsettled else Span(cell, 0, found)
    sign = left or right
    if (
        left == right
        or box.bend in (left, -right)
        or _sign_at_edge(cell, cell.high if left else cell.low) in (0, sign)
    ):
        return Span(cell, sign)
    return None


def _sign_at_edge(cell: Cell, edge: sp.Expr) -> int | None:
    segment, plan = cell.segment, plan_until(cell.grid, edge)
    side = sign_of(at(segment.margin, edge))
    if side is None or plan.doubt:
        return None
    return plan.sign(plan.gain(segment, plan.problem.bounds[side > 0]))


def _width(bound: Interval) -> arb:
    return (bound.high - bound.low).mid()
