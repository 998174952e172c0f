"""Arithmetic on intervals given by their ends, which unlike balls may touch 0 or be unbounded.

The result bounds the expression wherever it has a value; at a pole or at infinity the limit stands in. If the
input reaches outside a function's real domain the result is undefined, and claims nothing.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from typing import Any, TypeAlias

import sympy as sp
from flint import arb, ctx

from symmaint.numerics import special
from symmaint.numerics.balls import BALLS, Exact, to_ball
from symmaint.numerics.functions import FUNCTIONS, Function, expm1
from symmaint.numerics.program import Branch, Operation, Symbols, program
from symmaint.numerics.special import INFINITY, NAN, ONE, ZERO

Operand: TypeAlias = "Exact | arb | Interval"


class Interval:
    """Exact ends, either of which may be infinite. Both are NaN in an undefined interval."""

    __slots__ = ("high", "low")

    def __init__(self, low: arb, high: arb) -> None:
        self.low, self.high = low, high

    def __iter__(self) -> Iterator[arb]:
        return iter((self.low, self.high))

    def __repr__(self) -> str:
        return f"Interval({self.low.str(10, radius=False)}, {self.high.str(10, radius=False)})"

    @staticmethod
    def of(number: Operand) -> "Interval":
        if isinstance(number, Interval):
            return number
        ball = to_ball(number)
        if not special.is_defined(ball):
            return UNDEFINED
        return Interval(ball, ball) if ball.is_exact() else Interval(ball.lower(), ball.upper())

    @staticmethod
    def between(first: Exact | arb, second: Exact | arb) -> "Interval":
        return Interval.of(first).hull(Interval.of(second))

    @property
    def is_defined(self) -> bool:
        return not self.low.is_nan()

    @property
    def is_bounded(self) -> bool:
        return self.low.is_finite() and self.high.is_finite()

    @property
    def sign(self) -> int | None:
        """1, -1, 0 for exactly zero, or None."""
        if self.low > 0:
            return 1
        if self.high < 0:
            return -1
        return 0 if self.low.is_zero() and self.high.is_zero() else None

    @property
    def ball(self) -> arb:
        if self.low == self.high:
            return self.low
        return self.low.union(self.high) if self.is_bounded else NAN

    def hull(self, other: "Interval") -> "Interval":
        if not (self.is_defined and other.is_defined):
            return UNDEFINED
        return Interval(min(self.low, other.low), max(self.high, other.high))

    def meet(self, other: "Interval") -> "Interval":
        """The common part of two bounds on the same thing."""
        if not (self.is_defined and other.is_defined):
            return self if self.is_defined else other
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def __neg__(self) -> "Interval":
        return Interval(self.high.neg(exact=True), self.low.neg(exact=True))

    def __abs__(self) -> "Interval":
        if self.low >= 0 or not self.is_defined:
            return self
        return -self if self.high <= 0 else Interval(ZERO, max((-self).high, self.high))

    def __add__(self, operand: Operand) -> "Interval":
        other = Interval.of(operand)
        return _outward(self.low + other.low, self.high + other.high)

    def __sub__(self, operand: Operand) -> "Interval":
        other = Interval.of(operand)
        return _outward(self.low - other.high, self.high - other.low)

    def __mul__(self, operand: Operand) -> "Interval":
        other = Interval.of(operand)
        a, b, c, d = self.low, self.high, other.low, other.high
        if a.is_nan() or c.is_nan():
            return UNDEFINED
        if a >= ZERO:
            return _outward(_times(a if c >= ZERO else b, c), _times(b if d >= ZERO else a, d))
        if b <= ZERO:
            return _outward(_times(a if d >= ZERO else b, d), _times(b if c >= ZERO else a, c))
        return (Interval(a, ZERO) * other).hull(Interval(ZERO, b) * other)

    def __truediv__(self, operand: Operand) -> "Interval":
        return self * Interval.of(operand).reciprocal()

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, operand: Operand) -> "Interval":
        return Interval.of(operand) - self

    def __rtruediv__(self, operand: Operand) -> "Interval":
        return Interval.of(operand) / self

    def reciprocal(self) -> "Interval":
        """Undefined across 0, so that a defined result never hides a jump from one infinity to the other."""
        if self.high > 0 and self.low >= 0:
            return _outward(1 / self.high, INFINITY if self.low.is_zero() else 1 / self.low)
        return -(-self).reciprocal() if self.low < 0 and self.high <= 0 else UNDEFINED

    def __pow__(self, exponent: "Interval") -> "Interval":
        if not (self.is_defined and exponent.is_defined):
            return UNDEFINED
        if exponent.low == exponent.high and exponent.low.is_integer():
            return self._whole_power(special.whole(exponent.low))
        if self.sign == 0:
            return self if exponent.low > 0 else UNDEFINED
        return (exponent * self.log()).exp()

    def _whole_power(self, exponent: int) -> "Interval":
        if exponent <= 0:
            return self._whole_power(-exponent).reciprocal() if exponent else Interval(ONE, ONE)
        ends = self if exponent % 2 else abs(self)
        return _outward(*(end**exponent if end.is_finite() else end for end in ends))

    def exp(self) -> "Interval":
        result = apply(FUNCTIONS[sp.exp], self)
        return Interval(max(result.low, ZERO), result.high) if result.is_defined else result

    def log(self) -> "Interval":
        return apply(FUNCTIONS[sp.log], self)


UNDEFINED = Interval(NAN, NAN)


def _outward(low: arb, high: arb) -> Interval:
    if low.is_finite() and high.is_finite():
        return Interval(low.lower(), high.upper())
    if not special.is_defined(low, high):
        return UNDEFINED
    return Interval(
        low.lower() if low.is_finite() else low.mid(), high.upper() if high.is_finite() else high.mid()
    )


def _times(a: arb, b: arb) -> arb:
    return ZERO if a.is_zero() or b.is_zero() else a * b


def apply(function: Function, *operands: Interval) -> Interval:
    """Bound a function of the table: by its ends where it is monotone, and otherwise by a ball."""
    if not all(operand.is_defined for operand in operands):
        return UNDEFINED
    argument = operands[-1]
    parameters = [operand.ball for operand in operands[:-1]]
    for low, high in function.monotone:
        if low <= argument.low and argument.high <= high:
            at_low = _at_end(function, parameters, argument.low)
            return (
                at_low
                if argument.low == argument.high
                else at_low.hull(_at_end(function, parameters, argument.high))
            )
    return Interval.of(function.ball(*parameters, argument.ball))


def _at_end(function: Function, parameters: list[arb], end: arb) -> Interval:
    for point, limit in function.limits.items():
        if end == point:
            return Interval.of(limit(*parameters) if callable(limit) else arb(limit))
    value = function.ball(*parameters, end)
    if value.is_finite():
        return Interval(value.lower(), value.upper())
    if function in (
        FUNCTIONS[sp.exp],
        FUNCTIONS[expm1],
    ):  # Arb gives up on an exponent of more than a few hundred bits
        return Interval(arb(2**99).exp().lower(), INFINITY) if end > 2**100 else UNDEFINED
    return Interval.of(value)


def _wave(function: Function, argument: Interval) -> Interval:
    return Interval(-ONE, ONE).meet(apply(function, argument)) if argument.is_defined else UNDEFINED


def _extreme(choose: Callable[[arb, arb], arb], a: Interval, b: Interval) -> Interval:
    return (
        Interval(choose(a.low, b.low), choose(a.high, b.high)) if a.is_defined and b.is_defined else UNDEFINED
    )


def _step(at_zero: Interval, x: Interval) -> Interval:
    if not x.is_defined:
        return UNDEFINED
    cases = (
        (x.low < 0, Interval(ZERO, ZERO)),
        (x.low <= 0 <= x.high, at_zero),
        (x.high > 0, Interval(ONE, ONE)),
    )
    return reduce(Interval.hull, [value for possible, value in cases if possible])


_OWN_RULES: dict[Function, Operation] = {
    FUNCTIONS[sp.exp]: Interval.exp,
    FUNCTIONS[sp.Abs]: abs,
    FUNCTIONS[sp.cosh]: lambda x: apply(FUNCTIONS[sp.cosh], abs(x)),
    FUNCTIONS[sp.sin]: partial(_wave, FUNCTIONS[sp.sin]),
    FUNCTIONS[sp.cos]: partial(_wave, FUNCTIONS[sp.cos]),
    FUNCTIONS[sp.Min]: partial(_extreme, min),
    FUNCTIONS[sp.Max]: partial(_extreme, max),
    FUNCTIONS[sp.Heaviside]: _step,
}


class _Intervals:
    divide = staticmethod(operator.truediv)
    power = staticmethod(operator.pow)

    def precision(self) -> int:
        return ctx.prec

    def constant(self, number: sp.Expr) -> Interval:
        return Interval.of(BALLS.constant(number))

    def function(self, function: Function) -> Operation:
        return _OWN_RULES.get(function) or partial(apply, function)

    def choose(self, branches: Sequence[Branch], values: Sequence[Interval]) -> Interval:
        possible = []
        for branch in branches:
            holds = branch.condition(*values)
            if not holds.is_defined:
                break
            if holds.sign != 0:
                possible.append(branch.value(*values))
            if holds.sign == 1:
                return reduce(Interval.hull, possible)
        return UNDEFINED

    def integral(self, node: sp.Integral, arguments: Symbols) -> Operation:
        # An integrand is itself compiled by this module.
        from symmaint.numerics.integrals import BallIntegral

        return BallIntegral(node, arguments).over_intervals


INTERVALS = _Intervals()


def compile_interval(
    exprs: sp.Expr | Sequence[sp.Expr], arguments: Sequence[sp.Symbol]
) -> Callable[..., Any]:
    """A function from intervals or balls to an Interval (or a tuple of them), at the ambient precision."""
    compiled = program(exprs, arguments, INTERVALS)
    return lambda *values: compiled(*map(Interval.of, values))
