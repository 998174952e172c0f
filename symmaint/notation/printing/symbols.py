"""Names and words in LaTeX: a paper's notation for a well-formed name, and inert text for anything else."""

import re

from symmaint.notation.names import ACCENTS, GREEK, Name
from symmaint.notation.reading.vocabulary import MEANINGS

_SIGNS = r"≤\le ≥\ge ≠\ne ≈\approx ∞\infty −- ×\times ·\cdot ±\pm →\to ′' ∫\int ∂\partial √\surd ∈\in"
_MATHEMATICS = {
    **{sign[0]: sign[1:] for sign in _SIGNS.split()},
    **{letter: f"\\{name}" for letter, (_, name) in MEANINGS.items() if name in GREEK and len(letter) == 1},
    **{letter: f"_{digit}" for digit, letter in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{letter: f"^{digit}" for digit, letter in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}
_ESCAPES = {
    **{letter: "\\" + letter for letter in "&%$#_{}"},
    **{letter: rf"\ensuremath{{{latex}}}" for letter, latex in _MATHEMATICS.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "`": r"\textasciigrave{}",
}
_WELL_FORMED = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+|_\{[-+,A-Za-z0-9]+\})*")


def escape_latex(text: str) -> str:
    """Text that LaTeX prints as it is, and never runs."""
    return "".join(_ESCAPES.get(letter, letter if letter.isprintable() else " ") for letter in text)


def name_latex(text: str, *, is_function: bool = False) -> str:
    r"""`F_bar` is \bar{F}, `t_0_star` is t_0^*, `cost` is upright."""
    if not _WELL_FORMED.fullmatch(text):
        return rf"\text{{{escape_latex(text)}}}"
    name = Name.of(text)
    if (
        name.stem == "Delta"
        and len(name.subscripts) == 1
        and not name.modifiers
        and _is_letter(name.subscripts[0])
    ):
        return rf"\Delta {_letters(name.subscripts[0])}"
    if _is_phrase(name):
        return r"\mathrm{" + r"\_".join((name.stem, *name.subscripts)) + "}"
    latex = _letters(name.stem)
    if is_function and not _is_letter(name.stem) and not name.modifiers:
        latex = rf"\operatorname{{{name.stem}}}"
    for accent in (accent for accent in ACCENTS if accent in name.modifiers):
        latex = f"{ACCENTS[accent]}{{{latex}}}"
    if name.subscripts:
        latex += "_" + script(",".join(map(_subscript, name.subscripts)))
    stars, primes = name.modifiers.count("star"), name.modifiers.count("prime")
    return latex + ("^" + script("*" * stars + r"\prime" * primes) if stars else "'" * primes)


def script(latex: str) -> str:
    """The argument of _ or ^, in braces unless it is one character."""
    return latex if len(latex) == 1 else f"{{{latex}}}"


def _is_phrase(name: Name) -> bool:
    """Words joined by underscores, as in cost_at_zero, of which none is a subscript."""
    words = (name.stem, *name.subscripts[:1])
    is_plain = not name.modifiers and all(each.isalnum() for each in name.subscripts)
    return is_plain and len(words) == 2 and all(each.isalpha() and not _is_letter(each) for each in words)


def _is_letter(text: str) -> bool:
    return text in GREEK or (len(text) == 1 and text.isalpha())


def _letters(text: str) -> str:
    return f"\\{text}" if text in GREEK else text if len(text) == 1 else rf"\mathrm{{{text}}}"


def _subscript(text: str) -> str:
    if text == "inf":
        return r"\infty"
    return _letters(text) if text.isalpha() and (len(text) > 2 or text in (*GREEK, "on")) else text
