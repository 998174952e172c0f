"""Decides whether a run of letters is one name or a product of several."""

import re
from collections.abc import Iterator, Sequence

from symmaint.notation.names import GREEK, Name, name_key
from symmaint.notation.reading.formula import NOTHING, Formula, Token
from symmaint.notation.reading.functions import CONSTANTS, WITHOUT_BRACKETS, is_built_in

_LONGEST_PRODUCT = 16
_DERIVATIVE = re.compile(r"∫|\bd[\w^]*+ *+\w*+(?:\([^/]{0,200}\))? *+/ *d\w")
_FUNCTION_PREFIX = re.compile(r"ln|log|exp|sqrt|sin")


class Words:
    """In LaTeX a word is a product of letters; in plain text it is a name. A known name wins in both."""

    def __init__(self, formula: Formula, tokens: Sequence[Token]) -> None:
        self.formula = formula
        self.scope = formula.scope
        self.has_differentials = bool(_DERIVATIVE.search(formula.text))
        self.letters = set(_lone_letters(tokens))

    def split(self, word: Token, following: Token) -> list[Token]:
        text = word.text
        called = following.type == "GROUP"
        is_whole = len(text) == 1 or text in WITHOUT_BRACKETS or (called and is_built_in(text))
        if text in self.scope:
            self._question_known(word)
        elif not is_whole and not (following.type == "BELOW" and self._starts_known_name(text)):
            return self._in_latex(word) if self.formula.is_latex else self._in_plain_text(word, following)
        return [word.becomes("NAME")]

    def _is_known(self, text: str) -> bool:
        return text in self.scope or name_key(text) in self.letters

    def _starts_known_name(self, text: str) -> bool:
        return any(name.startswith(f"{text}_") for name in (*self.scope.symbols, *self.scope.functions))

    def _question_known(self, word: Token) -> None:
        text = word.text
        spelt_so = text in self.scope.symbols or text in self.scope.functions
        if self.formula.is_latex and not spelt_so and text.isalpha() and all(c in self.scope for c in text):
            self.formula.doubt(f"{text} is read as one name", "put spaces between factors", word)

    def _in_latex(self, word: Token) -> list[Token]:
        text = word.text
        if not all(self._is_known(letter) or letter in "de" for letter in text if letter.isalpha()):
            if Name.of(text).stem in GREEK or text in CONSTANTS:
                if len(text) < 3:
                    self.formula.doubt(f"{text} is read as one name", "add a backslash or a space", word)
                return [word.becomes("NAME")]
            if re.search(r"[A-Za-z]{4}|_[A-Za-z]{3}", text) or _FUNCTION_PREFIX.match(text):
                advice = rf"write \mathrm{{{text}}} for a name, or put spaces between factors"
                self.formula.doubt(f"{text} is read as a product of letters", advice, word)
        return _cut(word, re.findall(r"[0-9]+|.", text))

    def _in_plain_text(self, word: Token, following: Token) -> list[Token]:
        text = word.text
        if Name.of(text).stem in GREEK or text in CONSTANTS or self._is_known(text):
            return [word.becomes("NAME")]
        rest = text[1:]
        is_differential = text[0] == "d" and (rest in self.scope or _is_letter(Name.of(rest).stem))
        if self.has_differentials and is_differential and rest[0].isalpha():
            return _cut(word, ["d", rest])
        if pieces := self._known_pieces(text, following):
            if len(pieces) > 2 or not all(piece in self.scope or piece == "e" for piece in pieces):
                self.formula.doubt(f"{text} is read as {'*'.join(pieces)}", "write * in a product", word)
            return _cut(word, pieces)
        if self._resembles_product(text):
            advice = "write * in a product, or give the name a subscript"
            self.formula.doubt(f"{text} is read as one name", advice, word)
        return [word.becomes("NAME")]

    def _known_pieces(self, text: str, following: Token) -> list[str] | None:
        if len(text) > _LONGEST_PRODUCT or not text[0].isalpha():
            return None
        is_last = (text == "e" and following.type == "POWER") or (
            following.type == "GROUP" and text in WITHOUT_BRACKETS
        )
        if is_last or self._is_known(text):
            return [text]
        for cut in range(len(text) - 1, 0, -1):
            head = text[:cut]
            if (
                head[-1] != "_"
                and self._is_known(head)
                and (tail := self._known_pieces(text[cut:], following))
            ):
                return [head, *tail]
        return None

    def _resembles_product(self, text: str) -> bool:
        if prefix := _FUNCTION_PREFIX.match(text):
            return len(text) == prefix.end() + 1
        if text.isalpha():
            symbols = sum(letter in self.letters or self.scope.symbol(letter) is not None for letter in text)
            return len(text) <= 3 and symbols >= len(text) - 1
        return bool(re.search(r"[0-9][A-Za-z]", text))


def _is_letter(stem: str) -> bool:
    return len(stem) == 1 or stem in GREEK


def _lone_letters(tokens: Sequence[Token]) -> Iterator[str]:
    """The letters, with any subscripts, that the formula uses on their own."""
    for before, token in zip([NOTHING, *tokens], tokens, strict=False):
        if token.type == "GROUP" and before.type != "BELOW":
            yield from _lone_letters(token.inner)
        elif token.type in ("WORD", "NAME") and before.type != "BELOW" and token.text != "e":
            name = Name.of(token.text)
            if _is_letter(name.stem) and all(part.isdigit() or _is_letter(part) for part in name.subscripts):
                yield name_key(token.text)


def _cut(word: Token, pieces: list[str]) -> list[Token]:
    tokens, start = [], word.start
    for piece in pieces:
        kind = "BELOW" if piece == "_" else "NUMBER" if piece.isdigit() else "NAME"
        tokens.append(Token(kind, piece, start, start + len(piece)))
        start += len(piece)
    return tokens
