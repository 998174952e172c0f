"""A computed number together with what is known about it."""

from decimal import Decimal, InvalidOperation
from typing import Any

import mpmath
import sympy as sp
from flint import arb, fmpz
from mpmath.libmp import from_man_exp

from symmaint.numerics.precision import bits_for, working_precision

_SHORT = 600


class Value(mpmath.mpf):
    """An mpmath number that prints exactly the digits it stands behind.

    `enclosure` holds proven decimal bounds and `exact` a closed form, where there are any. A value without
    an enclosure is an estimate, and `reason` says why it has no proof.
    """

    _text: str
    enclosure: tuple[str, str] | None
    exact: sp.Expr | None
    reason: str

    def __new__(
        cls,
        text: str,
        enclosure: tuple[str, str] | None = None,
        exact: sp.Expr | None = None,
        reason: str = "",
    ) -> "Value":
        value = object.__new__(cls)
        binary = _binary(text)
        object.__setattr__(value, "_mpf_", binary)
        value.__dict__.update(_text=text, enclosure=enclosure, exact=exact, reason=reason)
        return value

    @property
    def certified(self) -> bool:
        """Whether the digits are the correct rounding of a proven enclosure."""
        return self.enclosure is not None

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Value is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return Value, (self._text, self.enclosure, self.exact, self.reason)

    def __str__(self) -> str:
        return self._text

    __repr__ = __str__

    def __float__(self) -> float:
        return float(self._text)

    def __format__(self, specification: str) -> str:
        if not specification:
            return self._text
        try:
            return format(Decimal(self._text), specification)
        except InvalidOperation:  # an exponent beyond Decimal's range
            return self._text


def _binary(text: str) -> tuple[int, int, int, int]:
    if text.endswith("inf"):
        return mpmath.mpf(text)._mpf_
    # FLINT reads the digits, as Python refuses to read an integer of more than 4,300.
    mantissa, _, exponent = text.partition("e")
    whole, _, fraction = mantissa.partition(".")
    shift = (int(fmpz(exponent.lstrip("+"))) if exponent else 0) - len(fraction)
    bits = bits_for(len(text)) + 64
    if -_SHORT < shift <= 0 and len(text) < _SHORT:
        places = bits - 4 * shift
        return from_man_exp((int(whole + fraction) << places) // 10**-shift, -places, bits, "n")
    with working_precision(bits):
        digits, unit = arb(fmpz(whole + fraction)), arb(10) ** abs(shift)
        binary, scale = (digits * unit if shift >= 0 else digits / unit).mid().man_exp()
    return from_man_exp(int(binary), int(scale))
