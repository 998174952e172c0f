"""A last search, at the ends of each range, and with extreme laws and functions."""

import itertools
from collections.abc import Callable, Iterator

import sympy as sp

from symmaint.algebra import within
from symmaint.verification.comparison import Point
from symmaint.verification.instances import Instance, Outcome, Trial, families_of
from symmaint.verification.limits import attempt
from symmaint.verification.problem import Problem
from symmaint.verification.sampling import Sampler

_SECONDS_FOR_A_POINT = 0.6
_FARTHEST = (sp.Integer(10) ** 1000, sp.Integer(10) ** -1000)
_LONG_SUMS = (sp.Integer(30_000), sp.Integer(10) ** 100)
_DIGITS_FROM_AN_EDGE = 12
_STRETCH = 1000
_SCATTERED = 40
_BRANCHING = (sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.Heaviside, sp.sign, sp.floor, sp.ceiling, sp.Limit)


def extreme_failure(problem: Problem, instances: list[Instance]) -> Trial | None:
    """A counterexample, if one is found. Nothing else counts here, since so many points tell nothing."""
    searches = [(each, _at_the_ends) for each in instances[:2]]
    if _depends_on_size(problem):
        searches += [(each, _stretched) for each in families_of(problem)]
    return next(filter(None, (attempt(_first_failure, *each) for each in searches)), None)


def _first_failure(
    instance: Instance, points: Callable[[Instance, Sampler], Iterator[Point]]
) -> Trial | None:
    instance.do_without_estimates()
    for point in points(instance, Sampler(instance, seed=0)):
        trial = within(_SECONDS_FOR_A_POINT, instance.test, point, default=None)
        if trial is None or trial.outcome is Outcome.FAILS:
            return trial
    return None


def _depends_on_size(problem: Problem) -> bool:
    """An equation without branches that holds for ordinary functions holds for extreme ones too."""
    return any(each.operator != "=" or each.has(*_BRANCHING) for each in problem.relations)


def _at_the_ends(instance: Instance, sampler: Sampler) -> Iterator[Point]:
    for start in list(sampler.simple(1)):
        if not instance.depth and not all(each.is_positive for each in instance.symbols):
            yield from sampler.lattice(start)
        yield from sampler.on_irrational_kinks(start)
        for symbol in instance.symbols:
            yield from sampler.along(
                start, symbol, [sp.S.Zero, *_signed(_ends(instance, symbol))], unbounded=True
            )
        if instance.depth == 1:
            yield from sampler.around_landmarks(start, offsets=(_DIGITS_FROM_AN_EDGE,))


def _ends(instance: Instance, symbol: sp.Symbol) -> tuple[sp.Rational, ...]:
    if not instance.depth:
        return _FARTHEST
    if symbol.is_integer:
        return (
            _LONG_SUMS if any(each.relation.has(sp.Sum, sp.Product) for each in instance.comparisons) else ()
        )
    return _far_scales(instance) if instance.depth == 1 else ()


def _stretched(instance: Instance, sampler: Sampler) -> Iterator[Point]:
    starts = list(sampler.simple(1 if instance.depth else 2))
    # A statement that names an age most often names 1.
    if starts and not instance.unmet(
        unit := {**starts[0], **dict.fromkeys(instance.shape_symbols, sp.S.One)}
    ):
        starts[0] = unit
    yield from starts
    if instance.depth:
        for start, symbol in itertools.product(starts, instance.shape_symbols):
            yield from sampler.along(start, symbol, _signed(_far_scales(instance)))
        return
    for start in starts[:1]:
        yield from sampler.diagonals(start)
        yield from sampler.around_landmarks(start, offsets=())
    for start, symbol in itertools.product(starts, instance.symbols):
        sizes = (sp.S.Zero, sp.Integer(30), sp.Rational(1, 30), *_far_scales(instance))
        yield from sampler.along(start, symbol, _signed(sizes))
    yield from sampler.scattered(_SCATTERED, decades=4)


def _far_scales(instance: Instance) -> tuple[sp.Rational, ...]:
    """Well beyond the largest and the smallest of the statement's own constants."""
    largest = _STRETCH * max([sp.S.One, *instance.scales])
    return largest, 1 / largest


def _signed(sizes: tuple[sp.Rational, ...]) -> list[sp.Rational]:
    return [*sizes, *(-each for each in sizes)]
