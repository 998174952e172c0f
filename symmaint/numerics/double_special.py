"""Double-precision functions in SymPy's conventions, where SciPy's differ or overflow."""

from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
from scipy import special

from symmaint.numerics.precision import working_precision


def _mended(values: Any, doubtful: Any, function: Callable[..., Any], *operands: Any) -> Any:
    """`values`, with the doubtful entries recomputed by mpmath, whose exponents do not overflow."""
    values, doubtful, *arrays = np.broadcast_arrays(values, doubtful, *operands)
    values = np.array(values, dtype=float)
    with working_precision(64):
        for index in map(tuple, np.argwhere(doubtful)):
            try:
                value = function(*(mpmath.mpf(float(array[index])) for array in arrays))
            except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
                value = mpmath.nan
            values[index] = np.nan if value.imag else float(value.real)
    return values


def _finite(*operands: Any) -> Any:
    return np.isfinite(sum(operands))


def lower_gamma(order: Any, x: Any) -> Any:
    values = special.gammainc(order, x) * special.gamma(order)
    doubtful = (~np.isfinite(values) | ((values == 0) & (order > 20) & (x > 0))) & _finite(order, x)
    return _mended(values, doubtful, lambda a, z: mpmath.gammainc(a, 0, z), order, x)


def upper_gamma(order: Any, x: Any) -> Any:
    values = np.where(order == 0, special.exp1(x), special.gammaincc(order, x) * special.gamma(order))
    values = np.where(x == np.inf, 0.0, values)
    doubtful = (~np.isfinite(values) | ((values == 0) & (order > 20) & (x < 1e4))) & _finite(order, x)
    return _mended(values, doubtful, mpmath.gammainc, order, x)


def expint(order: Any, x: Any) -> Any:
    whole = (order == np.floor(order)) & (order >= 0) & (order < 1e6)
    by_scipy = special.expn(np.where(whole, order, 0).astype(int), x)
    values = np.where(whole, by_scipy, np.where(x == np.inf, 0.0, np.nan))
    return _mended(values, np.isnan(values) & _finite(order, x), mpmath.expint, order, x)


def polygamma(order: Any, x: Any) -> Any:
    return np.where((order == np.floor(order)) & (order >= 0), special.polygamma(order, x), np.nan)


def hypergeometric(count: Any, *operands: Any) -> Any:
    split = int(count)

    def by_mpmath(*numbers: Any) -> Any:
        return mpmath.hyper(numbers[:split], numbers[split:-1], numbers[-1])

    # SciPy's 2F1 loses most of its digits near whole-number parameter differences, so it is not used.
    return _mended(np.nan, _finite(*operands), by_mpmath, *operands)


def lambert_w(branch: Any, x: Any) -> Any:
    values = special.lambertw(x, int(branch), tol=1e-15)
    return np.where(values.imag == 0, values.real, np.nan)


def step(at_zero: Any, x: Any) -> Any:
    return np.heaviside(x, at_zero)
