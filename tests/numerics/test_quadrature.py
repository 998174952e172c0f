"""Proven integrals against closed forms."""

import pytest
import sympy as sp
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Integral, erfc, exp, gamma, log, oo, pi, sqrt

from symmaint.numerics import gauss
from symmaint.numerics.balls import compile_ball, evaluate, to_ball
from symmaint.numerics.intervals import Interval, compile_interval
from symmaint.numerics.precision import working_precision

t, u, x, k, scale = sp.symbols("t u x k scale", positive=True)
R = sp.Rational
THIRD = R(1, 3)

KNOWN = {
    "concentrated at an end": (exp(-t), 0, 10**12, 1 - exp(-(sp.Integer(10) ** 12))),
    "narrow peak": (exp(-(10**8) * (t - THIRD) ** 2), -oo, oo, sqrt(pi) / 10**4),
    "strong singularity": (t ** R(-9, 10), 0, 1, 10),
    "weak singularity": (t ** R(1, 100), 0, 1, R(100, 101)),
    "logarithm at the top": (sqrt(1 - t) * log(1 - t), 0, 1, R(-4, 9)),
    "both ends": (1 / sqrt(t * (THIRD - t)), 0, THIRD, pi),
    "semicircle": (sqrt(1 - t**2), -1, 1, pi / 2),
    "inner singularity": (log(abs(t - 1)), 0, 2, -2),
    "removable": (sp.sin(t) / t, 0, 1, None),
    "cancelling end": (exp(-t) / sqrt(1 - exp(-t)), 0, oo, 2),
    "cancelling tail": (1 - sqrt(1 - exp(-t)), 0, oo, 2 - 2 * log(2)),
    "inverse weibull": (1 - exp(-1 / t**2), 0, oo, sqrt(pi)),
    "lognormal density": (exp(-5000 * (log(t) - 20) ** 2) / t, 0, oo, sqrt(pi / 5000)),
    "lognormal survival": (erfc((log(t) - 1) / sqrt(8)) / 2, 0, oo, exp(3)),
    "algebraic tail": (1 / (1 + t ** R(11, 10)), 0, oo, pi / R(11, 10) / sp.sin(pi / R(11, 10))),
    "gompertz": (exp((1 - exp(t)) / 1000), 0, oo, exp(R(1, 1000)) * sp.expint(1, R(1, 1000))),
    "gamma survival": (sp.uppergamma(THIRD, t / 10**6), 0, oo, 10**6 * gamma(1 + THIRD)),
    "far tail": (exp(-t), 1000, oo, exp(-1000)),
    "oscillating": (exp(-t) * sp.sin(t), 0, oo, R(1, 2)),
    "linear kink": (sp.Min(t, THIRD) * exp(-t), 0, oo, 1 - exp(-THIRD)),
    "curved kink": (sp.Min(t**2, 2), 0, 2, 4 - 4 * sqrt(2) / 3),
    "jumps": (sp.Piecewise((1, t < THIRD), (t, t < 1), (0, True)), 0, oo, R(7, 9)),
    "backwards": (t, 2, 1, R(-3, 2)),
}
SINE_INTEGRAL_OF_ONE = "0.94608307036718301494135331382317965781233795473811179 +/- 1e-52"


def assert_encloses(ball, truth, bits):
    assert ball.overlaps(truth) and ball.rel_accuracy_bits() >= bits


@pytest.mark.parametrize("name", KNOWN)
def test_known_integrals(name):
    integrand, low, high, value = KNOWN[name]
    with working_precision(130):
        truth = arb(SINE_INTEGRAL_OF_ONE) if value is None else to_ball(value)
        assert_encloses(to_ball(Integral(integrand, (t, low, high))), truth, 105)


def test_two_hundred_digits():
    with working_precision(700):
        convolution = Integral(t ** R(-1, 2) * (x - t) ** THIRD, (t, 0, x))
        truth = evaluate(x ** R(5, 6) * sp.beta(R(1, 2), 1 + THIRD), {x: R(7, 3)})
        assert_encloses(evaluate(convolution, {x: R(7, 3)}), truth, 670)


@settings(max_examples=25)
@given(tenths=st.integers(1, 400), decade=st.integers(-9, 12))
def test_weibull_mean_on_any_scale(tenths, decade):
    values = {k: R(tenths, 10), scale: R(10) ** decade}
    with working_precision(80):
        mean = evaluate(Integral(exp(-((t / scale) ** k)), (t, 0, oo)), values)
        assert_encloses(mean, evaluate(scale * gamma(1 + 1 / k), values), 55)


@pytest.mark.parametrize(
    ("integrand", "low", "high"),
    [(1 / t, 0, 1), (1 / t, 1, oo), (1 / (t - THIRD), 0, 1), (sqrt(1 - t), 0, 2), (sp.sin(t), 0, oo)],
    ids=str,
)
def test_what_has_no_value_gets_no_enclosure(integrand, low, high):
    with working_precision(64):
        assert not to_ball(Integral(integrand, (t, low, high))).is_finite()


@pytest.mark.parametrize("kink", [R(1, 10), THIRD, R(1, 2), 2])
def test_a_kink_may_fall_inside_on_or_beyond_the_limit(kink):
    with working_precision(100):
        ball = evaluate(Integral(sp.Heaviside(k - t) * t, (t, 0, x)), {k: kink, x: THIRD})
        assert_encloses(ball, to_ball(min(kink, THIRD) ** 2 / 2), 85)


def test_wide_limits_enclose_every_value():
    node = Integral(exp(-t), (t, 0, x))
    with working_precision(64):
        ball = compile_ball(node, [x])(arb(2, 0.5))
        assert all(ball.contains(1 - arb(-end).exp()) for end in (1.5, 2.5))
        low, high = compile_interval(node, [x])(Interval.between(1, oo))
        assert 0.632 < low <= 1 - arb(-1).exp() + 1e-15 and 1 <= high < 1.001


def test_moving_a_limit_costs_only_the_difference(monkeypatch):
    calls = []
    at = gauss.Integrand.enclose
    monkeypatch.setattr(gauss.Integrand, "enclose", lambda self, ball: calls.append(ball) or at(self, ball))
    function = compile_ball(Integral(exp(-(t ** R(7, 3))), (t, 0, x)), [x])
    closed = sp.lowergamma(R(3, 7), x ** R(7, 3)) * R(3, 7)
    with working_precision(301):
        function(arb(1))
        afresh = len(calls)
        for point in (1 + arb(2) ** -100, arb(2) ** -40):
            assert_encloses(function(point), evaluate(closed, {x: point}), 280)
            assert point < 1 or len(calls) - afresh < afresh / 20


@pytest.mark.parametrize(
    ("nested", "value"),
    [
        (Integral(exp(-Integral(2 * u, (u, 0, t))), (t, 0, oo)), sqrt(pi) / 2),
        (Integral(exp(-u * u), (u, t, oo), (t, 0, oo)), R(1, 2)),
        (Integral(1 / (1 + u + t), (u, 0, t), (t, 0, 1)), 3 * log(3) / 2 - 2 * log(2)),
        (Integral(Integral(t, (t, 0, t)) / sqrt(t), (t, 0, 1)), R(1, 5)),
    ],
    ids=str,
)
def test_nested_integrals(nested, value):
    with working_precision(50):
        assert_encloses(to_ball(nested), to_ball(value), 32)


def test_an_interrupt_comes_through_as_itself(monkeypatch):
    def interrupted(self, ball):
        raise KeyboardInterrupt

    monkeypatch.setattr(gauss.Integrand, "enclose", interrupted)
    with working_precision(64), pytest.raises(KeyboardInterrupt):
        to_ball(Integral(exp(-7 * t), (t, 1, 2)))


def test_integrals_of_a_constant_do_not_borrow_each_others_values():
    with working_precision(100):
        assert compile_ball(Integral(1, (u, 0, x)), [x])(arb(3) / 2).contains(arb(3) / 2)
        assert compile_ball(x * Integral(1, (u, 0, 2)), [x])(arb(1)).contains(2)
