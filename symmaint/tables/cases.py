"""The cases of a table: each row of a file or list, at each point of the axes."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import zip_longest
from math import prod
from pathlib import Path

from symmaint.errors import InputError, unknown_name
from symmaint.models.base import Model
from symmaint.tables.axes import Axis, split_axes
from symmaint.tables.cells import NumberStyle, decimal_mark, tidy_cell
from symmaint.tables.headers import Names
from symmaint.tables.sheets import find_sheet, without_margins
from symmaint.tables.workbooks import UNCALCULATED, StoredNumber
from symmaint.textfiles import FALLBACK_ENCODING

_SUMMARY = re.compile(r"((grand |sub)?totals?|sum):?", re.IGNORECASE)
_MOST_FORMS = 1000
_NO_VALUE = frozenset({"NA", "N/A", "NAN", "NULL", "-", "--", "—", "?"})


@dataclass(frozen=True)
class Case:
    """`inputs` is the text of the input columns, and `printed` the entry to judge for each solved value."""

    number: int
    inputs: Mapping[str, str]
    arguments: Mapping[str, object]
    printed: Mapping[str, str] = field(default_factory=dict)
    error: str = ""


@dataclass(frozen=True)
class CaseFile:
    """A file of cases, and what the user said about reading it."""

    path: Path
    encoding: str | None = None
    decimal: str | None = None
    worksheet: str | None = None
    keeps_margins: bool = False


class Cases:
    """Can be gone through many times, and holds no more than one row of a file at once.

    `compare` maps a column of printed entries to the solved value that they claim to be.
    """

    def __init__(
        self,
        model: type[Model],
        arguments: Mapping[str, object],
        source: CaseFile | Iterable[Mapping[str, object]] | None = None,
        compare: Mapping[str, str] | None = None,
    ) -> None:
        shared, axes = _shared_and_axes(arguments)
        self.names = Names(model, shared)
        spelt = [self.names.canonical(name) for name in (*shared, *axes)]
        if twice := next((name for name in spelt if spelt.count(name) > 1), None):
            raise InputError(f"{twice} is given twice")
        self.shared = {self.names.canonical(name): value for name, value in shared.items()}
        self.axes = {self.names.canonical(name): values for name, values in axes.items()}
        self.header: tuple[str, ...]
        self._rows: Callable[[], Iterable[tuple[int, Sequence[object]]]]
        self.style = NumberStyle()
        self._notes: dict[str, None] = {}
        self.has_rows = source is not None
        if isinstance(source, CaseFile):
            self._open(source, compare or {})
        else:
            listed = [{}] if source is None else list(source)
            if not all(isinstance(row, Mapping) for row in listed):
                raise InputError("each case must be a mapping from names to values")
            keys = dict.fromkeys(key for row in listed for key in row)
            self.header = tuple(map(str, keys))
            self._rows = partial(enumerate, [[row.get(key, "") for key in keys] for row in listed], 1)
        self.compared = {self._column(heading): value for heading, value in (compare or {}).items()}
        self.parameters = self.names.columns(self.header, reserved=self.compared)
        if len(self.parameters) + len(self.compared) < len(self.header):
            self._learn_inner_names()
            self.parameters = self.names.columns(self.header, reserved=self.compared)
        if both := self.axes.keys() & self.parameters.values():
            raise InputError(f"{both.pop()} is both a column of the cases and a list; give it once")
        self.headings = self._headings()
        self._shared_texts = shared_texts(self.shared, [*self.axes, *self.parameters.values()])
        self._shared_texts |= _settings(self.shared, self.parameters.values())
        self._count = self._survey() * prod(map(len, self.axes.values()))
        if not self._count:
            raise InputError("there are no cases: nothing stands under the header, or a list is empty")

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Case]:
        position = 0
        for number, cells in self._rows():
            row = self._case(number, cells)
            for point in _points(list(self.axes.items())):
                position += 1
                given = self.shared | point
                inputs = dict(row.inputs)
                texts = self._shared_texts | {name: str(value) for name, value in point.items()}
                inputs |= {name: text for name, text in texts.items() if not inputs.get(name)}
                arguments = given | dict(row.arguments)
                yield Case(number if self.has_rows else position, inputs, arguments, row.printed, row.error)

    @property
    def input_columns(self) -> tuple[str, ...]:
        own = [heading for index, heading in enumerate(self.headings) if index not in self.compared]
        return tuple(dict.fromkeys([*own, *self.axes, *self.shared]))

    @property
    def passed_through(self) -> tuple[str, ...]:
        used = self.parameters.keys() | self.compared.keys()
        return tuple(heading for index, heading in enumerate(self.headings) if index not in used)

    def notes(self) -> Iterator[str]:
        """What the user should know about how the cases were read."""
        yield from self._notes
        for heading in self.passed_through:
            if (meant := self.names.nearest(heading)) and meant not in self.parameters.values():
                yield f"the column {heading!r} is only passed through; if it is {meant}, name it so"
        for both in sorted(self.shared.keys() & self.parameters.values()):
            yield f"the column {both} is used; the value given beside the cases fills only its empty cells"

    def _is_case(self, row: tuple[int, Sequence[str]]) -> bool:
        """A spreadsheet's row of totals holds numbers too, and would be solved like any other."""
        number, cells = row
        summary = _SUMMARY.fullmatch(next(filter(None, cells), ""))
        if summary:
            self._notes[f"row {number} is left out, as its first cell says {summary[0]!r}"] = None
        return not summary

    def _headings(self) -> list[str]:
        """A distinct name for each column; a parameter's is its usual spelling."""
        taken = {*self.parameters.values(), *self.shared, *self.axes}
        headings = []
        for index, text in enumerate(self.header):
            heading = self.parameters.get(index) or distinct(text or f"column {index + 1}", taken)
            taken.add(heading)
            headings.append(heading)
        return headings

    def _open(self, file: CaseFile, compare: Mapping[str, str]) -> None:
        def recognized(cells: Sequence[str]) -> int:
            return self.names.count(cells) + sum(cell in compare for cell in cells)

        sheet = find_sheet(file.path, recognized, encoding=file.encoding, worksheet=file.worksheet)
        if sheet is None:
            raise InputError(
                f"{file.path} has no header that names a parameter. A heading is one of "
                f"{', '.join(self.names.known)}, without a unit; in a text file, commas, semicolons or tabs "
                "stand between them"
            )
        if not file.keeps_margins:
            sheet = without_margins(sheet)
        self.header, self._rows = sheet.headings, lambda: filter(self._is_case, sheet.rows())
        if sheet.encoding == FALLBACK_ENCODING and not file.encoding:
            self._notes[
                f"{file.path} is not UTF-8 and was read as Windows-1252; --encoding names another"
            ] = None
        self.style = NumberStyle(decimal_mark(file.decimal), sheet.delimiter == ";")

    def _column(self, heading: str) -> int:
        if not self.header:
            raise InputError("there is nothing to compare without a file of cases")
        for spelling in (str, lambda text: re.sub(r"[\s_]", "", text), lambda text: text.casefold()):
            found = [index for index, text in enumerate(self.header) if spelling(text) == spelling(heading)]
            if len(found) == 1 and (len(heading) > 1 or self.header[found[0]] == heading):
                return found[0]
        raise unknown_name("column", heading, self.header)

    def _learn_inner_names(self) -> None:
        """A column can hold a parameter of the laws, or a symbol of the formulas, in another column."""
        columns = {index: name for index, name in self.parameters.items() if self.names.takes_formulas(name)}
        forms: set[tuple[int, str]] = set()
        for _, cells in self._rows() if columns else ():
            for index in filter(columns.__contains__, range(len(cells))):
                # Reading a formula is slow, and neither its numbers nor their style change its names.
                form = index, re.sub(r"(?<!\w)[\d.]+(e[+-]?\d+)?", "", str(cells[index]))
                if form not in forms and len(forms) < _MOST_FORMS:
                    forms.add(form)
                    with suppress(InputError):  # The row will report it.
                        self.names.learn(columns[index], NumberStyle(",").read(str(cells[index])))

    def _survey(self) -> int:
        """Count the rows, and learn from them how the file writes decimals."""
        count = 0
        for _, cells in self._rows():
            count += 1
            for index in (*self.parameters, *self.compared):
                if index < len(cells) and not isinstance(cells[index], StoredNumber):
                    self.style.observe(str(cells[index]))
        return count

    def _case(self, number: int, cells: Sequence[object]) -> Case:
        inputs: dict[str, str] = {}
        arguments: dict[str, object] = {}
        printed: dict[str, str] = {}
        errors = []
        if len(cells) > len(self.header):
            errors.append(
                f"{len(cells)} cells stand under {len(self.header)} headings; "
                "put a cell that holds a comma in quotes"
            )
        for index, (heading, cell) in enumerate(zip_longest(self.headings, cells[: len(self.header)])):
            cell = "" if cell is None else cell
            if isinstance(cell, str) and (index in self.parameters or index in self.compared):
                try:
                    cell = self._read(cell)
                except InputError as error:
                    errors.append(f"{heading}: {error}")
            if index in self.compared:
                printed[self.compared[index]] = str(cell)
                continue
            inputs[heading] = str(cell)
            if index in self.parameters and str(cell):
                arguments[heading] = cell
        return Case(number, inputs, arguments, printed, "; ".join(errors))

    def _read(self, cell: str) -> str:
        if isinstance(cell, StoredNumber):
            return str(cell)
        if cell == UNCALCULATED:
            raise InputError("its formula has no saved result; open the workbook and save it again")
        if tidy_cell(cell).upper() in _NO_VALUE or cell.startswith("#"):
            raise InputError(f"{cell!r} is not a value; leave the cell empty or give a number")
        return self.style.read(cell)


def shared_texts(shared: Mapping[str, object], varying: Iterable[str]) -> dict[str, str]:
    """The shared arguments as text, in which a law's parameter that varies shows the name of its column."""
    texts = {name: str(value) for name, value in shared.items()}
    for name in varying:
        law, _, parameter = name.partition(".")
        if parameter and law in texts:
            texts[law] = _setting(parameter).sub(f"{parameter}={name}", texts[law], count=1)
    return texts


def _settings(shared: Mapping[str, object], columns: Iterable[str]) -> dict[str, str]:
    """For each column of a law's parameter, the law's own value, which an empty cell stands for."""
    settings = {}
    for name in columns:
        law, _, parameter = name.partition(".")
        if parameter and (found := _setting(parameter).search(str(shared.get(law, "")))):
            settings[name] = found[1].strip()
    return settings


def _setting(parameter: str) -> re.Pattern[str]:
    return re.compile(rf"\b{re.escape(parameter)}\s*=([^,()]*)(?=[,)])")


def distinct(name: str, taken: Container[str]) -> str:
    """`name`, lengthened until it is not taken."""
    while name in taken:
        name += "_input"
    return name


def _shared_and_axes(
    arguments: Mapping[str, object],
) -> tuple[dict[str, object], dict[str, Sequence[object] | Axis]]:
    split: dict[str, object] = {}
    for name, value in arguments.items():
        if value is not None:
            split |= split_axes({name: value}) if isinstance(value, str) else {name: value}
    axes = {name: value for name, value in split.items() if isinstance(value, Axis | list | tuple | range)}
    return {name: value for name, value in split.items() if name not in axes}, dict(axes)


def _points(axes: list[tuple[str, Iterable[object]]]) -> Iterator[dict[str, object]]:
    """The product of the axes, the last varying fastest. `itertools.product` would hold each in memory."""
    if not axes:
        yield {}
        return
    name, values = axes[0]
    for value in values:
        for rest in _points(axes[1:]):
            yield {name: value, **rest}
