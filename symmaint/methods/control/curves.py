"""A problem on a fine grid in double precision, for figures."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from symmaint.methods.control.problem import ControlProblem
from symmaint.methods.control.timeline import Segment
from symmaint.notation import TIME
from symmaint.numerics.floats import lambdify

Doubles = NDArray[np.float64]

_STEPS = 2000


class Sampled:
    """By the midpoint rule from 0 to `reach`; the last axis of every array is time."""

    def __init__(self, segments: Sequence[Segment], reach: float) -> None:
        self.problem: ControlProblem = segments[0].problem
        self._step = reach / _STEPS
        self.times = (np.arange(_STEPS) + 0.5) * self._step
        size = len(self.problem.states)
        rows = np.zeros((3 + 3 * size, _STEPS))
        for segment in segments:
            inside = (self.times >= float(segment.low)) & (self.times < float(segment.high))
            rows[:, inside] = _sample((segment.weight, *segment.coefficients), self.times[inside])
        self._weight, self._margin, self._income = rows[:3]
        self._price, self._drift, self._push = np.split(rows[3:], 3)
        self._lower, self._upper = map(float, self.problem.bounds)

    def switching(self, count: int) -> Doubles:
        """The switching function on the first `count` steps, if the process ends after them."""
        worth = self._total((self._weight * self._price)[:, :count][:, ::-1])[:, ::-1]
        return -(self._weight * self._margin)[:count] - np.sum(self._push[:, :count] * worth, axis=0)

    def states(self, control: Doubles) -> Doubles:
        carried = self._carried_back(control)
        rows = self.problem.transition(TIME, sp.S.Zero)
        return np.array([np.sum(_sample(row, self.times[: control.size]) * carried, axis=0) for row in rows])

    def best_values(self, every: int = 10) -> tuple[Doubles, Doubles]:
        """End times, and the objective under the best control for each."""
        counts = range(0, _STEPS + 1, every)
        return np.array(counts, dtype=float) * self._step, np.array(
            [self._best_value(count) for count in counts]
        )

    def _best_value(self, count: int) -> float:
        control = np.where(self.switching(count) < 0, self._upper, self._lower)
        gain = np.sum(self._price[:, :count] * self._carried_back(control), axis=0)
        gain += self._income[:count] + self._margin[:count] * control
        return float(self.problem.stopping_value) + float(self._weight[:count] @ gain) * self._step

    def _carried_back(self, control: Doubles) -> Doubles:
        first = np.array([[float(state)] for state in self.problem.initial])
        return first + self._total(self._drift[:, : control.size] + self._push[:, : control.size] * control)

    def _total(self, rates: Doubles) -> Doubles:
        """From the start to the middle of each step."""
        return (np.cumsum(rates, axis=-1) - rates / 2) * self._step


def _sample(formulas: Sequence[sp.Expr], times: Doubles) -> Any:
    return np.array(
        [np.broadcast_to(lambdify(TIME, formula, "numpy")(times), times.shape) for formula in formulas]
    )
