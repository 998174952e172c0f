"""Zijlstra's policy with an age limit and a repair time limit, equations (2.4) and (4.1)."""

from collections.abc import Iterator

import sympy as sp

from symmaint.distributions import Distribution, General
from symmaint.methods.derivation import Step
from symmaint.methods.renewal.policy import Optimum
from symmaint.methods.renewal.setting import function
from symmaint.models.parameters import Decision, FunctionParameter, Law, Parameter
from symmaint.models.rates import require_integrable_rate
from symmaint.models.renewal import RenewalModel, assumed
from symmaint.models.solution import Solution

_U = sp.Symbol("u", positive=True)


def _phase_law(number: int) -> General:
    return General(f"F_{number}", survival=f"F_{number}_bar", density=f"f_{number}", hazard=f"r_{number}")


class AgeAndRepairLimit(RenewalModel):
    """Repair a unit at failure or at age T, and replace it if the repair is not done within S.

    A cycle pays for a new unit at its start, and gets the price back if the repair succeeds.
    """

    source = "Zijlstra, Optimization of repair limit replacement policies for one unit systems (1981)"

    failure = Law("F_1", "the life of a unit", general=_phase_law(1))
    repair = Law("F_2", "the time that a repair takes", general=_phase_law(2))
    failure_cost = Parameter("c_1", "nonnegative", "the price of a new unit plus the extra cost of a failure")
    replacement_cost = Parameter("c_2", "nonnegative", "the price of a new unit")
    operating_cost = FunctionParameter("k_1", "u", "the cost per unit time of operating at age u")
    repair_cost = FunctionParameter("k_2", "u", "the cost per unit time of a repair that has lasted u")
    discount = Parameter("alpha", "nonnegative", "the continuous discount rate", default=0)
    age = Decision("T", "the age at which a working unit goes to repair")
    limit = Decision("S", "the time after which a repair is given up")

    def cycle_cost(self) -> sp.Expr:
        first, second = self._cost_rates(self.failure, self.repair)
        operating = self._phase(first, self.failure, self.age)
        return (
            self.replacement_cost + operating + self._delay() * self._phase(second, self.repair, self.limit)
        )

    def cycle_length(self) -> sp.Expr:
        operating = self._phase(sp.S.One, self.failure, self.age)
        return operating + self._delay() * self._phase(sp.S.One, self.repair, self.limit)

    def discount_rate(self) -> sp.Expr:
        return self.discount

    def _solve(self, digits: int) -> Solution:
        phases = (("operating_cost", self.failure, self.age), ("repair_cost", self.repair, self.limit))
        for keyword, law, decision in phases:
            if not isinstance(law, General):
                require_integrable_rate(
                    self, keyword, sp.Min(law.support[1], self.fixed.get(decision, sp.oo))
                )
        return super()._solve(digits)

    def _cost_rates(self, failure: Distribution, repair: Distribution) -> tuple[sp.Expr, sp.Expr]:
        """The expected cost rate functions h_1 and h_2."""
        return (
            self.operating_cost(_U) + (self.failure_cost - self.replacement_cost) * failure.hazard(_U),
            self.repair_cost(_U) - self.replacement_cost * repair.hazard(_U),
        )

    def _phase(self, rate: sp.Expr, law: Distribution, end: sp.Expr) -> sp.Expr:
        """What a rate adds up to over a phase, discounted to the phase's start: Theorem 2.1."""
        return sp.Integral(rate * sp.exp(-self.discount * _U) * law.survival(_U), (_U, 0, end))

    def _delay(self) -> sp.Expr:
        """The expected discount factor over the operating phase."""
        return 1 - self.discount * self._phase(sp.S.One, self.failure, self.age)

    def _opening_steps(self) -> Iterator[Step]:
        setting = self._setting()
        sentences = (
            "The expected cost rate of a working unit: its running cost, and the extra cost of a failure.",
            "The expected cost rate of a repair: its running cost, less the price that its success saves.",
        )
        for number, rate in enumerate(self._cost_rates(*setting.cycle.laws), 1):
            equation = sp.Eq(function(f"h_{number}")(_U), setting.written(rate), evaluate=False)
            yield Step(sentences[number - 1], equation, "a primitive of the model", f"h_{number}")

    def _conditions(self) -> tuple[sp.Basic, ...]:
        return assumed(self.replacement_cost > 0, self.discount > 0)

    def _theorem(self, optimum: Optimum) -> str:
        trends = [optimum.surveys[x].trend for x in (self.age, self.limit) if x in optimum.surveys]
        part = "(i)" if trends == [1, -1] else "(ii)" if trends == [1, 1] else ""
        return (
            f"The cost rates are those of Zijlstra's Theorem 3.4{part}."
            if part and self.discount == 0
            else ""
        )
