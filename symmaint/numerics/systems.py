"""A solution of a small system of equations: Newton's method, then Krawczyk's proof."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, arb_mat, ctx

from symmaint.errors import InputError
from symmaint.numerics.balls import NO_PARAMETERS, Parameters, ball_sign, compile_ball, power_of_two, to_ball
from symmaint.numerics.enclosures import slope_of
from symmaint.numerics.kinks import resolved, value_of
from symmaint.numerics.precision import working_precision
from symmaint.numerics.program import Symbols
from symmaint.numerics.roots import ladder

Vector = list[arb]

_MOST_STEPS = 60
_MOST_HALVINGS = 20


def enclose_solution(
    exprs: Sequence[sp.Expr],
    unknowns: Sequence[sp.Symbol],
    guess: Sequence[Any],
    parameters: Parameters = NO_PARAMETERS,
) -> tuple[arb, ...] | None:
    """Balls that hold exactly one common zero of `exprs`, found from `guess`; None if there is no proof."""
    if not len(exprs) == len(unknowns) == len(guess):
        raise InputError("a system needs as many equations as unknowns, and a guess for each")
    system = _System(tuple(exprs), tuple(unknowns), parameters)
    point = [to_ball(value).mid() for value in guess]
    for bits in ladder(0, ctx.prec):
        with working_precision(bits):
            point = system.newton(point)
    return system.prove(point)


@lru_cache(maxsize=256)
def _jacobian(exprs: tuple[sp.Expr, ...], unknowns: Symbols) -> tuple[sp.Expr, ...]:
    slopes = (slope_of(expr, unknown) for expr in exprs for unknown in unknowns)
    return tuple(sp.nan if slope is None else slope for slope in slopes)


class _System:
    def __init__(self, exprs: tuple[sp.Expr, ...], unknowns: Symbols, parameters: Parameters) -> None:
        self._exprs, self._unknowns = exprs, unknowns
        self._parameters = {symbol: value for symbol, value in parameters.items() if symbol not in unknowns}

    def _evaluate(self, exprs: tuple[sp.Expr, ...], box: Vector) -> Vector:
        compiled = compile_ball(exprs, (*self._unknowns, *self._parameters))
        return list(compiled(*box, *map(to_ball, self._parameters.values())))

    def _slopes(self, box: Vector) -> arb_mat:
        """The Jacobian of the formulas that hold all over `box`; undefined if the box has a kink in it."""
        values = dict(
            zip(
                (*self._unknowns, *self._parameters),
                map(to_ball, (*box, *self._parameters.values())),
                strict=True,
            )
        )
        exprs = self._exprs
        for unknown in self._unknowns:
            exprs = tuple(
                resolved(expr, unknown, lambda switch: ball_sign(value_of(switch, values))) for expr in exprs
            )
        return arb_mat(len(box), len(box), self._evaluate(_jacobian(exprs, self._unknowns), box))

    def _inverse(self, point: Vector) -> arb_mat | None:
        slopes = self._slopes(point)
        if not all(entry.is_finite() for entry in slopes.entries()):
            return None
        size = len(point)
        try:
            return slopes.mid().solve(_identity(size), algorithm="approx").mid()
        except ZeroDivisionError:
            return None

    def _correction(self, inverse: arb_mat, point: Vector) -> Vector:
        return (inverse * _column(self._evaluate(self._exprs, point))).entries()

    def newton(self, point: Vector) -> Vector:
        """Damped steps, until they are lost in the rounding."""
        for _ in range(_MOST_STEPS):
            inverse = self._inverse(point)
            if inverse is None:
                return point
            step = self._correction(inverse, point)
            if not all(part.rad() < abs(x) / 16 for x, part in zip(point, step, strict=True) if x != 0):
                return point  # at this precision a step would only spoil the guess
            size = _measure(point, step)
            if all(part.contains(0) for part in step) or size(step) < power_of_two(-ctx.prec // 2 - 4):
                return _moved(point, step, arb(1))
            for halving in range(_MOST_HALVINGS):
                trial = _moved(point, step, power_of_two(-halving))
                if size(self._correction(inverse, trial)) < size(step):
                    break
            else:
                return point  # the proof, or more precision, decides whether this is good enough
            point = trial
        return point

    def prove(self, point: Vector) -> tuple[arb, ...] | None:
        """If x - Y f(x) + (I - Y J(X))(X - x) lies inside the box X, then X holds exactly one zero."""
        inverse = self._inverse(point)
        if inverse is None:
            return None
        step = self._correction(inverse, point)
        least = power_of_two(8 - ctx.prec)
        radii = [
            (4 * abs(part) + least * (abs(x) if x != 0 else least)).upper()
            for x, part in zip(point, step, strict=True)
        ]
        for _ in range(6):
            offsets = [arb(0, radius) for radius in radii]
            box = [x + offset for x, offset in zip(point, offsets, strict=True)]
            contraction = _identity(len(point)) - inverse * self._slopes(box)
            image = (contraction * _column(offsets) - _column(step)).entries()
            if all(abs(part) < radius for part, radius in zip(image, radii, strict=True)):
                is_defined = all(value.is_finite() for value in self._evaluate(self._exprs, box))
                return tuple(x + part for x, part in zip(point, image, strict=True)) if is_defined else None
            radii = [(4 * abs(part)).max(radius).upper() for part, radius in zip(image, radii, strict=True)]
        return None


def _column(entries: Vector) -> arb_mat:
    return arb_mat(len(entries), 1, entries)


def _identity(size: int) -> arb_mat:
    return arb_mat(size, size, [int(row == column) for row in range(size) for column in range(size)])


def _moved(point: Vector, step: Vector, share: arb) -> Vector:
    return [(x - share * part.mid()).mid() for x, part in zip(point, step, strict=True)]


def _measure(point: Vector, step: Vector) -> Callable[[Vector], arb]:
    """A norm in which each unknown counts relative to its own size."""
    units = [(abs(x) + abs(part)).upper() if x != 0 else arb(1) for x, part in zip(point, step, strict=True)]
    return lambda vector: sum(
        (abs(part.mid()) / unit for part, unit in zip(vector, units, strict=True)), arb(0)
    )
