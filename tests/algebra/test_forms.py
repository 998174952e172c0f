import pytest
import sympy as sp
from sympy import Abs, Integral, Max, Min, Piecewise, Rational, erfc, exp, gamma, log, oo, sqrt

from symmaint.algebra import limit, limits, smooth_pieces, substitute, tidy
from symmaint.algebra.spotchecks import ball_at
from symmaint.algebra.tidying import size

t, x, k, a, b, C, K = sp.symbols("t x k a b C K", positive=True)


@pytest.mark.parametrize(
    ("long", "short"),
    [
        (gamma(1 / k) / gamma(1 + 1 / k), k),
        (exp(a * x) * exp(-a * x - b * t) * x, x * exp(-b * t)),
        (K - C / a + C * exp(-a * x) / a, K - C * (1 - exp(-a * x)) / a),
        ((x**2 - 1) / (x - 1), x + 1),
        (K + C * x - C * Integral(exp(-(t**3)), (t, 0, x)), K + C * (x - Integral(exp(-(t**3)), (t, 0, x)))),
        (Piecewise((a / x * (x + x**2), x < 1), (0, True)), Piecewise((a * (1 + x), x < 1), (0, True))),
    ],
)
def test_tidy_is_as_short_as_print_and_keeps_the_value(long, short):
    point = {symbol: Rational(n + 2, 11) for n, symbol in enumerate((x, t, k, a, b, C, K))}
    assert size(tidy(long)) <= size(short)
    assert abs(ball_at(tidy(long), point, 80) - ball_at(long, point, 80)) < 1e-12


@pytest.mark.parametrize(
    ("formula", "point", "side", "expected"),
    [
        (t**k * exp(-a * t), oo, "-", 0),
        (t * log(t), 0, "+", 0),
        (t**t, 0, "+", 1),
        (exp(-(t**2)) / (t * erfc(t)), oo, "-", sqrt(sp.pi)),
        (t ** (k - 1) * exp(-t) / sp.uppergamma(k, t), oo, "-", 1),
        ((exp(-t) + 2 * exp(-2 * t)) / (exp(-t) + exp(-2 * t)), oo, "-", 1),
        ((1 - exp(-a * t)) / t, 0, "+", a),
        ((1 + a / t) ** t, oo, "-", exp(a)),
        (sqrt(t**2 + t) - t, oo, "-", Rational(1, 2)),
        (1 / (4 - t), 4, "-", oo),
        (1 / (4 - t), 4, "+", -oo),
        (t + log((1 + t) * exp(-t)) - 1000, oo, "-", oo),
        (log(log(t)), oo, "-", oo),
        (Piecewise((0, t < 1), (a, True)), 1, "-", 0),
        (Min(t, a), oo, "-", a),
        (sp.sin(t), oo, "-", None),
        (t ** (k - 1), oo, "-", None),
        (exp((a - b) * t), oo, "-", None),
        (a**t, oo, "-", None),
        ((a - b) * t, oo, "-", None),
        (sp.Function("F")(t), oo, "-", None),
    ],
)
def test_limits(formula, point, side, expected):
    assert limit(formula, t, point, side) == expected


def test_a_regular_point_needs_no_series(monkeypatch):
    monkeypatch.setattr(limits, "_limit_at_infinity", None)
    point, rate = sp.Rational(89, 50), sp.Rational(429, 500)
    assert limit(sp.exp(1 - sp.exp(rate * t)) - t, t, point, "-") == sp.exp(1 - sp.exp(rate * point)) - point


def test_a_wrong_limit_is_caught(monkeypatch):
    monkeypatch.setattr(limits, "quick_limit", lambda *_: sp.S.One)
    monkeypatch.setattr(sp, "limit", lambda *_: sp.S.One)
    assert limit(17 * t / (1 + t), t, oo) is None


def test_smooth_pieces():
    assert smooth_pieces(Max(1, Abs(t - 3)), t) == ((0, 2, 3 - t), (2, 4, 1), (4, oo, t - 3))
    assert smooth_pieces(Min(1, a / t**2), t) == ((0, sqrt(a), 1), (sqrt(a), oo, a / t**2))
    assert smooth_pieces(Min(t, a) + Min(t, b), t) is None
    assert smooth_pieces(Min(t, sp.cos(t)), t) is None


def test_substitution_survives_a_fitted_shape():
    value = substitute(
        (t / b) ** k, {t: sp.Integer(720), b: Rational(2469, 2), k: Rational(2123456789, 10**9)}
    )
    assert float(value) == pytest.approx((720 / 1234.5) ** 2.123456789, rel=1e-13)


def test_substitution_respects_bound_variables():
    moved = substitute(Integral(t * x, (t, 0, t)), {x: t, t: a})
    assert moved.doit() == t * a**2 / 2
