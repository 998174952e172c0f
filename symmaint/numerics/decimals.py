"""Decimal rounding in exact arithmetic. FLINT's integers print at any length, unlike Python's."""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq, fmpz

from symmaint.numerics.balls import binary_exponent
from symmaint.numerics.precision import bits_for, working_precision
from symmaint.numerics.special import whole

_TEN = fmpq(10)
_LARGEST_EXACT_EXPONENT = 100_000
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
    size, shift = binary_exponent(ball if abs(ball) > 0 else ball.abs_upper()), 0
    with working_precision(max(ball.bits(), bits_for(digits)) + 128 + 2 * size.bit_length()):
        if abs(size) > _LARGEST_EXACT_EXPONENT:
            shift = whole((size * arb(2).log() / arb(10).log()).mid().floor())
            ball = ball * arb(10) ** -shift
        return Bounds(ball.lower().fmpq(), ball.upper().fmpq(), shift)


def rounded(bounds: Bounds, digits: int) -> tuple[str, tuple[str, str]] | None:
    """The text that all of `bounds` rounds to, half to even, and an enclosure that rounds to it too."""
    nearest = _round(bounds.low, digits, _half_even)
    if nearest != _round(bounds.high, digits, _half_even):
        return None
    extra = _ENCLOSURE_DIGITS
    while True:
        low, high = (
            _round(bounds.low, digits + extra, fmpq.floor),
            _round(bounds.high, digits + extra, fmpq.ceil),
        )
        if all(_round(end.exactly(), digits, _half_even) == nearest for end in (low, high)):
            return nearest.text(bounds.shift), (low.text(bounds.shift), high.text(bounds.shift))
        extra *= 2


def tie_within(bounds: Bounds, digits: int) -> Bounds:
    """The point halfway between the two roundings of narrow `bounds`."""
    low, high = (_round(end, digits, _half_even).exactly() for end in (bounds.low, bounds.high))
    return Bounds((low + high) / 2, (low + high) / 2, bounds.shift)


def nearest_text(bounds: Bounds, digits: int) -> str:
    """The rounding of the middle of `bounds`."""
    return _round((bounds.low + bounds.high) / 2, digits, _half_even).text(bounds.shift)


def _round(number: fmpq, digits: int, to_whole: Callable[[fmpq], fmpz]) -> _Rounded:
    if number == 0:
        return _Rounded(fmpz(0), 0)
    ceiling = fmpz(10) ** digits
    exponent = int((number.p.bit_length() - number.q.bit_length()) * 0.30102999566) - digits + 1
    scaled = number / _TEN**exponent
    while abs(scaled) >= ceiling:
        scaled, exponent = scaled / 10, exponent + 1
    while abs(scaled) * 10 < ceiling:
        scaled, exponent = scaled * 10, exponent - 1
    whole = to_whole(scaled)
    return _Rounded(whole // 10, exponent + 1) if abs(whole) == ceiling else _Rounded(whole, exponent)


def _half_even(number: fmpq) -> fmpz:
    raised = number + fmpq(1, 2)
    whole = raised.floor()
    return whole - 1 if raised.q == 1 and whole % 2 else whole
