"""The paper's four figures, for any laws: G as curves and as a surface, T_F, and the repair region."""

import functools
import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import sympy as sp

from symmaint.errors import InputError
from symmaint.methods.programme.curves import Gains
from symmaint.methods.programme.tables import Doubles, Table
from symmaint.methods.stopping.problem import INSTANT, THRESHOLD, G, Problem, X, Y
from symmaint.methods.stopping.threshold import find_threshold
from symmaint.models.charts import Chart, Curve, Field, Mark, Panel
from symmaint.numerics.rounding import exact_value

_DIGITS = 6
# The ages shown reach those that about one unit in twenty outlives.
_OLD_LEVEL = 3.0
_SURFACE_AGES, _REGION_AGES, _REGION_PASSES = 21, 33, 7


def charts(problem: Problem, *, exact: bool) -> Mapping[str, Callable[[], Chart]]:
    figures = _Figures(problem, exact)
    return {"G": figures.curves, "surface": figures.surface, "T_F": figures.tail, "region": figures.region}


class _Figures:
    def __init__(self, problem: Problem, exact: bool) -> None:
        self._problem, self._exact = problem, exact

    def curves(self) -> Chart:
        age, times = float(self._problem.age), self._gains.times.tolist()
        others = [float(f"{each:.2g}") for each in self._ages(5)[:-1]] if self._depends_on_age else []
        curves = [Curve(times, self._price(age), f"y = {age:g}")]
        curves += [
            Curve(times, self._price(each), f"y = {each:g}", "dashed") for each in others if each != age
        ]
        root = self._gains.threshold(age)
        marks = (Mark(root, 0.0, THRESHOLD(Y)),) if math.isfinite(root) else ()
        panel = Panel(X, G(X), tuple(curves), marks, zero_line=True)
        return Chart("Repair where G is negative", (panel,))

    def surface(self) -> Chart:
        ages = self._ages(_SURFACE_AGES)
        prices = [self._price(age)[::8] for age in ages]
        field = Field(self._gains.times[::8].tolist(), ages.tolist(), prices, G(X), "surface")
        return Chart("The price of a repair", (Panel(X, Y, field=field),))

    def region(self) -> Chart:
        edge = float(self._gains.times[-1])
        # With the age across, the region is simply what lies above a curve.
        curves = [Curve(*self._boundary(self._gains), "repair", "shade above")]
        if self._exact:
            paper = Gains(self._problem, edge, exact=False)
            curves.append(Curve(*self._boundary(paper), "the paper's threshold", "dashed"))
        return Chart("The repair region", (Panel(Y, X, tuple(curves), y_range=(0.0, edge)),))

    def _boundary(self, gains: Gains) -> tuple[list[float], list[float]]:
        """Ages and thresholds, closer together where it is steep. Just off the figure stands for never."""
        beyond = 1.05 * float(gains.times[-1])
        roots: dict[float, float] = {}
        wanted = self._ages(_REGION_AGES).tolist()
        for _ in range(_REGION_PASSES):
            roots |= {age: min(gains.threshold(age), beyond) for age in wanted}
            ages = sorted(roots)
            wanted = [
                (a + b) / 2 for a, b in itertools.pairwise(ages) if abs(roots[a] - roots[b]) > beyond / 80
            ]
        return ages, [roots[age] for age in ages]

    def tail(self) -> Chart:
        """With instant repair to age 0, the threshold is where T_F falls to m - K_2 / C."""
        problem = replace(self._problem, repair=INSTANT, age_after_repair=sp.S.Zero)
        failure = problem.failure
        if failure.mean is sp.oo or failure.survival(0) == 0:
            raise InputError("T_F needs a life whose mean is finite and positive")
        mean, alive = float(exact_value(failure.mean, 15)), float(failure.survival(0))
        root = float(find_threshold(problem).value(_DIGITS))
        times = np.linspace(0, max(self._old_age(), 1.5 * root if math.isfinite(root) else 0), 257)
        life = Table(failure, times[-1], survived=0.0)
        lives = life.residual_life(times)
        tails = mean - alive * (lives[0] - life.survival(times) * lives)
        level = mean - alive * float(problem.break_even)
        name = sp.Function("T_F")(X)
        curves = [Curve(times.tolist(), tails.tolist(), name)]
        marks: tuple[Mark, ...] = ()
        if math.isfinite(root):
            curves.append(Curve([0.0, root], [level, level], style="dashed"))
            marks = (Mark(root, level, sp.Symbol("x_star")),)
        return Chart("The threshold for instant repair to age 0", (Panel(X, name, tuple(curves), marks),))

    @functools.cached_property
    def _gains(self) -> Gains:
        problem = self._problem
        root = float(find_threshold(problem).value(_DIGITS))
        typical = float(
            problem.failure.scale_hint + (problem.repair.scale_hint if problem.repair != INSTANT else 0)
        )
        given = float(problem.time_to_go) if problem.time_to_go.is_number else 0.0
        return Gains(problem, max(given, 3 * root if 0 < root < math.inf else 3 * typical), exact=self._exact)

    @property
    def _depends_on_age(self) -> bool:
        return self._problem.age_after_repair is None and self._problem.failure.hazard_shape != "constant"

    def _price(self, age: float) -> list[float]:
        return (float(self._problem.setup_cost) - float(self._problem.idle_cost) * self._gains(age)).tolist()

    def _ages(self, count: int) -> Doubles:
        end = self._problem.failure.support[1]
        oldest = float(end) if 0 < end < sp.oo else self._old_age()
        return np.linspace(0, max(oldest, 1.25 * float(self._problem.age) * (end is sp.oo)), count)

    def _old_age(self) -> float:
        failure = self._problem.failure
        old = failure.age_at(failure.cumulative_hazard_at(np.zeros(1)) + _OLD_LEVEL)
        return min(float(old[0]), 20 * float(failure.scale_hint)) or 1.0
