"""The maximum principle, step by step.

Signs follow Virtanen: the Hamiltonian carries minus the payoff and is minimized, so the control is at its
upper bound where the switching function is negative.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import sympy as sp

from symmaint.algebra import integrate, is_zero, substitute, tidy
from symmaint.algebra.cases import first_switch
from symmaint.distributions import General
from symmaint.methods.control.problem import ControlProblem, Vector, apply, at, dot
from symmaint.methods.derivation import Step
from symmaint.notation import TIME, to_text

PRIMITIVE = "a primitive of the model"

_LATER = sp.Symbol("s", positive=True)
_REMAINING = sp.Dummy("remaining", positive=True)


class MaximumPrinciple:
    def __init__(self, problem: ControlProblem) -> None:
        self.problem, self.end = problem, problem.end
        self._paths = {
            each: sp.Function(each.name, real=True)(TIME) for each in (*problem.states, problem.control)
        }
        self._unknown_costates = [
            sp.Function(f"lambda_{number}", real=True)(TIME) for number in range(1, len(problem.states) + 1)
        ]

    @property
    def has_density(self) -> bool:
        return self.problem.lifetime is None or not self.problem.lifetime.atoms

    @cached_property
    def weight(self) -> sp.Expr:
        return _one_exponential(self.problem.weight())

    @cached_property
    def running(self) -> sp.Expr:
        """The objective's integrand. Without a density, the terminal value is integrated by parts into it."""
        problem, law = self.problem, self.problem.lifetime
        if law is None:
            return self.weight * problem.payoff
        if not self.has_density:
            return self.weight * problem.gain
        if not law.hazard().has(TIME):
            return self.weight * (problem.payoff + law.hazard() * problem.terminal)
        expected = law.survival() * problem.payoff + law.density() * problem.terminal
        return expected * sp.exp(-problem.discount * TIME)

    @cached_property
    def final(self) -> sp.Expr:
        return self.weight * self.problem.terminal if self.has_density else self.problem.stopping_value

    @cached_property
    def hamiltonian(self) -> sp.Expr:
        return dot(self._unknown_costates, self.problem.dynamics) - self.running

    @cached_property
    def costates(self) -> Vector:
        """By variation of constants, backwards from the end."""
        states = self.problem.states
        at_end = self._costs([self.final.diff(state) for state in states], self.end)
        pairs = list(
            zip(at_end, self._costs([self.running.diff(state) for state in states], _LATER), strict=True)
        )
        solved = tuple(self._short(end + self._integral(rate, TIME, self.end)) for end, rate in pairs)
        if self._are_costates(solved):
            return solved
        return tuple(end + _unevaluated(rate, TIME, self.end) for end, rate in pairs)

    @cached_property
    def switching(self) -> sp.Expr:
        slope = self._with_costates(self.hamiltonian.diff(self.problem.control), self.costates)
        if self.weight != 1 and all(self.weight in sp.Mul.make_args(each) for each in self.costates):
            return self.weight * sp.Add(*(term / self.weight for term in sp.Add.make_args(slope)))
        return slope

    def path(self, levels: Sequence[sp.Expr], times: Sequence[sp.Expr]) -> Vector:
        """The states at the last of `times`, if the control holds each level until the next time."""
        problem, now = self.problem, times[-1]
        states = apply(problem.transition(now, sp.S.Zero), problem.initial)
        for level, (start, stop) in zip(levels, pairwise([sp.S.Zero, *times]), strict=True):
            inflow = [at(rate.constant + rate.control * level, _LATER) for rate in problem.rates]
            added = apply(problem.transition(now, _LATER), inflow)
            states = tuple(
                old + self._integral(new, start, stop) for old, new in zip(states, added, strict=True)
            )
        return states

    def steps(self) -> Iterator[Step]:
        yield from self._problem_steps()
        yield from self._costate_steps()
        yield from self._control_steps()
        yield from self._end_steps()

    def along_paths(self, formula: sp.Expr, time: sp.Expr = TIME) -> sp.Expr:
        """A formula with the states and the control written as functions of time."""
        return at(substitute(formula, self._paths), time)

    @property
    def objective(self) -> sp.Expr:
        integral = sp.Integral(self.along_paths(self.running), (TIME, 0, self.end))
        return self.along_paths(self.final, self.end) + integral

    def _problem_steps(self) -> Iterator[Step]:
        problem = self.problem
        for state, first, rate in zip(problem.states, problem.initial, problem.dynamics, strict=True):
            equation = _equation(self._paths[state].diff(TIME), self.along_paths(rate))
            yield Step(
                f"The state {to_text(state)} starts at {to_text(first)} and obeys", equation, PRIMITIVE
            )
        if problem.lifetime is None:
            sentence = "The objective is the present value of the payoff and of the terminal value."
        elif self.has_density:
            sentence = (
                "The payoff counts until a failure or the end time, and then the terminal value is received."
            )
        else:
            sentence = (
                "The lifetime has atoms, so the objective counts what going on gains over stopping at once."
            )
        yield Step(sentence, _equation(sp.Function("V")(self.end), self.objective), PRIMITIVE, "V")
        yield Step(
            "The Hamiltonian, to be minimized, prices each state's change by its costate.",
            _equation(sp.Symbol("H"), self.along_paths(self.hamiltonian)),
            "its slopes in the states and in the control involve none of them",
            "H",
        )

    def _costate_steps(self) -> Iterator[Step]:
        check = checked(
            "substituted back into its equation and its end condition", self._are_costates(self.costates)
        )
        for unknown, state, costate in zip(
            self._unknown_costates, self.problem.states, self.costates, strict=True
        ):
            name, last = unknown.func.__name__, to_text(at(-self.final.diff(state), self.end))
            yield Step(
                f"The costate of {to_text(state)} ends at {last} and obeys",
                _equation(unknown.diff(TIME), -self.hamiltonian.diff(state)),
                "differentiated from the Hamiltonian",
            )
            sentence = f"Integrated backwards from the end, the costate of {to_text(state)} is"
            yield Step(sentence, _equation(unknown, costate), check, name)

    def _control_steps(self) -> Iterator[Step]:
        function = sp.Function("G", real=True)(TIME)
        yield Step(
            "The Hamiltonian's slope in the control is the switching function.",
            _equation(function, self.switching),
            "differentiated from the Hamiltonian, with the costates put in",
            "switching",
        )
        lower, upper = self.problem.bounds
        yield Step(
            "It does not depend on the control, so for a given end time this control is the best of all; "
            "where it is 0, every level is as good.",
            _equation(
                sp.Function(f"{self.problem.control.name}_star")(TIME),
                sp.Piecewise((upper, function < 0), (lower, True)),
            ),
            "the Hamiltonian is linear in the control",
        )

    def _end_steps(self) -> Iterator[Step]:
        problem = self.problem
        gain = self.along_paths(problem.gain, self.end)
        growth = self.final.diff(TIME) + dot(map(self.final.diff, problem.states), problem.dynamics)
        confirmed = self._vanishes(self.running + growth - problem.weight() * problem.gain)
        yield Step(
            "By the envelope theorem, a later end time changes the best value at the rate",
            _equation(sp.Derivative(sp.Function("V")(self.end), self.end), at(self.weight, self.end) * gain),
            checked("compared with the derivative of the objective", confirmed),
            "slope",
        )
        yield Step(
            "A free end time that is positive and finite, and at no jump, satisfies the following. "
            "A root can be a minimum, and has to be compared with the others and with 0 and infinity.",
            _equation(gain, sp.S.Zero),
            "the other factor of the value's slope is positive until the end of life",
            "end_condition",
        )

    def _costs(self, prices: Sequence[sp.Expr], time: sp.Expr) -> Vector:
        """Minus the prices of the states at `time`, as prices of the states at t."""
        columns = zip(*self.problem.transition(time, TIME), strict=True)
        return apply(
            (tuple(-entry for entry in column) for column in columns), [at(each, time) for each in prices]
        )

    def _are_costates(self, costates: Vector) -> bool:
        return all(
            self._vanishes(costate.diff(TIME) + self._with_costates(self.hamiltonian.diff(state), costates))
            and self._vanishes(at(costate + self.final.diff(state), self.end))
            for costate, state in zip(costates, self.problem.states, strict=True)
        )

    def _with_costates(self, formula: sp.Expr, costates: Vector) -> sp.Expr:
        return formula.xreplace(dict(zip(self._unknown_costates, costates, strict=True)))

    def _vanishes(self, formula: sp.Expr) -> bool:
        law = self.problem.lifetime
        return formula == 0 or is_zero(law.normalize(formula) if isinstance(law, General) else formula)

    def _integral(self, rate: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        if first_switch(rate, _LATER) is None:
            found = integrate(substitute(rate, self._generic), _LATER, low, high)
            if found.closed:
                return substitute(
                    found.value, {positive: symbol for symbol, positive in self._generic.items()}
                )
        return _unevaluated(rate, low, high)

    @cached_property
    def _generic(self) -> dict[sp.Symbol, sp.Symbol]:
        """A symbolic discount rate is taken as positive, which spares every formula a case for 0."""
        return {
            each: sp.Dummy(each.name, positive=True)
            for each in self.problem.discount.free_symbols
            if each.is_nonnegative
        }

    def _short(self, costate: sp.Expr) -> sp.Expr:
        """Where nothing ages, a costate is the weight times a function of the time that remains."""
        if costate.has(sp.Integral):
            return costate
        current = sp.expand(substitute(costate, {self.end: TIME + _REMAINING}) / self.weight)
        if current.has(TIME, sp.Piecewise):
            return tidy(costate)
        return self.weight * substitute(_by_exponentials(current), {_REMAINING: self.end - TIME})


def checked(how: str, confirmed: bool) -> str:
    """The words for a step's check, which must not claim more than was shown."""
    return how if confirmed else "follows from the model; SymPy could not confirm it by substitution"


def _by_exponentials(formula: sp.Expr) -> sp.Expr:
    """One factored coefficient for each function of the remaining time, over a common denominator."""
    groups: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(formula):
        coefficient, exponential = sp.factor_terms(term).as_independent(_REMAINING, as_Add=False)
        groups[_one_exponential(exponential)] += coefficient
    terms = (sp.factor(coefficient) * exponential for exponential, coefficient in groups.items())
    return sp.factor_terms(sp.Add(*terms), fraction=False).replace(
        sp.exp, lambda power: sp.exp(sp.factor(power))
    )


def _one_exponential(product: sp.Expr) -> sp.Expr:
    return sp.powsimp(product, combine="exp").replace(sp.exp, lambda power: sp.exp(sp.factor_terms(power)))


def _unevaluated(rate: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    if rate == 0 or low == high:
        return sp.S.Zero
    number, rest = rate.as_coeff_Mul()
    return number * sp.Integral(rest, (_LATER, low, high))


def _equation(left: sp.Expr, right: sp.Expr) -> sp.Eq:
    return sp.Eq(left, right, evaluate=False)
