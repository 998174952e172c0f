"""Expressions compiled for Arb: a finite result contains the true value, and any other claims nothing."""

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath
import sympy as sp
from flint import arb, ctx, fmpq
from mpmath.libmp import from_man_exp

from symmaint.errors import InputError
from symmaint.frozen import FrozenMapping
from symmaint.numerics import special
from symmaint.numerics.functions import Function
from symmaint.numerics.program import Branch, Operation, Program, Symbols, as_expression, program
from symmaint.numerics.special import INFINITY, NAN

Exact: TypeAlias = int | Fraction | sp.Expr
Parameters: TypeAlias = Mapping[sp.Symbol, Exact | arb]
BallFunction: TypeAlias = Callable[[arb], arb]
NO_PARAMETERS: Parameters = FrozenMapping()

_CONSTANTS: dict[sp.Expr, Callable[[], arb]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.oo: arb.pos_inf,
    -sp.oo: arb.neg_inf,
    sp.nan: arb.nan,
}


class _Balls:
    divide = staticmethod(operator.truediv)
    power = staticmethod(special.power)

    def precision(self) -> int:
        return ctx.prec

    def constant(self, number: sp.Expr) -> arb:
        return _ratio(number.p, number.q) if number.is_Rational else _CONSTANTS[number]()

    def function(self, function: Function) -> Operation:
        return function.ball

    def choose(self, branches: Sequence[Branch], values: Sequence[arb]) -> arb:
        """The union of the branches that may apply."""
        result = None
        for branch in branches:
            holds = branch.condition(*values)
            if not holds.is_finite():
                break
            if not holds.is_zero():
                value = branch.value(*values)
                result = value if result is None else result.union(value)
                if holds == 1:
                    return result
        return NAN

    def integral(self, node: sp.Integral, arguments: Symbols) -> Operation:
        # An integrand is itself compiled by this module.
        from symmaint.numerics.integrals import BallIntegral

        return BallIntegral(node, arguments)


BALLS = _Balls()


def compile_ball(exprs: sp.Expr | Sequence[sp.Expr], arguments: Sequence[sp.Symbol]) -> Program:
    """A function from balls to a ball (or a tuple of them), at whatever precision is ambient when called."""
    return program(exprs, arguments, BALLS)


def bind(expr: sp.Expr, variable: sp.Symbol, parameters: Parameters = NO_PARAMETERS) -> BallFunction:
    """`expr` as a function of `variable`, with the parameters converted afresh for each precision."""
    others = {symbol: value for symbol, value in parameters.items() if symbol != variable}
    compiled = compile_ball(expr, (variable, *others))
    fixed: dict[int, BallFunction] = {}

    def function(point: arb) -> arb:
        if ctx.prec not in fixed:
            fixed[ctx.prec] = compiled.fix(*map(to_ball, others.values()))
        return fixed[ctx.prec](point)

    return function


def evaluate(expr: sp.Expr, parameters: Parameters = NO_PARAMETERS) -> arb:
    return compile_ball(expr, tuple(parameters))(*map(to_ball, parameters.values()))


def to_ball(number: Any) -> arb:
    """A ball around an exact number. A float or an mpf counts as the binary fraction that it is."""
    if isinstance(number, arb):
        return number
    if isinstance(number, sp.Rational):
        return _ratio(number.p, number.q)
    if isinstance(number, int | float):
        return arb(number)
    if isinstance(number, Fraction):
        return _ratio(number.numerator, number.denominator)
    if isinstance(number, mpmath.mpf):
        negative, mantissa, exponent, _ = number._mpf_
        if not mantissa:
            return arb(float(number))
        return arb((int(-mantissa if negative else mantissa), int(exponent)))
    if isinstance(number, str):
        raise InputError(f"expected a number, not the text {number!r}")
    return compile_ball(as_expression(number), ())()


def _ratio(numerator: int, denominator: int) -> arb:
    return arb(numerator) if denominator == 1 else arb(fmpq(numerator, denominator))


def to_mpf(ball: arb) -> mpmath.mpf:
    """The midpoint, exactly."""
    if not ball.is_finite():
        return mpmath.inf if ball == INFINITY else -mpmath.inf if ball == -INFINITY else mpmath.nan
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.mp.make_mpf(from_man_exp(int(mantissa), int(exponent)))


def to_rational(ball: arb) -> sp.Rational:
    """The midpoint, exactly."""
    ratio = ball.mid().fmpq()
    return sp.Rational(int(ratio.p), int(ratio.q))


def ball_sign(ball: arb) -> int | None:
    """1, -1, 0 for an exact zero, or None when the ball does not tell."""
    return 1 if ball > 0 else -1 if ball < 0 else 0 if ball.is_zero() else None


def binary_exponent(ball: arb) -> int:
    """The e with 2^(e-1) ≤ |midpoint| < 2^e."""
    mantissa, exponent = ball.mid().man_exp()
    return int(exponent) + mantissa.bit_length()


def power_of_two(exponent: int) -> arb:
    return arb((1, exponent))
