"""Reading assumptions, and what they do to the rule that a free symbol is a positive real."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, product
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from symmaint.errors import InputError, unknown_name
from symmaint.notation import Statement, name_key, read_statement, to_text
from symmaint.verification.ranges import with_ranges_assumed
from symmaint.verification.relations import Condition, Relation, in_order
from symmaint.verification.vocabulary import Vocabulary, read_name

_SIGNS = ("positive", "negative", "nonnegative", "nonpositive", "nonzero")
_KINDS = {"real": ("real",), "integer": ("integer",), "natural": ("integer", "positive")} | {
    sign: (sign,) for sign in _SIGNS
}
_SETS = {"R": "real", "ℝ": "real", "Z": "integer", "ℤ": "integer", "N": "natural", "ℕ": "natural"}
_IN = r"(?:\\in\b|∈|\bin\b)"
_MEMBERSHIP = re.compile(rf"(.+?)\s*{_IN}\s*(?:\\mathbb\s*)?\{{?([RZNℝℤℕ])\}}?(\^?\+|_\+)?")
_RELATION_SIGN = re.compile(r"[<>=≤≥≠]|\\(?:le|ge|ne|lt|gt)")
_FILLER = {"is", "are", "a", "an", "number", "numbers"}
_NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
_OR = re.compile(r"\bor\b|\\lor\b|\\vee\b|∨")


@dataclass(frozen=True)
class Assumptions:
    """`symbols` are those whose kind the assumptions change; `conditions` are as written."""

    symbols: tuple[sp.Symbol, ...]
    conditions: tuple[Condition, ...]


class _Reading(NamedTuple):
    """`hints` may show that a symbol is not positive. "A for x > 0" does not, though it is "A or x <= 0"."""

    condition: Condition
    hints: Sequence[Relation]


def read_assumptions(
    given: Sequence[str | sp.Basic], vocabulary: Vocabulary, typed: Iterable[sp.Symbol]
) -> Assumptions:
    """The `typed` symbols, and those in SymPy conditions, keep the assumptions that they were made with."""
    kinds: dict[str, set[str]] = {}
    readings: list[_Reading] = []
    typed = set(typed)
    for each in given:
        if not isinstance(each, str):
            parts = (part.mapped(_as_real).mapped(vocabulary.adopt) for part in conditions_in(each))
            readings += [_Reading(part, part.relations) for part in parts]
            typed |= {symbol for symbol in each.free_symbols if symbol.is_real is not None}
        elif declared := _read_kinds(each.strip().strip("$")):
            for name in declared[0]:
                kinds.setdefault(name, set()).update(declared[1])
        else:
            readings += _read_conditions(each, vocabulary)
    stated = {name_key(each.name): each for each in in_order(typed) if _is_new(each, vocabulary)}
    stated |= {name_key(name): _declared(name, words, vocabulary) for name, words in kinds.items()}
    stated = _widened(stated, readings, vocabulary)

    def retyped(side: sp.Expr) -> sp.Expr:
        return _retyped(side, stated, vocabulary)

    return Assumptions(in_order(stated.values()), tuple(each.condition.mapped(retyped) for each in readings))


def conditions_in(statement: object) -> list[Condition]:
    """A SymPy condition as conditions that must all hold."""
    if statement is sp.true:
        return []
    if isinstance(statement, Relational):
        return [Condition.that(Relation.of(statement))]
    if isinstance(statement, sp.And):
        return [condition for part in statement.args for condition in conditions_in(part)]
    if isinstance(statement, sp.Or):
        parts = [sp.And.make_args(part) for part in sp.Or.make_args(sp.to_dnf(statement))]
        if all(isinstance(each, Relational) for part in parts for each in part):
            return [Condition(tuple(tuple(map(Relation.of, part)) for part in parts))]
    raise InputError(f"an assumption is an equation or an inequality, but this one is {statement}")


def _read_kinds(text: str) -> tuple[list[str], set[str]] | None:
    """The names and the kinds in "x, y real" or "n is a positive integer"."""
    if member := _MEMBERSHIP.fullmatch(text):
        text = f"{member[1]} {'positive ' if member[3] else ''}{_SETS[member[2]]}"
    if _RELATION_SIGN.search(text) or re.search(_IN, text):
        return None
    first, *rest = re.sub(r"\s*(,|\band\b)\s*", ",", text).split() or [""]
    stated = [word.lower().replace("-", "").removesuffix("s") for word in rest if word not in _FILLER]
    if not stated:
        raise InputError(
            f"cannot use the assumption {text!r}; write one like 'x < 1', 'x real' or 'n integer'"
        )
    for word in stated:
        if word not in _KINDS:
            raise unknown_name("kind of number", word, _KINDS)
    return [read_name(name) for name in first.split(",")], {kind for word in stated for kind in _KINDS[word]}


@lru_cache(maxsize=1024)
def _read_conditions(text: str, vocabulary: Vocabulary) -> tuple[_Reading, ...]:
    """The conditions with every new symbol real, so that nothing is simplified by a sign not yet known."""
    held: list[tuple[Relation, ...]] = []
    guards: list[tuple[Relation, ...]] = []
    for part in _OR.split(text):
        relations, conditions = _read_relations(part, vocabulary)
        if guards and conditions:
            raise InputError(f"the assumption {text!r} has two conditions; give each as its own assumption")
        (guards if guards else held).append(relations)
        guards += [conditions] if conditions else []
    # "A if B or C" is "A, or neither B nor C".
    exceptions = product(*(map(_negated, guard) for guard in guards)) if guards else ()
    if guards or len(held) > 1:
        bounds = (each for each in chain(*guards) if not (each.is_order and each.margin.is_Symbol))
        return (_Reading(Condition((*held, *exceptions)), (*chain(*held), *bounds)),)
    return tuple(_Reading(Condition.that(each), (each,)) for each in held[0])


def _read_relations(text: str, vocabulary: Vocabulary) -> tuple[tuple[Relation, ...], tuple[Relation, ...]]:
    """What is stated, and what follows its "if" or "for"."""
    try:
        read, _ = _read_as_real(text, vocabulary)
    except InputError as error:
        raise InputError(f"in an assumption: {error}") from None
    return tuple(map(Relation.of, read.relations)), tuple(map(Relation.of, read.conditions))


def _negated(relation: Relation) -> Relation:
    return relation._replace(operator=_NEGATED[relation.operator])


def attached_conditions(statement: str, vocabulary: Vocabulary) -> list[sp.Basic]:
    """What follows "for", "if" or a comma in a statement, in symbols whose sign is still open."""
    read, new = _read_as_real(statement, vocabulary)
    plain = {symbol: sp.Symbol(symbol.name) for symbol in new}
    conditions = with_ranges_assumed(read, vocabulary).conditions
    return [each.func(*(side.xreplace(plain) for side in each.args), evaluate=False) for each in conditions]


def _read_as_real(text: str, vocabulary: Vocabulary) -> tuple[Statement, list[sp.Symbol]]:
    read = read_statement(text, vocabulary.scope)
    found = {symbol for each in (*read.relations, *read.conditions) for symbol in each.free_symbols}
    real = {each.name: sp.Symbol(each.name, real=True) for each in found if _is_new(each, vocabulary)}
    return read_statement(text, vocabulary.scope.extended(symbols=real)) if real else read, list(
        real.values()
    )


def _as_real(side: sp.Expr) -> sp.Expr:
    return side.xreplace({s: sp.Symbol(s.name, real=True) for s in side.free_symbols if s.is_real is None})


def _is_new(symbol: sp.Symbol, vocabulary: Vocabulary) -> bool:
    key = name_key(symbol.name)
    return key not in vocabulary.symbols and key not in vocabulary.meanings


def _declared(name: str, kinds: Iterable[str], vocabulary: Vocabulary) -> sp.Symbol:
    key = name_key(name)
    if key in vocabulary.meanings:
        raise InputError(f"{name} stands for a number or a formula, so its kind cannot be assumed")
    own = vocabulary.symbols.get(key)
    kept = {} if own is None else {sign: True for sign in _SIGNS if getattr(own, f"is_{sign}")}
    try:
        symbol = sp.Symbol(
            name if own is None else own.name, **{"real": True} | kept | dict.fromkeys(kinds, True)
        )
    except ValueError:
        raise InputError(f"{name} cannot be {' and '.join(sorted({*kinds, *kept}))}") from None
    return symbol


def _retyped(side: sp.Expr, stated: dict[str, sp.Symbol], vocabulary: Vocabulary) -> sp.Expr:
    def current(symbol: sp.Symbol) -> sp.Symbol:
        default = sp.Symbol(symbol.name, positive=True) if _is_new(symbol, vocabulary) else symbol
        return stated.get(name_key(symbol.name), default)

    return side.xreplace({symbol: current(symbol) for symbol in side.free_symbols})


def _widened(
    stated: dict[str, sp.Symbol], readings: Sequence[_Reading], vocabulary: Vocabulary
) -> dict[str, sp.Symbol]:
    """`stated`, and the symbols of which a condition speaks as if they could be zero or negative."""
    stated = dict(stated)
    relations = [relation for _, hints in readings for relation in hints]
    certain = [condition.single for condition, _ in readings if condition.single]

    def typed(relation: Relation) -> Relation:
        return relation.mapped(lambda side: _retyped(side, stated, vocabulary))

    # A second round lets "x < y" see what "y < 0" did to y.
    for relation in 2 * relations:
        for symbol in _beyond_positive(relation, typed(relation)):
            key = name_key(symbol.name)
            if key not in stated and _is_new(symbol, vocabulary):
                stated[key] = sp.Symbol(symbol.name, real=True)
            elif key not in stated and key in vocabulary.symbols and _admits_zero(symbol, relation):
                stated[key] = sp.Symbol(symbol.name, nonnegative=True)
        for bound in map(typed, certain):
            for symbol, sign in _implied_signs(bound):
                if (key := name_key(symbol.name)) in stated and getattr(symbol, f"is_{sign}") is None:
                    stated[key] = sp.Symbol(symbol.name, **symbol.assumptions0 | {sign: True})
    return stated


def _beyond_positive(written: Relation, typed: Relation) -> set[sp.Symbol]:
    found = {
        each.args[0]
        for side in (written.left, written.right)
        for each in side.atoms(sp.Abs)
        if each.args[0].is_Symbol
    }
    for left, _, right in (typed, typed.reversed()):
        if left.is_Symbol and right.is_extended_nonpositive:
            return found | {left}
    gap = typed.gap
    sign = 1 if gap.is_positive else -1 if gap.is_negative else None
    linear = len(gap.free_symbols) == 1 and gap.is_polynomial() and sp.degree(gap, *gap.free_symbols) == 1
    if sign is not None and (linear or not typed.admits(sign)):
        return found | gap.free_symbols
    return found


def _admits_zero(symbol: sp.Symbol, relation: Relation) -> bool:
    """Whether the relation lets in the edge of a model's positive symbol."""
    return bool(symbol.is_positive) and Relation(symbol, ">=", sp.S.Zero) in (relation, relation.reversed())


def _implied_signs(relation: Relation) -> list[tuple[sp.Symbol, str]]:
    found = []
    for left, operator, right in (relation, relation.reversed()):
        if left.is_Symbol and operator in (">", ">=") and right.is_nonnegative:
            found.append((left, "positive" if operator == ">" or right.is_positive else "nonnegative"))
        if left.is_Symbol and operator in ("<", "<=") and right.is_nonpositive:
            found.append((left, "negative" if operator == "<" or right.is_negative else "nonpositive"))
    return found


def sign_condition(symbol: sp.Symbol, value: sp.Expr) -> list[Relation]:
    """What `value` must satisfy to stand in for the symbol. A number may lie on the edge of the domain."""
    wanted = []
    if symbol.is_integer and not value.is_integer:
        wanted.append(Relation(sp.floor(value), "=", value))
    for sign, operator in ("positive", ">"), ("negative", "<"), ("nonnegative", ">="), ("nonpositive", "<="):
        if getattr(symbol, f"is_{sign}"):
            inside = getattr(value, f"is_extended_{sign}")
            if inside is False and not value.is_zero:
                raise InputError(f"{symbol.name} is {sign}, so it cannot equal {to_text(value)}")
            return wanted + ([Relation(value, operator, sp.S.Zero)] if inside is None else [])
    return wanted if value.is_extended_real else [*wanted, Relation(value, "<", sp.oo)]
