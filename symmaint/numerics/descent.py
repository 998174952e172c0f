"""Local minima of a function that can be estimated to any number of digits, but not differentiated.

The function takes a point and the digits wanted of its value. Coordinates and values should be of order one;
logarithms serve well. An infinite value marks a point to keep away from.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

from flint import arb, arb_mat

from symmaint.numerics.panels import panel_precision, power_of_ten

Point = tuple[arb, ...]
Function = Callable[[Point, int], arb]


def golden_section(function: Function, low: arb, best: arb, high: arb, places: int, digits: int) -> arb:
    """A local minimum between `low` and `high` to `places` decimals, from a point that beats both."""
    with panel_precision(digits):
        least, tolerance = function((best,), digits), power_of_ten(-places)
        while high - low > tolerance:
            farther = high if high - best > best - low else low
            point = (best + (farther - best) * 0.381966).mid()
            value = function((point,), digits)
            if value < least:
                best, point, least = point, best, value
            low, high = (point, high) if point < best else (low, point)
        return best


def simplex_descent(function: Function, start: Point, digits: int) -> Point:
    """Nelder and Mead's descent, which needs no smoothness."""
    import numpy as np
    from scipy.optimize import minimize

    def value(point: Sequence[float]) -> float:
        return max(min(float(function(tuple(map(arb, map(float, point))), digits)), 1e30), -1e30)

    origin = np.array([float(coordinate) for coordinate in start])
    options = {
        "initial_simplex": np.vstack([origin, origin + 0.5 * np.eye(len(origin))]),
        "xatol": 1e-4,
        "fatol": 10.0 ** (1 - digits),
        "maxfev": 60 * len(origin) ** 2,
    }
    bounds = [(coordinate - 30, coordinate + 30) for coordinate in origin]
    found = minimize(value, origin, method="Nelder-Mead", bounds=bounds, options=options)
    return tuple(arb(float(coordinate)) for coordinate in found.x)


@dataclass(frozen=True)
class Minimum:
    """A smooth minimum, known to `places` decimals. `curvature` is a measure of its flattest direction."""

    point: Point
    places: int
    curvature: arb


def polish(function: Function, minimum: Minimum, places: int) -> Minimum | None:
    """Newton's method on central differences. None where the minimum is a kink or has a flat direction."""
    point, known, curvature = minimum.point, minimum.places, minimum.curvature
    for _ in range(10 + places.bit_length()):
        if known >= places:
            return Minimum(point, known, curvature)
        aim = min(max(2 * known, 8), places)
        digits = math.ceil(1.5 * aim + 2 - min(float(curvature.log()) / math.log(10), 0))
        with panel_precision(digits):
            spacing = power_of_ten(-aim / 2)
            newton = _newton_step(function, point, spacing, digits)
            # At a kink the second difference grows as the spacing shrinks, and on a flat it vanishes.
            if newton is None or (known >= 8 and not 0.5 < newton[1] / curvature < 2):
                return None
            step, curvature = newton
            size = max(map(abs, step))
            if not size < 0.5:
                return None
            point = tuple((x + change).mid() for x, change in zip(point, step, strict=True))
            known = aim if size < spacing else math.floor(-2 * float(size.log()) / math.log(10))
    return None


def _newton_step(function: Function, point: Point, spacing: arb, digits: int) -> tuple[Point, arb] | None:
    def moved(*axes: int, by: arb) -> arb:
        return function(tuple((x + by).mid() if i in axes else x for i, x in enumerate(point)), digits)

    axes, centre = range(len(point)), function(point, digits)
    up, down = [moved(i, by=spacing) for i in axes], [moved(i, by=-spacing) for i in axes]
    hessian = arb_mat(len(point), len(point))
    for i in axes:
        hessian[i, i] = up[i] + down[i] - 2 * centre
    for i, j in combinations(axes, 2):
        diagonal = moved(i, j, by=spacing) + moved(i, j, by=-spacing) - 2 * centre
        hessian[i, j] = hessian[j, i] = (diagonal - hessian[i, i] - hessian[j, j]) / 2
    rows = (hessian / spacing**2).tolist()
    minors = [arb_mat([row[:size] for row in rows[:size]]).det() for size in range(1, len(rows) + 1)]
    if not all(minor > 0 and minor.is_finite() for minor in minors):
        return None
    inverse = arb_mat(rows).inv(nonstop=True)
    step = inverse * arb_mat([[(down[i] - up[i]) / (2 * spacing)] for i in axes])
    return tuple(change.mid() for change in step.entries()), (1 / inverse.trace()).mid()
