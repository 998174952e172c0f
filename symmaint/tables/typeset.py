"""A table for reading, as plain text, booktabs LaTeX or Markdown, a line at a time."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import sympy as sp
from rich.cells import cell_len

from symmaint.notation import escape_latex, to_latex
from symmaint.notation.markdown import escape_markdown, markdown_table
from symmaint.notation.names import GREEK
from symmaint.tables.display import ESTIMATE_MARK, Display
from symmaint.tables.layout import Layout

_ROWS_THAT_SET_WIDTHS = 50
_ROWS_ON_A_PAGE = 40
_NUMBER = re.compile(rf"({ESTIMATE_MARK}?)(-?)(?:(inf)|(\d+\.?\d*(?:/\d+)?)(?:e([+-]?\d+))?)", re.ASCII)
_BEYOND_LATIN = re.compile("[^\\0-\\xff]")
_SYMBOL = re.compile(rf"({'|'.join(sorted(GREEK))}|[A-Za-z])_?([A-Za-z0-9]|star)?")


def text_lines(layout: Layout, display: Display) -> Iterator[str]:
    headings = _headings(display)
    lines = ([_printable(cell) for cell in line] for line in chain([headings], display.lines))
    first = list(islice(lines, _ROWS_THAT_SET_WIDTHS + 1))
    widths = [max(map(cell_len, column)) for column in zip(*first, strict=True)]
    yield from textwrap.wrap(_printable(_caption(layout, display)), 79, break_on_hyphens=False)
    yield ""
    for line in chain(first[:1], [["-" * width for width in widths]], first[1:], lines):
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        yield "  ".join(padded).rstrip()


def markdown(layout: Layout, display: Display) -> str:
    lines = ([escape_markdown(cell) for cell in line] for line in display.lines)
    table = markdown_table([escape_markdown(heading) for heading in _headings(display)], lines)
    return f"{escape_markdown(_caption(layout, display))}\n\n{table}"


def latex_lines(layout: Layout, display: Display) -> Iterator[str]:
    """A `tabular`, or a `longtable` if it would not fit a page."""
    lines = iter(display.lines)
    first = list(islice(lines, _ROWS_ON_A_PAGE + 1))
    environment = "longtable" if len(first) > _ROWS_ON_A_PAGE else "tabular"
    columns = zip(*first, strict=True)
    alignment = "".join("r" if any(map(_NUMBER.fullmatch, column)) else "l" for column in columns)
    yield f"% {_printable(_caption(layout, display))}"
    yield f"% Needs \\usepackage{{booktabs{',longtable' if environment == 'longtable' else ''}}}."
    if not layout.parameters.issuperset(layout.inputs):
        yield r"% Some accented letters also need \usepackage[T1]{fontenc}."
    yield f"\\begin{{{environment}}}{{{alignment}}}"
    yield from _with_fallbacks(_ruled(layout, display, chain(first, lines), environment))
    yield f"\\end{{{environment}}}"


def _ruled(
    layout: Layout, display: Display, lines: Iterable[Sequence[str]], environment: str
) -> Iterator[str]:
    yield r"\toprule"
    if display.spanned:
        count, name = len(display.headings), _latex_name(display.spanned, layout)
        yield rf" & & \multicolumn{{{count - 2}}}{{c}}{{{name}}} \\"
        yield rf"\cmidrule(l){{3-{count}}}"
    yield _latex_line([_latex_name(heading, layout) for heading in display.headings])
    yield r"\midrule" + r"\endhead" * (environment == "longtable")
    for line in lines:
        cells = [_latex_cell(cell) for cell in line]
        if display.spanned:
            cells[1] = _latex_name(line[1], layout)
        yield _latex_line(cells)
    yield r"\bottomrule"


def _with_fallbacks(lines: Iterable[str]) -> Iterator[str]:
    """pdfLaTeX stops at a letter that the document has no font for, unless it is told what to print."""
    seen: set[str] = set()
    for line in lines:
        for letter in sorted(set(_BEYOND_LATIN.findall(line)) - seen):
            seen.add(letter)
            name = rf"\csname u8:\detokenize{{{letter}}}\endcsname"
            define = rf"\expandafter\gdef{name}{{[U+{ord(letter):04X}]}}"
            yield rf"\noalign{{\expandafter\ifx{name}\relax{define}\fi}}"
        yield line


def _headings(display: Display) -> Sequence[str]:
    if not display.spanned:
        return display.headings
    return [*display.headings[:2], *(f"{display.spanned}={each}" for each in display.headings[2:])]


def _caption(layout: Layout, display: Display) -> str:
    shared = "".join(f", {name}={text}" for name, text in display.constants.items())
    return f"{layout.model}{shared}. Digits are proven unless marked {ESTIMATE_MARK}."


def _printable(text: str) -> str:
    """One line, without the control characters that could steer a terminal."""
    return "".join(each if each.isprintable() else " " for each in unicodedata.normalize("NFC", text))


def _latex_line(cells: Sequence[str]) -> str:
    line = " & ".join(cells)
    # After the previous line's \\ or a rule, LaTeX would take these for an optional argument.
    return ("{}" if line.startswith(("[", "*", "(")) else "") + line + r" \\"


def _latex_name(heading: str, layout: Layout) -> str:
    symbol = _SYMBOL.fullmatch(heading) if heading in (*layout.parameters, *layout.values) else None
    if symbol:
        return f"${to_latex(sp.Symbol('_'.join(filter(None, symbol.groups()))))}$"
    return _latex_cell(heading.replace("_", " ") if heading in layout.result_headings else heading)


def _latex_cell(cell: str) -> str:
    number = _NUMBER.fullmatch(cell)
    if not number:
        return escape_latex(_printable(cell))
    estimated, sign, infinite, digits, exponent = number.groups("")
    power = rf" \times 10^{{{int(exponent)}}}" if exponent else ""
    return "$" + (r"\approx " if estimated else "") + sign + (r"\infty" if infinite else digits + power) + "$"
