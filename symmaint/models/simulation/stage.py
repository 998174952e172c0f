"""What a story may use: the model's arguments in double precision, the policy, and random numbers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from symmaint.distributions import Distribution
from symmaint.models.arguments import find_declaration
from symmaint.models.base import Model
from symmaint.models.simulation.estimators import Doubles
from symmaint.models.solution import Solution
from symmaint.numerics.floats import lambdify

Function = Callable[[Doubles], Doubles]
_CELLS = 1 << 16


@dataclass(frozen=True)
class Stage:
    model: Model
    solution: Solution
    random: np.random.Generator
    count: int

    def argument(self, name: str) -> Any:
        """What was given for a parameter, else its default, else None."""
        each = find_declaration(self.model.declarations(), name)
        assert each is not None
        return self.model.given.get(each.keyword, None if each.default is None else each.when_left_out())

    def number(self, name: str, otherwise: float = 0.0) -> float:
        value = self.argument(name)
        return otherwise if value is None else float(value)

    def decision(self, name: str) -> float:
        value = float(self.solution.values[name])
        # The best time may be the last moment before an atom of the law.
        early = {"just before a jump", f"{name} just before a jump"} & {*self.solution.regime.split(", ")}
        return float(np.nextafter(value, 0)) if early else value

    def function(self, name: str) -> Function:
        formula: sp.Lambda = self.argument(name)
        evaluate = lambdify(formula.variables[0], formula.expr, "numpy")
        return lambda points: np.broadcast_to(evaluate(points), points.shape).astype(float)

    def draw(self, name: str, size: int) -> Doubles:
        law: Distribution = self.argument(name)
        return law.sample(self.random, size)


def time_grid(scale: float, end: float = np.inf, through: Iterable[float] = ()) -> Doubles:
    """Times from 0 that are dense around `scale` and reach many orders of magnitude to either side."""
    points = scale * np.exp(np.sinh(np.linspace(-5.5, 4.2, _CELLS)))
    points = np.union1d(points, [0.0, end, *through])
    return points[(points <= end) & np.isfinite(points)]


def accumulate(rate: Function, grid: Doubles) -> Function:
    """What a rate has added up to at each time, by Gauss's rule on the cells of the grid."""
    nodes, weights = np.polynomial.legendre.leggauss(2)
    middles, halves = (grid[1:] + grid[:-1]) / 2, np.diff(grid) / 2
    cells = sum(weight * rate(middles + node * halves) for node, weight in zip(nodes, weights, strict=True))
    # Far beyond any life, a growing rate times a vanishing discount can be inf times 0.
    totals = np.concatenate([[0.0], np.nancumsum(cells * halves)])
    return lambda times: np.interp(times, grid, totals)
