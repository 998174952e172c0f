"""A candidate policy: its stretches of constant control, the equations for their ends, and its value."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, groupby
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.solvers.solveset import invert_real

from symmaint.algebra import substitute
from symmaint.errors import UndecidedError
from symmaint.methods.control.cells import SEARCH_BITS
from symmaint.methods.control.problem import ControlProblem, Vector, apply, at, dot
from symmaint.methods.control.timeline import GUARD_BITS, Segment
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.intervals import Interval
from symmaint.numerics.precision import working_precision
from symmaint.numerics.signs import rational_root, sign_of
from symmaint.numerics.systems import enclose_solution

_SHORT = 60


class Stretch(NamedTuple):
    segment: Segment
    start: sp.Expr
    end: sp.Expr
    level: sp.Expr


@dataclass(eq=False)
class Plan:
    """A time is an exact number, or a symbol that `brackets` locates.

    `doubt` says what is unproven about the pattern of the stretches, if anything is.
    """

    problem: ControlProblem
    stretches: tuple[Stretch, ...] = ()
    brackets: Mapping[sp.Symbol, Interval] = field(default_factory=dict)
    doubt: str = ""
    _found: dict[sp.Symbol, arb] = field(default_factory=dict, init=False)
    _found_at: int = field(default=0, init=False)
    _guard: int = field(default=0, init=False)

    @property
    def end(self) -> sp.Expr:
        return self.stretches[-1].end if self.stretches else sp.S.Zero

    @property
    def pieces(self) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        """(start, end, level), with neighbours of one level joined."""
        groups = [list(group) for _, group in groupby(self.stretches, key=lambda stretch: stretch.level)]
        return [(group[0].start, group[-1].end, group[0].level) for group in groups]

    @cached_property
    def value(self) -> sp.Expr:
        """Each stretch earns on its own change of the states, and hands that change on to all later ones."""
        if not self.stretches:
            return self.problem.stopping_value
        terms = [self.problem.stopping_value, dot(self.problem.initial, self._worth_after(0, sp.S.Zero))]
        for index, (segment, start, end, level) in enumerate(self.stretches):
            within = [worth.between(start, end) for worth in segment.worth]
            terms += [
                segment.earnings[level].between(start, end),
                -dot(segment.change(level, segment.low, start), within),
            ]
            if end != self.end:
                terms.append(dot(segment.change(level, start, end), self._worth_after(index, end)))
        return sp.Add(*terms)

    @property
    def carried_back(self) -> Vector:
        """The final states, carried back to time 0."""
        return self._starts[-1]

    @property
    def final_states(self) -> Vector:
        return apply(self.problem.transition(self.end, sp.S.Zero), self.carried_back)

    def states_during(self, index: int, time: sp.Expr) -> Vector:
        segment, start, _, level = self.stretches[index]
        carried = _plus(self._starts[index], segment.change(level, start, time))
        return apply(self.problem.transition(time, sp.S.Zero), carried)

    def gain(self, segment: Segment, level: sp.Expr) -> sp.Expr:
        """What going on at the end would earn per unit of time."""
        own = at(segment.income + segment.margin * level, self.end)
        return dot([at(price, self.end) for price in segment.price], self.carried_back) + own

    def advantage(self, index: int, time: sp.Expr) -> sp.Expr:
        """Of one more unit of control at a time in a stretch."""
        segment = self.stretches[index].segment
        if time == self.end:  # the weight may be 0 there
            return at(segment.margin, time)
        earned = dot([at(push, time) for push in segment.push], self._worth_after(index, time))
        return at(segment.margin, time) + earned / at(segment.weight, time)

    @cached_property
    def equations(self) -> Mapping[sp.Symbol, sp.Expr]:
        return {
            end: self.gain(segment, level) if end == self.end else self.advantage(index, end)
            for index, (segment, _, end, level) in enumerate(self.stretches)
            if end in self.brackets
        }

    def enclose(self, formulas: Sequence[sp.Expr]) -> tuple[arb, ...]:
        """Formulas in the plan's times, at the ambient precision."""
        times = self._times()
        with working_precision(ctx.prec + self._guard):
            return compile_ball(tuple(formulas), tuple(self.brackets))(*times)

    def sign(self, formula: sp.Expr) -> int | None:
        return Interval.of(self.enclose([formula])[0]).sign if self.brackets else sign_of(formula)

    def exact(self, formula: sp.Expr) -> sp.Expr | None:
        """The closed form of a formula in the plan's times, if there is a short one."""
        if formula.free_symbols or formula.has(sp.Integral) or sp.count_ops(formula) > 10 * _SHORT:
            return None
        expanded = sp.expand(formula)
        return expanded if sp.count_ops(expanded) <= _SHORT else None

    def exact_final_state(self, index: int) -> sp.Expr | None:
        """At a free end the gain is 0, and that fixes a state if the gain involves nothing else."""
        if self.end in self.brackets:
            segment, _, _, level = self.stretches[-1]
            prices = segment.gains.states
            if [other for other, price in enumerate(prices) if price != 0] == [index]:
                return self.exact(-(segment.income + segment.margin * level) / prices[index])
        return self.exact(self.final_states[index])

    def resolved(self) -> "Plan":
        """This plan with its times solved for, and in closed form where that is found."""
        with working_precision(SEARCH_BITS):
            balls = dict(zip(self.brackets, self._times(), strict=True))
            known: dict[sp.Symbol, sp.Expr] = {}
            while found := dict(self._closed_forms(balls, known)):
                known.update(found)
            inside = all(
                _lies_in(known.get(time, balls[time]), bracket) for time, bracket in self.brackets.items()
            )
        stretches = tuple(
            each._replace(start=known.get(each.start, each.start), end=known.get(each.end, each.end))
            for each in self.stretches
        )
        brackets = {time: Interval.of(ball) for time, ball in balls.items() if time not in known}
        doubt = self.doubt or ("" if inside else "a time could not be tied to the zero that was isolated")
        return Plan(self.problem, stretches, brackets, doubt)

    def _worth_after(self, index: int, time: sp.Expr) -> Vector:
        """What a unit of each state earns from a time in a stretch until the end."""
        worths: Vector = (sp.S.Zero,) * len(self.problem.states)
        for segment, group in groupby(self.stretches[index:], key=lambda stretch: stretch.segment):
            limits = (time if segment is self.stretches[index].segment else segment.low, list(group)[-1].end)
            worths = _plus(worths, tuple(worth.between(*limits) for worth in segment.worth))
        return worths

    @cached_property
    def _starts(self) -> list[Vector]:
        """The states at the start of each stretch and at a finite end, carried back to time 0."""
        changes = [
            each.segment.change(each.level, each.start, each.end)
            for each in self.stretches
            if each.end is not sp.oo
        ]
        return list(accumulate(changes, _plus, initial=self.problem.initial))

    def _times(self) -> tuple[arb, ...]:
        """The unknown times at the ambient precision. With a known end, each has an equation of its own."""
        if self._found_at < ctx.prec:
            times = tuple(self.brackets)
            for group in [times] if self.end in times else [(time,) for time in times]:
                self._found.update(zip(group, self._solve(group), strict=True))
            self._found_at = ctx.prec
        return tuple(self._found.values())

    def _solve(self, times: tuple[sp.Symbol, ...]) -> tuple[arb, ...]:
        earlier = [self._found.get(time, self.brackets[time].ball) for time in times]
        wanted = max(ctx.prec - 200, ctx.prec // 2)
        for guard in GUARD_BITS[GUARD_BITS.index(self._guard) :]:
            with working_precision(ctx.prec + guard):
                found = enclose_solution([self.equations[time] for time in times], times, earlier)
            if found and all(
                new.rel_accuracy_bits() >= wanted and new.overlaps(old)
                for new, old in zip(found, earlier, strict=True)
            ):
                self._guard = guard
                return found
        near = ", ".join(f"{float(ball):.6g}" for ball in earlier)
        raise UndecidedError(f"the equations for the policy's times could not be solved near t = {near}")

    def _closed_forms(
        self, balls: Mapping[sp.Symbol, arb], known: Mapping[sp.Symbol, sp.Expr]
    ) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
        for time, equation in self.equations.items():
            if time not in known and equation.free_symbols - known.keys() == {time}:
                root = _closed_root(substitute(equation, known), time, balls[time])
                if root is not None:
                    yield time, root


def _closed_root(equation: sp.Expr, time: sp.Symbol, ball: arb) -> sp.Expr | None:
    if equation.has(sp.Integral) or sp.count_ops(equation) > 10 * _SHORT:
        return None
    expanded = sp.expand(equation)
    moving = expanded.as_independent(time, as_Add=True)[1]
    if moving.count(time) == 1 and not moving.has(TrigonometricFunction) and sp.count_ops(expanded) <= _SHORT:
        side, roots = invert_real(expanded, 0, time)
        for root in roots if side == time and isinstance(roots, sp.FiniteSet) else ():
            if to_ball(root).overlaps(ball):
                return root
    return rational_root(equation, time, ball)


def _lies_in(time: sp.Expr | arb, bracket: Interval) -> bool:
    ball = to_ball(time)
    return bracket.low <= ball <= bracket.high


def _plus(left: Vector, right: Vector) -> Vector:
    return tuple(one + other for one, other in zip(left, right, strict=True))
