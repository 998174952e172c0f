"""Using an assumed equation to eliminate a symbol, since no sample would ever satisfy it by chance."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.verification.assumptions import sign_condition
from symmaint.verification.binding import substituted
from symmaint.verification.limits import attempt
from symmaint.verification.relations import Condition, Relation, in_order


@dataclass(frozen=True)
class Elimination:
    """`complete` says that the values reach every solution of the equations, as a proof needs."""

    values: tuple[tuple[sp.Symbol, sp.Expr], ...]
    conditions: tuple[Condition, ...]
    complete: bool

    def applied(self, expression: sp.Expr) -> sp.Expr:
        for symbol, value in self.values:
            expression = substituted(expression, {symbol: value})
        return expression


def eliminate(conditions: Sequence[Condition], kept: Collection[sp.Symbol]) -> Elimination:
    """Solve each equation among the conditions for a symbol that is not `kept`, where possible."""
    pending = sorted(conditions, key=lambda each: not (each.single and each.single.left.is_Symbol))
    remaining: list[Condition] = []
    values = []
    complete = True
    while pending:
        condition = pending.pop(0)
        relation = condition.single
        solved = _solved(relation, kept) if relation and relation.operator == "=" else None
        if solved is None:
            remaining.append(condition)
            continue
        symbol, value, whole = solved
        step = Elimination(((symbol, value),), (), whole)
        pending = [each.mapped(step.applied) for each in pending]
        remaining = [each.mapped(step.applied) for each in remaining]
        remaining += map(Condition.that, sign_condition(symbol, value))
        values.append((symbol, value))
        complete &= whole
    return Elimination(tuple(values), tuple(remaining), complete)


def linear_root(expression: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, bool] | None:
    """Where an expression with a numerator linear in the symbol is zero, and whether that is the only way."""
    coefficients = _coefficients(expression, symbol)
    if coefficients is None or len(coefficients) != 2:
        return None
    slope, rest = coefficients
    return -rest / slope, bool(slope.is_nonzero or rest.is_nonzero)


def _coefficients(expression: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr] | None:
    """Those of the numerator, highest first, if it is a polynomial in the symbol of degree 2 at most."""
    if not expression.is_rational_function(symbol):
        return None
    derivative = expression.as_numer_denom()[0]
    coefficients: list[sp.Expr] = []
    for order in range(3):
        coefficients.insert(0, derivative.xreplace({symbol: sp.S.Zero}) / sp.factorial(order))
        if (derivative := derivative.diff(symbol)) == 0:
            return coefficients
    return None


def _solved(relation: Relation, kept: Collection[sp.Symbol]) -> tuple[sp.Symbol, sp.Expr, bool] | None:
    for left, _, right in relation, relation.reversed():
        if left.is_Symbol and left not in kept and left not in right.free_symbols:
            return left, right, True
    gap = relation.gap
    candidates = sorted(in_order(gap.free_symbols - set(kept)), key=lambda each: bool(each.is_integer))
    for solve in _by_linear, _by_quadratic, _by_sympy:
        found = [(symbol, *root) for symbol in candidates if (root := solve(gap, symbol))]
        if found:
            return max(found, key=lambda each: each[2])
    return None


def _by_linear(gap: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, bool] | None:
    root = linear_root(gap, symbol)
    # In x*y = 0 the root x = 0 would leave out half of the domain.
    return None if root is None or (root[0] == 0 and not root[1]) else root


def _by_quadratic(gap: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, bool] | None:
    coefficients = _coefficients(gap, symbol)
    if coefficients is None or len(coefficients) != 3:
        return None
    a, b, c = coefficients
    if b == 0 and symbol.is_nonnegative:
        return sp.sqrt(-c / a), bool(a.is_nonzero)
    either_sign = (-1) ** sp.Dummy("branch", integer=True)
    return (-b + either_sign * sp.sqrt(b**2 - 4 * a * c)) / (2 * a), bool(a.is_nonzero)


def _by_sympy(gap: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, bool] | None:
    if gap.has(sp.Integral, sp.Limit, sp.Sum) or gap.atoms(AppliedUndef):
        return None
    if gap.is_polynomial(symbol) and len(gap.free_symbols) > 1:
        return None
    roots = attempt(sp.solve, gap, symbol) or []
    return (roots[0], False) if len(roots) == 1 and not gap.has(sp.sin, sp.cos, sp.tan) else None
