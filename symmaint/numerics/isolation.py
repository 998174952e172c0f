"""All the sign changes of a function on an open interval, by branch and bound."""

import time
from collections import deque
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from flint import arb

from symmaint.errors import InputError
from symmaint.numerics.balls import NO_PARAMETERS, Exact, Parameters, ball_sign, binary_exponent, to_ball
from symmaint.numerics.enclosures import Curve, End, slope_of
from symmaint.numerics.exponents import VARIABLE
from symmaint.numerics.growth import Growth
from symmaint.numerics.intervals import Interval
from symmaint.numerics.kinks import resolved
from symmaint.numerics.precision import rising_precisions, working_precision
from symmaint.numerics.roots import between, towards

_LEAST_BITS, _MOST_BITS, _PLACE_BITS = 64, 2048, 320
_FINEST_BITS = 200
_STEPS_TO_AN_END = 20
_STEPS_BEFORE_EXACT = 3
_EASY_CELLS = 60
_SECONDS_PER_CELL = 0.005
_SAMPLED_OCTAVES, _SAMPLES_PER_OCTAVE = 16, 8


class SignChange(NamedTuple):
    """Exact points with proven opposite signs."""

    low: arb
    high: arb
    rising: bool


@dataclass(frozen=True)
class SignChanges:
    """If `complete`, each change holds exactly one zero and the function has no other.

    Otherwise `reason` says where the proof stopped, and the first sign is only the first that was seen.
    """

    changes: tuple[SignChange, ...]
    complete: bool
    reason: str
    first_sign: int | None


class _Node(NamedTuple):
    point: arb
    value: arb
    sign: int | None
    bits: int


class _Outer(NamedTuple):
    """The cell between the outermost node and an end."""

    node: _Node
    end: End
    step: int = 0


class _Inner(NamedTuple):
    left: _Node
    right: _Node


def isolate(
    expr: sp.Expr,
    variable: sp.Symbol,
    low: Exact | arb,
    high: Exact | arb,
    parameters: Parameters = NO_PARAMETERS,
    *,
    scale: Exact | arb = 1,
    budget: int = 2000,
) -> SignChanges:
    """The sign changes on (low, high). `scale` is where to look first, and `budget` counts cells."""
    with working_precision(_PLACE_BITS):
        search = _Search(Curve(expr, variable, parameters), low, high, scale)
        search.run(budget)
        reason = search.reason()
        if reason:
            search.sample()
        signed = sorted((node for node in search.nodes if node.sign), key=lambda node: node.point)
    changes = tuple(
        SignChange(left.point, right.point, right.sign == 1)
        for left, right in pairwise(signed)
        if left.sign != right.sign
    )
    return SignChanges(changes, not reason, reason, signed[0].sign if signed else None)


def prove_sign(
    expr: sp.Expr,
    variable: sp.Symbol,
    low: Exact | arb,
    high: Exact | arb,
    parameters: Parameters = NO_PARAMETERS,
    *,
    scale: Exact | arb = 1,
    strict: bool = True,
    budget: int = 2000,
) -> int | None:
    """1 or -1 if that is the sign all over (low, high), zeros allowed unless `strict`; otherwise None."""
    with working_precision(_PLACE_BITS):
        search = _Search(Curve(expr, variable, parameters), low, high, scale, allow_zeros=not strict)
        search.run(budget, until_change=True)
    if search.open or len(search.signs) > 1:
        return None
    return next(iter(search.signs), None if strict else 1)


class _Search:
    """Splits the range at points of proven sign, until each cell has one sign or is monotone."""

    def __init__(
        self, curve: Curve, low: Exact | arb, high: Exact | arb, scale: Exact | arb, allow_zeros: bool = False
    ) -> None:
        self._curve, self._allow_zeros = curve, allow_zeros
        ends = curve.end(low, -1), curve.end(high, 1)
        self._low, self._high = curve.position(ends[0]).upper(), curve.position(ends[1]).lower()
        if not self._low < self._high:
            raise InputError(f"the range from {low} to {high} is empty")
        self.nodes: list[_Node] = []
        self.signs: set[int] = set()
        self._cells = 0
        with working_precision(_LEAST_BITS):
            self._start = to_ball(scale).mid()
        if not self._low < self._start < self._high:
            self._start = between(self._low, self._high)
        first = self._node_near(self._start, next(towards(self._start, self._low)))
        self.open: deque[_Inner | _Outer] = deque(_Outer(first, end) for end in ends)

    def run(self, budget: int, until_change: bool = False) -> None:
        deadline = time.thread_time() + 2 + budget * _SECONDS_PER_CELL
        stuck: list[_Inner | _Outer] = []
        while self.open and self._cells < budget and time.thread_time() < deadline:
            if until_change and (stuck or len(self.signs) > 1):
                break
            self._cells += 1
            cell = self.open.popleft()
            parts = self._inner(cell) if isinstance(cell, _Inner) else self._outer(cell)
            if parts is None:
                stuck.append(cell)
            else:
                self.open.extend(parts)
        self.open.extendleft(stuck)

    def reason(self) -> str:
        if not self.open:
            return ""
        cell = self.open[0]
        if isinstance(cell, _Outer):
            return f"the sign could not be bounded next to {cell.end.place}".replace("oo", "infinity")
        return f"the sign could not be bounded near {cell.left.point.str(6, radius=False)}"

    def sample(self) -> None:
        """Look at more points, evenly on a log scale round the start, where nothing was proved."""
        spans = [self._span(cell) for cell in self.open]
        origin = self._low if self._low.is_finite() else self._start - 1
        count = _SAMPLED_OCTAVES * _SAMPLES_PER_OCTAVE
        points = [
            origin + (self._start - origin) * 2 ** arb(index / _SAMPLES_PER_OCTAVE)
            for index in range(-count, count)
        ]
        if (length := self._high - self._low).is_finite():
            points += [self._low + length * (index + 0.5) / count for index in range(count)]
        for point in (point.mid() for point in points):
            if any(span.low < point < span.high for span in spans):
                self._node(point, ceiling=4 * _LEAST_BITS)

    def _span(self, cell: _Inner | _Outer) -> Interval:
        if isinstance(cell, _Inner):
            return Interval(cell.left.point, cell.right.point)
        return Interval.between(cell.node.point, self._high if cell.end.outward > 0 else self._low)

    def _node(self, point: arb, ceiling: int = _MOST_BITS) -> _Node:
        for bits in rising_precisions(_LEAST_BITS, ceiling, patience=0.5):
            with working_precision(bits):
                value = self._curve.at(point)
            if value.is_finite() and value.rel_accuracy_bits() > 16:
                break
        self.nodes.append(_Node(point, value, ball_sign(value) if value.is_finite() else None, bits))
        self._note(self.nodes[-1].sign)
        return self.nodes[-1]

    def _node_near(self, point: arb, other: arb) -> _Node:
        """A node at `point`, or a little towards `other` if `point` happens to be a zero."""
        node = self._node(point, ceiling=4 * _LEAST_BITS)
        return node if node.sign else self._node((point + (other - point) * 13 / 64).mid())

    def _note(self, sign: int | None) -> None:
        if sign:
            self.signs.add(sign)

    def _is_clear(self, bounds: Interval) -> bool:
        if self._allow_zeros and bounds.sign != 0 and (bounds.low >= 0 or bounds.high <= 0):
            self._note(1 if bounds.low >= 0 else -1)
            return True
        self._note(bounds.sign)
        return bounds.sign in (1, -1) or (self._allow_zeros and bounds.sign == 0)

    def _is_known(self, node: _Node) -> bool:
        return bool(node.sign) or (self._allow_zeros and node.sign == 0)

    def _inner(self, cell: _Inner) -> list[_Inner] | None:
        left, right = cell
        span = self._span(cell)
        size = binary_exponent(abs(span).high)
        fineness = size - binary_exponent(span.high - span.low)
        with working_precision(max(left.bits, right.bits) + 2 * max(fineness, 0) // 32 * 32):
            if self._is_known(left) and self._is_known(right) and self._settles(cell, span):
                return []
        if fineness > _FINEST_BITS or size < -(2**_STEPS_TO_AN_END) - 4096:
            return None
        middle = self._node_near(between(span.low, span.high), max(span, key=abs))
        if not self._is_known(middle) and not (self._is_known(left) and self._is_known(right)):
            return None
        return [_Inner(left, middle), _Inner(middle, right)]

    def _settles(self, cell: _Inner, span: Interval) -> bool:
        curve, one_sign = self._curve, cell.left.sign != -(cell.right.sign or 2)
        formula = curve.formula_on(span)
        bounds = curve.over(formula, span)
        if one_sign and self._is_clear(bounds):
            return True
        slope_formula = slope_of(formula, curve.variable)
        slope = curve.over(slope_formula, span)
        thorough = self._cells > _EASY_CELLS
        if thorough and slope.is_bounded and not slope.sign:
            centre = Interval.of(between(span.low, span.high))
            curvature = curve.over(slope_of(slope_formula, curve.variable), span)
            if curvature.is_bounded:
                slope = slope.meet(curve.over(slope_formula, centre) + curvature * (span - centre))
        # Bounded values rule out a pole, so the function is continuous and its slope tells how it moves.
        if bounds.is_bounded and (slope.sign or (one_sign and _stays_clear(cell, slope))):
            return True
        if one_sign and self._is_clear(curve.scaled(formula, span, thorough)):
            return True
        if not one_sign or span.high > 1.1 * span.low:
            is_continuous = bounds.is_bounded or curve.scaled(formula, span).is_bounded
            return is_continuous and bool(curve.scaled(slope_formula, span, thorough).sign)
        return False

    def _outer(self, cell: _Outer) -> list[_Inner | _Outer] | None:
        node, end, step = cell
        with working_precision(max(node.bits, 2 * _LEAST_BITS)):
            views = self._curve.views_beyond(node.point, end, thorough=step >= _STEPS_BEFORE_EXACT)
            if self._is_known(node) and any(self._settles_beyond(node, end, *view) for view in views):
                return []
        point = next(towards(node.point, self._high if end.outward > 0 else self._low, step), None)
        if point is None or step == _STEPS_TO_AN_END:
            return None
        outer = self._node_near(point, node.point)
        if not self._is_known(outer):
            return None
        return [_Inner(node, outer) if end.outward > 0 else _Inner(outer, node), _Outer(outer, end, step + 1)]

    def _settles_beyond(self, node: _Node, end: End, growth: Growth, seen: sp.Expr) -> bool:
        bounds = growth.signed(seen)
        if self._is_clear(bounds):
            return True
        slope = slope_of(resolved(seen, VARIABLE, growth.sign), VARIABLE)
        away_from_zero = (node.sign or 0) * (1 if end.place.is_infinite else -1)
        if slope is None or not away_from_zero or not bounds.is_bounded:
            return False
        return bool((growth.signed(slope) * away_from_zero).low >= 0)


def _stays_clear(cell: _Inner, slope: Interval) -> bool:
    """Whether the steepest descents from the two ends, which have one sign, meet before reaching 0."""
    left, right = cell
    if not (left.sign and right.sign and slope.is_bounded):
        return False
    fall, rise = (-slope.low, slope.high) if left.sign > 0 else (slope.high, -slope.low)
    if fall <= 0 or rise <= 0:
        return True
    return bool(abs(left.value) / fall + abs(right.value) / rise > right.point - left.point)


def range_of(
    expr: sp.Expr,
    variable: sp.Symbol,
    low: Exact | arb,
    high: Exact | arb,
    parameters: Parameters = NO_PARAMETERS,
) -> Interval:
    """Bounds on the values over (low, high), possibly loose; undefined if there are none."""
    with working_precision(2 * _LEAST_BITS):
        curve = Curve(expr, variable, parameters)
        ends = curve.end(low, -1), curve.end(high, 1)
        return curve.range_between(*ends)
