"""The shortest of a few ways to write a gain in working time."""

from collections.abc import Callable, Mapping

import sympy as sp

from symmaint.algebra import substitute, tidy
from symmaint.algebra.tidying import size
from symmaint.methods.stopping.problem import A, Y


def shortest(gained: sp.Expr, limit: sp.Expr | None, restored: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """It may be written as what is still short of its `limit`. `restored` undoes a change of variable."""
    if isinstance(gained, sp.Piecewise):
        return sp.Piecewise(*((shortest(each, limit, restored), when) for each, when in gained.args))
    if gained.has(sp.Integral):
        return substitute(gained, restored)
    short = tidy(gained)
    forms = [_masked(sp.factor_terms, short), _by_exponentials(short), short, _masked(sp.together, short)]
    if limit is not None:
        forms.append(limit - _masked(sp.factor_terms, tidy(limit - short)))
    as_fractions = {symbol: sp.together(value) for symbol, value in restored.items()}
    written = [substitute(form, values) for form in forms for values in (restored, as_fractions)]
    return min(map(with_natural_signs, written), key=size)


def with_natural_signs(expr: sp.Expr) -> sp.Expr:
    """With denominators that are positive for a new unit: 1 - y rather than y - 1."""
    if not (expr.is_Add or expr.is_Mul):
        return expr
    if expr.is_Mul:
        for factor in expr.args:
            base, exponent = factor.as_base_exp()
            if base.is_Add and exponent == -1 and substitute(base, {Y: sp.S.Zero, A: sp.S.Zero}).is_negative:
                return with_natural_signs(sp.Mul(-1, 1 / -base, *(f for f in expr.args if f is not factor)))
    return expr.func(*map(with_natural_signs, expr.args))


def _masked(rewrite: Callable[[sp.Expr], sp.Expr], expr: sp.Expr) -> sp.Expr:
    """SymPy would otherwise take the functions' arguments apart."""
    masks = {node: sp.Dummy() for node in expr.atoms(sp.Function)}
    return rewrite(expr.xreplace(masks)).xreplace({mask: node for node, mask in masks.items()})


def _by_exponentials(expr: sp.Expr) -> sp.Expr:
    """In each sum, the terms with the same exponential together."""
    if expr.is_Mul:
        return sp.Mul(*map(_by_exponentials, expr.args))
    if not expr.is_Add:
        return expr
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in expr.args:
        rest, exponential = term.as_independent(sp.exp, as_Add=False)
        groups.setdefault(exponential, []).append(rest)
    return sp.Add(*(_factored(sp.Add(*terms)) * shared for shared, terms in groups.items()))


def _factored(expr: sp.Expr) -> sp.Expr:
    return min(_masked(sp.together, expr), _masked(sp.factor_terms, expr), key=size)
