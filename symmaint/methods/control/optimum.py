"""The best plan over all controls and end times."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import sympy as sp
from flint import arb

from symmaint.errors import UndecidedError
from symmaint.methods.control.cells import SEARCH_BITS, Grid
from symmaint.methods.control.plans import Plan
from symmaint.methods.control.problem import ControlProblem
from symmaint.methods.control.schedules import is_hair, plan_forever, plan_until, with_neighbours
from symmaint.methods.control.search import Box, Span, refine, span_of
from symmaint.methods.control.tails import Tail, grows_without_bound, horizons
from symmaint.methods.control.timeline import segments_of
from symmaint.numerics.precision import rising_precisions, working_precision

Kind = Literal["local optimum", "tie", "local worst"]

_COMPARISON_CEILING = 2048
_FAR = 16


@dataclass(frozen=True)
class Optimum:
    """`best` is None if the objective is unbounded. `gap` says what keeps the search from being a proof."""

    best: Plan | None
    others: tuple[tuple[Kind, Plan], ...] = ()
    gap: str = ""


def optimize(problem: ControlProblem, end: sp.Expr | None, bits: int) -> Optimum:
    """The best plan with this end time, or with any if it is None; `bits` is the accuracy that is wanted."""
    with working_precision(SEARCH_BITS):
        segments = segments_of(problem, sp.oo if end is None else end)
        if not segments:
            return Optimum(Plan(problem))
        grid = Grid(segments)
        if end is None:
            return _Search(grid, bits).run()
        last = segments[-1].high
        if last is sp.oo and _is_unbounded(Tail(grid, next(horizons(grid)))):
            return Optimum(None)
        for horizon in horizons(grid) if last is not sp.oo else ():
            if _FAR * horizon < last:
                Tail(grid, horizon).record_side()
        plan = plan_forever(grid, bits) if last is sp.oo else plan_until(grid, last)
        return Optimum(plan, gap=plan.doubt)


def _is_unbounded(tail: Tail) -> bool:
    return not tail.most_gained.is_bounded and grows_without_bound(tail.grid)


class _Search:
    def __init__(self, grid: Grid, bits: int) -> None:
        self.grid, self.bits = grid, bits
        self.spans: list[Span] = []
        self._plans: dict[object, Plan] = {}

    def run(self) -> Optimum:
        grid, end = self.grid, self.grid.segments[-1].high
        if end is sp.oo:
            tails = [Tail(grid, horizon) for horizon in horizons(grid)]
            if _is_unbounded(tails[0]):
                return Optimum(None)
            goes_on, gap = self._scan_outwards(tails)
        else:
            self._require_narrow(refine(grid, list(map(span_of, grid.cover(end)))))
            goes_on, gap = self.spans[-1].sign >= 0, ""
        peaks = list(self._peaks())
        if goes_on:
            peaks.append(plan_forever(grid, self.bits) if end is sp.oo else plan_until(grid, end))
        for span in self.spans:
            if not (span.sign or span.turn):
                gap = f"the slope's zeros near T = {float(span.cell.start):.6g} could not be counted"
        found = _compare(peaks)
        gap = gap or found.gap or next((plan.doubt for plan in peaks if plan.doubt), "")
        return replace(
            found, others=(*found.others, *(("local worst", plan) for plan in self._dips())), gap=gap
        )

    def _scan_outwards(self, tails: Sequence[Tail]) -> tuple[bool, str]:
        """Whether never ending is a candidate, and what is left open about late end times."""
        grid, reach = self.grid, sp.S.Zero
        for tail in tails:
            horizon = tail.horizon
            tail.record_side()
            added = grid.cover(horizon) if reach == 0 else [grid.cell(grid.segments[-1], reach, horizon)]
            spans = refine(grid, [*self.spans, *map(span_of, added)])
            if reach != 0 and grid.is_exhausted:
                if self.spans[-1].sign > 0 and Tail(grid, _FAR**3 * horizon).sign < 0:
                    raise UndecidedError(
                        f"the objective has an optimum after T = {float(reach):.6g}, out of reach"
                    )
                break
            self._require_narrow(spans)
            reach = horizon
            if tail.sign and tail.sign == spans[-1].sign:
                return tail.sign > 0, ""
            if self._is_beaten(tail):
                return False, ""
        return self.spans[-1].sign >= 0, f"end times after T = {float(reach):.6g} could not be bounded"

    def _require_narrow(self, spans: list[Span]) -> None:
        for cell, sign, turn in spans:
            if not (sign or turn or is_hair(cell)):
                raise UndecidedError(
                    f"the objective's slope has no proven sign between T = {float(cell.start):.6g} "
                    f"and {float(cell.stop):.6g}; give T a value to find the best control for it"
                )
        self.spans = spans

    def _is_beaten(self, tail: Tail) -> bool:
        """Whether a peak before the horizon is better than every end time after it."""
        bound = tail.most_gained
        if not bound.is_bounded or not (peaks := list(self._peaks())):
            return False
        until = plan_until(self.grid, tail.horizon)
        return not until.doubt and any(_value(peak) > _value(until) + bound.high for peak in peaks)

    def _peaks(self) -> Iterator[Plan]:
        """The local optima before the end of the last span; a hair's breadth left open goes with the next."""
        rising = True
        for before, span, _ in with_neighbours(self.spans):
            if span.sign < 0 and rising:
                yield self._plan_at(before, span)
            rising = span.sign > 0 if span.sign else rising

    def _plan_at(self, before: Span | None, span: Span) -> Plan:
        cell = span.cell if before is None or before.sign else before.cell
        key = (cell.low, cell is span.cell)
        if key not in self._plans:
            self._plans[key] = self._make_plan(before, span)
        return self._plans[key]

    def _make_plan(self, before: Span | None, span: Span) -> Plan:
        if before is None or before.sign:
            return plan_until(self.grid, span.cell.low)
        if before.turn:
            return before.turn.plan(self.grid)
        cell = before.cell
        doubt = f"the optimum near T = {float(cell.start):.6g} is degenerate, so it could not be isolated"
        for edge in {cell.low, cell.high} & {cell.segment.low, cell.segment.high}:
            return replace(plan_until(self.grid, edge), doubt=doubt)
        return Box(cell).schedule().plan(self.grid, doubt)

    def _dips(self) -> Iterator[Plan]:
        for _, span, after in with_neighbours(self.spans):
            if span.turn and after is not None and after.sign > 0:
                yield span.turn.plan(self.grid)


def _value(plan: Plan) -> arb:
    return plan.enclose([plan.value])[0]


def _compare(peaks: Sequence[Plan]) -> Optimum:
    """The best of the local optima; of those that cannot be told apart, the first."""
    leaders = list(peaks)
    for bits in rising_precisions(SEARCH_BITS, _COMPARISON_CEILING):
        if len(leaders) > 1:
            with working_precision(bits):
                values = [_value(plan) for plan in leaders]
                if not all(value.is_finite() for value in values):
                    raise UndecidedError("the objective could not be evaluated at one of its local optima")
                leaders = [
                    plan
                    for plan, value in zip(leaders, values, strict=True)
                    if not any(value < other for other in values)
                ]
    best = leaders[0]
    others: tuple[tuple[Kind, Plan], ...] = tuple(
        ("tie" if plan in leaders else "local optimum", plan) for plan in peaks if plan is not best
    )
    is_open = any(plan.exact(plan.value - best.value) != 0 for plan in leaders[1:])
    return Optimum(best, others, "two local optima could not be told apart" if is_open else "")
