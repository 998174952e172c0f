"""Verdicts for the terminal."""

from collections.abc import Iterable

from symmaint.reports.terminal import line_width, print_wrapped
from symmaint.verification.results import (
    ClaimResult,
    DefinitionResult,
    Formula,
    Judgement,
    PaperResult,
    SimulationResult,
    Verification,
    tally,
)

_LABEL_WIDTH = 16
_WIDEST_LABEL = 30


def print_judgement(judgement: Judgement, indent: str = "") -> None:
    _print_rows(judgement.details(), indent)


def print_verification(verification: Verification, *, timings: bool) -> None:
    for paper in verification.papers:
        _print_table(paper, timings)
        _print_findings(paper)
        _print_simulations(paper)
        print()
    _print_summary(verification)


def print_in_full(verification: Verification) -> None:
    entries = [(paper, entry) for paper in verification.papers for entry in paper.entries]
    for number, (paper, entry) in enumerate(entries):
        if number:
            print()
        _heading(entry.id, entry.about)
        if isinstance(entry, ClaimResult):
            _print_claim(entry, paper)
        elif isinstance(entry, DefinitionResult):
            _print_rows([("Definition", entry.statement or "in words")], "  ")
        else:
            _print_rows([("Simulation", str(entry))], "  ")


def _print_claim(claim: ClaimResult, paper: PaperResult) -> None:
    print_judgement(claim.judgement, "  ")
    transcribed = paper.transcribed and not claim.ours
    _print_rows([("Note", "The formula is as transcribed.")] * transcribed + _notes(claim), "  ")
    if claim.correction:
        print_wrapped("Corrected:", "  ", "bold")
        print_judgement(claim.correction, "  ")


def _print_table(paper: PaperResult, timings: bool) -> None:
    print_wrapped(_plain(paper.name), style="bold")
    print_wrapped(_plain(paper.citation))
    rows = [each for each in paper.entries if not isinstance(each, SimulationResult)]
    width = min(max((len(each.label) for each in rows), default=0), _WIDEST_LABEL)
    section = None
    for entry in rows:
        if entry.section != section:
            section = entry.section
            print()
            if section:
                print_wrapped(_plain(section), style="bold")
        claim = entry if isinstance(entry, ClaimResult) else None
        seconds = (f"{claim.seconds:5.2f}s " if claim else " " * 7) if timings else ""
        mark = "!" if claim and claim.surprise else " "
        start = f"{mark} {entry.label:<{width}}  {claim.verdict if claim else 'defined':<9}  {seconds}"
        statement = claim.judgement.statement if claim else getattr(entry, "statement", None)
        about = f"{'(ours) ' if claim and claim.ours else ''}{entry.about or statement or ''}"
        style = "dim" if not claim else None if claim.verdict.holds and not claim.surprise else "yellow"
        room = (line_width() - len(start)) * (3 if entry.about else 1)
        print_wrapped(_shortened(_plain(about), room) or "-", start, style)


def _print_findings(paper: PaperResult) -> None:
    for claim in paper.claims:
        if claim.verdict.holds and not claim.surprise:
            continue
        print()
        _heading(claim.id, claim.about)
        judgement = claim.judgement
        rows: list[tuple[str, Formula | str]] = [
            (
                "Statement" if claim.ours else paper.wording.capitalize(),
                _shortened(judgement.statement.text, 600),
            )
        ]
        found = judgement.counterexample if not judgement.number else None
        rows.append((claim.verdict.capitalize(), str(found or judgement.evidence)))
        if judgement.suggestion:
            rows.append(("Suggestion", f"{judgement.suggestion.edit}."))
        _print_rows([*rows, *_correction(claim), *_notes(claim)], "  ")


def _correction(claim: ClaimResult) -> list[tuple[str, Formula | str]]:
    correction = claim.correction
    if correction is None:
        return []
    parts = [_shortened(correction.statement.text, 600)] * (correction.statement != claim.judgement.statement)
    parts += [f"assuming {'; '.join(map(str, claim.added))}"] * bool(claim.added)
    rows: list[tuple[str, Formula | str]] = [
        ("Correction", f"{', '.join(parts) or 'in other cases'} ({correction.verdict})")
    ]
    if not correction.verdict.holds:
        rows.append(("", str(correction.counterexample or correction.evidence)))
    return rows


def _notes(claim: ClaimResult) -> list[tuple[str, Formula | str]]:
    note = " ".join([*(f"{remark.capitalize()}." for remark in claim.remarks), claim.note]).strip()
    rows: list[tuple[str, Formula | str]] = [("Note", note), ("Not as recorded", claim.surprise)]
    return [(label, text) for label, text in rows if text]


def _print_simulations(paper: PaperResult) -> None:
    if paper.simulations:
        print()
        print_wrapped("Simulation (statistical evidence, not a verdict)", style="bold")
    for each in paper.simulations:
        print_wrapped(
            _plain(f"{each.about or each.label}: {each}."), "  ", None if each.consistent else "yellow"
        )


def _print_summary(verification: Verification) -> None:
    print_wrapped("Summary", style="bold")
    width = min(max(len(paper.name) for paper in verification.papers), _WIDEST_LABEL)
    for paper in verification.papers:
        print_wrapped(
            f"{tally(paper.claims)}; {len(paper.definitions)} defined", f"  {paper.name:<{width}}  "
        )
    if len(verification.papers) > 1:
        print_wrapped(tally(verification.claims), f"  {'in all':<{width}}  ")
    if surprises := [claim.id for claim in verification.claims if claim.surprise]:
        print_wrapped(f"Not as recorded: {', '.join(surprises)}", style="yellow")
    else:
        print_wrapped("Every verdict is the one recorded. To see a claim in full, add --claim LABEL.")


def _heading(name: str, about: str) -> None:
    print_wrapped(_plain(f"{name}: {about}" if about else name), style="bold")


def _print_rows(rows: Iterable[tuple[str, Formula | str]], indent: str) -> None:
    for label, content in rows:
        style = (
            "bold" if label == "Verdict" else "yellow" if label in ("Warning", "Not as recorded") else None
        )
        print_wrapped(_plain(str(content)), f"{indent}{label:<{_LABEL_WIDTH}}", style)


def _plain(text: str) -> str:
    """One line with no control characters, which a terminal would obey."""
    return "".join(each if each.isprintable() else " " for each in text)


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: max(width - 3, 0)].rstrip() + "..."
