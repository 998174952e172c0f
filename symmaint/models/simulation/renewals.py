"""The stories of the five renewal models."""

import numpy as np

from symmaint.errors import InputError
from symmaint.models.simulation.estimators import Cycles, Doubles, Estimate, discounted_total, long_run_rate
from symmaint.models.simulation.stage import Function, Stage, accumulate, time_grid


def age_replacement(stage: Stage) -> Estimate:
    age, discount = stage.decision("T"), stage.number("discount")

    def cycles(size: int) -> tuple[Doubles, Doubles]:
        length, failed = _run_until(stage.draw("failure", size), age)
        return np.where(failed, stage.number("cf"), stage.number("cp")) * np.exp(-discount * length), length

    return _valued(stage, cycles, discount)


def periodic_replacement(stage: Stage) -> Estimate:
    period = stage.decision("T")
    if not 0 < period < np.inf:
        raise InputError(f"with T = {period:g} there are no cycles to simulate; give a finite, positive T")
    # Minimal repair leaves the hazard as it was, so failures arrive as a Poisson process on its clock.
    exposure = stage.argument("failure").cumulative_hazard_at(np.array([period]))[0]

    def cycles(size: int) -> tuple[Doubles, Doubles]:
        failures = stage.random.poisson(exposure, size)
        return stage.number("cp") + stage.number("cm") * failures, np.full(size, period)

    return long_run_rate(cycles, stage.count)


def preventive_maintenance(stage: Stage) -> Estimate:
    """Only the mean down times are given, so they are drawn as exponential."""
    repair_mean = stage.number("repair_mean")
    maintenance_mean = stage.number("pm_mean", repair_mean)

    def cycles(size: int) -> tuple[Doubles, Doubles]:
        working, failed = _run_until(stage.draw("failure", size), stage.decision("t0"))
        down = stage.random.exponential(np.where(failed, repair_mean, maintenance_mean))
        earning = (
            stage.number("c0") * working + np.where(failed, stage.number("c2"), stage.number("c1")) * down
        )
        return earning, working + down

    return long_run_rate(cycles, stage.count)


def repair_time_limit(stage: Stage) -> Estimate:
    """Only the mean life is given, so lives are drawn as exponential."""

    def cycles(size: int) -> tuple[Doubles, Doubles]:
        working = stage.random.exponential(stage.number("failure_mean"), size)
        repairing, repaired = _run_until(stage.draw("repair", size), stage.decision("t0"))
        if stage.argument("repair_time_known"):
            repairing = np.where(repaired, repairing, 0.0)
        earning = (
            stage.number("c0") * working + stage.number("c2") * repairing + stage.number("c3") * ~repaired
        )
        return earning, working + repairing

    return long_run_rate(cycles, stage.count)


def age_and_repair_limit(stage: Stage) -> Estimate:
    discount, price = stage.number("discount"), stage.number("c2")
    operating_cost = _phase_cost(stage, "k1", "failure", discount)
    repair_cost = _phase_cost(stage, "k2", "repair", discount)

    def cycles(size: int) -> tuple[Doubles, Doubles]:
        working, failed = _run_until(stage.draw("failure", size), stage.decision("T"))
        repairing, repaired = _run_until(stage.draw("repair", size), stage.decision("S"))
        # A unit is bought when a repair is given up, not bought every cycle and refunded as in the paper.
        in_shop = repair_cost(repairing) + price * ~repaired * np.exp(-discount * repairing)
        from_stop = (stage.number("c1") - price) * failed + in_shop
        return operating_cost(working) + from_stop * np.exp(-discount * working), working + repairing

    total = _valued(stage, cycles, discount)
    return Estimate(total.value + price, total.standard_error, total.samples) if discount else total


def _run_until(durations: Doubles, limit: float) -> tuple[Doubles, np.ndarray]:
    """How long each life or repair runs, and whether it ends by itself. An end at the limit comes first."""
    return np.minimum(durations, limit), durations <= limit


def _phase_cost(stage: Stage, rate: str, law: str, discount: float) -> Function:
    intensity = stage.function(rate)
    grid = time_grid(float(stage.argument(law).scale_hint))
    return accumulate(lambda times: intensity(times) * np.exp(-discount * times), grid)


def _valued(stage: Stage, cycles: Cycles, discount: float) -> Estimate:
    return discounted_total(cycles, stage.count, discount) if discount else long_run_rate(cycles, stage.count)
