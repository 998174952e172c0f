"""Interval arithmetic and growth forms, where balls cannot go: next to 0 and out to infinity."""

import operator

import pytest
import sympy as sp
from flint import arb
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symmaint.numerics.balls import ball_sign, evaluate, to_ball
from symmaint.numerics.exponents import VARIABLE as x
from symmaint.numerics.growth import Growth
from symmaint.numerics.intervals import Interval, compile_interval
from symmaint.numerics.precision import working_precision

R, oo = sp.Rational, sp.oo
NEAR_ZERO, TAIL = (0, R(1, 1024)), (1024, oo)


@pytest.fixture(autouse=True, scope="module")
def _precision():
    with working_precision(80):
        yield


triples = st.lists(st.integers(-5, 5), min_size=3, max_size=3).map(sorted)


@pytest.mark.parametrize(
    "operation", [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow]
)
@given(left=triples, right=triples)
def test_operations_enclose(operation, left, right):
    bounds = operation(Interval.between(left[0], left[2]), Interval.between(right[0], right[2]))
    value = operation(arb(left[1]), arb(right[1]))
    assert not (value < bounds.low or value > bounds.high)


@pytest.mark.parametrize(
    ("expr", "span", "expected"),
    [
        (1 / x, (0, 2), (R(1, 2), oo)),
        (sp.log(x), (0, 1), (-oo, 0)),
        (sp.exp(-x), (0, oo), (0, 1)),
        (x ** R(1, 3), (0, oo), (0, oo)),
        ((x - 1) ** 2, (0, 3), (0, 4)),
        (sp.erfc(sp.log(x)), (0, oo), (0, 2)),
        (sp.sin(x), (0, oo), (-1, 1)),
    ],
)
def test_open_ends_give_their_limits(expr, span, expected):
    assert list(compile_interval(expr, [x])(Interval.between(*span))) == list(map(to_ball, expected))


@pytest.mark.parametrize("expr", [sp.sqrt(x - 1), sp.atan(1 / (x - 1))])
def test_a_span_outside_the_domain_or_across_a_pole_is_undefined(expr):
    assert not compile_interval(expr, [x])(Interval.between(0, 2)).is_defined


def test_plain_numbers_mix_with_intervals():
    assert list(2 * Interval.between(0, 1) - arb(1)) == list(1 - arb(2) * Interval.between(0, 1)) == [-1, 1]


def hazard(survival):
    return -survival.diff(x) / survival


@pytest.mark.parametrize(
    ("expr", "span", "limit"),
    [
        ((1 - sp.exp(-x)) / x, NEAR_ZERO, 1),
        ((x - sp.sin(x)) / x**3, NEAR_ZERO, R(1, 6)),
        (sp.lowergamma(R(1, 3), x**3) / x, NEAR_ZERO, 3),
        (x * sp.log(x) ** 2, NEAR_ZERO, 0),
        (hazard(sp.exp(-x) + 9 * sp.exp(-(x**2))), TAIL, 1),
        (hazard(sp.uppergamma(R(5, 2), 2 * x)), TAIL, 2),
        (x * hazard(sp.erfc(2 * sp.log(x))) / sp.log(x), TAIL, 8),
        (x**2 * (1 - sp.exp(-(x**-2))), TAIL, 1),
        (x**20 * sp.exp(-x), TAIL, 0),
        (sp.Integral(sp.exp(-sp.Symbol("u")), (sp.Symbol("u"), x, oo)) * sp.exp(x), TAIL, 1),
    ],
    ids=str,
)
def test_indeterminate_forms_are_bounded_closely(expr, span, limit):
    bounds = Growth(Interval.between(*span), {}).bounds(expr)
    assert to_ball(limit).overlaps(bounds.ball) and bounds.high - bounds.low < 0.25


@pytest.mark.parametrize(
    ("expr", "span"),
    [
        (1 / x, TAIL),
        (1 / x, NEAR_ZERO),
        (sp.exp(1 / (x - 2000) - x), TAIL),
        (sp.exp(-x + 2 * sp.floor(x)), TAIL),
    ],
    ids=str,
)
def test_a_divergent_remainder_gets_no_bound(expr, span):
    assert not Growth(Interval.between(*span), {}).integral(expr).is_bounded


UNARY = [
    lambda y: sp.exp(-y),
    lambda y: 1 - sp.exp(-y),
    lambda y: sp.log(1 + y**2),
    lambda y: y ** R(-3, 2),
    lambda y: sp.uppergamma(R(7, 5), y),
    lambda y: sp.lowergamma(R(2, 5), y),
    lambda y: sp.Min(y, 2),
    sp.erfc,
    sp.erf,
    sp.atan,
]
formulas = st.recursive(
    st.sampled_from([x, x**2, 1 / x, sp.log(x), x - 3, sp.sqrt(x), sp.Integer(2)]),
    lambda parts: (
        st.builds(operator.call, st.sampled_from(UNARY), parts)
        | st.builds(operator.call, st.sampled_from([operator.add, operator.sub, operator.mul]), parts, parts)
    ),
    max_leaves=5,
)


@settings(max_examples=120)
@given(expr=formulas, span=st.sampled_from([(0, R(1, 4)), (0, 2), (R(1, 2), oo), (16, oo), (4, 64)]))
def test_growth_forms_enclose_the_values(expr, span):
    assume(not expr.has(sp.I, sp.zoo, sp.nan))
    growth = Growth(Interval.between(*span), {})
    bounds, sign = growth.bounds(expr), growth.sign(expr)
    for doublings in (0, 1, 3, 4, 20, 60):
        point = span[0] * 2**doublings if span[0] else R(span[1]) / 2**doublings
        if point <= span[1]:
            with working_precision(400):
                value = evaluate(expr, {x: point})
            assert not (value < bounds.low or value > bounds.high)
            assert sign is None or ball_sign(value) in (None, sign)


def test_a_growing_integral_in_an_exponent_bounds_the_tail():
    u = sp.Symbol("u", positive=True)
    tail = Growth(Interval.between(4, oo), {}).integral(sp.exp(-sp.Integral(2 * u, (u, 0, x))))
    truth = arb(4).erfc() * arb.pi().sqrt() / 2
    assert tail.low <= truth <= tail.high < 10 * truth


def test_an_integral_over_a_vanishing_range_need_not_vanish():
    u = sp.Symbol("u", positive=True)
    log_two = sp.Integral(1 / (x + u), (u, 0, x))
    assert Growth(Interval.between(*NEAR_ZERO), {}).sign(log_two - x) in (1, None)
