"""G and x* at many points, to the few digits that a figure or a simulation needs."""

import functools
import math
from dataclasses import replace

import numpy as np
import sympy as sp

from symmaint.methods.programme.costs import scheme_for
from symmaint.methods.programme.delays import Delay, TimeLeft
from symmaint.methods.programme.grid import Grid
from symmaint.methods.programme.minimal import MinimalRepair
from symmaint.methods.programme.renewing import single_gain
from symmaint.methods.programme.tables import Doubles, Table
from symmaint.methods.programme.threshold import crossing
from symmaint.methods.stopping.problem import Problem

_CELLS = 256
_COARSE, _FINE = 4, 32


class Gains:
    """The working time that a repair gains, at the `times` from 0 to `horizon`; G is K_2 less C times it."""

    def __init__(self, problem: Problem, horizon: float, *, exact: bool) -> None:
        self.times = np.linspace(0, horizon, _CELLS + 1)
        self._problem, self._horizon = problem, horizon
        self._is_exact = exact and problem.idle_cost != 0
        repair = Table(problem.repair, horizon)
        self._mending, self._time_left = Delay(repair, _CELLS), TimeLeft(repair)

    def __call__(self, age: float) -> Doubles:
        problem = self._problem
        life = Table(problem.failure, self._horizon, survived=self._after_repair(age))
        if not self._is_exact or not np.isfinite(life.level(np.array([life.start]))[0]):
            return single_gain(life, self._mending, self._time_left, self.times)
        scheme = scheme_for(replace(problem, age=sp.Rational(age)), Grid(self._horizon))
        profile = (
            scheme.rough_profile(_COARSE) if isinstance(scheme, MinimalRepair) else scheme.profile(_FINE)
        )
        return np.interp(self.times, profile.times, profile.gain) + float(problem.break_even)

    def threshold(self, age: float) -> float:
        return crossing(self.times, self(age) - float(self._problem.break_even))

    def _after_repair(self, age: float) -> float:
        return age if self._problem.age_after_repair is None else float(self._problem.age_after_repair)


def thresholds_by_age(problem: Problem, horizon: float, ages: Doubles) -> Doubles:
    """Those of the full programme; inf where a failure at that age leaves too little of the horizon."""
    known, thresholds = _free_boundary(problem, horizon)
    found = np.interp(ages, known, np.minimum(thresholds, 4 * horizon), right=4 * horizon)
    return np.where(found < 2 * horizon, found, np.inf)


@functools.lru_cache(maxsize=8)
def _free_boundary(problem: Problem, horizon: float) -> tuple[Doubles, Doubles]:
    everywhere = np.array([0, np.finfo(float).max])
    if problem.break_even in (0, sp.oo) or horizon == 0:
        return everywhere, np.full(2, 0 if problem.break_even == 0 else math.inf)
    if problem.age_after_repair is not None or problem.failure.hazard_shape == "constant":
        return everywhere, np.full(2, Gains(problem, horizon * 1.05, exact=False).threshold(0.0))
    boundary = {float(problem.age): math.inf}

    def observe(age: float, times: Doubles, gain: Doubles) -> None:
        boundary[age] = crossing(times, gain)

    MinimalRepair(problem, Grid(horizon)).rough_profile(_FINE, observe)
    ages = sorted(boundary)
    return np.array(ages), np.array([boundary[age] for age in ages])
