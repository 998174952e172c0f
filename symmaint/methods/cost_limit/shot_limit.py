"""The limit that shooting found, as a function of age."""

from collections.abc import Sequence
from typing import Any

from flint import arb

from symmaint.methods.cost_limit.policies import Policy
from symmaint.methods.cost_limit.problem import Criterion, Problem
from symmaint.methods.cost_limit.shooting import Shooting, Shot
from symmaint.notation import TIME
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.floats import lambdify
from symmaint.numerics.panels import panel_precision

POLICY_DIGITS = 13
_DEGREE = 30
_NEW = -23


class ShotLimit:
    """The break-even limit. Below the youngest age computed it stays a, or per cycle grows like 1/t."""

    def __init__(self, problem: Problem, criterion: Criterion, shot: Shot) -> None:
        self.problem, self.criterion, self.trajectory = problem, criterion, shot.trajectory

    def __call__(self, age: arb) -> arb:
        u = self.problem.life.locate(age)
        if not u.is_finite():
            u = self.trajectory.high
        if u < self.trajectory.low and self.criterion == "long-run":
            return self.problem.price
        below = max(self.trajectory.low - u, arb(0))
        return (self.trajectory(u)[0] + below).exp().mid()

    def guards(self, age: arb) -> Sequence[arb]:
        return ()

    def shown(self, age: arb) -> arb:
        """Per cycle the limit is cut off where that changes nothing: at a or at the dearest repair."""
        if self.criterion == "long-run":
            return self(age) if age > 0 else self.problem.price
        cap = max(self.problem.price.mid(), self._dearest(age))
        return min(self(age), cap) if age > 0 else cap

    def first_replacement(self) -> arb | None:
        """The age up to which every failure is repaired, if there is such a stretch."""
        life = self.problem.life
        # In the long run B(0) = a, which rounding may put on either side of a dearest repair of a.
        for segment in (each for each in self.trajectory.segments if each.start > _NEW):
            age = life.place((segment.start + segment.end) / 2)[0]
            if self(age) < self._dearest(age):
                return life.place(segment.end)[0].mid() if segment.at_guard and segment.end > _NEW else None
        return None

    def _dearest(self, age: arb) -> arb:
        return compile_ball(self.problem.dearest_repair, (TIME,))(age).mid()


class ShotPolicy(Policy):
    """Chebyshev pieces of the logarithm of the limit. An age beyond them is solved for on demand."""

    def __init__(self, shooting: Shooting, shot: Shot) -> None:
        import numpy as np

        problem = self._problem = shooting.problem
        self._criterion = shooting.criterion
        nodes = np.polynomial.chebyshev.chebpts1(_DEGREE + 1)
        with panel_precision(shot.digits):
            self._reach = float(shooting.reliable_until(shot, POLICY_DIGITS))
            segments = [
                each for each in shot.trajectory.segments if each.end < min(each.start, arb(self._reach))
            ]
            self._edges = np.array([float(segments[0].end), *(float(each.start) for each in segments)])
            logarithms = [
                [float(each(each.end + (each.start - each.end) * (float(x) + 1) / 2)[0]) for each in segments]
                for x in nodes
            ]
            self._price, self._scale = float(problem.price), float(problem.life.scale)
            self._end = float(to_ball(problem.failure.support[1]))
        self._terms = np.polynomial.chebyshev.chebfit(nodes, logarithms, _DEGREE)

    def _limits(self, ages: Any) -> Any:
        import numpy as np

        alive = ages < self._end
        u = np.where(alive, np.log(ages / self._scale) - np.log1p(-ages / self._end), 0)
        if u.max(initial=0) > self._reach:
            return self._reaching(ages[u.argmax()])._limits(ages)
        inside = np.maximum(u, self._edges[0])
        piece = np.clip(np.searchsorted(self._edges, inside) - 1, 0, len(self._edges) - 2)
        low, high = self._edges[piece], self._edges[piece + 1]
        logarithms = np.empty_like(u)
        for index in np.unique(piece):
            here = piece == index
            x = (2 * inside[here] - low[here] - high[here]) / (high[here] - low[here])
            logarithms[here] = np.polynomial.chebyshev.chebval(x, self._terms[:, index])
        if self._criterion == "long-run":
            limits = np.where(u < inside, self._price, np.exp(logarithms))
        else:
            dearest = lambdify(TIME, self._problem.dearest_repair, "numpy")(ages)
            limits = np.minimum(np.exp(logarithms + inside - u), np.maximum(self._price, dearest))
        return np.where(alive, limits, 0)

    def _reaching(self, age: float) -> "ShotPolicy":
        shooting = Shooting(self._problem, self._criterion, POLICY_DIGITS, arb(float(age)))
        return ShotPolicy(shooting, shooting.solve(POLICY_DIGITS + 2))

    def __repr__(self) -> str:
        return f"B(t), the best limit by the {self._criterion} criterion"
