"""Nakagawa's repair limit policy, equations (11) and (20)."""

import sympy as sp

from symmaint.distributions import General
from symmaint.methods.renewal.policy import Optimum
from symmaint.models.parameters import Decision, Flag, Law, Parameter
from symmaint.models.preventive_maintenance import SOURCE, clause
from symmaint.models.renewal import Mean, RenewalModel, assumed
from symmaint.notation import TIME


class RepairTimeLimit(RenewalModel):
    """Replace a failed unit whose repair takes longer than t0, for the greatest earning per unit time."""

    source = SOURCE
    _objective_symbol = "C_2"
    _threshold_symbols = ("m_2", "M_2")

    repair = Law("G", "the time that a repair takes", general=General("G", density="g", hazard="h"))
    operating_earning = Parameter("c_0", "real", "the earning per unit time while the unit works")
    repair_earning = Parameter("c_2", "real", "the earning per unit time during repair")
    replacement_earning = Parameter("c_3", "nonpositive", "the earning from a replacement: minus its cost")
    failure_mean = Mean("lambda", "the mean life of the unit", name="failure_mean")
    repair_time_known = Flag(
        "whether the repair time is known at the failure, so that no repair is begun in vain"
    )
    limit = Decision("t_0", "the longest repair that is carried through")

    def cycle_earning(self) -> sp.Expr:
        replaced = self.replacement_earning * self.repair.survival(self.limit)
        return self.operating_earning * self.failure_mean + self.repair_earning * self._repairing() + replaced

    def cycle_length(self) -> sp.Expr:
        return self._repairing() + self.failure_mean

    def _repairing(self) -> sp.Expr:
        """The expected time spent on repair."""
        if self.repair_time_known:
            return self.repair.integrate(TIME, TIME, 0, self.limit).value
        return self.repair.restricted_mean(self.limit)

    def _conditions(self) -> tuple[sp.Basic, ...]:
        return assumed(self.operating_earning > self.repair_earning, self.replacement_earning < 0)

    def _theorem(self, optimum: Optimum) -> str:
        if self.repair_time_known or not (
            self.operating_earning > self.repair_earning and self.replacement_earning < 0
        ):
            return ""
        return clause(optimum, 3, "decreasing", ("constant", "increasing"))
