"""Roots of a continuous function of one variable, proven by a change of sign."""

from collections.abc import Iterator

import sympy as sp
from flint import arb, ctx

from symmaint.errors import UndecidedError
from symmaint.numerics.balls import BallFunction, Exact, ball_sign, binary_exponent, power_of_two, to_ball
from symmaint.numerics.precision import working_precision
from symmaint.numerics.signs import sign_at
from symmaint.numerics.special import NAN, ZERO

Bracket = tuple[arb, arb]

_LOWEST_BITS = 64
_END_BITS = 256
_FARTHEST_DOUBLINGS = 100
_WALK_CEILING = 4096
_MOST_RESTARTS = 24


def bracket_root(
    function: BallFunction,
    start: Exact | arb,
    *,
    rising: bool,
    low: Exact | arb = 0,
    high: Exact | arb = sp.oo,
) -> Bracket | None:
    """Exact points of opposite sign, for a function that changes sign once on (low, high).

    The walk from `start` takes ever longer strides, so a root at 10^(10^6) is bracketed in twenty steps.
    """
    with working_precision(_END_BITS):
        lowest, highest = to_ball(low).upper(), to_ball(high).lower()
        with working_precision(_LOWEST_BITS):
            point = to_ball(start).mid()
        if not lowest < point < highest:
            point = between(lowest, highest)
        sign = sign_at(function, point, _END_BITS)
        if not sign:  # the start may be the root itself
            point = next(towards(point, lowest))
            sign = sign_at(function, point, _WALK_CEILING)
        if not sign:
            return None
        upward = (sign < 0) == rising
        return _walk_to_change(function, point, sign, highest if upward else lowest)


def _walk_to_change(function: BallFunction, point: arb, sign: int, end: arb) -> Bracket | None:
    unclear: list[arb] = []
    for other in towards(point, end):
        other_sign = sign_at(function, other, _WALK_CEILING)
        if other_sign == -sign:
            return (point, other) if point < other else (other, point)
        if other_sign == sign:
            point, unclear = other, []
        elif len(unclear) == 2:
            break
        else:
            unclear.append(other)
    return _retreat(function, point, sign, unclear[0]) if unclear else None


def _retreat(function: BallFunction, point: arb, sign: int, unclear: arb) -> Bracket | None:
    """A long stride may have jumped over the root to where no precision gives a sign."""
    for _ in range(16):
        other = between(*sorted((point, unclear)))
        other_sign = sign_at(function, other, _WALK_CEILING)
        if other_sign == -sign:
            return (point, other) if point < other else (other, point)
        point, unclear = (other, unclear) if other_sign == sign else (point, other)
    return None


def towards(point: arb, end: arb, skipped: int = 0) -> Iterator[arb]:
    """Exact points from `point` towards `end`, which is never reached."""
    for doubling in range(skipped, _FARTHEST_DOUBLINGS):
        factor = power_of_two(2**doubling)
        if end.is_finite():
            other = (end + (point - end) / factor).mid()
        else:
            other = (point * factor if point * end.sgn() > 0 else end.sgn() * factor).mid()
        if not (point < other < end or end < other < point):
            return
        yield other


def between(low: arb, high: arb) -> arb:
    """An exact point that halves (low, high): by magnitude if the ends are orders apart, else by length."""
    if low < 0 < high:
        return ZERO
    if high <= 0:
        return -between(-high, -low)
    if not high.is_finite():
        return power_of_two(max(binary_exponent(low) + 2, 2 * binary_exponent(low)))
    if low.is_zero():
        return power_of_two(min(binary_exponent(high) - 3, 2 * binary_exponent(high)))
    if high > 8 * low:
        return power_of_two((binary_exponent(low) + binary_exponent(high) - 1) // 2)
    return ((low + high) / 2).mid()


class Root:
    """A zero inside a bracket. The bracket only ever moves to points whose sign is proven."""

    def __init__(
        self,
        function: BallFunction,
        bracket: tuple[Exact | arb, Exact | arb],
        derivative: BallFunction | None = None,
    ) -> None:
        self._function, self._derivative = function, derivative
        with working_precision(max(_END_BITS, *(end.bits() for end in bracket if isinstance(end, arb)), 0)):
            self._low, self._high = to_ball(bracket[0]).upper(), to_ball(bracket[1]).lower()
        low_sign, high_sign = sign_at(function, self._low), sign_at(function, self._high)
        if low_sign == 0 or high_sign == 0:
            self._low = self._high = self._low if low_sign == 0 else self._high
        elif low_sign is None or high_sign != -low_sign or not self._low < self._high:
            raise UndecidedError("the function could not be shown to change sign across the bracket")
        self._low_sign = low_sign
        self._guess = self._slope = self._noise = NAN
        self._last = (NAN, NAN)
        self._bits = 0

    def enclose(self) -> arb:
        """The bracket as a ball, once it is about as narrow as the ambient precision allows."""
        goal = ctx.prec
        if goal > self._bits:
            for bits in ladder(self._bits, goal):
                with working_precision(bits):
                    self._approach(bits)
            self._bits = goal
            for _ in range(_MOST_RESTARTS):
                if self._close_in(goal):
                    break
                self._guess = NAN
                self._approach(goal, hasty=False)
        return self._low.union(self._high)

    def _approach(self, bits: int, hasty: bool = True) -> None:
        """Secant steps until the guess is good to `bits`, bisecting whenever they stray or stall."""
        tolerance = power_of_two(4 - bits)
        moves = [NAN, NAN]
        for _ in range(2 * bits + 200):
            if self._high - self._low <= tolerance * abs(self._high):
                return
            if not self._low < self._guess < self._high:
                self._guess = between(self._low, self._high)
            point, before = self._guess, self._last[0]
            value = self._probe(point)
            if not value.is_finite():  # a removable singularity, unless the precision is too low
                point = (point + (self._high - point) * 13 / 64).mid()
                value = self._probe(point)
            if not value.is_finite():
                self._guess = NAN
                return
            self._update_slope(point, value)
            if value.contains(0):
                return
            move = (value.mid() / self._slope).mid()
            self._guess = (point - move).mid()
            # The error of a secant step is about the product of the last two errors.
            error = abs(move * (point - before) / point) if hasty else abs(move)
            is_local = abs(point - before) < abs(point) * 1e-4 and abs(move) < abs(point) * 1e-9
            if is_local and error < tolerance * abs(point):
                return
            if abs(move) > moves[0] / 3 or self._high > 8 * self._low >= 0:
                self._guess = between(self._low, self._high)
            moves = [moves[1], abs(self._guess - point)]

    def _update_slope(self, point: arb, value: arb) -> None:
        earlier_point, earlier_value = self._last
        if self._derivative is None:
            slope = (value - earlier_value) / (point - earlier_point)
        else:
            slope = self._derivative(point)
        if slope.rel_accuracy_bits() > 4 and slope.is_finite() and not slope.is_zero():
            self._slope = slope.mid()
        self._last, self._noise = (point, value), value.rad()

    def _probe(self, point: arb) -> arb:
        value = self._function(point)
        sign = ball_sign(value)
        if sign == 0:
            self._low = self._high = point
        elif sign == self._low_sign:
            self._low = point
        elif sign is not None:
            self._high = point
        return value

    def _close_in(self, bits: int) -> bool:
        """Pull both ends up to the guess. False if that shows the guess to be wrong."""
        guess = self._guess
        if not self._low <= guess <= self._high:
            return False
        reach = abs(guess) * power_of_two(6 - bits) if guess != 0 else power_of_two(-bits)
        if self._slope.is_finite():
            reach = reach.max(4 * self._noise / abs(self._slope))
        for attempt in range(2 * bits.bit_length()):
            below, above = (guess - reach).mid(), (guess + reach).mid()
            for point in (below, above):
                if self._low < point < self._high:
                    self._probe(point)
            if below <= self._low and self._high <= above:
                return True
            if not self._low <= guess <= self._high:
                return False
            reach *= power_of_two(2 << attempt // 2)
        return True


def ladder(reached: int, goal: int) -> list[int]:
    """Precisions that double on the way from `reached` to `goal`."""
    rungs = [goal]
    while rungs[-1] > 2 * max(reached, _LOWEST_BITS):
        rungs.append(rungs[-1] // 2 + 8)
    return rungs[::-1]
