"""Where an expression changes its form: kinks, branches, poles, and the edges of a domain."""

import itertools
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache

import sympy as sp
from flint import arb
from sympy.core.relational import Relational

from symmaint.algebra import substitute
from symmaint.numerics.balls import ball_sign, power_of_two, to_ball, to_rational
from symmaint.numerics.precision import working_precision
from symmaint.numerics.secant import zero_between
from symmaint.verification.binding import UNIT
from symmaint.verification.comparison import Comparison, Point
from symmaint.verification.equalities import linear_root
from symmaint.verification.relations import Relation

_POSITIVE_GRID = sorted(
    {sp.Rational(digit) * sp.Rational(10) ** power for digit in (1, 2, 3, 5, 7) for power in range(-4, 5)}
    | {sp.Rational(10) ** power for power in (-30, -12, -8, -6, 6, 8, 12, 30)}
)
_WHOLE_GRID = sorted({*map(sp.Integer, range(1, 65)), *(each for each in _POSITIVE_GRID if each.is_Integer)})
_BITS_OF_A_ZERO = 160


class Landmarks:
    """Expressions whose zeros deserve a point on them and one on either side."""

    def __init__(self, expressions: Iterable[sp.Expr]) -> None:
        self._expressions = sorted(
            {each for each in expressions if each.free_symbols}, key=sp.default_sort_key
        )

    @classmethod
    def within(cls, expressions: Iterable[sp.Expr], *, smooth: bool = True) -> "Landmarks":
        """Unless `smooth`, without the zeros of whole powers, where nothing happens to a derivative."""
        features = (found for each in expressions for found in _features(each, smooth))
        return cls(factor for found in features for factor in _factors(found))

    @classmethod
    def at_zeros(cls, expressions: Iterable[sp.Expr]) -> "Landmarks":
        finite = [each for each in expressions if each not in (sp.oo, -sp.oo) and not each.has(sp.nan)]
        return cls(factor for each in finite for factor in _factors(each))

    def zeros(self, point: Point, symbol: sp.Symbol) -> list[sp.Rational]:
        """The values of the symbol at which one of them is zero: exact if rational, and else very near."""
        moving = [
            each
            for each in self._expressions
            if symbol in each.free_symbols and each.free_symbols - {UNIT} <= point.keys()
        ]
        return sorted({zero for each in moving for zero in _zeros(each, point, symbol)})

    def irrational_zeros(self, point: Point, symbol: sp.Symbol) -> list[sp.Expr]:
        """Those of the zeros that `zeros` only comes near, as far as they have a formula."""
        exact = {each: value for each, value in point.items() if isinstance(value, sp.Expr)}
        roots = (_solved_for(each, symbol) for each in self._expressions if symbol in each.free_symbols)
        values = [substitute(each, exact) for each in roots if each is not None and not each.has(sp.Integral)]
        return [each for each in values if each.is_number and each.is_real and not each.is_Rational]

    def touch(self, point: Point) -> bool:
        readings = (
            _against_zero(each).at(point)
            for each in self._expressions
            if each.free_symbols - {UNIT} <= point.keys()
        )
        return any(reading.sign not in (-1, 1) for reading in readings)


def grid_for(symbol: sp.Symbol) -> list[sp.Rational]:
    """Values over the symbol's whole range, in order."""
    positive = _WHOLE_GRID if symbol.is_integer else _POSITIVE_GRID
    return [
        each
        for each in (*(-each for each in reversed(positive)), sp.S.Zero, *positive)
        if allows(symbol, each)
    ]


def spread_between(marks: list[sp.Rational], parts: int) -> list[sp.Rational]:
    """Evenly spaced values in each stretch between zero and the marks."""
    stretches = itertools.pairwise(sorted({sp.S.Zero, *marks}))
    return [low + (high - low) * step / parts for low, high in stretches for step in range(parts + 1)]


def allows(symbol: sp.Symbol, value: sp.Rational) -> bool:
    """Whether a rational value is of the symbol's kind."""
    if symbol.is_integer and value.q != 1:
        return False
    return (symbol.is_positive, symbol.is_zero, symbol.is_negative)[
        (value.p <= 0) + (value.p < 0)
    ] is not False


def nearest_whole(value: sp.Rational) -> sp.Integer:
    return sp.Integer((2 * value.p + value.q) // (2 * value.q))


def simplest_between(low: sp.Rational, high: sp.Rational) -> sp.Rational:
    """The fraction with the smallest denominator in a closed interval."""
    if low <= 0 <= high:
        return sp.S.Zero
    if high < 0:
        return -simplest_between(-high, -low)
    a, b = Fraction(low.p, low.q), Fraction(high.p, high.q)
    wholes = []
    while math.ceil(a) > b:
        wholes.append(math.floor(a))
        a, b = 1 / (b - wholes[-1]), 1 / (a - wholes[-1])
    found = Fraction(math.ceil(a))
    for whole in reversed(wholes):
        found = whole + 1 / found
    return sp.Rational(found.numerator, found.denominator)


def _features(node: sp.Basic, smooth: bool) -> set[sp.Expr]:
    if isinstance(node, sp.Integral):
        found = _features(node.function, smooth)
        for variable, low, high in node.limits:
            ends = [end for end in (low, high) if end.is_finite is not False]
            found = {each.xreplace({variable: end}) for each in found for end in ends}
            found |= (
                _features(low, smooth) | _features(high, smooth) | ({high - low} if len(ends) == 2 else set())
            )
        return found
    found = set().union(*(_features(each, smooth) for each in node.args))
    if isinstance(node, sp.Pow) and node.exp.is_Integer and node.exp > 0 and not smooth:
        return found
    if isinstance(node, sp.Abs | sp.sign | sp.Heaviside | sp.log | sp.Pow):
        found.add(node.args[0])
    elif isinstance(node, sp.floor | sp.ceiling):
        found |= {node.args[0] - step for step in (-1, 0, 1, 2)}
    elif isinstance(node, sp.Min | sp.Max):
        found |= {a - b for a, b in itertools.combinations(node.args, 2)}
    elif isinstance(node, Relational):
        found.add(node.lhs - node.rhs)
    return found


def _factors(expression: sp.Expr) -> Iterator[sp.Expr]:
    for factor in sp.Mul.make_args(expression):
        base = factor.base if isinstance(factor, sp.Pow) else factor
        if not isinstance(base, sp.Integral) and not base.has(sp.nan, sp.zoo) and not base.is_nonzero:
            yield base


@lru_cache(maxsize=4096)
def _against_zero(expression: sp.Expr) -> Comparison:
    return Comparison(Relation(sp.S.Zero, "=", expression))


@lru_cache(maxsize=4096)
def _solved_for(expression: sp.Expr, symbol: sp.Symbol) -> sp.Expr | None:
    root = linear_root(expression, symbol)
    return None if root is None else root[0]


def _zeros(expression: sp.Expr, point: Point, symbol: sp.Symbol) -> list[sp.Rational]:
    root = _solved_for(expression, symbol)
    if root is not None and not root.has(sp.Function, sp.Integral) and root.is_rational_function():
        values = {each: point[each] for each in root.free_symbols}
        rational = all(isinstance(each, sp.Rational) for each in values.values())
        if rational and (value := root.xreplace(values)).is_Rational:
            return [value]
    comparison = _against_zero(expression if root is None else root)
    with working_precision(comparison.bits):
        if root is not None:
            ball = comparison.balls(point)[1]
            return [_snapped(ball)] if _is_moderate(ball) else []
        return [] if comparison.depth else _sign_changes(comparison, point, symbol)


def _sign_changes(comparison: Comparison, point: Point, symbol: sp.Symbol) -> list[sp.Rational]:
    moved: dict[sp.Symbol, object] = dict(point)

    def height(value: arb) -> arb:
        moved[symbol] = value
        return comparison.balls(moved)[1]

    signed = [
        (value, sign) for each in grid_for(symbol) if (sign := ball_sign(height(value := to_ball(each))))
    ]
    zeros: list[sp.Rational] = []
    for (low, before), (high, after) in itertools.pairwise(signed):
        if before != after and len(zeros) < 6:
            tolerance = (high - low) * power_of_two(-_BITS_OF_A_ZERO)
            zeros.append(_snapped(zero_between(height, low.mid(), high.mid(), tolerance)[0]))
    return zeros


def _is_moderate(ball: arb) -> bool:
    return ball.is_finite() and abs(ball) < 1e300 and (ball.contains(0) or abs(ball) > 1e-300)


def _snapped(ball: arb) -> sp.Rational:
    middle = sp.S.Zero if ball.contains(0) else to_rational(ball)
    slack = abs(middle) / 10**36
    return simplest_between(middle - slack, middle + slack)
