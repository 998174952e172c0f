"""The record of a derivation: ordered steps, and their results by name."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.errors import unknown_name
from symmaint.notation import escape_latex, name_key, to_latex_lines
from symmaint.notation.markdown import escape_markdown, escape_words, inline_math
from symmaint.notation.printing.prose import split_prose, symbol_names

_ARTICLE_LINE = 57  # letters, beside an equation's number in a 10-point article


@dataclass(frozen=True)
class Step:
    """One equation, the sentence that leads to it, and how it was checked.

    A step with a `name` is a result: the right side where the equation defines a symbol or a function,
    as in V(x, y) = ..., and otherwise the whole relation. `ours` marks what the source does not have.
    """

    sentence: str
    equation: sp.Basic
    check: str
    name: str | None = None
    ours: bool = False

    @property
    def defined(self) -> sp.Expr | None:
        """The symbol or applied function that this step defines, if it defines one."""
        if isinstance(self.equation, sp.Eq):
            left = self.equation.lhs
            if isinstance(left, sp.Symbol | AppliedUndef) and not self.equation.rhs.has(left):
                return left
        return None

    @property
    def result(self) -> sp.Basic:
        return self.equation if self.defined is None else self.equation.rhs


def numbered(steps: Sequence[Step]) -> Iterator[tuple[int, Step, str]]:
    """Each step with its number, and the words that stand for its equation if an earlier step has it."""
    first: dict[sp.Basic, int] = {}
    for number, step in enumerate(steps, 1):
        earlier = first.setdefault(step.equation, number)
        yield number, step, "" if earlier == number else f"The equation of step {earlier}."


@dataclass(frozen=True)
class Derivation:
    """How a model's closed forms follow from its primitives. `derivation["V"]` is plain SymPy."""

    title: str
    steps: tuple[Step, ...]
    notes: tuple[str, ...] = ()

    @property
    def results(self) -> Mapping[str, sp.Basic]:
        return MappingProxyType({step.name: step.result for step in self.steps if step.name})

    def step(self, name: str) -> Step:
        """The last step that carries this name."""
        for step in reversed(self.steps):
            if step.name and name_key(step.name) == name_key(name):
                return step
        raise unknown_name("result", name, self.results)

    def __getitem__(self, name: str) -> sp.Basic:
        return self.step(name).result

    def only(self, *names: str) -> "Derivation":
        """The steps that give these results, and no others."""
        return replace(self, steps=tuple(self.step(name) for name in names), notes=())

    def latex(self, *, sentences: bool = True) -> str:
        """A fragment for a paper; it needs only amsmath and amssymb."""
        blocks = []
        for _, step, repeated in numbered(self.steps):
            if repeated and sentences:
                continue
            equation = (
                f"\\begin{{equation}}\n{to_latex_lines(step.equation, _ARTICLE_LINE)}\n\\end{{equation}}"
            )
            blocks.append(
                f"{self._prose(step.sentence, escape_latex)}\n{equation}" if sentences else equation
            )
        return "\n".join(
            blocks + [f"\n{self._prose(note, escape_latex)}" for note in self.notes if sentences]
        )

    def _prose(self, text: str, escape: Callable[[str], str]) -> str:
        """The text, escaped, with the derivation's symbols in it set as mathematics."""
        parts = split_prose(text, symbol_names(step.equation for step in self.steps))
        return "".join(inline_math(part) if place % 2 else escape(part) for place, part in enumerate(parts))

    def _repr_markdown_(self) -> str:
        blocks = [f"**{escape_markdown(self.title)}**"]
        for number, step, repeated in numbered(self.steps):
            origin = " Not in the paper." if step.ours else ""
            blocks += [
                f"**{number}.** {self._prose(step.sentence, escape_words)}{origin}",
                repeated or f"$$\n{to_latex_lines(step.equation)}\n$$",
                f"*Check: {escape_markdown(step.check)}*",
            ]
        return "\n\n".join(blocks + [self._prose(note, escape_words) for note in self.notes])
