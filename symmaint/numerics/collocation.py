"""Stiff, piecewise smooth differential equations to any number of digits, by Radau collocation.

The tolerance is absolute, so states should be of order one; logarithms serve well. Residuals are computed
in Arb and Newton's corrections in double precision, which gains a dozen digits an iteration.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Protocol

from flint import arb, arb_mat, arb_poly, ctx

from symmaint.errors import UndecidedError
from symmaint.numerics.branches import Signs, signs_of
from symmaint.numerics.panels import Rule, radau_rule
from symmaint.numerics.secant import zero_between

State = Sequence[arb]
Rates = Callable[[State], Sequence[arb] | None]

_MOST_ATTEMPTS = 1500


class System(Protocol):
    def guards(self, u: arb, state: State) -> Sequence[arb]:
        """Quantities whose signs choose the branch of the equations."""

    def rates(self, signs: Signs, u: arb) -> Rates:
        """The derivatives of the state at u on one branch; they are None where undefined."""


@dataclass(frozen=True)
class Segment:
    """The solution from `start` down to `end`, which is short of `start + width` at a change of branch."""

    start: arb
    width: arb
    end: arb
    polynomials: Sequence[arb_poly]
    at_guard: bool = False

    def __call__(self, u: arb) -> list[arb]:
        x = (2 * (u - self.start) / self.width - 1).mid()
        return [polynomial(x).mid() for polynomial in self.polynomials]


class Trajectory:
    """Consecutive segments, as one function that is constant beyond their ends."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        self.segments = tuple(reversed(segments))
        self.low, self.high = self.segments[0].end, self.segments[-1].start
        self._starts = [segment.start for segment in self.segments]

    def __call__(self, u: arb) -> list[arb]:
        u = min(max(u, self.low), self.high)
        return self.segments[bisect_left(self._starts, u)](u)


def march_down(
    system: System, start: arb, state: State, digits: int, guide: Trajectory | None = None
) -> Iterator[Segment]:
    """The solution towards smaller u, a segment at a time. `guide` is a nearby solution, if one is known."""
    rule = radau_rule(digits)
    width, drift = arb(-0.25), [arb(0)] * len(state)
    signs = signs_of(system.guards(start, state))
    for _ in range(_MOST_ATTEMPTS):
        points = rule.points(start, width)
        guess = _guess(points, start, state, drift, guide)
        rows = _collocate([system.rates(signs, u) for u in points], digits, width, state, guess)
        if rows is None:
            width, guide = (width / 4).mid(), None
            continue
        segment = Segment(start, width, points[-1], rule.interpolants(rows))
        jumps = [abs(given - found).mid() / 8 for given, found in zip(state, segment(start), strict=True)]
        error = max(*rule.errors(rows), *jumps)
        width = (width * rule.growth(error)).mid()
        if error > rule.tolerance:
            continue
        segment, signs = _cut_at_guard(system, rule, segment, signs)
        yield segment
        start, state = segment.end, segment(segment.end)
        before = segment(start - width / 64)
        drift = [((now - then) * 64 / width).mid() for now, then in zip(state, before, strict=True)]
    raise UndecidedError("the differential equation could not be integrated to the digits asked for")


def _guess(
    points: Sequence[arb], start: arb, state: State, drift: State, guide: Trajectory | None
) -> list[list[arb]]:
    if guide is None or start > guide.high or points[-1] < guide.low:
        return [[y + slope * (u - start) for y, slope in zip(state, drift, strict=True)] for u in points]
    shifts = [y - near for y, near in zip(state, guide(start), strict=True)]
    return [[near + shift for near, shift in zip(guide(u), shifts, strict=True)] for u in points]


def _collocate(
    nodes: Sequence[Rates], digits: int, width: arb, state: State, guess: list[list[arb]]
) -> list[list[arb]] | None:
    """The states at the nodes, or None where Newton's method does not settle."""
    import numpy as np

    rule = radau_rule(digits)
    initial, current = arb_mat([state] * len(nodes)), arb_mat(guess).mid()
    last_step = arb(4)
    for iteration in range(12 + digits // 4):
        rows = current.tolist()
        slopes = [slope for rates, row in zip(nodes, rows, strict=True) if (slope := rates(row)) is not None]
        if len(slopes) < len(nodes):
            return None
        if last_step > 1e-6:
            inverse = _newton_inverse(nodes, digits, width, rows, slopes)
        residuals = (initial + rule.running * arb_mat(slopes) * (width / 2) - current).mid().entries()
        size = max(map(abs, residuals))
        if size == 0:
            return rows
        if inverse is None:
            return None
        correction = np.einsum("ij,j", inverse, [float(residual / size) for residual in residuals])
        step = (size * float(np.abs(correction).max())).mid()
        if not step < (last_step if iteration > 1 else 4):
            return None
        current = (current + arb_mat(len(nodes), len(state), correction.tolist()) * size).mid()
        # The next step would be smaller than this one by at least the same factor again.
        if step * (step / last_step if iteration else 1) < rule.tolerance / 1000:
            return current.tolist()
        last_step = step
    return None


def _newton_inverse(
    nodes: Sequence[Rates], digits: int, width: arb, rows: list[list[arb]], slopes: list[Any]
) -> Any:
    import numpy as np

    nudge = arb(2) ** -min(ctx.prec // 3, 50)
    factor = width / 2 / nudge
    entries = []
    for rates, row, slope in zip(nodes, rows, slopes, strict=True):
        for index in range(len(row)):
            moved = rates([*row[:index], (row[index] + nudge).mid(), *row[index + 1 :]])
            if moved is None:
                return None
            entries += [float((new - old) * factor) for new, old in zip(moved, slope, strict=True)]
    states = len(rows[0])
    size = len(nodes) * states
    jacobians = np.reshape(entries, (-1, states, states))
    if not np.abs(jacobians).max() < 1e250:
        return None
    coupling = np.einsum("ij,jlk->ikjl", _running_in_floats(digits), jacobians)
    return _inverted(np.eye(size) - coupling.reshape(size, size))


def _inverted(matrix: Any) -> Any:
    """Gauss-Jordan elimination in place, or None if the matrix is singular.

    LAPACK would start threads, which on a busy machine make this a hundred times slower.
    """
    import numpy as np

    order = np.arange(len(matrix))
    with np.errstate(all="ignore"):
        for k in range(len(matrix)):
            pivot = k + np.abs(matrix[k:, k]).argmax()
            if pivot != k:
                matrix[[k, pivot]], order[[k, pivot]] = matrix[[pivot, k]], order[[pivot, k]]
            column = matrix[:, k].copy()
            matrix[:, k] = 0
            matrix[k, k] = 1
            matrix[k] /= column[k]
            column[k] = 0
            matrix -= column[:, None] * matrix[k]
    return matrix[:, order.argsort()] if np.isfinite(matrix).all() else None


@lru_cache(maxsize=32)
def _running_in_floats(digits: int) -> Any:
    import numpy as np

    return np.array([[float(entry) for entry in row] for row in radau_rule(digits).running.tolist()])


def _cut_at_guard(system: System, rule: Rule, segment: Segment, signs: Signs) -> tuple[Segment, Signs]:
    """The segment up to the first change of branch, and the signs that hold from its end."""

    def guards(u: arb) -> Sequence[arb]:
        return system.guards(u, segment(u))

    before = segment.start
    for point in rule.points(segment.start, segment.width) if signs else ():
        found = signs_of(guards(point))
        if found != signs:
            changed = [index for index, sign in enumerate(signs) if found[index] != sign]
            end = max(_just_past(guards, index, signs[index], before, point, rule) for index in changed)
            return replace(segment, end=end, at_guard=True), signs_of(guards(end))
        before = point
    return segment, signs


def _just_past(
    guards: Callable[[arb], Sequence[arb]], index: int, sign: int, before: arb, after: arb, rule: Rule
) -> arb:
    def margin(u: arb) -> arb:
        """Positive until the guard has clearly left its sign."""
        value = guards(u)[index]
        if signs_of([value]) == (sign,):
            return abs(value) if sign else arb(1)
        if value.is_finite() and value.contains(0):
            return rule.tolerance**2
        return -abs(value) if value.is_finite() else arb(-1)

    if not margin(before) > 0:
        return before
    return zero_between(margin, before, after, rule.tolerance / 1000)[1]
