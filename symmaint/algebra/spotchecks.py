"""Numerical checks of symbolic results at a few fixed points."""

import itertools
import random
from collections.abc import Iterator, Sequence

import sympy as sp
from flint import arb

from symmaint.algebra.cases import solved_for_a_symbol
from symmaint.algebra.substitution import substitute
from symmaint.errors import SymmaintError
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.precision import working_precision

Point = dict[sp.Symbol, sp.Rational]

_FORMULA_BITS = 320
_QUADRATURE_BITS = 40
_TOLERANCE = 1e-8
# In turn: ordinary, wide and small values, as numerators over a prime.
_RANGES = ((110, 260), (30, 800), (20, 95))
_DENOMINATOR = 101
_WIDTHS = tuple(sp.Rational(7, 9) * sp.Integer(10) ** n for n in (-9, -12, -15, 0, -2, -4, -6))
_NARROW = sp.Rational(1, 1000)
_ATTEMPTS = 10


def sample_points(*exprs: sp.Expr) -> Iterator[Point]:
    """Values for the symbols that respect their assumptions; the same on every run."""
    symbols = sorted(set().union(*(expr.free_symbols for expr in exprs)), key=lambda symbol: symbol.name)
    chance = random.Random(len(symbols))
    for turn in range(30 if symbols else 1):
        values = chance.sample(range(*_RANGES[turn % len(_RANGES)]), len(symbols))
        yield {symbol: _fitted(symbol, value, turn) for symbol, value in zip(symbols, values, strict=True)}


def ball_at(expr: sp.Expr, point: Point, bits: int = _FORMULA_BITS) -> arb:
    """An enclosure, which is not finite where there is no real value or none can be computed."""
    with working_precision(bits):
        try:
            return compile_ball(expr, tuple(point))(*map(to_ball, point.values()))
        except SymmaintError:
            return arb.nan()


def matches_quadrature(value: sp.Expr, integral: sp.Integral) -> bool:
    """Whether they agree wherever the quadrature succeeds, as it must at least once."""
    agreed = 0
    for point in itertools.islice(_points_in_order(value, integral), _ATTEMPTS):
        truth = _quadrature(integral, point)
        if truth is not None:
            if not _close(ball_at(value, point), truth):
                return False
            agreed += 1
        if agreed == 2:
            break
    return agreed > 0


def approaches(expr: sp.Expr, large: sp.Symbol, limit: sp.Expr) -> bool | None:
    """Whether `expr` heads for `limit` as `large` grows; None if it cannot be evaluated."""
    verdicts = []
    for point in itertools.islice(sample_points(expr, limit, large), 2):
        balls = (ball_at(expr, point | {large: sp.Integer(2) ** n}, 2400) for n in (3, 6, 12, 24, 128, 512))
        values = [
            ball
            for ball in balls
            if ball.is_finite() and (ball.rad() < 1e-30 or ball.rel_accuracy_bits() > 60)
        ]
        if len(values) >= 2:
            verdicts.append(_heads_for(values, limit, point))
    return all(verdicts) if verdicts else None


def _heads_for(values: Sequence[arb], limit: sp.Expr, point: Point) -> bool:
    with working_precision(_FORMULA_BITS):
        before, last = values[-2:]
        if limit.is_infinite:
            side = 1 if limit is sp.oo else -1
            steps = [side * (later - earlier) for earlier, later in itertools.pairwise(values[-3:])]
            return bool(steps[-1] > 0 and steps[-1] > steps[0] / 2)
        target = ball_at(limit, point)
        error = abs(last - target)
        return bool(error < 1e-20 * abs(target) or error < 1e-30 or error < abs(before - target) / 2)


def _fitted(symbol: sp.Symbol, numerator: int, turn: int) -> sp.Rational:
    size = sp.Integer(1 + numerator % 4) if symbol.is_integer else sp.Rational(numerator, _DENOMINATOR)
    if symbol.is_even is not None:
        size = 2 * size + int(symbol.is_odd)
    return -size if symbol.is_nonpositive or (turn % 2 and not symbol.is_nonnegative) else size


def _points_in_order(value: sp.Expr, integral: sp.Integral) -> Iterator[Point]:
    """Points at which the range is not empty; the later ones give it widths on many scales."""
    _, low, high = integral.limits[0]
    movable = solved_for_a_symbol(high - low, prefer=high)
    for turn, point in enumerate(sample_points(value, integral)):
        if movable and turn >= len(_RANGES):
            symbol, place = movable
            width = _WIDTHS[turn % len(_WIDTHS)]
            # Beside a remote end, only a range of its own size can be resolved.
            width *= 1 + abs(place) if width > _NARROW else 1
            moved = substitute(place + width / (high - low).diff(symbol), point)
            if (moved.is_positive or not symbol.is_nonnegative) and not symbol.is_integer:
                point[symbol] = moved
        if (high - low).is_extended_positive or ball_at(high - low, point) > 0:
            yield point


def _quadrature(integral: sp.Integral, point: Point) -> arb | None:
    ball = ball_at(integral, point, _QUADRATURE_BITS)
    is_sharp = ball.is_finite() and (ball.rel_accuracy_bits() > 20 or (0 in ball and ball.rad() < _TOLERANCE))
    return ball if is_sharp else None


def _close(value: arb, truth: arb) -> bool:
    with working_precision(_FORMULA_BITS):
        return bool(abs(value - truth.mid()) <= truth.rad() + _TOLERANCE * abs(truth.mid()))
