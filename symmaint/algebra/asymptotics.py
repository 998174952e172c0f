"""Limits by continuity and by leading terms, far quicker than SymPy's. They are not yet checked."""

from typing import NamedTuple

import sympy as sp

from symmaint.algebra.substitution import power, substitute
from symmaint.algebra.terms import depends, terms_of, total
from symmaint.algebra.zeros import sign

LARGE = sp.Dummy("w", positive=True)

_ENTIRE = (sp.exp, sp.erf, sp.erfc, sp.erfi, sp.atan, sp.sinh, sp.cosh, sp.tanh)
_GAMMAS = (sp.uppergamma, sp.lowergamma, sp.expint)


class _Unknown(Exception):
    pass


class _Lead(NamedTuple):
    """constant * w^degree * log(w)^logs * exp(growth), where the growth is 0 or outruns log(w)."""

    constant: sp.Expr
    degree: sp.Expr = sp.S.Zero
    logs: sp.Expr = sp.S.Zero
    growth: sp.Expr = sp.S.Zero

    def times(self, other: "_Lead") -> "_Lead":
        return _Lead(
            self.constant * other.constant, *(a + b for a, b in zip(self[1:], other[1:], strict=True))
        )

    def to_the(self, exponent: sp.Expr) -> "_Lead":
        if not exponent.is_Integer and sign(self.constant) != 1:
            raise _Unknown
        return _Lead(power(self.constant, exponent), *(part * exponent for part in self[1:]))


def approach(point: sp.Expr, side: str) -> sp.Expr:
    """A formula that tends to `point` from one side as LARGE grows."""
    if point.is_infinite:
        return sp.sign(point) * LARGE
    return point + 1 / LARGE if side == "+" else point - 1 / LARGE


def quick_limit(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: str) -> sp.Expr | None:
    try:
        return _value(substitute(expr, {variable: approach(point, side)}))
    except _Unknown:
        return None


def _value(expr: sp.Expr) -> sp.Expr:
    if not depends(expr, LARGE):
        return expr
    if expr == LARGE:
        return sp.oo
    if expr.is_Add or expr.is_Mul:
        return _combined_value(expr)
    if expr.is_Pow:
        return _power_value(expr)
    if not isinstance(expr, sp.Function) or any(depends(order, LARGE) for order in expr.args[:-1]):
        raise _Unknown
    return _function_value(expr, _value(expr.args[-1]))


def _combined_value(expr: sp.Expr) -> sp.Expr:
    waves = [part for part in expr.args if isinstance(part, sp.sin | sp.cos) and part.args[0].is_real]
    if expr.is_Mul and waves and _value(expr / sp.Mul(*waves)) == 0:
        return sp.S.Zero
    try:
        values = [_value(part) for part in expr.args]
    except _Unknown:
        # A power of unknown sign may still be outrun by the other parts.
        return _lead_value(_lead_of_parts(expr))
    infinite = {value for value in values if value.is_infinite}
    if not infinite:
        return expr.func(*values)
    if expr.is_Add and len(infinite) == 1:
        return infinite.pop()
    return _lead_value(_lead_of_parts(expr))


def _power_value(expr: sp.Pow) -> sp.Expr:
    if depends(expr.exp, LARGE):
        return sp.exp(_value(expr.exp * sp.log(expr.base)))
    base = _value(expr.base)
    if base == 0 and sign(expr.exp) == 1:
        return base
    if base == 0 or base.is_infinite:
        return _lead_value(_lead(expr.base).to_the(expr.exp))
    if not (expr.exp.is_Integer or expr.base.is_real):
        raise _Unknown
    return power(base, expr.exp)


def _function_value(expr: sp.Function, argument: sp.Expr) -> sp.Expr:
    orders = expr.args[:-1]
    if isinstance(expr, _ENTIRE) and (expr.args[0].is_real or not isinstance(expr, sp.atan | sp.tanh)):
        return expr.func(argument)
    if isinstance(expr, sp.sin | sp.cos) and not argument.is_infinite:
        return expr.func(argument)
    if isinstance(expr, sp.log) and argument.is_extended_positive:
        return sp.log(argument)
    if isinstance(expr, sp.log) and argument == 0 and sign(_lead(expr.args[0]).constant) == 1:
        return -sp.oo
    if isinstance(expr, _GAMMAS) and argument is sp.oo:
        return sp.gamma(*orders) if isinstance(expr, sp.lowergamma) else sp.S.Zero
    if isinstance(expr, sp.uppergamma | sp.lowergamma) and argument == 0 and sign(orders[0]) == 1:
        return sp.gamma(*orders) if isinstance(expr, sp.uppergamma) else argument
    if isinstance(expr, (*_GAMMAS, sp.Ei, sp.gamma)) and argument.is_positive:
        return expr.func(*orders, argument)
    if isinstance(expr, sp.hyper) and argument is -sp.oo:
        return _lead_value(_lead_of_binomial_integral(expr))
    if isinstance(expr, sp.hyper) and argument.is_real and (len(expr.ap) < 2 or (1 - argument).is_positive):
        return sp.S.One if argument == 0 else expr.func(*orders, argument)
    raise _Unknown


def _lead_value(lead: _Lead) -> sp.Expr:
    trend = _trend(lead)
    return lead.constant if trend == 0 else sp.S.Zero if trend < 0 else _known_sign(lead.constant) * sp.oo


def _trend(lead: _Lead) -> int:
    """Whether the term grows (1), tends to its constant (0) or decays (-1)."""
    growth = total(terms_of(lead.growth, LARGE))
    if growth != 0:
        top = _lead(growth)
        if _trend(top._replace(logs=top.logs - 1)) <= 0:
            raise _Unknown
        return _known_sign(top.constant)
    return next((_known_sign(part) for part in (lead.degree, lead.logs) if sign(part) != 0), 0)


def _known_sign(expr: sp.Expr) -> int:
    if side := sign(expr):
        return side
    raise _Unknown


def _lead(expr: sp.Expr) -> _Lead:
    if not depends(expr, LARGE):
        return _Lead(expr)
    if expr == LARGE:
        return _Lead(sp.S.One, sp.S.One)
    if expr.is_Mul or (expr.is_Pow and not depends(expr.exp, LARGE)):
        return _lead_of_parts(expr) if expr.is_Mul else _lead(expr.base).to_the(expr.exp)
    value = _value(expr)
    if value != 0 and not value.is_infinite:
        _known_sign(value)
        return _Lead(value)
    return _lead_of_parts(expr) if expr.is_Add else _lead_of_function(expr)


def _lead_of_parts(expr: sp.Expr) -> _Lead:
    best, *others = map(_lead, expr.args)
    for other in others:
        if expr.is_Mul:
            best = best.times(other)
            continue
        trend = _trend(other.times(best._replace(constant=sp.S.One).to_the(sp.S.NegativeOne)))
        best = (
            other
            if trend > 0
            else best
            if trend < 0
            else best._replace(constant=best.constant + other.constant)
        )
    if expr.is_Add:
        _known_sign(best.constant)
    return best


def _lead_of_function(expr: sp.Expr) -> _Lead:
    z = expr.args[-1]
    if expr.is_Pow or isinstance(expr, sp.exp):
        base, exponent = expr.as_base_exp()
        return _lead_of_exponential(exponent * sp.log(base))
    if isinstance(expr, sp.log):
        return _lead_of_logarithm(z)
    if isinstance(expr, sp.hyper) and _value(z) is -sp.oo:
        return _lead_of_binomial_integral(expr)
    if _value(z) is sp.oo:
        if isinstance(expr, sp.erfc | sp.erfi):
            return _lead(sp.exp(z**2 if isinstance(expr, sp.erfi) else -(z**2)) / (z * sp.sqrt(sp.pi)))
        if isinstance(expr, sp.uppergamma | sp.expint):
            return _lead(z ** (expr.args[0] - 1 if isinstance(expr, sp.uppergamma) else -1) * sp.exp(-z))
    elif _value(z) == 0 and isinstance(expr, sp.lowergamma):
        return _lead(z ** expr.args[0] / expr.args[0])
    raise _Unknown


def _lead_of_binomial_integral(series: sp.hyper) -> _Lead:
    """2F1(a, b; b + 1; -z) for large z."""
    if len(series.ap) != 2 or len(series.bq) != 1 or (b := series.bq[0] - 1) not in series.ap:
        raise _Unknown
    a, z = sum(series.ap) - b, -series.argument
    if _known_sign(a - b) > 0 and _known_sign(b) > 0:
        return _lead(z).to_the(-b).times(_Lead(sp.gamma(b + 1) * sp.gamma(a - b) / sp.gamma(a)))
    if _known_sign(a - b) > 0:
        raise _Unknown
    return _lead(z).to_the(-a).times(_Lead(b / (b - a)))


def _lead_of_exponential(exponent: sp.Expr) -> _Lead:
    lead = _Lead(sp.S.One)
    for kernel, constant in terms_of(exponent, LARGE).items():
        if isinstance(kernel, sp.log):
            lead = lead.times(_lead(kernel.args[0]).to_the(constant))
        elif (value := _value(kernel)).is_infinite:
            lead = lead.times(_Lead(sp.S.One, growth=constant * kernel))
        else:
            lead = lead.times(_Lead(sp.exp(constant * value)))
    return lead


def _lead_of_logarithm(argument: sp.Expr) -> _Lead:
    if _value(argument) == 1:
        return _lead(argument - 1)
    inner = _lead(argument)
    if (growth := total(terms_of(inner.growth, LARGE))) != 0:
        _trend(inner)
        return _lead(growth)
    _known_sign(inner.degree)
    return _Lead(inner.degree, logs=sp.S.One)
