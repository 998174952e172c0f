"""Exact numbers, the syntax of distributions, and the Stieltjes node."""

import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

from symmaint.errors import InputError
from symmaint.notation import Scope, Stieltjes, exact, read_law

p, t, x, lam = sp.symbols("p t x lambda", positive=True)
R, V = sp.symbols("R V", cls=sp.Function)
TENTH = sp.Rational(1, 10)


@pytest.mark.parametrize(
    "value",
    [
        0.1,
        "0.1",
        " 1/10 ",
        "1e-1",
        "1/(2*5)",
        Fraction(1, 10),
        Decimal("0.10"),
        mpmath.mpf(0.1),
        np.float64(0.1),
        np.float32(0.1),
        sp.Float(0.1),
        sp.Float("0.1", 50),
    ],
    ids=repr,
)
def test_a_tenth_is_a_tenth(value):
    assert exact(value) == TENTH


def test_other_numbers():
    assert [exact(value) for value in (np.int64(3), "-inf", float("inf"), mpmath.inf, 1e-300)] == [
        3,
        -sp.oo,
        sp.oo,
        sp.oo,
        TENTH**300,
    ]
    with mpmath.workprec(200):
        assert exact(1 + mpmath.mpf(2) ** -100) == 1 + sp.Rational(1, 2**100)


@pytest.mark.parametrize(
    "value", [float("nan"), "nan", sp.nan, mpmath.nan, True, None, 1j, [1], "", "1/0", "1e99999", sp.true]
)
def test_what_is_no_number(value):
    with pytest.raises(InputError):
        exact(value)


def test_sympy_input_takes_the_symbols_of_the_scope():
    assert exact(0.1 * sp.Symbol("t") + sp.Symbol("K1"), Scope({"t": t, "K_1": x})) == t / 10 + x


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("weibull(shape=2.5, scale=1e3)", [(1, "weibull", {"shape": sp.Rational(5, 2), "scale": 1000}, ())]),
        ("weibul(2, 1000)", [(1, "weibul", {}, (2, 1000))]),
        ("exponential(rate=lambda)", [(1, "exponential", {"rate": lam}, ())]),
        ("survival(exp(-t))", [(1, "survival", {}, (sp.exp(-t),))]),
        ("gompertz(a=ab, b=2)", [(1, "gompertz", {"a": sp.Symbol("ab", positive=True), "b": 2}, ())]),
        (
            "1/10*gamma(shape=3, rate=2) + 0.9 hazard(2t)",
            [(TENTH, "gamma", {"shape": 3, "rate": 2}, ()), (9 * TENTH, "hazard", {}, (2 * t,))],
        ),
        (
            "(p*one(1) + (1 - p)*two(2))/2 + two(3)/2",
            [(p / 2, "one", {}, (1,)), ((1 - p) / 2, "two", {}, (2,)), (sp.S.Half, "two", {}, (3,))],
        ),
    ],
)
def test_laws(text, terms):
    assert [(term.weight, term.family, dict(term.named), term.positional) for term in read_law(text)] == terms


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("3", "a distribution is expected"),
        ("weibull", "a distribution is expected"),
        ("weibull(shape=2, shape=3)", "twice"),
        ("weibull(shape=2, scale=1,500)", "no name"),
        ("one(a=1)*two(a=1)", "weighted and added"),
        ("ln one(a=1)", "weighted and added"),
        ("1/-one(a=1)", "weighted and added"),
        ("1/one(a=1)", "weighted and added"),
    ],
)
def test_what_is_no_law(text, reason):
    with pytest.raises(InputError, match=reason):
        read_law(text)


def test_numbers_and_simple_laws_do_not_load_the_parser():
    script = (
        "import sys, symmaint.notation as n; n.exact('5/2'); n.read_law('weibull(shape=2.5, scale=1000)')"
    )
    assert (
        subprocess.run([sys.executable, "-c", f"{script}; sys.exit('lark' in sys.modules)"]).returncode == 0
    )


def test_the_variable_of_a_stieltjes_integral_is_bound():
    integral = Stieltjes(V(x - t), R(t), t, 0, x)
    assert integral.free_symbols == {x}
    assert integral.subs(t, 1) == integral == pickle.loads(pickle.dumps(integral))
    moved = integral.subs(x, t)
    assert moved.integrand == V(t - moved.variable) != V(0)


def test_a_stieltjes_integral_follows_leibniz():
    derivative = Stieltjes(x * t, t**2, t, x, x**2).diff(x)
    smooth = derivative.replace(
        Stieltjes, lambda f, g, v, low, high: sp.integrate(f * g.diff(v), (v, low, high))
    )
    assert sp.expand(smooth - sp.integrate(2 * x * t**2, (t, x, x**2)).diff(x)) == 0
