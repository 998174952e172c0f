"""From the names and values that a caller gives to a model's exact, checked arguments."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import sympy as sp

from symmaint.algebra import substitute
from symmaint.distributions import Distribution
from symmaint.errors import InputError, unknown_name
from symmaint.models.parameters import Decision, Declaration, FunctionParameter, Law, Parameter
from symmaint.notation import TIME, Scope, exact, name_key

Declarations = tuple[Declaration[Any], ...]


def find_declaration(declared: Declarations, name: str) -> Declaration[Any] | None:
    """The parameter that `name` means, by keyword or by symbol."""
    return _by_name(declared).get(_key(name))


def unknown_parameter(declared: Declarations, name: str) -> InputError:
    return unknown_name("parameter", name, (n for each in declared for n in (each.short_name, each.keyword)))


def read_arguments(
    declared: Declarations, arguments: Mapping[str, object]
) -> tuple[dict[str, Any], dict[sp.Symbol, sp.Expr]]:
    """The values by keyword, and the values given for symbols that occur inside them."""
    scope = scope_of(declared)
    given: dict[str, Any] = {}
    others: dict[str, object] = {}
    for name, value in arguments.items():
        if value is None:
            continue
        each = find_declaration(declared, name)
        if each is None:
            others[name] = value
        elif each.keyword in given:
            raise InputError(f"{each.both_names} is given twice")
        else:
            with _blaming(each.both_names):
                given[each.keyword] = each.read(value, scope)

    for name in [name for name in others if "." in name]:
        _set_law_parameter(declared, given, name, others.pop(name))
    present = [each for each in declared if each.keyword in given]
    inner = {symbol for each in present for symbol in free_symbols(each, given[each.keyword])}
    bound: dict[sp.Symbol, sp.Expr] = {}
    for name, value in others.items():
        symbols = [symbol for symbol in inner if name_key(symbol.name) == name_key(name)]
        if not symbols:
            raise unknown_parameter(declared, name)
        with _blaming(name):
            bound.update(dict.fromkeys(symbols, _finite(exact(value, scope))))
    if inner:
        _substitute(declared, given, bound)
    for each in present:
        with _blaming(each.both_names):
            each.check(given[each.keyword])
    return given, bound


def inner_names(declared: Declarations, arguments: Mapping[str, object]) -> list[str]:
    """What else can be given beside these arguments: their symbols, and their laws' parameters."""
    names = []
    for name, value in arguments.items():
        if each := find_declaration(declared, name):
            with _blaming(each.both_names):
                held = each.read(value, scope_of(declared))
            names += sorted(symbol.name for symbol in free_symbols(each, held))
            if isinstance(held, Distribution):
                names += [f"{each.keyword}.{parameter}" for parameter in held.parameters]
    return names


def law_parameter(declared: Declarations, given: Mapping[str, Any], name: str) -> tuple[Law, str]:
    """The law and its parameter that a name such as `failure.shape` means."""
    head, _, parameter = name.partition(".")
    law = find_declaration(declared, head)
    if law is None:
        raise unknown_parameter(declared, head)
    if not isinstance(law, Law) or law.keyword not in given:
        raise InputError(f"{name} needs a distribution to be given for {law.both_names}")
    for known in given[law.keyword].parameters:
        if name_key(known) == name_key(parameter):
            return law, known
    raise unknown_name(f"parameter of {law.keyword}", parameter, given[law.keyword].parameters)


def _set_law_parameter(declared: Declarations, given: dict[str, Any], name: str, value: object) -> None:
    law, parameter = law_parameter(declared, given, name)
    with _blaming(name):
        given[law.keyword] = given[law.keyword].with_parameters(
            **{parameter: exact(value, scope_of(declared))}
        )


def merge_arguments(
    declared: Declarations, arguments: Mapping[str, object], changes: Mapping[str, object]
) -> dict[str, object]:
    """`arguments` with `changes` applied, whichever of its names each uses for a parameter."""

    def identity(name: str) -> object:
        return find_declaration(declared, name) or name_key(name)

    changed = {identity(name) for name in changes}
    # A new law also supersedes what was set on the old one, as by `failure.shape`.
    kept = [name for name in arguments if not {identity(name), identity(name.partition(".")[0])} & changed]
    return {name: arguments[name] for name in kept} | dict(changes)


def free_symbols(declaration: Declaration[Any], held: object) -> set[sp.Symbol]:
    """The symbols that a held value leaves open."""
    if not isinstance(held, sp.Basic | Distribution):
        return set()
    symbols = set(held.free_symbols)
    return symbols - {TIME} if isinstance(declaration, Law) else symbols


def _substitute(declared: Declarations, given: dict[str, Any], bound: Mapping[sp.Symbol, sp.Expr]) -> None:
    """Put the values of named symbols, and of other parameters, into the arguments that mention them."""
    numbers = [each for each in declared if isinstance(each, Parameter)]
    decisions = {each.variable for each in numbers if isinstance(each, Decision)}
    present = [each for each in declared if each.keyword in given]
    for _ in range(len(present) + len(bound) + 1):
        known = dict(bound) | {
            each.variable: given[each.keyword]
            for each in numbers
            if each.keyword in given and given[each.keyword] != each.variable and each.variable != TIME
        }
        pending = [each for each in present if free_symbols(each, given[each.keyword]) & known.keys()]
        for each in present:
            if clash := free_symbols(each, given[each.keyword]) & decisions:
                raise InputError(f"{each.both_names} cannot depend on the decision variable {clash.pop()}")
        if not pending:
            return
        for each in pending:
            held = given[each.keyword]
            with _blaming(each.both_names):
                values = {symbol: known[symbol] for symbol in free_symbols(each, held) & known.keys()}
                is_law = isinstance(held, Distribution)
                given[each.keyword] = held.subs(values) if is_law else substitute(held, values)
    raise InputError(f"{pending[0].both_names} is defined in terms of itself")


def _finite(value: sp.Expr) -> sp.Expr:
    if value.is_real is False or value.has(sp.nan):
        raise InputError("must be a finite real number")
    return value


@contextmanager
def _blaming(names: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{names}{' ' if str(error).startswith('must ') else ': '}{error}") from None


def _key(name: str) -> str:
    return name_key(name.replace("-", "_"))


@cache
def _by_name(declared: Declarations) -> Mapping[str, Declaration[Any]]:
    return {_key(each.symbol): each for each in declared} | {_key(each.keyword): each for each in declared}


@cache
def scope_of(declared: Declarations) -> Scope:
    symbols = [each.variable for each in declared if isinstance(each, Parameter)]
    symbols += [each.argument for each in declared if isinstance(each, FunctionParameter)]
    return Scope(symbols={symbol.name: symbol for symbol in [*symbols, TIME]})
