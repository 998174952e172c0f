"""A law on a stretch of ages in double precision: its survival, and integrals of that."""

import itertools

import numpy as np
from numpy.typing import NDArray

from symmaint.distributions import Distribution

Doubles = NDArray[np.float64]

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
NODES, WEIGHTS = (_POINTS + 1) / 2, _WEIGHTS / 2

# Distances from a point where a law may be singular, as shares of the span.
_GRADED = 2.0 ** -np.concatenate([np.arange(0, 20, 1 / 64), np.arange(20, 52, 1 / 8)])
# Rises of the cumulative hazard, which find a law's mass on whatever scale it lies.
_LEVELS = np.concatenate(
    [2.0 ** np.arange(-45, 0, 1 / 16), np.arange(1, 48, 1 / 16), np.arange(48, 4096, 1 / 2)]
)
_EVEN_CELLS = 8192


class Table:
    """A law over a `span` of time. Between two `knots` its survival function is smooth.

    A life is seen from an age that it has `survived`. A repair time is not, and so keeps its atom at 0.
    """

    def __init__(self, law: Distribution, span: float, survived: float | None = None) -> None:
        start = survived or 0.0
        self.law, self.start, self.end = law, start, start + span
        self._base = 0.0 if survived is None else float(law.cumulative_hazard_at(np.array([start]))[0])
        self.breakpoints = [point for point in map(float, law.breakpoints) if start < point <= self.end]
        anchors = np.array([start, *self.breakpoints])[:, None]
        levels = _LEVELS[self.level(np.array([self.end])) > _LEVELS]
        knots = np.concatenate(
            [
                np.linspace(start, self.end, _EVEN_CELLS + 1),
                (anchors + span * np.concatenate([_GRADED, -_GRADED, [0]])).ravel(),
                np.nextafter(self.breakpoints, 0),
                law.age_at(self._base + levels) if np.isfinite(self._base) else [],
            ]
        )
        self.knots = np.unique(knots[(start <= knots) & (knots <= self.end)])

    def level(self, ages: Doubles) -> Doubles:
        """The cumulative hazard since the start."""
        if not np.isfinite(self._base):
            return np.full(ages.shape, np.inf)
        return self.law.cumulative_hazard_at(ages) - self._base

    def survival(self, ages: Doubles) -> Doubles:
        return np.exp(-self.level(ages))

    def refined(self, ages: Doubles) -> tuple[Doubles, Doubles]:
        """`ages` merged with the knots, and the Gauss points of each cell between them."""
        edges = np.union1d(self.knots, ages)
        return edges, edges[:-1, None] + np.diff(edges)[:, None] * NODES

    def residual_life(self, ages: Doubles) -> Doubles:
        """The expected working time from each of `ages` to the end, for a unit that has survived that age."""
        edges, points = self.refined(ages)
        levels = self.level(edges)
        within = survival_ratio(levels[:-1, None], self.level(points)) @ WEIGHTS * np.diff(edges)
        cells = zip(
            within[::-1].tolist(), survival_ratio(levels[:-1], levels[1:])[::-1].tolist(), strict=True
        )
        lives = list(itertools.accumulate(cells, lambda later, cell: cell[0] + cell[1] * later, initial=0.0))
        return np.array(lives[::-1])[np.searchsorted(edges, ages)]


def survival_ratio(earlier: Doubles | float, later: Doubles) -> Doubles:
    """From two cumulative hazards; 0 past the end of life."""
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(np.exp(np.minimum(earlier - later, 0)))
