"""Putting values into a formula without the places where SymPy's own substitution hangs or fails."""

from collections.abc import Mapping

import sympy as sp

_LARGEST_SAFE_DENOMINATOR = 64
_LONGEST_SUM = 12
_LONGEST_PRODUCT = 40


def substitute(expr: sp.Basic, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Basic:
    """`expr` with all the symbols replaced at once. Bound variables and dead branches are left alone."""
    if expr.is_Symbol:
        return values.get(expr, expr)
    if not expr.args or not expr.has(*values):
        return expr
    if isinstance(expr, sp.Piecewise):
        return _substitute_branches(expr, values)
    if isinstance(expr, sp.Integral) and len(expr.limits) == 1 and len(expr.limits[0]) == 3:
        return _substitute_integral(expr, values)
    if isinstance(expr, sp.Sum | sp.Product) and not sp.Tuple(*values, *values.values()).has(*expr.variables):
        return expr.func(*(substitute(part, values) for part in expr.args))
    if hasattr(expr, "bound_symbols") or isinstance(expr, sp.Derivative | sp.Limit):
        return _substitute_in_turn(expr, values)
    parts = [substitute(part, values) for part in expr.args]
    if isinstance(expr, sp.uppergamma | sp.lowergamma) and parts[0].is_Rational and parts[0] > _LONGEST_SUM:
        # SymPy would write out a sum with that many terms.
        return expr.func(*parts, evaluate=parts[1] in (0, sp.oo))
    if isinstance(expr, sp.gamma) and parts[0].is_Rational and parts[0] > _LONGEST_PRODUCT:
        return sp.gamma(*parts, evaluate=False)
    return power(*parts) if expr.is_Pow else expr.func(*parts)


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """`base ** exponent`. SymPy builds an integer of a billion digits for 1234.5 ** 2.123456789."""
    if not exponent.is_Rational or exponent.q <= _LARGEST_SAFE_DENOMINATOR:
        return base**exponent
    number, rest = base.as_coeff_Mul(rational=True)
    if number == 0 or abs(number) == 1:
        return base**exponent
    primes = sp.factorrat(abs(number), limit=2**15)
    roots = [sp.Integer(prime) ** (count * exponent) for prime, count in primes.items()]
    return sp.Mul(*roots) * (sp.sign(number) * rest) ** exponent


def _substitute_branches(expr: sp.Piecewise, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    branches = []
    for formula, condition in expr.args:
        condition = substitute(condition, values)
        if condition is not sp.false:
            branches.append((substitute(formula, values), condition))
        if condition is sp.true:
            break
    if branches and branches[0][1] is sp.true:
        return branches[0][0]
    return sp.Piecewise(*branches) if branches else sp.nan


def _substitute_integral(expr: sp.Integral, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    variable, low, high = expr.limits[0]
    low, high = substitute(low, values), substitute(high, values)
    if low == high:
        return sp.S.Zero
    inside = {old: new for old, new in values.items() if old != variable and expr.function.has(old)}
    if any(new.has(variable) for new in inside.values()):
        inside[variable] = variable = sp.Dummy(variable.name, **variable.assumptions0)
    integrand = substitute(expr.function, inside)
    return sp.S.Zero if integrand == 0 else sp.Integral(integrand, (variable, low, high))


def _substitute_in_turn(expr: sp.Basic, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Basic:
    """For nodes that bind a variable: only their own `subs` knows which occurrences are free."""
    present = {old: new for old, new in values.items() if old in expr.free_symbols}
    if len(present) == 1 or not any(new.has(*present) for new in present.values()):
        return expr.subs(list(present.items()))
    stand_ins = {old: sp.Dummy(old.name, **old.assumptions0) for old in present}
    return expr.subs(list(stand_ins.items())).subs([(stand_ins[old], new) for old, new in present.items()])
