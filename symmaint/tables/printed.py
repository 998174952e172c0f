"""Judging a published table's entry at its own number of digits."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Context, Decimal, InvalidOperation
from fractions import Fraction
from typing import Literal

from symmaint.errors import InputError
from symmaint.models.base import MOST_DIGITS, Model
from symmaint.numerics.value import Value

Finding = Literal["rounded", "truncated", "wrong", "undecided"]
_SPARE_DIGITS = 5, 40
_POWER_OF_TEN = re.compile(
    r" ?(?:[x×·*]|\\times|\\cdot) ?10(?:\^[{(]?(?P<plain>[+-]?\d+)[})]?|(?P<raised>[⁺⁻]?[⁰¹²³⁴-⁹]+))$"
)


@dataclass(frozen=True)
class Comparison:
    """`true` is the solved value, with enough digits to show the verdict."""

    printed: str
    verdict: Finding
    true: str


def compare(text: str, model: Model, name: str, values: Mapping[str, Value]) -> Comparison:
    printed = _decimal(text, name)
    if name not in values:
        return Comparison(text, "wrong", "none")
    value = values[name]
    verdict = _judge(printed, value)
    for spare in _SPARE_DIGITS:
        if verdict == "undecided":
            value = model.solve(min(len(printed.as_tuple().digits) + spare, MOST_DIGITS)).values[name]
            verdict = _judge(printed, value)
    return Comparison(text, verdict, str(value))


def _decimal(text: str, name: str) -> Decimal:
    try:
        printed = Decimal(_POWER_OF_TEN.sub(_exponent, re.sub(r"∞|\\infty", "inf", text.strip("$"))))
    except InvalidOperation:
        printed = Decimal("nan")
    if printed.is_nan():
        raise InputError(f"the printed {name}, {text!r}, is not a decimal number or inf")
    return printed


def _exponent(power: re.Match[str]) -> str:
    return "e" + unicodedata.normalize("NFKC", power["plain"] or power["raised"]).replace("\u2212", "-")


def _judge(printed: Decimal, value: Value) -> Finding:
    """The verdict that every number within the value's bounds shares."""
    low, high = _bounds(value)
    if not printed.is_finite():
        return "rounded" if low == high == printed else "wrong"
    _, digits, exponent = printed.as_tuple()
    exactly = Context(prec=len(digits) + 2, Emax=10**9, Emin=-(10**9))
    unit, half = Decimal(f"1e{exponent}"), Decimal(f"0.5e{exponent}")
    marks = [exactly.add(printed, step) for step in (unit.copy_negate(), half.copy_negate(), half, unit)]

    def place(true: Decimal | Fraction) -> tuple[Finding, bool]:
        above = true > printed
        if marks[1] <= true <= marks[2]:
            return "rounded", True
        cut_towards_zero = printed >= 0 if above else printed <= 0
        return ("truncated" if marks[0] < true < marks[3] and cut_towards_zero else "wrong"), above

    return place(low)[0] if place(low) == place(high) else "undecided"


def _bounds(value: Value) -> tuple[Decimal | Fraction, Decimal | Fraction]:
    if value.exact is not None and value.exact.is_Rational:
        rational = Fraction(int(value.exact.p), int(value.exact.q))
        return rational, rational
    if value.enclosure:
        return Decimal(value.enclosure[0]), Decimal(value.enclosure[1])
    # An estimate is good to one unit in its last place.
    estimate = Decimal(str(value))
    if not estimate.is_finite() or estimate.is_zero():
        return estimate, estimate
    own_digits = Context(prec=len(estimate.as_tuple().digits))
    return own_digits.next_minus(estimate), own_digits.next_plus(estimate)
