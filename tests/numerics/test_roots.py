"""Roots, signs, isolation and systems."""

import mpmath
import pytest
import sympy as sp
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import exp, log, oo, sqrt

from symmaint.errors import UndecidedError
from symmaint.numerics.balls import bind, to_ball, to_mpf
from symmaint.numerics.isolation import isolate, prove_sign, range_of
from symmaint.numerics.precision import working_precision
from symmaint.numerics.roots import Root, bracket_root
from symmaint.numerics.signs import rational_root, sign_of
from symmaint.numerics.systems import enclose_solution

t, u, k, c = sp.symbols("t u k c", positive=True)
R = sp.Rational


@settings(max_examples=40)
@given(
    decade=st.integers(-400, 400), power=st.integers(1, 300), rising=st.booleans(), bits=st.integers(53, 600)
)
def test_a_root_is_found_on_any_scale(decade, power, rising, bits):
    truth = R(10) ** decade / 3
    function = bind((1 if rising else -1) * ((t / c) ** k - 1), t, {c: truth, k: R(power, 30)})
    bracket = bracket_root(function, 1, rising=rising)
    with working_precision(bits):
        ball = Root(function, bracket).enclose()
    with working_precision(2 * bits):
        assert ball.contains(to_ball(truth)) and ball.rel_accuracy_bits() > bits - 24


@pytest.mark.parametrize(
    ("expr", "bracket", "truth"),
    [
        ((t - R(1, 3)) ** 3, (0, 1), R(1, 3)),
        (exp(t) - 3, (0, 10**6), log(3)),
        (sp.Max(t - 2, 9 * t - 18 + sqrt(2)), (0, 5), 2 - sqrt(2) / 9),
        ((t**2 - 1) / (t - 1) - R(7, 3), (0, 2), R(4, 3)),
        (sp.sin(t), (-1, 2), 0),
        (t - 2, (2, 3), 2),
    ],
    ids=str,
)
def test_awkward_roots(expr, bracket, truth):
    with working_precision(120):
        ball = Root(bind(expr, t), bracket).enclose()
        assert ball.overlaps(to_ball(truth)) and ball.rad() < 1e-30


def test_many_digits_take_few_evaluations():
    points, function = [], bind(t * exp(t) - 1, t)
    root = Root(lambda point: points.append(point) or function(point), (0, 1))
    with working_precision(33_300):
        ball = root.enclose()
        assert ball.overlaps(arb(1).lambertw()) and ball.rel_accuracy_bits() > 33_280
    assert len(points) < 40


def test_a_wrong_derivative_cannot_move_the_root():
    with working_precision(80):
        assert Root(bind(t**2 - 2, t), (0, 3), bind(-1 / t, t)).enclose().overlaps(arb(2).sqrt())


def test_a_small_value_is_not_a_root():
    assert bracket_root(bind(exp(-t), t), 30, rising=False) is None
    with pytest.raises(UndecidedError, match="change sign"):
        Root(bind(exp(-t), t), (30, 60))


def test_a_root_next_to_a_finite_end():
    low, high = bracket_root(bind(1 / (1 - t) - 10**30, t), R(1, 2), rising=True, high=1)
    with working_precision(400):
        assert low < 1 - arb(10) ** -30 < high < 1


@pytest.mark.parametrize(
    ("expr", "sign"),
    [
        (log(6) - log(2) - log(3), 0),
        (sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6)), 0),
        (sp.gamma(R(4, 3)) - sp.gamma(R(1, 3)) / 3, 0),
        (sp.floor(3 * t) - 1, 0),
        (log(6) - log(2) - log(3) - exp(-2000), -1),
        (exp(-(sp.Integer(10) ** 30)), 1),
        (sp.atan(R(1, 2)) + sp.atan(t) - sp.pi / 4, None),
        (sqrt(t - 1), None),
    ],
    ids=str,
)
def test_sign_of(expr, sign):
    assert sign_of(expr, {t: R(1, 3)}) == sign


def test_a_rational_root_counts_only_if_it_is_exact():
    with working_precision(100):
        ball = to_ball(R(3, 20))
        assert rational_root(t**2 - R(9, 400), t, ball) == R(3, 20)
        assert rational_root(t**2 - R(9, 400) + exp(-500), t, ball) is None


def age_replacement(survival, ratio):
    return -survival.diff(t) / survival * sp.Integral(survival.subs(t, u), (u, 0, t)) - 1 + survival - ratio


@pytest.mark.parametrize(
    ("expr", "low", "high", "roots"),
    [
        (t**3 - t, -oo, oo, [-1, 0, 1]),
        (sp.sin(t), 0, 10, [sp.pi, 2 * sp.pi, 3 * sp.pi]),
        (t ** R(1, 100) - 10**5, 0, oo, [10**500]),
        (1 / (R(1, 3) - t) - 5, 0, R(1, 3), [R(2, 15)]),
        (sp.Max(t - 2, -1) + sp.Min(t**2, 1) / 2, 0, oo, [R(3, 2)]),
        ((t - 5) ** 2 - R(1, 10**20), 0, oo, [5 - R(1, 10**10), 5 + R(1, 10**10)]),
        (age_replacement(exp(-t) / 2 + exp(-3 * t) / 2, 1), 0, oo, []),
    ],
    ids=str,
)
def test_isolation_finds_every_root(expr, low, high, roots):
    found = isolate(expr, t, low, high)
    assert found.complete and len(found.changes) == len(roots)
    with working_precision(200):
        assert all(
            change.low < to_ball(root) < change.high
            for change, root in zip(found.changes, roots, strict=True)
        )


def test_isolation_sees_a_dip_that_sampling_would_miss():
    found = isolate(1 - 2 * exp(-(10**12) * (t - R(7, 3)) ** 2), t, 0, oo)
    assert found.complete and [change.rising for change in found.changes] == [False, True]


@pytest.mark.parametrize(
    ("survival", "ratio", "directions"),
    [
        (exp(-(t**8)) / 10 + 9 * exp(-((t / 10) ** 3)) / 10, R(1, 20), [True, False, True]),
        (sp.erfc(sqrt(2) * log(t)) / 2, R(1, 10), [True, False]),
        ((1 + t) * exp(-t), 1 - R(1, 10**9), [True]),
    ],
    ids=["two humps", "lognormal", "a hair from the threshold"],
)
def test_isolation_of_optimality_equations(survival, ratio, directions):
    found = isolate(age_replacement(survival, ratio), t, 0, oo)
    assert found.complete and [change.rising for change in found.changes] == directions


@pytest.mark.parametrize(
    ("expr", "changes"),
    [((t - 1) ** 2, 0), (1 / (t - 1), 1), (t - 3 * sp.floor(t) + R(1, 2), 1), (sqrt(1 - t) + 1, 0)],
    ids=["double zero", "pole", "jump", "undefined"],
)
def test_isolation_says_when_it_has_no_proof(expr, changes):
    found = isolate(expr, t, 0, R(5, 4), budget=200)
    assert not found.complete and "could not be bounded" in found.reason and len(found.changes) == changes


def test_prove_sign():
    assert prove_sign(1 - exp(-t) - t, t, 0, oo) == -1
    assert prove_sign((t - 1) ** 2, t, 0, oo, budget=100) is None
    assert prove_sign((t - 1) ** 2, t, 0, oo, strict=False) == 1
    assert prove_sign(sp.Min(0, 1 - t), t, 0, oo, strict=False) == -1
    assert prove_sign(10**40 - t, t, 0, oo, strict=False) is None


def test_range_of():
    low, high = range_of(t * exp(-t), t, 0, oo)
    assert low == 0 and arb(-1).exp() < high < 0.37


def test_a_system_is_solved_with_a_proof():
    equations = [sp.Integral(2 * k, (k, 0, t)) + (u / c) ** 2 - 5, sp.Max(t, 0) * u / c - 2]
    with working_precision(400):
        first, second = enclose_solution(equations, [t, u], [0.8, 2.5e9], {c: R(10**10, 9)})
        assert first.contains(1) and second.overlaps(to_ball(R(2 * 10**10, 9)))
        assert min(first.rel_accuracy_bits(), second.rel_accuracy_bits()) > 370


@pytest.mark.parametrize("first", [t**2 + u**2 + 1, (t - u) ** 2, exp(-t)], ids=str)
def test_a_system_without_a_simple_solution_gets_no_proof(first):
    with working_precision(100):
        assert enclose_solution([first, u - 1], [t, u], [2, 2]) is None


@pytest.mark.parametrize("shape", [R(5, 2), R(101, 100)])
def test_weibull_age_replacement_against_plain_mpmath(shape):
    equation = t ** (k - 1) * sp.lowergamma(1 / k, t**k) + exp(-(t**k)) - 2
    function = bind(equation, t, {k: shape})
    root = Root(function, bracket_root(function, 1, rising=True))
    with working_precision(700):
        age, power = to_mpf(root.enclose()), mpmath.mpf(shape.p) / shape.q

        def plain(x):
            return x ** (power - 1) * mpmath.gammainc(1 / power, 0, x**power) + mpmath.exp(-(x**power)) - 2

        assert plain(age * (1 - mpmath.mpf(10) ** -200)) < 0 < plain(age * (1 + mpmath.mpf(10) ** -200))
