"""The mean of f(x - T) for a random time T, where f is known on an even grid and is 0 before it."""

import numpy as np
from scipy import fft
from scipy.interpolate import CubicHermiteSpline

from symmaint.methods.programme.tables import WEIGHTS, Doubles, Table

# The slopes on [0, 1] of the cubics that are 1 at one of -1, 0, 1, 2 and 0 at the others, by power.
_SLOPES = np.array([[-2, 6, -3], [-3, -12, 9], [6, 6, -9], [-1, 0, 3]]) / 6
_SIZES_PER_GRID = 16


class Delay:
    """The law is integrated exactly against a cubic interpolant of f, so it may have atoms and any scale.

    `weights[j]` belongs to the value j - 1 steps earlier. Only a centred cubic is stable in repeated use.
    """

    def __init__(self, table: Table, cells: int) -> None:
        step = (table.end - table.start) / cells
        grid = np.linspace(table.start, table.end, cells + 1)
        edges, points = table.refined(grid)
        cell = np.searchsorted(grid, edges[:-1], side="right") - 1
        places = (points - grid[cell, None]) / step
        masses = table.survival(points) * WEIGHTS * np.diff(edges)[:, None] / step
        moments = np.array([np.bincount(cell, (masses * places**n).sum(axis=1), cells) for n in range(3)])
        # By parts, the mean of g(T) is g(0) plus the integral of g' times the survival function.
        self.weights = np.zeros(cells + 3)
        self.weights[1] = 1
        for offset, part in enumerate(_SLOPES @ moments):
            self.weights[offset : offset + cells] += part
        self._granule = max(cells // _SIZES_PER_GRID, 1)
        self._spectra: dict[int, tuple[int, np.ndarray]] = {}

    def __call__(self, values: Doubles) -> Doubles:
        """`values` may be just the upper part of the grid, if f is 0 below it."""
        count = len(values)
        reach = -(-(count + 1) // self._granule) * self._granule
        if reach not in self._spectra:
            size = fft.next_fast_len(2 * reach, real=True)
            self._spectra[reach] = size, fft.rfft(self.weights[:reach], size)
        size, spectrum = self._spectra[reach]
        padded = np.zeros(size)
        padded[:count] = values
        padded[count] = 2 * values[-1] - values[-2]
        return fft.irfft(fft.rfft(padded) * spectrum, size)[1 : count + 1]


class TimeLeft:
    """The mean of max(x - T, 0). Its kink at 0 is what an interpolant on a grid would get wrong."""

    def __init__(self, table: Table) -> None:
        edges, points = table.refined(table.knots)
        running = np.concatenate([[0], np.cumsum(table.survival(points) @ WEIGHTS * np.diff(edges))])
        self._span = table.end
        self._spent = CubicHermiteSpline(
            *_apart(edges / table.end, running / table.end, table.survival(edges))
        )

    def __call__(self, x: Doubles) -> Doubles:
        x = np.maximum(x, 0)
        return x - self._span * self._spent(x / self._span)


def _apart(points: Doubles, *columns: Doubles) -> tuple[Doubles, ...]:
    """Without the points so close to the next that the spline's coefficients would overflow."""
    kept = np.append(np.diff(points) > 1e-100, True)
    return tuple(column[kept] for column in (points, *columns))
