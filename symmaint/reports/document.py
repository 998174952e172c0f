"""A report's content, free of any format. Every `str` in it is text, and only `latex` is mathematics."""

from collections.abc import Iterator
from dataclasses import dataclass

from symmaint.models.charts import Chart
from symmaint.verification.results import Verdict


@dataclass(frozen=True)
class Math:
    """Mathematics within a line."""

    latex: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Badge:
    verdict: Verdict


Inline = str | Math | Code | Badge


@dataclass(frozen=True)
class Paragraph:
    """`lead` opens it in bold, and an `aside` is set small."""

    content: tuple[Inline, ...]
    lead: str = ""
    aside: bool = False


@dataclass(frozen=True)
class Equation:
    """Mathematics on lines of its own. `text` is for those who cannot see it."""

    latex: str
    text: str


Cell = tuple[Paragraph | Equation, ...]


@dataclass(frozen=True)
class Row:
    """`kind` is a verdict or "defined", on rows that a reader may filter."""

    cells: tuple[Cell, ...]
    kind: str = ""


@dataclass(frozen=True)
class Table:
    """`columns` maps each heading to its share of the line."""

    columns: dict[str, float]
    rows: tuple[Row, ...]


@dataclass(frozen=True, eq=False)
class Picture:
    chart: Chart


@dataclass(frozen=True)
class Section:
    """`kind` is as for a row."""

    title: str
    blocks: tuple["Block", ...]
    kind: str = ""


Block = Paragraph | Equation | Table | Picture | Section


@dataclass(frozen=True)
class Document:
    """`omissions` says what could not be put in, as the text does in each place."""

    title: str
    blocks: tuple[Block, ...]
    omissions: tuple[str, ...] = ()

    @property
    def pictures(self) -> list[Picture]:
        return [block for block in walk(self.blocks) if isinstance(block, Picture)]


def walk(blocks: tuple[Block, ...]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Section):
            yield from walk(block.blocks)


def say(*content: Inline, lead: str = "", aside: bool = False) -> Paragraph:
    return Paragraph(tuple(each for each in content if each), lead, aside)


def row(*cells: Inline | Cell, kind: str = "") -> Row:
    return Row(tuple(cell if isinstance(cell, tuple) else (say(cell),) for cell in cells), kind)
