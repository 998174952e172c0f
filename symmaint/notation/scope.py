"""The symbol table that a formula is read against."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from symmaint.frozen import FrozenMapping
from symmaint.notation.names import name_key

Function = Callable[..., sp.Expr]


@dataclass(frozen=True)
class Scope:
    """What names stand for. A name may be both a symbol and a function; all spellings of it are one."""

    symbols: Mapping[str, sp.Expr] = field(default_factory=dict)
    functions: Mapping[str, Function] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "symbols", _last_spelling(self.symbols))
        object.__setattr__(self, "functions", _last_spelling(self.functions))

    def extended(
        self, symbols: Mapping[str, sp.Expr] | None = None, functions: Mapping[str, Function] | None = None
    ) -> "Scope":
        """A scope with more names; a new meaning replaces an old one."""
        return Scope({**self.symbols, **(symbols or {})}, {**self.functions, **(functions or {})})

    def symbol(self, name: str) -> sp.Expr | None:
        return self._symbols_by_key.get(name_key(name))

    def function(self, name: str) -> Function | None:
        return self._functions_by_key.get(name_key(name))

    def __contains__(self, name: str) -> bool:
        return self.symbol(name) is not None or self.function(name) is not None

    @cached_property
    def _symbols_by_key(self) -> dict[str, sp.Expr]:
        return {name_key(name): value for name, value in self.symbols.items()}

    @cached_property
    def _functions_by_key(self) -> dict[str, Function]:
        return {name_key(name): value for name, value in self.functions.items()}


def _last_spelling(names: Mapping[str, object]) -> FrozenMapping[str, object]:
    return FrozenMapping({name_key(name): (name, value) for name, value in names.items()}.values())
