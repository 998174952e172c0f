"""Proving that the sides of a strict relation meet, at a point that has no short exact form."""

from collections.abc import Iterator

import sympy as sp
from flint import arb

from symmaint.numerics.balls import ball_sign, to_ball
from symmaint.numerics.precision import working_precision
from symmaint.numerics.rounding import decided
from symmaint.numerics.value import Value
from symmaint.verification.comparison import Comparison, Point, Reading
from symmaint.verification.instances import Instance, Outcome, Trial
from symmaint.verification.limits import attempt, is_modest
from symmaint.verification.relations import Relation
from symmaint.verification.search import Dip

_JUMPING = (sp.Piecewise, sp.Heaviside, sp.sign, sp.floor, sp.ceiling, sp.frac, sp.Mod, sp.acot, sp.atan2)
_BISECTIONS = 80
_DIGITS = 15
_LARGEST_FACTORED = 60


def tie_in(dip: Dip, instance: Instance, index: int) -> Trial | None:
    """By the intermediate value theorem: a factor of the gap changes sign where all else is in order."""
    comparison = instance.comparisons[index]
    if dip.bracket is None or comparison.relation.has(*_JUMPING):
        return None
    (symbol,) = dip.moved
    for factor in _vanishing_factors(comparison.relation.gap):
        with working_precision(comparison.bits):
            root = _root(factor, dip.point, symbol, *map(to_ball, dip.bracket))
            if root is None:
                continue
            point = {**dip.point, symbol: root}
            left, right, _ = comparison.balls(point)
        # A pole, across which a sign changes too, has no finite enclosure.
        if left.is_finite() and right.is_finite() and _is_exact(point) and not instance.unmet(point):
            tie = Trial(Outcome.FAILS, instance, point, index, Reading(left, right, arb(0), 0), factor)
            return None if instance.is_ambiguous_at(point) else tie
    return None


def _vanishing_factors(gap: sp.Expr) -> list[sp.Expr]:
    """Expressions at whose zeros the gap is zero, if it has a value there."""
    forms = [gap]
    if is_modest(gap) and sp.count_ops(gap) < _LARGEST_FACTORED and not gap.has(sp.Integral):
        forms.append(attempt(sp.factor, gap) or gap)
    return list(dict.fromkeys(factor for each in forms for factor in _factors(each)))


def _factors(node: sp.Expr) -> Iterator[sp.Expr]:
    if isinstance(node, sp.Mul):
        for each in node.args:
            yield from _factors(each)
    elif isinstance(node, sp.Abs) or (isinstance(node, sp.Pow) and node.exp.is_positive):
        yield from _factors(node.args[0])
    elif node.free_symbols:
        yield -node if node.could_extract_minus_sign() else node


def _root(factor: sp.Expr, start: Point, symbol: sp.Symbol, low: arb, high: arb) -> Value | None:
    """An enclosure on which the factor is finite, and across which it changes sign."""
    curve = Comparison(Relation(sp.S.Zero, "=", factor))

    def at(value: arb | Value) -> arb:
        return curve.balls({**start, symbol: value})[1]

    before, after = ball_sign(at(low)), ball_sign(at(high))
    if not (before and after) or before == after:
        return None
    for _ in range(_BISECTIONS):
        middle = ((low + high) / 2).mid()
        if not (sign := ball_sign(at(middle))):
            break
        low, high = (middle, high) if sign == before else (low, middle)
    root = decided(low.union(high), _DIGITS)
    return root if root is not None and at(root).is_finite() else None


def _is_exact(point: Point) -> bool:
    return all(getattr(value, "certified", True) for value in point.values())
