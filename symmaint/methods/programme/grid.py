"""The programme in double precision, in units of working time: every cost is divided by C."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import sympy as sp

from symmaint.distributions import Distribution
from symmaint.methods.programme.tables import Doubles
from symmaint.methods.stopping.problem import Problem

TOO_MANY_FAILURES = (
    "too many failures may be worth repairing for any affordable grid to resolve the full programme"
)

_FEWEST_CELLS, _MOST_ALIGNED_CELLS = 32, 160


class Profile(NamedTuple):
    """Functions of the time to go, on a grid.

    `gain` is -G/C. `working` and `repaired` are what later repairs save of V and of G, over C.
    """

    times: Doubles
    gain: Doubles
    working: Doubles
    repaired: Doubles


@dataclass(frozen=True)
class Grid:
    """`inner` cells lead to the horizon. A few more lie beyond it, to keep the edge's error away."""

    horizon: float
    inner: int = _FEWEST_CELLS

    @property
    def cells(self) -> int:
        return self.inner + math.ceil(self.inner / 16)

    @property
    def span(self) -> float:
        return self.horizon * self.cells / self.inner


class Scheme(Protocol):
    """A solver whose error falls about fourfold each time that `refinement` doubles."""

    grid: Grid

    def effort(self, refinement: int) -> float:
        """As a share of the most that is ever spent on one profile."""

    def profile(self, refinement: int) -> Profile | None:
        """With `refinement` times the grid's cells; None if that is too coarse to be stable."""


def aligned_grid(problem: Problem) -> Grid:
    """Up to the time to go, with the laws' breakpoints on the grid if that takes only a few cells."""
    kinks = [*problem.repair.breakpoints, *_ahead(problem.failure, problem.age)]
    kinks += _ahead(problem.failure, problem.repaired_age)
    count = 1
    for share in (kink / problem.time_to_go for kink in kinks):
        if share.is_Rational and share < 1 and math.lcm(count, share.q) <= _MOST_ALIGNED_CELLS:
            count = math.lcm(count, share.q)
    return Grid(float(problem.time_to_go), count * math.ceil(_FEWEST_CELLS / count))


def _ahead(law: Distribution, age: sp.Expr) -> list[sp.Expr]:
    return [point - age for point in law.breakpoints if point > age]
