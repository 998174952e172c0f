"""Zeros of functions that are themselves only estimates, such as the miss of a shot at a boundary value."""

from collections.abc import Callable

from flint import arb


def zero_between(function: Callable[[arb], arb], one: arb, other: arb, tolerance: arb) -> tuple[arb, arb]:
    """A bracket of at most `tolerance` around a change of sign; its ends face `one` and `other`.

    The function may jump. Secant steps are taken while they pay, and bisection otherwise.
    """
    last, latest = (one, function(one).mid()), (other, function(other).mid())
    positive_at_one = last[1] > 0
    steps = [2 * abs(other - one)] * 2
    while abs(other - one) > tolerance:
        (x0, f0), (x1, f1) = last, latest
        step = f1 * (x0 - x1) / (f1 - f0)
        if abs(step) < tolerance / 2:
            step = tolerance / 2 * (one + other - 2 * x1).sgn()
        point = (x1 + step).mid()
        if not ((point - one) * (point - other) < 0 and abs(step) < steps[-2] / 2):
            point = ((one + other) / 2).mid()
        steps.append(abs(point - x1))
        last, latest = latest, (point, function(point).mid())
        if (latest[1] > 0) == positive_at_one:
            one = point
        else:
            other = point
    return one, other


def follow_zero(
    function: Callable[[arb], arb], point: arb, slope: arb, tolerance: arb
) -> tuple[arb, arb] | None:
    """Secant steps from near a simple zero: the last point tried and the slope, or None if they stray."""
    value = function(point)
    for _ in range(12):
        step = (-value / slope).mid()
        if abs(step) < tolerance:
            return point, slope
        if not abs(step) < 1:
            return None
        point, before = (point + step).mid(), value
        value = function(point)
        # A step near the noise says nothing about the slope.
        if abs(step) > 1000 * tolerance:
            slope = ((value - before) / step).mid()
    return None
