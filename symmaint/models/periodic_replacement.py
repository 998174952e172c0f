"""Replace at fixed intervals, and repair minimally in between."""

import sympy as sp

from symmaint.models.parameters import Decision, Law, Parameter
from symmaint.models.renewal import RenewalModel, assumed


class PeriodicReplacement(RenewalModel):
    """Replace a unit every T time units; a failure in between is repaired without changing the unit's age."""

    source = "Barlow and Hunter, Optimum Preventive Maintenance Policies (1960)"

    failure = Law("F", "the time to the first failure of a new unit")
    planned_cost = Parameter("c_p", "nonnegative", "the cost of a replacement")
    repair_cost = Parameter("c_m", "nonnegative", "the cost of one minimal repair")
    period = Decision("T", "the time between replacements")

    def cycle_cost(self) -> sp.Expr:
        return self.planned_cost + self.repair_cost * self.failure.cumulative_hazard(self.period)

    def cycle_length(self) -> sp.Expr:
        return self.period

    def _conditions(self) -> tuple[sp.Basic, ...]:
        return assumed(self.planned_cost > 0, self.repair_cost > 0)
