"""The rows of a CSV, TSV or xlsx file, wherever its header stands and whatever separates its cells."""

import csv
import re
import warnings
import zipfile
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

from symmaint.errors import InputError, import_extra, unknown_name
from symmaint.textfiles import encoding_of, open_text

Cells = list[str]
Rows = Generator[Cells, None, None]
# On a tie the first wins: a file of one column must not be cut at its decimal commas.
_DELIMITERS = "\t;,|"
_HEADER_WITHIN = 100
_CODE_FENCE = ("```",)
_END = "\x1e"
UNCALCULATED = "#UNCALCULATED"


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or a text file with its delimiter."""

    path: Path
    worksheet: str = ""
    delimiter: str = ""
    encoding: str = ""
    header: tuple[str, ...] = ()
    header_row: int = 0

    def rows(self) -> Iterator[tuple[int, Cells]]:
        """The rows under the header that are not empty, numbered as a spreadsheet would."""
        for number, cells in enumerate(self.all_rows(), 1):
            if number > self.header_row and cells and tuple(cells) not in (self.header, _CODE_FENCE):
                yield number, _rejoined(cells, self.delimiter) if self.delimiter else cells

    def all_rows(self) -> Rows:
        with closing(self._text_rows() if self.delimiter else self._workbook_rows()) as rows:
            for row in rows:
                cells = [cell.strip() for cell in row]
                while cells and not cells[-1]:
                    cells.pop()
                yield cells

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
                    yield cells
            except csv.Error:
                pass
            if self.header:
                raise InputError(f"{self.path}, line {start}: a quotation mark opens and never closes")

    def _workbook_rows(self) -> Rows:
        with _workbook(self.path, values=True) as values, _workbook(self.path, values=False) as formulas:
            pages = values[self.worksheet], formulas[self.worksheet]
            for page in pages:
                # Some writers record too small a range, which would cut rows off.
                page.reset_dimensions()
            for shown, typed in zip(*(page.iter_rows() for page in pages), strict=True):
                yield [_cell_text(cell, source) for cell, source in zip_longest(shown, typed)]


def find_sheet(
    path: Path, recognized: Callable[[Cells], int], *, encoding: str | None, worksheet: str | None
) -> Sheet | None:
    """The reading of the file whose header has the most `recognized` names; None if no row has any."""
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a file")
    if path.suffix.lower() in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path} is in a format that symmaint cannot read; save it as xlsx or CSV")
    if path.suffix.lower() in (".xlsx", ".xlsm") or zipfile.is_zipfile(path):
        found = [
            sheet
            for name in _worksheets(path, worksheet)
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


def _worksheets(path: Path, chosen: str | None) -> list[str]:
    with _workbook(path, values=True) as book:
        names = [page.title for page in book.worksheets if chosen or page.sheet_state == "visible"]
    if chosen is not None and chosen not in names:
        raise unknown_name("sheet", chosen, names)
    return names if chosen is None else [chosen]


@contextmanager
def _workbook(path: Path, *, values: bool) -> Iterator[Any]:
    openpyxl = import_extra("openpyxl", "xlsx", "reading an xlsx file")
    try:
        with path.open("rb") as stream:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
                book = openpyxl.load_workbook(stream, read_only=True, data_only=values)
            yield book
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except (zipfile.BadZipFile, KeyError, SyntaxError):
        raise InputError(f"{path} is damaged or is not an xlsx workbook") from None


def _cell_text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        return UNCALCULATED if source.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # Spreadsheets keep 15 digits; any more are the binary residue of a formula.
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    # Restore the trailing zeros that the cell shows, which count when a printed entry is judged.
    shown = re.fullmatch(r"(?:#,##)?0\.(0+)", cell.number_format or "")
    padded = f"{value:.{len(shown[1])}f}" if shown else text
    return padded if float(padded) == float(text) else text
