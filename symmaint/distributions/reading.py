"""From whatever names a law to the law."""

from collections.abc import Mapping

import sympy as sp

from symmaint.distributions.base import Distribution
from symmaint.distributions.custom import Hazard, Survival
from symmaint.distributions.families import (
    Deterministic,
    Exponential,
    Gamma,
    Gompertz,
    LogLogistic,
    LogNormal,
    Uniform,
    Weibull,
)
from symmaint.distributions.foreign import from_foreign
from symmaint.distributions.mixture import Mixture, PartialMixture
from symmaint.errors import InputError, unknown_name
from symmaint.frozen import FrozenMapping
from symmaint.notation import TIME, LawTerm, Scope, exact, read_law

_CLASSES = (
    Exponential,
    Weibull,
    Gamma,
    LogNormal,
    LogLogistic,
    Gompertz,
    Uniform,
    Deterministic,
    Survival,
    Hazard,
)
FAMILIES: Mapping[str, type[Distribution]] = FrozenMapping((each.family, each) for each in _CLASSES)


def as_distribution(value: object, scope: Scope | None = None) -> Distribution:
    """A law from itself, from text, or from a `sympy.stats` or frozen `scipy.stats` law."""
    if isinstance(value, str):
        return _from_text(value, scope or Scope({"t": TIME}))
    if isinstance(value, PartialMixture):
        value = _mixed(list(value.components))
    law = value if isinstance(value, Distribution) else from_foreign(value)
    if scope is None or not law.free_symbols:
        return law
    meanings = {symbol: exact(symbol, scope) for symbol in law.free_symbols}
    return law.subs({symbol: meaning for symbol, meaning in meanings.items() if meaning != symbol})


def _from_text(text: str, scope: Scope) -> Distribution:
    terms = read_law(text, scope)
    # The reader takes new names as positive, which is too narrow for the mean of a logarithm.
    means = [term.named.get("mu") for term in terms if _family_key(term.family) == "lognormal"]
    real = {
        mean.name: sp.Symbol(mean.name, real=True)
        for mean in means
        if isinstance(mean, sp.Symbol) and mean.name not in scope
    }
    if real:
        terms = read_law(text, scope.extended(symbols=real))
    return _mixed([(term.weight, _from_term(term)) for term in terms])


def _mixed(components: list[tuple[sp.Expr, Distribution]]) -> Distribution:
    if len(components) == 1 and components[0][0] == 1:
        return components[0][1]
    return Mixture(components)


def _from_term(term: LawTerm) -> Distribution:
    family = FAMILIES.get(_family_key(term.family))
    if family is None:
        raise unknown_name("distribution", term.family, FAMILIES)
    if family in (Survival, Hazard) and (term.named or len(term.positional) != 1):
        raise InputError(f"{family.family} takes one formula in t, as in {family.family}(1/(1 + t))")
    return family(*term.positional, **term.named)


def _family_key(name: str) -> str:
    return name.lower().replace("_", "").replace("-", "")
