"""The best limit of all, by shooting from old age down to age 0.

Towards age 0 the optimality conditions forget their starting values at the rate at which units are replaced,
so any guess serves at a horizon that hardly a unit reaches. One number is then left to find: the cost rate g
that gives B(0) = a in the long run, or the K at the horizon that gives K(0) = a per cycle.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, ctx

from symmaint.errors import UndecidedError
from symmaint.methods.cost_limit import optimality
from symmaint.methods.cost_limit.problem import Criterion, Problem
from symmaint.notation import TIME
from symmaint.numerics.balls import compile_ball
from symmaint.numerics.branches import Signs, signs_of
from symmaint.numerics.collocation import Rates, State, Trajectory, march_down
from symmaint.numerics.panels import panel_precision, power_of_ten, radau_rule, sharpened
from symmaint.numerics.secant import follow_zero, zero_between

_ROUGH = 6
_MOST_ROUGH = 20
_FAR_SHORT = -0.75


@dataclass(frozen=True)
class Shot:
    """A solution in logarithms. `aim` is the logarithm of the unknown number, and `miss` is relative to a."""

    aim: arb
    miss: arb
    trajectory: Trajectory
    digits: int


class _Equations:
    """The optimality conditions for the logarithms of B and of what it depends on, in the life's u."""

    def __init__(self, problem: Problem, criterion: Criterion, aim: arb) -> None:
        self.problem, self.aim = problem, aim
        rates = optimality.optimality_conditions(criterion).rates
        given = (TIME, optimality.g, optimality.h, optimality.P_c, optimality.C_e)
        self.relative_rates = compile_ball([rate / state for state, rate in rates.items()], (*given, *rates))

    def guards(self, u: arb, state: State) -> Sequence[arb]:
        return self.problem.at_failure.guards(state[0].exp(), self.problem.life.place(u)[0])

    def rates(self, signs: Signs, u: arb) -> Rates:
        formulas = self.problem.at_failure.branch(signs)
        by_precision = {}

        def evaluate(state: State) -> list[arb]:
            if ctx.prec not in by_precision:
                age, pace = self.problem.life.place(u)
                by_precision[ctx.prec] = age, pace, self.aim.exp(), formulas.fix(age)
            age, pace, rate, at_limit = by_precision[ctx.prec]
            values = [logarithm.exp() for logarithm in state]
            return [pace * each for each in self.relative_rates(age, rate, *at_limit(values[0]), *values)]

        return lambda state: sharpened(lambda: evaluate(state))


class Shooting:
    """Solves one problem to more and more digits, each time from the last solution.

    The limit is good to `most_digits` from age 0 to beyond a typical life, and at `age` if that is given.
    """

    def __init__(self, problem: Problem, criterion: Criterion, most_digits: int, age: arb | None) -> None:
        self.problem, self.criterion = problem, criterion
        self._rough = _ROUGH
        with panel_precision(_MOST_ROUGH):
            self._wanted = arb(0) if age is None else problem.life.locate(age)
            self._horizon = max(self._wanted, arb(0))
            self._best = self._reach_horizon((most_digits + 8) * math.log(10))
            if criterion == "per-cycle":
                self._best = min(self._rivals(), key=self.cost)
            beside = self._shoot(self._best.aim + power_of_ten(3 - self._rough), self._rough, self._best)
            self._slope = ((beside.miss - self._best.miss) / (beside.aim - self._best.aim)).mid()

    def solve(self, digits: int) -> Shot:
        digits += self._rough - _ROUGH
        while self._best.digits < digits:
            self._refine(min(2 * self._best.digits + 4, digits))
        return self._best

    def cost(self, shot: Shot) -> arb:
        """g in the long run; per cycle, the W of a new unit."""
        logarithm = shot.trajectory(shot.trajectory.low)[2] if self.criterion == "per-cycle" else shot.aim
        return logarithm.exp().mid()

    def reliable_until(self, shot: Shot, digits: int) -> arb:
        """The u up to which the guess at the horizon has faded to `digits`."""
        needed = digits * math.log(10)
        return next((u for u, replaced, _ in self._fading(shot) if replaced > needed), shot.trajectory.low)

    def _refine(self, digits: int) -> None:
        def miss(aim: arb) -> arb:
            self._best = self._shoot(aim, digits, self._best)
            return self._best.miss

        with panel_precision(digits):
            tolerance = (power_of_ten(1 - digits) / min(abs(self._slope), arb(1))).mid()
            found = follow_zero(miss, self._best.aim, self._slope, tolerance)
        if found is None:
            raise UndecidedError("the search for the optimal limit did not converge")
        self._slope = found[1]

    def _reach_horizon(self, needed: float) -> Shot:
        """Move the horizon out until `needed` replacements are expected between the age wanted and it."""
        life = self.problem.life
        aim = (self.problem.price / (1 if self.criterion == "per-cycle" else life.scale)).log().mid()
        nearest, failures = self._horizon, arb(needed)
        for _ in range(40):
            self._postpone_horizon(failures)
            shot = self._hit(aim)
            fading = [totals for u, *totals in self._fading(shot) if u >= nearest]
            replaced, failed = fading[-1]
            if replaced > needed:
                return shot
            # Where nearly every failure is repaired, a small change in the aim adds up to a large miss.
            self._rough = _ROUGH + int(float((failed / (1 + replaced)).log()) / math.log(10) + 0.7)
            if self._rough > _MOST_ROUGH:
                break
            aim, failures = shot.aim, min((failed * (1.1 * needed / replaced - 1)).mid(), 30 * failed)
        raise UndecidedError("replacements are so rare under the best limits that no horizon was far enough")

    def _postpone_horizon(self, failures: arb) -> None:
        step = 0.02
        while failures > 0:
            self._horizon = (self._horizon + step).mid()
            failures -= step * self._flows(self._horizon, self.problem.price)[0]
            step *= 1.05
            if self._horizon > 2000:
                raise UndecidedError("failures are so rare at old ages that no horizon was far enough")

    def _flows(self, u: arb, limit: arb) -> list[arb]:
        """Failures and replacements per unit of u."""
        at_failure = self.problem.at_failure

        def evaluate() -> tuple[arb, arb]:
            age, pace = self.problem.life.place(u)
            hazard, share, _ = at_failure.branch(signs_of(at_failure.guards(limit, age)))(limit, age)
            return hazard * pace, hazard * pace * share

        flows = sharpened(evaluate)
        if flows is None:
            age = self.problem.life.place(u)[0].str(6, radius=False)
            raise UndecidedError(f"the hazard or the repair costs have no real value at t = {age}")
        return flows

    def _fading(self, shot: Shot) -> list[tuple[arb, arb, arb]]:
        """Going down from the horizon: u, and roughly the replacements and failures expected above it."""
        rows, replaced, failed = [], arb(0), arb(0)
        for segment in reversed(shot.trajectory.segments):
            points = [segment.start, *radau_rule(_ROUGH).points(segment.start, segment.end - segment.start)]
            for upper, lower in pairwise(points):
                middle = ((upper + lower) / 2).mid()
                failures, replacements = self._flows(middle, segment(middle)[0].exp().mid())
                replaced, failed = (
                    replaced + replacements * (upper - lower),
                    failed + failures * (upper - lower),
                )
                rows.append((lower, replaced.mid(), failed.mid()))
        return rows

    def _hit(self, aim: arb) -> Shot:
        """A rough solution. The miss rises with the aim, so walk until its sign changes."""
        shot, step = self._shoot(aim, self._rough, None), 0.25 * 10.0 ** (_ROUGH - self._rough)
        for _ in range(self._rough + 6):
            other = self._shoot(shot.aim + (-step if shot.miss > 0 else step), self._rough, shot)
            if (other.miss > 0) != (shot.miss > 0):
                return self._between(shot, other)
            shot, step = other, step * (2 if step >= 0.25 else 10)
        raise UndecidedError("no limit was found that satisfies the optimality conditions")

    def _between(self, one: Shot, other: Shot) -> Shot:
        shots = [one, other]

        def miss(aim: arb) -> arb:
            nearest = min(shots, key=lambda shot: abs(shot.aim - aim).mid())
            if nearest.aim == aim:
                return nearest.miss
            shots.append(self._shoot(aim, self._rough, nearest))
            return shots[-1].miss

        zero_between(miss, one.aim, other.aim, power_of_ten(-self._rough))
        return min(shots, key=lambda shot: abs(shot.miss))

    def _rivals(self) -> list[Shot]:
        """Per cycle the conditions are only necessary, so look for other solutions on either side."""
        best, rivals = self._best, [self._best]
        for offsets in ((-1.5, -0.6, -0.15), (0.15, 0.6, 1.5)):
            aims = [best.aim + offset for offset in offsets if best.aim + offset > self.problem.price.log()]
            for low, high in pairwise(self._shoot(aim, self._rough, best) for aim in aims):
                if low.miss < 0 < high.miss:
                    rivals.append(self._between(low, high))
        return [shot for shot in rivals if shot is best or abs(shot.miss) < 1e-3]

    def _shoot(self, aim: arb, digits: int, near: Shot | None) -> Shot:
        aim = aim.mid()
        equations = _Equations(self.problem, self.criterion, aim)
        guide = near.trajectory if near is not None and abs(near.aim - aim) < 0.01 else None
        target, watched = self.problem.price.log(), 1 if self.criterion == "per-cycle" else 0
        tolerance, segments = power_of_ten(-digits), []
        lowest = min(self._wanted, (tolerance.log() - 2).mid())
        for segment in march_down(equations, self._horizon, self._at_horizon(aim), digits, guide):
            segments.append(segment)
            state, before = segment(segment.end), segment((segment.start + 7 * segment.end) / 8)
            miss = (state[watched] - target).expm1().mid()
            changes = [abs(now - then) for now, then in zip(state, before, strict=True)][watched:]
            settled = segment.end < lowest and not segment.at_guard and max(changes) < 10 * tolerance
            # K only falls from here, and the equations break down where it reaches zero.
            if settled or (watched and miss < _FAR_SHORT):
                break
        return Shot(aim, max(miss, arb(_FAR_SHORT)) if watched else miss, Trajectory(segments), digits)

    def _at_horizon(self, aim: arb) -> list[arb]:
        """Roughly the state of a unit so old that its next failure is its last."""
        age, pace = self.problem.life.place(self._horizon)
        failures = self._flows(self._horizon, self.problem.price)[0] * age / pace
        if self.criterion == "long-run":
            return [(aim + (age / (1 + failures)).log()).mid()]
        spent = aim.exp()
        limit = spent / (2 + failures)
        return [value.log().mid() for value in (limit, spent, (spent - limit) / age, 1 / age)]
