"""Bounds on all the time after a horizon.

A quantity there is bounded by a polynomial in the time since the horizon, whose coefficients are intervals.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from math import factorial

import sympy as sp

from symmaint.algebra import limit
from symmaint.distributions import Distribution, Mixture
from symmaint.methods.control import polynomials
from symmaint.methods.control.cells import NOTHING, UNIT, Bounds, Grid, inner, position
from symmaint.methods.control.polynomials import Polynomial, integral, product, total
from symmaint.methods.control.problem import Linear, at, dot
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
from symmaint.numerics.balls import to_rational
from symmaint.numerics.intervals import Interval, compile_interval
from symmaint.numerics.isolation import range_of
from symmaint.numerics.signs import sign_of

_ANY_POSITIVE = Interval.between(0, sp.oo)
_HIGHEST_DEGREE = 4
_DOUBLINGS = 44
_SHARES_OF_DECAY = (sp.Rational(1, 2), sp.Rational(31, 32))


class Tail:
    def __init__(self, grid: Grid, horizon: sp.Expr) -> None:
        self.grid, self.horizon = grid, horizon
        self.segment, self.problem = grid.segments[-1], grid.problem

    @cached_property
    def weight(self) -> Interval:
        return UNIT.meet(self.segment.bound_weight(self.horizon))

    def side(self, *, forever: bool) -> int:
        """The best control throughout, as a `Leaf.sign`, if the process never ends or ends at any time."""
        return best_side(self.grid, self._advantage(forever))

    def record_side(self) -> None:
        """Spare the grid all work on the control after the horizon, if every end time has the same."""
        is_last_law = self.segment.life.high is sp.oo
        if is_last_law and not self.grid.late_side[1] and (side := self.side(forever=False)):
            self.grid.late_side = (position(self.horizon), side)

    @cached_property
    def sign(self) -> int:
        """1 if going on pays at every later end time, -1 if at none, else 0."""
        if (sign := polynomials.sign(self._gain)) or (lag := self._lag()) is None:
            return sign
        control = control_on(self.grid, self.side(forever=True))
        pairs = zip(self._states(control), self._strays(control, lag), strict=True)
        return polynomials.sign(self._gain_with([total(state, [stray]) for state, stray in pairs]))

    @cached_property
    def most_gained(self) -> Interval:
        """A bound on what any later end time adds to the objective."""
        duration = _duration(self._decay)
        moments = tuple(duration ** Interval.of(k + 1) * factorial(k) for k in range(len(self._gain)))
        bound = inner(tuple(map(positive_part, self._gain)), moments)
        for share in _SHARES_OF_DECAY if self._decay.low > 0 and self._decay.low.is_finite() else ():
            if not bound.is_bounded:
                rate = share * to_rational(self._decay.low)
                bound = self._gain_against(rate) * _duration(self._decay - rate)
        return self.weight * bound

    def _gain_against(self, rate: sp.Expr) -> Interval:
        """A bound on the gain's size over exp(rate × the time since the horizon), for faster growth."""

        def size(formula: sp.Expr) -> Interval:
            return abs(self._range(formula * sp.exp(-rate * TIME)) * Interval.of(rate * self.horizon).exp())

        def size_of(form: Linear, states: Mapping[int, Interval]) -> Interval:
            driven = sum(
                (abs(self._range(form.states[index])) * state for index, state in states.items()), NOTHING
            )
            return driven + size(form.constant) + size(form.control) * abs(control_on(self.grid, 0))

        found: dict[int, Interval] = {}
        for index in self.problem.order:
            memory = _duration(Interval.of(rate) - self._couplings[index][index])
            own = Interval.of(1) if memory.is_bounded else _ANY_POSITIVE
            found[index] = (
                abs(self._first_states[index]) * own + size_of(self.segment.rates[index], found) * memory
            )
        return size_of(self.segment.gains, found)

    @cached_property
    def _decay(self) -> Interval:
        law = self.problem.lifetime
        return Interval.of(self.problem.discount) + (NOTHING if law is None else _hazard(law, self.horizon))

    @cached_property
    def _couplings(self) -> list[Bounds]:
        return [tuple(map(self._range, rate.states)) for rate in self.segment.rates]

    @cached_property
    def _pushes(self) -> Bounds:
        return tuple(self._range(rate.control) for rate in self.segment.rates)

    def _advantage(self, forever: bool) -> Interval:
        return self._range(self.segment.margin) + inner(self._pushes, self._costates(forever))

    def _costates(self, forever: bool) -> Bounds:
        """What a unit of each state earns until the end, in the money of the time when it is added."""
        found: dict[int, Interval] = {}
        for index in reversed(self.problem.order):
            earnings = self._range(self.segment.gains.states[index])
            earnings += sum((self._couplings[other][index] * each for other, each in found.items()), NOTHING)
            duration = _duration(self._decay - self._couplings[index][index])
            found[index] = earnings * (duration if forever else UNIT * duration)
        return _in_order(found)

    def _lag(self) -> Interval | None:
        """How long before a late end the best control can differ from that of a process that never ends.

        The two sets of costates differ by at most `gaps` times exp(-rate × the time that remains).
        """
        advantage, rate = self._advantage(forever=True), Interval.of(self._decay.low) / 2
        if not (
            advantage.sign and rate.sign and all(self._couplings[i][i].high <= 0 for i in self.problem.order)
        ):
            return None
        costates, gaps = self._costates(forever=True), dict[int, Interval]()
        for index in reversed(self.problem.order):
            passed_on = sum(
                (abs(self._couplings[other][index]) * gap for other, gap in gaps.items()), NOTHING
            )
            gaps[index] = abs(costates[index]) + passed_on / rate
        excess = inner(tuple(map(abs, self._pushes)), _in_order(gaps)) / abs(advantage)
        return UNIT * (excess + 1).log() / rate

    def _strays(self, control: Interval, lag: Interval) -> Bounds:
        """How far the states move if the control leaves its level during the last `lag`."""
        found: dict[int, Interval] = {}
        for index in self.problem.order:
            driven = sum((self._couplings[index][other] * stray for other, stray in found.items()), NOTHING)
            found[index] = lag * (self._pushes[index] * (control_on(self.grid, 0) - control) + driven)
        return _in_order(found)

    @cached_property
    def _gain(self) -> Polynomial:
        return self._gain_with(self._states(control_on(self.grid, self.side(forever=False))))

    def _gain_with(self, states: Sequence[Polynomial]) -> Polynomial:
        gains = self.segment.gains
        last_control = control_on(self.grid, best_side(self.grid, self._range(gains.control)))
        earnings = map(product, map(self._growth, gains.states), states)
        return total(
            *earnings, self._growth(gains.constant), product(self._growth(gains.control), [last_control])
        )

    def _states(self, control: Interval) -> list[Polynomial]:
        first, found = self._first_states, dict[int, Polynomial]()
        for index in self.problem.order:
            rate, own = self.segment.rates[index], self._couplings[index][index]
            driven = [product(self._growth(rate.states[other]), state) for other, state in found.items()]
            inflow = total(*driven, product(self._growth(rate.control), [control]))
            if own.sign == 0:
                found[index] = total([first[index]], integral(inflow), self._accumulated(rate.constant))
            else:
                found[index] = _leaking(first[index], own, total(inflow, self._growth(rate.constant)))
        return [found[index] for index in range(len(first))]

    @cached_property
    def _first_states(self) -> Bounds:
        """The states at the horizon, under the best control for any later end time."""
        rows = [tuple(map(Interval.of, row)) for row in self.problem.transition(self.horizon, sp.S.Zero)]
        costates = self._costates(forever=False)
        price = tuple(inner(column, costates) for column in zip(*rows, strict=True))
        outlook = Outlook(nothing_ahead(self.grid).known, self.weight, price)
        scale = position(next(horizons(self.grid)))
        cover = self.grid.cover(self.horizon)
        leaves = classify(cover, outlook, lambda cell: 32 * cell.width <= max(scale, cell.stop))
        states, open_leaves = reached(self.grid, leaves)
        return tuple(project(states, open_leaves, row) for row in rows)

    def _range(self, formula: sp.Expr) -> Interval:
        return _range(formula, self.horizon)

    def _growth(self, formula: sp.Expr) -> Polynomial:
        """Taylor's formula, up to the first derivative that stays bounded."""
        terms: list[Interval] = []
        derivative = formula
        for order in range(_HIGHEST_DEGREE + 1):
            if (remainder := self._range(derivative)).is_bounded:
                return [*terms, remainder / factorial(order)]
            terms.append(compile_interval(derivative, (TIME,))(self.horizon) / factorial(order))
            derivative = derivative.diff(TIME)
        return [self._range(formula)]

    def _accumulated(self, rate: sp.Expr) -> Polynomial:
        """The integral from the horizon, which may stay bounded though the rate is never 0."""
        if rate.has(TIME) and self._range(rate).is_bounded:
            closed = Accumulation(rate, thorough=True).between(self.horizon, TIME)
            if not closed.has(sp.Integral) and (bound := self._range(closed)).is_bounded:
                return [bound]
        return integral(self._growth(rate))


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


@lru_cache(maxsize=1024)
def _range(formula: sp.Expr, horizon: sp.Expr) -> Interval:
    """Plain interval arithmetic is quick, and is already tight where time occurs only once."""
    plain = compile_interval(formula, (TIME,))(Interval.between(horizon, sp.oo))
    return plain if formula.count(TIME) <= 1 and plain.is_defined else range_of(formula, TIME, horizon, sp.oo)


def _hazard(law: Distribution, horizon: sp.Expr) -> Interval:
    """The hazard after the horizon; a ratio of vanishing terms needs the law's known shape for a bound."""
    hazard = law.pieces[-1].hazard
    bound = _ANY_POSITIVE.meet(_range(hazard, horizon))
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
    return product(total([first], integral(inflow)), [UNIT if own.high <= 0 else _ANY_POSITIVE])


def _in_order(by_index: Mapping[int, Interval]) -> Bounds:
    return tuple(by_index[index] for index in range(len(by_index)))
