"""Decimal rounding in exact arithmetic. FLINT's integers print at any length, unlike Python's."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from flint import arb, fmpq, fmpz

from symmaint.numerics.balls import binary_exponent, power_of_two
from symmaint.numerics.precision import bits_for, working_precision
from symmaint.numerics.special import whole

_TEN, _LOG_TWO = fmpq(10), math.log10(2)
_LARGEST_EXACT_EXPONENT = 100_000
_SMALL, _LARGE = power_of_two(-4096), power_of_two(4096)
_SMALLEST_POSITIONAL_EXPONENT = -12
_ENCLOSURE_DIGITS = 5


class Bounds(NamedTuple):
    """The interval from low × 10^shift to high × 10^shift."""

    low: fmpq
    high: fmpq
    shift: int = 0


class _Rounded(NamedTuple):
    """The number mantissa × 10^exponent."""

    mantissa: fmpz
    exponent: int

    def exactly(self) -> fmpq:
        return self.mantissa * _TEN**self.exponent

    def shortened(self, digits: int, dropped: int) -> "_Rounded":
        """Rounded half to even, from `digits` + `dropped` digits to `digits`."""
        if not self.mantissa:
            return self
        unit = _power_of_ten(dropped)
        whole, rest = divmod(self.mantissa + unit // 2, unit)
        return _carried(whole if rest else whole - whole % 2, self.exponent + dropped, digits)

    def text(self, shift: int) -> str:
        if self.mantissa == 0:
            return "0"
        sign, digits = "-" if self.mantissa < 0 else "", abs(self.mantissa).str()
        leading = self.exponent + shift + len(digits) - 1
        if not _SMALLEST_POSITIONAL_EXPONENT <= leading < len(digits):
            mantissa = f"{digits[0]}.{digits[1:]}".rstrip(".")
            return f"{sign}{mantissa}e{'+' if leading >= 0 else ''}{fmpz(leading).str()}"
        if leading < 0:
            return f"{sign}0.{'0' * (-leading - 1)}{digits}"
        return f"{sign}{digits[: leading + 1]}.{digits[leading + 1 :]}".rstrip(".")


def bounds_of(ball: arb, digits: int) -> Bounds:
    """The ends of a finite ball as fractions, after taking out a power of ten if the exponent is huge."""
    if _SMALL < ball.rad() < abs(ball) < _LARGE:
        middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
        return Bounds(middle - radius, middle + radius)
    size, shift = binary_exponent(ball if abs(ball) > 0 else ball.abs_upper()), 0
    with working_precision(max(ball.bits(), bits_for(digits)) + 128 + 2 * size.bit_length()):
        if abs(size) > _LARGEST_EXACT_EXPONENT:
            shift = whole((size * arb(2).log() / arb(10).log()).mid().floor())
            ball = ball * arb(10) ** -shift
        return Bounds(ball.lower().fmpq(), ball.upper().fmpq(), shift)


def rounded(bounds: Bounds, digits: int) -> tuple[str, tuple[str, str]] | None:
    """The text that all of `bounds` rounds to, half to even, and an enclosure that rounds to it too."""
    extra = _ENCLOSURE_DIGITS
    while True:
        low = _round(bounds.low, digits + extra, fmpq.floor)
        high = _round(bounds.high, digits + extra, fmpq.ceil)
        nearest = low.shortened(digits, extra)
        if nearest == high.shortened(digits, extra):
            return nearest.text(bounds.shift), (low.text(bounds.shift), high.text(bounds.shift))
        if _round(bounds.low, digits, _half_even) != _round(bounds.high, digits, _half_even):
            return None
        extra *= 2


def tie_within(bounds: Bounds, digits: int) -> Bounds:
    """The point halfway between the two roundings of narrow `bounds`."""
    low, high = (_round(end, digits, _half_even).exactly() for end in (bounds.low, bounds.high))
    return Bounds((low + high) / 2, (low + high) / 2, bounds.shift)


def nearest_text(bounds: Bounds, digits: int) -> str:
    """The rounding of the middle of `bounds`."""
    return _round((bounds.low + bounds.high) / 2, digits, _half_even).text(bounds.shift)


def _round(number: fmpq, digits: int, to_whole: Callable[[fmpq], fmpz]) -> _Rounded:
    if not number:
        return _Rounded(fmpz(0), 0)
    # A first guess that is not too small, and at most two too large.
    exponent = math.floor((number.p.bit_length() - number.q.bit_length()) * _LOG_TWO + 0.31) - digits + 1
    scaled, least = number / _TEN**exponent, _power_of_ten(digits - 1)
    while abs(scaled) < least:
        scaled, exponent = scaled * _TEN, exponent - 1
    return _carried(to_whole(scaled), exponent, digits)


def _carried(whole: fmpz, exponent: int, digits: int) -> _Rounded:
    """Rounding 99.7 up gives one digit too many."""
    if abs(whole) == _power_of_ten(digits):
        return _Rounded(whole // 10, exponent + 1)
    return _Rounded(whole, exponent)


@lru_cache(maxsize=64)
def _power_of_ten(exponent: int) -> fmpz:
    return fmpz(10) ** exponent


def _half_even(number: fmpq) -> fmpz:
    raised = number + fmpq(1, 2)
    whole = raised.floor()
    return whole - 1 if raised.q == 1 and whole % 2 else whole
