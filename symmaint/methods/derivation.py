"""The record of a derivation: ordered steps, and their results by name."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.errors import unknown_name
from symmaint.notation.names import name_key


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
