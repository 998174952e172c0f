import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import stats

import symmaint as sm
from symmaint.algebra import is_zero, substitute
from symmaint.distributions import as_distribution
from symmaint.notation import TIME

T = sp.Symbol("T", positive=True)

PEERS = {
    "exponential(rate=1/4)": stats.expon(scale=4),
    "exponential(scale=3)": stats.expon(scale=3),
    "weibull(shape=5/2, scale=3)": stats.weibull_min(2.5, scale=3),
    "weibull(shape=1/2, rate=2)": stats.weibull_min(0.5, scale=0.5),
    "weibull(shape=2.123456789, scale=3.456)": stats.weibull_min(2.123456789, scale=3.456),
    "gamma(shape=3, rate=2)": stats.gamma(3, scale=0.5),
    "gamma(shape=0.7, scale=2)": stats.gamma(0.7, scale=2),
    "gamma(shape=60, rate=20)": stats.gamma(60, scale=0.05),
    "lognormal(mu=-1/2, sigma=3/4)": stats.lognorm(0.75, scale=np.exp(-0.5)),
    "loglogistic(shape=5/2, scale=2)": stats.fisk(2.5, scale=2),
    "gompertz(a=1/5, b=1/2)": stats.gompertz(0.4, scale=2),
    "uniform(low=0, high=4)": stats.uniform(0, 4),
    "uniform(low=1, high=4)": stats.uniform(1, 3),
}
OTHERS = [
    "deterministic(value=2)",
    "deterministic(value=0)",
    "1/4*deterministic(value=1) + 3/4*uniform(low=0, high=4)",
    "p*exponential(rate=a) + (1 - p)*weibull(shape=k, scale=2)",
    "lognormal(mu=m, sigma=s)",
    "survival(min(1, 1/t^2))",
    "hazard(a + b*t)",
]


@pytest.mark.parametrize("text", PEERS)
def test_functions_match_scipy(text):
    law, peer = as_distribution(text), PEERS[text]
    for age in (0.3, 2.5):
        ours = [
            law.survival(age),
            law.cdf(age),
            law.density(age),
            law.hazard(age),
            law.cumulative_hazard(age),
        ]
        theirs = [peer.sf(age), peer.cdf(age), peer.pdf(age), peer.pdf(age) / peer.sf(age), -peer.logsf(age)]
        assert [float(value) for value in ours] == pytest.approx(theirs, rel=1e-9, abs=1e-14)
    assert float(law.mean) == pytest.approx(peer.mean(), rel=1e-7)
    assert [float(end) for end in law.support] == list(peer.support())


@pytest.mark.parametrize("text", PEERS)
@pytest.mark.parametrize("discount", [0, 0.25])
def test_restricted_mean_matches_quadrature(text, discount):
    found = as_distribution(text).restricted_mean(3, discount)
    truth = mpmath.fp.quad(lambda u: np.exp(-discount * u) * PEERS[text].sf(u), [0, 1, 3])
    assert float(sm.lambdify([], found)()) == pytest.approx(truth, rel=1e-9)


@pytest.mark.parametrize("text", PEERS)
def test_stated_hazard_shape_and_limits_match_the_formula(text):
    law, peer = as_distribution(text), PEERS[text]
    ages = peer.ppf(np.linspace(0.001, 0.999, 60))
    steps = np.diff(peer.pdf(ages) / peer.sf(ages))
    trends = np.where(abs(steps) < 1e-12, 0, np.sign(steps))
    course = [trends[0], *trends[1:][np.diff(trends) != 0]]
    expected = {"constant": [0], "increasing": [1], "nondecreasing": [1], "decreasing": [-1], "hump": [1, -1]}
    assert course == expected[law.hazard_shape]
    assert law.hazard_at_zero == sm.Distribution.hazard_at_zero.func(law)
    assert law.hazard_at_infinity == sm.Distribution.hazard_at_infinity.func(law)


def test_a_flat_start_is_not_strictly_increasing():
    assert sm.Uniform(low=1, high=2).hazard_shape == "nondecreasing"
    assert sm.Weibull(shape="k", scale=1).hazard_shape == "unknown"


@pytest.mark.parametrize("text", [*PEERS, *OTHERS])
def test_a_law_is_a_value(text):
    law = as_distribution(text)
    assert as_distribution(str(law)) == law
    assert hash(pickle.loads(pickle.dumps(law))) == hash(law)
    assert law._repr_latex_().startswith("$")
    with pytest.raises(AttributeError):
        law.shape = 1


@pytest.mark.parametrize("text", [*PEERS, *OTHERS])
def test_a_template_gives_the_law_back(text):
    law = as_distribution(text)
    template, values = law.template()
    assert template.subs(values) == law
    assert is_zero(substitute(template.survival(T), values) - law.survival(T))


def test_templates_are_shared_within_a_tag():
    one, other = sm.Weibull(shape=2, scale=1), sm.Weibull(shape=3, scale=7)
    assert one.template()[0] == other.template()[0]
    assert not one.template("failure")[0].free_symbols & other.template("repair")[0].free_symbols


def test_atoms():
    law = sm.Deterministic(value=2)
    assert (law.survival(2), law.survival_before(2), law.atoms, law.mean) == (0, 1, ((2, 1),), 2)
    assert law.integrate(T**2, T, 0, 2).value == 4
    assert law.integrate(T**2, T, 2, 3).value == 0
    assert sm.Deterministic(value=0).integrate(T + 5, T, 0, 1).value == 5


def test_infinite_means():
    assert sm.LogLogistic(shape=1, scale=1).mean is sp.oo
    assert sm.LogLogistic(shape="k", scale=1).subs({"k": 2}).mean == sp.pi / 2


def test_symbols():
    shape = sp.Symbol("shape")
    assert sm.Weibull(shape=shape, scale=1).mean.subs(shape, 1) == 1
    assert as_distribution("lognormal(mu=m, sigma=1)").mu.is_positive is None
    assert sm.LogNormal(mu="m", sigma=1).mu.is_positive is None
    assert sm.Exponential(rate=2).with_parameters(scale=4).rate == sp.Rational(1, 4)


def test_parameters_may_depend_on_time():
    law = as_distribution("uniform(low=0, high=1 + t)")
    assert law.mean == (1 + TIME) / 2
    assert is_zero(law.survival(sp.Rational(1, 2)) - 1 + 1 / (2 + 2 * TIME))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("weibull(2.5, 1000)", "shape.*scale"),
        ("weibul(shape=2, scale=1)", "Did you mean 'weibull'"),
        ("weibull(shap=2, scale=1)", "Did you mean 'shape'"),
        ("weibull(shape=-2, scale=1)", "shape must be positive"),
        ("weibull(shape=2)", "needs its scale or rate"),
        ("gamma(shape=2, rate=1, scale=1)", "only one of rate and scale"),
        ("exponential(rate=inf)", "finite"),
        ("uniform(low=2, high=2)", "below high"),
        ("deterministic(value=-1)", "zero or positive"),
        ("0.5*exponential(rate=1) + 0.6*exponential(rate=2)", "sum to 1"),
        ("2*exponential(rate=1) - exponential(rate=2)", "positive"),
        ("0.5*exponential(rate=1)", "sum to 1"),
        (3, "must be a distribution"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(sm.InputError, match=words):
        as_distribution(text)


def test_a_negative_age_is_refused():
    with pytest.raises(sm.InputError, match="age"):
        sm.Exponential(rate=1).survival(-1)


def test_a_law_displays_the_formula_of_its_family():
    shown = as_distribution("weibull(shape=5/2, scale=1000)")._repr_latex_()
    assert r"t/\mathrm{scale}" in shown
