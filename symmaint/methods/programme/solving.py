"""x*, V, U and G of the full programme: proven where they have a formula, and estimated elsewhere."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from symmaint.methods.programme.exponential import closed_costs, has_closed_costs
from symmaint.methods.stopping.exactness import ageing_never_helps, exactness, later_failures
from symmaint.methods.stopping.problem import Problem
from symmaint.methods.stopping.threshold import Costs, Threshold, find_threshold
from symmaint.numerics.value import Value

if TYPE_CHECKING:
    from symmaint.methods.programme.tables import Doubles

_DOUBLE_DIGITS = 18
_SAME = "No failure after a repair at x_star is worth repairing, so the paper's threshold is exact."
_ESTIMATED = (
    "The gain from a repair never falls with the time to go; x_star is where it turns positive on a grid."
)
_NEVER = "the gain from a repair stays negative on a grid, even without a horizon"


class Programme(NamedTuple):
    values: Mapping[str, Value]
    price_sign: int | None
    reason: str
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Thresholds:
    """x* as a function of the age at a failure, to about four digits; inf where it exceeds `horizon`."""

    problem: Problem
    horizon: float

    def __call__(self, ages: "Doubles") -> "Doubles":
        from symmaint.methods.programme.curves import thresholds_by_age

        return thresholds_by_age(self.problem, self.horizon, ages)


def solve_programme(problem: Problem, digits: int) -> Programme:
    paper = find_threshold(problem)
    if exactness(problem, paper) == "holds":
        values, reason = {"x_star": paper.value(digits)}, f"{paper.reason} {_SAME}"
    else:
        values, reason = {"x_star": _estimated_threshold(problem, paper, digits)}, _ESTIMATED
    price_sign = None
    if problem.time_to_go.is_number:
        costs, price_sign = _costs(problem, paper, digits)
        values |= costs
    short = [name for name, value in values.items() if not value.certified and _shown(value) < digits]
    note = f"Fewer digits than asked are given for {', '.join(short)}: the error estimate supports no more."
    return Programme(values, price_sign, reason, (note,) if short else ())


def _shown(value: Value) -> float:
    if str(value) == "inf":
        return math.inf
    return len(str(value).partition("e")[0].replace(".", "").lstrip("-0"))


def _estimated_threshold(problem: Problem, paper: Threshold, digits: int) -> Value:
    from symmaint.methods.programme.threshold import estimate_threshold

    found = estimate_threshold(problem, float(paper.value(_DOUBLE_DIGITS)), digits)
    return Value("inf", reason=_NEVER) if found is None else found.value(digits)


def _costs(problem: Problem, threshold: Threshold, digits: int) -> tuple[dict[str, Value], int | None]:
    """V, U and G, and the sign of G."""
    paper = Costs(problem)
    if _nothing_is_repaired_later(problem, paper):
        return paper.values(digits), paper.price_sign
    if has_closed_costs(problem) and paper.price_sign == -1:
        return closed_costs(problem, threshold, digits), -1
    from symmaint.methods.programme.costs import estimate_costs

    return estimate_costs(problem, paper.values(_DOUBLE_DIGITS), digits)


def _nothing_is_repaired_later(problem: Problem, paper: Costs) -> bool:
    """The paper's rule decides this, since it judges rightly the last failure that is worth repairing."""
    if paper.price_sign not in (0, 1) and problem.time_to_go != 0:
        return False
    if ageing_never_helps(problem) or problem.time_to_go <= problem.break_even + problem.repair.support[0]:
        return True
    horizon = problem.age + problem.time_to_go
    return later_failures(problem, (horizon, horizon)) == "holds"
