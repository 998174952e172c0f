"""Running a model's story, and setting the estimate beside the analytic value."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from symmaint.errors import InputError, UndecidedError, unknown_name
from symmaint.frozen import FrozenMapping
from symmaint.models.base import Model
from symmaint.models.registry import model_class
from symmaint.models.renewal import RenewalModel
from symmaint.models.simulation import cost_limit, renewals, sale, stopping
from symmaint.models.simulation.estimators import Estimate
from symmaint.models.simulation.stage import Stage
from symmaint.notation.markdown import escape_markdown, markdown_table
from symmaint.numerics.value import Value

_FEWEST_CYCLES = 10_000
# Costs that accrue over time are summed on a grid, whose error is not statistical.
_GRID_ALLOWANCE = 1e-6
# Enough that a decision which lies on an atom becomes the same double as the atom.
_POLICY_DIGITS = 20
_SLOW_POLICY_DIGITS = 8

# For each model, the story of each value that can be simulated; the first is the default.
_STORIES: Mapping[str, Mapping[str, Callable[[Stage], Estimate]]] = {
    "age-replacement": {"cost": renewals.age_replacement},
    "periodic-replacement": {"cost": renewals.periodic_replacement},
    "preventive-maintenance": {"rate": renewals.preventive_maintenance},
    "repair-time-limit": {"rate": renewals.repair_time_limit},
    "age-and-repair-limit": {"cost": renewals.age_and_repair_limit},
    "sale-date": {"V": sale.sale_date},
    "repair-cost-limit": {"cost": cost_limit.repair_cost_limit},
    "repair-or-stop": {"U": stopping.from_failure, "V": stopping.from_working, "G": stopping.price_of_repair},
}


@dataclass(frozen=True)
class Simulation:
    """Statistical evidence about one value of a model. `policy` holds the other solved values."""

    quantity: str
    estimate: float
    interval: tuple[float, float]
    confidence: float
    analytic: float
    policy: Mapping[str, Value]
    cycles: int
    seed: int

    @property
    def consistent(self) -> bool:
        """Whether the analytic value lies in the confidence interval."""
        return self.interval[0] <= self.analytic <= self.interval[1]

    def summary(self) -> dict[str, str]:
        low, high = self.interval
        return {
            "simulated": f"{self.estimate:.7g}",
            f"{100 * self.confidence:g}% interval": f"{low:.7g} to {high:.7g}",
            "analytic": f"{self.analytic:.7g}, {'inside' if self.consistent else 'outside'} the interval",
        }

    def _repr_markdown_(self) -> str:
        return markdown_table(("", escape_markdown(self.quantity)), self.summary().items())


def simulate(model: Model, cycles: int, seed: int, confidence: float, quantity: str | None) -> Simulation:
    _check_options(cycles, seed, confidence)
    if model.name not in _STORIES or type(model) is not model_class(model.name):
        raise InputError(
            f"{model.name} cannot be simulated: only the built-in models have a story to play out"
        )
    stories = _STORIES[model.name]
    quantity = quantity or next(iter(stories))
    if quantity not in stories:
        raise unknown_name("simulated quantity", quantity, stories)
    if model.name == "repair-or-stop":
        stopping.require_time_to_go(model)
    solution = model.solve(_POLICY_DIGITS if isinstance(model, RenewalModel) else _SLOW_POLICY_DIGITS)
    if quantity not in solution.values:
        raise InputError(f"this model gives no {quantity} to compare with")
    analytic = float(solution.values[quantity])
    if not math.isfinite(analytic):
        raise InputError(f"{quantity} is {analytic} under this policy, which no simulation can estimate")
    with np.errstate(all="ignore"):
        estimate = stories[quantity](Stage(model, solution, np.random.default_rng(seed), cycles))
    reach = float(stdtrit(estimate.samples - 1, (1 + confidence) / 2)) * estimate.standard_error
    reach += _GRID_ALLOWANCE * abs(estimate.value)
    if not math.isfinite(reach):
        raise UndecidedError("the simulated costs or times lie beyond double precision")
    policy = FrozenMapping({name: value for name, value in solution.values.items() if name not in stories})
    interval = estimate.value - reach, estimate.value + reach
    return Simulation(quantity, estimate.value, interval, confidence, analytic, policy, cycles, seed)


def _check_options(cycles: int, seed: int, confidence: float) -> None:
    if not isinstance(cycles, int) or cycles < _FEWEST_CYCLES:
        raise InputError(f"cycles must be a whole number of at least {_FEWEST_CYCLES}, but it is {cycles!r}")
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"seed must be a whole number, zero or more, but it is {seed!r}")
    if not 0 < confidence < 1:
        raise InputError(f"confidence must lie between 0 and 1, as in 0.99, but it is {confidence!r}")
