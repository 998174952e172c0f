"""Correct rounding, and honesty where it cannot be had."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import ROUND_HALF_EVEN, Context, Decimal

import flint
import mpmath
import pytest
import sympy as sp
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from symmaint.errors import InputError, UndecidedError
from symmaint.numerics.balls import evaluate
from symmaint.numerics.precision import working_precision
from symmaint.numerics.rounding import certify, certify_all, estimate, exact_value

R = sp.Rational
t = sp.Symbol("t", positive=True)


@pytest.mark.parametrize(
    ("number", "digits", "text"),
    [
        (R(1, 8), 2, "0.12"),
        (R(3, 8), 2, "0.38"),
        (R(-3, 20), 1, "-0.2"),
        (R(9995, 1000), 3, "10.0"),
        (2, 4, "2.000"),
        (493, 3, "493"),
        (493, 1, "5e+2"),
        (0, 5, "0"),
        (-sp.oo, 5, "-inf"),
        (sp.log(8) / sp.log(2) / 24, 2, "0.12"),
        (sp.log(6) - sp.log(2) - sp.log(3), 5, "0"),
        (R(1, 8) + sp.exp(-100), 2, "0.13"),
        (1 - sp.exp(-sp.exp(-(10**5))), 5, "3.5629e-43430"),
        (sp.exp(-(sp.Integer(10) ** 30)), 3, "2.48e-434294481903251827651128918917"),
    ],
)
def test_certified_text(number, digits, text):
    value = exact_value(number, digits)
    assert str(value) == text and value.certified


@given(
    st.integers(-(10**12), 10**12).filter(bool),
    st.integers(1, 4000),
    st.integers(-40, 40),
    st.integers(1, 20),
)
def test_rounding_matches_the_decimal_module(numerator, denominator, decade, digits):
    context = Context(prec=digits, rounding=ROUND_HALF_EVEN)
    value = exact_value(R(numerator, denominator) * R(10) ** decade, digits)
    assert Decimal(str(value)) == context.divide(Decimal(numerator).scaleb(decade), denominator)
    assert len(Decimal(str(value)).as_tuple().digits) == digits
    assert R(value.enclosure[0]) <= value.exact <= R(value.enclosure[1])
    assert all(context.plus(Decimal(end)) == Decimal(str(value)) for end in value.enclosure)


@given(st.integers(2, 1000), st.integers(1, 40))
def test_digits_are_the_rounding_of_many_more(number, digits):
    short, long = (certify(lambda: arb(number).log(), count) for count in (digits, 2 * digits + 10))
    assert Decimal(str(short)) == Context(prec=digits).plus(Decimal(str(long)))


def test_ten_thousand_digits_leave_the_integer_limit_alone():
    limit = sys.get_int_max_str_digits()
    value = exact_value(sp.sqrt(2), 10_000)
    assert Decimal(str(value)) == Context(prec=10_000).sqrt(2)
    assert str(pickle.loads(pickle.dumps(value))) == str(value) and sys.get_int_max_str_digits() == limit
    with working_precision(34_000):
        assert abs(value**2 - 2) < mpmath.mpf(10) ** -9998


def hidden(number):
    return lambda: arb(2).sqrt() ** 2 - 2 + number


def test_a_tie_is_certified_only_with_its_exact_value():
    unsettled = certify(hidden(0.125), 2)
    assert str(unsettled) == "0.12" and not unsettled.certified and "tie" in unsettled.reason
    settled = certify(hidden(0.125), 2, exact=R(1, 8))
    assert str(settled) == "0.12" and settled.certified and settled.exact == R(1, 8)


def test_a_hidden_zero_is_only_an_estimate():
    value = certify(hidden(0), 10)
    assert str(value) == "0" and not value.certified and "cannot be told from 0" in value.reason


def test_a_wrong_closed_form_is_refused():
    with pytest.raises(UndecidedError, match="outside its enclosure"):
        certify(hidden(1), 10, exact=R(4, 3))


@pytest.mark.parametrize("ball", [arb.nan(), arb(0, 1), arb(5, 1)], ids=str)
def test_an_enclosure_that_stays_wide_is_undecided(ball):
    with pytest.raises(UndecidedError, match="no enclosure"):
        certify(lambda: ball, 10)


def test_only_the_values_without_a_proof_fall_back():
    values = certify_all(
        lambda: {"a": arb.pi(), "b": arb.nan(), "c": arb.pos_inf()},
        5,
        fallback=lambda: {"a": mpmath.mpf(0), "b": mpmath.sqrt(2), "c": mpmath.mpf(0)},
    )
    assert [(name, str(value), value.certified) for name, value in values.items()] == [
        ("a", "3.1416", True),
        ("b", "1.4142", False),
        ("c", "inf", True),
    ]


def test_an_estimate_outlasts_cancellation():
    value = estimate(lambda: 1 - mpmath.exp(-(mpmath.mpf(10) ** -40)), 5, "why")
    assert (str(value), value.reason, value.certified) == ("1.0000e-40", "why", False)


def test_an_estimate_that_moves_with_the_precision_is_undecided():
    with pytest.raises(UndecidedError, match="changes with the precision"):
        estimate(lambda: mpmath.mpf(mpmath.mp.prec), 5, "why")


def test_an_integral_without_a_proof_is_estimated():
    value = exact_value(sp.Integral(sp.erfinv(t), (t, 0, R(1, 2))), 12)
    closed = (1 - sp.exp(-(sp.erfinv(R(1, 2)) ** 2))) / sp.sqrt(sp.pi)
    assert str(value) == str(exact_value(closed, 12)) and not value.certified and value.reason


@pytest.mark.parametrize("digits", [0, -1, 2.5, True, "3"])
def test_digits_must_be_a_positive_whole_number(digits):
    with pytest.raises(InputError, match="digits"):
        exact_value(1, digits)


def test_threads_and_the_callers_precision_do_not_interfere():
    node = sp.Integral(sp.exp(-(sp.Symbol("u") ** 3)), (sp.Symbol("u"), 0, t))

    def work(digits):
        value = certify(lambda: evaluate(node, {t: R(digits, 7)}), digits)
        return str(value), value.enclosure

    before = flint.ctx.prec, mpmath.mp.prec
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(work, range(5, 25)))
    assert (flint.ctx.prec, mpmath.mp.prec) == before
    with working_precision(9):
        assert list(map(work, range(5, 25))) == together
        assert (flint.ctx.prec, mpmath.mp.prec) == (9, 9)
