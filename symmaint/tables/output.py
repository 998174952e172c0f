"""From rows to the text of a chosen format."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from symmaint.errors import InputError, unknown_name
from symmaint.tables.display import grid_display, grid_names, long_display
from symmaint.tables.layout import Layout
from symmaint.tables.lines import Delimited, JsonLines, LineFormat, delimited_line
from symmaint.tables.rows import Row
from symmaint.tables.typeset import latex_lines, text_lines

_FORMAT_OF_SUFFIX = {".txt": "text", ".csv": "csv", ".tsv": "tsv", ".jsonl": "jsonl", ".tex": "latex"}
_DELIMITERS = {"csv": ",", "tsv": "\t"}


def choose_format(name: str | None, path: Path | None) -> str:
    """The format that was named, else the one that the file's extension means."""
    if name is not None:
        if name not in _FORMAT_OF_SUFFIX.values():
            raise unknown_name("format", name, _FORMAT_OF_SUFFIX.values())
        return name
    if path is None:
        return "text"
    if path.suffix.lower() not in _FORMAT_OF_SUFFIX:
        raise InputError(f"cannot tell the format of {path}; end its name in {', '.join(_FORMAT_OF_SUFFIX)}")
    return _FORMAT_OF_SUFFIX[path.suffix.lower()]


def line_format(name: str, layout: Layout, grid: Sequence[str] | None) -> LineFormat | None:
    """How to write a row a line, if this output can be. A bad grid is refused here, before any work."""
    if grid:
        grid_names(layout, grid)
        if name == "jsonl":
            raise InputError("JSON Lines has a row a line and no grid form")
        return None
    if name in _DELIMITERS:
        return Delimited(layout, _DELIMITERS[name])
    return JsonLines(layout) if name == "jsonl" else None


def render(
    name: str, layout: Layout, rows: Iterable[Row], grid: Sequence[str] | None = None
) -> Iterator[str]:
    """The table's text, in pieces that each end a line."""
    if form := line_format(name, layout, grid):
        return chain([form.header()], map(form.line, rows))
    display = grid_display(layout, rows, grid) if grid else long_display(layout, rows)
    if name in _DELIMITERS:
        headings = [
            display.headings[0],
            "value",
            *(f"{display.spanned}={each}" for each in display.headings[2:]),
        ]
        return (delimited_line(line, _DELIMITERS[name]) for line in chain([headings], display.lines))
    return (line + "\n" for line in (latex_lines if name == "latex" else text_lines)(layout, display))
