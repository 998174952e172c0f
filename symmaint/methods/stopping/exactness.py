"""Whether the threshold that assumes a stop at the next failure is also that of the full programme.

It is, provided that no failure which can follow a repair made at the threshold is itself worth repairing.
"""

from typing import Literal

import sympy as sp
from flint import arb

from symmaint.algebra import substitute, within
from symmaint.distributions import Distribution
from symmaint.methods.stopping.problem import INSTANT, XI, Problem
from symmaint.methods.stopping.threshold import Threshold
from symmaint.methods.stopping.uptime import term_by_term
from symmaint.notation import TIME
from symmaint.numerics.balls import bind, to_ball, to_rational
from symmaint.numerics.intervals import Interval, compile_interval
from symmaint.numerics.isolation import prove_sign
from symmaint.numerics.precision import working_precision
from symmaint.numerics.signs import sign_of

Exactness = Literal["holds", "fails", "not shown"]

_BITS = 80
_MOST_CELLS = 200
_SECONDS = 10.0
_TAIL_BUDGET = 150
_FARTHEST = 2**200


def ageing_never_helps(problem: Problem) -> bool:
    """Whether every later failure has a threshold at least as great as this one."""
    if problem.age_after_repair is not None or problem.break_even in (0, sp.oo):
        return True
    is_worn_out = (problem.age >= problem.failure.support[1]) is sp.true
    return is_worn_out or problem.failure.hazard_shape in ("constant", "increasing", "nondecreasing")


def exactness(problem: Problem, threshold: Threshold) -> Exactness:
    if ageing_never_helps(problem):
        return "holds"
    if not problem.rigorous:
        return "not shown"
    with working_precision(_BITS):
        if not threshold.is_finite:
            return _without_horizon(problem)
        horizon = to_ball(problem.age - problem.repair.support[0]) + threshold.enclose()
        nearer = problem.age + problem.failure.scale_hint * _FARTHEST
        if horizon > to_ball(nearer):
            # What is worth repairing with less time to go is so with more.
            return "fails" if later_failures(problem, (nearer, nearer)) == "fails" else "not shown"
        return later_failures(problem, (to_rational(horizon.lower()), to_rational(horizon.upper())))


def later_failures(problem: Problem, ends: tuple[sp.Expr, sp.Expr]) -> Exactness:
    """Whether no later failure is worth repairing, if this is not; `ends` bound the age at the horizon."""
    last = sp.Min(ends[1], problem.failure.support[1]) - problem.break_even
    # The end of a repair must still be resolved when the horizon is very far off.
    with working_precision(_BITS + int(abs(ends[1]) / problem.repair.scale_hint).bit_length()):
        return _LaterFailures(problem, problem.repair, ends).judge(last)


def old_units_pay(problem: Problem) -> bool:
    """Whether the hazard ends below C / K_2. Then a long enough horizon makes any repair worth while."""
    final = problem.failure.hazard_at_infinity
    if final is None or final is sp.oo or problem.failure.support[1] is not sp.oo:
        return False
    return sign_of(final * problem.break_even - 1) == -1


def _without_horizon(problem: Problem) -> Exactness:
    failure, end = problem.failure, problem.failure.support[1]
    if end is not sp.oo:
        return _LaterFailures(problem, INSTANT, (end, end)).judge(end - problem.break_even)
    if old_units_pay(problem):
        return "fails"
    final = failure.hazard_at_infinity
    is_falling = failure.hazard_shape in ("decreasing", "nonincreasing")
    if is_falling and final is not None and sign_of(final * problem.break_even - 1) in (0, 1):
        return "holds"
    tail = failure.pieces[-1]
    for lives in (1, 8, 64):
        last = sp.Max(problem.age, tail.low) + lives * failure.scale_hint
        excess = tail.hazard * problem.break_even - 1
        if prove_sign(excess, TIME, last, sp.oo, scale=last, strict=False, budget=_TAIL_BUDGET) == 1:
            return _LaterFailures(problem, INSTANT, (sp.oo, sp.oo)).judge(last)
    return "not shown"


class _LaterFailures:
    """The sign of margin(v) = S(v) G_v(z - v) / C, where z, the age at the horizon, lies between two ends.

    Its slope is S(v) (R(z - v) - hazard(v) K_2 / C), and it is not negative at the present age.
    """

    def __init__(self, problem: Problem, repair: Distribution, ends: tuple[sp.Expr, sp.Expr]) -> None:
        life, values = problem.failure.template("life")
        self._problem, self._repair, self._ends = problem, repair, ends
        self._survival = bind(life.survival(TIME), TIME, values)
        self._hazard = compile_interval(life.hazard(TIME), (TIME, *values))
        self._slope = bind(life.pieces[0].hazard.diff(TIME), TIME, values)
        self._parameters = [to_ball(value) for value in values.values()]
        mending, own = repair.template("repair")
        self._mended = bind(mending.cdf(TIME), TIME, own)
        self._least, self._most = (bind(_gain(life, mending, end), TIME, {**values, **own}) for end in ends)

    def judge(self, last: sp.Expr) -> Exactness:
        """Past `last` no repair can pay."""
        return within(_SECONDS, self._from_the_left, last, default="not shown")

    def _from_the_left(self, last: sp.Expr) -> Exactness:
        """A cell is settled if the margin rises across it, or is too large to fall below 0 in it."""
        needed, start = to_ball(self._problem.break_even), self._problem.age
        ahead = [last] if start < last else []
        for _ in range(_MOST_CELLS):
            if not ahead:
                return "holds"
            end = ahead[-1]
            cost = needed * self._survival(to_ball(end))
            if self._rises(start, end) or cost >= self._most(to_ball(start)):
                start = ahead.pop()
            elif cost < self._least(to_ball(end)):
                return "fails"
            else:
                stride = 8 * max(start - self._problem.age, self._problem.break_even)
                ahead.append(min(start + stride, (start + end) / 2))
        return "not shown"

    def _rises(self, start: sp.Expr, end: sp.Expr) -> bool:
        if any(start < atom.at <= end for atom in self._problem.failure.atoms):
            return False
        hazard = self._hazard(self._where_the_hazard_peaks(to_ball(start), to_ball(end)), *self._parameters)
        mended = arb(1) if self._repair == INSTANT else self._mended(to_ball(self._ends[0] - end))
        return bool(hazard.is_defined and hazard.high * to_ball(self._problem.break_even) <= mended)

    def _where_the_hazard_peaks(self, start: arb, end: arb) -> Interval:
        """An end of the cell if the hazard's shape tells which, since bounds over a whole cell are loose."""
        shape = self._problem.failure.hazard_shape
        if shape == "decreasing" or (shape == "hump" and self._slope(start) < 0):
            return Interval.of(start)
        return Interval.of(end) if shape == "hump" and self._slope(end) > 0 else Interval.between(start, end)


def _gain(life: Distribution, repair: Distribution, horizon: sp.Expr) -> sp.Expr:
    """The working time from age TIME to the horizon, not yet divided by the survival probability."""
    mended = 1 if repair == INSTANT else substitute(repair.cdf(TIME), {TIME: horizon - XI})
    return term_by_term(life.survival(XI) * mended, sp.Tuple(XI, TIME, horizon))
