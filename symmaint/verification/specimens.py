"""The concrete laws and functions that stand in for general ones."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import sympy as sp

from symmaint.distributions import Distribution, as_distribution
from symmaint.errors import InputError, unknown_name
from symmaint.notation import TIME, Scope, exact

CONTINUOUS = "continuous"
NO_ATOM_AT_ZERO = "no atom at 0"
UNBOUNDED = "unbounded support"
_SMOOTH = f"{CONTINUOUS}, {NO_ATOM_AT_ZERO}, unbounded support"

# The simplest and the most telling come first: a proved statement meets only the first few.
_LAWS = {
    "exponential(rate=1/2)": f"{_SMOOTH}, finite mean",
    "uniform(low=0, high=4)": f"{CONTINUOUS}, {NO_ATOM_AT_ZERO}, finite mean",
    "1/4*deterministic(value=0) + 3/4*exponential(rate=2)": "unbounded support, finite mean",
    "weibull(shape=2, scale=2)": f"{_SMOOTH}, finite mean, increasing hazard",
    "1/2*exponential(rate=1/3) + 1/2*exponential(rate=3)": f"{_SMOOTH}, finite mean, decreasing hazard",
    "deterministic(value=3/2)": f"{NO_ATOM_AT_ZERO}, finite mean",
    "gamma(shape=2, rate=1)": f"{_SMOOTH}, finite mean, increasing hazard",
    "weibull(shape=1/2, scale=1)": f"{_SMOOTH}, finite mean, decreasing hazard",
    "1/3*deterministic(value=1) + 2/3*uniform(low=1/2, high=5)": f"{NO_ATOM_AT_ZERO}, finite mean",
    "loglogistic(shape=1, scale=2)": f"{_SMOOTH}, decreasing hazard",
    "loglogistic(shape=3, scale=2)": f"{_SMOOTH}, finite mean",
    "hazard(1/2 + t/4)": f"{_SMOOTH}, finite mean, increasing hazard",
    "uniform(low=1, high=3)": f"{CONTINUOUS}, {NO_ATOM_AT_ZERO}, finite mean",
}
# With symbols for their scales and shapes, which are searched over like a statement's own.
_LAW_FAMILIES = {
    "weibull(shape=2, scale=a)": f"{_SMOOTH}, finite mean, increasing hazard",
    "weibull(shape=1 + k, scale=a)": f"{_SMOOTH}, finite mean, increasing hazard",
    "gamma(shape=2, rate=a)": f"{_SMOOTH}, finite mean, increasing hazard",
    "hazard(a + b*t)": f"{_SMOOTH}, finite mean, increasing hazard",
    "hazard(a*(2 + (t - 1)^3))": f"{_SMOOTH}, finite mean, increasing hazard",
    "1/(1 + k)*exponential(rate=a) + k/(1 + k)*exponential(rate=a + b)": (
        f"{_SMOOTH}, finite mean, decreasing hazard"
    ),
    "weibull(shape=1/(1 + k), scale=a)": f"{_SMOOTH}, finite mean, decreasing hazard",
    "uniform(low=a, high=a + b)": f"{CONTINUOUS}, {NO_ATOM_AT_ZERO}, finite mean",
    "1/2*uniform(low=a, high=a + b) + 1/2*exponential(rate=1)": f"{_SMOOTH}, finite mean",
    "survival(piecewise(1 if t < a; exp((a - t)/b) otherwise))": f"{_SMOOTH}, finite mean",
    "1/(1 + k)*deterministic(value=a) + k/(1 + k)*deterministic(value=a + b)": (
        f"{NO_ATOM_AT_ZERO}, finite mean"
    ),
    "k/(1 + k)*deterministic(value=0) + 1/(1 + k)*exponential(rate=a)": "unbounded support, finite mean",
}
LAW_WORDS = (
    CONTINUOUS,
    "increasing hazard",
    "decreasing hazard",
    "finite mean",
    NO_ATOM_AT_ZERO,
    "unbounded support",
)

_FUNCTIONS = {
    "2*exp(-t/2)": "positive, decreasing",
    "1 + t/2 + t^2/3": "positive",
    "1/2 - t": "decreasing",
    "3 - 2*exp(-t/3)": "increasing",
    "exp(t/4)": "positive, increasing",
    "2 + sin(3*t)": "positive, bounded",
    "1 + 2/(1 + exp(t - 2))": "positive, decreasing, bounded",
    "t^3/5 + t - 2": "increasing",
    "3/(1 + exp(1 - t))": "positive, increasing, bounded",
    "(t - 2)*exp(-t^2/4)": "bounded",
    "1/5 + 1/(1 + t^2)": "positive, bounded",
}
_FUNCTION_FAMILIES = {
    "a*exp(b*t)": "positive, increasing",
    "a*exp(-b*t)": "positive, decreasing",
    "c + a*(t - m)^3": "increasing",
    "c - a*(t - m)^3": "decreasing",
    "a/(1 + exp(b*(m - t)))": "positive, increasing, bounded",
    "a/(1 + exp(b*(t - m)))": "positive, decreasing, bounded",
    "c + a*atan(b*(t - m)^3)": "increasing, bounded",
    "c - a*atan(b*(t - m)^3)": "decreasing, bounded",
    "a*exp(k*sin(b*t))": "positive, bounded",
    "c + a*exp(-b*(t - m)^2)": "bounded",
}
FUNCTION_WORDS = ("positive", "increasing", "decreasing", "bounded")
_ARGUMENTS = tuple(sp.Symbol(name, real=True) for name in "tuv")


@dataclass(frozen=True)
class Restriction:
    """What is assumed of a general law or function: some properties, or that it is one of a list."""

    properties: frozenset[str] = frozenset()
    listed: tuple[Any, ...] = ()

    @property
    def is_monotone(self) -> bool:
        return bool(self.properties & {"increasing", "decreasing"})

    def implies(self, word: str) -> bool:
        """Whether every law that this allows has the property."""
        stronger = {CONTINUOUS: {"increasing hazard", "decreasing hazard"}}
        stronger[NO_ATOM_AT_ZERO] = {CONTINUOUS, *stronger[CONTINUOUS]}
        return bool(self.properties & {word, *stronger.get(word, ())})


def read_restriction(given: object, known: tuple[str, ...]) -> Restriction:
    if not isinstance(given, str):
        listed = tuple(given) if isinstance(given, Iterable) else (given,)
        if not listed:
            raise InputError("the list of laws or functions to try is empty")
        return Restriction(listed=listed)
    properties = _words(given) - {"any"}
    for word in sorted(properties):
        if word not in known:
            raise unknown_name("property", word, ("any", *known))
    return Restriction(properties)


def laws_for(restriction: Restriction, scope: Scope, *, implied: frozenset[str]) -> list[Distribution]:
    if restriction.listed:
        return [as_distribution(each, scope) for each in restriction.listed]
    wanted = restriction.properties | implied
    return [_law(text) for text in _having(_LAWS, wanted, "law")]


def functions_for(restriction: Restriction, scope: Scope, arity: int) -> list[sp.Lambda]:
    if restriction.listed:
        return [as_function(each, scope, arity) for each in restriction.listed]
    return [
        _function(text, arity, restriction.is_monotone)
        for text in _having(_FUNCTIONS, restriction.properties, "function")
    ]


def law_families(restriction: Restriction, owner: str, *, implied: frozenset[str]) -> list[Distribution]:
    return [_law(text, owner) for text in _matching(_LAW_FAMILIES, restriction.properties | implied)]


def function_families(restriction: Restriction, owner: str, arity: int) -> list[sp.Lambda]:
    return [
        _function(text, arity, restriction.is_monotone, owner)
        for text in _matching(_FUNCTION_FAMILIES, restriction.properties)
    ]


def as_function(given: object, scope: Scope, arity: int) -> sp.Lambda:
    if isinstance(given, sp.Lambda):
        return given
    arguments = _ARGUMENTS[:arity]
    return sp.Lambda(arguments, exact(given, scope.extended(symbols={each.name: each for each in arguments})))


def _having(catalogue: Mapping[str, str], wanted: frozenset[str], kind: str) -> list[str]:
    if not (found := _matching(catalogue, wanted)):
        raise InputError(f"no {kind} at hand is {' and '.join(sorted(wanted))}; list some to try")
    return found


def _matching(catalogue: Mapping[str, str], wanted: frozenset[str]) -> list[str]:
    return [text for text, properties in catalogue.items() if wanted <= _words(properties)]


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip().lower() for word in text.split(",") if word.strip())


@cache
def _shape_scope(owner: str) -> Scope:
    """The symbols of a family. Each general law or function has its own."""
    positive = {name: sp.Dummy(f"{name}_{owner}", positive=True) for name in "abk"}
    return Scope(symbols=positive | {name: sp.Dummy(f"{name}_{owner}", real=True) for name in "cm"})


@cache
def _law(text: str, owner: str = "") -> Distribution:
    return as_distribution(text, _shape_scope(owner))


@cache
def _function(text: str, arity: int, monotone: bool, owner: str = "") -> sp.Lambda:
    """The formula, at a mix of the arguments that is neither symmetric nor additive in them."""
    body = exact(text, _shape_scope(owner).extended(symbols={TIME.name: _ARGUMENTS[0]}))
    first, *others = arguments = (*_ARGUMENTS, *sp.symbols(f"w:{arity}", real=True))[:arity]
    mixed = first + sp.Add(*(each / rank for rank, each in enumerate(others, 2)))
    # The factor would spoil a rise or fall in the other arguments.
    spread = sp.Mul(*(1 + 1 / (rank + each**2) for rank, each in enumerate(() if monotone else others, 1)))
    return sp.Lambda(arguments, spread * body.xreplace({first: mixed}))
