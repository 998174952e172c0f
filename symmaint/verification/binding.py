"""Substitution that respects bound variables and derivatives."""

from collections.abc import Mapping
from functools import cache, lru_cache

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from symmaint.algebra import substitute
from symmaint.errors import InputError
from symmaint.notation import Stieltjes, to_text

UNIT = sp.Dummy("one", positive=True)

_BINDERS = (ExprWithLimits, sp.Limit, Stieltjes)
_BOUND_NAMES = ("xi", "eta", "zeta")


@lru_cache(maxsize=4096)
def separated(expression: sp.Expr) -> sp.Expr:
    """The expression with private bound variables, so that no substitution can reach or capture one."""
    return _separated(expression, {}, 0)


def substituted(expression: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The expression at these values; at an infinite one, its limit."""
    free = expression.free_symbols
    values = {symbol: value for symbol, value in values.items() if symbol in free and symbol != value}
    if not values:
        return expression
    if expression in values:
        return values[expression]
    infinite = {symbol: value for symbol, value in values.items() if value in (sp.oo, -sp.oo)}
    finite = {symbol: value for symbol, value in values.items() if symbol not in infinite}
    for symbol, value in infinite.items():
        expression = sp.Limit(expression, symbol, value)
    return substitute(separated(expression), finite) if finite else separated(expression)


def differentiated(expression: sp.Expr) -> sp.Expr:
    """The expression with its derivatives carried out, and its integrals left alone."""
    if not expression.has(sp.Derivative, sp.Subs):
        return expression
    inner = [differentiated(argument) for argument in expression.args]
    if isinstance(expression, sp.Derivative):
        return separated(inner[0]).diff(*expression.variable_count)
    if isinstance(expression, sp.Subs):
        return substituted(inner[0], dict(zip(inner[1], inner[2], strict=True)))
    return expression.func(*inner)


def with_plain_derivatives(expression: sp.Expr) -> sp.Expr:
    """SymPy writes f'(g(x)) as a derivative by g(x), which no formula can then take the place of."""

    def at_point(derivative: sp.Derivative) -> sp.Expr:
        calls = {each: sp.Dummy(real=True) for each in derivative.variables if not each.is_Symbol}
        return (
            sp.Subs(derivative.xreplace(calls), tuple(calls.values()), tuple(calls)) if calls else derivative
        )

    if not expression.has(sp.Derivative):
        return expression
    return expression.replace(lambda node: isinstance(node, sp.Derivative), at_point)


def with_limits_at_infinity(expression: sp.Expr) -> sp.Expr:
    """Read r(inf) as the limit of r."""

    def as_limit(call: AppliedUndef) -> sp.Expr:
        variables = [sp.Dummy(positive=each is sp.oo, real=True) for each in call.args]
        return substituted(call.func(*variables), dict(zip(variables, call.args, strict=True)))

    return expression.replace(
        lambda node: isinstance(node, AppliedUndef) and any(each in (sp.oo, -sp.oo) for each in node.args),
        as_limit,
    )


def flattened(expression: sp.Expr) -> sp.Expr:
    """The expression with each integral taken out of a finite one on whose variable it does not depend."""

    def is_nested(node: sp.Basic) -> bool:
        if not isinstance(node, sp.Integral) or len(node.limits) > 1 or node.limits[0].has(sp.oo, -sp.oo):
            return False
        return any(node.variables[0] not in each.free_symbols for each in node.function.atoms(sp.Integral))

    def split(node: sp.Integral) -> sp.Expr:
        inner = node.function.atoms(sp.Integral)
        masks = {each: sp.Dummy() for each in inner if node.variables[0] not in each.free_symbols}
        terms = sp.Add.make_args(sp.expand_mul(node.function.xreplace(masks)))
        parts = (term.as_independent(node.variables[0], as_Add=False) for term in terms)
        total = sp.Add(*(factor * sp.Integral(rest, *node.limits) for factor, rest in parts))
        return total.xreplace({mask: each for each, mask in masks.items()})

    return separated(expression.replace(is_nested, split)) if expression.has(sp.Integral) else expression


def shielded(expression: sp.Expr) -> sp.Expr:
    """The expression with the factor UNIT in each integral that would otherwise be a constant.

    SymPy runs a slow quadrature of its own whenever it builds a formula around a constant integral.
    """

    def is_constant(node: sp.Basic) -> bool:
        return isinstance(node, sp.Integral | Stieltjes) and node.free_symbols <= moving

    moving = {variable for each in expression.atoms(sp.Limit) for variable in bound_variables(each)}
    if not expression.has(sp.Integral, Stieltjes):
        return expression
    return expression.replace(is_constant, lambda node: node.func(UNIT * node.args[0], *node.args[1:]))


def bound_variables(node: sp.Basic) -> tuple[sp.Symbol, ...]:
    """The variables that this node itself binds."""
    if isinstance(node, ExprWithLimits):
        return tuple(node.variables)
    return (_parts(node)[1],) if isinstance(node, _BINDERS) else ()


def _separated(node: sp.Basic, renamed: dict[sp.Symbol, sp.Symbol], depth: int) -> sp.Basic:
    if not node.has(*_BINDERS):
        return node.xreplace(renamed)
    if not isinstance(node, _BINDERS):
        return node.func(*(_separated(argument, renamed, depth) for argument in node.args))
    bodies, variable, ends = _parts(node)
    private = _private(depth, frozenset(variable.assumptions0.items()))
    inside = [_separated(body, renamed | {variable: private}, depth + 1) for body in bodies]
    outside = [_separated(end, renamed, depth) for end in ends]
    if isinstance(node, ExprWithLimits):
        return node.func(inside[0], (private, *outside))
    return node.func(*inside, private, *outside)


def _parts(node: sp.Basic) -> tuple[tuple[sp.Basic, ...], sp.Symbol, tuple[sp.Basic, ...]]:
    """What lies under a binder, its outermost variable, and what lies outside that variable's reach."""
    if isinstance(node, Stieltjes):
        return node.args[:2], node.args[2], node.args[3:]
    if isinstance(node, sp.Limit):
        return node.args[:1], node.args[1], node.args[2:]
    *inner, (variable, *ends) = node.limits
    if len(ends) != 2:
        raise InputError(f"{to_text(node)} has no limits; give both, or differentiate the other side")
    return (node.func(node.function, *inner) if inner else node.function,), variable, tuple(ends)


@cache
def _private(depth: int, assumptions: frozenset[tuple[str, bool]]) -> sp.Dummy:
    name = _BOUND_NAMES[depth] if depth < len(_BOUND_NAMES) else f"xi_{depth}"
    return sp.Dummy(name, **dict(assumptions))
