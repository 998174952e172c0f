"""The smooth stretches and the atoms that a law is made of."""

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy as sp

from symmaint.algebra import is_zero, limit, substitute
from symmaint.errors import UndecidedError
from symmaint.notation import TIME, to_text


class Atom(NamedTuple):
    """An age that has a probability of its own."""

    at: sp.Expr
    mass: sp.Expr


class Piece(NamedTuple):
    """A smooth formula in t for the survival function on [low, high)."""

    low: sp.Expr
    high: sp.Expr
    survival: sp.Expr

    @property
    def density(self) -> sp.Expr:
        return _density(self.survival)

    @property
    def hazard(self) -> sp.Expr:
        return sp.oo if self.survival == 0 else _hazard(self.survival)

    @property
    def cumulative_hazard(self) -> sp.Expr:
        return sp.oo if self.survival == 0 else negative_log(self.survival)


def joined(
    pieces: Sequence[Piece], formula: Callable[[Piece], sp.Expr], age: sp.Expr, *, before: bool = False
) -> sp.Expr:
    """The pieces' formulas as one function, at `age` or just `before` it."""
    branches = []
    for piece in pieces:
        inside = sp.true if piece.high is sp.oo else age <= piece.high if before else age < piece.high
        if inside is not sp.false:
            branches.append((substitute(formula(piece), {TIME: age}), inside))
        if inside is sp.true:
            break
    return branches[0][0] if len(branches) == 1 else sp.Piecewise(*branches)


def atoms_of(pieces: Sequence[Piece]) -> tuple[Atom, ...]:
    jumps = [Atom(sp.S.Zero, 1 - end_value(pieces[0].survival, sp.S.Zero, "+"))]
    for left, right in itertools.pairwise(pieces):
        mass = end_value(left.survival, left.high, "-") - end_value(right.survival, right.low, "+")
        jumps.append(Atom(right.low, mass))
    return tuple(jump for jump in jumps if jump.mass != 0 and not is_zero(jump.mass))


def end_value(formula: sp.Expr, age: sp.Expr, side: str) -> sp.Expr:
    """The value that a smooth formula approaches at an end of its piece."""
    value = substitute(formula, {TIME: age}) if formula.has(sp.Integral) else limit(formula, TIME, age, side)
    if value is None:
        raise UndecidedError(f"could not find the limit of {to_text(formula)} at t = {to_text(age)}")
    return value


@functools.lru_cache(maxsize=512)
def _density(survival: sp.Expr) -> sp.Expr:
    return _merge_powers(-survival.diff(TIME))


@functools.lru_cache(maxsize=512)
def _hazard(survival: sp.Expr) -> sp.Expr:
    """Factor by factor, so that the exponentials cancel."""
    total = sp.S.Zero
    for factor in sp.Mul.make_args(survival):
        base, exponent = factor.as_base_exp()
        if not base.has(TIME):
            total += _density(exponent) * sp.log(base)
        elif exponent.has(TIME):
            total += _density(exponent * sp.log(base))
        else:
            total += (
                sp.factor_terms(exponent * _density(base) / base)
                if base.is_Add
                else exponent * _density(base) / base
            )
    return total


def negative_log(survival: sp.Expr) -> sp.Expr:
    """Factor by factor, so that nothing underflows at old ages."""
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(survival)]
    decay = sp.Add(*(exponent for base, exponent in factors if base is sp.E))
    rest = sp.Mul(*(base**exponent for base, exponent in factors if base is not sp.E))
    if rest.is_Pow and rest.base.is_positive:
        return -decay - rest.exp * sp.log(rest.base)
    return -decay - sp.log(rest)


def _merge_powers(expr: sp.Expr) -> sp.Expr:
    """Write (c t)^k / t as c (c t)^(k - 1), which has a value at t = 0."""
    if expr.is_Add:
        return sp.Add(*map(_merge_powers, expr.args))
    factors = list(sp.Mul.make_args(expr))
    for lone, other in itertools.permutations(factors, 2):
        if lone.is_Pow and lone.exp.is_Integer and other.is_Pow and not other.exp.is_Integer:
            ratio = other.base / lone.base
            if lone.has(TIME) and not ratio.has(TIME):
                rest = [factor for factor in factors if factor not in (lone, other)]
                return _merge_powers(sp.Mul(*rest, ratio**-lone.exp, other.base ** (other.exp + lone.exp)))
    return expr
