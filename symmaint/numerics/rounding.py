"""From enclosures and estimates to Values: raise the precision until the rounding is decided."""

from collections.abc import Callable, Mapping

import mpmath
import sympy as sp
from flint import arb, fmpq

from symmaint.errors import InputError, UndecidedError
from symmaint.frozen import FrozenMapping
from symmaint.numerics.balls import Exact, binary_exponent, evaluate, power_of_two, to_ball, to_mpf
from symmaint.numerics.decimals import Bounds, bounds_of, nearest_text, rounded, tie_within
from symmaint.numerics.floats import lambdify
from symmaint.numerics.precision import bits_for, rising_precisions, working_precision
from symmaint.numerics.program import as_expression
from symmaint.numerics.signs import is_exactly_zero
from symmaint.numerics.special import INFINITY, NAN
from symmaint.numerics.value import Value

Enclose = Callable[[], Mapping[str, arb]]
Compute = Callable[[], Mapping[str, mpmath.mpf]]

_ALONE = "the value"
_GUARD_BITS = 48
_CEILING = 16384
_TIE_BITS = 256
NO_ENCLOSURE = "no rigorous enclosure was found, so the digits are those that two precisions agree on"
_NONE_EXACT: Mapping[str, sp.Expr] = FrozenMapping()


def first_precision(digits: int) -> int:
    """The bits at which an enclosure is first asked for."""
    return bits_for(digits) + _GUARD_BITS


def certify(
    enclose: Callable[[], arb],
    digits: int,
    exact: sp.Expr | None = None,
    *,
    fallback: Callable[[], mpmath.mpf] | None = None,
) -> Value:
    """The correct rounding of what `enclose` encloses at the ambient precision. See `certify_all`."""
    return certify_all(
        lambda: {_ALONE: enclose()},
        digits,
        {} if exact is None else {_ALONE: exact},
        None if fallback is None else lambda: {_ALONE: fallback()},
    )[_ALONE]


def certify_all(
    enclose: Enclose, digits: int, exact: Mapping[str, sp.Expr] = _NONE_EXACT, fallback: Compute | None = None
) -> dict[str, Value]:
    """Correct roundings of several numbers that are enclosed together.

    `exact` holds closed forms, which settle ties. A tie or a zero that no precision settles is returned as an
    estimate with its reason. Where the enclosures do not close in, `fallback` is estimated instead.
    """
    _check_digits(digits)
    known = {name: exact_value(form, digits) for name, form in exact.items() if form is not None}
    values, unsettled = _refine(enclose, digits, known)
    hopeless = [name for name in unsettled if values[name] is None]
    if hopeless and fallback is None:
        raise UndecidedError(
            f"no enclosure of {hopeless[0]} was found that is narrow enough for {digits} digits"
        )
    if hopeless and fallback is not None:

        def remaining() -> dict[str, mpmath.mpf]:
            return {name: number for name, number in fallback().items() if name in hopeless}

        values.update(estimate_all(remaining, digits, NO_ENCLOSURE))
    return {name: value for name, value in {**values, **known}.items() if value is not None}


def _refine(
    enclose: Enclose, digits: int, known: Mapping[str, Value]
) -> tuple[dict[str, Value | None], list[str]]:
    """Values by name, and the names of those that are not certified."""
    start = first_precision(digits)
    values: dict[str, Value | None] = {}
    history: dict[str, list[arb]] = {}
    for bits in rising_precisions(start, max(_CEILING, 4 * start)):
        with working_precision(bits):
            for name, ball in enclose().items():
                if name in known and name not in values:
                    _check_closed_form(name, known[name].exact, ball)
                if values.get(name) is None:
                    values[name] = known[name] if name in known else decided(ball, digits)
                    history.setdefault(name, []).append(ball)
        unsettled = [name for name, value in values.items() if value is None]
        if all(history[name][-1].rel_accuracy_bits() > start + _TIE_BITS for name in unsettled):
            break
    with working_precision():
        values.update({name: _unsettled(history[name], digits) for name in unsettled})
    return values, unsettled


def _check_closed_form(name: str, form: sp.Expr | None, ball: arb) -> None:
    closed = to_ball(form)
    if ball.is_finite() and closed.is_finite() and not ball.overlaps(closed):
        raise UndecidedError(f"the closed form of {name} lies outside its enclosure {ball.str(10)}")


def decided(ball: arb, digits: int) -> Value | None:
    """The rounding that all of a narrow ball shares, if there is one."""
    if ball.is_zero():
        return _exact_value(sp.S.Zero, digits)
    if not ball.is_finite():
        return _exact_value(sp.oo if ball > 0 else -sp.oo, digits) if abs(ball) == INFINITY else None
    if ball.rel_accuracy_bits() < bits_for(digits) + _GUARD_BITS // 4 - 4:
        return None
    texts = rounded(bounds_of(ball, digits), digits)
    return None if texts is None else Value(*texts)


def _unsettled(history: list[arb], digits: int) -> Value | None:
    """What can still be said of a number whose enclosures never decided its rounding."""
    finite = [ball for ball in history if ball.is_finite()]
    best = min(finite, key=arb.rad, default=NAN)
    if not finite:
        return None
    if not best.contains(0):
        bounds = bounds_of(best, digits)
        if (texts := rounded(bounds, digits)) is not None:
            return Value(*texts)
        if best.rel_accuracy_bits() < first_precision(digits):
            return None
        reason = "it cannot be told from a rounding tie, so the last digit may be off by one"
        return Value(nearest_text(tie_within(bounds, digits), digits), reason=reason)
    closing_in = binary_exponent(best.rad()) < min(binary_exponent(finite[0].rad()) - 32, -bits_for(digits))
    if not closing_in:
        return None
    bound = nearest_text(bounds_of((2 * best.abs_upper()).upper(), 1), 1)
    return Value("0", reason=f"it cannot be told from 0: it is smaller than {bound} in size")


def exact_value(expr: Exact, digits: int) -> Value:
    """The correct rounding of a constant expression, which is kept as the Value's exact form."""
    _check_digits(digits)
    expr = as_expression(expr)
    if expr.is_Rational or expr in (sp.oo, -sp.oo):
        return _exact_value(expr, digits)
    with working_precision(first_precision(digits)):
        ball = evaluate(expr)
        value = decided(ball, digits)
    if value is None and (simple := _hidden_rational(expr, ball, digits)) is not None:
        return _exact_value(simple, digits)
    if value is None:
        value = certify(lambda: evaluate(expr), digits, fallback=lambda: lambdify((), expr)())
    return Value(str(value), value.enclosure, expr, value.reason)


def _hidden_rational(expr: sp.Expr, ball: arb, digits: int) -> sp.Rational | None:
    """The zero or the tie that `ball` straddles, if algebra shows that `expr` equals it."""
    if not ball.is_finite():
        return None
    if ball.contains(0):
        candidate = sp.S.Zero
    else:
        tie = tie_within(bounds_of(ball, digits), digits)
        if tie.shift:
            return None
        candidate = sp.Rational(int(tie.low.p), int(tie.low.q))
    with working_precision(bits_for(digits) + _TIE_BITS):
        if not evaluate(expr).overlaps(to_ball(candidate)):
            return None
    return candidate if is_exactly_zero(expr - candidate) else None


def _exact_value(number: sp.Expr, digits: int) -> Value:
    if not number.is_Rational:
        text = "inf" if number > 0 else "-inf"
        return Value(text, (text, text), number)
    ratio = fmpq(number.p, number.q)
    texts = rounded(Bounds(ratio, ratio), digits)
    assert texts is not None
    return Value(*texts, number)


def estimate(compute: Callable[[], mpmath.mpf], digits: int, reason: str) -> Value:
    """The digits of `compute` that two precisions agree on; `reason` says why there is no proof."""
    return estimate_all(lambda: {_ALONE: compute()}, digits, reason)[_ALONE]


def estimate_blurred(enclose: Enclose, digits: int) -> dict[str, Value]:
    """For balls whose radii are only guesses."""
    return estimate_all(
        lambda: {name: to_mpf(ball) for name, ball in enclose().items()}, digits, NO_ENCLOSURE
    )


def estimate_all(compute: Compute, digits: int, reason: str) -> dict[str, Value]:
    _check_digits(digits)
    start = bits_for(digits) + _GUARD_BITS // 2
    earlier: dict[str, arb] = {}
    latest: dict[str, arb] = {}
    for bits in (start, start + max(32, start // 4), 2 * start + 64, 3 * start + 256, 4 * start + 320):
        with working_precision(bits):
            earlier, latest = (
                latest,
                {name: to_ball(mpmath.mpf(number)) for name, number in compute().items()},
            )
            differing = [name for name in latest if not _agree(earlier.get(name, NAN), latest[name], digits)]
            vanishing = [name for name in differing if _vanishes(earlier.get(name, NAN), latest[name], start)]
        if not differing:
            break
    for name in differing:
        if latest[name].is_nan():
            raise UndecidedError(f"{name} could not be computed as a real number")
        if name not in vanishing:
            raise UndecidedError(
                f"{name} could not be confirmed to {digits} digits: it changes with the precision"
            )
    zero = Value("0", reason=f"{reason}; it cannot be told from 0")
    return {
        name: zero if name in differing else Value(_text(point, digits), reason=reason)
        for name, point in latest.items()
    }


def _vanishes(earlier: arb, latest: arb, bits: int) -> bool:
    """Whether it shrinks as rounding error does when `bits` more are used."""
    return latest.is_zero() or abs(latest) < (
        abs(earlier) if earlier != 0 else power_of_two(-bits)
    ) * power_of_two(-bits)


def _agree(earlier: arb, latest: arb, digits: int) -> bool:
    """Two zeros do not count: both may be all that cancellation left."""
    if not latest.is_finite():
        return earlier == latest
    return abs(earlier - latest) < abs(latest) * power_of_two(-bits_for(digits) - 10)


def _text(point: arb, digits: int) -> str:
    if not point.is_finite():
        return "inf" if point > 0 else "-inf"
    return nearest_text(bounds_of(point, digits), digits)


def _check_digits(digits: int) -> None:
    if isinstance(digits, bool) or not isinstance(digits, int) or digits < 1:
        raise InputError(f"digits must be a whole number of at least 1, not {digits!r}")
