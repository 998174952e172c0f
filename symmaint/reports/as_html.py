"""A report as one HTML file that loads nothing and runs nothing; even its filter is only a style sheet."""

import base64
from collections.abc import Iterator, Mapping
from html import escape
from importlib.resources import files

from symmaint.reports.document import (
    Badge,
    Block,
    Code,
    Document,
    Equation,
    Inline,
    Math,
    Paragraph,
    Picture,
    Section,
    Table,
    walk,
)
from symmaint.reports.svg_math import MathSheet
from symmaint.verification.results import Verdict

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def html(document: Document, images: Mapping[Picture, bytes]) -> str:
    page = _Page(document, images)
    body = "\n".join(page.blocks(document.blocks, 2))
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(document.title)}</title>
<style>
{files(__package__).joinpath("report.css").read_text(encoding="utf-8")}</style>
</head>
<body>
<h1>{escape(document.title)}</h1>
{page.navigation()}
<main>
{body}
</main>
{page.sheet.glyphs}
</body>
</html>
"""


class _Page:
    def __init__(self, document: Document, images: Mapping[Picture, bytes]) -> None:
        self.sheet = MathSheet()
        self._images = images
        self._parts = [block for block in document.blocks if isinstance(block, Section)]
        sections = (block for block in walk(document.blocks) if isinstance(block, Section))
        self._anchors = {id(section): f"section-{place}" for place, section in enumerate(sections, start=1)}

    def navigation(self) -> str:
        links = (f'<a href="#{self._anchors[id(each)]}">{escape(each.title)}</a>' for each in self._parts)
        choices = (
            f'<label><input type="radio" name="verdict" id="show-{each}"{" checked" * (each == "all")}>'
            f"{each}</label>"
            for each in ("all", *Verdict)
        )
        return f'<nav>{" ".join(links)}</nav>\n<form id="filter">Show {" ".join(choices)}</form>'

    def blocks(self, blocks: tuple[Block, ...], level: int) -> Iterator[str]:
        for block in blocks:
            match block:
                case Section():
                    yield f'<section id="{self._anchors[id(block)]}"{_kind(block.kind)}>'
                    yield f"<h{level}>{escape(block.title)}</h{level}>"
                    yield from self.blocks(block.blocks, level + 1)
                    yield "</section>"
                case Paragraph():
                    lead = f"<b>{escape(block.lead)}</b> " if block.lead else ""
                    opening = '<p class="aside">' if block.aside else "<p>"
                    yield f"{opening}{lead}{''.join(map(self._inline, block.content))}</p>"
                case Equation():
                    drawing = self.sheet.draw(block.latex, block.text, inline=False)
                    yield f'<div class="equation">{drawing}</div>'
                case Table():
                    yield from self._table(block)
                case Picture():
                    yield self._figure(block)

    def _table(self, table: Table) -> Iterator[str]:
        headings = (f'<th style="width:{share:.1%}">{title}</th>' for title, share in table.columns.items())
        yield f'<div class="table"><table><thead><tr>{"".join(headings)}</tr></thead><tbody>'
        for row in table.rows:
            cells = (f"<td>{''.join(self.blocks(cell, 0))}</td>" for cell in row.cells)
            yield f"<tr{_kind(row.kind)}>{''.join(cells)}</tr>"
        yield "</tbody></table></div>"

    def _figure(self, picture: Picture) -> str:
        title, image = escape(picture.chart.title), base64.b64encode(self._images[picture]).decode()
        caption = f"<figcaption>Figure {[*self._images].index(picture) + 1}. {title}</figcaption>"
        return f'<figure><img alt="{title}" src="data:image/svg+xml;base64,{image}">{caption}</figure>'

    def _inline(self, content: Inline) -> str:
        match content:
            case Math():
                return self.sheet.draw(content.latex, content.latex, inline=True)
            case Code():
                return f"<code>{escape(content.text)}</code>"
            case Badge():
                return f'<b class="{content.verdict}">{content.verdict}</b>'
        return escape(content)


def _kind(kind: str) -> str:
    return f' data-verdict="{kind}"' if kind else ""
