"""A problem with concrete laws and functions for its general ones: what can be tested at a point."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from symmaint.distributions import Distribution, General, as_distribution, expand_stieltjes
from symmaint.errors import InputError
from symmaint.notation import exact, name_key
from symmaint.numerics.value import Value
from symmaint.verification.binding import (
    differentiated,
    separated,
    shielded,
    substituted,
    with_plain_derivatives,
)
from symmaint.verification.cases import NO_CASE, Case
from symmaint.verification.comparison import Comparison, Point, Reading
from symmaint.verification.landmarks import Landmarks
from symmaint.verification.problem import Problem, through_density
from symmaint.verification.relations import Relation, in_order, sides
from symmaint.verification.specimens import (
    as_function,
    function_families,
    functions_for,
    law_families,
    laws_for,
)


class Outcome(Enum):
    HOLDS = auto()
    FAILS = auto()
    DOUBTFUL = auto()
    UNDEFINED = auto()


@dataclass(frozen=True)
class Trial:
    """What one point showed; `index` and `reading` are those of the relation that did worst.

    A point that is only enclosed is a root of `vanishing`.
    """

    outcome: Outcome
    instance: "Instance"
    point: Point
    index: int
    reading: Reading
    vanishing: sp.Expr | None = None

    @property
    def is_contradicted(self) -> bool:
        """Whether the values exclude the statement, be they only estimates."""
        sign = self.reading.sign
        return sign is not None and not self.instance.comparisons[self.index].relation.admits(sign)


class Instance:
    """`given` holds a case's values, which the points of this instance leave as they are."""

    def __init__(
        self,
        problem: Problem,
        laws: Mapping[General, Distribution],
        functions: Mapping[UndefinedFunction, sp.Lambda],
        case: Case,
    ) -> None:
        self.problem = problem
        self.laws = laws
        self.functions = functions
        self.case = case

    def concrete(self, expression: sp.Expr) -> sp.Expr:
        given = {
            each: self._given(each)
            for each in expression.free_symbols
            if name_key(each.name) in self.case.values
        }
        # Exact values wait for the point, so that cases share their compiled code; infinity cannot.
        infinite = {each: value for each, value in given.items() if value in (sp.oo, -sp.oo)}
        return _specialized(
            substituted(expression, infinite), tuple(self.laws.items()), tuple(self.functions.items())
        )

    @cached_property
    def comparisons(self) -> list[Comparison]:
        alone = not (self.laws or self.functions)
        return [Comparison(each.mapped(self.concrete), thorough=alone) for each in self.problem.relations]

    @cached_property
    def conditions(self) -> list[list[list[Comparison]]]:
        return [
            [[Comparison(each.mapped(self.concrete)) for each in part] for part in condition.alternatives]
            for condition in self.problem.conditions
        ]

    @cached_property
    def bounds(self) -> list[Comparison]:
        """Every comparison that the conditions make."""
        return [each for condition in self.conditions for part in condition for each in part]

    @cached_property
    def given(self) -> dict[sp.Symbol, sp.Expr | Value]:
        return {each: self._given(each) for each in self._symbols if name_key(each.name) in self.case.values}

    @cached_property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        """Those that a point chooses."""
        return tuple(each for each in self._symbols if each not in self.given)

    @cached_property
    def shape_symbols(self) -> tuple[sp.Symbol, ...]:
        """Those that pick one law or function out of a family."""
        specimens = (*self.laws.values(), *self.functions.values())
        return in_order({s for each in specimens for s in each.free_symbols if isinstance(s, sp.Dummy)})

    @cached_property
    def depth(self) -> int:
        """How dear a point is."""
        return max(each.depth + each.oscillates for each in (*self.comparisons, *self.bounds))

    @cached_property
    def scales(self) -> list[sp.Rational]:
        """The large and small magnitudes that the statement's constants and the laws bring in."""
        numbers = {
            n for side in sides(each.relation for each in self.comparisons) for n in side.atoms(sp.Rational)
        }
        unusual = sorted(abs(each) for each in numbers if max(abs(each.p), each.q) > 100)[
            -2 if self.depth else -8 :
        ]
        laws = [*self.laws.values(), *self.problem.setting.vocabulary.laws.values()]
        hints = [law.scale_hint for law in laws if not 0.1 < law.scale_hint < 10]
        return list(dict.fromkeys([*hints, *unusual, *(1 / each for each in unusual)]))

    @cached_property
    def kinks(self) -> Landmarks:
        return Landmarks.within(sides(each.relation for each in self.comparisons))

    @cached_property
    def edges(self) -> Landmarks:
        return Landmarks.at_zeros(each.relation.gap for each in self.bounds)

    def unmet(self, point: Point) -> list[int]:
        """The indices of the conditions that are not known to hold at the point."""
        return [
            index
            for index, condition in enumerate(self.conditions)
            if not any(all(self._meets(each, point) for each in part) for part in condition)
        ]

    def do_without_estimates(self) -> None:
        """Far out, an estimated integral is slow, and may miss its peak."""
        for comparison in self.comparisons:
            comparison.thorough = False

    def is_ambiguous_at(self, point: Point) -> bool:
        """A derivative or a density has no one value on a kink, so a failure there shows nothing."""
        if not (self.problem.differentiates or any(map(self.problem.needs_density, self.laws))):
            return False
        return Landmarks.within(sides(each.relation for each in self.comparisons), smooth=False).touch(point)

    def test(self, point: Point, bits: int = 0) -> Trial:
        trials = []
        for index, comparison in enumerate(self.comparisons):
            strict = not comparison.relation.admits(0)
            reading = comparison.at(point, exact_ties=strict, bits=bits)
            outcome = _outcome(comparison.relation, reading)
            if outcome is Outcome.FAILS and self.is_ambiguous_at(point):
                outcome = Outcome.UNDEFINED
            trials.append(Trial(outcome, self, point, index, reading))
            if outcome is Outcome.FAILS:
                return trials[-1]
        return next((each for each in trials if each.outcome is Outcome.DOUBTFUL), None) or next(
            (each for each in trials if each.outcome is Outcome.UNDEFINED), trials[0]
        )

    @cached_property
    def _symbols(self) -> tuple[sp.Symbol, ...]:
        return in_order({symbol for each in (*self.comparisons, *self.bounds) for symbol in each.symbols})

    def _given(self, symbol: sp.Symbol) -> sp.Expr | Value:
        value = self.case.values[name_key(symbol.name)]
        if not isinstance(value, Value):
            number = exact(value)
            if number.free_symbols:
                raise InputError(f"a case gives {symbol.name} the value {number}, which is not a number")
            return number
        if value.certified and value.exact is not None:
            return value.exact
        return exact(str(value)) if str(value) in ("inf", "-inf") else value

    def _meets(self, bound: Comparison, point: Point) -> bool:
        # A strict bound is not known to hold at a tie, be it exact or not.
        reading = bound.at(point, exact_ties=bound.relation.admits(0), hasty=not _is_simple(point))
        if reading.sign is not None:
            return bound.relation.admits(reading.sign)
        # A solved value meets an equation only to its digits.
        return reading.close and bound.relation.operator == "=" and self.case is not NO_CASE


def instances_of(problem: Problem) -> Iterator[Instance]:
    """One instance for each case, or else enough of them to meet every specimen; the hinted one first."""
    cases = problem.setting.cases
    if cases is not None:
        for case in cases:
            yield from _instances(problem, case.values, case, most=3)
        return
    hint = problem.setting.hint
    names = [
        *(name for law in problem.laws for name in law.functions),
        *(each.name for each in problem.functions),
    ]
    if any(name_key(name) in hint for name in names):
        yield from _instances(problem, hint, NO_CASE, most=1)
    yield from _instances(problem, {}, NO_CASE, most=None)


def families_of(problem: Problem) -> Iterator[Instance]:
    """Instances with whole families in place of the laws and functions that may be any of their kind."""
    if problem.setting.cases is not None or not (problem.laws or problem.functions):
        return
    scope = problem.setting.vocabulary.scope
    lists: list[list[Any]] = [
        laws_for(kind, scope, implied=frozenset())
        if kind.listed
        else law_families(kind, str(law), implied=problem.implied(law))
        for law, kind in problem.laws.items()
    ] + [
        functions_for(kind, scope, arity)
        if (kind := problem.restriction_of(function)).listed
        else function_families(kind, function.name, arity)
        for function, arity in problem.functions.items()
    ]
    if all(lists):
        yield from (_with(problem, picks, NO_CASE) for picks in _combinations(lists))


def _instances(
    problem: Problem, chosen: Mapping[str, Any], case: Case, most: int | None
) -> Iterator[Instance]:
    scope = problem.setting.vocabulary.scope

    def choices(names: Any, read: Callable[[Any], Any], specimens: Callable[[], list[Any]]) -> list[Any]:
        return [read(chosen[key]) for key in map(name_key, names) if key in chosen][:1] or specimens()

    lists = [
        choices(
            law.functions,
            lambda given: as_distribution(given, scope),
            lambda law=law: laws_for(problem.laws[law], scope, implied=problem.implied(law)),  # type: ignore[misc]
        )
        for law in problem.laws
    ] + [
        choices(
            [function.name],
            lambda given, arity=arity: as_function(given, scope, arity),  # type: ignore[misc]
            lambda function=function, arity=arity: functions_for(
                problem.restriction_of(function), scope, arity
            ),  # type: ignore[misc]
        )
        for function, arity in problem.functions.items()
    ]
    yield from (_with(problem, picks, case) for picks in _combinations(lists)[:most])


def _with(problem: Problem, picks: tuple[Any, ...], case: Case) -> Instance:
    laws = dict(zip(problem.laws, picks, strict=False))
    return Instance(problem, laws, dict(zip(problem.functions, picks[len(laws) :], strict=True)), case)


def _combinations(lists: list[list[Any]]) -> list[tuple[Any, ...]]:
    """Each list is run through at its own offset, so that its members meet different partners."""
    longest = max(map(len, lists), default=1)
    count = longest + (4 if sum(len(each) > 1 for each in lists) > 1 else 0)
    picks = (
        tuple(each[(index + rank * (1 + index // longest)) % len(each)] for rank, each in enumerate(lists))
        for index in range(count)
    )
    return list(dict.fromkeys(picks))


def _is_simple(point: Point) -> bool:
    return all(abs(each.p) * each.q < 100 for each in point.values() if isinstance(each, sp.Rational))


def _outcome(relation: Relation, reading: Reading) -> Outcome:
    # Two sides that diverge alike neither agree nor differ, unless one of them is said to be infinite.
    if reading.sign == 0 and not reading.is_defined and not {relation.left, relation.right} & {sp.oo, -sp.oo}:
        return Outcome.UNDEFINED
    if reading.sign is not None:
        if relation.admits(reading.sign):
            return Outcome.HOLDS
        return Outcome.FAILS if reading.rigorous else Outcome.DOUBTFUL
    if reading.close:
        return Outcome.HOLDS if relation.admits(0) else Outcome.DOUBTFUL
    return Outcome.UNDEFINED


@lru_cache(maxsize=4096)
def _specialized(
    expression: sp.Expr,
    laws: tuple[tuple[General, Distribution], ...],
    functions: tuple[tuple[UndefinedFunction, sp.Lambda], ...],
) -> sp.Expr:
    expression = shielded(with_plain_derivatives(expression))
    for general, law in laws:
        if expression.has(*general.functions.values()):
            expression = general.specialize(through_density(expression, general), law)
    formulas = dict(functions)

    def called(call: AppliedUndef) -> sp.Expr:
        formula = formulas[call.func]
        return substituted(formula.expr, dict(zip(formula.variables, call.args, strict=True)))

    if formulas:
        expression = expression.replace(
            lambda node: isinstance(node, AppliedUndef) and node.func in formulas, called
        )
    return separated(differentiated(expand_stieltjes(expression)))
