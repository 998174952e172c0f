"""Limits."""

import sympy as sp

from symmaint.algebra.timelimit import within


def limit(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: str = "+") -> sp.Expr | None:
    try:
        found = within(2, sp.limit, expr, variable, point, side)
    except Exception:
        return None
    return None if found is None or found.has(sp.Limit, sp.nan, sp.AccumBounds) else found
