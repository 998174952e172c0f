"""Cuts text into lexemes, gives each operator one spelling, and drops what only affects the look."""

import re
import unicodedata
from collections.abc import Iterator

from symmaint.notation.reading.formula import Formula, Token
from symmaint.notation.reading.functions import is_built_in
from symmaint.notation.reading.vocabulary import ADVICE, KEYWORDS, MEANINGS

NUMBER = r"(?:[0-9]+\.[0-9]+|[0-9]+\.(?=[eE][-+]?[0-9]|[-+*/,)])|\.?[0-9]+)(?:[eE][-+]?[0-9]+)?"
_WORD = r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*"
_END = r"(?![A-Za-z])"
_LABEL = r"\([A-Z]?\.?[0-9]+(?:\.[0-9]+)*[a-z']?\)"
_PATTERNS = {
    "label": rf"\\(?:q?quad|eqno)\s*{_LABEL}(?=[\s$.,]*(?:\\\]|\\end\{{\w+\*?\}})?\s*$)"
    rf"|^(?:[\s$]|\\\[)*{_LABEL}\s*\\q?quad{_END}",
    "row": r"\\\\\*?(?:\[-?[0-9.]+[a-z]{2}\])?",
    "newline": r"\n",
    "space": r"[^\S\n]+|[\u200b\u2061\u2062\ufeff]|\\[,;:!>\s]"
    r"|\\(?:tag|label|[hv]space|[hv]?phantom)\*?\s*\{[^{}]*\}"
    rf"|\\(?:(?:display|text|script)style|(?:no)?limits|nonumber|notag|(?:thin|en)space|allowbreak|boxed){_END}",
    "braced": r"\\left\s*\\\{\s*\\begin\{(?:array\}\s*\{[lcr ]*|aligned|matrix)\}",
    "begin": r"\\begin\{(?:(?:array|alignat\*?)\}\s*\{[lcr0-9 ]*|[a-z]+\*?)\}",
    "end": r"\\end\{[a-z]+\*?\}",
    "sized": rf"\\(?:left|right|middle|[bB]igg?[lrm]?){_END}\s*(?:\.|\||\\vert{_END})?",
    "upright": r"(?:\\(?:text(?:rm|it|normal)?|math(?:rm|it|sf)|operatorname\*?|mbox)\s*\{|\{\\rm\s)[^{}]*\}",
    "hypergeometric": r"\{\}_\{?[0-3]\}?F_\{?[0-2]\}?",
    "superscript": r"[⁰¹²³⁴-⁹⁺⁻ⁿˣᵗᵏ]+",
    "subscript": r"[₀-₉ₐₑₓₖₘₙₚₛₜᵢ]+",
    "number": NUMBER,
    "word": rf"for all{_END}|{_WORD}",
    "symbol": r"\\not=|\\[A-Za-z]+|\\.|\*\*|[<>=!:]=|->|&&|.",
}
_LEXEME = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()), re.DOTALL)
_PHRASE = re.compile(rf"[\s,]*(?:({'|'.join(KEYWORDS)}){_END}|[.,]?\s*$)")
_ROWS = {"aligned", "align", "alignat", "split", "gather", "gathered", "multline", "eqnarray", "array"}
_ROWS |= {"equation", "displaymath", "math"}


def lexemes(formula: Formula) -> list[Token]:
    return list(_scan(formula, 0, len(formula.text)))


def _scan(formula: Formula, start: int, end: int) -> Iterator[Token]:
    for match in _LEXEME.finditer(formula.text, start, end):
        token = Token(match.lastgroup or "", match[0], match.start(), match.end())
        match token.type:
            case "row":
                yield token.becomes("ROW")
            case "newline" if not formula.is_latex:
                yield token.becomes("ROW")
            case "braced":
                yield token.becomes("OPEN", "cases")
            case "begin" | "end":
                yield _environment(formula, token)
            case "sized":
                yield from _sized(token)
            case "upright":
                yield from _upright(formula, token)
            case "hypergeometric":
                yield token.becomes("NAME", "hyp" + "f".join(re.findall("[0-9]", token.text)))
            case "superscript" | "subscript":
                yield from _small_script(token)
            case "number":
                yield _number(formula, token)
            case "word":
                yield token.becomes(KEYWORDS.get(token.text, "WORD"))
            case "symbol":
                yield from _symbol(formula, token)


def _environment(formula: Formula, token: Token) -> Token:
    name = re.split(r"[{}*]", token.text)[1]
    if name not in (*_ROWS, "cases", "dcases") and token.type == "begin":
        raise formula.refusal(f"the environment {name} cannot be read", token)
    if token.type == "end":
        return token.becomes("CLOSE", "end")
    return token.becomes("OPEN", "rows" if name in _ROWS else "cases")


def _sized(token: Token) -> Iterator[Token]:
    """Size matters only where it tells an opening bar from a closing one."""
    opens, closes = (re.match(rf"\\(?:{side}|[bB]igg?{side[0]})", token.text) for side in ("left", "right"))
    if token.text.endswith(("|", "vert")):
        yield token.becomes("OPEN" if opens else "CLOSE" if closes else "BAR", "|")
    elif opens and token.text.endswith("."):
        yield token.becomes("UNSEEN")


def _upright(formula: Formula, token: Token) -> Iterator[Token]:
    r"""The content of \text, \mathrm and the like: a keyword, or one name."""
    start = token.start + (len(r"{\rm ") if token.text[0] == "{" else token.text.index("{") + 1)
    content = formula.text[start : token.end - 1]
    name = content.strip().replace(r"\_", "_")
    if phrase := _PHRASE.match(content):
        if phrase[1]:
            yield token.becomes(KEYWORDS[phrase[1]], phrase[1])
            rest = _scan(formula, start + phrase.end(), token.end - 1)
            yield from (_no_prose(formula, part) for part in rest if part.type != "GAP")
    elif name == "e":
        yield token.becomes("CONSTANT", "e")
    elif re.fullmatch(r"d[a-z]", name) and name not in formula.scope:
        yield from (token.becomes("NAME", letter) for letter in name)
    elif re.fullmatch(_WORD, name):
        _question_text(formula, token, name)
        yield token.becomes("NAME", name)
    else:
        raise formula.refusal("words cannot be read as a formula", start)


def _question_text(formula: Formula, token: Token, name: str) -> None:
    is_subscript = formula.text[: token.start].rstrip("{ ").endswith("_")
    is_expected = len(name) == 1 or name in formula.scope or is_built_in(name) or name == "arbitrary"
    if token.text.startswith((r"\text", r"\mbox")) and not is_subscript and not is_expected:
        formula.doubt(f"The word {name} is read as a symbol", rf"write \mathrm{{{name}}}", token)


def _no_prose(formula: Formula, token: Token) -> Token:
    if token.type == "WORD" and token.text.isalpha() and len(token.text) > 1:
        raise formula.refusal("words cannot be read as a formula", token)
    return token


def _small_script(token: Token) -> Iterator[Token]:
    """Unicode's raised and lowered characters, as if they were typed with ^ or _ and braces."""
    yield token.becomes("POWER", "^") if token.type == "superscript" else token.becomes("BELOW", "_")
    yield token.becomes("OPEN", "{")
    for part in re.findall(r"[0-9]+|.", unicodedata.normalize("NFKC", token.text)):
        yield token.becomes(*MEANINGS.get(part, ("NUMBER" if part.isdigit() else "NAME", part)))
    yield token.becomes("CLOSE", "}")


def _number(formula: Formula, token: Token) -> Token:
    text = formula.text
    if token.text[0] == "." and re.fullmatch(r"[\w)\]}.]", text[token.start - 1 : token.start]):
        raise formula.refusal("this point is neither a decimal point nor a product; write * or 0.", token)
    if re.match(r",0[0-9]{2}|\{,\}[0-9]", text[token.end : token.end + 4]):
        raise formula.refusal("write numbers without commas", token.end)
    if re.match(r",[0-9]{3}(?![0-9])", text[token.end : token.end + 5]):
        formula.warn(f"The comma in {text[token.start : token.end + 4]} is read as parting two numbers.")
    exponent = re.search(r"([eE])[-+]", token.text)
    if exponent and (formula.is_latex or exponent[1] in formula.scope):
        formula.doubt(f"{token.text} is read as one number", "write a power of 10, or use spaces", token)
    return token.becomes("NUMBER")


def _symbol(formula: Formula, token: Token) -> Iterator[Token]:
    text, plain = token.text, unicodedata.normalize("NFKC", token.text)
    if text == "~" and formula.is_latex:
        return
    if text == "!=" and _follows_factorial(formula, token):
        yield from (token.becomes("BANG", "!"), token.becomes("RELATION", "=="))
    elif text == "&" and not formula.is_latex and not re.search(r"&\s*[=<>]", formula.text):
        yield token.becomes("AND")
    elif text in MEANINGS or plain in MEANINGS:
        yield token.becomes(*MEANINGS.get(text) or MEANINGS[plain])
    elif (
        plain.isascii() and unicodedata.category(text[0]) in ("Ll", "Lu") and len(plain) == 1
    ):  # the italic letters of a PDF
        yield token.becomes("NAME", plain)
    elif len(parts := unicodedata.normalize("NFD", text)) == 2 and _is_marked_letter(parts):
        yield from (token.becomes("NAME", parts[0]), token.becomes(*MEANINGS[parts[1]]))
    else:
        what = f"the command {text}" if text[1:].isalpha() else f"the character {text!r}"
        raise formula.refusal(ADVICE.get(text, f"{what} cannot be read"), token)


def _is_marked_letter(parts: str) -> bool:
    return parts[0].isascii() and parts[0].isalpha() and MEANINGS.get(parts[1], "?")[0] == "MARK"


def _follows_factorial(formula: Formula, token: Token) -> bool:
    """Whether `n!=...` is an equation for n!, which it can only be beside other factorials or in LaTeX."""
    touches = formula.text[token.start - 1 : token.start].strip()
    if not touches or not (formula.is_latex or re.search(r"!(?!=)", formula.text)):
        return False
    formula.doubt("!= is read as a factorial and an equals sign", "put a space before = or before !=", token)
    return True
