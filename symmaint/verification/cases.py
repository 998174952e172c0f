"""Cases that a file computes: solved models and mappings, as values by name."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp

from symmaint.distributions import Distribution, General
from symmaint.errors import InputError
from symmaint.models.base import Model
from symmaint.models.parameters import Decision, Parameter
from symmaint.models.solution import Solution
from symmaint.notation import name_key
from symmaint.verification.context import Cases

DIGITS = 40


@dataclass(frozen=True, eq=False)
class Case:
    """Values by name. The `names` stand for their values even where the scope derives a formula for them."""

    given: Mapping[str, Any] = field(default_factory=dict)
    names: tuple[str, ...] = ()

    @cached_property
    def values(self) -> dict[str, Any]:
        """By `name_key`."""
        return {name_key(name): value for name, value in self.given.items()}


NO_CASE = Case()


def read_cases(given: Cases) -> tuple[Case, ...]:
    return _computed(given) if callable(given) else tuple(map(read_case, given))


@lru_cache(maxsize=256)
def _computed(compute: Callable[[], Iterable[Any]]) -> tuple[Case, ...]:
    found = compute()
    if isinstance(found, Model | Mapping | Solution):
        found = [found]
    if not isinstance(found, Iterable) or isinstance(found, str):
        raise InputError(f"cases must be a list of models or mappings, but it is {found!r}")
    return tuple(map(read_case, found))


def read_case(given: object) -> Case:
    if isinstance(given, Model):
        return _solved(given)
    if isinstance(given, Solution):
        given = given.values
    if isinstance(given, Mapping):
        return Case({str(name): value for name, value in given.items()}, tuple(map(str, given)))
    if isinstance(given, tuple):
        parts = [read_case(part) for part in given]
        values = {name: value for part in parts for name, value in part.given.items()}
        return Case(values, tuple(name for part in parts for name in part.names))
    raise InputError(f"a case is a model, a mapping or a tuple of them, but this one is {given!r}")


@lru_cache(maxsize=512)
def solution_of(model: Model) -> Solution:
    return model.solve(DIGITS)


def parameter_values(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """The value of each symbol that the model's arguments settle; a mean that is given settles its rate."""
    values = dict(model.bound)
    for each in model.declarations():
        if isinstance(each, Parameter) and not isinstance(each, Decision):
            held, general = getattr(model, each.keyword), each.when_left_out()
            if held != each.variable and (held != general or not general.free_symbols):
                values[each.variable] = held
            if held != general and (1 / general).is_Symbol:
                values[1 / general] = 1 / held
    return values


def _solved(model: Model) -> Case:
    values: dict[str, Any] = {
        symbol.name: value for symbol, value in (parameter_values(model) | dict(model.fixed)).items()
    }
    for each in model.declarations():
        held = getattr(model, each.keyword)
        if isinstance(held, Distribution | sp.Lambda) and not isinstance(held, General):
            values[each.symbol] = held
    solved = solution_of(model).values
    starred = {name if name.endswith("_star") else f"{name}_star": value for name, value in solved.items()}
    merged = values | dict(solved) | starred
    return Case(merged, tuple(starred))
