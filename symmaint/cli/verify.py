"""`symmaint verify`."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Annotated

import typer

from symmaint.cli.common import AsJson, Exit, console, print_json

if TYPE_CHECKING:
    from symmaint.verification.entries import EntryResult
    from symmaint.verification.loading import Loaded
    from symmaint.verification.results import Verification
    from symmaint.verification.running import Progress

_MOST_JOBS = 8
_PROGRESS_LINES = 10

Papers = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[PAPER or FILE]...",
        help="Bundled papers by name (default: all), or your own files, which are run as Python.",
        show_default=False,
    ),
]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Processes to use.  [default: one a core, up to 8]")
]


def verify(
    papers: Papers = None,
    claim: Annotated[
        list[str] | None, typer.Option(metavar="LABEL", help="Judge only this claim, and show it in full.")
    ] = None,
    jobs: Jobs = None,
    timings: Annotated[bool, typer.Option("--timings", help="Show each claim's processor time.")] = False,
    as_json: AsJson = False,
) -> None:
    """Re-derive papers and judge every claim in them.

    \b
    Example:
      symmaint verify nakagawa
      symmaint verify nakagawa --claim 19
    """
    from symmaint.reports.terminal_verdicts import print_in_full, print_verification
    from symmaint.reports.verdict_records import verification_record
    from symmaint.verification.loading import load_all

    sources, only = _split_ids(papers or [], claim or [])
    verification = verify_with_progress(load_all(tuple(sources)), jobs, only)
    if as_json:
        print_json(verification_record(verification))
    elif only:
        print_in_full(verification)
    else:
        print_verification(verification, timings=timings)
    raise typer.Exit(exit_status(verification))


def verify_with_progress(
    loaded: list["Loaded"], jobs: int | None, only: list[str] | None = None
) -> "Verification":
    from symmaint.verification.running import verify_loaded

    with _progress() as progress, redirect_stdout(sys.stderr):
        return verify_loaded(
            loaded, min(_cores(), _MOST_JOBS) if jobs is None else jobs, only or (), progress
        )


def exit_status(verification: "Verification") -> Exit:
    """Any verdict but the recorded one fails the run, even "undecided": the record no longer stands."""
    return Exit.REFUTED if any(claim.surprise for claim in verification.claims) else Exit.FINE


def _split_ids(papers: list[str], labels: list[str]) -> tuple[list[str], list[str]]:
    """A bundled claim's id, such as nakagawa/19, names its paper too."""
    from symmaint.verification.loading import bundled_papers

    bundled = bundled_papers()
    ids = [
        each for each in papers if "/" in each and each.split("/")[0] in bundled and not each.endswith(".py")
    ]
    sources = [each.split("/")[0] if each in ids else each for each in papers]
    return sources, [*labels, *ids]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _progress() -> Iterator["Progress"]:
    """A bar on a terminal; in a log, a line now and then."""
    if not sys.stderr.isatty():
        yield _log_progress
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        BarColumn(20),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(*columns, console=console(stderr=True), transient=True) as bar:
        task = bar.add_task("deriving", total=None)
        yield lambda done, total, entry: bar.update(task, completed=done, total=total, description=entry.id)


def _log_progress(done: int, total: int, entry: "EntryResult") -> None:
    if total > _PROGRESS_LINES and done * _PROGRESS_LINES // total > (done - 1) * _PROGRESS_LINES // total:
        print(f"verifying: {done} of {total}, at {entry.id}", file=sys.stderr, flush=True)
