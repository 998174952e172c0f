"""Rational functions with exact coefficients, on FLINT's polynomials."""

from dataclasses import dataclass

import flint

_MOST_TERMS = 20_000
_HIGHEST_POWER = 400


class GaveUp(Exception):
    """The formula is too large, or holds something that the zero test cannot handle."""


@dataclass(frozen=True, eq=False)
class Ratio:
    """A quotient of polynomials in lowest terms."""

    top: flint.fmpq_mpoly
    bottom: flint.fmpq_mpoly

    @staticmethod
    def whole(top: flint.fmpq_mpoly) -> "Ratio":
        return Ratio(top, top.context().constant(1))

    @staticmethod
    def reduced(top: flint.fmpq_mpoly, bottom: flint.fmpq_mpoly) -> "Ratio":
        if bottom.is_zero() or len(top) + len(bottom) > _MOST_TERMS:
            raise GaveUp
        if bottom.is_one():
            return Ratio(top, bottom)
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Ratio(top / common, bottom / common)

    @property
    def integer(self) -> int | None:
        """The value, if it is a whole number."""
        if not (self.top.is_constant() and self.bottom.is_constant()):
            return None
        value = self.top.leading_coefficient() / self.bottom.leading_coefficient()
        return int(value.p) if value.q == 1 else None

    @property
    def generators(self) -> set[int]:
        """The indices of the variables that occur."""
        parts = (part for part in (self.top, self.bottom) if not part.is_constant())
        return {index for part in parts for index, degree in enumerate(part.degrees()) if degree}

    def __add__(self, other: "Ratio | int") -> "Ratio":
        if isinstance(other, int):
            return Ratio(self.top + other * self.bottom, self.bottom)
        if self.bottom == other.bottom:
            return Ratio.reduced(self.top + other.top, self.bottom)
        return Ratio.reduced(
            _times(self.top, other.bottom) + _times(other.top, self.bottom), _times(self.bottom, other.bottom)
        )

    def __mul__(self, other: "Ratio | int") -> "Ratio":
        if isinstance(other, int):
            return Ratio.reduced(self.top * other, self.bottom)
        return Ratio.reduced(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: "Ratio | int") -> "Ratio":
        return self + -other

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * Ratio(other.bottom, other.top)

    def __pow__(self, count: int) -> "Ratio":
        if abs(count) > _HIGHEST_POWER:
            raise GaveUp
        factor = self if count >= 0 else Ratio.reduced(self.bottom, self.top)
        top = bottom = self.top.context().constant(1)
        for _ in range(abs(count)):
            top, bottom = _times(top, factor.top), _times(bottom, factor.bottom)
        return Ratio(top, bottom)


def _times(one: flint.fmpq_mpoly, other: flint.fmpq_mpoly) -> flint.fmpq_mpoly:
    # A time limit cannot interrupt FLINT, so the size is checked beforehand.
    if len(one) * len(other) > 50 * _MOST_TERMS:
        raise GaveUp
    return one * other
