"""Sensitivities by central differences, for an optimum that no finite system of equations describes."""

from collections.abc import Mapping

import mpmath
import sympy as sp

from symmaint.errors import UndecidedError
from symmaint.models.base import Model
from symmaint.models.solution import Solution
from symmaint.numerics.balls import to_ball
from symmaint.numerics.decimals import bounds_of, nearest_text
from symmaint.numerics.precision import bits_for, working_precision
from symmaint.numerics.value import Value

_REASON = "it is a central difference of estimated optima, on which two step sizes agree"


def by_differences(
    model: Model, solution: Solution, parameter: str, value: sp.Expr, digits: int
) -> dict[str, Value]:
    """The derivative of each finite solved value. One that the two steps disagree on is left out."""
    places = digits // 2 + 3
    step, wanted = (abs(value) or 1) / sp.Integer(10) ** places, digits + places + 4
    below, near_below, near_above, above = (
        model.replace(**{parameter: value + multiple * step}).solve(wanted).values
        for multiple in (-3, -1, 1, 3)
    )
    with working_precision(bits_for(wanted) + 32):
        size = mpmath.mpf(str(step.evalf(wanted)))
        wide, narrow = _slopes(below, above, 6 * size), _slopes(near_below, near_above, 2 * size)
        # At a kink both steps would agree on the mean of two slopes.
        left, right = _slopes(below, near_below, 2 * size), _slopes(near_above, above, 2 * size)
        values = {
            name: Value(_text(narrow[name], digits), reason=_REASON)
            for name in solution.values
            if all(name in slopes for slopes in (wide, narrow, left, right))
            and mpmath.almosteq(wide[name], narrow[name], mpmath.mpf(10) ** (-digits - 1), 0)
            and mpmath.almosteq(left[name], right[name], mpmath.mpf(10) ** (3 - places) / 2, 0)
        }
    if not values:
        raise UndecidedError(f"the optimum does not change smoothly with {parameter} here")
    return values


def _slopes(low: Mapping[str, Value], high: Mapping[str, Value], span: mpmath.mpf) -> dict[str, mpmath.mpf]:
    finite = (name for name in low if name in high and mpmath.isfinite(low[name] + high[name]))
    return {name: (high[name] - low[name]) / span for name in finite}


def _text(number: mpmath.mpf, digits: int) -> str:
    return nearest_text(bounds_of(to_ball(number), digits), digits) if number else "0"
