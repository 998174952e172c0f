"""The mutation test: a statement that holds must stop holding when one coefficient or sign is changed."""

import decimal
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace

from symmaint.numerics.precision import working_precision
from symmaint.verification.edits import Edit, coefficient_edits, sign_edits, sites
from symmaint.verification.limits import attempt
from symmaint.verification.paper import Assertion, NumberStatement
from symmaint.verification.printed_numbers import judge_number, split_number
from symmaint.verification.problem import Problem, read_problem
from symmaint.verification.results import Verdict
from symmaint.verification.trials import Trials

_RANDOM_EDITS = 3


@dataclass(frozen=True)
class Mutant:
    """An edit that the judge noticed. It is `refuted`, unless only estimated values contradict it."""

    edit: str
    refuted: bool


def caught_mutant(assertion: Assertion, seed: str) -> Mutant | None:
    """The first of some seeded edits that is noticed. Not all are: one may weaken an inequality."""
    with working_precision():
        if isinstance(assertion.statement, NumberStatement):
            return _last_digit(assertion.statement, assertion)
        problem = read_problem(assertion.statement, assertion.context)
        for thorough in False, True:
            for edit in _edits(problem, random.Random(seed)):
                if mutant := attempt(_tried, problem, edit, thorough):
                    return mutant
        return None


def _edits(problem: Problem, draw: random.Random) -> Iterator[Edit]:
    """A few anywhere on one right side, and then the bluntest ones."""
    index = draw.randrange(len(problem.written))
    right, left = (sites(problem.written, index, side) for side in ("right", "left"))
    anywhere = [edit for site in right for kind in (sign_edits, coefficient_edits) for edit in kind(site)]
    yield from draw.sample(anywhere, min(_RANDOM_EDITS, len(anywhere)))
    for site in right[0], left[0]:
        yield from (*sign_edits(site), *coefficient_edits(site))


def _tried(problem: Problem, edit: Edit, thorough: bool) -> Mutant | None:
    trials = Trials(problem.rewritten(edit.applied(problem.written)))
    trials.probe()
    if thorough:
        trials.search()
    if trials.failure or (trials.doubt and trials.doubt.is_contradicted):
        return Mutant(edit.describe(problem.written), refuted=trials.failure is not None)
    return None


def _last_digit(statement: NumberStatement, assertion: Assertion) -> Mutant | None:
    """Two units, since one may turn a truncation into the rounding."""
    name, printed = split_number(statement.text)
    changed = decimal.Context(prec=decimal.MAX_PREC).add(
        printed, decimal.Decimal((0, (2,), int(printed.as_tuple().exponent)))
    )
    judgement = judge_number(replace(statement, text=f"{name} = {changed}"), assertion.context)
    if judgement.number is None or judgement.number.match != "wrong":
        return None
    return Mutant(f"Write {changed} for {printed}", refuted=judgement.verdict is Verdict.REFUTED)
