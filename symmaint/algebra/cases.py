"""Cutting a formula at its kinks and jumps into smooth pieces."""

import functools
import itertools
from collections.abc import Iterable

import sympy as sp
from sympy.core.relational import Relational

from symmaint.algebra.substitution import substitute
from symmaint.algebra.zeros import sign, zeros

KINKED = (sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.Heaviside, sp.sign)

SmoothPiece = tuple[sp.Expr, sp.Expr, sp.Expr]


def smooth_pieces(
    expr: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> tuple[SmoothPiece, ...] | None:
    """(low, high, formula) in order, or None if the kinks cannot be found or put in order."""
    switch = first_switch(expr, variable)
    if switch is None:
        return ((low, high, expr),)
    points = zeros(switch, variable)
    cuts = None if points is None else points_between(points, low, high)
    if cuts is None:
        return None
    pieces: list[SmoothPiece] = []
    for start, end in itertools.pairwise([low, *cuts, high]):
        side = sign(substitute(switch, {variable: inner_point(start, end)}))
        if side is None and (slope := sign(switch.diff(variable))) and len(points or ()) == 1:
            side = slope if sign(start - points[0]) in (0, 1) else -slope  # type: ignore[index]
        inner = smooth_pieces(decide(expr, switch, side), variable, start, end) if side else None
        if inner is None:
            return None
        pieces += inner
    return _merged(pieces)


def first_switch(expr: sp.Basic, variable: sp.Symbol | None = None) -> sp.Expr | None:
    """A smooth formula whose sign chooses a branch of `expr` (one that depends on `variable`, if given)."""
    if not expr.has(*KINKED):
        return None
    for node in sp.postorder_traversal(expr):
        for switch in _switches(node):
            free = switch.free_symbols
            if (variable in free if variable else free <= expr.free_symbols) and free <= expr.free_symbols:
                return switch
    return None


def decide(expr: sp.Basic, switch: sp.Expr, side: int) -> sp.Basic:
    """`expr` where `switch` is known to have the sign `side`."""

    def sign_of(value: sp.Expr) -> int | None:
        return side if value == switch else -side if value == -switch else None

    def visit(node: sp.Basic) -> sp.Basic:
        if isinstance(node, Relational):
            known = sign_of(node.lhs - node.rhs)
            if known is not None:
                return node.func(sp.Integer(known), sp.S.Zero)
        elif isinstance(node, sp.Min | sp.Max):
            for one, other in itertools.combinations(node.args, 2):
                if (known := sign_of(one - other)) is not None:
                    loser = one if (known > 0) == isinstance(node, sp.Min) else other
                    return node.func(*(visit(part) for part in node.args if part != loser))
        elif isinstance(node, sp.Abs | sp.Heaviside | sp.sign):
            if (known := sign_of(node.args[0])) is not None:
                value = node.func(sp.Integer(known), *node.args[1:])
                return known * node.args[0] if isinstance(node, sp.Abs) else value
        if not node.has(*KINKED, Relational):
            return node
        parts = tuple(visit(part) for part in node.args)
        return node if parts == node.args else node.func(*parts)

    return visit(expr)


def points_between(points: Iterable[sp.Expr], low: sp.Expr, high: sp.Expr) -> list[sp.Expr] | None:
    """Those of `points` strictly between the ends, in order; None if that depends on the parameters."""
    inside = []
    for point in points:
        if (point - low).is_extended_nonpositive or (high - point).is_extended_nonpositive:
            continue
        signs = {sign(point - low), sign(high - point)}
        if signs == {1}:
            inside.append(point)
        elif not signs & {0, -1}:
            return None
    return in_order(inside)


def in_order(points: Iterable[sp.Expr]) -> list[sp.Expr] | None:
    """The distinct points from least to greatest; None if that depends on the parameters."""
    distinct = list(dict.fromkeys(points))
    signs = {(one, other): sign(one - other) for one, other in itertools.permutations(distinct, 2)}
    if None in signs.values():
        return None
    ordered = sorted(distinct, key=functools.cmp_to_key(lambda one, other: signs[one, other] or 0))
    return ordered[:1] + [point for before, point in itertools.pairwise(ordered) if signs[point, before]]


def inner_point(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    if high is sp.oo:
        return sp.S.Zero if low is -sp.oo else 2 * low if low.is_positive else low + 1
    return high - 1 if low is -sp.oo else (low + high) / 2


def _switches(node: sp.Basic) -> list[sp.Expr]:
    if isinstance(node, Relational):
        return [node.lhs - node.rhs]
    if isinstance(node, sp.Min | sp.Max):
        return [one - other for one, other in itertools.combinations(node.args, 2)]
    return [node.args[0]] if isinstance(node, sp.Abs | sp.Heaviside | sp.sign) else []


def _merged(pieces: list[SmoothPiece]) -> tuple[SmoothPiece, ...]:
    runs = [list(run) for _, run in itertools.groupby(pieces, key=lambda piece: piece[2])]
    return tuple((run[0][0], run[-1][1], run[0][2]) for run in runs)
