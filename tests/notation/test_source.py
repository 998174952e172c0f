"""Generated code, run where this machine can run it, against SymPy's own evaluation."""

import runpy
import shutil
import subprocess

import mpmath
import numpy as np
import pytest
import sympy as sp

from symmaint.errors import InputError
from symmaint.notation import LANGUAGES, to_source

lam, x, t = sp.symbols("lambda x t", positive=True)
POINT = {lam: sp.Rational(3, 4), x: 2}
ELEMENTARY = [
    lam / 3 + x ** sp.Rational(1, 3) + sp.Rational(2, 7),
    (1 - sp.exp(-lam * x)) / (lam * x) - 1 / x**2 + x**-lam + (x**lam) ** x + (lam - 1) ** 3,
    sp.sqrt(sp.pi) * sp.erfc(lam) / sp.gamma(1 + 1 / x) + sp.E * sp.log(x) / sp.factorial(lam),
    sp.Piecewise((sp.log(1 - x), x < 1), (lam / 2, (x >= 1) & (lam < 1)), (0, True)),
    sp.Min(x, lam, 1) * sp.Max(x, lam) + abs(lam - x) + sp.Heaviside(x - 2) + sp.sign(lam - x),
    sp.Max(3, x) / 7 + sp.Piecewise((1, x > lam), (2, True)) / 3,
    10**30 * lam + sp.Rational(1234567, 1000) * 10**28 * x,
]
SPECIAL = [
    1 / sp.lowergamma(lam, x) + x / sp.uppergamma(lam, x) ** 2,
    sp.hyper([1, lam], [x + 1], -x) + sp.expint(1, x) + sp.Ei(lam) + sp.LambertW(x),
    x * sp.Integral(sp.exp(-lam * t**2) / 3, (t, x, sp.oo)),
]


def python_function(expr, language, tmp_path):
    (tmp_path / "generated.py").write_text(to_source(expr, language, "cost"))
    return runpy.run_path(str(tmp_path / "generated.py"))["cost"]


@pytest.mark.parametrize("expr", ELEMENTARY + SPECIAL)
def test_mpmath_keeps_every_digit(expr, tmp_path):
    with mpmath.workdps(40):
        value = python_function(expr, "mpmath", tmp_path)(0.75, 2)
        assert abs(value / mpmath.mpf(expr.subs(POINT).evalf(45)) - 1) < 1e-37


@pytest.mark.parametrize("expr", ELEMENTARY + SPECIAL)
def test_numpy_takes_arrays(expr, tmp_path):
    values = python_function(expr, "numpy", tmp_path)(0.75, np.array([2, 2]))
    assert values == pytest.approx([float(expr.subs(POINT))] * 2, rel=1e-9)


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_c(tmp_path):
    functions = [to_source(expr, "c", f"f{number}") for number, expr in enumerate(ELEMENTARY)]
    calls = "".join(f'printf("%.17g ", f{number}(0.75, 2));' for number in range(len(functions)))
    (tmp_path / "a.c").write_text("".join(functions) + f"#include <stdio.h>\nint main(void) {{ {calls} }}\n")
    subprocess.run(["gcc", "-std=c99", "-Wall", "-Werror", "a.c", "-lm", "-o", "a"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "a"], capture_output=True, check=True).stdout.split()
    assert list(map(float, printed)) == pytest.approx(
        [float(expr.subs(POINT)) for expr in ELEMENTARY], rel=1e-13
    )


@pytest.mark.parametrize(
    ("language", "body"),
    [
        ("julia", "return 1 / (gamma(lambda) * gamma_inc(lambda, x)[1])"),
        ("octave", "value = 1 ./ (gamma(lambda) .* gammainc(x, lambda));"),
        ("mathematica", "f[lambda_, x_] := 1/Gamma[lambda, 0, x]"),
    ],
)
def test_the_incomplete_gamma_function_in_other_languages(language, body):
    assert body in to_source(1 / sp.lowergamma(lam, x), language)


def test_names_cannot_run_or_collide(tmp_path):
    names = ["lambda", "lambda_", "mpmath", "x): pass #", "1", "abs"]
    expr = sum((place + 1) * abs(sp.Symbol(name)) for place, name in enumerate(sorted(names)))
    assert python_function(expr, "mpmath", tmp_path)(*(10**place for place in range(6))) == 654321
    assert "tgamma(tgamma_)" in to_source(sp.gamma(sp.Symbol("tgamma")), "c")
    assert to_source(sp.Symbol("C") * sp.Symbol("K_1"), "mathematica") == "f[vC_, vK1_] := vC*vK1\n"


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_general_function_is_refused(language):
    with pytest.raises(InputError, match="general function F"):
        to_source(sp.Function("F")(x), language)


@pytest.mark.parametrize("expr", SPECIAL)
def test_what_c_lacks_is_refused(expr):
    with pytest.raises(InputError, match="C lacks"):
        to_source(expr, "c")
