"""What is asked of the repair cost limit model, and what its two kinds of answer share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import mpmath
import sympy as sp
from flint import arb, ctx

from symmaint.errors import UndecidedError
from symmaint.methods.cost_limit.objective import Cost
from symmaint.methods.cost_limit.problem import CRITERIA, Criterion, Problem
from symmaint.numerics.balls import to_mpf
from symmaint.numerics.precision import bits_for
from symmaint.numerics.rounding import estimate_all
from symmaint.numerics.value import Value

MOST_ESTIMATED_DIGITS = 100
SHOWN_DIGITS = 8

_DIVERGES = "it was seen to diverge numerically, which is no proof"
_FORMULAS = {"per-cycle": "E[cost/length]", "long-run": "E[cost]/E[length]"}


@dataclass(frozen=True)
class Question:
    problem: Problem
    criterion: Criterion
    age: sp.Expr | None


def estimated(compute: Callable[[int], Mapping[str, arb]], digits: int, reason: str) -> dict[str, Value]:
    """The digits on which two runs of `compute` agree. It takes the digits to aim for."""
    require_few(digits)

    def run() -> dict[str, mpmath.mpf]:
        aim = ctx.prec * 1000 // bits_for(1000)
        if aim > 2 * digits + 50:
            raise UndecidedError(f"the result could not be confirmed to {digits} digits")
        runs.append(compute(aim))
        # An exact zero comes from a case of a formula or from a limit, never from rounding.
        return {name: to_mpf(number) for name, number in runs[-1].items() if not number.is_zero()}

    runs: list[Mapping[str, arb]] = []
    values = estimate_all(run, digits, reason)
    values |= {name: Value("inf", reason=_DIVERGES) for name, value in values.items() if value == mpmath.inf}
    return {name: values.get(name, Value("0", reason=reason)) for name in runs[-1]}


def require_few(digits: int) -> None:
    if digits > MOST_ESTIMATED_DIGITS:
        raise UndecidedError(
            f"this case has no closed form, and is solved to at most {MOST_ESTIMATED_DIGITS} digits"
        )


def both_criteria(question: Question, cost: Callable[[Criterion, int], Cost]) -> tuple[list[str], list[str]]:
    """Notes and warnings that give one policy's cost under each criterion."""
    parts, remarks = [], {}
    for criterion in CRITERIA:
        try:
            rough, fine = (cost(criterion, SHOWN_DIGITS + spare) for spare in (2, 4))
        except UndecidedError:
            parts.append(f"{_FORMULAS[criterion]} ({criterion}) could not be computed")
            continue
        agree = rough.rate == fine.rate or abs(rough.rate / fine.rate - 1) < 10.0**-SHOWN_DIGITS
        text = f"is {mpmath.nstr(to_mpf(fine.rate), SHOWN_DIGITS).lstrip('+')}" if agree else "is in doubt"
        parts.append(f"{_FORMULAS[criterion]} ({criterion}) {text}")
        remarks[criterion] = fine.remark
    own = remarks.pop(question.criterion, "")
    notes = [
        f"For this policy {' and '.join(parts)}.",
        *(each for each in remarks.values() if each and each != own),
    ]
    return notes, [own] if own else []
