import pytest
import sympy as sp

from symmaint.algebra.slopes import slope

x, a, t = sp.symbols("x a t", positive=True)
f = sp.Function("f")


@pytest.mark.parametrize(
    "expr",
    [
        a * x**a * sp.exp(-a * x**2) / (1 + x),
        x**x + sp.erf(x) * f(2 * x),
        sp.Integral(f(t) * sp.exp(-x * t), (t, x, x**2)),
        sp.Integral(sp.exp(-x * t), (t, 0, sp.oo)),
        x * sp.Integral(f(x), (x, 0, a)),
        sp.Integral(f(x), (x, a, 3 * x)),
    ],
)
def test_it_is_sympys_derivative(expr):
    assert sp.simplify(slope(expr, x) - expr.diff(x), doit=False) == 0
