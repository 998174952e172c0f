"""The zero test."""

import sympy as sp


def is_zero(expr: sp.Expr) -> bool:
    return bool(sp.expand(sp.together(expr).as_numer_denom()[0]) == 0)
