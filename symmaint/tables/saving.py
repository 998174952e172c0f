"""Writing rows to a file as they come, so that an interrupted run keeps them and can be resumed."""

import csv
import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from pathlib import Path

from symmaint.errors import InputError
from symmaint.tables.cases import Case
from symmaint.tables.layout import Layout
from symmaint.tables.lines import JsonLines, LineFormat
from symmaint.tables.rows import Row, row_from_dict


@dataclass
class Tally:
    """What the rows so far came to."""

    rows: int = 0
    bad: int = 0
    undecided: int = 0
    estimated: int = 0
    verdicts: Counter[str] = field(default_factory=Counter)

    def add_row(self, row: Row) -> None:
        is_estimated = bool(row.values) and not row.certified
        self._add(row.error, is_estimated, [each.verdict for each in row.comparisons.values()])

    def add_saved(self, layout: Layout, cells: Mapping[str, str]) -> None:
        verdicts = [cells[f"{name}_verdict"] for name in layout.compared]
        self._add(cells["error"], cells["certified"] == "false", verdicts)

    def _add(self, error: str, is_estimated: bool, verdicts: Iterable[str]) -> None:
        self.rows += 1
        if error:
            undecided = error.partition(": ")[2].startswith("undecided")
            self.undecided += undecided
            self.bad += not undecided
        self.estimated += is_estimated
        for verdict in filter(None, verdicts):
            self.verdicts[verdict] += 1


def append_rows(path: Path, form: LineFormat, rows: Iterable[Row], *, fresh: bool) -> None:
    try:
        with path.open(
            "w" if fresh else "a", encoding="utf-8", newline="", errors="backslashreplace"
        ) as file:
            if fresh:
                file.write(form.header())
            for row in rows:
                file.write(form.line(row))
                file.flush()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def resume(
    path: Path, form: LineFormat, cases: Iterator[Case], solve: Callable[[Case], Row], tally: Tally
) -> bool:
    """Move `cases` past the rows that the file holds, and cut off a half-written one.

    Returns whether the file has a header to go on from. It is changed only if it belongs to this very table.
    """
    try:
        length = _check_saved(path, form, cases, solve, tally)
        with path.open("r+b") as file:
            file.truncate(length)
    except InputError as error:
        raise InputError(f"cannot resume {path}: {error}") from None
    except (ValueError, KeyError, TypeError, AttributeError, csv.Error):
        raise InputError(
            f"cannot resume {path}: it is damaged, or is not a table that symmaint wrote"
        ) from None
    except OSError as error:
        raise InputError(f"cannot resume {path}: {error.strerror}") from None
    return length > 0


def saved_rows(path: Path) -> Iterator[Row]:
    """The rows of a JSON Lines table."""
    with path.open(encoding="utf-8") as file:
        next(file)
        yield from (row_from_dict(json.loads(line)) for line in file)


def _check_saved(
    path: Path, form: LineFormat, cases: Iterator[Case], solve: Callable[[Case], Row], tally: Tally
) -> int:
    """The length in bytes of the whole records."""
    layout = form.layout
    last_solved: tuple[Case, dict[str, str]] | None = None
    with path.open(encoding="utf-8", newline="", errors="surrogateescape") as file:
        records = form.records(file)
        header = next(records, "")
        if not (form.same_header(header) if header else path.stat().st_size == 0):
            raise InputError("it was made with another model, other digits or other columns")
        length = _size(header)
        for record in records:
            cells, case = form.cells(record), next(cases, None)
            if case is None:
                raise InputError("it has more rows than there are cases")
            expected = form.cells(form.line(Row(case.number, case.inputs)))
            printed = {f"{name}_printed": text for name, text in case.printed.items() if not cells["error"]}
            if not all(
                _is_same_input(cells[heading], expected[heading], is_argument=name in case.arguments)
                for name, heading in layout.input_headings.items()
            ) or any(cells[name] != text for name, text in printed.items()):
                raise InputError(f"its row for case {case.number} has other inputs than that case has now")
            last_solved = last_solved if cells["error"] else (case, cells)
            tally.add_saved(layout, cells)
            length += _size(record)
    # A CSV file records neither the model nor the digits, so solve one of its rows again.
    if last_solved and not isinstance(form, JsonLines):
        again = form.cells(form.line(solve(last_solved[0])))
        if any(again[name] != last_solved[1][name] for name in layout.values):
            raise InputError("it was made with another model or other digits")
    return length


def _is_same_input(saved: str, now: str, *, is_argument: bool) -> bool:
    """Saved tables also hold dates with their midnight, unformatted numbers, and cells left unfilled."""
    if saved in (now, f"{now} 00:00:00") or not (saved or is_argument):
        return True
    try:
        return Decimal(saved) == Decimal(now)
    except InvalidOperation:
        return False


def _size(record: str) -> int:
    return len(record.encode("utf-8", "surrogateescape"))
