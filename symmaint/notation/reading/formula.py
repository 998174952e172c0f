"""The text being read, its tokens, and how the reader points at a place in it."""

import re
from dataclasses import dataclass, replace

from symmaint.errors import InputError
from symmaint.notation.scope import Scope

_EXCERPT = 36  # characters shown on either side of the caret


@dataclass(frozen=True)
class Token:
    """A piece of a formula. A GROUP holds what its brackets enclose, and its text is the two brackets."""

    type: str
    text: str
    start: int
    end: int
    inner: tuple["Token", ...] = ()

    def becomes(self, kind: str, text: str | None = None) -> "Token":
        return replace(self, type=kind, text=self.text if text is None else text, inner=())

    def matches(self, kind: str, *texts: str) -> bool:
        return self.type == kind and (not texts or self.text in texts)


NOTHING = Token("NOTHING", "", 0, 0)


def grouped(*tokens: Token) -> Token:
    """Tokens in brackets that nobody wrote."""
    return Token("GROUP", "", tokens[0].start, tokens[-1].end, tokens)


class Formula:
    """One text, with its scope and the doubts that reading it raised.

    A caller that cannot show warnings reads strictly: then a doubt is a refusal.
    """

    def __init__(self, text: str, scope: Scope, *, strict: bool) -> None:
        self.text = text
        self.scope = scope
        self.strict = strict
        self.warnings: list[str] = []
        self.plain_symbols: set[str] = set()  # keys of the names that occur with no bracket after them
        has_scripts = re.search(r"\^\{", text) and not re.search(r"(?<![{^])\*", text)
        self.is_latex = bool("\\" in text or "$" in text or has_scripts)

    def spelling(self, token: Token) -> str:
        return self.text[token.start : token.end]

    def spaced(self, left: Token, right: Token) -> bool:
        return bool(re.search(r"\s|\\[,;:]", self.text[left.end : right.start]))

    def refusal(self, reason: str, at: Token | int) -> InputError:
        """The error that shows the text with a caret under the place."""
        place = at if isinstance(at, int) else at.start
        first, last = max(0, place - _EXCERPT), place + _EXCERPT
        before = "..." * (first > 0) + self.text[first:place]
        after = self.text[place:last] + "..." * (last < len(self.text))
        line = "".join(letter if letter.isprintable() else " " for letter in before + after)
        return InputError(f"{reason}\n  {line}\n  {' ' * len(before)}^")

    def doubt(self, reading: str, advice: str, at: Token) -> None:
        """Record that one of two plausible readings was taken."""
        if self.strict:
            raise self.refusal(f"this can be read in two ways; {advice}", at)
        self.warn(f"{reading}; {advice}.")

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
