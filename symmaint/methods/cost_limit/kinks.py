"""The stretches of age on which a policy's rates are smooth."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Protocol

from flint import arb, ctx

from symmaint.methods.cost_limit.problem import Problem
from symmaint.numerics.branches import signs_of
from symmaint.numerics.panels import Stretch
from symmaint.numerics.secant import zero_between


class Limit(Protocol):
    """A repair cost limit with numbers, at the ambient precision."""

    def __call__(self, age: arb) -> arb: ...

    def guards(self, age: arb) -> Sequence[arb]:
        """Quantities at whose zeros the limit may have a kink or a jump."""


def scanning_grid(reach: float) -> list[arb]:
    """Values of u on a stretch: close together near its typical age, and sparse out to `reach`."""
    outward = [0.11]
    while outward[-1] < reach:
        outward.append(outward[-1] + max(0.22, (outward[-1] - 4) / 2))
    return [arb(u) for u in (*(-u for u in reversed(outward)), *outward)]


def smooth_stretches(problem: Problem, limit: Limit) -> list[Stretch]:
    """Life, cut where the limit crosses a breakpoint of the repair costs or where a formula changes."""
    life = problem.life

    def guards(u: arb) -> list[arb]:
        age = life.place(u)[0]
        return [*limit.guards(age), *problem.at_failure.guards(limit(age), age)]

    closest = arb(2) ** (12 - ctx.prec)
    zeros = sorted(_zeros(guards, closest))
    apart = zeros[:1] + [u for before, u in pairwise(zeros) if u - before > 1000 * closest]
    ages = [arb(0), *(life.place(u)[0].mid() for u in apart)]
    ends = [*ages[1:], life.high]
    return [
        Stretch(low, high, low if low > 0 else min(life.scale, ages[1]) if apart else life.scale)
        for low, high in zip(ages, ends, strict=True)
    ]


def _zeros(guards: Callable[[arb], list[arb]], tolerance: arb) -> Iterator[arb]:
    grid = scanning_grid(2 * ctx.prec)
    for index, signs in enumerate(zip(*(signs_of(guards(u)) for u in grid), strict=True)):
        decided = [(u, sign) for u, sign in zip(grid, signs, strict=True) if sign]
        for (before, sign), (after, next_sign) in pairwise(decided):
            if sign != next_sign:
                yield zero_between(lambda u, index=index: guards(u)[index], before, after, tolerance)[0]  # type: ignore[misc]
