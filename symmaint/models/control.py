"""The base of models that choose a bounded control over time, and when to stop."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from inspect import signature
from typing import ClassVar

import sympy as sp

from symmaint.distributions import Distribution, General, as_distribution
from symmaint.errors import InputError, UndecidedError
from symmaint.methods.control.optimum import Optimum, optimize
from symmaint.methods.control.plans import Plan
from symmaint.methods.control.principle import MaximumPrinciple
from symmaint.methods.control.problem import ControlProblem, Vector
from symmaint.methods.control.stationary import Pattern, breakpoints
from symmaint.methods.control.values import survival_chance, values_of
from symmaint.methods.derivation import Derivation
from symmaint.models.arguments import free_symbols
from symmaint.models.base import Model, Stationarity
from symmaint.models.charts import Chart
from symmaint.models.parameters import Decision
from symmaint.models.solution import Candidate, PolicyPiece, Solution
from symmaint.notation import TIME, Scope, exact, to_text
from symmaint.numerics.precision import bits_for
from symmaint.numerics.rounding import exact_value
from symmaint.numerics.value import Value

_CANDIDATE_DIGITS = 15
_END_OF_LIFE = "end of life"


class ControlModel(Model):
    """A problem that is linear in its states and its control together, solved by the maximum principle.

    A subclass declares its parameters and one `Decision`, the end time; names its `states`; and overrides
    `initial_state`, `dynamics`, `payoff` and `control_bounds`. It may also override `terminal_value`,
    `discount_rate` and `lifetime`. The model maximizes the expected present value of the payoff until the end
    time or a failure, plus that of the terminal value at whichever comes first.

    Coefficients may be any functions of time. No product of a state and the control may occur, and the state
    equations must be solvable one at a time.
    """

    states: ClassVar[tuple[str, ...]] = ("x",)

    def initial_state(self) -> object:
        """The state at time 0, or a tuple of them."""
        raise self._lacks("initial_state(self)")

    def dynamics(self, t: sp.Symbol, u: sp.Symbol, /, *states: sp.Symbol) -> object:
        """The state's derivative in time under the control `u`, or a tuple of them."""
        raise self._lacks("dynamics(self, t, u, x)")

    def payoff(self, t: sp.Symbol, u: sp.Symbol, /, *states: sp.Symbol) -> object:
        """What is earned per unit of time, before discounting."""
        raise self._lacks("payoff(self, t, u, x)")

    def control_bounds(self) -> tuple[object, object]:
        """The least and the greatest value of the control."""
        raise self._lacks("control_bounds(self)")

    def terminal_value(self, t: sp.Symbol, /, *states: sp.Symbol) -> object:
        """What is received at the end time or at a failure, before discounting."""
        return 0

    def discount_rate(self) -> object:
        return 0

    def lifetime(self) -> Distribution | None:
        """The law of a failure that ends the process, whatever the control; None if there is no failure."""
        return None

    @cached_property
    def _problem(self) -> ControlProblem:
        ends = [each.variable for each in self.declarations() if isinstance(each, Decision)]
        if len(ends) != 1:
            raise InputError(f"{type(self).__name__} must declare exactly one Decision, its end time")
        states, control = (
            tuple(sp.Symbol(name, real=True) for name in self._state_names()),
            sp.Symbol("u", real=True),
        )
        names = [each.symbol for each in self.declarations()] + [
            each.name for each in (*states, control, TIME)
        ]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(
                f"{type(self).__name__} uses the name {repeated[0]} twice; t and u are time and control"
            )
        law = self.lifetime()
        return ControlProblem(
            states=states,
            control=control,
            end=ends[0],
            initial=self._formulas("initial_state", len(states)),
            dynamics=self._formulas("dynamics", len(states), TIME, control, *states),
            payoff=self._formulas("payoff", 1, TIME, control, *states)[0],
            terminal=self._formulas("terminal_value", 1, TIME, *states)[0],
            bounds=self._formulas("control_bounds", 2),
            discount=self._formulas("discount_rate", 1)[0],
            lifetime=None if law is None else as_distribution(law),
        )

    @cached_property
    def _principle(self) -> MaximumPrinciple:
        return MaximumPrinciple(self._problem)

    def _state_names(self) -> tuple[str, ...]:
        return (self.states,) if isinstance(self.states, str) else tuple(self.states)

    def _reported_states(self) -> Mapping[str, int]:
        return {f"{name}_{self._problem.end.name}": index for index, name in enumerate(self._state_names())}

    def _formulas(self, method: str, count: int, *arguments: sp.Symbol) -> Vector:
        try:
            signature(getattr(self, method)).bind(*arguments)
        except TypeError:
            raise self._lacks(f"{method}({', '.join(['self', *map(str, arguments)])})") from None
        given = getattr(self, method)(*arguments)
        formulas = tuple(given) if isinstance(given, tuple | list) else (given,)
        if len(formulas) != count:
            raise InputError(
                f"{type(self).__name__}.{method} must return {count} value(s), not {len(formulas)}"
            )
        scope = Scope({each.name: each for each in arguments})
        return tuple(each if type(each) is sp.Symbol else exact(each, scope) for each in formulas)

    def _lacks(self, method: str) -> InputError:
        return InputError(f"{type(self).__name__} must define {method}")

    def _check(self) -> None:
        problem = self._problem
        try:
            problem.check()
        except InputError as error:
            raise InputError(next(self._misplaced_variables(problem), str(error))) from None

    def _misplaced_variables(self, problem: ControlProblem) -> Iterator[str]:
        """The usual cause of a problem that is not linear: u or a state inside an argument."""
        roles = {problem.control.name: "control"} | {each.name: "state" for each in problem.states}
        for each in self.declarations():
            names = {symbol.name for symbol in free_symbols(each, self.given.get(each.keyword))}
            for name in sorted(names & roles.keys()):
                yield f"{each.both_names} cannot depend on the {roles[name]} {name}; it takes {each.accepts}"

    def _conditions(self) -> tuple[sp.Basic, ...]:
        rates = sp.ordered(self._problem.discount.free_symbols)
        return (
            self._problem.end >= TIME,
            *(rate > 0 for rate in rates if rate.is_nonnegative and not rate.is_positive),
        )

    def _value_names(self) -> tuple[str, ...]:
        return (self._problem.end.name, *self._reported_states(), "V", "switch_1")

    def _derive(self) -> Derivation:
        return Derivation(self.title, tuple(self._principle.steps()), tuple(self._assumptions()))

    def _assumptions(self) -> Iterator[str]:
        if isinstance(self._problem.lifetime, General):
            yield "The lifetime is taken to have a density, and not to depend on the control."
        for positive in self._conditions()[1:]:
            yield f"The closed forms take {to_text(positive)}; give it as 0 for no discounting."
        if self.fixed:
            yield "The formulas keep the end time as a symbol."

    def _solve(self, digits: int) -> Solution:
        problem = self._problem
        if isinstance(problem.lifetime, General):
            raise InputError("solving needs a particular lifetime law, such as exponential(rate=1/10)")
        if loose := problem.unknowns:
            raise InputError(f"solving needs a number or a formula for {', '.join(loose)}")
        optimum = optimize(problem, self.fixed.get(problem.end), bits_for(digits))
        if optimum.best is None:
            return self._unbounded(digits)
        plan = optimum.best
        values = self._values(plan, digits)
        regime, reason = self._regime(plan)
        candidates = (
            Candidate(kind, self._values(other, min(digits, _CANDIDATE_DIGITS)))
            for kind, other in optimum.others
        )
        return Solution(
            values=values | {end.name: exact_value(time, digits) for end, time in self.fixed.items()},
            optimum="searched" if optimum.gap else "proved",
            regime=regime,
            reason=f"{reason} {self._argument(optimum)}",
            notes=tuple(self._notes(plan)),
            warnings=tuple(self._warnings(plan)),
            candidates=tuple(candidates),
            policy=_policy(plan, values, digits),
        )

    def _values(self, plan: Plan, digits: int) -> dict[str, Value]:
        reaches_end = plan.end is not sp.oo and not self._outlives(plan)
        return values_of(plan, self._reported_states() if reaches_end else {}, digits)

    def _outlives(self, plan: Plan) -> bool:
        """Whether a fixed end time lies beyond the end of life."""
        return self.fixed.get(self._problem.end, plan.end) != plan.end

    def _unbounded(self, digits: int) -> Solution:
        infinity = exact_value(sp.oo, digits)
        return Solution(
            values={self._problem.end.name: infinity, "V": infinity},
            optimum="proved",
            regime="unbounded",
            reason="With the control held at one of its bounds, the integral in the objective diverges.",
            warnings=("The objective is unbounded: it grows without limit, so no policy is best.",),
            policy=(),
        )

    def _regime(self, plan: Plan) -> tuple[str, str]:
        law = self._problem.lifetime
        if self.fixed:
            return "fixed end", "The control follows the sign of the switching function."
        if plan.end == 0:
            return "at once", "No later end time does better than stopping at once."
        if plan.end is sp.oo:
            return "never", "The objective approaches its supremum as the end time grows."
        if law is not None and plan.end == law.support[1]:
            return _END_OF_LIFE, "Going on pays until the end of life, and any later end time is as good."
        if plan.end == plan.stretches[-1].segment.high:
            return "breakpoint", "The objective's slope turns negative at a breakpoint of the problem."
        return "interior", "The objective's slope changes from positive to negative."

    def _argument(self, optimum: Optimum) -> str:
        if optimum.gap:
            return f"It is the best that was found, but {optimum.gap}."
        if self.fixed:
            return "Its zeros were isolated, and no other control does better."
        return "Branch and bound, with a bound on all late end times, leaves nothing better."

    def _notes(self, plan: Plan) -> Iterator[str]:
        if self._outlives(plan):
            yield "Life ends before the end time, so the policy stops there and there is no final state."
        if not self.fixed and (chance := survival_chance(plan)) is not None:
            yield f"The end time is reached with probability {chance}, so its choice gains next to nothing."

    def _warnings(self, plan: Plan) -> Iterator[str]:
        return iter(())

    def _charts(self) -> Mapping[str, Callable[[], Chart]]:
        from symmaint.models import control_charts

        return {
            "policy": partial(control_charts.policy_chart, self, self._problem, self._reported_states()),
            "value": partial(control_charts.value_chart, self, self._problem),
        }

    def _stationarity(self, solution: Solution | None) -> Stationarity:
        problem = self._problem
        if solution is not None and solution.regime == "unbounded":
            raise InputError("the objective is unbounded, so it has no sensitivities")
        levels = (
            problem.bounds[::-1]
            if solution is None
            else [self._bound(piece.level) for piece in solution.pieces]
        )
        unknowns = {f"switch_{n}": sp.Symbol(f"t_{n}", positive=True) for n in range(1, len(levels))}
        end = self._given_end(solution)
        pattern = Pattern(problem, levels, [*unknowns.values(), end][: len(levels)])
        equations = {name: pattern.switch_equation(time) for name, time in unknowns.items()}
        if end == problem.end:
            unknowns[end.name], equations[end.name] = end, pattern.end_equation
        corners = breakpoints(problem)
        for name, time in unknowns.items():
            if solution is not None and solution.values[name].exact in corners:
                equations[name] = time - solution.values[name].exact
        outputs = {"V": pattern.value}
        if end is not sp.oo:
            outputs |= {name: pattern.final_states[index] for name, index in self._reported_states().items()}
            outputs |= {} if self.fixed or end == problem.end else {problem.end.name: end}
        return Stationarity(unknowns, tuple(equations.values()), outputs, "V")

    def _given_end(self, solution: Solution | None) -> sp.Expr:
        """The end time where no equation decides it, and otherwise its symbol."""
        problem = self._problem
        if self.fixed or solution is None:
            return self.fixed.get(problem.end, problem.end)
        if solution.regime == _END_OF_LIFE and problem.lifetime is not None:
            return problem.lifetime.support[1]
        return {"at once": sp.S.Zero, "never": sp.oo}.get(solution.regime, problem.end)

    def _bound(self, level: Value) -> sp.Expr:
        """The bound of the control, perhaps a symbol here, that had this value."""
        if level.exact in self._problem.bounds:
            return level.exact
        possible = [bound for bound in self._problem.bounds if (bound - level.exact).is_zero is not False]
        if len(possible) != 1:
            raise UndecidedError(
                "the parameter moves both bounds of the control, which cannot be told apart here"
            )
        return possible[0]


def _policy(plan: Plan, values: Mapping[str, Value], digits: int) -> tuple[PolicyPiece, ...]:
    switches = [values[f"switch_{number}"] for number in range(1, len(plan.pieces))]
    times = [exact_value(0, digits), *switches, values[plan.problem.end.name]]
    return tuple(
        PolicyPiece(start, end, exact_value(level, digits))
        for start, end, (_, _, level) in zip(times, times[1:], plan.pieces, strict=False)
    )
