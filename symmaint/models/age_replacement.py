"""Replace at failure or at a planned age, whichever comes first."""

import sympy as sp

from symmaint.models.parameters import Decision, Law, Parameter
from symmaint.models.renewal import RenewalModel, assumed
from symmaint.notation import TIME


class AgeReplacement(RenewalModel):
    """Replace a unit at failure or at age T, at the least cost per unit time or total discounted cost."""

    source = "Barlow and Proschan, Mathematical Theory of Reliability (1965)"

    failure = Law("F", "the life of a unit")
    planned_cost = Parameter("c_p", "nonnegative", "the cost of a planned replacement")
    failure_cost = Parameter("c_f", "nonnegative", "the cost of a replacement after a failure")
    discount = Parameter("alpha", "nonnegative", "the continuous discount rate", default=0)
    age = Decision("T", "the age at which a working unit is replaced")

    def cycle_cost(self) -> sp.Expr:
        planned = sp.exp(-self.discount * self.age) * self.failure.survival(self.age)
        failed = self.failure.integrate(sp.exp(-self.discount * TIME), TIME, 0, self.age).value
        return self.planned_cost * planned + self.failure_cost * (
            self.failure.cdf(self.age) if self.discount == 0 else failed
        )

    def cycle_length(self) -> sp.Expr:
        return self.failure.restricted_mean(self.age, self.discount)

    def discount_rate(self) -> sp.Expr:
        return self.discount

    def _conditions(self) -> tuple[sp.Basic, ...]:
        return assumed(self.failure_cost > self.planned_cost, self.planned_cost > 0, self.discount > 0)
