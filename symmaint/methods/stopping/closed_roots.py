"""Zeros of a formula that is a polynomial in x or in one exponential of x."""

import math
from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from symmaint.algebra.terms import polynomial, terms_of

_HIGHEST_DEGREE = 12


class _Polynomial(NamedTuple):
    """Coefficients from the constant up, x in terms of the variable, and the sign of its slope."""

    coefficients: list[sp.Expr]
    inverse: Callable[[sp.Expr], sp.Expr]
    direction: int


def rising_zero(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """The one zero at which `expr` does not fall, if the polynomial is at most quadratic."""
    form = _as_polynomial(expr, x)
    if form is None or len(form.coefficients) > 3:
        return None
    return form.inverse(_zeros(form.coefficients)[0 if form.direction > 0 else -1])


def closed_zeros(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """For numeric coefficients: the zeros of the linear and quadratic factors. Some may be complex."""
    form = _as_polynomial(expr, x)
    if form is None:
        return []
    factors = [form.coefficients]
    if all(each.is_Rational for each in form.coefficients):
        _, found = sp.Poly(form.coefficients[::-1], sp.Dummy()).factor_list()
        factors = [factor.all_coeffs()[::-1] for factor, _ in found]
    return [form.inverse(zero) for each in factors if len(each) <= 3 for zero in _zeros(each)]


def _zeros(coefficients: list[sp.Expr]) -> list[sp.Expr]:
    """A quadratic rises through the first and falls through the second."""
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    c, b, a = coefficients
    discriminant = b**2 - 4 * a * c
    root = sp.sqrt(sp.factor(discriminant) if discriminant.free_symbols else discriminant)
    return [(side * root - b) / (2 * a) for side in (1, -1)]


def _as_polynomial(expr: sp.Expr, x: sp.Symbol) -> _Polynomial | None:
    if coefficients := polynomial(expr, x, _HIGHEST_DEGREE):
        while coefficients and coefficients[-1] == 0:
            coefficients.pop()
        return _Polynomial(coefficients, lambda zero: zero, 1) if len(coefficients) > 1 else None
    terms = terms_of(expr, x)
    constant = terms.pop(sp.S.One, sp.S.Zero)
    rates = [-kernel.exp / x if isinstance(kernel, sp.exp) else x for kernel in terms]
    ratios = [rate / rates[0] for rate in rates]
    if not all(rate.is_positive and not rate.has(x) for rate in rates) or not all(
        r.is_Rational for r in ratios
    ):
        return None
    unit = rates[0] / math.lcm(*(ratio.q for ratio in ratios))
    by_degree = {int(rate / unit): weight for rate, weight in zip(rates, terms.values(), strict=True)}
    if max(by_degree) > _HIGHEST_DEGREE:
        return None
    coefficients = [constant, *(by_degree.get(n, sp.S.Zero) for n in range(1, max(by_degree) + 1))]
    return _Polynomial(coefficients, lambda zero: _logarithm(1 / zero, unit), -1)


def _logarithm(number: sp.Expr, unit: sp.Expr) -> sp.Expr:
    """ln(number) / unit, with any exponential factor taken out of the logarithm."""
    factors = sp.Mul.make_args(sp.factor(number) if number.free_symbols else number)
    growth = sp.Mul(*(each for each in factors if isinstance(each, sp.exp)))
    rest = sp.Mul(*(each for each in factors if not isinstance(each, sp.exp)))
    return sp.expand_mul(sp.expand_log(sp.log(growth)) / unit) + sp.log(rest) / unit
