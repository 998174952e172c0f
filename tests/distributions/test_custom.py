import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import symmaint as sm
from symmaint.algebra import is_zero
from symmaint.distributions import as_distribution
from symmaint.notation import TIME as t

T = sp.Symbol("T", positive=True)
half = sp.Rational(1, 2)
PARAMETERS = st.fractions("1/4", 4, max_denominator=4)
FAMILIES = st.one_of(
    st.builds(sm.Weibull, shape=PARAMETERS, scale=PARAMETERS),
    st.builds(sm.Gamma, shape=st.integers(1, 3), rate=PARAMETERS),
    st.builds(sm.LogLogistic, shape=PARAMETERS, scale=PARAMETERS),
    st.builds(sm.Gompertz, a=PARAMETERS, b=PARAMETERS),
    st.builds(sm.Uniform, low=st.sampled_from([0, "1/8"]), high=PARAMETERS),
)


@settings(max_examples=12)
@given(FAMILIES)
def test_a_typed_law_is_its_family(family):
    for law in (sm.Survival(family.survival()), sm.Hazard(family.hazard())):
        for age in ("1/5", 1, 3):
            assert float(sm.lambdify([], law.survival(age))()) == pytest.approx(
                float(family.survival(age)), rel=1e-12
            )
        assert (law.support, law.atoms) == (family.support, ())
        assert law.hazard_shape in (family.hazard_shape, "unknown")


@pytest.mark.parametrize(
    ("text", "family"),
    [
        ("survival(1 - t/4)", "uniform(low=0, high=4)"),
        ("survival(1 - beta*t)", "uniform(low=0, high=1/beta)"),
        ("hazard(1/(4 - t))", "uniform(low=0, high=4)"),
        ("hazard(1/(1e-9 - t))", "uniform(low=0, high=1e-9)"),
        ("survival(min(1, max(0, (10 - t)/8)))", "uniform(low=2, high=10)"),
        ("hazard(2*t)", "weibull(shape=2, scale=1)"),
        ("hazard(1/(2*sqrt(t)))", "weibull(shape=1/2, scale=1)"),
        ("hazard(t/(1 + t))", "gamma(shape=2, rate=1)"),
        ("hazard(a*exp(b*t))", "gompertz(a=a, b=b)"),
        ("survival(1/(1 + t^3))", "loglogistic(shape=3, scale=1)"),
    ],
)
def test_same_as_the_family(text, family):
    law, known = as_distribution(text), as_distribution(family)
    assert is_zero(law.survival() - known.survival())
    for name in ("support", "hazard_shape", "hazard_at_zero", "hazard_at_infinity"):
        assert getattr(law, name) == getattr(known, name)


def test_jumps_are_atoms():
    law = sm.Survival(sp.Piecewise((sp.exp(-t) / 2, t <= 1), (sp.Rational(1, 10), t < 3), (0, True)))
    tenth = sp.Rational(1, 10)
    assert law.atoms == ((0, half), (1, sp.exp(-1) / 2 - tenth), (3, tenth))
    assert (law.survival(1), law.survival_before(1), law.survival_before(0)) == (tenth, sp.exp(-1) / 2, 1)
    assert is_zero(law.integrate(1, T, 0, sp.oo).value - 1)
    assert is_zero(law.integrate(T, T, 0, sp.oo).value - law.mean)
    assert law.hazard_shape == "unknown"


def test_a_hazard_without_a_closed_integral():
    law = sm.Hazard("exp(t^2)/(1 + t)")
    assert law.hazard() == sp.exp(t**2) / (1 + t)
    assert (law.survival(0), law.atoms, law.scale_hint) == (1, (), half)


@pytest.mark.parametrize(
    ("hazard", "shape"),
    [
        ("min(t, 2)", "nondecreasing"),
        (sp.Piecewise((2, t < 1), (1, True)), "nonincreasing"),
        ("1/sqrt(t) + t^2", "unknown"),
        ("2 + sin(t)", "unknown"),
        ("t + exp(-1e6*(t - 3.3)^2)", "unknown"),
        ("1 + t*exp(-t)", "hump"),
    ],
)
def test_shapes(hazard, shape):
    assert sm.Hazard(hazard).hazard_shape == shape


@pytest.mark.parametrize(
    ("law", "formula", "cause"),
    [
        (sm.Survival, "exp(t)", "rises at t = 1"),
        (sm.Survival, "2*exp(-t)", "is 2 at t = 0"),
        (sm.Survival, "1/2 + exp(-t)/2", "tends to 1/2"),
        (sm.Survival, "exp(-x)", "stays at"),
        (sm.Survival, "cos(t)", "rises"),
        (sm.Survival, "exp(-t - exp(-1e6*(t - 3.3)^2)/10)", "rises at t = about 3.3"),
        (sm.Survival, sp.Piecewise((1 - t, t < half), (sp.exp(-t), True)), "jumps up"),
        (sm.Survival, sp.exp(-sp.floor(t)), "cannot be used"),
        (sm.Hazard, "1 - t", "negative at t = 3/2"),
        (sm.Hazard, "1/t", "infinite just after t = 0"),
        (sm.Hazard, "exp(-t)", "never fail"),
        (sm.Hazard, "sqrt(4 - t)", "no real value at t = 6"),
    ],
)
def test_refusals(law, formula, cause):
    with pytest.raises(sm.InputError, match=f"is not a {law.family}.*{cause}"):
        law(formula)


def test_values_for_symbols_are_checked_too():
    with pytest.raises(sm.InputError, match="survival"):
        sm.Survival("p*exp(-t)").subs({"p": 2})


@pytest.mark.parametrize(
    ("formula", "shape", "last"),
    [
        ("erfc(log(t/1e-9)/(0.5*sqrt(2)))/2", "hump", 0),
        ("1/2 - erf((log(t) - 7)/(2*sqrt(2)))/2", "hump", 0),
        ("erfc(t - 5)/erfc(-5)", "increasing", sp.oo),
        ("erfc(sqrt(t/2) - 1/sqrt(2*t))/2 - exp(2)*erfc(sqrt(t/2) + 1/sqrt(2*t))/2", "hump", sp.S.Half),
    ],
)
def test_the_density_shows_the_shape_of_a_hazard_with_special_functions(formula, shape, last):
    law = sm.Survival(formula)
    assert (law.hazard_shape, law.hazard_at_infinity) == (shape, last)
