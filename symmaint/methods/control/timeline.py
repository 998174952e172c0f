"""Time cut into segments on which every coefficient and the survival function are smooth.

The states are carried back to time 0, y = transition(0, t)·x, where they change only by `drift` + `push`·u.
Going on then earns `price`·y + `income` + `margin`·u, and the objective is the value of stopping at once plus
the integral of `weight` times that gain. No density appears, so atoms need no treatment of their own.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import sympy as sp
from flint import arb, ctx

from symmaint.algebra import integrate, smooth_pieces, substitute
from symmaint.algebra.cases import first_switch
from symmaint.distributions import Piece
from symmaint.errors import UndecidedError
from symmaint.methods.control.problem import ControlProblem, Linear, Vector, apply, at, dot
from symmaint.notation import TIME, to_text
from symmaint.numerics.balls import compile_ball, evaluate, to_ball
from symmaint.numerics.intervals import compile_interval
from symmaint.numerics.precision import working_precision

GUARD_BITS = (0, 256, 1024, 4096)

_INNER, _OUTER = sp.Dummy("s", positive=True), sp.Dummy("v", positive=True)
_STEPS = (sp.floor, sp.ceiling, sp.Mod, sp.frac)
_JUMPS = (sp.Piecewise, sp.Heaviside, sp.sign, *_STEPS)
_LOW, _HIGH = sp.Dummy("a", positive=True), sp.Dummy("b", positive=True)


class Accumulation:
    """The integrals of one smooth rate, in closed form where the quick rules find one."""

    def __init__(self, rate: sp.Expr, *, thorough: bool = False) -> None:
        self._variable = _variable_for(rate)
        self._rate = at(rate, self._variable)
        self._thorough = thorough
        self._is_kinked = first_switch(rate, TIME) is not None
        self.between = cache(self._between)

    def _between(self, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        if low == high:
            return sp.S.Zero
        formula = substitute(self._template(_LOW, high), {_LOW: low, _HIGH: high})
        if low == 0 and formula.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):  # it takes a limit
            return substitute(self._template(low, high), {_HIGH: high})
        return formula

    def enclose(self, low: sp.Expr, high: sp.Expr) -> arb:
        """The integral between two numbers, with the digits that a closed form cancels made good."""
        template = self.between(low if low == 0 else _LOW, high if high is sp.oo else _HIGH)
        compiled = compile_ball(template, (_LOW, _HIGH))
        wanted = ctx.prec // 3
        for guard in GUARD_BITS[:1] if template.has(sp.Integral) else GUARD_BITS:
            with working_precision(ctx.prec + guard):
                ball = compiled(to_ball(low), to_ball(high))
            if ball.rel_accuracy_bits() >= wanted:
                return ball
        if ball.is_finite() and template.has(sp.Integral):
            return ball
        by_quadrature = evaluate(sp.Integral(self._rate, (self._variable, low, high)))
        return ball if ball.rad() < by_quadrature.rad() else by_quadrature

    def _template(self, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        limits = (low, high if high is sp.oo else _HIGH)
        if self._rate == 0 or self._is_kinked:
            return sp.S.Zero if self._rate == 0 else sp.Integral(self._rate, (self._variable, *limits))
        return integrate(self._rate, self._variable, *limits, thorough=self._thorough, short=False).value


def _variable_for(rate: sp.Expr) -> sp.Symbol:
    """The same variable each time, so that integrals are cached, but another for an outer integral."""
    return _OUTER if rate.has(_INNER) else _INNER


@dataclass(frozen=True, eq=False)
class Segment:
    """The problem on [low, high), with `gains` and `rates` in the original states."""

    problem: ControlProblem
    low: sp.Expr
    high: sp.Expr
    life: Piece
    gains: Linear
    rates: tuple[Linear, ...]

    @cached_property
    def weight(self) -> sp.Expr:
        return self.life.survival * sp.exp(-self.problem.discount * TIME)

    @cached_property
    def decay(self) -> sp.Expr:
        """The relative rate at which the weight falls."""
        return self.problem.discount + self.life.hazard

    @property
    def income(self) -> sp.Expr:
        return self.gains.constant

    @property
    def margin(self) -> sp.Expr:
        return self.gains.control

    @cached_property
    def price(self) -> Vector:
        return apply(zip(*self.problem.transition(TIME, sp.S.Zero), strict=True), self.gains.states)

    @cached_property
    def drift(self) -> Vector:
        return apply(self.problem.transition(sp.S.Zero, TIME), [rate.constant for rate in self.rates])

    @cached_property
    def push(self) -> Vector:
        return apply(self.problem.transition(sp.S.Zero, TIME), [rate.control for rate in self.rates])

    @cached_property
    def worth(self) -> tuple[Accumulation, ...]:
        """What a unit of each state earns over a stretch of time."""
        return tuple(Accumulation(self.weight * price) for price in self.price)

    @cached_property
    def drifted(self) -> tuple[Accumulation, ...]:
        # These two are integrated again, so a closed form is worth a longer search.
        return tuple(Accumulation(rate, thorough=True) for rate in self.drift)

    @cached_property
    def pushed(self) -> tuple[Accumulation, ...]:
        return tuple(Accumulation(rate, thorough=True) for rate in self.push)

    def change(self, level: sp.Expr, low: sp.Expr, high: sp.Expr) -> Vector:
        """How the states change while the control holds one level."""
        return tuple(
            drift.between(low, high) + (0 if level == 0 else level * push.between(low, high))
            for drift, push in zip(self.drifted, self.pushed, strict=True)
        )

    @cached_property
    def earnings(self) -> Mapping[sp.Expr, Accumulation]:
        """By the control's level: the weighted gain if the states were 0 at the segment's start."""
        return {
            level: Accumulation(
                self.weight
                * sp.expand_mul(
                    dot(self.price, self.change(level, self.low, TIME)) + self.income + self.margin * level
                )
            )
            for level in self.problem.bounds
        }

    @cached_property
    def coefficients(self) -> Vector:
        return (self.margin, self.income, *self.price, *self.drift, *self.push)

    @cached_property
    def bound_values(self) -> Callable[..., Any]:
        return compile_interval(self.coefficients, (TIME,))

    @cached_property
    def bound_slopes(self) -> Callable[..., Any]:
        return compile_interval([each.diff(TIME) for each in self.coefficients], (TIME,))

    @cached_property
    def bound_weight(self) -> Callable[..., Any]:
        return compile_interval(self.weight, (TIME,))

    @cached_property
    def bound_decay(self) -> Callable[..., Any]:
        return compile_interval(self.decay, (TIME,))


def segments_of(problem: ControlProblem, until: sp.Expr = sp.oo) -> tuple[Segment, ...]:
    """The segments from 0 to `until`, or to the end of life if that comes first."""
    return tuple(_segments(problem, until))


def _segments(problem: ControlProblem, until: sp.Expr) -> Iterator[Segment]:
    lives = (Piece(sp.S.Zero, sp.oo, sp.S.One),) if problem.lifetime is None else problem.lifetime.pieces
    forms = (problem.gains, *problem.rates)
    formulas = sp.Tuple(*(sp.Tuple(sp.Tuple(*form.states), form.constant, form.control) for form in forms))
    for life in lives:
        if life.survival == 0 or life.low >= until:
            return
        for low, high, smooth in _smooth_pieces(formulas, life.low, sp.Min(life.high, until)):
            gains, *rates = (Linear(tuple(states), constant, control) for states, constant, control in smooth)
            yield Segment(problem, low, high, life, gains, tuple(rates))


def _smooth_pieces(formulas: sp.Tuple, low: sp.Expr, high: sp.Expr) -> tuple[tuple[Any, Any, Any], ...]:
    """Kinks that cannot be listed, as in |sin t|, may stay inside a segment, but jumps may not."""
    if not _in_time(formulas, _STEPS) and (pieces := smooth_pieces(formulas, TIME, low, high)) is not None:
        return pieces
    if jumps := _in_time(formulas, _JUMPS):
        raise UndecidedError(
            f"the jumps and kinks of {to_text(jumps[0])} and the other formulas could not be listed; "
            "write them piece by piece, with conditions such as t < 5"
        )
    return ((low, high, formulas),)


def _in_time(formulas: sp.Tuple, kinds: tuple[type, ...]) -> list[sp.Expr]:
    return [node for node in sp.ordered(formulas.atoms(*kinds)) if node.has(TIME)]
