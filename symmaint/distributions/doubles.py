"""Cumulative hazards and their inverses in double precision, for many ages at once."""

from collections.abc import Callable, Mapping

import numpy as np
from scipy import special

from symmaint.distributions.base import Distribution
from symmaint.notation import TIME
from symmaint.numerics.floats import lambdify

Formula = Callable[..., np.ndarray]
_SMALLEST_SURVIVAL = 1e-290


def cumulative_hazard_at(law: Distribution, ages: np.ndarray) -> np.ndarray:
    """Stable where the survival function is close to 1 and where it underflows."""
    ages = np.asarray(ages, dtype=float)
    with np.errstate(all="ignore"):
        if law.family in _FAMILIES:
            return _apply(law, 1, ages)
        return _of_mixture(law, ages) if law.family == "mixture" else _of_pieces(law, ages)


def age_at(law: Distribution, levels: np.ndarray) -> np.ndarray:
    levels = np.asarray(levels, dtype=float)
    with np.errstate(all="ignore"):
        return _apply(law, 2, levels) if law.family in _FAMILIES else _inverse(law, levels)


def _apply(law: Distribution, which: int, values: np.ndarray) -> np.ndarray:
    entry = _FAMILIES[law.family]
    return entry[which](values, *(float(getattr(law, name)) for name in entry[0].split()))  # type: ignore[operator]


def _gamma_hazard(ages: np.ndarray, shape: float, rate: float) -> np.ndarray:
    x = rate * ages
    survival = special.gammaincc(shape, x)
    levels = np.where(survival > 0.5, -np.log1p(-special.gammainc(shape, x)), -np.log(survival))
    old = (survival < _SMALLEST_SURVIVAL) & np.isfinite(x)
    if old.any():
        # Legendre's continued fraction, which converges at once this far out.
        far = x[old] if x.ndim else x
        fraction = np.zeros_like(far)
        for n in range(30, 0, -1):
            fraction = n * (n - shape) / (far + 2 * n + 1 - shape - fraction)
        levels[old] = far - shape * np.log(far) + special.gammaln(shape) + np.log(far + 1 - shape - fraction)
    return levels


def _gamma_age(levels: np.ndarray, shape: float, rate: float) -> np.ndarray:
    young, old = levels < 0.5, (levels > -np.log(_SMALLEST_SURVIVAL)) & np.isfinite(levels)
    x = np.empty_like(levels)
    x[young] = special.gammaincinv(shape, -np.expm1(-levels[young]))
    x[~young] = special.gammainccinv(shape, np.exp(-levels[~young]))
    if old.any():
        far = levels[old]
        x[old] = _solve(lambda ages: _gamma_hazard(ages, shape, 1.0), far, 0 * far, 4 * (far + shape))
    return x / rate


# Parameter names, the cumulative hazard, and its inverse.
_FAMILIES: Mapping[str, tuple[str, Formula, Formula]] = {
    "exponential": ("rate", lambda t, rate: rate * t, lambda h, rate: h / rate),
    "weibull": ("shape scale", lambda t, k, s: (t / s) ** k, lambda h, k, s: s * h ** (1 / k)),
    "gamma": ("shape rate", _gamma_hazard, _gamma_age),
    "lognormal": (
        "mu sigma",
        lambda t, mu, sigma: -special.log_ndtr((mu - np.log(t)) / sigma),
        lambda h, mu, sigma: np.exp(mu - sigma * special.ndtri_exp(-h)),
    ),
    "loglogistic": (
        "shape scale",
        lambda t, k, s: np.logaddexp(0, k * np.log(t / s)),
        lambda h, k, s: s * np.exp(h / k) * (-np.expm1(-h)) ** (1 / k),
    ),
    "gompertz": ("a b", lambda t, a, b: a / b * np.expm1(b * t), lambda h, a, b: np.log1p(b / a * h) / b),
    "uniform": (
        "low high",
        lambda t, low, high: -np.log1p(-np.clip((t - low) / (high - low), 0, 1)),
        lambda h, low, high: np.where(h > 0, low - (high - low) * np.expm1(-h), 0.0),
    ),
    "deterministic": (
        "value",
        lambda t, value: np.where(t < value, 0.0, np.inf),
        lambda h, value: np.where(h > 0, value, 0.0),
    ),
}


def _of_mixture(law: Distribution, ages: np.ndarray) -> np.ndarray:
    parts = [(float(w), cumulative_hazard_at(part, ages)) for w, part in law.components]  # type: ignore[attr-defined]
    failed = sum(-weight * np.expm1(-level) for weight, level in parts)
    surviving = np.logaddexp.reduce([np.log(weight) - level for weight, level in parts])
    return np.where(failed < 0.5, -np.log1p(-failed), -surviving)


def _of_pieces(law: Distribution, ages: np.ndarray) -> np.ndarray:
    levels = np.full(ages.shape, np.inf)
    for piece in law.pieces:
        inside = (ages >= float(piece.low)) & (ages < float(piece.high)) & (ages > 0)
        if piece.survival != 0 and inside.any():
            levels[inside] = lambdify(TIME, piece.cumulative_hazard, "numpy")(ages[inside])
    levels[ages == 0] = float(law.cumulative_hazard(0))
    return levels


def _inverse(law: Distribution, levels: np.ndarray) -> np.ndarray:
    """Bracket each level in a table of ages, which holds both sides of every breakpoint, then refine."""
    edges = np.array([float(point) for point in law.breakpoints])
    exponents = np.concatenate([np.arange(-1000, -32, 8), np.arange(-32, 16, 1 / 64), np.arange(16, 1000, 8)])
    spread = float(law.scale_hint) * 2.0**exponents
    grid = np.unique(np.concatenate([[0.0], spread[np.isfinite(spread)], edges, np.nextafter(edges, 0)]))
    table = np.fmax.accumulate(cumulative_hazard_at(law, grid))
    above = np.searchsorted(table, levels.ravel())
    inside = (above > 0) & (above < len(grid))
    ages = np.where(above == 0, 0.0, np.inf)
    low, high = grid[above[inside] - 1], grid[above[inside]]
    ages[inside] = _solve(lambda t: cumulative_hazard_at(law, t), levels.ravel()[inside], low, high)
    return ages.reshape(levels.shape)


def _solve(function: Formula, levels: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Where a rising function reaches `levels`, inside brackets."""
    from scipy.optimize.elementwise import find_root

    def excess(ages: np.ndarray, level: np.ndarray) -> np.ndarray:
        return np.minimum(function(ages), 2 * level + 1) - level

    # Neighbouring doubles bracket an atom.
    open_ = (high > np.nextafter(low, np.inf)) & np.isfinite(levels)
    ages = high.copy()
    if open_.any():
        ages[open_] = find_root(excess, (low[open_], high[open_]), args=(levels[open_],)).x
    return ages
