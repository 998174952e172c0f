"""The figures of a renewal model: its objective along each decision, and over the plane of two."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import sympy as sp
from flint import arb

from symmaint.errors import InputError, UndecidedError
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.problem import Position, Problem
from symmaint.methods.renewal.setting import function
from symmaint.models.charts import Chart, Curve, Field, Mark, Panel
from symmaint.models.solution import Candidate
from symmaint.numerics.balls import to_ball, to_rational
from symmaint.numerics.precision import working_precision

if TYPE_CHECKING:
    from symmaint.models.renewal import RenewalModel

_BITS = 96
_CURVE_POINTS, _FIELD_POINTS = 240, 48
_FARTHEST = 1e300
_REACH = 3


def charts(model: "RenewalModel") -> Mapping[str, Callable[[], Chart]]:
    decisions = [each.variable for each in model._decisions()]
    objective = model._words().objective
    free = [x for x in decisions if x not in model.fixed] or decisions[:1]
    if len(free) == 1:
        return {objective: lambda: _Drawing(model).along(free[0])}
    sections = {f"{objective}-{x.name}": partial(lambda x: _Drawing(model).along(x), x) for x in free}
    return {objective: lambda: _Drawing(model).plane(), **sections}


class _Drawing:
    def __init__(self, model: "RenewalModel") -> None:
        self._model, self._words = model, model._words()
        self._solution = model.solve()
        self._problem: Problem = model._problem().with_numbers()
        self._names = dict(zip(self._problem.cycle.decisions, model._value_names(), strict=False))
        self._label = function(self._words.symbol)(*self._names)
        rivals = [(each.kind, each.values) for each in self._solution.candidates if self._is_shown(each)]
        self._points = [
            ("given policy" if self._solution.optimum == "fixed" else "optimum", self._solution.values),
            *rivals,
        ]

    def _is_shown(self, rival: Candidate) -> bool:
        """A far saddle or worst policy would squeeze the optimum into a corner."""
        best = self._solution.values
        return rival.kind in ("local optimum", "tie") or all(
            not best[name] or rival.values[name] <= _REACH * best[name] for name in self._names.values()
        )

    def along(self, x: sp.Symbol) -> Chart:
        objective, best = self._words.objective, self._solution.values
        others = [y for y in self._names if y != x]
        with working_precision(_BITS):
            line = Line(self._problem, x, self._chosen(others[0]) if others else None)
            if line.is_degenerate:
                raise InputError(f"the {objective} does not depend on {x}, since the other phase never ends")
            ages = self._grid(x, _CURVE_POINTS)
            ratios, rates = zip(*(self._heights(line, age) for age in ages), strict=True)
        marks = tuple(
            Mark(float(values[self._names[x]]), float(values[objective]), kind, best=values is best)
            for kind, values in self._points
            if all(values[self._names[y]] == best[self._names[y]] for y in others)
        )
        curves = Curve(ages, ratios, self._label), Curve(ages, rates, "marginal rate", "dashed")
        heights = [*ratios[len(ratios) // 8 :], *(mark.y for mark in marks)]
        panel = Panel(x, self._label, curves, marks, y_range=_padded(heights))
        section = f" against {self._names[x]}" if others else ""
        return Chart(f"{self._model.title}: the {objective}{section}", (panel,))

    def plane(self) -> Chart:
        x, y = self._names
        with working_precision(_BITS):
            across, up = self._grid(x, _FIELD_POINTS), self._grid(y, _FIELD_POINTS)
            known: dict[tuple[sp.Expr, float], arb] = {}
            rows = [self._row(Line(self._problem, x, self._near(y, height)), across, known) for height in up]
        marks = tuple(
            Mark(
                float(values[self._names[x]]),
                float(values[self._names[y]]),
                kind,
                best=values is self._solution.values,
            )
            for kind, values in self._points
        )
        panel = Panel(x, y, marks=marks, field=Field(across, up, rows, self._label))
        return Chart(f"{self._model.title}: contours of the {self._words.objective}", (panel,))

    def _row(self, line: Line, ages: Sequence[float], known: dict[tuple[sp.Expr, float], arb]) -> list[float]:
        """A term in one decision alone is the same in every row, so its integrals are done once."""
        row = []
        for age in ages:
            stretch = line.position(to_rational(arb(age))).stretch
            for term in {**stretch.cost, **stretch.length}:
                if (term, age) not in known or len(term.free_symbols & self._names.keys()) == 2:
                    known[term, age] = line.function(stretch.formula(term))(arb(age))[0]
            cost, length = (
                sum((line.constant(weight) * known[term, age] for term, weight in part.items()), arb(0))
                for part in (stretch.cost, stretch.length)
            )
            row.append(self._height(cost / length))
        return row

    def _heights(self, line: Line, age: float) -> tuple[float, float]:
        stretch = line.position(to_rational(arb(age))).stretch
        marginal_cost, marginal_length, cost, length = line.parts(stretch)(arb(age))
        return self._height(cost / length), self._height(marginal_cost / marginal_length)

    def _height(self, ball: arb) -> float:
        return self._words.sense * float(ball.mid()) if ball.is_finite() else math.nan

    def _grid(self, x: sp.Symbol, count: int) -> list[float]:
        """Even steps that reach well past every marked policy, and both sides of each breakpoint."""
        stretches = self._problem.stretches(self._problem.cycle, x)
        marked = [age for _, values in self._points if 0 < (age := float(values[self._names[x]])) < _FARTHEST]
        breaks = [float(to_ball(each.low)) for each in stretches[1:]]
        end = _REACH * (max(marked) if marked else float(self._problem.scale(stretches[0])))
        sides = [age * factor for age in breaks if age < end for factor in (1 - 1e-9, 1 + 1e-9)]
        return sorted({end * (index + 1) / count for index in range(count)} | set(sides))

    def _near(self, x: sp.Symbol, age: float) -> Position:
        return Position.near(self._problem.position(x, to_rational(arb(age))).stretch, arb(age))

    def _chosen(self, x: sp.Symbol) -> Position:
        value = self._solution.values[self._names[x]]
        return self._near(x, float(value)) if value.exact is None else self._problem.position(x, value.exact)


def _padded(heights: Sequence[float]) -> tuple[float, float]:
    finite = [each for each in heights if math.isfinite(each)]
    if not finite:
        raise UndecidedError("the objective has no finite value to draw")
    low, high = min(finite), max(finite)
    room = 0.12 * (high - low) or 0.1 * abs(high) or 1.0
    return low - room, high + room
