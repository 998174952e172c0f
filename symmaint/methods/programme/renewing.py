"""Every repair leaves the same age: the programme is then a renewal equation in the time to go.

Below the threshold nothing is saved, so max(gain, 0) is that of a single repair plus itself, delayed by a
repair time and a life. A Fourier transform solves that at once.
"""

import numpy as np
from scipy import fft

from symmaint.methods.programme.delays import Delay, TimeLeft
from symmaint.methods.programme.grid import Grid, Profile
from symmaint.methods.programme.tables import Doubles, Table, survival_ratio
from symmaint.methods.stopping.problem import Problem

_MOST_CELLS = 2**19
_PADDING = 8
# The transform is periodic, so the data are damped until what wraps around is this small.
_WRAPPED = 1e-16


class RenewingRepair:
    def __init__(self, problem: Problem, grid: Grid) -> None:
        self.grid = grid
        self._needed = float(problem.break_even)
        self._present = Table(problem.failure, grid.span, survived=float(problem.age))
        self._life = Table(problem.failure, grid.span, survived=float(problem.repaired_age))
        self._repair = Table(problem.repair, grid.span)

    def effort(self, refinement: int) -> float:
        return self.grid.cells * refinement / _MOST_CELLS

    def profile(self, refinement: int) -> Profile:
        cells = self.grid.cells * refinement
        times = np.linspace(0, self.grid.span, cells + 1)
        lasting, mending = Delay(self._life, cells), Delay(self._repair, cells)
        once = single_gain(self._life, mending, TimeLeft(self._repair), times) - self._needed
        worth = _renewed(np.maximum(once, 0), lasting, mending)
        repaired = mending(lasting(worth))
        return Profile(times, once + repaired, Delay(self._present, cells)(worth), repaired)


def single_gain(life: Table, mending: Delay, time_left: TimeLeft, times: Doubles) -> Doubles:
    """The working time that a repair gains if the next failure is met by stopping."""
    ages = np.linspace(life.start, life.end, len(times))
    lives = life.residual_life(ages)
    working = lives[0] - survival_ratio(0.0, life.level(ages)) * lives
    return time_left(times) - mending(times - working)


def _renewed(first: Doubles, *delays: Delay) -> Doubles:
    """The solution of f = first + f delayed by each in turn."""
    count = len(first)
    size = fft.next_fast_len(_PADDING * count, real=True)
    damping = _WRAPPED ** (np.arange(-1, count) / size)
    cycle = np.ones(size // 2 + 1, dtype=complex)
    for delay in delays:
        damped = np.zeros(size)
        damped[: count + 1] = delay.weights[: count + 1] * damping
        cycle *= fft.rfft(np.roll(damped, -1))
    return fft.irfft(fft.rfft(first * damping[1:], size) / (1 - cycle), size)[:count] / damping[1:]
