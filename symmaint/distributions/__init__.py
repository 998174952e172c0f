"""Lifetime laws: survival, hazard, support, atoms and the shape of the hazard."""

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
from symmaint.distributions.general import General, through_survival
from symmaint.distributions.integrals import expand_stieltjes
from symmaint.distributions.mixture import Mixture
from symmaint.distributions.pieces import Atom, Piece
from symmaint.distributions.reading import FAMILIES, as_distribution

__all__ = [
    "FAMILIES",
    "Atom",
    "Deterministic",
    "Distribution",
    "Exponential",
    "Gamma",
    "General",
    "Gompertz",
    "Hazard",
    "LogLogistic",
    "LogNormal",
    "Mixture",
    "Piece",
    "Survival",
    "Uniform",
    "Weibull",
    "as_distribution",
    "expand_stieltjes",
    "through_survival",
]
