"""When to maintain a machine and when to sell it: Thompson, Alam et al. and Virtanen."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from symmaint.algebra import is_zero
from symmaint.distributions import Distribution, General
from symmaint.methods.control.plans import Plan
from symmaint.methods.control.principle import checked
from symmaint.methods.control.values import turns_negative
from symmaint.methods.derivation import Derivation, Step
from symmaint.models.control import ControlModel
from symmaint.models.parameters import Decision, FunctionParameter, Law, Parameter
from symmaint.models.rates import require_integrable_rate
from symmaint.models.solution import Solution
from symmaint.notation import TIME, Scope

_GENERAL = "general"
_SWITCH = sp.Symbol("T_prime", positive=True)


class _Failure(Law):
    """A law that is absent when left out, so that the general one has to be asked for."""

    @property
    def accepts(self) -> str:
        return f"a distribution, or {_GENERAL}"

    def read(self, value: object, scope: Scope) -> Distribution:
        return self.general if _is_general(value) else super().read(value, scope)

    def text(self, held: object) -> str:
        return _GENERAL if held == self.general else super().text(held)


class _ZeroUnlessGiven(FunctionParameter):
    def read(self, value: object, scope: Scope) -> Any:
        return (
            sp.Lambda(self.argument, self.function(self.argument))
            if _is_general(value)
            else super().read(value, scope)
        )

    def text(self, held: object) -> str:
        return _GENERAL if held == self.read(_GENERAL, Scope()) else super().text(held)


def _negated(product: sp.Expr) -> sp.Expr:
    """With the sign taken into a sum, if there is one among the factors."""
    return next((product / each * (-each) for each in sp.Mul.make_args(product) if each.is_Add), -product)


def _is_general(value: object) -> bool:
    return isinstance(value, str) and value.strip() == _GENERAL


class SaleDate(ControlModel):
    """The maintenance policy and the sale date that maximize a machine's expected present value.

    The machine yields `p` times its salvage value, which falls at the rate δ(t). Spending u(t) on maintenance
    restores f(t)·u of it, and lowers the deterioration rate for good at the rate β(t)·u. The salvage value is
    received at the sale date or at a failure, whichever comes first. This is Virtanen's (19) to (28), with
    random coefficients at their means.

    Left out, `beta` is 0 and the machine cannot fail, which is Thompson's model. Give either as "general" to
    derive formulas for any β(t) or any lifetime.
    """

    title = "Maintenance policy and sale date"
    source = "Thompson (1968); Alam, Lynn and Sarma (1976); Virtanen (1980)"
    states = ("S", "z")

    initial_value = Parameter("S_0", "nonnegative", "the salvage value at time 0")
    budget = Parameter("U", "nonnegative", "the highest rate of spending on maintenance")
    production = Parameter("p", "nonnegative", "the mean yield per unit of salvage value and of time")
    interest = Parameter("r", "nonnegative", "the discount rate")
    effectiveness = FunctionParameter("f", "t", "the salvage value that a unit of maintenance restores")
    deterioration = FunctionParameter(
        "delta", "t", "the mean rate at which salvage value is lost without maintenance"
    )
    lasting_effect = _ZeroUnlessGiven(
        "beta",
        "t",
        "how much a unit of maintenance lowers the deterioration rate",
        default=0,
        words=(_GENERAL,),
    )
    failure = _Failure(
        "F",
        "the time to a sudden failure; left out, the machine cannot fail",
        general=General("F", survival="Q", density="p_tau", hazard="h"),
        optional=True,
    )
    sale_date = Decision("T", "the planned sale date")

    # The second state, z, is what maintenance has added to the deterioration rate. Without β it is left out.

    def initial_state(self) -> object:
        return (self.initial_value, 0)[: len(self._state_names())]

    def dynamics(self, t: sp.Symbol, u: sp.Symbol, /, *states: sp.Symbol) -> object:
        salvage = -self.deterioration(t) - sum(states[1:]) + self.effectiveness(t) * u
        return (salvage, -self.lasting_effect(t) * u)[: len(states)]

    def payoff(self, t: sp.Symbol, u: sp.Symbol, /, *states: sp.Symbol) -> object:
        return self.production * states[0] - u

    def terminal_value(self, t: sp.Symbol, /, *states: sp.Symbol) -> object:
        return states[0]

    def control_bounds(self) -> tuple[object, object]:
        return 0, self.budget

    def discount_rate(self) -> object:
        return self.interest

    def lifetime(self) -> Distribution | None:
        return self.given.get("failure")

    def _solve(self, digits: int) -> Solution:
        law, end = self.lifetime(), self.fixed.get(self.sale_date, sp.oo)
        if law is not None and not isinstance(law, General):
            end = sp.Min(end, law.support[1])
        for keyword in ("effectiveness", "deterioration", "lasting_effect"):
            require_integrable_rate(self, keyword, end)
        return super()._solve(digits)

    def _state_names(self) -> tuple[str, ...]:
        return self.states[:1] if self.lasting_effect(TIME) == 0 else self.states

    def _reported_states(self) -> Mapping[str, int]:
        return {"S_T": 0}

    def _warnings(self, plan: Plan) -> Iterator[str]:
        if (time := turns_negative(plan, 0)) is not None:
            yield f"The salvage value turns negative at about t = {time:.4g}, and V counts it as it stands."

    def _derive(self) -> Derivation:
        general = super()._derive()
        steps = (
            *general.steps,
            *self._threshold(general["switching"]),
            *self._sale_condition(),
            *self._paths(),
        )
        return replace(general, steps=steps)

    def _assumptions(self) -> Iterator[str]:
        yield from super()._assumptions()
        if len(self._state_names()) == 1:
            yield "Maintenance leaves the deterioration rate alone; beta=general lets it lower that rate."
        else:
            yield "The state z is the change in the deterioration rate that maintenance has made so far."
        if self.lifetime() is None:
            yield "The machine cannot fail; failure=general gives the formulas for any lifetime."

    def _threshold(self, switching: sp.Expr) -> Iterator[Step]:
        """The switching condition solved for the effectiveness, as Thompson's (4) and (5) state it."""
        principle = self._principle
        first, *second = principle.costates
        if not principle.has_density or first == 0:
            return
        weight = principle.weight if principle.weight in sp.Mul.make_args(first) else sp.S.One
        lasting = self.lasting_effect(TIME) * sum(second) / weight
        threshold = (principle.weight / weight - lasting) / _negated(first / weight)
        confirmed = is_zero(switching - first * (self.effectiveness(TIME) - threshold))
        yield Step(
            "The first costate is negative, so maintenance pays exactly where f(t) exceeds the threshold",
            sp.Eq(sp.Function("g_T")(TIME), threshold, evaluate=False),
            checked("substituted back into the switching function", confirmed),
            "threshold",
        )

    def _sale_condition(self) -> Iterator[Step]:
        problem, principle = self._problem, self._principle
        salvage, price = problem.states[0], problem.gains.states[0]
        if price != 0:
            solved = (price * salvage - problem.gain).expand(mul=True).collect(problem.control) / price
            yield Step(
                "Where p differs from r, the condition on the sale date fixes the salvage value there.",
                sp.Eq(
                    *(principle.along_paths(side, problem.end) for side in (salvage, solved)), evaluate=False
                ),
                "the condition is linear in the salvage value",
                "S_T",
            )

    def _paths(self) -> Iterator[Step]:
        path = self._principle.path
        on, off = path([self.budget], [TIME]), path([self.budget, sp.S.Zero], [_SWITCH, TIME])
        for name, states, level, sentence in (
            ("S_on", on, self.budget, "Under full maintenance from the start, the salvage value is"),
            ("S_off", off, sp.S.Zero, "After maintenance is switched off at T', the salvage value is"),
        ):
            known = {**dict(zip(self._problem.states, states, strict=True)), self._problem.control: level}
            confirmed = is_zero(states[0].diff(TIME) - self._problem.dynamics[0].xreplace(known))
            salvage = states[0] if states[0].has(sp.Integral) else sp.expand(states[0])
            check = checked("substituted back into the state equation", confirmed)
            yield Step(sentence, sp.Eq(sp.Function(name)(TIME), salvage, evaluate=False), check, name)
