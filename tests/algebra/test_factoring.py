import pytest
import sympy as sp

from symmaint.algebra.factoring import factored

a, b, x, y = sp.symbols("a b x y", positive=True)


@pytest.mark.parametrize(
    "expr",
    [
        a**2 - x**2,
        2 * a - 4 * b,
        b - a,
        x / 2 + y / 3,
        1 / a - 1 / b,
        (1 - x) ** 3 / (a * x - a) + b * (x - 1) / 6,
        (a - y) * (x - b) / (3 - 6 * y) ** 2,
        (a + 1) ** 2 - a**2 - 2 * a - 1,
        sp.pi * x + sp.pi * y,
        x**60 - x**59,
    ],
)
def test_the_factors_are_sympys(expr):
    assert factored(expr) == sp.factor(expr)
