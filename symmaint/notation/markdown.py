"""Markdown as Jupyter and GitHub render it, with text kept as text."""

import re
from collections.abc import Iterable, Sequence

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "<span>$</span>"}


def escape_markdown(text: str) -> str:
    """One line that renders as exactly `text`: no emphasis, links, HTML or mathematics."""
    return escape_words(text.strip())


def escape_words(text: str) -> str:
    """The same for a part of a line, which keeps a space at either end."""
    line = re.sub(r"[\\`*_\[\]|~#]", lambda mark: "\\" + mark[0], re.sub(r"\s+", " ", text))
    return re.sub(r"[&<>$]", lambda mark: _ENTITIES[mark[0]], line)


def inline_math(latex: str) -> str:
    """Mathematics that is safe inside a table cell."""
    return "$" + " ".join(latex.replace("|", r"\vert ").split()) + "$"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table of cells that are already Markdown."""
    lines = [header, [":--"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
