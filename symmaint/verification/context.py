"""The keywords that set a statement's scene, as they were given: nothing is read until it is needed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypedDict

import sympy as sp

from symmaint.distributions import General
from symmaint.errors import InputError, unknown_name
from symmaint.models.base import Model

Cases = Iterable[Any] | Callable[[], Iterable[Any]]


class Keywords(TypedDict, total=False):
    model: Model | None
    let: Mapping[str, object]
    assume: str | sp.Basic | Iterable[str | sp.Basic]
    laws: Mapping[str | General, object] | Mapping[str, object] | Mapping[General, object]
    functions: str | Iterable[str] | Mapping[str, object]
    cases: Cases
    at: Mapping[str, object]


@dataclass(frozen=True, eq=False)
class Context:
    model: Model | None = None
    lets: tuple[tuple[str, object], ...] = ()
    assumptions: tuple[str | sp.Basic, ...] = ()
    laws: tuple[tuple[str | General, object], ...] = ()
    functions: tuple[tuple[str, object], ...] = ()
    cases: Cases | None = None
    at: tuple[tuple[str, object], ...] = ()
    symbols: tuple[sp.Symbol, ...] = ()

    def extended(self, keywords: Mapping[str, Any]) -> "Context":
        for name in keywords:
            if name not in Keywords.__annotations__:
                raise unknown_name("keyword", name, Keywords.__annotations__)
        model = keywords.get("model", self.model)
        if model is not None and not isinstance(model, Model):
            raise InputError(f"model must be a model, such as sm.AgeReplacement(), but it is {model!r}")
        cases = keywords.get("cases", self.cases)
        functions = keywords.get("functions", ())
        if not isinstance(functions, Mapping):
            functions = dict.fromkeys(_several("functions", functions), "any")
        return replace(
            self,
            model=model,
            lets=self.lets + _pairs("let", keywords.get("let", {})),
            assumptions=self.assumptions + _several("assume", keywords.get("assume", ())),
            laws=self.laws + _pairs("laws", keywords.get("laws", {}), General),
            functions=self.functions + _pairs("functions", functions),
            cases=cases if cases is None or callable(cases) else _several("cases", cases),
            at=self.at + _pairs("at", keywords.get("at", {})),
        )


def _several(keyword: str, given: object) -> tuple[Any, ...]:
    if isinstance(given, str | sp.Basic | Model | Mapping):
        return (given,)
    if not isinstance(given, Iterable):
        raise InputError(f"{keyword} must be a list, but it is {given!r}")
    return tuple(given)


def _pairs(keyword: str, given: object, *other_keys: type) -> tuple[tuple[Any, object], ...]:
    if not isinstance(given, Mapping) or not all(isinstance(key, (str, *other_keys)) for key in given):
        raise InputError(f"{keyword} must be a mapping with names for keys, but it is {given!r}")
    return tuple(given.items())
