"""The public function from expressions to mpmath and NumPy."""

import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy as sp

import symmaint as sm

x, y, t = sp.symbols("x y t", positive=True)
R = sp.Rational
both = pytest.mark.parametrize("backend", ["mpmath", "numpy"])


def test_mpmath_takes_exact_input_at_the_callers_precision():
    function = sm.lambdify([x, y], x / y + 0.1)
    with mpmath.workdps(60):
        assert abs(function(0.1, 3) - mpmath.mpf(2) / 15) < mpmath.mpf(10) ** -60
        assert function("1/10", R(3)) == function(0.1, 3)
        assert mpmath.mp.dps == 60


@both
def test_special_functions_keep_their_parentheses(backend):
    expr = 1 / sp.lowergamma(R(2, 5), x)
    assert float(sm.lambdify(x, expr, backend)(0.5)) == pytest.approx(float(expr.subs(x, R(1, 2))), rel=1e-13)


@both
def test_small_differences_do_not_cancel(backend):
    values = sm.lambdify(x, [1 - sp.exp(-x), sp.log(1 + x)], backend)(1e-40)
    assert list(map(float, values)) == pytest.approx([1e-40, 1e-40], rel=1e-14, abs=0)


@both
def test_edges_of_the_domain(backend):
    z = sp.Symbol("z")
    values = sm.lambdify(z, [1 / z, sp.log(z), sp.exp(-1 / z), sp.erfc(sp.log(z)), sp.sqrt(z - 1)], backend)(
        0
    )
    np.testing.assert_equal(list(map(float, values)), [np.inf, -np.inf, 0, 2, np.nan])


@both
def test_old_ages(backend):
    exprs = [sp.exp(-sp.exp(x)), sp.uppergamma(R(1, 3), sp.exp(x)), sp.lowergamma(R(1, 3), x**3)]
    values = sm.lambdify(x, exprs, backend)(1e9)
    assert list(map(float, values)) == pytest.approx([0, 0, float(sp.gamma(R(1, 3)))], rel=1e-13)


def test_a_dead_branch_is_not_evaluated():
    z = sp.Symbol("z", real=True)
    divergent_at_zero = sp.Integral(sp.exp(-z * t), (t, 0, sp.oo))
    function = sm.lambdify(z, sp.Piecewise((7, sp.Eq(z, 0)), (divergent_at_zero, True)), "numpy")
    np.testing.assert_allclose(function([[0, 2], [4, 0]]), [[7, 0.5], [0.25, 7]], rtol=1e-15)


def test_numpy_broadcasts_even_constants():
    total, constant = sm.lambdify([x, y], [x + y, sp.Integer(2)], "numpy")([1, 2, 3], [[10], [20]])
    assert total.tolist() == [[11, 12, 13], [21, 22, 23]] and constant.tolist() == [[2] * 3] * 2


@both
@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_integrals_on_any_scale(backend, scale):
    node = sp.Integral(sp.exp(-t / x) / sp.sqrt(t), (t, 0, sp.oo))
    assert float(sm.lambdify(x, node, backend)(scale)) == pytest.approx(np.sqrt(np.pi * scale), rel=1e-14)


def test_an_integral_without_a_proof_is_still_accurate():
    node = sp.Integral(sp.Min(t / x, 1) * sp.expint(1, abs(t / x - 1)), (t, x, sp.oo))
    assert float(sm.lambdify(x, node)(1e9)) == pytest.approx(1e9, rel=1e-14)


def test_a_divergent_integral_is_undecided():
    with pytest.raises(sm.UndecidedError, match="did not converge"):
        sm.lambdify(x, sp.Integral(1 / t, (t, 0, x)))(1)


@both
def test_names_are_never_code(backend):
    symbols = [sp.Symbol(name) for name in ("lambda", "exp", "1/0")]
    assert sm.lambdify(symbols, symbols[0] + symbols[1] * sp.exp(symbols[2]), backend)(1, 2, 0) == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sm.lambdify(x, "x + 1"), "needs a SymPy expression"),
        (lambda: sm.lambdify("x", x), "must be SymPy symbols"),
        (lambda: sm.lambdify([x, x], x), "listed twice"),
        (lambda: sm.lambdify(x, x, "nunpy"), "Did you mean 'numpy'"),
        (lambda: sm.lambdify(x, x)(1, 2), "one value for each"),
        (lambda: sm.lambdify(x, x)("age"), "expected a number"),
        (lambda: sm.lambdify(x, x, "numpy")(1j), "real number"),
        (lambda: sm.lambdify([x, y], x, "numpy")([1, 2], [1, 2, 3]), "broadcast"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(sm.InputError, match=message):
        call()


def test_proofs_import_neither_numpy_nor_scipy():
    modules = ", ".join(
        f"symmaint.numerics.{name}" for name in ("rounding", "isolation", "systems", "float_integrals")
    )
    code = f"import sys, {modules}; print('numpy' in sys.modules, 'scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["False", "False"]
