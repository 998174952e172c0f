"""Lists and ranges of values, as the command line writes them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm

from symmaint.errors import InputError
from symmaint.notation import exact

_MOST_VALUES = 10**9
_INNER_AXIS = re.compile(r"(\w+)\s*=\s*(\[[^\[\]]*\]|[^,()\[\]=]*(?::|\.\.)[^,()\[\]=]*)")


@dataclass(frozen=True)
class Axis:
    """Values as text. A range among `parts` is (start, step, count), so a long one takes no memory."""

    parts: tuple[str | tuple[Fraction, Fraction, int], ...]

    def __len__(self) -> int:
        return sum(1 if isinstance(part, str) else part[2] for part in self.parts)

    def __iter__(self) -> Iterator[str]:
        for part in self.parts:
            if isinstance(part, str):
                yield part
            else:
                start, step, count = part
                unit = lcm(start.denominator, step.denominator)
                first, stride = int(start * unit), int(step * unit)
                yield from (_fraction_text(first + index * stride, unit) for index in range(count))


def split_axes(arguments: Mapping[str, str]) -> dict[str, str | Axis]:
    """Each argument as one value or as an axis. `weibull(shape=[1, 2], ...)` gives `failure.shape`."""
    result: dict[str, str | Axis] = {}
    for name, text in arguments.items():
        inner = {key: axis for key, listed in _INNER_AXIS.findall(text) if (axis := _axis(name, listed))}
        if inner:
            # The first value stands in, so that the law is complete before its parameter is replaced.
            firsts = {key: next(iter(axis)) for key, axis in inner.items()}
            text = _INNER_AXIS.sub(lambda m: f"{m[1]}={firsts[m[1]]}" if m[1] in firsts else m[0], text)  # noqa: B023
        result[name] = _axis(name, text) or text
        result.update({f"{name}.{key}": axis for key, axis in inner.items()})
    return result


def _axis(name: str, text: str) -> Axis | None:
    text = text.strip()
    bracketed = re.fullmatch(r"\[([^\[\]]*)\]", text)
    items = _split_outside_brackets(bracketed[1] if bracketed else text)
    if len(items) > 1 and any(re.fullmatch(r"0\d+(\.\d*)?", item) for item in items[1:]):
        raise InputError(
            f"{name}={text} could be a list or one number; write numbers without grouping commas"
        )
    if not all(items):
        raise InputError(f"{name}={text} has an empty place in its list")
    parts = tuple(_range(name, item) or item for item in items)
    return Axis(parts) if bracketed or len(parts) > 1 or not isinstance(parts[0], str) else None


def _range(name: str, text: str) -> tuple[Fraction, Fraction, int] | None:
    """`start:stop:step` with both ends included; the step is 1 if left out, and `..` may stand for `:`."""
    limits = re.split(r":|\.\.", text)
    if len(limits) == 1 or "(" in text:
        return None
    if len(limits) > 3 or not all(limit.strip() for limit in limits):
        raise InputError(f"{name}: write a range as start:stop or start:stop:step, not {text!r}")
    start, stop, step = (_fraction(name, limit) for limit in [*limits, "1"][:3])
    if step == 0 or (stop - start) / step < 0:
        raise InputError(f"{name}: the range {text} never gets from its start to its stop")
    count = (stop - start) // step + 1
    if count > _MOST_VALUES:
        raise InputError(f"{name}: the range {text} has more than {_MOST_VALUES:,} values")
    return start, step, count


def _fraction(name: str, text: str) -> Fraction:
    number = exact(text)
    if not number.is_Rational:
        raise InputError(f"{name}: a range needs finite decimals or fractions, not {text.strip()!r}")
    return Fraction(int(number.p), int(number.q))


def _fraction_text(above: int, below: int) -> str:
    """A decimal where one is exact, else a fraction."""
    common = gcd(above, below)
    above, below = above // common, below // common
    places = _decimal_places(below)
    if places is None:
        return f"{above}/{below}"
    return format(Decimal(f"{above * 10**places // below}e-{places}"), "f")


@lru_cache(maxsize=256)
def _decimal_places(denominator: int) -> int | None:
    return next((n for n in range(denominator.bit_length() + 1) if 10**n % denominator == 0), None)


def _split_outside_brackets(text: str) -> list[str]:
    items, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and depth == 0 and not items[-1].endswith("\\"):
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items]
