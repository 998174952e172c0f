"""Places where SymPy, mpmath, SciPy or FLINT do something other than one would expect."""

import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy as sp

import symmaint as sm
from symmaint.algebra.zeros import sign
from symmaint.numerics.functions import tricomi

x, a = sp.symbols("x a", real=True)
R = sp.Rational
both = pytest.mark.parametrize("backend", ["mpmath", "numpy"])


def test_quadrature_survives_a_caller_who_gave_flint_threads():
    script = """
import flint, sympy as sp, symmaint as sm
flint.ctx.threads = 2
t = sp.Symbol("t")
print(sm.lambdify([], sp.Integral(sp.erfc(t) * sp.cos(t), (t, 0, 2)))(), flint.ctx.threads)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    value, threads = done.stdout.split()
    assert float(value) == pytest.approx(mpmath.quad(lambda t: mpmath.erfc(t) * mpmath.cos(t), [0, 2]))
    assert threads == "2"


@both
@pytest.mark.parametrize(("order", "point"), [(20, 100.5), (100, 300), (200, 200), (154.375, 43.5)])
def test_exponential_integrals_of_a_high_order_keep_their_digits(backend, order, point):
    with mpmath.workdps(30):
        scaled = mpmath.quad(lambda u: mpmath.exp(-point * u) / (1 + u) ** order, [0, 0.01, 0.1, 1, 10])
        truth = scaled * mpmath.exp(-point)
        through_gamma = sp.uppergamma(1 - a, x) * sp.exp((a - 1) * sp.log(x))
    assert abs(sm.lambdify((a, x), sp.expint(a, x), backend)(order, point) / truth - 1) < 1e-13
    if backend == "mpmath" or order == 20:  # the factors of the others overflow a double
        assert abs(sm.lambdify((a, x), through_gamma, backend)(order, point) / truth - 1) < 1e-12


@both
@pytest.mark.parametrize(
    ("expr", "order", "point"),
    [
        (sp.lowergamma(a, x), 38.5, -2.75),
        (sp.expint(a, x), 7.25, -181),
        (sp.uppergamma(a, x), -2.5, 0),
        (sp.polygamma(a, x), 0.5, 2),
        (sp.LambertW(x, a), 0.5, 2),
    ],
    ids=str,
)
def test_no_number_is_made_up_outside_a_functions_domain(backend, expr, order, point):
    assert mpmath.isnan(sm.lambdify((a, x), expr, backend)(order, point))


@both
def test_real_values_at_a_negative_argument(backend):
    lower, bessel = sm.lambdify((a, x), [sp.lowergamma(a, x), sp.besseli(-a, x)], backend)(2, -1.5)
    assert float(lower) == pytest.approx(1 + 0.5 * np.exp(1.5), rel=1e-14)
    assert float(bessel) == pytest.approx(float(mpmath.besseli(2, 1.5)), rel=1e-14)


def test_lambert_w_in_doubles_on_both_branches_and_where_they_meet():
    points = np.array([-0.25, -0.3678794411714, -0.36787944117144])
    found = sm.lambdify((a, x), sp.LambertW(x, a), "numpy")([[0], [-1]], points)
    with mpmath.workdps(40):
        truth = [[float(mpmath.lambertw(point, branch)) for point in points] for branch in (0, -1)]
    assert found == pytest.approx(np.array(truth), rel=1e-13)


@both
def test_beta_and_binomial_outlast_their_gamma_functions(backend):
    beta, binomial = (sm.lambdify((x, a), each(x, a), backend) for each in (sp.beta, sp.binomial))
    assert float(beta(170, 2)) == pytest.approx(1 / (170 * 171), rel=1e-12)
    assert [float(binomial(n, 3)) for n in (1, 2, 1000)] == pytest.approx([0, 0, 166_167_000], rel=1e-12)


def test_an_unevaluated_sum_keeps_its_repeated_terms():
    twice = sp.Add(sp.exp(x), sp.exp(x), -1, -1, evaluate=False)
    assert sm.lambdify(x, twice)(1) == pytest.approx(2 * np.e - 2)


@pytest.mark.parametrize(
    ("constant", "expected"),
    [
        (sp.loggamma(R(1_000_001, 10**6)), -1),
        (sp.Ei(R(372_507_411, 10**9)), 1),
        (sp.besselj(0, R(2_404_826, 10**6)), -1),
        (sp.acos(sp.erf(10)), 1),
        (sp.erf(sp.gamma(R(1, 3)) * sp.gamma(R(2, 3)) - 2 * sp.pi / sp.sqrt(3)), None),
        (sp.sqrt(6 + 4 * sp.sqrt(2)) - 2 - sp.sqrt(2), 0),
    ],
    ids=str,
)
def test_the_sign_of_a_constant_is_not_sympys_guess(constant, expected):
    assert sign(constant) == expected


@pytest.mark.parametrize("language", ["numpy", "octave"])
def test_no_source_is_written_for_a_regularized_gamma_of_negative_order(language):
    with pytest.raises(sm.InputError, match="uppergamma of a negative order"):
        sm.to_source(sp.uppergamma(R(-1, 3), x), language)


def test_tricomi_in_doubles_keeps_its_digits():
    points = np.geomspace(1, 100, 25)
    truth = [float(mpmath.exp(point) * mpmath.gammainc(-0.25, point)) for point in points]
    assert sm.lambdify(x, tricomi(R(5, 4), R(5, 4), x), "numpy")(points) == pytest.approx(truth, rel=1e-13)


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("exp(loggamma(1.000001)) = 1", "refuted"),
        ("abs(acos(0.9999999)) > 0", "proved"),
        ("sign(acosh(1.0000001)) = 1", "proved"),
        ("max(0, digamma(1.461632145)) = 0", "refuted"),
    ],
)
def test_a_constant_near_a_zero_of_its_function_is_not_simplified_away(statement, verdict):
    assert sm.check(statement).verdict == verdict


def test_a_constant_whose_sign_sympy_must_get_wrong_is_refused():
    with pytest.raises(sm.InputError, match="too close to a zero"):
        sm.check("abs(Ei(0.372507411)) < 0")
