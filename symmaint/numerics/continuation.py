"""An integrand continued to complex boxes, where its size bounds the error of Gauss quadrature."""

import operator
from collections.abc import Sequence
from functools import partial
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from symmaint.numerics import holomorphic
from symmaint.numerics.balls import BALLS
from symmaint.numerics.functions import FUNCTIONS, Function, expm1, log1p
from symmaint.numerics.intervals import Interval
from symmaint.numerics.program import Branch, Operation, Symbols

_NO_RATE = acb(0)
_ZERO_TO_ONE = arb(0.5, 0.5)


class _Boxes:
    """Complex balls. A finite result shows that the expression is holomorphic all over the input."""

    divide = staticmethod(operator.truediv)

    def power(self, base: acb, exponent: acb) -> acb:
        if base.imag.is_zero() and exponent.imag.is_zero():
            return acb((Interval.of(base.real) ** Interval.of(exponent.real)).ball)
        return holomorphic.power(base, exponent)

    def precision(self) -> int:
        return ctx.prec

    def constant(self, number: sp.Expr) -> acb:
        return acb(BALLS.constant(number))

    def function(self, function: Function) -> Operation:
        return partial(_call, function)

    def choose(self, branches: Sequence[Branch], values: Sequence[acb]) -> acb:
        for branch in branches:
            holds = branch.condition(*values)
            if not holds.is_zero():
                return branch.value(*values) if holds == 1 else holomorphic.NAN
        return holomorphic.NAN

    def integral(self, node: sp.Integral, arguments: Symbols) -> Operation:
        # An integrand is itself compiled by this module.
        from symmaint.numerics.integrals import BallIntegral

        return BallIntegral(node, arguments).continued


def _call(function: Function, *operands: acb) -> acb:
    if not all(operand.is_finite() for operand in operands):
        return holomorphic.NAN
    # A box of no height does not vary with the variable, so it may sit on a kink or at a cut's end.
    if all(operand.imag.is_zero() for operand in operands):
        return acb(function.ball(*(operand.real for operand in operands)))
    return function.analytic(*operands)


class Wound:
    """factor × exp(rate × s), where the variable is e^s.

    Powers and logarithms act on the rate, so they follow the variable round 0 and meet no branch cut.
    That lets one quadrature panel span many orders of magnitude.
    """

    __slots__ = ("factor", "rate", "s")

    def __init__(self, factor: acb, rate: acb = _NO_RATE, s: acb | None = None) -> None:
        self.factor, self.rate, self.s = factor, rate, s

    def plain(self) -> acb:
        return self.factor if self.s is None else self.factor * (self.rate * self.s).exp()

    def __neg__(self) -> "Wound":
        return Wound(-self.factor, self.rate, self.s)

    def __mul__(self, other: "Wound") -> "Wound":
        return Wound(
            self.factor * other.factor, self.rate + other.rate, other.s if self.s is None else self.s
        )

    def __truediv__(self, other: "Wound") -> "Wound":
        return self * Wound(1 / other.factor, -other.rate, other.s)

    def __add__(self, other: "Wound") -> "Wound":
        s = other.s if self.s is None else self.s
        if s is None:
            return Wound(self.factor + other.factor)
        gap = other.rate - self.rate
        if (gap.real.mid() * s.real.mid()).exp() * other.factor.abs_upper() > self.factor.abs_upper():
            return Wound(other.factor + self.factor * (-gap * s).exp(), other.rate, s)
        return Wound(self.factor + other.factor * (gap * s).exp(), self.rate, s)

    def __pow__(self, exponent: "Wound") -> "Wound":
        power = exponent.plain()
        if not power.imag.is_zero():
            return Wound((power * self.log().factor).exp())
        return Wound(holomorphic.power(self.factor, power), self.rate * power, self.s)

    def log(self) -> "Wound":
        return Wound(holomorphic.log(self.factor) + (0 if self.s is None else self.rate * self.s))


def _unwound(operation: Operation, *operands: Wound) -> Wound:
    return Wound(operation(*(operand.plain() for operand in operands)))


def _expm1(z: Wound) -> Wound:
    plain = z.plain()
    return z * Wound((plain * _ZERO_TO_ONE).exp()) if abs(plain) < 0.5 else Wound(plain.expm1())


def _log1p(z: Wound) -> Wound:
    plain = z.plain()
    return z / Wound(1 + plain * _ZERO_TO_ONE) if abs(plain) < 0.25 else (Wound(acb(1)) + z).log()


def _lower_gamma(order: Wound, z: Wound) -> Wound:
    """Near 0 it is z^a/a times an average of the entire function e^(-z v) over 0 < v < 1."""
    a = order.plain()
    if z.plain().real > 0 or not (a.imag.is_zero() and a.real > 0):
        return _unwound(BOXES.function(FUNCTIONS[sp.lowergamma]), order, z)
    return z**order * Wound((-z.plain() * _ZERO_TO_ONE).exp() / a)


def _upper_gamma(order: Wound, z: Wound) -> Wound:
    if z.plain().real > 0:
        return _unwound(BOXES.function(FUNCTIONS[sp.uppergamma]), order, z)
    return Wound(order.plain().gamma()) + -_lower_gamma(order, z)


_WOUND_RULES: dict[Function, Operation] = {
    FUNCTIONS[sp.log]: Wound.log,
    FUNCTIONS[expm1]: _expm1,
    FUNCTIONS[log1p]: _log1p,
    FUNCTIONS[sp.lowergamma]: _lower_gamma,
    FUNCTIONS[sp.uppergamma]: _upper_gamma,
}


class _Windings:
    divide = staticmethod(operator.truediv)
    power = staticmethod(operator.pow)

    def precision(self) -> int:
        return ctx.prec

    def constant(self, number: sp.Expr) -> Wound:
        return Wound(BOXES.constant(number))

    def function(self, function: Function) -> Operation:
        return _WOUND_RULES.get(function) or partial(_unwound, BOXES.function(function))

    def choose(self, branches: Sequence[Branch], values: Sequence[Any]) -> Wound:
        for branch in branches:
            holds = branch.condition(*values).plain()
            if not holds.is_zero():
                return branch.value(*values) if holds == 1 else Wound(holomorphic.NAN)
        return Wound(holomorphic.NAN)

    def integral(self, node: sp.Integral, arguments: Symbols) -> Operation:
        return partial(_unwound, BOXES.integral(node, arguments))


BOXES = _Boxes()
WINDINGS = _Windings()
