"""LaTeX drawn as SVG by ziamath, with each glyph's outline kept once for a whole page."""

import re
from html import escape
from xml.etree.ElementTree import Element, fromstring, tostring

import ziamath
from ziamath.escapes import unescape
from ziamath.tex import tex2mml
from ziamath.zmath import denamespace

# The formula font is small for its size, so it is set a little larger than the text.
_SIZE, _UNITS_TO_THE_EM = 108, 100
_DEEPEST = 9


class MathSheet:
    """Draws the formulas of one page; `glyphs` must then be put somewhere on that page."""

    def __init__(self) -> None:
        self._glyphs: dict[str, str] = {}
        self._drawn: dict[tuple[str, bool], str] = {}

    @property
    def glyphs(self) -> str:
        return f'<svg class="glyphs" aria-hidden="true">{"".join(self._glyphs.values())}</svg>'

    def draw(self, latex: str, text: str, *, inline: bool) -> str:
        if (latex, inline) not in self._drawn:
            self._drawn[latex, inline] = self._draw(latex, text, inline)
        return self._drawn[latex, inline]

    def _draw(self, latex: str, text: str, inline: bool) -> str:
        svg = _typeset(latex, inline)
        if svg is None:
            return f"<code>{escape(text)}</code>"
        for symbol in svg.findall("symbol"):
            if symbol.attrib["id"] not in self._glyphs:
                self._glyphs[symbol.attrib["id"]] = _markup(symbol)
            svg.remove(symbol)
        box = svg.attrib["viewBox"]
        _, top, width, height = (float(each) / _UNITS_TO_THE_EM for each in box.split())
        style = f"width:{width:.2f}em;height:{height:.2f}em;vertical-align:{-top - height:.2f}em"
        drawing = "".join(map(_markup, svg))
        return f'<svg role="img" aria-label="{escape(text)}" viewBox="{box}" style="{style}">{drawing}</svg>'


def _typeset(latex: str, inline: bool) -> Element | None:
    # A name that is not well formed is the user's text, and ziamath would read markup in it.
    if re.search(r"\\text\{(?![A-Za-z0-9 ]*\})", latex):
        return None
    try:
        mathml = denamespace(fromstring(unescape(tex2mml(latex, inline=inline))))
        if _flatten(mathml) > _DEEPEST:
            return None
        return ziamath.Math(mathml, size=_SIZE, margin=4).svgxml()
    except Exception:  # its parser's errors have no common base
        return None


def _flatten(element: Element) -> int:
    """Drop the rows that hold one thing, and return how deep the others nest: each doubles ziamath's time."""
    depth = max(map(_flatten, element), default=0)
    for place, child in enumerate(element):
        if child.tag == "mrow" and len(child) == 1 and not child.attrib and child[0].tag != "mo":
            element[place] = child[0]
    return depth + (element.tag == "mrow" and len(element) > 1)


def _markup(element: Element) -> str:
    markup = tostring(element, encoding="unicode").replace(' fill="black"', "")
    return re.sub(r'(?<=[ "-])(\d+\.\d)\d+', r"\1", markup).replace('"black"', '"currentColor"')
