"""Nakagawa's preventive maintenance policy, equations (1) and (10)."""

import sympy as sp

from symmaint.methods.renewal.policy import Optimum
from symmaint.models.parameters import Decision, Law, Parameter
from symmaint.models.renewal import Mean, RenewalModel, assumed
from symmaint.models.renewal_solution import place

SOURCE = (
    "Nakagawa, Optimum preventive maintenance and repair limit policies "
    "maximizing the expected earning rate (1977)"
)


class PreventiveMaintenance(RenewalModel):
    """Repair a unit at failure, or maintain it at age t0, for the greatest earning per unit time."""

    source = SOURCE
    _objective_symbol = "C_1"
    _threshold_symbols = ("m_1", "M_1")

    failure = Law("F", "the life of the unit")
    operating_earning = Parameter("c_0", "real", "the earning per unit time while the unit works")
    pm_earning = Parameter("c_1", "real", "the earning per unit time during preventive maintenance")
    repair_earning = Parameter("c_2", "real", "the earning per unit time during repair")
    repair_mean = Mean("mu", "the mean repair time", name="repair_mean")
    pm_mean = Parameter(
        "pm_mean",
        "nonnegative",
        "the mean time of preventive maintenance, if not the repair's",
        optional=True,
    )
    age = Decision("t_0", "the age at which a working unit is maintained")

    def cycle_earning(self) -> sp.Expr:
        maintained, repaired = self._stoppages()
        working = self.failure.restricted_mean(self.age)
        return (
            self.operating_earning * working + self.pm_earning * maintained + self.repair_earning * repaired
        )

    def cycle_length(self) -> sp.Expr:
        stopped = sp.Add(*self._stoppages()) if "pm_mean" in self.given else self.repair_mean
        return self.failure.restricted_mean(self.age) + stopped

    def _stoppages(self) -> tuple[sp.Expr, sp.Expr]:
        """The expected times in preventive maintenance and in repair."""
        pm_mean = self.given.get("pm_mean", self.repair_mean)
        return pm_mean * self.failure.survival(self.age), self.repair_mean * self.failure.cdf(self.age)

    def _conditions(self) -> tuple[sp.Basic, ...]:
        return assumed(self.operating_earning > self.pm_earning, self.pm_earning > self.repair_earning)

    def _theorem(self, optimum: Optimum) -> str:
        ordered = self.operating_earning > self.pm_earning > self.repair_earning
        if not ordered or self.given.get("pm_mean", self.repair_mean) != self.repair_mean:
            return ""
        return clause(optimum, 1, "increasing", ("constant", "decreasing"))


def clause(optimum: Optimum, number: int, first: str, second: tuple[str, ...]) -> str:
    """The clause of Theorem 1 or 3, whose two parts are for these shapes of the hazard."""
    law, where = optimum.policy.line.problem.laws[0], place(optimum.policy.position)
    if law.hazard_shape == first:
        part = {"interior": "1(i)", "infinity": "1(ii)", "zero": "1(iii)"}.get(where)
    else:
        part = {"infinity": "2(i)", "zero": "2(ii)"}.get(where) if law.hazard_shape in second else None
    applies = part and optimum.surveys and law.mean is not sp.oo
    return f"Nakagawa's Theorem {number}, part {part}, applies." if applies else ""
