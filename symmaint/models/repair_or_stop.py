"""Repair a failed unit, or leave it idle until a fixed horizon."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import replace

import sympy as sp

from symmaint.distributions import General
from symmaint.errors import InputError, UndecidedError
from symmaint.methods.derivation import Derivation
from symmaint.methods.stopping.exactness import exactness
from symmaint.methods.stopping.problem import INSTANT, LIFE, REPAIR, X_STAR, Problem
from symmaint.methods.stopping.threshold import Costs, find_threshold
from symmaint.models.arguments import find_declaration
from symmaint.models.base import Model, Stationarity
from symmaint.models.charts import Chart
from symmaint.models.parameters import Choice, Law, Parameter
from symmaint.models.solution import Solution
from symmaint.numerics.rounding import estimate_blurred
from symmaint.numerics.value import Value

_ASSUMPTION = (
    "V and x_star assume a stop at the next failure, so V and U are upper bounds; "
    "method=exact allows further repairs."
)
_OURS = (
    "This solves the full dynamic programme, which the paper does not: later failures may be repaired too."
)
_UNPROVED = (
    "G starts at K_2 and never rises, but its integral could not be enclosed, so its sign is not proved."
)
_WARNINGS = {
    "holds": (),
    "fails": (
        "The condition for exactness fails: a later failure would itself be worth repairing, "
        "so the true threshold can be smaller than x_star. Use method=exact.",
    ),
    "not shown": (
        "The condition for exactness could not be shown: if a later failure is itself worth repairing, "
        "the true threshold is smaller than x_star. Use method=exact.",
    ),
}


class RepairOrStop(Model):
    """When a unit fails with x to go until a fixed horizon, repair it if x is at least x*(y); else stop."""

    title = "Repair or stop"
    source = "Tabata and Akakabe, Optimal Maintenance Policy for Fixed Operating Time Horizon"

    failure = Law("F", "the life of the unit", general=LIFE)
    repair = Law("R", "the time that a repair takes", general=REPAIR)
    stop_cost = Parameter("K_1", "nonnegative", "the cost of taking the unit out of service")
    setup_cost = Parameter("K_2", "nonnegative", "the cost of starting a repair")
    idle_cost = Parameter("C", "nonnegative", "the cost of a unit of idle time")
    age = Parameter("y", "nonnegative", "the age of the unit")
    time_to_go = Parameter("x", "nonnegative", "the time left until the horizon", optional=True)
    age_after_repair = Parameter(
        "A", "nonnegative", "the age after a repair; left out, the repair is minimal", optional=True
    )
    method = Choice(("paper", "exact"), "stop at the next failure, or solve the full dynamic programme")

    def __init__(self, /, **arguments: object) -> None:
        # A = y is the paper's name for minimal repair: the age at each failure, not today's number.
        kept = {name: value for name, value in arguments.items() if not self._means_minimal(name, value)}
        super().__init__(**kept)

    @classmethod
    def _means_minimal(cls, name: str, value: object) -> bool:
        is_age = isinstance(value, str | sp.Symbol) and str(value).strip() == cls.age.symbol
        return is_age and find_declaration(cls.declarations(), name) is cls.age_after_repair

    @property
    def _problem(self) -> Problem:
        costs = self.stop_cost, self.setup_cost, self.idle_cost
        after = self.given.get("age_after_repair")
        return Problem(self.failure, self.repair, *costs, self.age, self.time_to_go, after)

    def _derive(self) -> Derivation:
        from symmaint.methods.programme.steps import derive_exact
        from symmaint.methods.stopping.formulas import derive_steps

        if self.method == "exact":
            return Derivation(self.title, derive_exact(self._problem), (_OURS,))
        return Derivation(self.title, derive_steps(self._problem), (_ASSUMPTION,))

    def _solve(self, digits: int) -> Solution:
        if self.method == "exact":
            return self._solve_programme(digits)
        try:
            return self._solve_paper(self._problem, digits)
        except UndecidedError as error:
            with contextlib.suppress(UndecidedError):
                return self._solve_paper(replace(self._problem, rigorous=False), digits)
            raise error

    def _solve_paper(self, problem: Problem, digits: int) -> Solution:
        threshold, price_sign = find_threshold(problem), None
        if problem.rigorous:
            values = {"x_star": threshold.value(digits)}
        else:
            values = estimate_blurred(lambda: {"x_star": threshold.enclose()}, digits)
        if "time_to_go" in self.given:
            costs = Costs(problem)
            values, price_sign = values | costs.values(digits), costs.price_sign
        condition = exactness(problem, threshold)
        notes = ("x_star is also the threshold of the full dynamic programme.",) * (condition == "holds")
        return Solution(
            values,
            "proved" if problem.rigorous else "searched",
            _regime(values["x_star"], price_sign),
            threshold.reason if problem.rigorous else _UNPROVED,
            (_ASSUMPTION, *notes),
            _WARNINGS[condition] + self._age_warnings(),
        )

    def _solve_programme(self, digits: int) -> Solution:
        from symmaint.methods.programme.solving import Thresholds, solve_programme

        found = solve_programme(self._problem, digits)
        return Solution(
            found.values,
            "proved" if found.values["x_star"].certified else "searched",
            _regime(found.values["x_star"], found.price_sign),
            found.reason,
            (_OURS, *found.notes),
            self._age_warnings(),
            policy=Thresholds(self._problem, float(self.time_to_go)) if "time_to_go" in self.given else None,
        )

    def _age_warnings(self) -> tuple[str, ...]:
        if self._problem.repaired_age <= self.age:
            return ()
        return ("A exceeds y, so a repair makes the unit older; the paper assumes that it does not.",)

    def _value_names(self) -> tuple[str, ...]:
        return ("x_star", "V", "U", "G") if "time_to_go" in self.given else ("x_star",)

    def _conditions(self) -> tuple[sp.Basic, ...]:
        """A concrete law's formulas cover the ages past the end of life; the general ones divide by zero."""
        conditions = [self.setup_cost > 0, self.idle_cost > 0]
        if isinstance(self.failure, General):
            conditions += [self.failure.survival(age) > 0 for age in (self.age, self._problem.repaired_age)]
        return tuple(dict.fromkeys(each for each in conditions if each.free_symbols))

    def _charts(self) -> Mapping[str, Callable[[], Chart]]:
        from symmaint.models.repair_or_stop_charts import charts

        return charts(self._problem, exact=self.method == "exact")

    def _stationarity(self, solution: Solution | None) -> Stationarity:
        from symmaint.methods.stopping.formulas import open_uptime

        if self.method == "exact":
            raise InputError("method=exact has no sensitivities; use method=paper")
        problem = self._problem

        def price(x: sp.Expr) -> sp.Expr:
            gained = open_uptime(self.failure, self.repair, problem.repaired_age, x)
            return self.setup_cost - self.idle_cost * gained

        outputs = {}
        if "time_to_go" in self.given:
            stop, now = problem.cost_of_stopping, price(self.time_to_go)
            working = stop - self.idle_cost * open_uptime(self.failure, INSTANT, self.age, self.time_to_go)
            outputs = {"V": working, "U": stop + sp.Piecewise((now, now < 0), (0, True)), "G": now}
        if solution is None or solution.values["x_star"].exact not in (0, sp.oo):
            return Stationarity({"x_star": X_STAR}, (price(X_STAR),), outputs)
        if not outputs:
            raise InputError(f"x_star is {solution.values['x_star']}, so it has no derivative here")
        return Stationarity({}, (), outputs)


def _regime(threshold: Value, price_sign: int | None) -> str:
    if threshold.exact is sp.oo or str(threshold) == "inf":
        return "always stop"
    return "threshold" if price_sign is None else "stop now" if price_sign > 0 else "repair now"
