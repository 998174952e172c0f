"""Bounds on all the time after a horizon.

A quantity there is bounded by a polynomial in the time since the horizon, whose coefficients are intervals.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from itertools import zip_longest
from math import factorial

import sympy as sp

from symmaint.algebra import limit
from symmaint.distributions import Distribution, Mixture
from symmaint.methods.control.cells import NOTHING, UNIT, Bounds, Grid, inner, position
from symmaint.methods.control.problem import at, dot
from symmaint.methods.control.switching import (
    Outlook,
    best_side,
    classify,
    control_on,
    nothing_ahead,
    positive_part,
    project,
    reached,
)
from symmaint.methods.control.timeline import Accumulation
from symmaint.notation import TIME
from symmaint.numerics.intervals import Interval, compile_interval
from symmaint.numerics.isolation import range_of
from symmaint.numerics.signs import sign_of

Polynomial = Sequence[Interval]

_ANY_POSITIVE = Interval.between(0, sp.oo)
_HIGHEST_DEGREE = 4
_DOUBLINGS = 44


class Tail:
    def __init__(self, grid: Grid, horizon: sp.Expr) -> None:
        self.grid, self.horizon = grid, horizon
        self.segment, self.problem = grid.segments[-1], grid.problem

    @cached_property
    def weight(self) -> Interval:
        return UNIT.meet(self.segment.bound_weight(self.horizon))

    def side(self, *, forever: bool) -> int:
        """The best control throughout, as a `Leaf.sign`, if the process never ends or ends at any time."""
        pushes = tuple(self._range(rate.control) for rate in self.segment.rates)
        return best_side(self.grid, self._range(self.segment.margin) + inner(pushes, self._costates(forever)))

    @cached_property
    def sign(self) -> int:
        """1 if going on pays at every later end time, -1 if at none, else 0."""
        if all(term.high <= 0 for term in self._gain):
            return -1
        return 1 if self._gain[0].low > 0 and all(term.low >= 0 for term in self._gain) else 0

    @property
    def most_gained(self) -> Interval:
        """A bound on what any later end time adds to the objective."""
        duration = _duration(self._decay)
        moments = [Interval.of(factorial(k)) * duration ** Interval.of(k + 1) for k in range(len(self._gain))]
        return self.weight * inner(tuple(map(positive_part, self._gain)), tuple(moments))

    @cached_property
    def _decay(self) -> Interval:
        law = self.problem.lifetime
        return Interval.of(self.problem.discount) + (NOTHING if law is None else _hazard(law, self.horizon))

    def _costates(self, forever: bool) -> Bounds:
        """What a unit of each state earns until the end, in the money of the time when it is added."""
        rates, found = self.segment.rates, {}
        for index in reversed(self.problem.order):
            earnings = self._range(self.segment.gains.states[index])
            for other, costate in found.items():
                earnings += self._range(rates[other].states[index]) * costate
            duration = _duration(self._decay - self._range(rates[index].states[index]))
            found[index] = earnings * (duration if forever else UNIT * duration)
        return tuple(found[index] for index in range(len(rates)))

    @cached_property
    def _gain(self) -> Polynomial:
        gains = self.segment.gains
        last_control = control_on(self.grid, best_side(self.grid, self._range(gains.control)))
        terms = [
            _times(self._growth(price), state)
            for price, state in zip(gains.states, self._states(), strict=True)
        ]
        return reduce(
            _plus, [*terms, self._growth(gains.constant), _times(self._growth(gains.control), [last_control])]
        )

    def _states(self) -> list[Polynomial]:
        control = control_on(self.grid, self.side(forever=False))
        first, found = self._first_states(), dict[int, Polynomial]()
        for index in self.problem.order:
            rate = self.segment.rates[index]
            driven = [_times(self._growth(rate.states[other]), state) for other, state in found.items()]
            inflow = reduce(_plus, driven, _times(self._growth(rate.control), [control]))
            own = self._range(rate.states[index])
            if own.sign == 0:
                found[index] = reduce(_plus, [[first[index]], _integral(inflow), self._total(rate.constant)])
            else:
                found[index] = _leaking(first[index], own, _plus(inflow, self._growth(rate.constant)))
        return [found[index] for index in range(len(first))]

    def _first_states(self) -> Bounds:
        """The states at the horizon, under the best control for any later end time."""
        rows = [tuple(map(Interval.of, row)) for row in self.problem.transition(self.horizon, sp.S.Zero)]
        costates = self._costates(forever=False)
        price = tuple(inner(column, costates) for column in zip(*rows, strict=True))
        outlook = Outlook(nothing_ahead(self.grid).known, self.weight, price)
        leaves = classify(self.grid.cover(self.horizon), outlook, Fraction(position(self.horizon)) / 64)
        states, open_leaves = reached(self.grid, leaves)
        return tuple(project(states, open_leaves, row) for row in rows)

    def _range(self, formula: sp.Expr) -> Interval:
        return range_of(formula, TIME, self.horizon, sp.oo) if formula.has(TIME) else Interval.of(formula)

    def _growth(self, formula: sp.Expr) -> Polynomial:
        """Taylor's formula, up to the first derivative that stays bounded."""
        terms, derivative = [], formula
        for order in range(_HIGHEST_DEGREE + 1):
            scale = Interval.of(Fraction(1, factorial(order)))
            if (remainder := self._range(derivative)).is_bounded:
                return [*terms, scale * remainder]
            terms.append(scale * compile_interval(derivative, (TIME,))(self.horizon))
            derivative = derivative.diff(TIME)
        return [self._range(formula)]

    def _total(self, rate: sp.Expr) -> Polynomial:
        """The integral from the horizon, which may stay bounded though the rate is never 0."""
        total = Accumulation(rate, thorough=True).between(self.horizon, TIME)
        if rate.has(TIME) and not total.has(sp.Integral) and (bound := self._range(total)).is_bounded:
            return [bound]
        return _integral(self._growth(rate))


def horizons(grid: Grid) -> Iterator[sp.Expr]:
    """Powers of two past the last breakpoint, from the problem's own time scale up."""
    problem = grid.problem
    scales = [] if problem.discount == 0 else [1 / problem.discount]
    scales += [] if problem.lifetime is None else [problem.lifetime.scale_hint]
    least = Fraction(max(min(map(position, scales), default=1), position(grid.segments[-1].low)))
    first = least.numerator.bit_length() - least.denominator.bit_length() + 1
    return (sp.Integer(2) ** (first + count) for count in range(_DOUBLINGS))


def grows_without_bound(grid: Grid) -> bool:
    """Whether holding the control at one of its bounds for ever is shown to earn without limit."""
    last = grid.segments[-1]
    for level in dict.fromkeys(grid.problem.bounds):
        states = list(grid.problem.initial)
        for segment in grid.segments:
            change = segment.change(level, segment.low, TIME if segment is last else segment.high)
            states = [state + step for state, step in zip(states, change, strict=True)]
        gain = last.weight * sp.expand(dot(last.price, states) + last.income + last.margin * level)
        speed = None if gain.has(sp.Integral) else limit(TIME * gain, TIME, sp.oo)
        if speed is not None and speed.is_extended_positive:
            return True
    return False


def _hazard(law: Distribution, horizon: sp.Expr) -> Interval:
    """The hazard after the horizon; a ratio of vanishing terms needs the law's known shape for a bound."""
    hazard = law.pieces[-1].hazard
    bound = _ANY_POSITIVE.meet(range_of(hazard, TIME, horizon, sp.oo))
    if isinstance(law, Mixture):
        lasting = [part for _, part in law.components if part.support[1] is sp.oo]
        return bound.meet(reduce(Interval.hull, (_hazard(part, horizon) for part in lasting)))
    shape = law.hazard_shape
    past_hump = shape == "hump" and sign_of(hazard.diff(TIME), {TIME: horizon}) == -1
    if (past_hump or shape not in ("hump", "unknown")) and law.hazard_at_infinity is not None:
        return bound.meet(Interval.between(at(hazard, horizon), law.hazard_at_infinity))
    return bound


def _duration(decay: Interval) -> Interval:
    """The integral over all time of something that starts at 1 and falls at this relative rate."""
    return positive_part(decay).reciprocal() if decay.high > 0 else _ANY_POSITIVE


def _leaking(first: Interval, own: Interval, inflow: Polynomial) -> Polynomial:
    """A state that changes at `own` times itself, plus the inflow."""
    if own.high < 0 and all(term.sign == 0 for term in inflow[1:]):
        return [first.hull(inflow[0] / -own)]
    return _times(_plus([first], _integral(inflow)), [UNIT if own.high <= 0 else _ANY_POSITIVE])


def _plus(left: Polynomial, right: Polynomial) -> Polynomial:
    return [one + other for one, other in zip_longest(left, right, fillvalue=NOTHING)]


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    shifted = ([NOTHING] * degree + [one * other for other in right] for degree, one in enumerate(left))
    return reduce(_plus, shifted)


def _integral(polynomial: Polynomial) -> Polynomial:
    return [NOTHING, *(term / Interval.of(degree) for degree, term in enumerate(polynomial, 1))]
