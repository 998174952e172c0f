"""What stands in for ball arithmetic where Arb finds no enclosure. It proves nothing."""

from collections.abc import Callable, Sequence

import sympy as sp
from flint import arb, ctx

from symmaint.numerics.balls import power_of_two, to_ball, to_mpf
from symmaint.numerics.floats import lambdify


class Blurred:
    """An mpmath function behind the interface of a compiled one. Its radii are guesses, not bounds."""

    def __init__(self, exprs: tuple[sp.Expr, ...], arguments: Sequence[sp.Symbol]) -> None:
        self._function = lambdify(arguments, exprs)

    def __call__(self, *balls: arb) -> tuple[arb, ...]:
        blur = arb(1, power_of_two(16 - ctx.prec))
        numbers = self._function(*map(to_mpf, balls))
        return tuple(arb.nan() if number.imag else to_ball(number.real) * blur for number in numbers)

    def fix(self, *parameters: arb) -> Callable[[arb], tuple[arb, ...]]:
        return lambda point: self(point, *parameters)
