"""The cells of an xlsx workbook as text, the way a spreadsheet shows them."""

import datetime
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import Any
from xml.parsers import expat

from symmaint.errors import InputError, import_extra, unknown_name
from symmaint.textfiles import opened

UNCALCULATED = "#UNCALCULATED"
# Spreadsheets keep this many digits; any more are the binary residue of a formula.
_DIGITS = 15
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


class StoredNumber(str):
    """A cell that holds a number and not text, so that its point is a decimal one in any language."""


def is_workbook(path: Path) -> bool:
    """Whether the file is xlsx and not text. Other spreadsheets are refused, whatever they are called."""
    if path.suffix.lower() in (".xls", ".xlsb", ".ods", ".numbers"):
        raise InputError(f"{path} is in a format that symmaint cannot read; save it as xlsx or CSV")
    if path.exists():
        with opened(path) as stream:
            if stream.read(len(_OLD_OFFICE_MARK)) == _OLD_OFFICE_MARK:
                raise InputError(f"{path} is an xls workbook or has a password; save it as plain xlsx or CSV")
    return path.suffix.lower() in (".xlsx", ".xlsm") or zipfile.is_zipfile(path)


def worksheets(path: Path, chosen: str | None) -> list[str]:
    """The chosen sheet, else all that are not hidden."""
    with _workbook(path, values=True) as book:
        names = [page.title for page in book.worksheets if chosen or page.sheet_state == "visible"]
    if chosen is not None and chosen not in names:
        raise unknown_name("sheet", chosen, names)
    return names if chosen is None else [chosen]


def worksheet_rows(path: Path, name: str) -> Generator[list[str], None, None]:
    with _workbook(path, values=True) as values, _workbook(path, values=False) as formulas:
        pairs = zip(_cells(values[name]), _cells(formulas[name]), strict=True)
        rows = ([_cell_text(cell, source) for cell, source in zip_longest(*pair)] for pair in pairs)
        yield from _unmerged(rows, _merged_areas(values[name]))


@contextmanager
def _workbook(path: Path, *, values: bool) -> Iterator[Any]:
    openpyxl = import_extra("openpyxl", "xlsx", "reading an xlsx file")
    with opened(path) as stream:
        try:
            with _quietly():
                book = openpyxl.load_workbook(stream, read_only=True, data_only=values)
            yield book
        except Exception as error:  # Damage shows in zip, zlib, XML or any of openpyxl's own checks.
            raise InputError(f"{path} is damaged or is not an xlsx workbook") from error


def _quietly() -> warnings.catch_warnings:
    """openpyxl warns about styles and extensions, which are not read."""
    return warnings.catch_warnings(action="ignore")


def _cells(page: Any) -> Iterator[Any]:
    # Some writers record too small a range, which would cut rows off.
    page.reset_dimensions()
    rows = page.iter_rows()
    while True:
        with _quietly():
            row = next(rows, None)
        if row is None:
            return
        yield row


def _merged_areas(page: Any) -> dict[int, list[Any]]:
    """By their first row. openpyxl reports them only for a sheet that it holds whole in memory."""
    from openpyxl.worksheet.cell_range import CellRange

    areas = defaultdict(list)

    def note(tag: str, attributes: dict[str, str]) -> None:
        if tag.endswith("mergeCell"):
            area = CellRange(attributes["ref"])
            areas[area.min_row].append(area)

    parser = expat.ParserCreate()
    parser.StartElementHandler = note
    with page._get_source() as source:
        parser.ParseFile(source)
    return areas


def _unmerged(rows: Iterable[list[str]], areas: dict[int, list[Any]]) -> Iterator[list[str]]:
    """A merged cell counts for each row that it spans, and for each column if it is a number."""
    spanning: list[tuple[Any, str]] = []
    for number, cells in enumerate(rows, 1):
        spanning = [(area, text) for area, text in spanning if area.max_row >= number]
        spanning += [
            (area, cells[area.min_col - 1]) for area in areas.get(number, ()) if area.min_col <= len(cells)
        ]
        for area, text in spanning if any(cells) else ():
            last = area.max_col if isinstance(text, StoredNumber) else area.min_col
            cells += [""] * (last - len(cells))
            cells[area.min_col - 1 : last] = [text] * (last - area.min_col + 1)
        yield cells


def _cell_text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        return UNCALCULATED if source.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    text = f"{value:.{_DIGITS}g}" if isinstance(value, float) else str(value)
    return StoredNumber(_as_shown(text, cell.number_format or ""))


def _as_shown(text: str, number_format: str) -> str:
    """With the trailing zeros of the cell's format, which count when a printed entry is judged."""
    pattern = _DECORATION.sub("", number_format).partition(";")[0]
    digits = re.search(r"[0#?](?:\.(0*)[#?]*)?(E[+-][0#]+)?(?![0#?,.])", pattern, re.IGNORECASE)
    if not digits:
        return text
    places = len(digits[1] or "")
    shown = format(Decimal(text), f".{places}e" if digits[2] else f".{places + 2 * pattern.count('%')}f")
    is_kept = Decimal(shown) == Decimal(text) and len(Decimal(shown).as_tuple().digits) <= _DIGITS
    return shown if is_kept else text
