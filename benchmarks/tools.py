"""The optimal replacement age from each tool, by the call that its documentation gives.

Imports are inside the functions, so that a process which runs one tool loads no other.
"""

import math
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from benchmarks.cases import Case

Tool = Callable[[Case], Any]


class NotOffered(Exception):
    """The tool has no call for this case."""


def with_symmaint(case: Case, digits: int = 50) -> Any:
    import symmaint as sm

    life = (
        sm.LogNormal(mu=f"log({case.scale})", sigma=case.shape)
        if case.lognormal
        else sm.Weibull(shape=case.shape, scale=case.scale)
    )
    solution = sm.AgeReplacement(failure=life, planned_cost=1, failure_cost=case.failure_cost).solve(digits)
    if not solution.certified or solution.optimum != "proved":
        raise RuntimeError(f"the optimum for {case} is not proven")
    return solution.values["T"]


def with_relife(case: Case) -> float:
    if case.lognormal:
        raise NotOffered
    return relife_ages(float(case.shape), float(case.scale), float(case.failure_cost)).item()


def relife_ages(shape: float, scale: float, failure_costs: Any) -> Any:
    import numpy as np
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    policy = AgeReplacementPolicy(Weibull(shape=shape, rate=1 / scale))
    return np.ravel(policy.compute_optimal_ar(cf=failure_costs, cp=1.0))


def with_reliability(case: Case) -> float:
    from reliability.Repairable_systems import optimal_replacement_time

    if case.lognormal:
        raise NotOffered
    return optimal_replacement_time(
        cost_PM=1,
        cost_CM=float(case.failure_cost),
        weibull_alpha=float(case.scale),
        weibull_beta=float(case.shape),
        show_time_plot=False,
        show_ratio_plot=False,
        print_results=False,
    ).ORT


def with_repyability(case: Case) -> float:
    import surpyval
    from repyability import NonRepairable

    shape, scale = float(case.shape), float(case.scale)
    unit = NonRepairable(
        surpyval.LogNormal.from_params([math.log(scale), shape])
        if case.lognormal
        else surpyval.Weibull.from_params([scale, shape])
    )
    unit.set_costs_planned_and_unplanned(cp=1, cu=float(case.failure_cost))
    return unit.find_optimal_replacement()


def with_mpmath(case: Case) -> Any:
    """What one writes by hand for 50 digits: `findroot` on the optimality equation, over `quad`."""
    from mpmath import findroot, mpf, quad, workdps

    from benchmarks.reference import Life

    with workdps(50):
        life, threshold = Life(case), 1 / (mpf(case.failure_cost) - 1)

        def equation(age: mpf) -> mpf:
            return life.hazard(age) * quad(life.survival, [0, age]) - 1 + life.survival(age) - threshold

        return findroot(equation, (life.scale / 2, life.scale / 3))


PEERS: dict[str, Tool] = {
    "ReLife": with_relife,
    "reliability": with_reliability,
    "RePyability": with_repyability,
}
TOOLS: dict[str, Tool] = {"symmaint": with_symmaint, **PEERS, "mpmath by hand": with_mpmath}


def missing_peers() -> list[str]:
    return [name for name in PEERS if find_spec(name.lower()) is None]
