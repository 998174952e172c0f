"""Trying a problem at points, and keeping count of what they showed."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from symmaint.verification.comparison import Point
from symmaint.verification.instances import Instance, Outcome, Trial, instances_of
from symmaint.verification.landmarks import allows
from symmaint.verification.problem import Problem
from symmaint.verification.sampling import Sampler
from symmaint.verification.search import Search
from symmaint.verification.ties import tie_in


@dataclass(frozen=True)
class Effort:
    """How many points a problem gets in all, by how dear one is. It never depends on the clock."""

    simple: int
    landmarks: int
    scattered: int
    decades: int
    offsets: tuple[int, ...]
    deep_bits: int


_BY_DEPTH = (
    Effort(simple=8, landmarks=400, scattered=120, decades=7, offsets=(2, 12, 33), deep_bits=8192),
    Effort(simple=4, landmarks=24, scattered=16, decades=2, offsets=(2,), deep_bits=288),
    Effort(simple=2, landmarks=6, scattered=6, decades=1, offsets=(), deep_bits=0),
)
_FIRST_INSTANCES = 4
_DEAR_FAILURES = 2
_ENOUGH_TO_DO_WITHOUT_ESTIMATES = 8


class Trials:
    """The numerical side of a judgement. It stops at the first counterexample."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.instances = list(instances_of(problem))
        self.confirmed = 0
        self.confirmed_on: set[Instance] = set()
        self.rigorous = True
        self.undefined: list[Trial] = []
        self.doubt: Trial | None = None
        self.failure: Trial | None = None
        self._samplers = {each: Sampler(each, seed) for seed, each in enumerate(self.instances)}
        self._starts: dict[Instance, list[Point]] = {}

    def probe(self) -> None:
        """Small exact points and every branch, on the first few instances: enough to check a proof."""
        every = self.problem.setting.cases is not None
        first = self.instances if every else self.instances[:_FIRST_INSTANCES]
        for instance in first:
            self._start(instance, len(first))
        for instance in first:
            self._visit_landmarks(instance, len(first), slice(1), thorough=False)
        for instance in self.instances[len(first) :]:
            if not self.confirmed:
                self._start(instance, len(first))

    def search(self) -> None:
        """Everything else that might find a counterexample."""
        share = len(self.instances)
        for instance in self.instances:
            self._start(instance, share)
        for rank, instance in enumerate(self.instances):
            if self.failure or not self._starts[instance]:
                continue
            sampler, effort = self._samplers[instance], _effort(instance)
            self._visit_landmarks(instance, share, slice(3), thorough=True)
            starts = self._starts[instance]
            scattered = list(sampler.scattered(_part(effort.scattered, share), effort.decades))
            self._try(instance, scattered, trusted=False)
            if rank < 2 and effort.deep_bits:
                self._deepen(instance, starts[0], effort.deep_bits)
            if not instance.depth:
                self._try(instance, sampler.diagonals(starts[0]))
                for start in starts[: 2 if share == 1 else rank < _FIRST_INSTANCES]:
                    self._try(instance, sampler.sweep(start), trusted=False)
            elif instance.depth == 1 and (share == 1 or instance.case.given):
                self._try(instance, itertools.islice(sampler.sweep(starts[0]), 12), trusted=False)
            if instance.depth == 1 and share == 1:
                self._try(instance, itertools.islice(sampler.diagonals(starts[0]), 8))
                self._try(instance, sampler.scattered(8, 6), trusted=False)
            if not instance.depth or (instance.depth == 1 and rank < 2):
                for start in (
                    [*starts[:2], *scattered[:2]] if share == 1 and not instance.depth else starts[:1]
                ):
                    self._descend(instance, start)

    def _start(self, instance: Instance, share: int) -> None:
        if instance not in self._starts and not self.failure:
            sampler = self._samplers[instance]
            count = max(_part(_effort(instance).simple, share), 1 if instance.depth else 3)
            self._starts[instance] = [*sampler.hinted(), *sampler.simple(count)]
            self._try(instance, self._starts[instance])

    def _visit_landmarks(self, instance: Instance, share: int, starts: slice, *, thorough: bool) -> None:
        if self.failure:
            return
        effort = _effort(instance)
        offsets = effort.offsets if thorough or not instance.depth else ()
        points = itertools.chain.from_iterable(
            self._samplers[instance].around_landmarks(start, offsets)
            for start in self._starts[instance][starts]
        )
        most = _part(effort.landmarks, share if thorough or share == 1 else 3 * share)
        self._try(instance, itertools.islice(points, most))

    def _deepen(self, instance: Instance, point: Point, bits: int) -> None:
        """One point again at many more digits, for sides that differ by next to nothing."""
        if not self.failure and all(each.enclosed(point).decides for each in instance.comparisons):
            trial = instance.test(point, bits)
            self.failure = trial if trial.outcome is Outcome.FAILS else None
        for index, comparison in enumerate(() if instance.symbols else instance.comparisons):
            reading = None if self.failure else comparison.minutely(point)
            if reading and reading.sign and not comparison.relation.admits(reading.sign):
                self.failure = Trial(Outcome.FAILS, instance, point, index, reading)

    def _descend(self, instance: Instance, start: Point) -> None:
        for index, comparison in enumerate(instance.comparisons):
            if comparison.relation.operator == "=" or not comparison.is_compiled or self.failure:
                continue
            for dip in Search(instance, comparison).dips(start):
                points = list(_admitted(instance, dip.exact_points()))
                self._try(instance, points[-2:] if instance.depth else points, trusted=False)
                if not (self.failure or comparison.relation.admits(0)):
                    self.failure = tie_in(dip, instance, index)
                if (
                    dip.touches
                    # At a jump the margin may tend to zero without getting there.
                    and not comparison.relation.has(sp.floor, sp.ceiling)
                    and not comparison.relation.admits(0)
                    and list(_admitted(instance, [dip.point]))
                ):
                    self.doubt = Trial(Outcome.DOUBTFUL, instance, dip.point, index, comparison.at(dip.point))

    def _try(self, instance: Instance, points: Iterable[Point], *, trusted: bool = True) -> None:
        """Far out, sides that cannot be told apart are to be expected: such points are not `trusted`."""
        for point in points if not self.failure else ():
            if self._is_hopeless(instance):
                return
            if not trusted and self.confirmed >= _ENOUGH_TO_DO_WITHOUT_ESTIMATES:
                instance.do_without_estimates()
            trial = instance.test(point)
            if trial.outcome is Outcome.FAILS:
                self.failure = trial
                return
            if trial.outcome is Outcome.HOLDS:
                self.confirmed += 1
                self.confirmed_on.add(instance)
                self.rigorous &= trial.reading.rigorous
            elif trial.outcome is Outcome.DOUBTFUL and (trusted or trial.is_contradicted):
                self.doubt = self.doubt or trial
            else:
                self.undefined.append(trial)

    def _is_hopeless(self, instance: Instance) -> bool:
        """Nested integrals take longest where they fail, so a few failures and no success end the attempt."""
        if instance.depth < 2 or instance in self.confirmed_on:
            return False
        here = sum(each.instance is instance for each in self.undefined)
        return here >= _DEAR_FAILURES or (not self.confirmed and len(self.undefined) >= 2 * _DEAR_FAILURES)


def _effort(instance: Instance) -> Effort:
    return _BY_DEPTH[min(instance.depth, len(_BY_DEPTH) - 1)]


def _part(total: int, share: int) -> int:
    return -(-total // share)


def _admitted(instance: Instance, points: Iterable[Point]) -> Iterator[Point]:
    seen = []
    for point in points:
        values = [(each, point[each]) for each in instance.symbols]
        if values not in seen and all(not value.is_Rational or allows(each, value) for each, value in values):
            seen.append(values)
            if not instance.unmet(point):
                yield point
