"""Formulas with cases, as smooth branches and the guards whose signs choose among them."""

from collections.abc import Callable, Sequence
from itertools import combinations

import sympy as sp
from flint import arb
from sympy.core.relational import Relational

from symmaint.numerics.balls import compile_ball
from symmaint.numerics.program import Program

Signs = tuple[int, ...]


class Branches:
    """Expressions that are smooth wherever no guard changes sign."""

    def __init__(self, expressions: Sequence[sp.Expr], arguments: Sequence[sp.Symbol]) -> None:
        self._expressions = tuple(expressions)
        self._arguments = tuple(arguments)
        self._guards = guards_of(sp.Tuple(*expressions))
        self._compiled: dict[Signs, Program] = {}
        self.guards: Callable[..., tuple[arb, ...]] = (
            compile_ball(self._guards, self._arguments) if self._guards else _no_guards
        )

    def formulas(self, signs: Signs) -> tuple[sp.Expr, ...]:
        chosen = dict(zip(self._guards, signs, strict=True))
        return tuple(_resolve(expression, chosen) for expression in self._expressions)

    def branch(self, signs: Signs) -> Program:
        """The formulas that hold where the guards have these signs, continued smoothly beyond."""
        if signs not in self._compiled:
            self._compiled[signs] = compile_ball(self.formulas(signs), self._arguments)
        return self._compiled[signs]


def signs_of(values: Sequence[arb]) -> Signs:
    """A value that cannot be told from zero counts as zero."""
    return tuple((value > 0) - (value < 0) for value in values)


def guards_of(expression: sp.Basic) -> tuple[sp.Expr, ...]:
    """The quantities at whose zeros the expression may have a kink or a jump."""
    found: list[sp.Expr] = []
    walk = sp.preorder_traversal(expression)
    for node in walk:
        if isinstance(node, sp.Integral):
            walk.skip()
            found += [guard for limit in node.limits for guard in guards_of(limit)]
        elif isinstance(node, Relational):
            found.append(node.lhs - node.rhs)
        elif isinstance(node, sp.Min | sp.Max):
            found += [one - other for one, other in combinations(node.args, 2)]
        elif isinstance(node, sp.Abs | sp.sign | sp.Heaviside):
            found.append(node.args[0])
    return tuple(dict.fromkeys(found))


def _resolve(node: sp.Basic, signs: dict[sp.Expr, int]) -> sp.Basic:
    if isinstance(node, sp.Integral):
        return sp.Integral(node.function, *(_resolve(limit, signs) for limit in node.limits))
    if isinstance(node, Relational):
        return node.func(signs[node.lhs - node.rhs], 0)
    if isinstance(node, sp.Piecewise):
        holding = (value for value, condition in node.args if _resolve(condition, signs) is sp.true)
        return _resolve(next(holding, sp.nan), signs)
    if isinstance(node, sp.Min | sp.Max):
        best, wanted = node.args[0], 1 if isinstance(node, sp.Min) else -1
        for other in node.args[1:]:
            best = other if signs[best - other] == wanted else best
        return _resolve(best, signs)
    if isinstance(node, sp.Abs):
        return signs[node.args[0]] * _resolve(node.args[0], signs)
    if isinstance(node, sp.sign | sp.Heaviside):
        return node.func(signs[node.args[0]], *node.args[1:])
    parts = tuple(_resolve(part, signs) for part in node.args)
    return node if parts == node.args else node.func(*parts)


def _no_guards(*_: arb) -> tuple[arb, ...]:
    return ()
