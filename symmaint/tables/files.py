"""A run that writes its table to a file, and can take up an earlier run's rows."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from symmaint.errors import InputError
from symmaint.outputfiles import replacing, require_writable
from symmaint.tables.cases import Case
from symmaint.tables.layout import Layout
from symmaint.tables.lines import JsonLines
from symmaint.tables.output import line_format, render
from symmaint.tables.rows import Row
from symmaint.tables.saving import Tally, append_rows, resume, saved_rows

_UNNAMED = re.compile(r"\bcolumn \d+")


class TableFile:
    """A format that holds a row a line is written in place. Any other is made from a journal at the end."""

    def __init__(self, path: Path, format_name: str, layout: Layout, grid: Sequence[str] | None) -> None:
        self.path, self._format_name, self._layout, self._grid = path, format_name, layout, grid
        form = line_format(format_name, layout, grid)
        self.journal = path if form else path.with_name(path.name + ".partial.jsonl")
        self._form = form or JsonLines(layout)
        self._fresh = True

    def start(self, *, overwrite: bool) -> None:
        if self.journal.is_file() and not overwrite:
            raise InputError(
                f"{self.journal} exists; add --resume to go on with it, or --overwrite to replace it"
            )
        require_writable(self.path, overwrite=overwrite)

    @property
    def has_margins(self) -> bool:
        """Whether the saved table has a column, such as `column 1`, for an empty one in the file of cases."""
        try:
            with self.journal.open(encoding="utf-8", errors="replace") as file:
                header = next(self._form.records(file), "")
        except OSError:
            return False
        return bool(set(_UNNAMED.findall(header)) - set(_UNNAMED.findall(self._form.header())))

    def take_up(self, cases: Iterator[Case], solve: Callable[[Case], Row], tally: Tally) -> None:
        """Move `cases` past the rows that an earlier run saved."""
        if self.journal.is_file():
            self._fresh = not resume(self.journal, self._form, cases, solve, tally)
        else:
            self.start(overwrite=False)

    def write(self, rows: Iterable[Row]) -> None:
        append_rows(self.journal, self._form, rows, fresh=self._fresh)
        if self.journal != self.path:
            write_whole(
                self.path, render(self._format_name, self._layout, saved_rows(self.journal), self._grid)
            )
            self.journal.unlink()


def write_whole(path: Path, pieces: Iterable[str]) -> None:
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        file.writelines(pieces)
