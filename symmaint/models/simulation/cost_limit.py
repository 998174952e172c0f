"""The story of `repair-cost-limit`."""

from collections.abc import Callable

import numpy as np
import sympy as sp

from symmaint.algebra import substitute
from symmaint.distributions import Distribution
from symmaint.errors import UndecidedError
from symmaint.models.simulation.estimators import Doubles, Estimate, long_run_rate, mean
from symmaint.models.simulation.stage import Function, Stage
from symmaint.notation import TIME
from symmaint.numerics.floats import lambdify

_MOST_FAILURES_A_CYCLE = 500
_MOST_FAILURES_OF_ONE_UNIT = 200_000
_COST_RANGE = 60.0
_BISECTIONS = 40


def repair_cost_limit(stage: Stage) -> Estimate:
    """At each failure draw what the repair would cost; repair within the limit, and else replace."""
    life: Distribution = stage.argument("failure")
    limit: Function = stage.solution.policy
    draw_costs = _repair_costs(stage)

    def cycles(size: int) -> tuple[Doubles, Doubles]:
        costs, lengths = np.full(size, stage.number("a")), np.zeros(size)
        running, exposure, failures = np.arange(size), np.zeros(size), 0
        for _ in range(_MOST_FAILURES_OF_ONE_UNIT):
            # Minimal repair leaves the hazard as it was: the next failure is one more draw on its clock.
            exposure = exposure + stage.random.exponential(size=running.size)
            lengths[running] = ages = life.age_at(exposure)
            quotes = draw_costs(ages)
            repaired = quotes <= limit(ages)
            failures += running.size
            running, exposure = running[repaired], exposure[repaired]
            costs[running] += quotes[repaired]
            if not running.size:
                return costs, lengths
            if failures > _MOST_FAILURES_A_CYCLE * size:
                break
        raise UndecidedError(
            "under this limit units are repaired so often that their cycles cannot be played out"
        )

    if stage.argument("criterion") == "long-run":
        return long_run_rate(cycles, stage.count)
    return mean(lambda size: np.divide(*cycles(size)), stage.count)


def _repair_costs(stage: Stage) -> Callable[[Doubles], Doubles]:
    """A draw of the repair cost at each age."""
    law: Distribution = stage.argument("repair_cost")
    age, cost = sp.Dummy(positive=True), sp.Dummy(positive=True)
    aging = {
        name: substitute(value, {TIME: age}) for name, value in law.parameters.items() if value.has(TIME)
    }
    if not aging:
        return lambda ages: law.sample(stage.random, ages.size)
    survival = lambdify((cost, age), law.with_parameters(**aging).survival(cost), "numpy")

    def by_inversion(ages: Doubles) -> Doubles:
        level, logarithm = stage.random.random(ages.size), np.full(ages.size, np.log(stage.number("a")))
        for halving in range(1, _BISECTIONS):
            logarithm += np.where(survival(np.exp(logarithm), ages) > level, 1, -1) * _COST_RANGE / 2**halving
        return np.exp(logarithm)

    return by_inversion
