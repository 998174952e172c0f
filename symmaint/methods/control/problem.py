"""A control problem's primitives, and the linear structure that the method needs of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra import integrate, substitute
from symmaint.algebra.cases import first_switch
from symmaint.distributions import Distribution
from symmaint.errors import InputError
from symmaint.notation import TIME, to_text

Vector = tuple[sp.Expr, ...]

_SINCE = sp.Dummy("s", positive=True)


class Linear(NamedTuple):
    """The formula states·x + constant + control·u, whose coefficients depend on time alone."""

    states: Vector
    constant: sp.Expr
    control: sp.Expr


@dataclass(frozen=True)
class ControlProblem:
    """Maximize the expected discounted payoff up to the end time, plus the terminal value there.

    With a `lifetime`, a failure ends the process early and the terminal value is received then.
    """

    states: tuple[sp.Symbol, ...]
    control: sp.Symbol
    end: sp.Symbol
    initial: Vector
    dynamics: Vector
    payoff: sp.Expr
    terminal: sp.Expr
    bounds: Vector
    discount: sp.Expr
    lifetime: Distribution | None

    def check(self) -> None:
        """Refuse a problem outside the method's class."""
        variables = (TIME, self.control, self.end, *self.states)
        constants = {
            "the initial state": self.initial,
            "the control's bounds": self.bounds,
            "the discount rate": (self.discount,),
        }
        for what, values in constants.items():
            if any(value.has(*variables, sp.oo, -sp.oo, sp.nan, sp.zoo) for value in values):
                raise InputError(f"{what} must be finite and constant")
        if self.discount.is_negative:
            raise InputError("the discount rate must be zero or positive")
        if (self.bounds[1] - self.bounds[0]).is_negative:
            raise InputError("the control's lower bound exceeds its upper bound")
        if self._linear(self.terminal, "the terminal value").control != 0:
            raise InputError("the terminal value cannot depend on the control")
        if first_switch(self.terminal, TIME) is not None:
            raise InputError("the terminal value must be smooth in time")
        self._linear(self.payoff, "the payoff")
        for state in self.order:
            if any(first_switch(entry, TIME) is not None for entry in self.rates[state].states):
                raise InputError("in a state equation, the coefficient of a state must be smooth in time")

    @property
    def unknowns(self) -> list[str]:
        """The symbols and functions that still lack a value."""
        formulas = sp.Tuple(
            *self.initial, *self.dynamics, self.payoff, self.terminal, *self.bounds, self.discount
        )
        symbols = formulas.free_symbols | (self.lifetime.free_symbols if self.lifetime else set())
        functions = {each.func for each in formulas.atoms(AppliedUndef)}
        return sorted(map(str, (symbols - {TIME, self.control, *self.states}) | functions))

    @cached_property
    def rates(self) -> tuple[Linear, ...]:
        pairs = zip(self.states, self.dynamics, strict=True)
        return tuple(self._linear(rate, f"the equation of {to_text(state)}") for state, rate in pairs)

    @cached_property
    def gain(self) -> sp.Expr:
        """What going on earns per unit of time, over stopping now."""
        growth = self.terminal.diff(TIME) + dot(map(self.terminal.diff, self.states), self.dynamics)
        parts = self._linear(self.payoff + growth - self.discount * self.terminal, "the payoff")
        return dot(parts.states, self.states) + parts.constant + parts.control * self.control

    @cached_property
    def gains(self) -> Linear:
        return self._linear(self.gain, "the payoff")

    @cached_property
    def stopping_value(self) -> sp.Expr:
        """The value of stopping at once."""
        return substitute(
            self.terminal, {TIME: sp.S.Zero, **dict(zip(self.states, self.initial, strict=True))}
        )

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The states' indices, each after those that drive it."""
        drivers = {
            index: {other for other, entry in enumerate(rate.states) if entry != 0 and other != index}
            for index, rate in enumerate(self.rates)
        }
        try:
            return tuple(TopologicalSorter(drivers).static_order())
        except CycleError as cycle:
            names = " and ".join(sorted({to_text(self.states[index]) for index in cycle.args[1]}))
            raise InputError(
                f"the states {names} drive each other; the state equations must be solvable one at a time"
            ) from None

    def survival(self, time: sp.Expr = TIME) -> sp.Expr:
        return sp.S.One if self.lifetime is None else self.lifetime.survival(time)

    def weight(self, time: sp.Expr = TIME) -> sp.Expr:
        """The expected present value of one unit that is due at `time` if the process still runs."""
        return self.survival(time) * sp.exp(-self.discount * time)

    def transition(self, later: sp.Expr, earlier: sp.Expr) -> tuple[Vector, ...]:
        """The rows of the matrix that carries the states from `earlier` to `later` when left alone."""
        times = {TIME: later, _SINCE: earlier}
        return tuple(tuple(substitute(entry, times) for entry in row) for row in self._transition)

    @cached_property
    def _transition(self) -> tuple[Vector, ...]:
        """By integrating factors, one state after another."""
        size = range(len(self.states))
        rows: dict[int, Vector] = {}
        for index in self.order:
            coefficients = self.rates[index].states
            factor = sp.exp(_since(coefficients[index]))
            driven = [sp.Add(*(coefficients[other] * rows[other][j] for other in rows)) for j in size]
            rows[index] = tuple(
                sp.expand(factor * (int(j == index) + _since(driven[j] / factor))) for j in size
            )
        return tuple(rows[index] for index in size)

    def _linear(self, formula: sp.Expr, what: str) -> Linear:
        variables = (*self.states, self.control)
        if formula.has(self.end):
            raise InputError(f"{what} cannot depend on the end time {to_text(self.end)}")
        slopes = [sp.expand_mul(formula.diff(variable)) for variable in variables]
        for variable, slope in zip(variables, slopes, strict=True):
            if slope.has(*variables) or first_switch(formula, variable) is not None:
                raise InputError(
                    f"{what} must be linear in {', '.join(map(to_text, variables))} together, "
                    f"but its slope in {to_text(variable)} is {to_text(slope)}"
                )
        return Linear(
            tuple(slopes[:-1]), substitute(formula, dict.fromkeys(variables, sp.S.Zero)), slopes[-1]
        )


def dot(left: Iterable[sp.Expr], right: Iterable[sp.Expr]) -> sp.Expr:
    return sp.Add(*(one * other for one, other in zip(left, right, strict=True)))


def apply(rows: Iterable[Vector], vector: Sequence[sp.Expr]) -> Vector:
    return tuple(dot(row, vector) for row in rows)


def at(formula: sp.Expr, time: sp.Expr) -> sp.Expr:
    return substitute(formula, {TIME: time})


def _since(rate: sp.Expr) -> sp.Expr:
    if not rate.has(TIME):
        return rate * (TIME - _SINCE)
    # The matrix is also used backwards in time, so the integral must not rely on the order of its limits.
    inner = sp.Dummy("v", positive=True)
    total = integrate(at(rate, inner), inner, sp.S.Zero, TIME).value
    return total - at(total, _SINCE)
