"""Integral nodes for mpmath: a proven value where there is one, and else quadrature that checks itself."""

import heapq
from collections.abc import Callable
from itertools import pairwise

import mpmath
import sympy as sp
from flint import arb

from symmaint.errors import UndecidedError
from symmaint.numerics.balls import to_ball, to_mpf
from symmaint.numerics.exponents import VARIABLE
from symmaint.numerics.floats import FLOATS
from symmaint.numerics.integrals import BallIntegral, parts_of, renamed
from symmaint.numerics.kinks import Point, Values, pieces, value_of
from symmaint.numerics.precision import working_precision
from symmaint.numerics.program import Symbols, program, symbols_of
from symmaint.numerics.quadrature import ORIGIN, seen_from, sides, strides
from symmaint.numerics.special import ZERO

RealFunction = Callable[[mpmath.mpf], mpmath.mpf]

_GUARD_BITS = 24
_LEAST_REACH = 70  # on the log scale, so scales from 1e-30 to 1e30 are always looked at
_MOST_PANELS = 60


class FloatIntegral:
    def __init__(self, node: sp.Integral, arguments: Symbols) -> None:
        self._node, self._arguments = renamed(node, arguments)
        self._proven = BallIntegral(node, arguments)

    def __call__(self, *numbers: mpmath.mpf) -> mpmath.mpf:
        if any(map(mpmath.isnan, numbers)):
            return mpmath.nan
        goal, balls = mpmath.mp.prec, [to_ball(number) for number in numbers]
        for bits in (goal + _GUARD_BITS, 2 * goal + 2 * _GUARD_BITS, 4 * goal + 4 * _GUARD_BITS):
            with working_precision(bits):
                ball = self._proven(*balls)
            if not ball.is_finite():
                return self._estimated(dict(zip(self._arguments, balls, strict=True)))
            if ball.rel_accuracy_bits() >= goal:
                return to_mpf(ball)
        if ball.rad() < to_ball(mpmath.ldexp(1, -2 * goal)) and ball.contains(0):
            return mpmath.mpf(0)
        return self._estimated(dict(zip(self._arguments, balls, strict=True)))

    def _estimated(self, values: Values) -> mpmath.mpf:
        factor, formula, variable, *limits = parts_of(self._node)
        goal = mpmath.mp.prec
        with working_precision(goal + _GUARD_BITS):
            low, high = (Point(_ball(limit, values), limit) for limit in limits)
            if low.ball.is_nan() or high.ball.is_nan():
                return mpmath.nan
            sign, (low, high) = (-1, (high, low)) if high.ball < low.ball else (1, (low, high))
            total = mpmath.mpf(0)
            for piece in pieces(formula, variable, low, high, values) if low.ball < high.ball else ():
                for end, direction, length in (
                    sides(piece.low, piece.high, (True, True)) if piece.settled else ()
                ):
                    seen = seen_from(
                        piece.formula, variable, ORIGIN if end.expr is None else end.expr, direction
                    )
                    part = _from_zero(_on_log_scale(seen, {**values, ORIGIN: end.ball}), length, goal)
                    if part is None:
                        raise UndecidedError(f"quadrature did not converge for {self._node}")
                    total += part
            return sign * to_mpf(_ball(factor, values)) * total


def _ball(expr: sp.Expr, values: Values) -> arb:
    ball = value_of(expr, values)
    if not ball.is_nan():
        return ball
    symbols = symbols_of(expr)
    return to_ball(program(expr, symbols, FLOATS)(*(to_mpf(values[symbol]) for symbol in symbols)))


def _on_log_scale(formula: sp.Expr, values: Values) -> RealFunction:
    others = [symbol for symbol in symbols_of(formula) if symbol != VARIABLE]
    compiled = program(formula, (VARIABLE, *others), FLOATS)
    parameters = [to_mpf(values[symbol]) for symbol in others]

    def function(s: mpmath.mpf) -> mpmath.mpf:
        u = mpmath.exp(s)
        value = compiled(u, *parameters)
        if not mpmath.isfinite(value) and s < 0:  # perhaps something cancelled to 0 next to the end
            with working_precision(mpmath.mp.prec + min(8 * int(-s), 16 * mpmath.mp.prec)):
                value = compiled(u, *parameters)
        return u * value

    return function


def _from_zero(function: RealFunction, length: arb, goal: int) -> mpmath.mpf | None:
    """The integral over s up to log(length), or None if it does not pass its checks."""
    start = length.log().mid() if length.is_finite() else ZERO
    samples = {to_mpf(start): abs(function(to_mpf(start)))}
    for direction in (-1,) if length.is_finite() else (-1, 1):
        if not _sample_outward(function, start, direction, goal, samples):
            return None
    if not all(map(mpmath.isfinite, samples.values())):
        return mpmath.nan
    peak = max(samples.values())
    if not peak:
        return peak
    points = sorted(samples)
    telling = [index for index, point in enumerate(points) if samples[point] > mpmath.ldexp(peak, -goal - 8)]
    edges = {
        points[max(telling[0] - 1, 0)],
        max(samples, key=samples.__getitem__),
        points[: telling[-1] + 2][-1],
    }
    total = _adaptive(lambda s: function(s) / peak, sorted(edges), goal)
    return None if total is None else total * peak


def _sample_outward(
    function: RealFunction, start: arb, direction: int, goal: int, samples: dict[mpmath.mpf, mpmath.mpf]
) -> bool:
    """Add samples until they have died away, or are undefined. False if they never do."""
    quiet = 0
    for point in map(to_mpf, strides(start, direction, goal)):
        size = samples[point] = abs(function(point))
        peak = max(samples.values())
        quiet = quiet + 1 if size <= mpmath.ldexp(peak, -goal - 8) else 0
        # Past a double-exponential fall nothing rises again, and mpmath's exponents would take all memory.
        plunged = 0 < size < mpmath.ldexp(peak, -(2**40))
        if not mpmath.isfinite(size) or plunged or (quiet >= 2 and direction * point > _LEAST_REACH):
            return True
    return False


def _adaptive(function: RealFunction, edges: list[mpmath.mpf], goal: int) -> mpmath.mpf | None:
    """Tanh-sinh panels, halving the worst until the errors are small beside the whole."""

    def panel(low: mpmath.mpf, high: mpmath.mpf) -> tuple[mpmath.mpf, ...]:
        with working_precision(goal):
            value, error = mpmath.quad(function, [low, high], error=True)
        return -error, low, high, value

    panels = sorted(panel(low, high) for low, high in pairwise(edges))
    for _ in range(_MOST_PANELS):
        values = [entry[3] for entry in panels]
        if not all(map(mpmath.isfinite, values)):
            return mpmath.nan
        if -mpmath.fsum(entry[0] for entry in panels) <= mpmath.ldexp(
            mpmath.fsum(values, absolute=True), 8 - goal
        ):
            return mpmath.fsum(values)
        _, low, high, _ = heapq.heappop(panels)
        heapq.heappush(panels, panel(low, (low + high) / 2))
        heapq.heappush(panels, panel((low + high) / 2, high))
    return None
