"""`symmaint.table`: many cases of one model, from Python."""

import os
import pickle
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from itertools import islice
from pathlib import Path
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from symmaint.errors import InputError, unknown_name
from symmaint.models.arguments import merge_arguments
from symmaint.models.base import Model, check_digits
from symmaint.outputfiles import require_writable
from symmaint.tables.arrays import ArrayRows, broadcast, solve_arrays
from symmaint.tables.cases import CaseFile, Cases
from symmaint.tables.display import long_display
from symmaint.tables.files import write_whole
from symmaint.tables.layout import Layout, lay_out
from symmaint.tables.output import choose_format, render
from symmaint.tables.rows import ModelReference, Row, resolve
from symmaint.tables.running import solve_cases
from symmaint.tables.typeset import markdown

_ROWS_DISPLAYED = 50
CaseSource = str | os.PathLike[str] | Iterable[Mapping[str, object]]


class Table:
    """The rows of a table, in the order of its cases. `table["T"]` is a column of doubles."""

    def __init__(self, layout: Layout, rows: Sequence[Row], headings: Mapping[str, str]) -> None:
        self._layout = layout
        self._rows = rows
        self._headings = headings

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: str) -> NDArray[np.float64]: ...
    def __getitem__(self, key: int | str) -> Row | NDArray[np.float64]:
        if not isinstance(key, str):
            return self._rows[key]
        if key not in self._layout.values:
            raise unknown_name("solved value", key, self._layout.values)
        if isinstance(self._rows, ArrayRows):
            return self._rows.column(key)
        return np.array([float(row.values.get(key, np.nan)) for row in self._rows])

    @property
    def certified(self) -> bool:
        """Whether every row was solved with proven digits."""
        return all(row.certified for row in self._rows)

    @property
    def errors(self) -> tuple[str, ...]:
        """The message of each row that has no values; its place in a column holds NaN."""
        rows = self._rows.proven.values() if isinstance(self._rows, ArrayRows) else self._rows
        return tuple(row.error for row in rows if row.error)

    def render(self, format: str = "text", *, grid: Sequence[str] | None = None) -> str:
        """The table as text, csv, tsv, jsonl or latex; `grid` is (ROWS, COLUMNS[, VALUE])."""
        return "".join(self._pieces(choose_format(format, None), grid))

    def write(
        self, path: str | os.PathLike[str], *, grid: Sequence[str] | None = None, overwrite: bool = False
    ) -> None:
        """Save the table in the format that the file's extension means."""
        file = Path(path)
        require_writable(file, overwrite=overwrite)
        write_whole(file, self._pieces(choose_format(None, file), grid))

    def _pieces(self, format: str, grid: Sequence[str] | None) -> Iterator[str]:
        names = grid.split(",") if grid and isinstance(grid, str) else grid or ()
        return render(
            format, self._layout, self._rows, [self._headings.get(name.strip(), name) for name in names]
        )

    def __str__(self) -> str:
        return self.render().rstrip()

    def __repr__(self) -> str:
        return f"<Table of {len(self)} rows of {self._layout.model}>"

    def _repr_markdown_(self) -> str:
        shown = markdown(self._layout, long_display(self._layout, islice(self._rows, _ROWS_DISPLAYED)))
        return shown + (
            f"\n\nThe first {_ROWS_DISPLAYED} of {len(self)} rows." * (len(self) > _ROWS_DISPLAYED)
        )


@overload
def table(
    model: ModelReference | Model,
    /,
    cases: CaseSource | None = None,
    *,
    stream: Literal[True],
    **arguments: Any,
) -> Iterator[Row]: ...
@overload
def table(model: ModelReference | Model, /, cases: CaseSource | None = None, **arguments: Any) -> Table: ...
def table(
    model: ModelReference | Model,
    /,
    cases: CaseSource | None = None,
    *,
    digits: int | None = None,
    compare: Mapping[str, str] | None = None,
    executor: Executor | None = None,
    stream: bool = False,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    **arguments: Any,
) -> Table | Iterator[Row]:
    """Solve a model, given by name, class or instance, for many cases.

    `cases` is a CSV, TSV or xlsx file, or mappings from names to values. An argument that is a list, a tuple
    or a range is an axis: every combination is solved, to `digits` proven digits (15 by default).

    NumPy arrays are broadcast against each other instead. Unless `digits` is given, a renewal model in one
    variable then takes a vectorized double-precision path, whose rows are marked as not certified.

    With `stream=True` the rows are yielded as they are solved and are not kept.
    """
    if digits is not None:
        check_digits(digits)
    if not isinstance(model, str | Model) and not (isinstance(model, type) and issubclass(model, Model)):
        raise InputError(f"the first argument must be a model, its class or its name, not {model!r:.80}")
    if isinstance(model, Model):
        arguments = merge_arguments(model.declarations(), vars(model)["_arguments"], arguments)
        model = type(model)
    _check_options(model, cases, compare, executor)
    kind = resolve(model)
    headings = {each.keyword: each.short_name for each in kind.declarations()}
    arrays = {name: value for name, value in arguments.items() if getattr(value, "ndim", 0)}
    shared = {name: value for name, value in arguments.items() if name not in arrays}
    source: CaseFile | Iterable[Mapping[str, object]] | None
    if arrays:
        if cases is not None or any(isinstance(value, list | tuple | range) for value in shared.values()):
            raise InputError("arrays cannot go with cases or lists; make every varying argument an array")
        columns = broadcast(kind, shared, arrays)
        if digits is None and (solved := solve_arrays(model, shared, columns, executor)):
            return iter(solved) if stream else Table(solved.layout, solved, headings)
        source = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    elif isinstance(cases, str | os.PathLike):
        source = CaseFile(Path(cases), encoding, decimal, sheet)
    else:
        source = cases
    listed = Cases(kind, shared, source, compare)
    for note in listed.notes():
        warnings.warn(note, stacklevel=2)
    layout = lay_out(kind, listed, digits or 15)
    rows = solve_cases(model, listed, layout.digits, executor)
    return rows if stream else Table(layout, tuple(rows), headings)


def _check_options(model: ModelReference, cases: object, compare: object, executor: object) -> None:
    if cases is not None and not isinstance(cases, os.PathLike | Iterable):
        raise InputError(f"cases must be a file or an iterable of mappings, not {cases!r:.80}")
    if compare is not None and not isinstance(compare, Mapping):
        raise InputError('compare must map columns to solved values, as in {"printed T": "T"}')
    if compare and cases is None:
        raise InputError("there is nothing to compare without cases")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor, not {executor!r:.80}")
    if isinstance(executor, ProcessPoolExecutor):
        try:
            pickle.dumps(model)
        except (pickle.PicklingError, AttributeError):
            raise InputError(
                "other processes cannot import this model's class; define it at the top of a module, "
                "or give the name of its file"
            ) from None
