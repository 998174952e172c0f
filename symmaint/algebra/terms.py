"""A formula as a sum of constants times kernels, where only the kernels hold the variable."""

import itertools

import sympy as sp

Terms = dict[sp.Expr, sp.Expr]

_HIGHEST_EXPANDED_POWER = 40


def depends(expr: sp.Basic, variable: sp.Symbol) -> bool:
    return expr.has(variable) and variable in expr.free_symbols


def terms_of(expr: sp.Expr, variable: sp.Symbol) -> Terms:
    """Kernel to constant. In a kernel, exponentials and powers of one base are merged."""
    if not depends(expr, variable):
        return {sp.S.One: expr} if expr != 0 else {}
    if expr.is_Add:
        return _collected([pair for part in expr.args for pair in terms_of(part, variable).items()])
    if expr.is_Mul:
        return _product([terms_of(part, variable) for part in expr.args], variable)
    base, exponent = expr.as_base_exp()
    if base.is_positive and not depends(base, variable):
        return _exponential(exponent * sp.log(base), variable)
    if base.is_Add and exponent.is_Integer and 1 < exponent <= _HIGHEST_EXPANDED_POWER:
        return _product([terms_of(base, variable)] * int(exponent), variable)
    return {expr: sp.S.One}


def total(terms: Terms) -> sp.Expr:
    return sp.Add(*(constant * kernel for kernel, constant in terms.items()))


def negated(expr: sp.Expr) -> sp.Expr:
    """-expr, with the sign taken into a sum if there is one among its factors."""
    factors = sp.Mul.make_args(expr)
    inner = next((factor for factor in factors if factor.is_Add), None)
    if inner is None or expr.could_extract_minus_sign():
        return -expr
    return sp.Mul(*(-factor if factor is inner else factor for factor in factors))


def polynomial(expr: sp.Expr, variable: sp.Symbol, degree: int) -> list[sp.Expr] | None:
    """The coefficients from the constant upwards, if `expr` is a polynomial of at most this degree."""
    terms = terms_of(expr, variable)
    coefficients = [terms.pop(variable**n, sp.S.Zero) for n in range(degree + 1)]
    return None if terms else coefficients


def _collected(pairs: list[tuple[sp.Expr, sp.Expr]]) -> Terms:
    terms: Terms = {}
    for kernel, constant in pairs:
        terms[kernel] = terms.get(kernel, sp.S.Zero) + constant
    return {kernel: constant for kernel, constant in terms.items() if constant != 0}


def _product(factors: list[Terms], variable: sp.Symbol) -> Terms:
    result = factors[0]
    for factor in factors[1:]:
        pairs = []
        for (one, a), (other, b) in itertools.product(result.items(), factor.items()):
            constant, kernel = _merged(one, other, variable).as_independent(variable, as_Add=False)
            pairs.append((kernel, constant * a * b))
        result = _collected(pairs)
    return result


def _merged(one: sp.Expr, other: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    if one == 1 or other == 1:
        return one * other
    exponents: Terms = {}
    for factor in (*sp.Mul.make_args(one), *sp.Mul.make_args(other)):
        base, exponent = factor.as_base_exp()
        exponents[base] = exponents.get(base, sp.S.Zero) + exponent
    if sp.E in exponents:
        exponents[sp.E] = total(terms_of(exponents[sp.E], variable))
    return sp.Mul(*(base**exponent for base, exponent in exponents.items()))


def _exponential(exponent: sp.Expr, variable: sp.Symbol) -> Terms:
    terms = terms_of(exponent, variable)
    constant = sp.exp(terms.pop(sp.S.One, sp.S.Zero))
    powers = [kernel.args[0] ** terms.pop(kernel) for kernel in list(terms) if isinstance(kernel, sp.log)]
    return {sp.Mul(*powers, sp.exp(total(terms))): constant}
