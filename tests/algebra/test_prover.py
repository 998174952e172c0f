import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Eq, Integral, Max, Min, Piecewise, Rational, erf, erfc, exp, gamma, log, oo, sqrt

from symmaint.algebra import is_zero
from symmaint.algebra.spotchecks import ball_at, sample_points
from symmaint.notation import Stieltjes

x, y, k, a, b, t, u = sp.symbols("x y k a b t u", positive=True)
r, s = sp.symbols("r s", real=True)
F, R, V = (sp.Function(name, real=True) for name in "FRV")
upper, lower = sp.uppergamma, sp.lowergamma
half = Rational(1, 2)


def lost(end):
    return Integral(F(y + u), (u, 0, end))


IDENTITIES = {
    "rational": 1 / (x * (x + 1)) - 1 / x + 1 / (x + 1),
    "exponentials": exp(x / 2) * (exp(x / 2) + exp(y)) - exp(x) - exp(y + x / 2),
    "fractions in exponents": exp(x / (x + y)) * exp(y / (x + y)) - sp.E,
    "powers": (x / a) ** k * a / x - x ** (k - 1) * a ** (1 - k),
    "root of a power": ((x / a) ** k) ** (1 / k) - x / a,
    "radicals": 1 / (sqrt(x + y) - sqrt(y)) - (sqrt(x + y) + sqrt(y)) / x,
    "nested radicals": (sqrt(1 + sqrt(x)) + 1) * (sqrt(1 + sqrt(x)) - 1) * sqrt(x) - x,
    "numbers": (sqrt(2) + sqrt(3)) ** 2 - 5 - 2 * sqrt(6) + log(12) - 2 * log(2) - log(3),
    "logarithms": log(x**2 + x * y) - log(x) - log(x + y) + log(exp(a) * (1 + exp(-a))) - log(1 + exp(a)),
    "logarithm of either sign": log((a - b * x) / a) - log(a - b * x) + log(a),
    "trigonometry": sp.sin(x + y)
    - sp.sin(x) * sp.cos(y)
    - sp.cos(x) * sp.sin(y)
    + sp.cosh(x) ** 2
    - sp.sinh(x) ** 2
    - 1,
    "gamma": gamma(1 / k) / gamma(1 + 1 / k) - k,
    "incomplete gamma": lower(k + 1, a * x) - k * lower(k, a * x) + (a * x) ** k * exp(-a * x),
    "both incomplete gammas": lower(k, x) + upper(k, x) - gamma(k),
    "erf": erfc(x - y) - 1 - erf(a * (y - x) / a) + erf(a * (x + y)) + erfc(a * x + a * y) - 1,
    "min and max": Min(x, y) + Max(x, y) - x - y,
    "abs": Max(r, s) - (r + s + Abs(r - s)) / 2,
    "nested min": Min(x, Max(y, a)) - Max(Min(x, y), Min(x, a)),
    "branches": Piecewise((x, x + y < 1 / b), (1 / b - y, True))
    - Piecewise((1 / b - y, b * x + b * y >= 1), (x, True)),
    "degenerate branch": Piecewise((x, Eq(a, b)), (x / (a - b), True)) - x / (a - b),
    "kinked integrands": Integral(Min(F(t), a), (t, y, x)) + Integral(Max(F(u), a) - a - F(u), (u, y, x)),
    "renaming": Integral(F(t), (t, 0, x)) - Integral(F(u), (u, 0, x)),
    "linearity": Integral(a * (1 - F(t)), (t, 0, x)) - a * x + a * Integral(F(u), (u, 0, x)),
    "splitting": Integral(F(t), (t, 0, x)) + Integral(F(t), (t, x, oo)) - Integral(F(t), (t, 0, oo)),
    "shift": Integral(F(y + u) - F(u), (u, 0, x)) - Integral(F(t), (t, y, x + y)) + Integral(F(t), (t, 0, x)),
    "scaling": Integral(F(a * u), (u, 0, x)) - Integral(F(t), (t, 0, a * x)) / a,
    "reflection": Integral(F(y + u) * R(x - u), (u, 0, x)) - Integral(F(y + x - t) * R(t), (t, 0, x)),
    "discounting": Integral(exp(-a * u) * (1 - F(u)), (u, 0, x))
    - (1 - exp(-a * x)) / a
    + Integral(exp(-a * t) * F(t), (t, 0, x)),
    "by parts": Integral(t * F(t).diff(t), (t, 0, x)) - x * F(x) + Integral(F(t), (t, 0, x)),
    "by parts in a ratio": (Integral(t * F(t).diff(t), (t, 0, x)) + Integral(F(t), (t, 0, x))) / (1 + F(x))
    - x * F(x) / (1 + F(x)),
    "order of integration": Integral(Integral(F(u), (u, 0, t)), (t, 0, x))
    - Integral((x - u) * F(u), (u, 0, x)),
    "closed form": Integral(exp(-(u**2)), (u, 0, x)) - sqrt(sp.pi) * erf(x) / 2,
    "chain rule": F(x + y).diff(x) - F(x + y).diff(y) + F(t).diff(t).subs(t, x) - F(x).diff(x),
    "stieltjes linearity": Stieltjes(a * V(x - t) + 1, R(t), t, 0, x)
    - a * Stieltjes(V(x - u), R(u), u, 0, x)
    - R(x),
    "stieltjes by parts": Stieltjes(lost(x - t), R(t), t, 0, x) - Integral(F(y + u) * R(x - u), (u, 0, x)),
    "stieltjes with an atom": Stieltjes(x - t, R(t), t, 0, x) - Integral(R(t), (t, 0, x)),
}

NEAR_MISSES = {
    "tiny": exp(-x - 1000),
    "root of a square": sqrt(r**2) - r,
    "root of a product": sqrt(r * s) - sqrt(r) * sqrt(s),
    "root of a difference": sqrt((x - 1) * (x - 2)) - sqrt(x - 1) * sqrt(x - 2),
    "logarithm of a square": log(r**2) - 2 * log(r),
    "power of a power": ((x - 1) ** 2) ** k - (x - 1) ** (2 * k),
    "complex symbol": log(exp(sp.Symbol("z"))) - sp.Symbol("z"),
    "complex modulus": Abs(sp.Symbol("z")) ** 2 - sp.Symbol("z") ** 2,
    "one point": Piecewise((1, x <= 1), (0, True)) - Piecewise((1, x < 1), (0, True)),
    "narrow branch": Piecewise((1, (x > 1) & (x < 1 + Rational(1, 10**30))), (0, True)),
    "wrong index": upper(k + 1, x) - (k + 1) * upper(k, x) - x**k * exp(-x),
    "arctangent jumps": sp.atan(r) + sp.atan(1 / r) - sp.pi / 2,
    "shift at infinity": Integral(F(u + y) - F(u), (u, 0, oo)) + Integral(F(u), (u, 0, y)),
    "frullani": Integral((F(a * u) - F(b * u)) / u, (u, 0, x)) - Integral(F(u) / u, (u, b * x, a * x)),
    "constant of integration": Integral(F(t).diff(t), (t, 0, x)) - F(x),
    "singular start": Integral(1 / sqrt(x**2 - u**2), (u, 0, x)),
    "zero times infinity": x * Integral(1 / u**2, (u, x, 1)) + x,
    "dropped atom": Stieltjes(1, R(t), t, 0, x) - R(x) + R(0),
    "needs continuity": Stieltjes(R(t), R(t), t, 0, x) - R(x) ** 2 / 2,
    "common atoms": Stieltjes(F(t), R(t), t, 0, x) + Stieltjes(R(t), F(t), t, 0, x) - F(x) * R(x),
    "integral under a derivative": sp.Derivative(Integral(F(t), (t, 0, x)), x),
    "integral under a floor": sp.floor(Integral(F(t), (t, 0, x))),
    "bound and free": Integral(F(t), (t, 0, x)) - x * F(t),
    "undefined everywhere": 1
    / (exp(x / 2) * (exp(x / 2) + 1) - exp(x) - exp(x / 2))
    * (sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1),
}


@pytest.mark.parametrize("name", IDENTITIES)
def test_proves(name):
    assert is_zero(IDENTITIES[name])


@pytest.mark.parametrize("name", IDENTITIES)
def test_does_not_prove_a_perturbed_identity(name):
    assert not is_zero(IDENTITIES[name] + x / 10**40)


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_does_not_prove(name):
    assert not is_zero(NEAR_MISSES[name])


def test_uses_what_is_known_to_be_positive():
    split = log((x - 1) * (x - 2)) - log(x - 1) - log(x - 2)
    assert not is_zero(split)
    assert is_zero(split, positive=[x - 2])
    assert is_zero(Min(x, y) - y, positive=[x - a, a - y])


FORMULAS = st.recursive(
    st.sampled_from([x, r, x - 1, sp.Integer(2), half]),
    lambda inner: st.one_of(
        st.builds(
            lambda f, one: f(one),
            st.sampled_from([exp, log, sqrt, erf, lambda z: z**2, lambda z: z**k]),
            inner,
        ),
        st.builds(lambda f, one, other: f(one, other), st.sampled_from([sp.Add, sp.Mul]), inner, inner),
    ),
    max_leaves=5,
)


@settings(max_examples=120)
@given(FORMULAS)
def test_careless_rewriting_is_proved_only_where_it_is_right(formula):
    difference = formula - sp.expand(sp.powdenest(formula, force=True), force=True)
    if is_zero(difference):
        values = [ball_at(difference, point) for point in list(sample_points(difference))[:6]]
        assert not any(value > 0 or value < 0 for value in values)
