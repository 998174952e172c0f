"""Formulas made to fit a report's lines. Words inside a formula become text again, so that they wrap."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

import sympy as sp

from symmaint.notation import to_latex_lines, to_text
from symmaint.notation.printing.lines import JOINT, fill_latex, typeset_width
from symmaint.notation.printing.prose import split_prose, symbol_names
from symmaint.reports.document import Equation, Inline, Math, Paragraph, say
from symmaint.verification.relations import words
from symmaint.verification.results import Formula

# In letters: a report's whole line, and the widest column of its tables.
LINE, COLUMN = 78, 60
_LONGEST_WORDS_IN_DISPLAY = 12
_LONGEST_NUMBER = 40
_NUMBER = re.compile(r"(-?)(?:(inf)|(\d+(?:\.\d*)?(?:/\d+)?)(?:[eE]\+?(-?\d+))?)", re.ASCII)


def equation(expression: sp.Basic, width: int = LINE) -> Equation:
    return Equation(to_latex_lines(expression, width), to_text(expression))


def displayed(formula: Formula, width: int = LINE) -> Equation | Paragraph:
    leaves = list(_leaves(formula))
    if any(_is_words(leaf) and len(leaf.text) > _LONGEST_WORDS_IN_DISPLAY for leaf in leaves):
        return say(*inline(formula))
    return Equation(_fitted(leaves, width), formula.text)


def inline(formula: Formula) -> Iterator[Inline]:
    for are_words, group in groupby(_leaves(formula), key=_is_words):
        run = list(group)
        text = "".join(leaf.text for leaf in run)
        if are_words or not text.strip(" ,;"):
            yield text
        else:
            # Mathematics drops a space at its end, which the words after it need.
            yield Math(_fitted(run, COLUMN).rstrip("\\ "))
            yield " " * text.endswith(" ")


def listed(items: Iterable[Iterable[Inline]], separator: str) -> list[Inline]:
    return [piece for item in items for piece in (separator, *item)][1:]


def number(text: str) -> Inline:
    found = _NUMBER.fullmatch(text)
    if not found or len(text) > _LONGEST_NUMBER:
        return text
    sign, infinite, digits, power = found.groups()
    return Math(
        sign + (r"\infty" if infinite else digits) + (rf" \times 10^{{{int(power)}}}" if power else "")
    )


def prose(text: str, names: frozenset[str]) -> list[Inline]:
    """A sentence with its symbols typeset."""
    return [Math(part) if place % 2 else part for place, part in enumerate(split_prose(text, names))]


def names_in(formulas: Iterable[Formula]) -> frozenset[str]:
    """The symbols of these formulas that `prose` may typeset."""
    mathematics = (leaf.text for formula in formulas for leaf in _leaves(formula) if not _is_words(leaf))
    names = {name for text in mathematics for name in re.findall(r"\b[A-Za-z]\w*", text)}
    # In a note, gamma is a law or a function.
    return symbol_names(map(sp.Symbol, names - {"gamma"}))


def _fitted(leaves: list[Formula], width: int) -> str:
    # A relation brings its own space.
    whole = re.sub(r"\\ (?=[<>]|\\[lgn]eq)", " ", "".join(leaf.latex for leaf in leaves))
    if typeset_width(whole) <= width:
        return whole
    return fill_latex("".join(map(_marked, leaves)), width)


def _marked(leaf: Formula) -> str:
    """A line may end after a comma, and before any other joint."""
    if leaf._breakable:
        return leaf._breakable
    if leaf.text == ", ":
        return leaf.latex + JOINT
    return JOINT * leaf.text.startswith(" ") + leaf.latex


def _leaves(formula: Formula) -> Iterator[Formula]:
    if not formula._parts:
        yield formula
    for part in formula._parts:
        yield from _leaves(part)


def _is_words(leaf: Formula) -> bool:
    return leaf == words(leaf.text)
