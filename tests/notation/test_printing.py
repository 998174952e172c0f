"""Printed formulas: the look of them is the point here, so some tests compare strings."""

import re
import shutil
import subprocess

import pytest
import sympy as sp
from sympy import Integral, Piecewise, exp, log, sqrt

from symmaint.errors import InputError
from symmaint.notation import Stieltjes, escape_latex, to_latex, to_latex_lines, to_text
from symmaint.notation.printing.prose import split_prose, symbol_names

x, y, t, k, C, D, K1, K2, lam, mu = sp.symbols("x y t k C D K_1 K_2 lambda mu", positive=True)
F, R, V, G = sp.symbols("F_bar R V G_y", cls=sp.Function)
LONG_SUM = sp.Add(*(K1**n * exp(-n * lam * x) / (mu + n) for n in range(1, 9)))
LONG = [
    LONG_SUM,
    C * LONG_SUM / (lam + mu),
    LONG_SUM / (1 + LONG_SUM.subs(x, y)),
    K2 + exp(LONG_SUM) * sqrt(LONG_SUM) - log(LONG_SUM),
    Stieltjes(Integral(LONG_SUM, (x, 0, t)), R(t), t, 0, y),
    Piecewise((LONG_SUM, (x < D) & (x + y < 1 / lam)), (K2, True)),
]


@pytest.mark.parametrize(
    ("expr", "latex", "text"),
    [
        (1 - exp(-lam * x), r"1 - e^{-\lambda x}", "1 - exp(-lambda*x)"),
        (C * x + K1 + k * (k + 1), "K_1 + C x + k (k + 1)", "K_1 + C*x + k*(k + 1)"),
        (
            K2 - C * (1 - exp(-lam * x)) / lam,
            r"K_2 - \frac{C}{\lambda} (1 - e^{-\lambda x})",
            "K_2 - C*(1 - exp(-lambda*x))/lambda",
        ),
        (
            Stieltjes(V(x - t, y), R(t), t, 0, x),
            r"\int_0^x V(x - t, y)\,dR(t)",
            "stieltjes(V(x - t, y), R(t), t, 0, x)",
        ),
        (sp.Eq(G(x), log(2)), r"G_y(x) = \ln(2)", "G_y(x) = ln(2)"),
        (F(sp.Symbol("t_0_star")) * sp.Symbol("T_prime"), r"T' \bar{F}(t_0^*)", "T_prime*F_bar(t_0_star)"),
        (sp.Rational(1, 20) + exp(-x / 2), "0.05 + e^{-x/2}", "0.05 + exp(-x/2)"),
        (
            Piecewise((K2, x < D), (0, True)),
            r"\begin{cases} K_2 & \text{if } x < D \\ 0 & \text{otherwise} \end{cases}",
            "piecewise(K_2 if x < D; 0 otherwise)",
        ),
        (
            Integral(x - sp.Dummy("x"), (x, 0, sp.oo)),
            r"\int_0^{\infty} (x - u)\,dx",
            "integral(x - u, x, 0, inf)",
        ),
    ],
)
def test_as_an_author_writes_it(expr, latex, text):
    assert to_latex(expr) == latex
    assert to_text(expr) == text


@pytest.mark.parametrize("expr", LONG)
def test_text_keeps_to_its_width(expr):
    lines = to_text(expr, 60).splitlines()
    assert max(map(len, lines)) <= 60
    assert "".join(lines).replace(" ", "") == to_text(expr).replace(" ", "")


def test_words_in_a_name_are_not_subscripts():
    assert to_latex(sp.Symbol("cost_at_zero")) == r"\mathrm{cost\_at\_zero}"


def test_symbols_in_a_sentence_are_picked_out():
    names = symbol_names([K1 + C * x + sp.Symbol("a") + sp.Symbol("s") + F(t)])
    parts = split_prose("A unit's cost is a risk if C x > K_1, and F_bar(t) is $x$_.", names)
    assert parts == ["A unit's cost is a risk if ", "C x > K_1", ", and ", r"\bar{F}(t)", " is $x$_."]


def test_a_short_equation_stays_on_its_line():
    assert to_latex_lines(sp.Eq(y, x + 1)) == "y = x + 1"


def test_text_is_not_taken_for_an_expression():
    with pytest.raises(InputError):
        to_latex("x")


def test_a_hostile_name_stays_text():
    name = r"}\input{a}$%"
    for expr in (sp.Symbol(name), sp.Function(name)(x), sp.Symbol(f"x_{name}") ** 2):
        assert escape_latex(name) in to_latex(expr)
    assert r"\input" not in escape_latex(name)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_the_page(tmp_path):
    formulas = [to_latex_lines(sp.Eq(G(x), expr, evaluate=False), 62) for expr in LONG]
    formulas += [
        to_latex(sp.Symbol(name) ** 2) for name in (r"}\input{a}$%^~#&", "x_star_prime", "F_1_bar", "λ≤")
    ]
    body = "\n".join(rf"\[ {formula} \]" for formula in formulas)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}", encoding="utf-8")
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, capture_output=True)
    assert (run.returncode, re.findall(rb"Overfull \\hbox.*", run.stdout)) == (0, [])
