"""Comparing two expressions at an exact point, in ball arithmetic."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import sympy as sp
from flint import arb
from sympy.concrete.expr_with_limits import ExprWithLimits

from symmaint.errors import InputError
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.precision import working_precision
from symmaint.numerics.value import Value
from symmaint.verification.binding import UNIT
from symmaint.verification.constants import Constant, constant_at, integral_ball
from symmaint.verification.limits import attempt, is_modest, with_limits_taken
from symmaint.verification.relations import Relation, in_order
from symmaint.verification.series import step_of
from symmaint.verification.waves import is_undamped

Point = Mapping[sp.Symbol, sp.Expr | Value]

AGREEMENT_DIGITS = 30
_AGREEMENT_BITS = 100
_INFINITE = (sp.oo, -sp.oo)
_MOST_BITS_FOR_INTEGRALS = 544
_MINUTE_BITS = 2**15
_ELEMENTARY = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.atan, sp.sinh, sp.cosh, sp.tanh)
_ONE = arb(1)
_NOT_REAL = {sp.zoo: sp.nan, sp.I: sp.nan}
_NOT_COMPILED = (sp.Limit, sp.Sum, sp.Product)


@dataclass(frozen=True)
class Reading:
    """Both sides at one point.

    `sign` is that of right - left where it is certain, and `close` says that the sides share 30 digits. A
    reading that has neither decides nothing. It is `rigorous` unless an estimated value went into it.
    """

    left: arb
    right: arb
    gap: arb
    sign: int | None = None
    close: bool = False
    rigorous: bool = True

    @property
    def decides(self) -> bool:
        return self.sign is not None or self.close

    @property
    def is_one_sided(self) -> bool:
        return self.left.is_finite() != self.right.is_finite()

    @property
    def is_defined(self) -> bool:
        return self.left.is_finite() and self.right.is_finite()


class Comparison:
    """A relation without general functions, compiled once for all its points."""

    def __init__(self, relation: Relation, *, thorough: bool = False) -> None:
        """If `thorough`, an integral that Arb fails on is worth seconds of SymPy's and mpmath's time."""
        self.thorough = thorough
        self.relation = relation.mapped(with_limits_taken)
        self.symbols = in_order(self.relation.free_symbols - {UNIT})
        self.depth = max(integral_depth(self.relation.left), integral_depth(self.relation.right))
        self.failure = ""
        self._has_infinite_side = self.relation.left in _INFINITE or self.relation.right in _INFINITE
        # SymPy is slow, and where it has failed a few times it will fail again.
        self._patience = {
            "substitute": 40 if not self.depth else 4 if thorough else 2,
            "close": 1 + thorough,
            "prove": 3,
            "enclose": 4,
        }

    @cached_property
    def bits(self) -> int:
        """Enough to tell apart whatever the constants in the relation can."""
        numbers = self.relation.left.atoms(sp.Rational) | self.relation.right.atoms(sp.Rational)
        longest = max((max(abs(each.p), each.q).bit_length() for each in numbers), default=0)
        if self.depth:
            return min(144 + 2 * max(longest - 16, 0), _MOST_BITS_FOR_INTEGRALS)
        return 256 + 2 * longest

    @property
    def is_compiled(self) -> bool:
        return self._compiled is not None

    @cached_property
    def oscillates(self) -> bool:
        return any(map(is_undamped, self._integrals))

    def at(self, point: Point, *, exact_ties: bool = False, bits: int = 0, hasty: bool = False) -> Reading:
        """The best reading to be had. With `exact_ties`, close sides are also compared exactly.

        If `hasty`, SymPy is not asked for a value that Arb ought to have found.
        """
        reading = self.enclosed(point, bits)
        if reading.sign is not None or (reading.close and not exact_ties):
            return reading
        if reading.close:
            return self._untied(point, reading, max(bits, self.bits))
        if hasty and self.is_compiled and not self.depth:
            return reading
        return self._with_series_enclosed(point) or self._through_sympy(point, exact_ties) or reading

    def minutely(self, point: Point) -> Reading | None:
        """Through closed forms and at thousands of digits, for constants that differ only by a far tail."""
        if not self.thorough or self.symbols or (exact := self.exactly(point)) is None:
            return None
        closed = exact.closed().relation
        if closed.free_symbols or closed.has(*_NOT_COMPILED):
            return None
        is_elementary = all(isinstance(each, _ELEMENTARY) for each in closed.gap.atoms(sp.Function))
        bits = _MINUTE_BITS if is_elementary else _MINUTE_BITS // 16
        return Comparison(closed.mapped(_through_erfc).mapped(sp.expand_mul))._read({}, bits)

    def balls(self, point: Point) -> tuple[arb, arb, arb]:
        """The left side, the right side and their gap, at the ambient precision."""
        if self._compiled is None:
            return arb.nan(), arb.nan(), arb.nan()
        return self._compiled(*(as_ball(point[symbol]) for symbol in self.symbols), _ONE)

    def exactly(self, point: Point, *, rough: bool = False) -> Constant | None:
        """The relation at the point, unless that would make numbers of enormous length."""
        values = {each: point[each] for each in self.symbols} | {UNIT: sp.S.One}
        return attempt(constant_at, self.relation, values, rough)

    @property
    def _integrals(self) -> set[sp.Integral]:
        return self.relation.left.atoms(sp.Integral) | self.relation.right.atoms(sp.Integral)

    @cached_property
    def _compiled(self) -> Callable[..., tuple[arb, arb, arb]] | None:
        has_steps = any(step_of(each) is not None for each in self._integrals)
        if self.relation.has(*_NOT_COMPILED) or has_steps or self.oscillates:
            return None
        tails = {
            each: _through_erfc(each) for each in self._integrals if each.has(sp.erf) and each.has(sp.oo)
        }
        left, _, right = self.relation.mapped(lambda side: side.xreplace(tails | _NOT_REAL))
        finite = [sp.S.Zero if side in _INFINITE else side for side in (left, right)]
        # Terms that the sides share cancel in the gap, however much they dwarf the rest.
        try:
            compiled = compile_ball([*finite, finite[1] - finite[0]], (*self.symbols, UNIT))
        except InputError as error:
            self.failure = str(error)
            return None
        return compiled

    @cached_property
    def _in_the_tails(self) -> "Comparison | None":
        """The relation through erfc: no precision tells 1 - erf(x) from 0 at x = 1e6."""
        if not self.relation.has(sp.erf):
            return None
        return Comparison(self.relation.mapped(_through_erfc))

    def _read(self, point: Point, bits: int) -> Reading:
        rigorous = all(getattr(point[symbol], "certified", True) for symbol in self.symbols)
        with working_precision(bits):
            left, right, gap = self.balls(point)
            if not (left.is_finite() and right.is_finite()):
                return Reading(left, right, arb.nan(), rigorous=rigorous)
            if self._has_infinite_side:
                return _with_infinity(self.relation, left, right, rigorous)
            if not gap.is_finite() or (gap.contains(0) and not (right - left).contains(0)):
                gap = right - left
            sign = 1 if gap > 0 else -1 if gap < 0 else 0 if gap.is_zero() else None
            size = max(left.abs_lower(), right.abs_lower())
            close = sign is None and gap.abs_upper() * 2**_AGREEMENT_BITS < size
            return Reading(left, right, gap, sign, close, rigorous)

    def enclosed(self, point: Point, bits: int = 0) -> Reading:
        """The reading by Arb alone: the precision rises until the sides part or share 30 digits."""
        is_deep, bits = bits > self.bits, max(bits, self.bits)
        first = reading = self._read(point, bits)
        if reading.sign is not None or (reading.close and not is_deep) or not self.is_compiled:
            return reading
        if self._in_the_tails and (tail := self._in_the_tails._read(point, bits)).decides:
            return tail
        if reading.close:
            return reading
        if self.depth and (not reading.gap.is_finite() or _has_shrunk(self._read(point, 16), reading)):
            return replace(reading, close=reading.gap.is_finite())
        for factor in (2,) if self.depth else (4, 16):
            if (reading := self._read(point, factor * bits)).decides:
                return reading
        shrunk = _has_shrunk(first, reading) or _has_shrunk(self._read(point, 16), reading)
        return replace(reading, close=shrunk)

    def _untied(self, point: Point, reading: Reading, bits: int) -> Reading:
        values = {symbol: point[symbol] for symbol in self.symbols}
        if self._rational_gap is not None and all(isinstance(each, sp.Rational) for each in values.values()):
            gap = self._rational_gap.xreplace(values)
            if gap == 0:
                return replace(reading, sign=0)
        if not self.depth and (finer := self._read(point, 16 * bits)).sign is not None:
            return finer
        exact = all(isinstance(each, sp.Expr) for each in values.values()) and self._may("prove")
        if exact and (constant := self.exactly(point)) and constant.is_tie():
            self._patience["prove"] += 1
            return replace(reading, sign=0)
        return reading

    @cached_property
    def _rational_gap(self) -> sp.Expr | None:
        """The gap, if fractions alone can evaluate it quickly."""
        gap = self.relation.gap
        return gap if not self.depth and gap.is_rational_function() and is_modest(gap) else None

    def _with_series_enclosed(self, point: Point) -> Reading | None:
        """Most inequalities need only a few digits of an infinite series."""
        is_endless = any(each.has(sp.oo) for each in self.relation.gap.atoms(sp.Sum))
        if not (is_endless and self.relation.operator != "=" and self._may("enclose")):
            return None
        reading = (rough := self.exactly(point, rough=True)) and _read_constant(rough, False, self.bits)
        self._patience["enclose"] += reading is not None
        return reading if reading and reading.sign else None

    def _through_sympy(self, point: Point, exact_ties: bool) -> Reading | None:
        """A reading where Arb has none: on a kink, at infinity, or under a limit or a sum."""
        if not self._may("substitute") or (exact := self.exactly(point)) is None:
            return None
        if exact.is_undefined:
            self._patience["substitute"] += 1
            return None
        reading = _read_constant(exact, exact_ties, self.bits)
        if reading is None and exact.has_integrals and self._may("close"):
            exact = exact.closed(thorough=self.thorough, divergent=True)
            reading = _read_constant(exact, exact_ties, self.bits)
            if reading is None and self.thorough and self.depth == 1:
                reading = _read_constant(exact.estimated(), exact_ties, self.bits)
            self._patience["close"] += reading is not None
        self._patience["substitute"] += reading is not None
        return reading

    def _may(self, what: str) -> bool:
        self._patience[what] = max(self._patience[what] - 1, -1)
        return self._patience[what] >= 0


def as_ball(value: sp.Expr | Value | arb) -> arb:
    """An exact number, the enclosure of a certified value, or an estimate give or take its last digit."""
    if not isinstance(value, Value):
        return to_ball(value)
    if value.enclosure is not None:
        return arb(value.enclosure[0]).union(arb(value.enclosure[1]))
    return arb(str(value)) + arb(f"0 +/- 1e{Decimal(str(value)).as_tuple().exponent}")


def integral_depth(expression: sp.Basic) -> int:
    """How deeply integrals, sums and limits are nested, which is what makes a point dear."""
    if not expression.has(ExprWithLimits, sp.Limit):
        return 0
    if isinstance(expression, ExprWithLimits):
        ends = max(map(integral_depth, expression.limits))
        return max(ends, len(expression.limits) + integral_depth(expression.function))
    return max(isinstance(expression, sp.Limit), *map(integral_depth, expression.args))


def _through_erfc(side: sp.Expr) -> sp.Expr:
    return side.replace(sp.erf, lambda x: 1 - sp.erfc(x))


def _with_infinity(relation: Relation, left: arb, right: arb, rigorous: bool) -> Reading:
    ranks = [int(sp.sign(side)) if side in _INFINITE else 0 for side in (relation.left, relation.right)]
    left, right = (
        rank * arb.pos_inf() if rank else ball for rank, ball in zip(ranks, (left, right), strict=True)
    )
    sign = (ranks[1] > ranks[0]) - (ranks[1] < ranks[0])
    return Reading(left, right, sign * arb.pos_inf() if sign else arb(0), sign, rigorous=rigorous)


def _has_shrunk(coarse: Reading, fine: Reading) -> bool:
    """Whether two sides that may both be zero are so to 30 digits of the terms that they are made of.

    The radius of a ball is about the size of those terms times the precision's last place.
    """
    finite = coarse.gap.is_finite() and fine.gap.is_finite()
    vanish = fine.left.contains(0) and fine.right.contains(0)
    return finite and vanish and fine.gap.rad() * 2**_AGREEMENT_BITS < coarse.gap.rad()


def _read_constant(constant: Constant, exact_ties: bool, bits: int) -> Reading | None:
    used = constant.relation.free_symbols
    values = {
        symbol: integral_ball(value, bits) if isinstance(value, sp.Integral) else value
        for symbol, value in constant.values.items()
        if symbol in used
    }
    reading = attempt(Comparison(constant.relation).enclosed, values)
    if reading is None or not reading.decides:
        return None
    return replace(reading, sign=0) if reading.close and exact_ties and constant.is_tie() else reading
