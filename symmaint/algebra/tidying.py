"""Short forms."""

import sympy as sp


def tidy(expr: sp.Expr) -> sp.Expr:
    return sp.factor_terms(expr)
