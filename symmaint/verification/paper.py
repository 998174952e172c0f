"""A paper as a list of definitions, claims and simulations. Building one reads and computes nothing."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack, get_args

import sympy as sp

from symmaint.errors import InputError, unknown_name
from symmaint.models.base import Model
from symmaint.numerics.value import Value
from symmaint.verification.context import Context, Keywords
from symmaint.verification.results import Expectation

if TYPE_CHECKING:
    from symmaint.verification.results import ClaimResult

Statement: TypeAlias = str | sp.Basic | Iterable[sp.Basic] | Callable[[Any], Any]
Requirement = str | Iterable[str] | Keywords


@dataclass(frozen=True)
class NumberStatement:
    """Text that ends in a printed number, and the formula or callable that gives the true one."""

    text: str
    value: str | Callable[[], Value] | None


@dataclass(frozen=True, eq=False)
class Assertion:
    statement: Statement | NumberStatement
    context: Context


@dataclass(frozen=True, eq=False)
class Entry:
    id: str
    label: str
    section: str
    about: str
    _place: tuple[str, int]


@dataclass(frozen=True, eq=False)
class Definition(Entry):
    statement: str | None
    context: Context
    binds: bool


@dataclass(frozen=True, eq=False)
class Simulation(Entry):
    run: Callable[[], Any]


@dataclass(frozen=True, eq=False, repr=False)
class Claim(Entry):
    """Something that a paper states, and the verdict that its file records."""

    expected: Expectation
    slip: bool
    ours: bool
    note: str
    _printed: Assertion
    _corrected: Assertion | None

    def judge(self) -> "ClaimResult":
        """Compute the verdict on this claim, and on its correction."""
        from symmaint.verification.entries import judge_claim

        return judge_claim(self)

    def __repr__(self) -> str:
        return f"<Claim {self.id}>"


@dataclass(frozen=True)
class Exhibit:
    """A model whose derivation a report shows, with these of its figures (`None` for all)."""

    model: Model
    title: str
    charts: tuple[str, ...] | None


class Section:
    """A part of a paper. What it assumes and defines holds for its later claims and inner sections."""

    def __init__(self, paper: "Paper", heading: str, context: Context) -> None:
        self._paper = paper
        self._heading = heading
        self._context = context

    def section(self, title: str = "", **scope: Unpack[Keywords]) -> "Section":
        """A part of this one, which adds to its scope. Without a title it stays under the same heading."""
        return Section(self._paper, str(title) or self._heading, self._context.extended(scope))

    def define(self, label: str, statement: str | None = None, *, about: str = "", bind: bool = True) -> None:
        """List a definition. Unless `bind` is false, the name on its left is in scope from here on."""
        if not isinstance(statement, str | None):
            raise InputError(f"a definition is given as text, but this one is {statement!r}")
        head = self._head(label, about)
        if statement is not None and bind:
            self._context = self._context.extended({"let": dict([_split_definition(statement)])})
        self._paper._entries.append(Definition(*head, statement, self._context, bind))

    def claim(
        self,
        label: str,
        statement: Statement,
        *,
        about: str = "",
        expect: Expectation | None = None,
        correction: Statement | None = None,
        requires: Requirement | None = None,
        slip: bool = False,
        ours: bool = False,
        note: str = "",
        **scope: Unpack[Keywords],
    ) -> Claim:
        """Add an equation, an inequality or a chain of them.

        A claim with a `correction` (another statement) or with `requires` (a condition that the paper leaves
        out, or a mapping of scope keywords) is expected to be refuted, and to hold once corrected.
        """
        printed = Assertion(statement, self._context.extended(scope))
        corrected = None
        if correction is not None or requires is not None:
            added = requires if isinstance(requires, Mapping) else {"assume": requires or ()}
            corrected = Assertion(
                statement if correction is None else correction, printed.context.extended(added)
            )
        return self._add_claim(self._head(label, about), expect, slip, ours, note, printed, corrected)

    def number(
        self,
        label: str,
        statement: str,
        *,
        value: str | Callable[[], Value] | None = None,
        about: str = "",
        expect: Expectation | None = None,
        correction: str | None = None,
        slip: bool = False,
        ours: bool = False,
        note: str = "",
        **scope: Unpack[Keywords],
    ) -> Claim:
        """Add a printed number, as in `"T = 19.9"`. The left side gives the true one, unless `value` does."""
        context = self._context.extended(scope)
        printed = Assertion(NumberStatement(statement, value), context)
        corrected = None if correction is None else Assertion(NumberStatement(correction, value), context)
        return self._add_claim(self._head(label, about), expect, slip, ours, note, printed, corrected)

    def simulation(self, label: str, run: Callable[[], Any], *, about: str = "") -> None:
        """Add statistical evidence: `run` returns what a model's `simulate` does."""
        if not callable(run):
            raise InputError("a simulation is given as a callable, as in lambda: model.simulate()")
        self._paper._entries.append(Simulation(*self._head(label, about), run))

    def _head(self, label: str, about: str) -> tuple[str, str, str, str, tuple[str, int]]:
        label = _checked_name("label", label)
        if any(entry.label == label for entry in self._paper._entries):
            raise InputError(f"the label {label!r} is used twice; add a word, as in '{label}-limit'")
        caller = sys._getframe(2)
        place = caller.f_code.co_filename, caller.f_lineno
        return f"{self._paper.name}/{label}", label, self._heading, str(about), place

    def _add_claim(
        self,
        head: tuple[str, str, str, str, tuple[str, int]],
        expect: Expectation | None,
        slip: bool,
        ours: bool,
        note: str,
        printed: Assertion,
        corrected: Assertion | None,
    ) -> Claim:
        expected = expect or ("refuted" if corrected else "holds")
        if expected not in get_args(Expectation):
            raise unknown_name("expected verdict", str(expected), get_args(Expectation))
        claim = Claim(*head, expected, bool(slip), bool(ours), str(note), printed, corrected)
        self._paper._entries.append(claim)
        return claim


class Paper(Section):
    """The definitions and claims of one paper, in order. `transcribed` says that only a copy was seen."""

    def __init__(
        self,
        name: str,
        *,
        title: str = "",
        authors: str = "",
        source: str = "",
        transcribed: bool = False,
        **scope: Unpack[Keywords],
    ) -> None:
        super().__init__(self, "", Context().extended(scope))
        self.name = _checked_name("paper's name", name)
        self.title = str(title) or self.name
        self.authors = str(authors)
        self.source = str(source)
        self.transcribed = bool(transcribed)
        self._entries: list[Entry] = []
        self._exhibits: list[Exhibit] = []

    @property
    def claims(self) -> tuple[Claim, ...]:
        return tuple(entry for entry in self._entries if isinstance(entry, Claim))

    def show(self, model: Model, title: str = "", *, charts: Iterable[str] | None = None) -> None:
        """Have reports show this model's derivation; if it has numbers, also its optimum and figures."""
        if not isinstance(model, Model):
            raise InputError(f"show takes a model, such as sm.AgeReplacement(), but it was given {model!r}")
        names = (charts,) if isinstance(charts, str) else charts
        self._exhibits.append(Exhibit(model, str(title), None if names is None else tuple(names)))

    def __repr__(self) -> str:
        return f"<Paper {self.name}: {len(self.claims)} claims>"


def _checked_name(kind: str, name: object) -> str:
    text = str(name)
    if not text or "/" in text or not text.isprintable() or text != text.strip():
        raise InputError(f"a {kind} is a short text without a slash, but this one is {text!r}")
    return text


def _split_definition(statement: str) -> tuple[str, str]:
    sides = re.split(r":?=|\\equiv|\\coloneqq|≡", statement.strip().strip("$"), maxsplit=1)
    if len(sides) != 2:
        raise InputError(
            f"a definition reads 'name = formula'; to list {statement!r} as it is, add bind=False"
        )
    return sides[0].strip(), sides[1].strip()
