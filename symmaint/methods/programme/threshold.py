"""The threshold of the full programme under minimal repair, where it may lie below the paper's."""

import math
from dataclasses import replace

import numpy as np

from symmaint.errors import UndecidedError
from symmaint.methods.programme.extrapolation import Estimate, extrapolate
from symmaint.methods.programme.grid import Grid
from symmaint.methods.programme.minimal import MinimalRepair
from symmaint.methods.programme.tables import Doubles
from symmaint.methods.stopping.exactness import old_units_pay
from symmaint.methods.stopping.problem import INSTANT, Problem

_ROUGH = 4
_ROOM = 1.05
_MOST_DOUBLINGS = 200
_LAST_LEVEL = 2000.0
_STENCIL = 4


def estimate_threshold(problem: Problem, bound: float, digits: int) -> Estimate | None:
    """None if no repair ever pays. `bound` is the paper's threshold, which is never too small."""
    if math.isinf(bound) and not old_units_pay(problem) and not _pays_in_the_end(problem):
        return None
    grid = Grid(_rough_threshold(problem, bound) * _ROOM)
    scheme = MinimalRepair(problem, grid)
    return extrapolate(
        scheme, lambda profile, _: {"root": crossing(profile.times, profile.gain)}, grid.horizon, digits
    )["root"]


def crossing(times: Doubles, gain: Doubles) -> float:
    """Where the gain turns positive, or inf. It has a kink there, so it is continued from below."""
    above = int(np.argmax(gain > 0))
    if above == 0:
        return 0.0 if gain[0] > 0 else math.inf
    share = gain[above - 1] / (gain[above - 1] - gain[above])
    if above >= _STENCIL:
        cubic = np.polynomial.Polynomial.fit(np.arange(1 - _STENCIL, 1), gain[above - _STENCIL : above], 3)
        slope, place = cubic.deriv(), share
        for _ in range(4):
            place -= cubic(place) / slope(place) if slope(place) > 0 else math.inf
            if not -0.1 < place < 1.1:
                break
        else:
            share = place
    return float(times[above - 1] + share * (times[above] - times[above - 1]))


def _rough_threshold(problem: Problem, bound: float) -> float:
    horizon = 2 * float(problem.break_even + problem.repair.support[0])
    for _ in range(_MOST_DOUBLINGS):
        profile = MinimalRepair(problem, Grid(min(horizon, bound))).rough_profile(_ROUGH)
        root = crossing(profile.times, profile.gain)
        if root < math.inf or horizon >= bound:
            return min(root, bound)
        horizon *= 2
    raise UndecidedError("no horizon was found at which a repair pays, nor could one be ruled out")


def _pays_in_the_end(problem: Problem) -> bool:
    """Without a horizon the repair times do not matter. The unit is followed until its survival is nil."""
    age = np.array([float(problem.age)])
    horizon = float(
        (problem.failure.age_at(problem.failure.cumulative_hazard_at(age) + _LAST_LEVEL) - age)[0]
    )
    if math.isfinite(horizon):
        scheme = MinimalRepair(replace(problem, repair=INSTANT), Grid(horizon))
        size = float(problem.break_even)
        gain = extrapolate(scheme, lambda profile, at: {"gain": profile.gain[at]}, size + horizon, 2)["gain"]
        if gain.error < abs(gain.number):
            return gain.number > 0
    raise UndecidedError("whether a repair ever pays under the full programme could not be decided")
