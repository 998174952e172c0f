"""The working time that a repair gains, as a formula for each region of the time to go."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from symmaint.algebra import Integrated, integrate, substitute, tidy
from symmaint.algebra.facts import Facts
from symmaint.algebra.integration import combined
from symmaint.algebra.zeros import sign
from symmaint.distributions import Distribution
from symmaint.distributions.pieces import Piece
from symmaint.errors import UndecidedError
from symmaint.methods.stopping.forms import shortest
from symmaint.methods.stopping.uptime import LEFT, WORKED, overlaps, residual_life
from symmaint.notation import TIME

Life = tuple[Piece, ...]
_REMAINING = sp.Dummy("L", positive=True)


class Region(NamedTuple):
    """`gained` applies where `condition` holds and that of no earlier region does."""

    gained: Integrated
    condition: sp.Basic


@functools.lru_cache(maxsize=256)
def regions(life: Life, repair: Distribution, age: sp.Expr) -> tuple[Region, ...]:
    """For the pieces of a life from the one that holds `age` onwards, as functions of LEFT."""
    if life[0].survival == 0:
        return (Region(combined(sp.S.Zero, []), sp.true),)
    if len(life) == 1 and not life[0].hazard.has(TIME):
        age = life[0].low
    # Formulas are shorter in terms of the time that is left of the present piece.
    restored = {_REMAINING: life[0].high - age} if len(life) > 1 and age.free_symbols else {}
    age = life[0].high - _REMAINING if restored else age
    lasting = [0, *(piece.low - age for piece in life[1:])]
    cuts = list(dict.fromkeys(sp.S.Zero + a + b for a in lasting for b in (0, *repair.breakpoints)))[1:]
    limit = mean_residual_life(life, age).value if life[-1].survival == 0 else None
    found: list[tuple[Integrated, list[sp.Expr]]] = []
    for facts, bounds in reversed(list(_orderings(cuts, _known(life, repair, cuts), ()))):
        parts = [_integral(*part, facts) for part in overlaps(life, repair, age, LEFT)]
        gained = combined(shortest(sp.Add(*(part.value for part in parts)), limit, restored), parts)
        is_covered = found and all(facts.sign(bound - LEFT) == 1 for bound in found[0][1])
        if not (is_covered and gained.value == found[0][0].value):
            found.insert(0, (gained, _tightest(bounds, facts)))
    return tuple(
        Region(gained, sp.And(*(_at_most(substitute(bound, restored)) for bound in bounds)))
        for gained, bounds in found
    )


def mean_residual_life(life: Life, age: sp.Expr) -> Integrated:
    terms = [term for term in sp.Add.make_args(residual_life(life, age)) if term != 0]
    parts = [_closed_or_whole(term.function, *term.limits[0][1:]) for term in terms]
    return combined(tidy(sp.Add(*(part.value for part in parts))), parts)


def _known(life: Life, repair: Distribution, cuts: list[sp.Expr]) -> Facts:
    lengths = [piece.high - piece.low for piece in (*life[1:-1], *repair.pieces[:-1])]
    gaps = [one - other for one, other in itertools.permutations(cuts, 2)]
    gaps = [gap for gap in gaps if gap.is_number and sign(gap) == 1]
    return Facts().given(*(each for each in (*lengths, *gaps) if not each.is_Rational))


def _orderings(
    cuts: Sequence[sp.Expr], facts: Facts, above: tuple[sp.Expr, ...]
) -> Iterator[tuple[Facts, tuple[sp.Expr, ...]]]:
    """Each possible place of the time to go among the cuts, with the cuts that lie above it."""
    if not cuts:
        yield facts, above
        return
    gap = cuts[0] - LEFT
    sides = [side for side in (1, -1) if facts.allows(side * gap)]
    for side in sides:
        # Facts that are already implied would only slow the elimination down.
        known = facts.given(side * gap) if len(sides) > 1 else facts
        yield from _orderings(cuts[1:], known, (*above, cuts[0]) if side > 0 else above)


def _tightest(bounds: Sequence[sp.Expr], facts: Facts) -> list[sp.Expr]:
    always = Facts(tuple(each for each in facts.positive if not each.has(LEFT)))
    return [one for one in bounds if not any(always.sign(one - other) == 1 for other in bounds)]


def _at_most(bound: sp.Expr) -> sp.Basic:
    """LEFT <= bound, with each symbolic term on the side where it is positive."""
    moved = sp.Add(*(t for t in sp.Add.make_args(bound) if t.could_extract_minus_sign() and t.free_symbols))
    return sp.Le(LEFT - moved, bound - moved)


def _integral(
    integrand: sp.Expr, lows: Sequence[sp.Expr], highs: Sequence[sp.Expr], facts: Facts
) -> Integrated:
    def order(one: sp.Expr, other: sp.Expr) -> int:
        side = facts.sign(one - other)
        if side is None:
            raise UndecidedError("the order of the laws' breakpoints depends on their symbols")
        return side

    key = functools.cmp_to_key(order)
    low, high = max(lows, key=key), min(highs, key=key)
    return _closed_or_whole(integrand, low, high) if order(low, high) < 0 else combined(sp.S.Zero, [])


def _closed_or_whole(integrand: sp.Expr, low: sp.Expr, high: sp.Expr) -> Integrated:
    """One integral reads better than a closed part beside another integral."""
    found = integrate(integrand, WORKED, low, high, thorough=False)
    if found.closed:
        return found
    constant, kernel = integrand.as_independent(WORKED, as_Add=False)
    return Integrated(constant * sp.Integral(kernel, (WORKED, low, high)), "left as an integral", False)
