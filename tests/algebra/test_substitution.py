import sympy as sp

from symmaint.algebra import substitute

k, n, s = sp.symbols("k n s", positive=True)


def test_a_long_fraction_is_raised_to_itself_inside_a_sum():
    value = 1 + sp.Rational(1, 10**12)
    found = substitute(sp.Sum(k * s**-s, (k, 1, n)), {s: value, n: sp.Integer(3)})
    assert found.limits == ((k, 1, 3),)
    assert not found.free_symbols


def test_the_index_of_a_sum_is_left_alone():
    series = sp.Sum(k * s, (k, 1, n))
    assert substitute(k + series, {k: sp.Integer(2), s: sp.S.One}) == 2 + sp.Sum(k, (k, 1, n))
