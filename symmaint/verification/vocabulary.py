"""What the names in a statement stand for.

Text is read with a placeholder for every name that stands for a formula, and unfolded afterwards. So a
statement is shown, and edited, as it was written, and a definition that nothing uses is never read.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache, partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from symmaint.distributions import Distribution, General
from symmaint.errors import InputError
from symmaint.models.base import Model
from symmaint.notation import Scope, exact, name_key, read_expression
from symmaint.verification.binding import (
    bound_variables,
    differentiated,
    separated,
    substituted,
    with_limits_at_infinity,
)

_CALL = re.compile(r"(?P<name>.+?)\s*(?:\\left)?\((?P<arguments>[^()]*?)(?:\\right)?\)")


@dataclass(frozen=True)
class Meaning:
    """A formula, computed on first use; `derived` if by a model. With `parameters` it can be called."""

    name: str
    body: Callable[[], sp.Expr]
    parameters: tuple[sp.Symbol, ...] = ()
    derived: bool = False

    def called(self, *arguments: sp.Expr) -> sp.Expr:
        if len(arguments) != len(self.parameters):
            written = f"{self.name}({', '.join(each.name for each in self.parameters)})"
            raise InputError(
                f"{written} takes {len(self.parameters)}, but is given {len(arguments)} arguments"
            )
        return substituted(self.body(), dict(zip(self.parameters, arguments, strict=True)))


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """Symbols, general functions and meanings, each by `name_key`. A file's `lambda s: ...` receives one."""

    model: Model | None = None
    symbols: Mapping[str, sp.Symbol] = field(default_factory=dict)
    functions: Mapping[str, UndefinedFunction] = field(default_factory=dict)
    meanings: Mapping[str, Meaning] = field(default_factory=dict)
    laws: Mapping[General, Distribution] = field(default_factory=dict)
    retyped: Mapping[sp.Symbol, sp.Symbol] = field(default_factory=dict)
    _extensions: dict[object, tuple[object, "Vocabulary"]] = field(default_factory=dict, init=False)

    def __getitem__(self, name: str) -> Any:
        """What a name stands for: an expression, or a function if it can only be called."""
        key = name_key(name)
        if key in self.functions and key not in self.meanings and key not in self.symbols:
            return lambda *arguments: self.unfold(self.functions[key](*map(exact, arguments)))
        if key in self.meanings:
            return self.unfold(sp.Symbol(self.meanings[key].name, real=True))
        return self(name)

    def __call__(self, text: str) -> sp.Expr:
        """A formula in this vocabulary."""
        return self.unfold(read_expression(text, self.scope))

    @cached_property
    def scope(self) -> Scope:
        meanings = self.meanings.values()
        return Scope(
            symbols={each.name: each for each in self.symbols.values()}
            | {each.name: sp.Symbol(each.name, real=True) for each in meanings},
            functions={each.name: each for each in self.functions.values()}
            | {each.name: sp.Function(each.name) for each in meanings if each.parameters},
        )

    def unfold(self, written: sp.Expr) -> sp.Expr:
        """The expression with every placeholder replaced by its meaning, and derivatives carried out."""
        expression = with_limits_at_infinity(self._unfolded(written))
        for general, law in self.laws.items():
            if law is not general and expression.has(*general.functions.values()):
                expression = general.specialize(expression, law).xreplace(self.retyped)
        return separated(differentiated(expression))

    def adopt(self, expression: sp.Expr) -> sp.Expr:
        """A SymPy expression with this vocabulary's symbols and functions for those of the same name."""
        expression = exact(expression)
        known = {}
        for symbol in expression.free_symbols:
            key = name_key(symbol.name)
            if key in self.symbols:
                known[symbol] = self.symbols[key]
            elif symbol.is_real is None:
                known[symbol] = sp.Symbol(
                    symbol.name, **{"real" if key in self.meanings else "positive": True}
                )
        return expression.xreplace(known).replace(
            lambda node: isinstance(node, AppliedUndef) and name_key(node.name) in self.functions,
            lambda call: self.functions[name_key(call.name)](*call.args),
        )

    def with_symbols(self, symbols: tuple[sp.Symbol, ...]) -> "Vocabulary":
        """This vocabulary with these symbols for their names, whatever those meant."""
        added = {name_key(symbol.name): symbol for symbol in symbols}
        meanings = {key: each for key, each in self.meanings.items() if key not in added}
        return replace(self, symbols={**self.symbols, **added}, meanings=meanings) if added else self

    def with_let(self, head: str, value: object) -> "Vocabulary":
        """This vocabulary and one more definition, whose `head` is `k` or `q(t)`."""
        key = head, value if isinstance(value, str) else id(value)
        if key not in self._extensions:
            name, parameters = self._read_head(head)
            inner = self.with_symbols(parameters)
            meaning = Meaning(name, cache(partial(inner._evaluated, head, value)), parameters)
            # Holding the value keeps its id from being reused.
            self._extensions[key] = value, self.with_meanings([meaning])
        return self._extensions[key][1]

    def with_meanings(self, meanings: list[Meaning]) -> "Vocabulary":
        added = {name_key(each.name): each for each in meanings}
        called = {key for key, each in added.items() if each.parameters}
        return replace(
            self,
            symbols={key: each for key, each in self.symbols.items() if key not in added},
            functions={key: each for key, each in self.functions.items() if key not in called},
            meanings={**self.meanings, **added},
        )

    def _read_head(self, head: str) -> tuple[str, tuple[sp.Symbol, ...]]:
        call = _CALL.fullmatch(head.strip())
        if not call:
            return read_name(head), ()
        names = [read_name(each) for each in call["arguments"].split(",")]
        parameters = (self.symbols.get(name_key(name), sp.Symbol(name, positive=True)) for name in names)
        return read_name(call["name"]), tuple(parameters)

    def _evaluated(self, head: str, value: object) -> sp.Expr:
        if callable(value) and not isinstance(value, sp.Basic):
            return separated(differentiated(self.adopt(value(self))))
        try:
            return self(value) if isinstance(value, str) else self.unfold(self.adopt(exact(value)))
        except InputError as error:
            raise InputError(f"in the definition of {head}: {error}") from None

    def _unfolded(self, node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.Symbol):
            meaning = self.meanings.get(name_key(node.name))
            return meaning.body() if meaning and node == sp.Symbol(meaning.name, real=True) else node
        if isinstance(node, sp.Derivative):
            self._require_variables(node)
        elif self.meanings and (bound := self._shadowed(node)):
            return self.with_symbols(bound)._unfolded(node)
        arguments = tuple(self._unfolded(argument) for argument in node.args)
        if isinstance(node, AppliedUndef):
            meaning = self.meanings.get(name_key(node.name))
            if meaning and meaning.parameters and node.func == sp.Function(meaning.name):
                return meaning.called(*arguments)
        return node if arguments == node.args else node.func(*arguments)

    def _shadowed(self, node: sp.Basic) -> tuple[sp.Symbol, ...]:
        """The variables that this node binds and that otherwise stand for a formula."""
        return tuple(each for each in bound_variables(node) if name_key(each.name) in self.meanings)

    def _require_variables(self, derivative: sp.Derivative) -> None:
        for variable in derivative.variables:
            if self._unfolded(variable) != variable:
                raise InputError(
                    f"cannot differentiate by {variable}, which stands for a number or a formula"
                )


@lru_cache(maxsize=1024)
def read_name(text: str) -> str:
    """The plain name of a symbol that is written in text or LaTeX."""
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text.strip()):
        return text.strip()
    symbol = read_expression(text)
    if not isinstance(symbol, sp.Symbol):
        raise InputError(f"expected a name, but got {text.strip()!r}")
    return symbol.name
