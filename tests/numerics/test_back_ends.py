"""Every back end computes every supported function as SymPy defines it."""

import mpmath
import pytest
import sympy as sp
from flint import acb, arb
from hypothesis import given, settings
from hypothesis import strategies as st

from symmaint.errors import InputError
from symmaint.numerics import lowering
from symmaint.numerics.balls import compile_ball, evaluate, to_ball, to_mpf
from symmaint.numerics.continuation import BOXES
from symmaint.numerics.floats import lambdify
from symmaint.numerics.functions import FUNCTIONS, expm1, log1p, tricomi
from symmaint.numerics.intervals import Interval, compile_interval
from symmaint.numerics.precision import working_precision
from symmaint.numerics.program import program

x, a = sp.symbols("x a", real=True)
n = sp.Symbol("n", integer=True)
R = sp.Rational

ANYWHERE = [
    *(f(x) for f in (sp.exp, sp.sin, sp.cos, sp.tan, sp.atan, sp.sinh, sp.cosh, sp.tanh, sp.asinh, sp.erf)),
    *(f(x) for f in (sp.erfc, sp.erfi, sp.floor, sp.ceiling, sp.frac, sp.sign, sp.Abs, sp.Heaviside, sp.Ei)),
    *(
        f(x)
        for f in (sp.cot, sp.sec, sp.csc, sp.coth, sp.sech, sp.csch, sp.acot, sp.acsch, sp.sinc, sp.gamma)
    ),
    sp.Min(x, a, 2),
    sp.Max(x, a),
    sp.Mod(x, a),
    sp.erf2(x, a),
    sp.exp(x) - 1,
    x**3 / a - x**-2,
    sp.hyper([a], [R(5, 2)], x),
    sp.Piecewise((x, (x < -1) | (x >= 3)), (a * x, (x > 0) & ~(a <= 2)), (sp.pi, sp.Ne(x, a)), (0, True)),
    sp.Sum(x**n / sp.factorial(n), (n, 0, 4)) + sp.Product(x + n, (n, 1, 3)),
]
POSITIVE = [
    *(
        f(x)
        for f in (sp.log, sp.sqrt, sp.loggamma, sp.digamma, sp.trigamma, sp.LambertW, sp.factorial, sp.li)
    ),
    *(f(a, x) for f in (sp.lowergamma, sp.uppergamma, sp.expint, sp.Pow, sp.beta)),
    *(f(a, x) for f in (sp.besseli, sp.besselj, sp.besselk, sp.bessely)),
    *(f(x + 1) for f in (sp.log, sp.acosh, sp.asec, sp.acsc, sp.acoth)),
    sp.uppergamma(-a, x),
    sp.binomial(x + a, a),
    sp.hyper([1, 1 / a], [1 + 1 / a], -x),
]
BELOW_ONE = [*(f(x) for f in (sp.asin, sp.acos, sp.atanh, sp.erfinv, sp.asech)), sp.LambertW(-x / 3, -1)]
CASES = [
    *((expr, -6, 6) for expr in ANYWHERE),
    *((expr, 0, 30) for expr in POSITIVE),
    *((expr, 0, 1) for expr in BELOW_ONE),
]


def test_the_cases_cover_the_table():
    used = {node.func for expr, *_ in CASES for node in sp.preorder_traversal(expr)}
    inserted = {
        expm1,
        log1p,
        tricomi,
        sp.UnevaluatedExpr,
        sp.re,
        sp.conjugate,
        type(sp.GoldenRatio),
        type(sp.zoo),
    }
    assert {*FUNCTIONS, *lowering._DEFINITIONS} - used == inserted


@pytest.mark.parametrize(("expr", "low", "high"), CASES, ids=[str(case[0])[:30] for case in CASES])
@settings(max_examples=5)
@given(share=st.integers(1, 1008), order=st.integers(1, 40))
def test_back_ends_agree(expr, low, high, share, order):
    point = (low + (high - low) * R(share, 1009), R(order, 7))
    truth = expr.subs(dict(zip((x, a), point, strict=True))).doit().evalf(50)
    with working_precision(150):
        expected = mpmath.mpf(truth)
        margin = abs(expected) * 1e-30
        balls = list(map(to_ball, point))
        ball = compile_ball(expr, (x, a))(*balls)
        assert abs(to_mpf(ball) - expected) + to_mpf(ball.rad()) <= margin
        low_end, high_end = compile_interval(expr, (x, a))(*balls)
        assert max(abs(to_mpf(end) - expected) for end in (low_end, high_end)) <= margin
        assert abs(lambdify((x, a), expr)(*point) - expected) <= margin
        box = program(expr, (x, a), BOXES)(acb(balls[0], arb(0, 1e-35)), acb(balls[1]))
        assert box.overlaps(acb(ball)) and (box.is_finite() or expr.has(sp.erfinv))
    assert lambdify((x, a), expr, "numpy")(*map(float, point)) == pytest.approx(float(truth), rel=1e-9, abs=0)


@pytest.mark.parametrize(("expr", "low", "high"), CASES, ids=[str(case[0])[:30] for case in CASES])
@settings(max_examples=8)
@given(shares=st.lists(st.integers(0, 64), min_size=3, max_size=3).map(sorted), order=st.integers(1, 40))
def test_wide_input_encloses_every_point_in_it(expr, low, high, shares, order):
    with working_precision(80):
        first, inside, last = (to_ball(low + (high - low) * R(share, 64)) for share in shares)
        parameter = to_ball(R(order, 7))
        value = compile_ball(expr, (x, a))(inside, parameter)
        ball = compile_ball(expr, (x, a))(first.union(last), parameter + arb(0, 0.01))
        bounds = compile_interval(expr, (x, a))(Interval(first, last), parameter)
        assert not ball.is_finite() or (value.is_finite() and ball.overlaps(value))
        assert not (value < bounds.low or value > bounds.high)


@pytest.mark.parametrize(
    ("expr", "centre"),
    [
        (sp.sqrt(x), -2),
        (sp.log(x), -2),
        (sp.log(1 + x), -2),
        (sp.asin(x), 2),
        (sp.atanh(x), -2),
        (sp.acosh(x), 0),
        (sp.atan(x), 2j),
        (sp.asinh(x), -2j),
        (sp.loggamma(x), -2.5),
        (sp.lowergamma(R(1, 3), x), -2),
        (sp.uppergamma(R(1, 3), x), -2),
        (sp.Ei(x), 0),
        (sp.besselk(R(1, 3), x), -2),
        (sp.LambertW(x), -2),
        (sp.hyper([1, R(1, 3)], [R(4, 3)], x), 2),
        (sp.Abs(x), 0),
        (sp.floor(x), 2),
        (sp.Max(x, 2), 2),
        (sp.Piecewise((x, x < 2), (2, True)), 2),
    ],
    ids=str,
)
def test_continuation_refuses_a_box_across_a_cut_or_kink(expr, centre):
    with working_precision():
        assert not program(expr, (x,), BOXES)(acb(centre) + acb(arb(0, 0.1), arb(0, 0.1))).is_finite()


@pytest.mark.parametrize(
    "outer", [sp.sign, sp.Heaviside, sp.atan, sp.erfc, lambda y: y**a, lambda y: sp.Min(y, 1)]
)
def test_an_undefined_value_is_never_absorbed(outer):
    expr = outer(sp.acosh(x))
    with working_precision():
        assert not compile_ball(expr, (x, a))(arb(0), arb(0)).is_finite()
        assert not compile_interval(expr, (x, a))(arb(0), arb(0)).is_defined


@pytest.mark.parametrize(
    "function", [sp.lowergamma, sp.uppergamma, sp.expint, lambda _, z: sp.erfc(sp.sqrt(z))]
)
@pytest.mark.parametrize("age", [R(1, 10**30), R(16, 3), R(61, 3), R(901, 3)])
def test_incomplete_gamma_keeps_its_accuracy(function, age):
    with working_precision(64):
        assert evaluate(function(a, x), {a: R(100, 101), x: age}).rel_accuracy_bits() > 48


def test_extreme_ages():
    with working_precision(200):
        ball = evaluate(sp.lowergamma(a, x), {a: R(100, 101), x: R(14 * 10**30, 11)})
        assert ball.overlaps(to_ball(R(100, 101)).gamma()) and ball.rel_accuracy_bits() > 180
        assert evaluate(sp.exp(-x), {x: 10**30}).log().overlaps(arb(-(10**30)))


@pytest.mark.parametrize(
    ("function", "method"), [(sp.lowergamma, "gamma_lower"), (sp.uppergamma, "gamma_upper")]
)
@pytest.mark.parametrize("step", [-150, -300, -501, -800])
def test_a_value_carried_to_a_nearby_point_is_still_enclosed(function, method, step):
    with working_precision(3000):
        point = 3 + arb(2) ** step
        truth = getattr(point, method)(arb(0.375))
    with working_precision(1000):
        evaluate(function(a, x), {a: R(3, 8), x: 3})
        carried = evaluate(function(a, x), {a: R(3, 8), x: point})
    assert carried.contains(truth) and carried.rel_accuracy_bits() > 980


@pytest.mark.parametrize(
    ("expr", "named"),
    [
        (sp.zeta(x), "zeta is not supported"),
        (sp.Function("F")(x).diff(x), "F has no formula"),
        (sp.I * x, "imaginary"),
        (x + a, "a has no value"),
        (sp.Integral(a, a) * x, "both limits"),
        (sp.Integral(sp.DiracDelta(a - x), (a, 0, 1)), "DiracDelta"),
        (sp.Sum(x**n, (n, 0, sp.oo)), "whole numbers"),
    ],
)
def test_what_is_unsupported_is_named(expr, named):
    with pytest.raises(InputError, match=named):
        compile_ball(expr, (x,))
