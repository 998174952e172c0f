"""What can be proven about the shape of a hazard from its formulas."""

import functools
import itertools
from collections.abc import Mapping, Sequence

import sympy as sp

from symmaint.algebra import is_zero, limit, tidy
from symmaint.algebra.zeros import sign
from symmaint.distributions.base import HazardShape
from symmaint.distributions.pieces import Piece
from symmaint.notation import TIME
from symmaint.numerics.exponents import expanded
from symmaint.numerics.isolation import isolate

_BUDGET = 600
_SPECIAL = (sp.erf, sp.erfc, sp.uppergamma, sp.lowergamma, sp.expint, sp.Ei, sp.Integral)
_STRICT: Mapping[tuple[int, ...], HazardShape] = {
    (0,): "constant",
    (1,): "increasing",
    (-1,): "decreasing",
    (1, -1): "hump",
}


def proven_shape(pieces: Sequence[Piece]) -> HazardShape:
    """For a law without atoms."""
    alive = [piece for piece in pieces if piece.survival != 0]
    trends = [trend for piece in alive for trend in _trends(piece)]
    jumps = [_jump(left, right) for left, right in itertools.pairwise(alive)]
    if None in trends + jumps:
        return "unknown"
    course = tuple(trend for trend, _ in itertools.groupby(trends))
    if not any(jumps) and course in _STRICT:
        return _STRICT[course]  # type: ignore[index]
    moves = set(trends + jumps) - {0}
    return "nondecreasing" if moves == {1} else "nonincreasing" if moves == {-1} else "unknown"


def _trends(piece: Piece) -> list[int | None]:
    """The signs of the hazard's slope along the piece."""
    return _by_density(piece) or _signs(piece.hazard.diff(TIME), piece)


def _by_density(piece: Piece) -> list[int | None] | None:
    """Glaser's argument, from the density's rate of decay d = -f'/f, which often has no special function.

    A hazard lies above d where it rises, as r' = r (r - d), and it rises or falls wherever d does so from
    there on. While d rises, r can cross it only downward; so if d has one hump and f(0) = 0, r has one too.
    """
    if (kernel := _elementary_density(piece)) is None:
        return None
    course = _signs(piece._replace(survival=kernel).hazard.diff(TIME), piece)
    is_hump = course == [1, -1] and limit(kernel, TIME, piece.low) == 0
    return course if is_hump or course in ([1], [-1]) else None


def last_hazard(piece: Piece) -> sp.Expr | None:
    """The limit of the hazard in the last piece. By l'Hopital's rule it is that of -f'/f, if that has one."""
    kernel = _elementary_density(piece)
    found = None if kernel is None else limit(piece._replace(survival=kernel).hazard, TIME, sp.oo)
    return limit(piece.hazard, TIME, sp.oo) if found is None else found


@functools.lru_cache(maxsize=256)
def _elementary_density(piece: Piece) -> sp.Expr | None:
    """A positive multiple of a last piece's density, if it is rid of the hazard's special functions."""
    if piece.high is not sp.oo or not piece.hazard.has(*_SPECIAL):
        return None
    density = tidy(expanded(piece.density)) if piece.density.is_Add else piece.density
    kernel = sp.factor_terms(density).as_independent(TIME, as_Add=False)[1]
    return kernel if kernel.is_positive and not kernel.has(*_SPECIAL) else None


def _signs(slope: sp.Expr, piece: Piece) -> list[int | None]:
    """In order along the piece. The slope is analytic there, so its zeros are isolated."""
    if is_zero(slope):
        return [0]
    if side := sign(slope):
        return [side]
    side, unsettled = _split_sign(tidy(sp.together(slope)))
    if unsettled == 1 or sign(unsettled):
        return [side * (sign(unsettled) or 1)]
    if sp.Tuple(unsettled, piece.low, piece.high).free_symbols - {TIME}:
        return [None]
    found = isolate(unsettled, TIME, piece.low, piece.high, budget=_BUDGET)
    if not found.complete or not found.first_sign:
        return [None]
    return [side * found.first_sign * (-1) ** turn for turn in range(len(found.changes) + 1)]


def _split_sign(product: sp.Expr) -> tuple[int, sp.Expr]:
    """The sign of the factors that evidently have one, and the product of the others."""
    side, unsettled = 1, sp.S.One
    for factor in sp.Mul.make_args(product):
        is_square = factor.is_Pow and factor.exp.is_even
        if is_square or factor.is_positive or factor.is_negative:
            side *= -1 if factor.is_negative else 1
        else:
            unsettled *= factor
    return side, unsettled


def _jump(left: Piece, right: Piece) -> int | None:
    before, after = limit(left.hazard, TIME, left.high, "-"), limit(right.hazard, TIME, right.low, "+")
    if before is None or after is None or before.is_infinite or after.is_infinite:
        return None
    return 0 if is_zero(after - before) else sign(after - before)
