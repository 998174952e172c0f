from concurrent.futures import ThreadPoolExecutor
from decimal import Context, Decimal
from fractions import Fraction

import flint
import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symmaint as sm

shapes = st.fractions(Fraction(1, 2), 8, max_denominator=20)
costs = st.fractions(Fraction(1, 2), 1000, max_denominator=10)
families = st.sampled_from([sm.Weibull, sm.Gamma, sm.LogLogistic])
few = settings(max_examples=25)


def decimals(solution):
    return [Decimal(str(value)) for value in solution.values.values()]


def replacement(family, shape, cost, scale=1):
    return sm.AgeReplacement(failure=family(shape=shape, scale=scale), cp=1, cf=cost)


@few
@given(families, shapes, costs, st.integers(-9, 12))
def test_a_change_of_time_unit_rescales_the_optimum(family, shape, cost, power):
    age, rate = decimals(replacement(family, shape, cost).solve(20))
    rescaled = replacement(family, shape, cost, Fraction(10) ** power).solve(20)
    assert decimals(rescaled) == [age.scaleb(power), rate.scaleb(-power)]


@few
@given(families, shapes, costs, st.integers(1, 60))
def test_n_digits_are_the_rounding_of_more(family, shape, cost, digits):
    model = replacement(family, shape, cost)
    # Ten digits beyond 2N, so that rounding twice cannot differ from rounding once at small N.
    longer = decimals(model.solve(2 * digits + 10))
    assert decimals(model.solve(digits)) == [Context(prec=digits).create_decimal(each) for each in longer]


@few
@given(families, shapes, costs, st.fractions(Fraction(1, 100), 20, max_denominator=100))
def test_no_policy_beats_the_optimum(family, shape, cost, age):
    model = replacement(family, shape, cost)
    assert decimals(model.solve(25))[1] <= decimals(model.replace(T=age).solve(25))[1]


@settings(max_examples=6)
@given(st.fractions(Fraction(1, 2), 4, max_denominator=2), costs)
def test_a_typed_law_gives_what_its_family_gives(shape, cost):
    expected = decimals(replacement(sm.Weibull, shape, cost, 3).solve(25))
    for typed in (f"survival(exp(-(t/3)^({shape})))", f"hazard(({shape})/3*(t/3)^({shape} - 1))"):
        solution = sm.AgeReplacement(failure=typed, cp=1, cf=cost).solve(25)
        assert decimals(solution) == expected
        assert solution.optimum == "proved"


@pytest.mark.parametrize("bits", [10, 700])
def test_the_callers_precision_is_neither_used_nor_changed(bits):
    model = replacement(sm.Weibull, "5/2", 5, 1000)
    with mpmath.workprec(bits), flint.ctx.workprec(bits):
        age = model.solve(30).values["T"]
        assert (mpmath.mp.prec, flint.ctx.prec) == (bits, bits)
    assert str(age) == "493.046957596634102291604753567"


def test_threads_agree():
    jobs = [(shape, digits) for shape in ("3/2", 2, "7/2") for digits in (5, 40, 300)] * 2

    def solve(job):
        return decimals(replacement(sm.Weibull, job[0], 7).solve(job[1]))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, jobs)) == list(map(solve, jobs))
