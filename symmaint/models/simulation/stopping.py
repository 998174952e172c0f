"""The stories of `repair-or-stop`. Under the paper's method a unit is repaired at most once."""

import numpy as np

from symmaint.distributions import Distribution
from symmaint.errors import InputError, UndecidedError
from symmaint.models.base import Model
from symmaint.models.simulation.estimators import Doubles, Estimate, mean
from symmaint.models.simulation.stage import Stage

_MOST_REPAIRS = 5000


def require_time_to_go(model: Model) -> None:
    if "time_to_go" not in model.given:
        raise InputError("missing parameter: time_to_go (x), the horizon over which to simulate")


def from_working(stage: Stage) -> Estimate:
    return mean(lambda size: _Fleet(stage, size).run(), stage.count)


def from_failure(stage: Stage) -> Estimate:
    repair = stage.number("x") >= stage.decision("x_star")
    return mean(lambda size: _Fleet(stage, size).start_failed(repair=repair), stage.count)


def price_of_repair(stage: Stage) -> Estimate:
    """What repairing now costs, less what stopping now costs."""

    def differences(size: int) -> Doubles:
        return _Fleet(stage, size).start_failed(repair=True) - _Fleet(stage, size).start_failed(repair=False)

    return mean(differences, stage.count)


class _Fleet:
    """Units that are still in service, each with its age and its time to go."""

    def __init__(self, stage: Stage, size: int) -> None:
        self._stage = stage
        # Every unit is decommissioned once, whether it is stopped or reaches the horizon.
        self._costs = np.full(size, stage.number("K1"))
        self._units = np.arange(size)
        self._ages, self._left = np.full(size, stage.number("y")), np.full(size, stage.number("x"))

    def start_failed(self, *, repair: bool) -> Doubles:
        self._repair_or_stop(np.full(self._units.size, repair))
        return self.run()

    def run(self) -> Doubles:
        threshold = self._stage.solution.policy if self._stage.argument("method") == "exact" else None
        for _ in range(_MOST_REPAIRS):
            if not self._units.size:
                return self._costs
            self._work_until_failure()
            self._repair_or_stop(self._left >= (threshold(self._ages) if threshold else np.inf))
        raise UndecidedError(f"some units need over {_MOST_REPAIRS} repairs, too many to play out")

    def _work_until_failure(self) -> None:
        life: Distribution = self._stage.argument("failure")
        exposure = life.cumulative_hazard_at(self._ages) + self._stage.random.exponential(
            size=self._ages.size
        )
        failure_ages = np.where(
            np.isfinite(exposure), np.maximum(life.age_at(exposure), self._ages), self._ages
        )
        self._left, self._ages = self._left - (failure_ages - self._ages), failure_ages
        self._keep(self._left > 0)

    def _repair_or_stop(self, repair: np.ndarray) -> None:
        stage = self._stage
        down = np.where(repair, stage.draw("repair", repair.size), np.inf)
        self._costs[self._units] += stage.number("K2") * repair + stage.number("C") * np.minimum(
            down, self._left
        )
        self._left = self._left - down
        if stage.argument("A") is not None:
            self._ages = np.full(repair.size, stage.number("A"))
        self._keep(self._left > 0)

    def _keep(self, kept: np.ndarray) -> None:
        self._units, self._ages, self._left = self._units[kept], self._ages[kept], self._left[kept]
