"""Cutting a formula at its kinks and jumps into smooth pieces."""

import functools
import itertools
from collections.abc import Iterable

import sympy as sp
from sympy.core.relational import Relational

from symmaint.algebra.substitution import substitute
from symmaint.algebra.terms import polynomial
from symmaint.algebra.zeros import sign, zeros

KINKED = (sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.Heaviside, sp.sign)

SmoothPiece = tuple[sp.Expr, sp.Expr, sp.Expr]
Stretch = tuple[sp.Expr, sp.Expr, int]


def smooth_pieces(
    expr: sp.Expr, variable: sp.Symbol, low: sp.Expr = sp.S.Zero, high: sp.Expr = sp.oo
) -> tuple[SmoothPiece, ...] | None:
    """(low, high, formula) in order, or None if the kinks cannot be found or put in order."""
    switch = first_switch(expr, variable)
    if switch is None:
        return ((low, high, expr),)
    stretches = sign_stretches(switch, variable, low, high)
    if stretches is None:
        return None
    pieces: list[SmoothPiece] = []
    for start, end, side in stretches:
        inner = smooth_pieces(decide(expr, switch, side), variable, start, end)
        if inner is None:
            return None
        pieces += inner
    return _merged(pieces)


def sign_stretches(switch: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[Stretch] | None:
    """The stretches on which a smooth formula keeps one sign, in order."""
    points = zeros(switch, variable)
    cuts = None if points is None else _points_between(points, low, high)
    if cuts is None:
        return None
    stretches = []
    for start, end in itertools.pairwise([low, *cuts, high]):
        side = sign(substitute(switch, {variable: inner_point(start, end)}))
        if not side:
            return None
        stretches.append((start, end, side))
    return stretches


def first_switch(expr: sp.Basic, variable: sp.Symbol | None = None) -> sp.Expr | None:
    """A smooth formula whose sign chooses a branch of `expr` (one that depends on `variable`, if given)."""
    if not expr.has(*KINKED):
        return None
    free = expr.free_symbols
    for node in sp.postorder_traversal(expr):
        for switch in _switches(node):
            if switch.free_symbols <= free and (variable is None or variable in switch.free_symbols):
                return switch
    return None


def decide(expr: sp.Basic, switch: sp.Expr, side: int) -> sp.Basic:
    """`expr` where `switch` is known to have the sign `side`."""
    if not expr.has(*KINKED, Relational) or set(getattr(expr, "bound_symbols", ())) & switch.free_symbols:
        return _decide_ends(expr, switch, side) if isinstance(expr, sp.Integral) else expr
    for index, own in enumerate(_switches(expr)):
        if own in (switch, -switch):
            chosen = _chosen(expr, index, side if own == switch else -side)
            return decide(chosen, switch, side)
    parts = tuple(decide(part, switch, side) for part in expr.args)
    return expr if parts == expr.args else expr.func(*parts)


def solved_for_a_symbol(expr: sp.Expr, prefer: sp.Expr | None = None) -> tuple[sp.Symbol, sp.Expr] | None:
    """A symbol in which `expr` is linear, and its value where `expr` is zero."""
    if expr.has(sp.oo, -sp.oo):
        return None
    for symbol in sorted(expr.free_symbols, key=lambda each: (each != prefer, sp.default_sort_key(each))):
        line = polynomial(expr, symbol, 1)
        if line and line[1].is_nonzero:
            return symbol, -line[0] / line[1]
    return None


def _decide_ends(integral: sp.Integral, switch: sp.Expr, side: int) -> sp.Expr:
    *inner, (variable, *ends) = integral.limits
    return sp.Integral(integral.function, *inner, (variable, *(decide(end, switch, side) for end in ends)))


def _chosen(node: sp.Basic, index: int, side: int) -> sp.Basic:
    """What a kinked node becomes when its switch number `index` has the sign `side`."""
    if isinstance(node, Relational):
        return node.func(sp.Integer(side), sp.S.Zero)
    if isinstance(node, sp.Min | sp.Max):
        one, other = list(itertools.combinations(node.args, 2))[index]
        loser = one if (side > 0) == isinstance(node, sp.Min) else other
        return node.func(*(part for part in node.args if part != loser))
    return side * node.args[0] if isinstance(node, sp.Abs) else node.func(sp.Integer(side), *node.args[1:])


def _points_between(points: Iterable[sp.Expr], low: sp.Expr, high: sp.Expr) -> list[sp.Expr] | None:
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
