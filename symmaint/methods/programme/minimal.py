"""Minimal repair: march from old ages to young, for all ages at the horizon at once.

Fix the age that the unit would have at the horizon. What later repairs save then changes with the cumulative
hazard H as -d saving / dH = max(gain, 0) - saving, where the gain is a mean over the repair time.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from symmaint.errors import UndecidedError
from symmaint.methods.programme.delays import Delay, TimeLeft
from symmaint.methods.programme.grid import TOO_MANY_FAILURES, Grid, Profile
from symmaint.methods.programme.tables import Doubles, Table
from symmaint.methods.stopping.problem import Problem

# Is shown each age on the way, with times to go and the gains at those.
Observer = Callable[[float, Doubles, Doubles], None]

_NEGLIGIBLE = 1e-13
_LONGEST_STABLE_STEP = 0.5
_FAILURES_PER_GRID = 16
_MOST_CELL_STEPS = 2**28 * 1.25
# What a step costs beyond its cells, in cells.
_OVERHEAD = 1000


class MinimalRepair:
    def __init__(self, problem: Problem, grid: Grid) -> None:
        self.grid = grid
        self.needed = float(problem.break_even)
        self.life = Table(problem.failure, grid.span, survived=float(problem.age))
        self.repair = Table(problem.repair, grid.span)
        self.time_left = TimeLeft(self.repair)
        oldest = self._oldest_repair()
        edges = [self.life.start, *(point for point in self.life.breakpoints if point < oldest), oldest]
        self._stretches = [
            (low, np.nextafter(high, 0)) for low, high in itertools.pairwise(edges) if low < high
        ]
        self._ages = oldest - self.life.start
        self._failures = float(self.life.level(np.array([np.nextafter(oldest, 0)]))[0]) if self._ages else 0.0

    def effort(self, refinement: int) -> float:
        steps = self.grid.cells * refinement * max(1, self._failures / _FAILURES_PER_GRID)
        return (self.grid.cells * refinement + _OVERHEAD) * steps / _MOST_CELL_STEPS

    def profile(self, refinement: int, observe: Observer = lambda *_: None) -> Profile | None:
        meshes = [self._mesh(low, high, refinement) for low, high in self._stretches]
        if any(np.diff(self.life.level(mesh)).max() > _LONGEST_STABLE_STEP for mesh in meshes):
            return None
        return _March(self, meshes, self.grid.cells * refinement, observe).to_the_start()

    def rough_profile(self, refinement: int, observe: Observer = lambda *_: None) -> Profile:
        """With this refinement, or the least greater one that is stable."""
        while self.effort(refinement) < 1:
            if (profile := self.profile(refinement, observe)) is not None:
                return profile
            refinement *= 2
        raise UndecidedError(TOO_MANY_FAILURES)

    def _oldest_repair(self) -> float:
        """An age past which no repair pays even with the whole span to go, so that nothing is saved."""
        ages = self.life.knots
        mended = 1 - self.repair.survival(self.life.end - ages)
        pays = self.life.residual_life(ages) * mended - self.needed > _NEGLIGIBLE * self.grid.span
        return float(ages[np.flatnonzero(pays)[-1] + 1]) if pays.any() else self.life.start

    def _mesh(self, low: float, high: float, refinement: int) -> Doubles:
        """Even in age plus cumulative hazard, and crowded at the ends, where a hazard may be singular."""
        knots = self.life.knots
        ages = np.concatenate([[low], knots[(low < knots) & (knots < high)], [high]])
        levels = self.life.level(ages)
        measure = (ages - low) / self._ages + (levels - levels[0]) / max(self._failures, 1e-300)
        density = self.grid.cells * max(1, self._failures / _FAILURES_PER_GRID) / 2
        steps = refinement * max(2, math.ceil(density * measure[-1]))
        shares = np.sin(np.linspace(0, np.pi / 2, steps + 1)) ** 2
        return np.interp(shares * measure[-1], np.maximum.accumulate(measure), ages)


class _March:
    """Heun's method, with the positive part of the gain integrated exactly across the free boundary."""

    def __init__(self, scheme: MinimalRepair, meshes: list[Doubles], cells: int, observe: Observer) -> None:
        self._scheme, self._observe, life = scheme, observe, scheme.life
        self._delay = Delay(scheme.repair, cells)
        self._times = np.linspace(0, scheme.grid.span, cells + 1)
        self._horizons = np.linspace(life.start, life.end, cells + 1)
        self._ages = np.concatenate([[life.start], *meshes])
        self._ends = np.cumsum([1, *map(len, meshes)])
        self._levels, self._horizon_levels = life.level(self._ages), life.level(self._horizons)
        lives = life.residual_life(np.concatenate([self._ages, self._horizons]))
        self._lives, self._horizon_lives = np.split(lives, [len(self._ages)])

    def to_the_start(self) -> Profile:
        saving = np.zeros_like(self._times)
        for first, after in reversed(list(itertools.pairwise(self._ends))):
            saving = self._through(first, after - 1, saving)
            # Between two stretches the life may have an atom.
            chance = -math.expm1(self._levels[first - 1] - self._levels[first])
            saving += chance * (np.maximum(self._gain(first, saving), 0) - saving)
        return Profile(self._times, self._gain(0, saving), saving, self._delay(saving))

    def _through(self, youngest: int, oldest: int, saving: Doubles) -> Doubles:
        guess, gain = saving, self._gain(oldest, saving)
        for node in range(oldest - 1, youngest - 1, -1):
            rise = self._levels[node + 1] - self._levels[node]
            next_guess = saving + rise * (np.maximum(gain, 0) - guess)
            next_gain = self._gain(node, next_guess)
            saving = saving + rise * (_mean_positive_part(gain, next_gain) - (guess + next_guess) / 2)
            guess, gain = next_guess, next_gain
        return saving

    def _gain(self, node: int, saving: Doubles) -> Doubles:
        """Of a repair at this age: the time left after it, less the time down after the next failure."""
        scheme, age = self._scheme, self._ages[node]
        ahead = int(np.searchsorted(self._horizons, age, side="right"))
        first = max(min(ahead, len(saving) - 1) - 2, 0)
        x = self._times[first:] - (age - scheme.life.start)
        survives = np.exp(self._levels[node] - self._horizon_levels[ahead:])
        down = np.zeros_like(x)
        down[ahead - first :] = (
            x[ahead - first :] - self._lives[node] + survives * self._horizon_lives[ahead:]
        )
        gain = np.full_like(saving, -scheme.needed)
        gain[first:] += scheme.time_left(x) - self._delay(down - saving[first:])
        self._observe(age, x, gain[first:])
        return gain


def _mean_positive_part(one: Doubles, other: Doubles) -> Doubles:
    """Of the straight line between two values."""
    mean = np.maximum(one + other, 0) / 2
    crossing = np.flatnonzero((one > 0) != (other > 0))
    mean[crossing] = np.maximum(one[crossing], other[crossing]) ** 2 / (
        2 * abs(one[crossing] - other[crossing])
    )
    return mean
