"""A table over NumPy arrays: doubles where they settle a row, and the proven path for the rest."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from symmaint.errors import InputError, unknown_name
from symmaint.methods.renewal.vectorized import DIGITS, Doubles
from symmaint.models.base import Model
from symmaint.models.renewal_arrays import solve_in_doubles
from symmaint.numerics.value import Value
from symmaint.tables.cases import Case, shared_texts
from symmaint.tables.headers import Names
from symmaint.tables.layout import Layout
from symmaint.tables.rows import ModelReference, Row, resolve
from symmaint.tables.running import solve_cases

_REASON = "found in double precision, without a proof"
_DOUBLE_DIGITS = 17


@dataclass(frozen=True, eq=False)
class ArrayRows(Sequence[Row]):
    """Rows are made when they are asked for, which costs more than solving them did."""

    layout: Layout
    texts: Mapping[str, str]
    arrays: Mapping[str, Doubles]
    solved: Mapping[str, Doubles]
    proven: Mapping[int, Row]

    def __len__(self) -> int:
        return next(iter(self.arrays.values())).size

    def __getitem__(self, index: Any) -> Any:
        place = range(len(self))[index]
        if isinstance(place, range):
            return [self[each] for each in place]
        if place in self.proven:
            return self.proven[place]
        values = {name: Value(_text(column[place]), reason=_REASON) for name, column in self.solved.items()}
        return Row(place + 1, _inputs(self.texts, self.arrays, place), values, "interior", "searched")

    def column(self, name: str) -> Doubles:
        column = self.solved[name].copy()
        for place, row in self.proven.items():
            column[place] = float(row.values.get(name, np.nan))
        return column


def broadcast(
    model: type[Model], shared: Mapping[str, object], arrays: Mapping[str, Any]
) -> dict[str, Doubles]:
    """The arrays as flat columns of one length, by their usual names."""
    names = Names(model, shared)
    for name in arrays:
        if names.match(name) is None:
            raise unknown_name("parameter", name, names.known)
    try:
        columns = np.broadcast_arrays(*map(_doubles, arrays.values()))
    except (ValueError, TypeError):
        shapes = ", ".join(f"{name} {np.shape(each)}" for name, each in arrays.items())
        raise InputError(
            f"arrays must hold real numbers, in shapes that broadcast together: {shapes}"
        ) from None
    return {names.canonical(name): column.ravel() for name, column in zip(arrays, columns, strict=True)}


def _doubles(array: Any) -> Doubles:
    """A masked entry is no number, so its row gets an error."""
    doubles = np.asarray(array).astype(float, casting="same_kind")
    return np.where(array.mask, np.nan, doubles) if hasattr(array, "filled") else doubles


def solve_arrays(
    reference: ModelReference,
    shared: Mapping[str, object],
    arrays: Mapping[str, Doubles],
    executor: Executor | None,
) -> ArrayRows | None:
    model = resolve(reference)
    solved = solve_in_doubles(model, shared, arrays)
    if solved is None:
        return None
    names = Names(model, {})
    texts = shared_texts({names.canonical(name): value for name, value in shared.items()}, arrays)
    places = np.flatnonzero(np.isnan(list(solved.values())).any(axis=0)).tolist()
    cases = (
        Case(
            place + 1,
            _inputs(texts, arrays, place),
            {**shared, **{name: each[place] for name, each in arrays.items()}},
        )
        for place in places
    )
    proven = dict(zip(places, solve_cases(reference, cases, _DOUBLE_DIGITS, executor), strict=True))
    inputs = (*arrays, *texts)
    layout = Layout(model.name, DIGITS, inputs, tuple(solved), frozenset(inputs), tuple(texts))
    return ArrayRows(layout, texts, arrays, solved, proven)


def _inputs(texts: Mapping[str, str], arrays: Mapping[str, Doubles], place: int) -> dict[str, str]:
    return {**{name: str(each[place]) for name, each in arrays.items()}, **texts}


def _text(number: float) -> str:
    return str(Decimal(f"{number:.{DIGITS - 1}e}")).lower()
