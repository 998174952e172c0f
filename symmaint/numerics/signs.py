"""Signs of exact numbers. Balls can show that a number is not zero; only algebra can show that it is."""

from collections.abc import Callable
from fractions import Fraction

import sympy as sp
from flint import arb

from symmaint.numerics.balls import (
    NO_PARAMETERS,
    BallFunction,
    Exact,
    Parameters,
    ball_sign,
    binary_exponent,
    evaluate,
    to_ball,
    to_rational,
)
from symmaint.numerics.precision import rising_precisions, working_precision
from symmaint.numerics.program import as_expression

_START, _CEILING = 64, 16384
_BITS_BEFORE_ALGEBRA = 256
_SMALL_ENOUGH_TO_SIMPLIFY = 60


def sign_of(expr: Exact, parameters: Parameters = NO_PARAMETERS) -> int | None:
    """1, -1, 0 when shown to be exactly zero, or None."""
    expr = as_expression(expr)
    if expr.is_Rational:
        return (expr.p > 0) - (expr.p < 0)
    sign = _sign(lambda: evaluate(expr, parameters), _START, _BITS_BEFORE_ALGEBRA)
    if sign is not None:
        return sign
    # With exact values put in, a jump or the edge of a domain that a ball straddles is settled too.
    constant = substituted(expr, parameters)
    if is_exactly_zero(constant):
        return 0
    if constant.has(sp.I):
        return None
    return _sign(lambda: evaluate(constant, parameters), 2 * _BITS_BEFORE_ALGEBRA, _CEILING)


def sign_at(function: BallFunction, point: Exact | arb, ceiling: int = _CEILING) -> int | None:
    """The sign of `function` at a point, with as much precision as that takes."""
    return _sign(lambda: function(to_ball(point)), _START, ceiling)


def _sign(enclose: Callable[[], arb], start: int, ceiling: int) -> int | None:
    for bits in rising_precisions(start, ceiling, patience=2.0):
        with working_precision(bits):
            sign = ball_sign(enclose())
        if sign is not None:
            return sign
    return None


def substituted(expr: sp.Expr, parameters: Parameters) -> sp.Expr:
    """`expr` with the exact parameters put in; those that are balls stay symbols."""
    exact = {
        symbol: as_expression(value) for symbol, value in parameters.items() if not isinstance(value, arb)
    }
    try:
        if expr.has(sp.Integral, sp.Sum, sp.Product, sp.Derivative, sp.Subs):
            return expr.subs(exact, simultaneous=not all(value.is_number for value in exact.values()))
        return expr.xreplace(exact)
    except (TypeError, ValueError):  # SymPy refuses to compare what is not real
        return sp.nan


def is_exactly_zero(constant: sp.Expr) -> bool:
    """True only when rewriting reaches 0."""
    if constant.is_Number or constant.has(sp.nan, sp.zoo):
        return constant == 0
    size = sp.count_ops(constant)
    if size > 10 * _SMALL_ENOUGH_TO_SIMPLIFY or any(map(_is_vast_power, constant.atoms(sp.Pow))):
        return False
    expanded = sp.expand(constant.replace(sp.log, _log_by_primes), func=True)
    if expanded == 0 or sp.expand(sp.together(expanded).as_numer_denom()[0]) == 0:
        return True
    if size > _SMALL_ENOUGH_TO_SIMPLIFY or constant.has(sp.Integral, sp.Sum):
        return False
    return sp.simplify(sp.sqrtdenest(constant).rewrite(sp.erfc, sp.erf)) == 0


def _is_vast_power(power: sp.Pow) -> bool:
    return bool(power.base.is_Add and power.exp.is_Rational and abs(power.exp) > 32)


def _log_by_primes(argument: sp.Expr) -> sp.Expr:
    if argument.is_Rational and argument > 0:
        factors = sp.factorrat(argument, limit=2**15)
        return sp.Add(*(count * sp.log(prime) for prime, count in factors.items()))
    return sp.log(argument)


def rational_root(
    expr: sp.Expr, variable: sp.Symbol, ball: arb, parameters: Parameters = NO_PARAMETERS
) -> sp.Rational | None:
    """A simple rational in `ball` that is exactly a zero of `expr`, if there is one."""
    candidate = simple_rational(ball)
    if candidate is not None and sign_of(expr, {**parameters, variable: candidate}) == 0:
        return candidate
    return None


def simple_rational(ball: arb) -> sp.Rational | None:
    """A rational in `ball` with too few digits to be there by chance. It is only a candidate."""
    if not ball.is_finite() or abs(binary_exponent(ball)) > 1000:
        return None
    if ball.is_exact():
        return to_rational(ball)
    if ball.contains(0):
        return sp.S.Zero
    accuracy = min(ball.rel_accuracy_bits(), 600)
    middle = Fraction(*map(int, to_rational(ball).as_numer_denom()))
    flipped = middle if abs(middle) >= 1 else 1 / middle
    room = (accuracy - 16 - int(abs(flipped)).bit_length()) // 2
    near = flipped.limit_denominator(2 ** max(room, 0))
    candidate = near if abs(middle) >= 1 else 1 / near
    with working_precision(ball.rel_accuracy_bits() + 64):
        fits = ball.overlaps(to_ball(candidate))
    return sp.Rational(candidate.numerator, candidate.denominator) if fits and room >= 0 else None
