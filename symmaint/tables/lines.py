"""The formats that hold a row a line, and so can be streamed and resumed: CSV, TSV and JSON Lines."""

import csv
import importlib.metadata
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from symmaint.errors import InputError
from symmaint.tables.layout import Layout
from symmaint.tables.rows import Row, row_from_dict
from symmaint.version import __version__

FORMAT_NAME = "symmaint-table"
FORMAT_VERSION = 1
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+|/\d+)?", re.ASCII)


def spreadsheet_safe(cell: str) -> str:
    """The cell, marked as text if a spreadsheet would otherwise run it as a formula."""
    runs = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if runs and not _PLAIN_NUMBER.fullmatch(cell) else cell


def delimited_line(cells: Iterable[str], delimiter: str) -> str:
    line = io.StringIO()
    csv.writer(line, delimiter=delimiter).writerow(map(spreadsheet_safe, cells))
    return line.getvalue().removesuffix("\r\n") + "\n"


@dataclass(frozen=True)
class Delimited:
    layout: Layout
    delimiter: str

    def header(self) -> str:
        return delimited_line(self.layout.headings, self.delimiter)

    def line(self, row: Row) -> str:
        return delimited_line(self.layout.cells(row).values(), self.delimiter)

    def records(self, lines: Iterable[str]) -> Iterator[str]:
        """Whole records; a quoted cell may run over several lines."""
        record = ""
        for line in lines:
            record += line
            if record.endswith("\n") and record.count('"') % 2 == 0:
                yield record
                record = ""

    def same_header(self, record: str) -> bool:
        return self._cells(record) == self._cells(self.header())

    def cells(self, record: str) -> dict[str, str]:
        return dict(zip(self.layout.headings, self._cells(record), strict=True))

    def _cells(self, record: str) -> list[str]:
        return next(csv.reader([record], delimiter=self.delimiter))


@dataclass(frozen=True)
class JsonLines:
    layout: Layout

    def header(self) -> str:
        libraries = {name: importlib.metadata.version(name) for name in ("sympy", "mpmath", "python-flint")}
        produced_by = {"program": "symmaint", "version": __version__, "libraries": libraries}
        return _json_line(
            {
                "format": FORMAT_NAME,
                "format_version": FORMAT_VERSION,
                "produced_by": produced_by,
                **self._job(),
            }
        )

    def line(self, row: Row) -> str:
        return _json_line(row.as_dict())

    def records(self, lines: Iterable[str]) -> Iterator[str]:
        return (line for line in lines if line.endswith("\n"))

    def same_header(self, record: str) -> bool:
        saved = json.loads(record)
        if saved["format"] == FORMAT_NAME and saved["format_version"] > FORMAT_VERSION:
            raise InputError(f"it has format version {saved['format_version']}, from a later symmaint")
        return all(saved[key] == value for key, value in self._job().items())

    def cells(self, record: str) -> dict[str, str]:
        return self.layout.cells(row_from_dict(json.loads(record)))

    def _job(self) -> dict[str, Any]:
        layout = self.layout
        return {
            "model": layout.model,
            "digits": layout.digits,
            "inputs": list(layout.inputs),
            "compared": list(layout.compared),
        }


LineFormat = Delimited | JsonLines


def _json_line(record: Mapping[str, Any]) -> str:
    return json.dumps(record) + "\n"
