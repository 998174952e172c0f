"""Laws from `sympy.stats` and `scipy.stats`, whose conventions for parameters differ from ours."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

from symmaint.distributions.base import Distribution
from symmaint.distributions.families import (
    Exponential,
    Gamma,
    Gompertz,
    LogLogistic,
    LogNormal,
    Uniform,
    Weibull,
)
from symmaint.errors import InputError
from symmaint.notation import exact, to_text

Converter = Callable[..., Distribution]

# In the order of each class's arguments.
_SYMPY: Mapping[str, Converter] = {
    "Exponential": lambda rate: Exponential(rate=rate),
    "Weibull": lambda alpha, beta: Weibull(shape=beta, scale=alpha),
    "Rayleigh": lambda sigma: Weibull(shape=2, scale=sp.sqrt(2) * sigma),
    "Gamma": lambda k, theta: Gamma(shape=k, scale=theta),
    "ChiSquared": lambda k: Gamma(shape=k / 2, scale=2),
    "LogNormal": lambda mean, std: LogNormal(mu=mean, sigma=std),
    "LogLogistic": lambda alpha, beta: LogLogistic(shape=beta, scale=alpha),
    "Gompertz": lambda b, eta: Gompertz(a=b * eta, b=b),
    "Uniform": lambda left, right: Uniform(low=left, high=right),
}

_SCIPY: Mapping[str, Converter] = {
    "expon": lambda scale: Exponential(scale=scale),
    "weibull_min": lambda c, scale: Weibull(shape=c, scale=scale),
    "rayleigh": lambda scale: Weibull(shape=2, scale=sp.sqrt(2) * scale),
    "gamma": lambda a, scale: Gamma(shape=a, scale=scale),
    "erlang": lambda a, scale: Gamma(shape=a, scale=scale),
    "chi2": lambda df, scale: Gamma(shape=df / 2, scale=2 * scale),
    "lognorm": lambda s, scale: LogNormal(mu=sp.log(scale), sigma=s),
    "fisk": lambda c, scale: LogLogistic(shape=c, scale=scale),
    "gompertz": lambda c, scale: Gompertz(a=c / scale, b=1 / scale),
    "uniform": lambda scale, loc=0: Uniform(low=loc, high=loc + scale),
}


def from_foreign(value: object) -> Distribution:
    """Recognized by the module of its class, so that neither library is imported for nothing."""
    module = type(value).__module__
    if module.startswith("sympy.stats"):
        return _from_sympy(value)
    if module.startswith("scipy.stats"):
        return _from_scipy(value)
    raise InputError(f"must be a distribution such as weibull(shape=2, scale=10), but it is {value!r}")


def _from_sympy(variable: Any) -> Distribution:
    law = getattr(getattr(variable, "pspace", None), "distribution", variable)
    name = type(law).__name__.removesuffix("Distribution")
    return _converter(_SYMPY, name, "sympy.stats")(*map(exact, law.args))


def _from_scipy(frozen: Any) -> Distribution:
    if not hasattr(frozen, "dist"):
        raise InputError(
            "a scipy.stats law must be frozen with its parameters, as in weibull_min(2, scale=10)"
        )
    name = frozen.dist.name
    convert = _converter(_SCIPY, name, "scipy.stats")
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1, **dict(zip(names, frozen.args, strict=False)), **frozen.kwds}
    values = {key: exact(value) for key, value in given.items()}
    if values["scale"].is_positive is not True:
        raise InputError(f"the scale of {name} must be positive, but it is {to_text(values['scale'])}")
    if name != "uniform" and (shift := values.pop("loc")) != 0:
        raise InputError(
            f"{name} is shifted by loc = {to_text(shift)}; fit it with floc=0, "
            "or write the shifted law as survival(...) with max(t - loc, 0) for t"
        )
    return convert(**values)


def _converter(known: Mapping[str, Converter], name: str, library: str) -> Converter:
    if name not in known:
        raise InputError(
            f"{library} {name} is not supported; write it as survival(...). Supported: {', '.join(known)}."
        )
    return known[name]
