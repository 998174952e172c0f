"""Where an expression changes formula, and its smooth formula in between."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import sympy as sp
from flint import arb
from sympy.core.relational import Relational

from symmaint.numerics.balls import ball_sign, compile_ball
from symmaint.numerics.program import symbols_of

Values = Mapping[sp.Symbol, arb]

_BY_SIGN = (sp.Abs, sp.sign, sp.Heaviside)
_STEPPED = (sp.floor, sp.ceiling, sp.frac, sp.Mod, sp.acot, sp.sinc)
_NOT_SMOOTH = (Relational, sp.Min, sp.Max, *_BY_SIGN, *_STEPPED)


class Point(NamedTuple):
    """An end of a range: its value, and the formula for it if it has one."""

    ball: arb
    expr: sp.Expr | None = None


class Piece(NamedTuple):
    """A stretch with one formula; or, if not `settled`, a sliver that holds kinks too close to order."""

    formula: sp.Expr
    low: Point
    high: Point
    settled: bool = True


def value_of(expr: sp.Expr, values: Values) -> arb:
    symbols = symbols_of(expr)
    return compile_ball(expr, symbols)(*(values[symbol] for symbol in symbols))


@lru_cache(maxsize=4096)
def is_smooth(expr: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether no kink or jump depends on `variable`, so that SymPy's derivative tells the whole story."""
    return not any(variable in node.free_symbols for node in expr.atoms(*_NOT_SMOOTH))


@lru_cache(maxsize=4096)
def switches(expr: sp.Basic, variable: sp.Symbol) -> tuple[sp.Expr, ...]:
    """The expressions in `variable` whose signs select the formula. Those inside an Integral are its own."""
    if isinstance(expr, sp.Integral) or variable not in expr.free_symbols:
        return ()
    inner = (switch for part in expr.args for switch in switches(part, variable))
    return tuple(dict.fromkeys((*inner, *_own_switches(expr))))


def _own_switches(node: sp.Basic) -> list[sp.Expr]:
    if isinstance(node, Relational):
        return [node.lhs - node.rhs]
    if isinstance(node, sp.Min | sp.Max):
        return [first - second for first, second in combinations(node.args, 2)]
    return [node.args[0]] if isinstance(node, _BY_SIGN) else []


def resolved(expr: sp.Expr, variable: sp.Symbol, sign: Callable[[sp.Expr], int | None]) -> sp.Expr:
    """`expr` without the switches whose `sign` is known to be 1 or -1."""
    signs = tuple((switch, known) for switch in switches(expr, variable) if (known := sign(switch)))
    return _resolved(expr, signs) if signs else expr


@lru_cache(maxsize=4096)
def _resolved(node: sp.Basic, signs: tuple[tuple[sp.Expr, int], ...]) -> sp.Basic:
    if not node.args or isinstance(node, sp.Integral):
        return node
    known = [dict(signs).get(switch) for switch in _own_switches(node)]
    parts = [_resolved(part, signs) for part in node.args]
    if isinstance(node, sp.Min | sp.Max):
        losing = 1 if isinstance(node, sp.Min) else -1
        pairs = zip(combinations(range(len(parts)), 2), known, strict=True)
        losers = {pair[0] if sign == losing else pair[1] for pair, sign in pairs if sign}
        parts = [part for index, part in enumerate(parts) if index not in losers]
    elif known and known[0]:
        if isinstance(node, sp.Abs):
            return known[0] * parts[0]
        return node.func(known[0], 0) if isinstance(node, Relational) else node.func(known[0])
    return node if tuple(parts) == node.args else node.func(*parts)


@lru_cache(maxsize=4096)
def _linear_kinks(expr: sp.Expr, variable: sp.Symbol) -> tuple[tuple[sp.Expr, sp.Expr, sp.Expr], ...]:
    """Each switch that is linear in `variable`, with its slope and its zero."""
    kinks = []
    for switch in switches(expr, variable):
        if switch.is_polynomial(variable) and is_smooth(switch, variable) and not switch.has(sp.Integral):
            slope = switch.diff(variable)
            if variable not in slope.free_symbols and slope != 0:
                kinks.append((switch, slope, sp.expand_mul(-switch.xreplace({variable: sp.S.Zero}) / slope)))
    return tuple(kinks)


def pieces(expr: sp.Expr, variable: sp.Symbol, low: Point, high: Point, values: Values) -> Iterator[Piece]:
    """Cut from `low` to `high` at the linear kinks. Other kinks stay in the formulas."""
    kinks = {
        switch: (slope_sign, Point(position, zero))
        for switch, slope, zero in _linear_kinks(expr, variable)
        if (slope_sign := ball_sign(value_of(slope, values)))
        and (position := value_of(zero, values)).is_finite()
    }
    if not kinks:
        yield Piece(expr, low, high)
        return
    inside = [point for _, point in kinks.values() if not (point.ball <= low.ball or point.ball >= high.ball)]
    for start, end, settled in _stretches(low, high, inside):
        if not settled:
            yield Piece(expr, start, end, settled=False)
            continue
        edge = start.ball.upper()
        signs = {
            switch: slope * (1 if point.ball.mid() <= edge else -1)
            for switch, (slope, point) in kinks.items()
        }
        yield from pieces(resolved(expr, variable, signs.get), variable, start, end, values)


def _stretches(low: Point, high: Point, kinks: list[Point]) -> Iterator[tuple[Point, Point, bool]]:
    """Consecutive stretches. Points that overlap are fenced in by exact numbers, as an unsettled sliver."""
    distinct = {point.expr: point for point in kinks if point.expr not in (low.expr, high.expr)}
    clusters: list[list[Point]] = []
    for point in sorted([low, *distinct.values(), high], key=lambda point: point.ball.lower()):
        if not clusters or all(other.ball.upper() < point.ball.lower() for other in clusters[-1]):
            clusters.append([point])
        elif not (point.ball == clusters[-1][0].ball and len(clusters[-1]) == 1):
            clusters[-1].append(point)
    ends = [_ends(cluster, low, high) for cluster in clusters]
    yield from ((start, end, False) for start, end in ends if start is not end)
    yield from ((before[1], after[0], True) for before, after in pairwise(ends))


def _ends(cluster: list[Point], low: Point, high: Point) -> tuple[Point, Point]:
    if len(cluster) == 1:
        return cluster[0], cluster[0]
    start = low if any(point is low for point in cluster) else Point(cluster[0].ball.lower())
    end = (
        high
        if any(point is high for point in cluster)
        else Point(max(point.ball.upper() for point in cluster))
    )
    return start, end
