"""Expressions as plain functions of mpmath numbers or NumPy arrays."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import mpmath
import sympy as sp
from mpmath.libmp import NoConvergence

from symmaint.errors import InputError, UndecidedError, unknown_name
from symmaint.numerics.balls import power_of_two, to_ball, to_mpf
from symmaint.numerics.functions import Function
from symmaint.numerics.intervals import INTERVALS, Interval
from symmaint.numerics.precision import working_precision
from symmaint.numerics.program import Arithmetic, Branch, Operation, Program, Symbols, as_expression, program

_GUARD_BITS = 20
_VAST_BITS = 2**14


def lambdify(
    arguments: sp.Symbol | Sequence[sp.Symbol], expr: sp.Expr | Sequence[sp.Expr], backend: str = "mpmath"
) -> Callable[..., Any]:
    """Turn a SymPy expression, or a list of them, into a function of `arguments`.

    With "mpmath" the function works at the precision that mpmath has when it is called, and takes its input
    as exact: 0.1 is 1/10. With "numpy" it takes arrays and broadcasts them. Integrals are evaluated, and only
    the branch of a Piecewise that applies. Where the value is not a real number the result is NaN.

    >>> import sympy as sp
    >>> t = sp.Symbol("t")
    >>> print(lambdify(t, sp.exp(-t) / 3)(0))
    0.333333333333333
    """
    symbols = _checked_arguments(arguments)
    for part in expr if isinstance(expr, list | tuple | sp.Tuple) else [expr]:
        if not isinstance(part, sp.Basic | int | float):
            raise InputError(f"lambdify needs a SymPy expression or a list of them, not {part!r:.80}")
    if backend == "mpmath":
        return partial(_run, program(expr, symbols, FLOATS))
    if backend == "numpy":
        from symmaint.numerics import doubles

        compiled = program(expr, symbols, _doubles())
        return lambda *values: doubles.run(compiled, values)
    raise unknown_name("back end", str(backend), ["mpmath", "numpy"])


def _checked_arguments(arguments: Any) -> Symbols:
    symbols = tuple(arguments) if isinstance(arguments, list | tuple | sp.Tuple) else (arguments,)
    for position, symbol in enumerate(symbols):
        if not isinstance(symbol, sp.Symbol):
            raise InputError(f"the arguments of lambdify must be SymPy symbols, in order, not {symbol!r:.80}")
        if symbol in symbols[:position]:
            raise InputError(f"the argument {symbol} is listed twice")
    return symbols


@cache
def _doubles() -> Arithmetic:
    from symmaint.numerics.doubles import Doubles

    return Doubles(FLOATS.integral)


def _run(compiled: Program, *values: Any) -> Any:
    with working_precision(None):
        with working_precision(mpmath.mp.prec + _GUARD_BITS):
            result = compiled(*map(_as_float, values))
        return tuple(+part for part in result) if isinstance(result, tuple) else +result


def _as_float(value: Any) -> mpmath.mpf:
    if isinstance(value, mpmath.mpf):
        return value
    if isinstance(value, float) and not mpmath.isfinite(value):
        return mpmath.mpf(value)
    if isinstance(value, type(mpmath.pi)):
        return +value
    number = as_expression(value)
    if number.free_symbols:
        raise InputError(f"expected a number, not {value!r:.80}")
    return to_mpf(to_ball(number)) if number.is_Rational else program(number, (), FLOATS)()


def _real(function: Operation | None, bound: Operation, *operands: mpmath.mpf) -> mpmath.mpf:
    """mpmath's value if it is real, and NaN at a pole or outside the real domain.

    Where mpmath would give up, or fill the memory with an exponent, the interval function `bound` steps in.
    """
    if any(map(mpmath.isnan, operands)):
        return mpmath.nan
    if function and all(mpmath.mag(operand) < _VAST_BITS for operand in operands):
        try:
            value = function(*operands)
            if not value.imag:  # which may also be rounding error
                return value.real
        except ZeroDivisionError:
            return mpmath.nan
        except (ValueError, NoConvergence, OverflowError):
            pass
    return _by_bounds(bound, operands)


def _by_bounds(bound: Operation, operands: Sequence[mpmath.mpf]) -> mpmath.mpf:
    goal = mpmath.mp.prec
    for bits in (goal + _GUARD_BITS, 2 * goal + 128, 8 * goal + 1024):
        with working_precision(bits):
            low, high = bound(*(Interval.of(to_ball(operand)) for operand in operands))
            if not (low.is_finite() and high.is_finite()):
                return mpmath.inf if low > 0 else -mpmath.inf if high < 0 else mpmath.nan
            if (ball := low.union(high)).rel_accuracy_bits() >= goal:
                return to_mpf(ball)
    if abs(low) + abs(high) < power_of_two(-(2**64)):
        return mpmath.mpf(0)
    if any(map(mpmath.isinf, operands)):
        return mpmath.nan
    shown = ", ".join(to_ball(operand).str(6, radius=False) for operand in operands)
    raise UndecidedError(f"a function could not be evaluated accurately at {shown}")


class _Floats:
    def precision(self) -> int:
        return mpmath.mp.prec

    def constant(self, number: sp.Expr) -> mpmath.mpf:
        return to_mpf(to_ball(number))

    def divide(self, numerator: mpmath.mpf, denominator: mpmath.mpf) -> mpmath.mpf:
        return numerator / denominator if denominator else numerator * mpmath.inf

    def power(self, base: mpmath.mpf, exponent: mpmath.mpf) -> mpmath.mpf:
        return (
            mpmath.inf if not base and exponent < 0 else _real(mpmath.power, INTERVALS.power, base, exponent)
        )

    def function(self, function: Function) -> Operation:
        return partial(_real, function.mpmath, INTERVALS.function(function))

    def choose(self, branches: Sequence[Branch], values: Sequence[mpmath.mpf]) -> mpmath.mpf:
        for branch in branches:
            holds = branch.condition(*values)
            if holds != 0:
                return branch.value(*values) if holds == 1 else mpmath.nan
        return mpmath.nan

    def integral(self, node: sp.Integral, arguments: Symbols) -> Operation:
        # An integrand is itself compiled by this module.
        from symmaint.numerics.float_integrals import FloatIntegral

        return FloatIntegral(node, arguments)


FLOATS = _Floats()
