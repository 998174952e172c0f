"""Help with a refuted statement: how its sides differ, and one small edit that mends it."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import sympy as sp
from flint import arb

from symmaint.algebra import tidy
from symmaint.numerics.balls import to_rational
from symmaint.numerics.precision import working_precision
from symmaint.verification.edits import (
    Edit,
    Site,
    coefficient_edits,
    operator_edits,
    sign_edits,
    sites,
    symbol_edits,
)
from symmaint.verification.instances import Instance, Outcome, Trial
from symmaint.verification.judge import judge
from symmaint.verification.landmarks import simplest_between
from symmaint.verification.limits import attempt, is_modest, is_undefined, with_integrals_closed
from symmaint.verification.problem import Problem
from symmaint.verification.relations import formula
from symmaint.verification.results import Formula, Judgement, Suggestion

_EDITS_BY_DEPTH = (400, 120, 12)
_MOST_JUDGED = 16
_LARGEST_SIDE = 150
_LARGEST_SHOWN = 40
_SMALL_FRACTION = 2000
_SECANT_STEPS = 24


def advised(judgement: Judgement, failure: Trial, wary: bool) -> Judgement:
    problem = failure.instance.problem
    left, _, right = problem.relations[failure.index]
    if failure.reading.is_defined and not problem.setting.vocabulary.model:
        left, right = with_integrals_closed(left), with_integrals_closed(right)
    difference = ratio = None
    if left.is_finite is not False and right.is_finite is not False and left != 0 and right != 0:
        difference, ratio = _shortest(right - left), _shortest(right / left)
    return replace(
        judgement,
        difference=_shown(difference, [ratio] if ratio is not None and ratio.is_Rational else []),
        ratio=_shown(ratio, [difference]),
        suggestion=_suggestion(failure, wary) if failure.reading.is_defined else None,
    )


def _shortest(expression: sp.Expr) -> sp.Expr | None:
    if sp.count_ops(expression) > _LARGEST_SIDE or not expression.free_symbols:
        return None
    forms = [expression, *(attempt(way, expression) for way in (tidy, _expanded, _cancelled))]
    return min(
        (each for each in forms if isinstance(each, sp.Expr) and not is_undefined(each)),
        key=sp.count_ops,
        default=None,
    )


def _expanded(expression: sp.Expr) -> sp.Expr:
    return sp.factor_terms(sp.expand_mul(expression))


def _cancelled(expression: sp.Expr) -> sp.Expr:
    return (
        sp.factor(expression)
        if is_modest(expression) and sp.count_ops(expression) < _LARGEST_SHOWN
        else expression
    )


def _shown(expression: sp.Expr | None, rivals: list[sp.Expr | None]) -> Formula | None:
    """The expression, if it is short enough to help and says more than its rivals."""
    if expression is None or (size := sp.count_ops(expression)) > _LARGEST_SHOWN:
        return None
    return (
        None
        if any(each is not None and sp.count_ops(each) < size for each in rivals)
        else formula(expression)
    )


def _suggestion(failure: Trial, wary: bool) -> Suggestion | None:
    problem = failure.instance.problem
    edits = itertools.islice(_edits(failure), _EDITS_BY_DEPTH[min(failure.instance.depth, 2)])
    promising = ((edit, edited) for edit in edits if (edited := attempt(_mending, failure, edit)))
    for edit, edited in itertools.islice(promising, _MOST_JUDGED):
        judged = attempt(judge, edited, wary)
        if isinstance(judged, tuple) and judged[0].verdict.holds:
            return Suggestion(edit.describe(problem.written), judged[0].statement, judged[0].verdict)
    return None


def _edits(failure: Trial) -> Iterator[Edit]:
    """The likeliest slips first, and the right side before the left."""
    problem, index = failure.instance.problem, failure.index
    yield from operator_edits(problem.written, index)
    places = [
        site
        for side in ("right", "left")
        if sp.count_ops(getattr(problem.written[index], side)) <= _LARGEST_SIDE
        for site in sites(problem.written, index, side)
        if site.path or side == "right" or not site.node.is_Symbol
    ]
    exchanged, *others = symbol_edits(problem)
    kinds: list[Callable[[Site], Iterator[Edit]]]
    if problem.written[index].operator == "=":
        kinds = [sign_edits, partial(_fitted, failure), exchanged, *others, coefficient_edits]
    else:
        # Any inequality holds once a side is negated or a large factor put in, which helps nobody.
        kinds = [exchanged, sign_edits]
        places = [site for site in places if site.path and not (site.role == "whole" and site.node.is_number)]
    for kind in kinds:
        for site in places:
            yield from kind(site)


def _mending(failure: Trial, edit: Edit) -> Problem | None:
    """The edited problem, if it holds where the statement failed and still says something."""
    edited = _with_edit(failure, edit)
    relation = edited.problem.written[failure.index]
    if relation.left == relation.right and relation.left.is_number:
        return None
    if (
        not set(edited.symbols) <= failure.point.keys()
        or not edited.problem.laws.keys() <= edited.laws.keys()
    ):
        return None
    comparison = edited.comparisons[failure.index]
    # Where Arb alone refuted the statement, an edit that needs more is not worth its time.
    original = failure.instance.comparisons[failure.index]
    if original.enclosed(failure.point).decides and not comparison.enclosed(failure.point).decides:
        return None
    if not original.oscillates:
        edited.do_without_estimates()
    trial = edited.test(failure.point)
    # Sides that were less than 30 digits apart still seem to agree after an edit that leaves them so.
    is_blind = (
        trial.reading.sign is None and trial.reading.gap.abs_upper() * 1000 > abs(failure.reading.gap) > 0
    )
    return edited.problem if trial.outcome is Outcome.HOLDS and not is_blind else None


def _with_edit(failure: Trial, edit: Edit) -> Instance:
    old = failure.instance
    problem = old.problem.rewritten(edit.applied(old.problem.written))
    return Instance(problem, old.laws, old.functions, old.case)


def _fitted(failure: Trial, site: Site) -> Iterator[Edit]:
    """The term times a small fraction that makes the sides equal at the counterexample, if one does."""
    if site.role != "factor":
        factor = attempt(_factor_for, failure, site) if failure.instance.depth < 2 else None
        if isinstance(factor, sp.Rational) and factor != 0 and abs(factor.p) * factor.q < _SMALL_FRACTION:
            yield Edit(site, factor * (site.node or sp.S.One))


def _factor_for(failure: Trial, site: Site) -> sp.Rational | None:
    unknown = sp.Dummy("factor", real=True)
    comparison = _with_edit(failure, Edit(site, unknown * (site.node or sp.S.One))).comparisons[failure.index]
    with working_precision(96):

        def gap(factor: arb) -> arb:
            return comparison.balls({**failure.point, unknown: factor})[2].mid()

        before, factor = arb(1), arb(1.25)
        earlier = gap(before)
        for _ in range(_SECANT_STEPS):
            later = gap(factor)
            before, earlier, factor = (
                factor,
                later,
                (factor - later * (factor - before) / (later - earlier)).mid(),
            )
            if not (factor.is_finite() and 1e-4 < abs(factor) < 1e4):
                return None
            if abs(factor - before) < 1e-15:
                found = to_rational(factor)
                return simplest_between(found - abs(found) / 10**12, found + abs(found) / 10**12)
    return None
