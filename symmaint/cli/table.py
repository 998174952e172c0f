"""`symmaint table`."""

import sys
from collections.abc import Generator, Iterable
from contextlib import closing
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from symmaint.cli.common import Assignments, Digits, Exit, ModelName, Overwrite, console, parse_assignments
from symmaint.errors import InputError

if TYPE_CHECKING:
    from symmaint.tables.rows import Row
    from symmaint.tables.saving import Tally

_MOST_WARNINGS = 5


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


def table(
    name: ModelName,
    assignments: Assignments = None,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="A CSV, TSV or xlsx file with a case a row.")
    ] = None,
    digits: Digits = 15,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write here; the extension sets the format."),
    ] = None,
    format_name: Annotated[
        str | None, typer.Option("--format", metavar="FORMAT", help="text, csv, tsv, jsonl or latex.")
    ] = None,
    grid: Annotated[
        str | None,
        typer.Option(metavar="ROWS,COLUMNS", help="A two-way grid; add ,VALUE for one value only."),
    ] = None,
    compare: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Judge a column of printed entries.")
    ] = None,
    overwrite: Overwrite = False,
    resume: Annotated[bool, typer.Option("--resume", help="Go on with an interrupted run.")] = False,
    jobs: Annotated[int, typer.Option(metavar="N", min=0, help="Processes to use; 0 means every core.")] = 1,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Use this Dask cluster.")] = None,
    decimal: Annotated[DecimalMark | None, typer.Option(help="The file's decimal mark.")] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="The file's code page.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet.")] = None,
) -> None:
    """Solve many cases, from lists, ranges or a file.

    A list is written 2,5,10 and a range 2:10:0.5.

    \b
    Example:
      symmaint table age-replacement cp=1 cf=2:10:2 --grid cf,failure.shape \\
          'failure=weibull(shape=[1.5, 2, 3], scale=1000)' --digits 8
    """
    from symmaint.models.base import check_digits
    from symmaint.tables.cases import CaseFile, Cases
    from symmaint.tables.files import TableFile
    from symmaint.tables.layout import lay_out
    from symmaint.tables.output import choose_format, render
    from symmaint.tables.rows import resolve, solve_case
    from symmaint.tables.running import open_executor, solve_cases
    from symmaint.tables.saving import Tally

    check_digits(digits)
    output = None if output == Path("-") else output
    _check_files(source, output, resume=resume, overwrite=overwrite)
    chosen = choose_format(format_name, output)
    model = resolve(name)
    # A saved table may have columns for the margins of the file of cases, and must go on with them.
    for keeps_margins in (False, True):
        case_file = CaseFile(source, encoding, decimal, sheet, keeps_margins) if source else None
        cases = Cases(model, parse_assignments(assignments), case_file, _compared(compare))
        for note in () if keeps_margins else cases.notes():
            _say(f"note: {note}")
        layout = lay_out(model, cases, digits)
        axes = [cases.names.canonical(each.strip()) for each in grid.split(",")] if grid else None
        file = output and TableFile(output, chosen, layout, axes)
        if not (file and resume and file.has_margins):
            break
    tally, remaining = Tally(), iter(cases)
    if file and resume:
        file.take_up(remaining, lambda case: solve_case(name, case, digits), tally)
    elif file:
        file.start(overwrite=overwrite)
    try:
        with (
            open_executor(jobs, scheduler) as (executor, workers),
            closing(solve_cases(name, remaining, digits, executor, workers)) as solved,
            closing(_watched(solved, tally, len(cases), bar=bool(file) or not sys.stdout.isatty())) as rows,
        ):
            if file:
                file.write(rows)
            else:
                for piece in render(chosen, layout, rows, axes):
                    print(piece, end="", flush=True)
    except KeyboardInterrupt:
        kept = f" {file.journal} keeps the finished rows; add --resume to go on." if file else ""
        _say(f"interrupted.{kept}")
        raise typer.Exit(Exit.INTERRUPTED) from None
    raise typer.Exit(_conclude(tally, output))


def _check_files(source: Path | None, output: Path | None, *, resume: bool, overwrite: bool) -> None:
    if resume and (overwrite or output is None):
        raise InputError("--resume needs --output, and cannot go with --overwrite")
    if source and output and source.exists() and output.exists() and source.samefile(output):
        raise InputError(f"{output} is also the file of cases; write the table to another file")


def _compared(pairs: list[str] | None) -> dict[str, str]:
    """A column's heading may hold any character, so split at the last equals sign."""
    compared: dict[str, str] = {}
    for pair in pairs or []:
        column, _, value = (part.strip() for part in pair.rpartition("="))
        if compared.setdefault(column or value, value) != value:
            raise InputError(f"the column {column or value} is compared with two values")
    return compared


def _watched(rows: Iterable["Row"], tally: "Tally", total: int, *, bar: bool) -> Generator["Row", None, None]:
    """The rows, counted and with their errors and warnings reported on the way."""
    from rich.progress import MofNCompleteColumn, Progress

    warned: set[str] = set()
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    shown = bar and sys.stderr.isatty()
    with Progress(
        *columns, console=console(stderr=True), transient=True, redirect_stdout=False, disable=not shown
    ) as progress:
        task = progress.add_task("Solving", total=total, completed=tally.rows)
        for row in rows:
            tally.add_row(row)
            if row.error:
                _say(row.error)
            for warning in row.warnings:
                if warning not in warned and len(warned) < _MOST_WARNINGS:
                    warned.add(warning)
                    _say(f"row {row.number}: warning: {warning}")
            yield row
            if shown:
                progress.advance(task)


def _conclude(tally: "Tally", output: Path | None) -> Exit:
    counts = {"with bad input": tally.bad, "undecided": tally.undecided, "not certified": tally.estimated}
    details = "".join(f", {count} {what}" for what, count in counts.items() if count)
    if output or details:
        _say(f"{tally.rows} row{'s' * (tally.rows != 1)}{f' in {output}' if output else ''}{details}")
    if tally.verdicts:
        _say(
            "printed entries: " + ", ".join(f"{count} {verdict}" for verdict, count in tally.verdicts.items())
        )
    if tally.bad:
        return Exit.BAD_INPUT
    if tally.verdicts["wrong"]:
        return Exit.REFUTED
    return Exit.UNDECIDED if tally.undecided or tally.verdicts["undecided"] else Exit.FINE


def _say(message: str) -> None:
    print(f"symmaint: {message}", file=sys.stderr)
