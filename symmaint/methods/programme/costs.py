"""V, U and G of the full programme: the paper's proven values, less what later repairs save."""

import math
from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from symmaint.methods.programme.extrapolation import Estimate, extrapolate
from symmaint.methods.programme.grid import Grid, Profile, aligned_grid
from symmaint.methods.programme.minimal import MinimalRepair
from symmaint.methods.programme.renewing import RenewingRepair
from symmaint.methods.stopping.problem import Problem
from symmaint.numerics.rounding import exact_value
from symmaint.numerics.value import Value

# Adding the age loses only the last bits, far less than the grids do.
_ROUNDED = 1e-3


def scheme_for(problem: Problem, grid: Grid) -> MinimalRepair | RenewingRepair:
    if problem.failure.hazard_shape == "constant":
        return RenewingRepair(replace(problem, age=sp.S.Zero, age_after_repair=sp.S.Zero), grid)
    return (MinimalRepair if problem.age_after_repair is None else RenewingRepair)(problem, grid)


def estimate_costs(
    problem: Problem, paper: Mapping[str, Value], digits: int
) -> tuple[dict[str, Value], int | None]:
    """The values, and the sign of G where the error estimate settles it."""
    idle, stop, grid = float(problem.idle_cost), float(problem.cost_of_stopping), aligned_grid(problem)

    def read(profile: Profile, horizon: int) -> dict[str, float]:
        price = float(paper["G"]) - idle * profile.repaired[horizon]
        return {
            "V": float(paper["V"]) - idle * profile.working[horizon],
            "U": stop + min(price, 0),
            "G": price,
        }

    size = idle * (grid.horizon + _ROUNDED * float(problem.age))
    found = extrapolate(scheme_for(problem, grid), read, size, digits)
    price = found["G"]
    price_sign = None if abs(price.number) <= price.error else 1 if price.number > 0 else -1
    found["U"] = Estimate(stop + min(price.number, 0), price.error + 4 * math.ulp(stop))
    values = {name: each.value(digits) for name, each in found.items()}
    if price_sign == 1:
        reason = "it is the cost of stopping, as the estimate of G is positive"
        values["U"] = Value(str(exact_value(problem.cost_of_stopping, digits)), reason=reason)
    return values, price_sign
