import mpmath
import pytest
import sympy as sp
from sympy import Abs, Eq, Integral, Max, Min, Rational, cos, erfc, exp, log, oo, sin, sqrt

from symmaint.algebra import antiderivative, antiderivatives, integrate, integration, is_zero, substitute

u, x, y, k, a, b = sp.symbols("u x y k a b", positive=True)
F = sp.Function("F", real=True)
POINTS = [
    {x: Rational(7, 3), y: Rational(2, 5), k: Rational(7, 4), a: Rational(3, 5), b: Rational(1, 3)},
    {x: Rational(1, 2), y: Rational(5, 2), k: Rational(2, 3), a: Rational(3), b: Rational(1, 4)},
    {x: Rational(9, 2), y: Rational(1), k: Rational(3), a: Rational(2, 7), b: Rational(2, 7)},
]
repaired = 1 - exp(-a * (x - u))

CLOSED = {
    "polynomial times exponential": u**3 * exp(-a * u),
    "weibull": exp(-((u / b) ** k)),
    "weibull from an age": exp((y / b) ** k - ((y + u) / b) ** k),
    "weibull 3 from an age": exp(-(((y + u) / 4) ** 3)),
    "narrow lognormal": erfc(10 * (log(u) - 2)),
    "two exponentials": exp(-b * u) * repaired,
    "weibull 2 with repair": exp(y**2 - (y + u) ** 2) * repaired,
    "weibull 1/2 with repair": exp(sqrt(y) - sqrt(y + u)) * repaired,
    "gamma with repair": sp.uppergamma(k, b * (y + u)) * repaired,
    "lognormal": u * erfc((log(u) - a) / k),
    "gompertz with discount": exp(-k * u - a * (exp(b * u) - 1) / b),
    "loglogistic": 1 / (1 + (u / b) ** k),
    "rational": (1 + u) / ((2 + u) * (1 + u**2)),
    "root in the denominator": exp(-a * u) / sqrt(1 + u),
    "oscillating": u * exp(-a * u) * sin(b * u),
    "hazard times survival": (2 * u + 3 * u**2) * exp(-(u**2) - u**3),
    "logarithm": u * log(1 + u),
    "two kinks": Max(0, 1 - b * (y + u)) * Min(1, a * (x - u)),
    "absolute value": Abs(u - y) * exp(-u),
    "by sympy": sin(u) ** 2,
}


@pytest.mark.parametrize("name", CLOSED)
def test_closed_forms_match_mpmath(name):
    found = integrate(CLOSED[name], u, 0, x)
    assert found.closed
    for point in POINTS:
        kinks = [kink.subs(point) for kink in (y, 1 / b - y, x - 1 / a)]
        ends = sorted({0, point[x], *(kink for kink in kinks if 0 < kink < point[x])})
        with mpmath.workdps(20):
            function = sp.lambdify(u, CLOSED[name].subs(point), "mpmath")
            truth = mpmath.quad(function, [mpmath.mpmathify(end) for end in ends])
        assert float(substitute(found.value, point).evalf(25)) == pytest.approx(float(truth), rel=1e-11)


def test_the_integral_that_sympy_gets_wrong():
    assert integrate(sqrt(1 - u) * log(1 - u), u, 0, 1).value == Rational(-4, 9)


def test_an_untidied_value_is_the_same_integral():
    integrand = (1 + u) * exp(-a * u)
    rough = integrate(integrand, u, 0, x, short=False)
    assert rough.closed
    assert is_zero(rough.value - integrate(integrand, u, 0, x).value)


def test_equal_rates_are_a_branch():
    value = integrate(exp(-b * u) * exp(a * u), u, 0, x).value
    assert value.args[0].cond == Eq(a, b)
    assert substitute(value, {a: b}) == x


def test_a_real_rate_may_be_zero():
    rate = sp.Symbol("r", real=True)
    assert substitute(integrate(exp(rate * u), u, 0, x).value, {rate: sp.S.Zero}) == x


@pytest.mark.parametrize(
    ("integrand", "high"),
    [(1 / (u - 1) ** 2, 2), (1 / (u - 1), 3), (1 / (2 + cos(u)), 10), (sin(u), oo), (exp(-a * u - u**k), x)],
)
def test_what_cannot_be_trusted_stays_an_integral(integrand, high):
    found = integrate(integrand, u, 0, high)
    assert not found.closed
    assert found.value == Integral(integrand, (u, 0, high))


def test_an_atom_is_not_dropped():
    r = sp.Symbol("r", real=True)
    assert not integrate(sp.DiracDelta(r), r, 0, 1).closed


def test_divergence():
    assert integrate(1 / (1 + u), u, 0, oo).value is oo
    assert integrate(-1 / u**2, u, 0, 1).value is -oo


def test_terms_that_diverge_alone_are_kept_together():
    assert integrate(1 - F(u), u, 0, oo).value == Integral(1 - F(u), (u, 0, oo))


def test_constants_leave_an_unknown_integral():
    assert integrate(a * F(u) / F(y), u, 0, x).value == a * Integral(F(u), (u, 0, x)) / F(y)


@pytest.mark.parametrize("low", [sp.Integer(5), sp.Integer(10) ** 9])
def test_logarithms_are_real_on_the_range(low):
    assert is_zero(integrate(1 / (4 - u), u, low, x).value.subs(x, 2 * low) + log((2 * low - 4) / (low - 4)))


def test_symbols_without_assumptions_are_kept():
    rate, age = sp.symbols("rate age")
    assert integrate(exp(-rate * age), age, 0, oo).value == 1 / rate


def test_antiderivative():
    assert is_zero(antiderivative(1 / u**2 + exp(-u), u).diff(u) - 1 / u**2 - exp(-u))
    assert antiderivative(exp(-u - u**3), u) is None


@pytest.mark.parametrize(
    "wrong",
    [lambda v: v / 2, lambda v: 2 * sp.atan(sp.tan(v / 2) / sqrt(3)) / sqrt(3)],
    ids=["slope", "jump"],
)
def test_a_wrong_antiderivative_is_caught(wrong, monkeypatch):
    monkeypatch.setattr(antiderivatives, "find_antiderivative", lambda _, v: wrong(v))
    own = sp.Dummy(positive=True)
    assert not integrate(1 / (2 + cos(own)), own, 0, 10).closed


def test_running_out_of_time_leaves_the_integral(monkeypatch):
    def endless(*_):
        while True:
            sum(range(100))

    monkeypatch.setattr(antiderivatives, "find_antiderivative", endless)
    monkeypatch.setattr(integration, "_SECONDS", 0.02)
    assert integrate(u**17, u, 0, 1).value == Integral(u**17, (u, 0, 1))


def test_an_integral_from_a_remote_age_is_closed():
    start = sp.Integer(10**12)
    assert sp.expand(integrate(u, u, start, x).value) == (x**2 - start**2) / 2
