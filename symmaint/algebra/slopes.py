"""Differentiation for the provers, which need it often and do not mind the form of the result."""

import functools

import sympy as sp

from symmaint.algebra.substitution import substitute


@functools.lru_cache(maxsize=8192)
def slope(expr: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """`expr.diff(symbol)`, without the many terms that SymPy builds only to multiply them by zero."""
    if expr == symbol:
        return sp.S.One
    if not expr.has(symbol):
        return sp.S.Zero
    parts = expr.args
    if expr.is_Add:
        return sp.Add(*(slope(part, symbol) for part in parts))
    if expr.is_Mul:
        rates = [(index, slope(part, symbol)) for index, part in enumerate(parts)]
        return sp.Add(*(sp.Mul(*parts[:at], rate, *parts[at + 1 :]) for at, rate in rates if rate != 0))
    if expr.is_Pow and not expr.exp.has(symbol):
        return sp.Mul(expr.exp, expr.base ** (expr.exp - 1), slope(expr.base, symbol))
    if isinstance(expr, sp.exp):
        return expr * slope(expr.exp, symbol)
    if isinstance(expr, sp.Integral) and len(expr.limits) == 1 and len(expr.limits[0]) == 3:
        return _by_leibniz(expr, symbol)
    return expr.diff(symbol)


def _by_leibniz(integral: sp.Integral, symbol: sp.Symbol) -> sp.Expr:
    integrand, (variable, low, high) = integral.args
    inside = sp.S.Zero if variable == symbol else slope(integrand, symbol)
    total = sp.S.Zero if inside == 0 else sp.Integral(inside, (variable, low, high))
    for end, sign in (high, 1), (low, -1):
        if (rate := slope(end, symbol)) != 0:
            total += sign * rate * substitute(integrand, {variable: end})
    return total
