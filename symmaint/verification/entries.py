"""Working through one entry of a paper: a claim, a definition or a simulation."""

import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from symmaint.errors import InputError, SymmaintError, UndecidedError
from symmaint.notation import read_statement
from symmaint.numerics.precision import working_precision
from symmaint.verification.checking import judge_assertion
from symmaint.verification.paper import Claim, Definition, Entry, Simulation
from symmaint.verification.relations import Relation, chain_formula, words
from symmaint.verification.results import ClaimResult, DefinitionResult, Formula, SimulationResult
from symmaint.verification.setting import read_vocabulary

EntryResult = ClaimResult | DefinitionResult | SimulationResult


def judge_entry(entry: Entry) -> EntryResult:
    if isinstance(entry, Claim):
        return judge_claim(entry)
    with blamed_on(entry):
        if isinstance(entry, Simulation):
            return _simulated(entry)
        assert isinstance(entry, Definition)
        return DefinitionResult(entry.id, entry.label, entry.section, entry.about, _definition(entry))


def judge_claim(claim: Claim) -> ClaimResult:
    started = time.process_time()
    with blamed_on(claim):
        judgement = judge_assertion(claim._printed, suggest=claim._corrected is None)
        correction = judge_assertion(claim._corrected, suggest=True) if claim._corrected else None
    return ClaimResult(
        claim.id,
        claim.label,
        claim.section,
        claim.about,
        claim.expected,
        judgement,
        correction,
        slip=claim.slip,
        ours=claim.ours,
        note=claim.note,
        seconds=time.process_time() - started,
    )


@contextmanager
def blamed_on(entry: Entry) -> Iterator[None]:
    """Report an error with the line of the paper's file that it came through, or else the entry's own."""
    filename, line = entry._place
    try:
        yield
    except (Exception, SystemExit) as error:
        lines = [
            each.lineno for each in traceback.extract_tb(error.__traceback__) if each.filename == filename
        ]
        if not lines and not isinstance(error, SymmaintError):
            raise
        kind = "" if isinstance(error, SymmaintError) else f"{type(error).__name__}: "
        message = f"{Path(filename)}, line {lines[-1] if lines else line}, in {entry.id}: {kind}{error}"
        raise (UndecidedError if isinstance(error, UndecidedError) else InputError)(message) from error


def _definition(entry: Definition) -> Formula | None:
    if entry.statement is None:
        return None
    with working_precision():
        scope = read_vocabulary(entry.context).scope
        try:
            return chain_formula(
                [Relation.of(each) for each in read_statement(entry.statement, scope).relations]
            )
        except InputError:
            if entry.binds:
                raise
            return words(entry.statement)


def _simulated(entry: Simulation) -> SimulationResult:
    found = entry.run()
    try:
        numbers = (found.estimate, *found.interval, found.analytic)
        estimate, low, high, analytic = (f"{float(each):.7g}" for each in numbers)
        consistent = bool(found.consistent)
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            "a simulation must return an estimate, an interval, analytic and consistent"
        ) from None
    return SimulationResult(
        entry.id, entry.label, entry.section, entry.about, estimate, (low, high), analytic, consistent
    )
