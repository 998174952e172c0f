"""The linear change of variable that gives an integral its standard form."""

from collections.abc import Iterator

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra.substitution import substitute
from symmaint.algebra.terms import depends, polynomial, terms_of, total

Line = tuple[sp.Expr, sp.Expr]


def anchored(
    integrand: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """Integrals with the same sum, in each of which the leading function is applied to plain `u`."""
    groups: dict[Line, sp.Expr] = {}
    for kernel, constant in terms_of(integrand, u).items():
        line = _anchor(kernel, u)
        groups[line] = groups.get(line, sp.S.Zero) + constant * kernel
    # Terms may diverge on their own. Moving them apart is then sound only for shifts of a finite range.
    if low.is_infinite or high.is_infinite or any(slope not in (1, -1) for _, slope in groups):
        groups = {_anchor(integrand, u): integrand}
    return [
        (_moved(part, u, (u - start) / slope) / slope, start + slope * low, start + slope * high)
        for (start, slope), part in groups.items()
    ]


def _moved(expr: sp.Expr, u: sp.Symbol, value: sp.Expr) -> sp.Expr:
    if value == u:
        return expr
    return substitute(expr, {u: value}).replace(
        lambda node: node.is_Pow and depends(node.base, u) and polynomial(node.base, u, 1) is not None,
        lambda node: total(terms_of(node.base, u)) ** node.exp,
    )


def _anchor(expr: sp.Expr, u: sp.Symbol) -> Line:
    for _, argument in sorted(_arguments(expr, u), key=lambda pair: (pair[0], sp.default_sort_key(pair[1]))):
        line = polynomial(argument, u, 1)
        if line and (line[1].is_positive or line[1].is_negative):
            return line[0], line[1]
    return sp.S.Zero, sp.S.One


def _arguments(expr: sp.Basic, u: sp.Symbol) -> Iterator[tuple[tuple[int, str], sp.Expr]]:
    """What the functions in `expr` are applied to, each with a rank: unknown functions lead."""
    if not depends(expr, u):
        return
    if isinstance(expr, sp.Integral):
        yield from (((1, ""), end) for end in expr.limits[-1][1:])
        return
    if isinstance(expr, sp.Subs):
        yield from (
            ((0, str(min(map(str, expr.atoms(AppliedUndef)), default="")).partition("(")[0]), p)
            for p in expr.point
        )
        return
    if isinstance(expr, AppliedUndef):
        yield from (((0, expr.name), argument) for argument in expr.args)
    elif isinstance(expr, sp.Function) and not isinstance(expr, sp.exp | sp.Piecewise):
        yield (2, type(expr).__name__), expr.args[-1]
    elif expr.is_Pow and not (expr.exp.is_Integer and expr.exp > 0):
        yield (3, ""), expr.base
    for part in expr.args:
        yield from _arguments(part, u)
