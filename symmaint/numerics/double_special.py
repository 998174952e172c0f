"""Double-precision functions in SymPy's conventions, where SciPy's differ or overflow."""

from typing import Any

import mpmath
import numpy as np
import sympy as sp
from scipy import special

from symmaint.errors import UndecidedError
from symmaint.numerics import functions
from symmaint.numerics.floats import FLOATS
from symmaint.numerics.precision import working_precision


def _mended(values: Any, doubtful: Any, function: type, *operands: Any) -> Any:
    """`values`, with the doubtful entries recomputed by the mpmath back end, which does not overflow."""
    precise = FLOATS.function(functions.FUNCTIONS[function])
    values, doubtful, *arrays = np.broadcast_arrays(values, doubtful, *operands)
    values = np.array(values, dtype=float)
    with working_precision(64):
        for index in map(tuple, np.argwhere(doubtful)):
            try:
                values[index] = float(precise(*(mpmath.mpf(float(array[index])) for array in arrays)))
            except UndecidedError:
                values[index] = np.nan
    return values


def _finite(*operands: Any) -> Any:
    return np.isfinite(sum(operands))


def lower_gamma(order: Any, x: Any) -> Any:
    values = special.gammainc(order, x) * special.gamma(order)
    doubtful = (~np.isfinite(values) | ((values == 0) & (order > 20) & (x > 0))) & _finite(order, x)
    return _mended(values, doubtful, sp.lowergamma, order, x)


def upper_gamma(order: Any, x: Any) -> Any:
    values = np.where(order == 0, special.exp1(x), special.gammaincc(order, x) * special.gamma(order))
    values = np.where(x == np.inf, 0.0, values)
    doubtful = (~np.isfinite(values) | ((values == 0) & (order > 20) & (x < 1e4))) & _finite(order, x)
    return _mended(values, doubtful, sp.uppergamma, order, x)


def expint(order: Any, x: Any) -> Any:
    whole = (order == np.floor(order)) & (order >= 0) & (order < 1e6)
    by_scipy = special.expn(np.where(whole, order, 0).astype(int), x)
    values = np.where(whole, by_scipy, np.where(x == np.inf, 0.0, np.nan))
    return _mended(values, np.isnan(values) & _finite(order, x), sp.expint, order, x)


def polygamma(order: Any, x: Any) -> Any:
    return np.where((order == np.floor(order)) & (order >= 0), special.polygamma(order, x), np.nan)


def hypergeometric(count: Any, *operands: Any) -> Any:
    # SciPy's 2F1 loses most of its digits near whole-number parameter differences, so it is not used.
    return _mended(np.nan, _finite(*operands), sp.hyper, count, *operands)


def tricomi(a: Any, b: Any, x: Any) -> Any:
    # SciPy's keeps as few as seven digits.
    return _mended(np.nan, _finite(a, b, x), functions.tricomi, a, b, x)


def lambert_w(branch: Any, x: Any) -> Any:
    values = special.lambertw(x, np.where(branch == -1, -1, 0), tol=1e-15)
    values = np.where((values.imag == 0) & np.isin(branch, (0, -1)), values.real, np.nan)
    # Where the two branches meet, SciPy loses half its digits.
    return _mended(values, np.abs(np.e * x + 1) < 1e-5, sp.LambertW, branch, x)


def step(at_zero: Any, x: Any) -> Any:
    return np.heaviside(x, at_zero)
