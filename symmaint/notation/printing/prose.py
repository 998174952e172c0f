"""Symbols inside a sentence, as in "the cost beyond K_1", picked out so that they can be typeset."""

import re
from collections.abc import Iterable

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.notation.printing.symbols import name_latex

_ALSO_WORDS = {"a", "A", "I"}
_SIGNS = {"*": " ", ">=": r"\ge ", "<=": r"\le ", "exp": r"\exp "}


def symbol_names(formulas: Iterable[sp.Basic]) -> frozenset[str]:
    """The names in these formulas that a sentence could not mean as words."""
    names = {each.name for formula in formulas for each in formula.atoms(sp.Symbol, AppliedUndef)}
    names |= {name.partition("_")[0] for name in names} - {""}
    return frozenset(
        name for name in names - _ALSO_WORDS if not name_latex(name).startswith((r"\text", r"\mathrm"))
    )


def split_prose(text: str, names: frozenset[str]) -> list[str]:
    """Words and LaTeX in turn, words first. The LaTeX is made of `names`, digits and signs alone."""
    if not names:
        return [text]
    known = "|".join(map(re.escape, sorted(names)))
    name = rf"(?<![\w'])(?:{known})(?:'(?!\w)|(?![\w']))"
    number = r"\d+(?:\.\d+)?(?!\w)"
    inside = rf"{name}|{number}|[-+*/, ]"
    brackets = rf"\((?:{inside}|\((?:{inside})+\))+\)"
    atom = rf"(?:{name})(?:{brackets})?|\bexp(?:{brackets}|\[(?:{inside}|{brackets})+\])"
    factor = rf"{atom}|(?=\([^()]*{name}){brackets}"
    following = rf" ?(?:[-+*/]|[<>]=?|=) ?-?(?:{factor}|{number})| (?:{factor})| [<>=] a\b"
    leading = rf"(?:{number} [-+] (?:{number} )?)?"
    # A name inside other text, as in $x$ or src=x, is left alone.
    opening = r"(?:(?<!\S)|(?<=\s\())"
    parts = re.split(rf"({opening}{leading}-?(?:{atom})(?:{following})*)", text)
    return [_latex(part) if place % 2 else part for place, part in enumerate(parts)]


def _latex(formula: str) -> str:
    def token(match: re.Match[str]) -> str:
        if match[0] in _SIGNS:
            return _SIGNS[match[0]]
        return name_latex(match[0].replace("'", "_prime"))

    return re.sub(r"[A-Za-z][^-+*/<>=()\[\], ]*|\*|[<>]=", token, formula)
