"""The built-in families. Each states its survival function and what is known of its hazard."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

import sympy as sp

from symmaint.algebra import Integrated, substitute, tidy
from symmaint.distributions.base import HazardShape
from symmaint.distributions.family import Family, placeholder
from symmaint.distributions.integrals import restricted_mean
from symmaint.distributions.pieces import Atom, Piece, negative_log
from symmaint.errors import InputError
from symmaint.notation import TIME, exact, to_text

if TYPE_CHECKING:
    import numpy as np


class Exponential(Family):
    """Survival exp(-rate t)."""

    family = "exponential"
    signature = "exponential(rate or scale)"
    _domains: ClassVar[Mapping[str, str]] = {"rate": "positive"}

    def _survival(self) -> sp.Expr:
        return sp.exp(-self.rate * TIME)

    @property
    def hazard_shape(self) -> HazardShape:
        return "constant"

    @property
    def hazard_at_zero(self) -> sp.Expr:
        return self.rate

    @property
    def hazard_at_infinity(self) -> sp.Expr:
        return self.rate


class Weibull(Family):
    """Survival exp(-(t/scale)^shape); the rate is 1/scale."""

    family = "weibull"
    signature = "weibull(shape, scale or rate)"
    _domains: ClassVar[Mapping[str, str]] = {"shape": "positive", "scale": "positive"}

    def _survival(self) -> sp.Expr:
        return sp.exp(-((TIME / self.scale) ** self.shape))

    @property
    def hazard_shape(self) -> HazardShape:
        return _shape_by(self.shape, "decreasing", "constant", "increasing")

    @property
    def hazard_at_zero(self) -> sp.Expr:
        return _value_by(self.shape, sp.oo, self.rate, sp.S.Zero)

    @property
    def hazard_at_infinity(self) -> sp.Expr:
        return _value_by(self.shape, sp.S.Zero, self.rate, sp.oo)


class Gamma(Family):
    """Density proportional to t^(shape - 1) exp(-rate t)."""

    family = "gamma"
    signature = "gamma(shape, rate or scale)"
    _domains: ClassVar[Mapping[str, str]] = {"shape": "positive", "rate": "positive"}

    def _survival(self) -> sp.Expr:
        return sp.uppergamma(self.shape, self.rate * TIME) / sp.gamma(self.shape)

    def _typical_age(self) -> sp.Expr:
        return self.shape / self.rate

    def _formula(self, name: str, age: sp.Expr) -> sp.Expr:
        formula = super()._formula(name, age)
        if not self._is_elementary:
            return formula
        # With a whole shape the survival function holds an exponential, which cancels.
        if name == "cumulative_hazard":
            return negative_log(self._formula("survival", age))
        return sp.factor_terms(formula)

    def derive_restricted_mean(self, t: object, discount: object = 0) -> Integrated:
        found = super().derive_restricted_mean(t, discount)
        return found._replace(value=tidy(found.value)) if self._is_elementary else found

    @property
    def _is_elementary(self) -> bool:
        return bool(self.shape.is_Integer and not self.pieces[0].survival.has(sp.uppergamma))

    @property
    def hazard_shape(self) -> HazardShape:
        return _shape_by(self.shape, "decreasing", "constant", "increasing")

    @property
    def hazard_at_zero(self) -> sp.Expr:
        return _value_by(self.shape, sp.oo, self.rate, sp.S.Zero)

    @property
    def hazard_at_infinity(self) -> sp.Expr:
        return self.rate

    def sample(self, generator: "np.random.Generator", size: int) -> "np.ndarray":
        self._numeric()
        return generator.gamma(float(self.shape), float(self.scale), size)


class LogNormal(Family):
    """The logarithm of the life is normal, with mean mu and standard deviation sigma."""

    family = "lognormal"
    signature = "lognormal(mu, sigma)"
    _domains: ClassVar[Mapping[str, str]] = {"mu": "real", "sigma": "positive"}

    def _survival(self) -> sp.Expr:
        return sp.erfc((sp.log(TIME) - self.mu) / (sp.sqrt(2) * self.sigma)) / 2

    def _typical_age(self) -> sp.Expr:
        return sp.exp(self.mu)

    @property
    def hazard_shape(self) -> HazardShape:
        return "hump"

    @property
    def hazard_at_zero(self) -> sp.Expr:
        return sp.S.Zero

    @property
    def hazard_at_infinity(self) -> sp.Expr:
        return sp.S.Zero

    def sample(self, generator: "np.random.Generator", size: int) -> "np.ndarray":
        self._numeric()
        return generator.lognormal(float(self.mu), float(self.sigma), size)


class LogLogistic(Family):
    """Survival 1/(1 + (t/scale)^shape); the rate is 1/scale."""

    family = "loglogistic"
    signature = "loglogistic(shape, scale or rate)"
    _domains: ClassVar[Mapping[str, str]] = {"shape": "positive", "scale": "positive"}

    def _survival(self) -> sp.Expr:
        return 1 / (1 + (TIME / self.scale) ** self.shape)

    def derive_restricted_mean(self, t: object, discount: object = 0) -> Integrated:
        if exact(t) is not sp.oo or exact(discount) != 0:
            return super().derive_restricted_mean(t, discount)
        # The tail is of the order t^-shape, so the mean is finite just for a shape of 1 + excess.
        excess, scale = placeholder("excess", "mean"), placeholder("scale", "mean")
        light = LogLogistic(shape=1 + excess, scale=scale)
        found = restricted_mean(light.pieces, {}, sp.oo, sp.S.Zero)
        finite = self.shape > 1
        if finite is sp.false:
            return Integrated(sp.oo, "diverges: the tail is no lighter than 1/t", True)
        mean = substitute(found.value, {excess: self.shape - 1, scale: self.scale})
        return found._replace(value=sp.Piecewise((mean, finite), (sp.oo, True)))

    @property
    def hazard_shape(self) -> HazardShape:
        return _shape_by(self.shape, "decreasing", "decreasing", "hump")

    @property
    def hazard_at_zero(self) -> sp.Expr:
        return _value_by(self.shape, sp.oo, self.rate, sp.S.Zero)

    @property
    def hazard_at_infinity(self) -> sp.Expr:
        return sp.S.Zero


class Gompertz(Family):
    """Hazard a exp(b t)."""

    family = "gompertz"
    signature = "gompertz(a, b)"
    _domains: ClassVar[Mapping[str, str]] = {"a": "positive", "b": "positive"}

    def _survival(self) -> sp.Expr:
        return sp.exp(-self.a * (sp.exp(self.b * TIME) - 1) / self.b)

    def _typical_age(self) -> sp.Expr:
        return sp.log(1 + self.b / self.a) / self.b

    @property
    def hazard_shape(self) -> HazardShape:
        return "increasing"

    @property
    def hazard_at_zero(self) -> sp.Expr:
        return self.a

    @property
    def hazard_at_infinity(self) -> sp.Expr:
        return sp.oo


class Uniform(Family):
    """Every life between low and high is equally likely."""

    family = "uniform"
    signature = "uniform(low, high)"
    _domains: ClassVar[Mapping[str, str]] = {"low": "nonnegative", "high": "positive"}

    def __init__(self, *unnamed: object, **given: object) -> None:
        super().__init__(*unnamed, **given)
        if (self.high - self.low).is_nonpositive:
            low, high = to_text(self.low), to_text(self.high)
            raise InputError(f"the uniform low must be below high, but low is {low} and high is {high}")

    def _pieces(self) -> tuple[Piece, ...]:
        falling = 1 - TIME / self.high if self.low == 0 else (self.high - TIME) / (self.high - self.low)
        rest = Piece(self.low, self.high, falling), Piece(self.high, sp.oo, sp.S.Zero)
        return rest if self.low == 0 else (Piece(sp.S.Zero, self.low, sp.S.One), *rest)

    def _typical_age(self) -> sp.Expr:
        return (self.low + self.high) / 2

    @property
    def hazard_shape(self) -> HazardShape:
        return "increasing" if self.low == 0 else "nondecreasing"

    @property
    def hazard_at_zero(self) -> sp.Expr:
        return sp.Piecewise((1 / self.high, sp.Eq(self.low, 0)), (0, True))

    @property
    def hazard_at_infinity(self) -> sp.Expr:
        return sp.oo


class Deterministic(Family):
    """The life is exactly `value`, which may be 0."""

    family = "deterministic"
    signature = "deterministic(value)"
    _domains: ClassVar[Mapping[str, str]] = {"value": "nonnegative"}

    def _pieces(self) -> tuple[Piece, ...]:
        after = Piece(self.value, sp.oo, sp.S.Zero)
        return (after,) if self.value == 0 else (Piece(sp.S.Zero, self.value, sp.S.One), after)

    def _typical_age(self) -> sp.Expr:
        return self.value

    @functools.cached_property
    def atoms(self) -> tuple[Atom, ...]:
        return (Atom(self.value, sp.S.One),)


def _shape_by(shape: sp.Expr, below: HazardShape, at_one: HazardShape, above: HazardShape) -> HazardShape:
    if shape.is_Rational:
        return above if shape.p > shape.q else below if shape.p < shape.q else at_one
    excess = shape - 1
    if excess.is_zero:
        return at_one
    return above if excess.is_positive else below if excess.is_negative else "unknown"


def _value_by(shape: sp.Expr, below: sp.Expr, at_one: sp.Expr, above: sp.Expr) -> sp.Expr:
    if shape.is_Rational:
        return above if shape.p > shape.q else below if shape.p < shape.q else at_one
    return sp.Piecewise((below, shape < 1), (above, shape > 1), (at_one, True))
