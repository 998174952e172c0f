"""Closed forms for a root of the optimality equation, where it is algebraic and short."""

from collections.abc import Iterable

import sympy as sp

from symmaint.algebra.substitution import power
from symmaint.methods.renewal.cycle import terms

_LARGEST_EXPONENT = 64


def has_small_exponents(exponents: Iterable[sp.Expr]) -> bool:
    """SymPy's exact powers of fitted parameters are enormous, and say nothing."""
    return all(not each.is_Rational or max(abs(each.p), each.q) <= _LARGEST_EXPONENT for each in exponents)


def is_algebraic(expr: sp.Expr, x: sp.Symbol) -> bool:
    inside = (*expr.atoms(sp.Function, sp.Integral), *(node.exp for node in expr.atoms(sp.Pow)))
    return has_small_exponents(inside) and not any(x in node.free_symbols for node in inside)


def closed_roots(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Candidates for the positive zeros, if `expr` comes to a binomial or to a quadratic in a power of x."""
    if not is_algebraic(expr, x):
        return []
    numerator = sp.expand(sp.together(sp.expand_power_base(expr)).as_numer_denom()[0])
    by_exponent: dict[sp.Expr, sp.Expr] = {}
    for factor, coefficient in terms(numerator, x).items():
        base, exponent = (x, sp.S.Zero) if factor == 1 else sp.powsimp(factor).as_base_exp()
        if base != x:
            return []
        by_exponent[exponent] = by_exponent.get(exponent, 0) + coefficient
    exponents = sorted(by_exponent, key=lambda each: (not each.is_number, each if each.is_number else 0))
    weights = [by_exponent[each] for each in exponents]
    if len(exponents) == 2:
        return [_root(sp.factor(-weights[0] / weights[1]), exponents[1] - exponents[0])]
    if len(exponents) == 3 and exponents[0] + exponents[2] == 2 * exponents[1]:
        c, b, a = weights
        root = sp.sqrt(sp.factor(b**2 - 4 * a * c))
        return [_root((side * root - b) / (2 * a), exponents[1] - exponents[0]) for side in (1, -1)]
    return []


def _root(value: sp.Expr, degree: sp.Expr) -> sp.Expr:
    """With whole powers, such as that of a scale, taken out of the radical."""
    powers = (each.as_base_exp() for each in sp.Mul.make_args(value))
    whole = [(base, own) for base, own in powers if base.is_positive and (own / degree).is_Integer]
    inside = value / sp.Mul(*(base**own for base, own in whole))
    return sp.Mul(*(base ** (own / degree) for base, own in whole)) * power(inside, 1 / degree)
