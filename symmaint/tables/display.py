"""Tables for reading: which columns they show, long or as a two-way grid."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from symmaint.errors import InputError, unknown_name
from symmaint.notation import name_key
from symmaint.tables.layout import Layout
from symmaint.tables.rows import Row

ESTIMATE_MARK = "~"


@dataclass(frozen=True)
class Display:
    """Headings and lines of text. `spanned` names the input whose values head a grid's later columns."""

    headings: Sequence[str]
    lines: Iterable[Sequence[str]]
    constants: dict[str, str]
    spanned: str = ""


def long_display(layout: Layout, rows: Iterable[Row]) -> Display:
    remaining = iter(rows)
    first = next(remaining)
    varying = [heading for name, heading in layout.input_headings.items() if name not in layout.constant]
    headings = [*varying, *layout.result_headings, "regime"]

    def lines() -> Iterator[list[str]]:
        for row in chain([first], remaining):
            cells = _marked(layout, row)
            yield [cells[heading] for heading in headings]

    return Display(headings, lines(), _constants(layout, first))


def grid_names(layout: Layout, grid: Sequence[str]) -> tuple[str, str, tuple[str, ...]]:
    """The input that runs down, the one that runs across, and the values in the cells."""
    if len(grid) < 2 or name_key(grid[0]) == name_key(grid[1]):
        raise InputError("a grid needs two different inputs, as ROWS,COLUMNS or ROWS,COLUMNS,VALUE")
    down, across = (_one_of("input", name, layout.inputs) for name in grid[:2])
    return (
        down,
        across,
        tuple(_one_of("solved value", name, layout.values) for name in grid[2:]) or layout.values,
    )


def grid_display(layout: Layout, rows: Iterable[Row], grid: Sequence[str]) -> Display:
    down, across, values = grid_names(layout, grid)
    shown = replace(layout, values=values).result_headings
    entries: dict[tuple[str, str], list[str]] = {}
    constants: dict[str, str] = {}
    for row in rows:
        place = row.inputs.get(down, ""), row.inputs.get(across, "")
        cells = _marked(layout, row)
        entry = [cells["regime"] if row.error else cells[name] for name in shown]
        if entries.setdefault(place, entry) != entry:
            raise InputError(
                f"several cases have {down}={place[0]} and {across}={place[1]}; "
                "a grid allows nothing else to vary"
            )
        constants = constants or _constants(layout, row)
    columns = list(dict.fromkeys(column for _, column in entries))
    blank = [""] * len(shown)
    lines = [
        [
            label if index == 0 else "",
            name,
            *(entries.get((label, column), blank)[index] for column in columns),
        ]
        for label in dict.fromkeys(label for label, _ in entries)
        for index, name in enumerate(shown)
    ]
    return Display([down, "", *columns], lines, constants, across)


def _marked(layout: Layout, row: Row) -> dict[str, str]:
    """A row's cells, with what the status columns would say folded into the rest."""
    cells = layout.cells(row)
    cells |= {name: ESTIMATE_MARK + str(value) for name, value in row.values.items() if not value.certified}
    doubts = ["searched"] * (row.optimum == "searched") + ["warning"] * bool(row.warnings)
    cells["regime"] = row.status if row.error else row.regime + (f" ({', '.join(doubts)})" if doubts else "")
    return cells


def _constants(layout: Layout, row: Row) -> dict[str, str]:
    return {name: row.inputs[name] for name in layout.constant}


def _one_of(kind: str, name: str, known: Sequence[str]) -> str:
    for each in known:
        if name_key(each) == name_key(name.strip()):
            return each
    raise unknown_name(kind, name, known)
