"""Searches, in ball arithmetic, for an age at which a user's formula misbehaves."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from symmaint.algebra import substitute
from symmaint.algebra.asymptotics import LARGE
from symmaint.algebra.cases import inner_point
from symmaint.algebra.spotchecks import approaches, ball_at
from symmaint.algebra.zeros import sign
from symmaint.notation import TIME, to_text
from symmaint.numerics.balls import to_rational
from symmaint.numerics.isolation import isolate

_OCTAVES = 44
_BUDGET = 400


class Witness(NamedTuple):
    age: sp.Expr
    is_real: bool


def first_fault(formula: sp.Expr, low: sp.Expr, high: sp.Expr) -> Witness | None:
    """An age between the ends at which the formula is negative or not real, if one is found."""
    if formula.is_nonnegative:
        return None
    if sp.Tuple(formula, low, high).free_symbols - {TIME}:
        middle = inner_point(low, high)
        return Witness(middle, True) if sign(substitute(formula, {TIME: middle})) == -1 else None
    for age in _ages(low, high):
        value = ball_at(formula, {TIME: age})
        if value < 0:
            return Witness(age, True)
        if not value.is_finite() and _is_complex(formula, age):
            return Witness(age, False)
    # A narrow dip lies between the samples.
    for change in isolate(formula, TIME, low, high, budget=_BUDGET).changes:
        return Witness(to_rational(change.low if change.rising else change.high), True)
    return None


def first_complex_age(formula: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """An age between the ends at which the formula is not real, if one is found."""
    if all(each.is_nonnegative for each in _radicands(formula)):
        return None
    return next((age for age in _ages(low, high) if _is_complex(formula, age)), None)


def seems_to_vanish(survival: sp.Expr) -> bool:
    return bool(approaches(substitute(survival, {TIME: LARGE}), LARGE, sp.S.Zero))


def describe(value: sp.Expr) -> str:
    """Exactly if that is short, or else to four digits."""
    is_short = value.is_Rational and max(abs(value.p), value.q) < 1000
    if is_short or value.free_symbols or value.is_infinite:
        return to_text(value)
    return f"about {ball_at(value, {}).str(4, radius=False)}"


def _ages(low: sp.Expr, high: sp.Expr) -> Iterator[sp.Expr]:
    """Plain ages first, then ever closer to the ends."""
    for octave in range(1, _OCTAVES):
        size = sp.Integer(2) ** octave
        if high is sp.oo:
            yield from (low + size / 2, low + 3 * size / 4, low + 1 / size)
        else:
            yield from (low + (high - low) / size, high - (high - low) / size)


def _is_complex(formula: sp.Expr, age: sp.Expr) -> bool:
    return any(ball_at(each, {TIME: age}) < 0 for each in _radicands(formula) if each.free_symbols <= {TIME})


def _radicands(formula: sp.Expr) -> list[sp.Expr]:
    bases = [node.base for node in formula.atoms(sp.Pow) if not node.exp.is_integer]
    return bases + [node.args[0] for node in formula.atoms(sp.log)]
