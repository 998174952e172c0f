"""Many optima at once in double precision, for a cycle in one decision. Nothing here is certified.

A row is settled only where theory leaves one candidate and rounding leaves twelve digits of it; any other
row comes back as NaN, for the proven path.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy.optimize.elementwise import find_root

from symmaint.methods.renewal.cycle import Cycle, margin
from symmaint.methods.renewal.problem import Problem
from symmaint.methods.renewal.stretches import Stretch
from symmaint.numerics.floats import lambdify

Doubles = NDArray[np.float64]
DIGITS = 12

_TOLERANCE = 4e-13
_NOISE = 4 * float(np.finfo(float).eps)
_LARGEST_STEP = 1e4 * _TOLERANCE
_STEPS_OUT = 12


def interior_minima(
    problem: Problem, columns: Mapping[sp.Symbol, Doubles], start: Doubles
) -> tuple[Doubles, Doubles]:
    """Each row's local minimum and the ratio there, searched for from `start`.

    The marginal rate is required to be monotone in the hazard, so there is at most one such minimum if the
    hazard is monotone or has one hump. `columns` holds each row's value for every symbol of the problem.
    """
    (x,) = problem.cycle.decisions
    stretches = problem.stretches(problem.cycle, x)
    unsettled = np.full(start.shape, np.nan)
    positive = _positive_length_terms(problem.cycle)
    if len(stretches) > 1 or not stretches[0].is_closed or positive is None:
        return unsettled, unsettled
    symbols, numbers = (x, *columns), tuple(columns.values())
    slope = lambdify(symbols, stretches[0].slope, "numpy")
    at_root = lambdify(symbols, (*_sizes(stretches[0]), *positive), "numpy")
    with np.errstate(all="ignore"):
        points = _rising_roots(slope, start, numbers)
        slope_size, cost, cost_size, length, length_size, *coefficients = at_root(points, *numbers)
        noise = _NOISE * slope_size
        before, after = (slope(points * (1 + side * _TOLERANCE), *numbers) for side in (-1, 1))
        # Where a term overflows, the slope jumps across 0 without passing through it.
        settled = (before < -noise) & (after > noise) & (after - before < _LARGEST_STEP * slope_size)
        settled &= np.isfinite(slope_size)
        for part, size in (cost, cost_size), (length, length_size):
            settled &= _NOISE * size < _TOLERANCE / 2 * np.abs(part)
        for coefficient in coefficients:
            settled &= coefficient >= 0
        return np.where(settled, points, np.nan), np.where(settled, cost / length, np.nan)


@lru_cache(maxsize=256)
def _positive_length_terms(cycle: Cycle) -> tuple[sp.Expr, ...] | None:
    """The marginal rate is (a + b r)/(c + d r) in the hazard r, or None; it is monotone if c, d >= 0."""
    if len(cycle.laws) != 1:
        return None
    (x,) = cycle.decisions
    rates = margin(cycle, x)
    linear = {*rates.cost, *rates.length} <= {sp.S.One, cycle.laws[0].hazard(x)}
    return tuple(rates.length.values()) if linear else None


@lru_cache(maxsize=256)
def _sizes(stretch: Stretch) -> tuple[sp.Expr, ...]:
    """The slope's magnitude, then the cost and the length, each with its own."""
    cost, length = stretch.parts[2:]
    return _magnitude(stretch.slope), cost, _magnitude(cost), length, _magnitude(length)


def _rising_roots(slope: Callable[..., Doubles], start: Doubles, numbers: tuple[Doubles, ...]) -> Doubles:
    """Walk downhill from `start`, in ever longer strides, until the slope changes sign; then close in."""
    falling = slope(start, *numbers) < 0
    near, far = start.copy(), start.copy()
    open_rows = np.arange(start.size)
    for stride in range(_STEPS_OUT):
        if not open_rows.size:
            break
        near[open_rows] = far[open_rows]
        far[open_rows] *= np.exp(np.where(falling[open_rows], 1, -1) * 1.5**stride / 2)
        still_falling = slope(far[open_rows], *(column[open_rows] for column in numbers)) < 0
        open_rows = open_rows[still_falling == falling[open_rows]]
    bracket = np.minimum(near, far), np.maximum(near, far)
    found = find_root(slope, bracket, args=numbers, tolerances={"xatol": 0, "fatol": 0, "xrtol": 1e-14})
    return np.where(found.success, found.x, np.nan)


def _magnitude(formula: sp.Expr) -> sp.Expr:
    """What `formula` would be if none of its terms cancelled; its rounding error is in proportion to this."""
    if formula.is_Add or formula.is_Mul:
        return formula.func(*map(_magnitude, formula.args))
    size = sp.Abs(formula, evaluate=False)
    if isinstance(formula, sp.log):
        # A relative error in the argument becomes an absolute one, which matters near 1.
        return size + _cancellation(formula.args[0])
    if formula.is_Pow and formula.base.has(sp.Add):
        return size * _cancellation(formula.base)
    # A rounding error in an exponent becomes a relative error of the power.
    return size * sp.Max(1, _magnitude(formula.exp), evaluate=False) if isinstance(formula, sp.exp) else size


def _cancellation(formula: sp.Expr) -> sp.Expr:
    return _magnitude(formula) / sp.Abs(formula, evaluate=False)
