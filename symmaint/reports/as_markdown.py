"""A report as Markdown for GitHub."""

import re
from collections.abc import Iterator, Mapping

from symmaint.notation.markdown import escape_markdown, escape_words, markdown_table
from symmaint.reports.document import (
    Badge,
    Block,
    Cell,
    Code,
    Document,
    Equation,
    Inline,
    Math,
    Paragraph,
    Picture,
    Section,
    Table,
)


def markdown(document: Document, files: Mapping[Picture, str]) -> str:
    blocks = [f"# {escape_markdown(document.title)}", *_blocks(document.blocks, 2, files)]
    return "\n\n".join(blocks) + "\n"


def _blocks(blocks: tuple[Block, ...], level: int, files: Mapping[Picture, str]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Section():
                yield f"{'#' * level} {escape_markdown(block.title)}"
                yield from _blocks(block.blocks, level + 1, files)
            case Paragraph():
                # At the start of a line these would open a list or draw a rule.
                yield re.sub(r"^(\d*)([-+=]|[.)](?= |$))", r"\1\\\2", _paragraph(block))
            case Equation():
                yield f"```math\n{_for_github(block.latex)}\n```"
            case Table():
                yield markdown_table(list(block.columns), ([*map(_cell, each.cells)] for each in block.rows))
            case Picture():
                caption = escape_markdown(block.chart.title)
                yield f"![{caption}]({files[block]})\n\nFigure {[*files].index(block) + 1}. {caption}"


def _cell(cell: Cell) -> str:
    return "<br>".join(
        _paragraph(each) if isinstance(each, Paragraph) else _inline(Math(rf"\displaystyle {each.latex}"))
        for each in cell
    )


def _paragraph(paragraph: Paragraph) -> str:
    lead = f"**{escape_markdown(paragraph.lead)}** " if paragraph.lead else ""
    return (lead + "".join(map(_inline, paragraph.content))).strip()


def _inline(content: Inline) -> str:
    match content:
        case Math():
            # Only between backticks does GitHub leave the backslashes and asterisks of a formula alone.
            latex = _for_github(content.latex).replace("|", r"\vert ")
            return f"$`{' '.join(latex.split())}`$"
        case Code():
            fence = "`" * (1 + max(map(len, re.findall("`+", content.text)), default=0))
            padding = " " * (len(fence) > 1)
            return f"{fence}{padding}{' '.join(content.text.split())}{padding}{fence}"
        case Badge():
            return content.verdict if content.verdict.holds else f"**{content.verdict}**"
    return escape_words(content)


def _for_github(latex: str) -> str:
    r"""GitHub refuses \operatorname."""
    return re.sub(r"\\operatorname\{(\w+)\}", r"\\mathop{\\mathrm{\1}}", latex)
