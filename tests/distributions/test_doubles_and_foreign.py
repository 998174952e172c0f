import numpy as np
import pytest
import sympy as sp
from scipy import stats
from sympy import stats as symbolic

import symmaint as sm
from symmaint.algebra.spotchecks import ball_at
from symmaint.distributions import as_distribution

CONTINUOUS = [
    "exponential(rate=2)",
    "weibull(shape=1/2, scale=1e9)",
    "gamma(shape=2.7, rate=3)",
    "lognormal(mu=1, sigma=1/2)",
    "loglogistic(shape=3, scale=2)",
    "gompertz(a=1/1000, b=1/10)",
    "1/10*weibull(shape=6, scale=1) + 9/10*gamma(shape=2.7, rate=1)",
    "hazard(1/sqrt(t) + t^2)",
    "hazard(min(t, 2))",
]
WITH_ENDS = [
    "uniform(low=2, high=10)",
    "deterministic(value=3)",
    "1/4*deterministic(value=0) + 1/4*deterministic(value=1) + 1/2*uniform(low=2, high=3)",
    "survival((1 - t/4)^2/2)",
]


@pytest.mark.parametrize("text", CONTINUOUS)
def test_inverse_of_the_cumulative_hazard_from_young_to_very_old(text):
    law, levels = as_distribution(text), np.array([1e-12, 1e-3, 0.7, 30, 2000])
    ages = law.age_at(levels)
    exact = [float(ball_at(law.cumulative_hazard(sp.Rational(age)), {})) for age in ages]
    assert exact == pytest.approx(levels, rel=1e-10)
    assert law.cumulative_hazard_at(ages) == pytest.approx(levels, rel=1e-10)


@pytest.mark.parametrize("text", CONTINUOUS + WITH_ENDS)
def test_samples_follow_the_law(text):
    law = as_distribution(text)
    lives = law.sample(np.random.default_rng(1), 20_000)
    for age in (0, *np.quantile(lives, [0.1, 0.4, 0.9], method="lower")):
        assert np.mean(lives <= age) == pytest.approx(float(law.cdf(sp.Rational(age))), abs=0.012)


def test_atoms_are_hit_exactly():
    law = as_distribution(WITH_ENDS[2])
    assert list(law.age_at(-np.log([0.9, 0.7, 0.55]))) == [0, 1, 1]
    assert law.age_at(np.array([np.inf])) == 3


def test_sampling_needs_numbers():
    with pytest.raises(sm.InputError, match="needs a number for k"):
        sm.Weibull(shape="k", scale=1).sample(np.random.default_rng(1), 1)


@pytest.mark.parametrize(
    "peer",
    [
        stats.expon(0, 3),
        stats.weibull_min(c=2.5, scale=3),
        stats.rayleigh(scale=2),
        stats.gamma(2.5, 0, 3),
        stats.erlang(2, scale=3),
        stats.chi2(3, scale=2),
        stats.lognorm(0.5, scale=3),
        stats.fisk(3, scale=2),
        stats.gompertz(0.3, scale=2),
        stats.uniform(1, 3),
    ],
    ids=lambda peer: peer.dist.name,
)
def test_scipy_conventions(peer):
    assert float(as_distribution(peer).cdf(1.7)) == pytest.approx(peer.cdf(1.7), rel=1e-12)


@pytest.mark.parametrize(
    "peer",
    [
        symbolic.Exponential("X", 3),
        symbolic.Weibull("X", 2, 3),
        symbolic.Rayleigh("X", 2),
        symbolic.Gamma("X", 2, 3),
        symbolic.ChiSquared("X", 3),
        symbolic.LogNormal("X", 1, 2),
        symbolic.LogLogistic("X", 2, 3),
        symbolic.Gompertz("X", 2, 0.25),
        symbolic.Uniform("X", 1, 3),
    ],
    ids=lambda peer: type(peer.pspace.distribution).__name__,
)
def test_sympy_conventions(peer):
    age = sp.Rational(6, 5)
    assert float(as_distribution(peer).density(age)) == pytest.approx(
        float(symbolic.density(peer)(age)), rel=1e-12
    )


@pytest.mark.parametrize(
    ("peer", "words"),
    [
        (stats.weibull_min(2, loc=1), "loc"),
        (stats.norm(1, 2), "not supported"),
        (stats.expon, "frozen"),
        (symbolic.Normal("X", 0, 1), "not supported"),
    ],
)
def test_foreign_refusals(peer, words):
    with pytest.raises(sm.InputError, match=words):
        as_distribution(peer)
