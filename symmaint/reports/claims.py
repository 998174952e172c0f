"""The parts of a report that come from the verdicts."""

from collections.abc import Iterator, Sequence

from symmaint.reports.document import Badge, Block, Cell, Inline, Paragraph, Row, Section, Table, row, say
from symmaint.reports.formulas import COLUMN, displayed, inline, listed, names_in, number, prose
from symmaint.reports.scenes import narrows, scene
from symmaint.verification.paper import Claim, Paper
from symmaint.verification.relations import joined
from symmaint.verification.results import (
    ClaimResult,
    Counterexample,
    DefinitionResult,
    Formula,
    Judgement,
    PaperResult,
    SimulationResult,
    Verdict,
)

_CLAIM_COLUMNS = {"Label": 0.15, "Statement": 0.74, "Verdict": 0.11}


def errata(paper: PaperResult, source: Paper, *, evidence: bool) -> tuple[Block, ...]:
    """Without `evidence` nothing is said that could depend on the machine, such as how far a proof got."""
    stated = {claim.id: claim for claim in source.claims}
    sections = (
        Section(_title(each), tuple(_erratum(each, stated[each.id], paper, evidence)), each.verdict)
        for each in paper.findings
        if not each.ours
    )
    return tuple(sections) or (say("No statement of this paper was refuted."),)


def verdict_tables(paper: PaperResult) -> Iterator[Block]:
    """A table for each section; an entry outside all of them stays with the entries before it."""
    names = _symbols(paper)
    groups: list[tuple[str, list[Row]]] = []
    for entry in (each for each in paper.entries if not isinstance(each, SimulationResult)):
        if not groups or entry.section not in ("", groups[-1][0]):
            groups.append((entry.section, []))
        groups[-1][1].append(_row(entry, names))
    for heading, rows in groups:
        table = Table(_CLAIM_COLUMNS, tuple(rows))
        yield Section(heading, (table,)) if heading else table


def printed_numbers(paper: PaperResult) -> Iterator[Block]:
    rows = tuple(
        row(
            claim.label,
            (say(*inline(claim.judgement.statement)),),
            number(found.computed),
            found.match + ("" if found.certified else "; the value is an estimate"),
            Badge(claim.verdict),
            kind=claim.verdict,
        )
        for claim in paper.claims
        if (found := claim.judgement.number) and not claim.ours
    )
    if rows:
        wording = paper.wording.capitalize()
        yield Table({"Label": 0.24, wording: 0.3, "True value": 0.2, "Match": 0.15, "Verdict": 0.11}, rows)


def simulations(paper: PaperResult) -> Iterator[Block]:
    rows = tuple(
        row(
            each.about or each.label,
            number(each.estimate),
            (say(*listed(([number(end)] for end in each.interval), " to ")),),
            number(each.analytic),
            "yes" if each.consistent else "NO",
        )
        for each in paper.simulations
    )
    if rows:
        yield say("The process was played out at random. This is statistical evidence, and never a verdict.")
        columns = {"Quantity": 0.33, "Estimate": 0.14, "Interval": 0.26, "Analytic": 0.14, "Consistent": 0.13}
        yield Table(columns, rows)


def _symbols(paper: PaperResult) -> frozenset[str]:
    """The names in the paper's formulas, which are set as mathematics in its notes too."""
    judgements = [each for claim in paper.claims for each in (claim.judgement, claim.correction) if each]
    defined = [each.statement for each in paper.definitions if each.statement]
    return names_in([*defined, *(each.statement for each in judgements)])


def _title(claim: ClaimResult) -> str:
    return f"{claim.id}: {claim.about}" if claim.about else claim.id


def _erratum(claim: ClaimResult, stated: Claim, paper: PaperResult, evidence: bool) -> Iterator[Block]:
    judgement, correction = claim.judgement, claim.correction
    yield say(*_assuming(judgement.domain, "Assuming "), lead=f"{paper.wording.capitalize()}.")
    yield displayed(judgement.statement)
    if correction:
        yield from _correction(claim, correction, narrows(stated))
        if evidence or not correction.verdict.holds:
            yield say("The correction: ", Badge(correction.verdict), f". {correction.evidence}", aside=True)
    yield from scene(stated, claim)
    if judgement.suggestion:
        yield say(f"{judgement.suggestion.edit}:", lead="Suggestion.")
        yield displayed(judgement.suggestion.statement)
    if judgement.number:
        yield say(judgement.evidence, lead="True value.")
    elif judgement.counterexample:
        yield from _counterexample(judgement.counterexample, judgement.statement)
    if note := _note(claim):
        yield say(*prose(note, _symbols(paper)), lead="Note.")
    if claim.surprise:
        yield _surprise(claim)


def _correction(claim: ClaimResult, correction: Judgement, narrowed: bool) -> Iterator[Block]:
    added = claim.added if narrowed else ()
    if correction.statement == claim.judgement.statement:
        words = _assuming(added, "The same statement, assuming ") or ["The same statement, in other cases."]
        yield say(*words, lead="Corrected.")
    else:
        yield say(*_assuming(added, "Assuming also "), lead="Corrected.")
        yield displayed(correction.statement)


def _counterexample(found: Counterexample, statement: Formula) -> Iterator[Block]:
    point = listed((inline(joined(pair, " = ", " = ")) for pair in found.point), ", ")
    start = ["At ", *point, ", the"] if point else ["The"]
    apart = ["; they differ by ", number(found.gap)] if found.left == found.right and found.gap != "0" else []
    sides = [" left side is ", number(found.left), " and the right side is ", number(found.right), *apart]
    is_part = found.relation != statement
    yield say(*start, *sides, ", in this part:" if is_part else ".", lead="Counterexample.")
    if is_part:
        yield displayed(found.relation)


def _row(entry: ClaimResult | DefinitionResult, names: frozenset[str]) -> Row:
    about: Cell = (say(*prose(entry.about, names)),) if entry.about else ()
    if isinstance(entry, DefinitionResult):
        formula = (displayed(entry.statement, COLUMN),) if entry.statement else ()
        return row(entry.label, about + formula, "defined", kind="defined")
    statement = (*about, displayed(entry.judgement.statement, COLUMN), *_remarks(entry, names))
    return row(entry.label, statement, Badge(entry.verdict), kind=entry.verdict)


def _remarks(claim: ClaimResult, names: frozenset[str]) -> Iterator[Paragraph]:
    judgement = claim.judgement
    if claim.verdict is Verdict.REFUTED and not claim.ours:
        yield say("See the errata.", aside=True)
        return
    failure = f"It fails {judgement.counterexample}." if judgement.counterexample else ""
    said = " ".join(filter(None, (judgement.evidence, failure, *judgement.warnings)))
    note = prose(f" {_note(claim)}".rstrip(), names)
    yield say(
        *_assuming(judgement.domain, "Assuming "), " " * bool(judgement.domain) + said, *note, aside=True
    )
    if claim.surprise:
        yield _surprise(claim)


def _assuming(conditions: Sequence[Formula], opening: str) -> list[Inline]:
    return [opening, *listed(map(inline, conditions), "; "), "."] if conditions else []


def _note(claim: ClaimResult) -> str:
    return " ".join([*(f"{remark.capitalize()}." for remark in claim.remarks), claim.note]).strip()


def _surprise(claim: ClaimResult) -> Paragraph:
    return say(f"{claim.surprise}.", lead="Not as recorded:")
