"""Rewrite what the table of functions lacks in terms of what it has."""

from collections.abc import Callable, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.errors import InputError
from symmaint.numerics.functions import FUNCTIONS, expm1, log1p

_MOST_TERMS = 10_000


def _step(difference: sp.Expr, at_zero: int) -> sp.Expr:
    return sp.Heaviside(difference, at_zero, evaluate=False)


def _equal(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    return _step(left - right, 1) * _step(right - left, 1)


def _product(*factors: sp.Expr) -> sp.Expr:
    return sp.Mul(*map(_truth, factors))


def _truth(condition: sp.Basic) -> sp.Expr:
    """A condition as a number: 1 where it holds and 0 where it does not."""
    if condition.func not in _CONDITIONS:
        raise InputError(f"cannot evaluate the condition {condition} numerically")
    return _CONDITIONS[condition.func](*condition.args)


_CONDITIONS: dict[type, Callable[..., sp.Expr]] = {
    type(sp.true): lambda: sp.S.One,
    type(sp.false): lambda: sp.S.Zero,
    sp.StrictGreaterThan: lambda left, right: _step(left - right, 0),
    sp.GreaterThan: lambda left, right: _step(left - right, 1),
    sp.StrictLessThan: lambda left, right: _step(right - left, 0),
    sp.LessThan: lambda left, right: _step(right - left, 1),
    sp.Eq: _equal,
    sp.Ne: lambda left, right: 1 - _equal(left, right),
    sp.Not: lambda condition: 1 - _truth(condition),
    sp.And: _product,
    sp.Or: lambda *conditions: 1 - sp.Mul(*(1 - _truth(condition) for condition in conditions)),
    sp.ITE: lambda test, yes, no: _product(test, yes) + (1 - _truth(test)) * _truth(no),
}

_DEFINITIONS: dict[type, Callable[..., sp.Expr]] = {
    sp.cot: lambda x: sp.cos(x) / sp.sin(x),
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.coth: lambda x: 1 / sp.tanh(x),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
    sp.acot: lambda x: sp.Piecewise((sp.pi / 2, sp.Eq(x, 0)), (sp.atan(1 / x), True)),
    sp.asec: lambda x: sp.acos(1 / x),
    sp.acsc: lambda x: sp.asin(1 / x),
    sp.acoth: lambda x: sp.atanh(1 / x),
    sp.asech: lambda x: sp.acosh(1 / x),
    sp.acsch: lambda x: sp.asinh(1 / x),
    sp.sinc: lambda x: sp.Piecewise((1, sp.Eq(x, 0)), (sp.sin(x) / x, True)),
    sp.ceiling: lambda x: -sp.floor(-x, evaluate=False),
    sp.frac: lambda x: x - sp.floor(x),
    sp.Mod: lambda x, modulus: x - modulus * sp.floor(x / modulus),
    sp.factorial: lambda x: sp.gamma(x + 1),
    sp.li: lambda x: sp.Ei(sp.log(x)),
    sp.erf2: lambda low, high: sp.erf(high) - sp.erf(low),
    sp.UnevaluatedExpr: lambda x: x,
    # Every value is real, or else undefined.
    sp.re: lambda x: x,
    sp.conjugate: lambda x: x,
    type(sp.GoldenRatio): lambda: (1 + sp.sqrt(5)) / 2,
    type(sp.zoo): lambda: sp.nan,
}


def lowered(node: sp.Basic) -> sp.Expr | None:
    """An equal expression that is nearer to the table; None for a function that is in it."""
    if node.func is sp.log and len(node.args) == 2:
        return sp.log(node.args[0]) / sp.log(node.args[1])
    if node.func is sp.log and _is_one_plus(node.args[0]):
        return log1p(node.args[0] - 1)
    if node.func in FUNCTIONS:
        return None
    if node.func in _DEFINITIONS:
        return _DEFINITIONS[node.func](*node.args)
    if node.func in _CONDITIONS:
        return _truth(node)
    if node.is_Float:
        from symmaint.notation import exact

        return exact(node)
    if isinstance(node, sp.Integral):
        return _one_integral(node)
    if isinstance(node, sp.Sum | sp.Product):
        return _written_out(node)
    if isinstance(node, sp.Derivative | sp.Subs) and not node.has(AppliedUndef):
        done = node.doit(deep=False)
        if not done.has(node.func):
            return done
    raise _unsupported(node)


def _is_one_plus(expr: sp.Expr) -> bool:
    """Whether this is 1 + x; but 1 - exp(x) is better left to `without_cancellation`."""
    return expr.is_Add and sp.S.One in expr.args and len(without_cancellation(expr.args)) == len(expr.args)


def without_cancellation(terms: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The terms of a sum, with c·exp(x) - c as one term."""
    for term in terms:
        weight, rest = term.as_coeff_Mul()
        if rest.func is sp.exp and -weight in terms:
            others = list(terms)
            others.remove(term)
            others.remove(-weight)
            return [weight * expm1(rest.exp), *others]
    return list(terms)


def _one_integral(node: sp.Integral) -> sp.Expr:
    """SymPy merges nested integrals into one node; part the outermost from the rest."""
    if any(len(limit) != 3 for limit in node.limits):
        raise InputError(f"cannot evaluate {node} numerically: it needs both limits")
    return sp.Integral(sp.UnevaluatedExpr(sp.Integral(node.function, *node.limits[:-1])), node.limits[-1])


def _written_out(node: sp.Sum | sp.Product) -> sp.Expr:
    *inner, (index, first, last) = node.limits
    if not (first.is_Integer and last.is_Integer and -1 <= last - first < _MOST_TERMS):
        raise InputError(
            f"cannot evaluate {node} numerically: its limits must be whole numbers in rising order, "
            f"less than {_MOST_TERMS:,} apart"
        )
    term = node.func(node.function, *inner) if inner else node.function
    terms = [term.subs(index, value) for value in range(first, last + 1)]
    return sp.Add(*terms) if isinstance(node, sp.Sum) else sp.Mul(*terms)


def _unsupported(node: sp.Basic) -> InputError:
    if node is sp.I:
        return InputError("cannot evaluate the imaginary unit: only real expressions are supported")
    if node.has(AppliedUndef) and not isinstance(node, AppliedUndef):
        node = min(node.atoms(AppliedUndef), key=str)
    if isinstance(node, AppliedUndef):
        return InputError(f"cannot evaluate {node} numerically: the function {node.func} has no formula")
    return InputError(f"cannot evaluate {node} numerically: {type(node).__name__} is not supported")
