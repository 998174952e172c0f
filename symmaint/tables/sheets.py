"""The rows of a CSV, TSV or xlsx file, wherever its header stands and whatever separates its cells."""

import csv
import re
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from symmaint.errors import InputError
from symmaint.tables.workbooks import is_workbook, worksheet_rows, worksheets
from symmaint.textfiles import encoding_of, open_text

Cells = list[str]
Rows = Generator[Cells, None, None]
# On a tie the first wins: a file of one column must not be cut at its decimal commas.
_DELIMITERS = "\t;,|"
_HEADER_WITHIN = 100
_CODE_FENCE = ["```"]
_RULE = re.compile(r"[-=:+]*(---|===)[-=:+]*")
_END = "\x1e"


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or a text file with its delimiter."""

    path: Path
    worksheet: str = ""
    delimiter: str = ""
    encoding: str = ""
    header: tuple[str, ...] = ()
    header_row: int = 0
    unused: frozenset[int] = frozenset()

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(self._used(self.header))

    def rows(self) -> Iterator[tuple[int, Cells]]:
        """The rows under the header that are not empty, numbered as a spreadsheet would."""
        skipped: tuple[Cells, ...] = [], _CODE_FENCE, _trimmed(list(self.header))
        for number, cells in enumerate(self.all_rows(), 1):
            if number > self.header_row and cells not in skipped and not _RULE.fullmatch("".join(cells)):
                yield number, self._used(_rejoined(cells, self.delimiter) if self.delimiter else cells)

    def all_rows(self) -> Rows:
        rows = self._text_rows() if self.delimiter else worksheet_rows(self.path, self.worksheet)
        with closing(rows):
            yield from map(_trimmed, rows)

    def _used(self, cells: Sequence[str]) -> Cells:
        return [cell for index, cell in enumerate(cells) if index not in self.unused]

    def _text_rows(self) -> Rows:
        with open_text(self.path, self.encoding) as text:
            # A quotation mark left open swallows the rest of the file, and with it this last line.
            lines = chain((line.rstrip("\x1a") for line in text), [_END])
            reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
            start = 1
            try:
                for cells in reader:
                    if cells == [_END]:
                        return
                    if cells and cells[-1].endswith(_END):
                        break
                    start = reader.line_num + 1
                    yield [cell.strip() for cell in cells]
            except csv.Error:
                pass
            if self.header:
                raise InputError(f"{self.path}, line {start}: a quotation mark opens and never closes")


def find_sheet(
    path: Path, recognized: Callable[[Cells], int], *, encoding: str | None, worksheet: str | None
) -> Sheet | None:
    """The reading of the file whose header has the most `recognized` names; None if no row has any."""
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a file")
    if is_workbook(path):
        found = [
            sheet
            for name in worksheets(path, worksheet)
            if (sheet := _headed([Sheet(path, name)], recognized))
        ]
        if len(found) > 1:
            names = ", ".join(sheet.worksheet for sheet in found)
            raise InputError(f"{path} has cases on several sheets ({names}); choose one with --sheet")
        return found[0] if found else None
    encoding = encoding_of(path, encoding)
    return _headed([Sheet(path, "", delimiter, encoding) for delimiter in _DELIMITERS], recognized)


def _headed(readings: list[Sheet], recognized: Callable[[Cells], int]) -> Sheet | None:
    best, most = None, 0
    for sheet in readings:
        with closing(sheet.all_rows()) as rows:
            for number, cells in enumerate(islice(rows, _HEADER_WITHIN), 1):
                if (count := recognized(cells)) > most:
                    best, most = replace(sheet, header=tuple(cells), header_row=number), count
    return best


def without_margins(sheet: Sheet) -> Sheet:
    """Without the columns that are only a margin, and with a workbook's cells beside the last heading."""
    if sheet.delimiter and all(sheet.header):
        return sheet
    rows = chain([sheet.header], (cells for _, cells in sheet.rows()))
    filled = {index for cells in rows for index, cell in enumerate(cells) if cell}
    # In a text file, a cell too many more likely comes from a comma in a number.
    width = len(sheet.header) if sheet.delimiter else max(filled) + 1
    header = sheet.header + ("",) * (width - len(sheet.header))
    return replace(sheet, header=header, unused=frozenset(range(width)) - filled)


def _trimmed(cells: Cells) -> Cells:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _rejoined(cells: Cells, delimiter: str) -> Cells:
    """Mend a law that was typed without quotation marks and so cut at its own commas."""
    joined: Cells = []
    for cell in cells:
        cut = joined and re.search(r"\w\([^()]*=[^()]*$", joined[-1]) and re.match(r"\w+\s*=", cell)
        if cut:
            joined[-1] += f"{delimiter} {cell}"
        else:
            joined.append(cell)
    return joined
