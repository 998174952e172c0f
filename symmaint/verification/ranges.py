"""Papers put the range of a formula after a comma, as in "x^2 > x, x > 1". That is assumed, not asserted."""

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from symmaint.notation import Statement, name_key
from symmaint.verification.relations import Relation, chain_formula
from symmaint.verification.vocabulary import Vocabulary


def with_ranges_assumed(read: Statement, vocabulary: Vocabulary) -> Statement:
    asserted = list(read.clauses)
    ranges: list[sp.Rel] = []
    while len(asserted) > 1 and all(_is_range(each, vocabulary) for each in asserted[-1]):
        ranges[:0] = asserted.pop()
    relations = tuple(each for clause in asserted for each in clause)
    if not _symbols(ranges) & _symbols(relations):
        return read
    warning = (
        f"{chain_formula([Relation.of(each) for each in ranges])} is read as a condition; "
        "to have it judged too, write 'and' for the comma."
    )
    return replace(
        read, relations=relations, conditions=(*ranges, *read.conditions), warnings=(*read.warnings, warning)
    )


def _is_range(relation: sp.Rel, vocabulary: Vocabulary) -> bool:
    """An inequality of plain arithmetic whose sides share no symbol, and that names no result."""
    left, right = (side.free_symbols for side in relation.args)
    meanings = (vocabulary.meanings.get(name_key(each.name)) for each in left | right)
    return (
        relation.rel_op != "=="
        and bool(left | right)
        and not left & right
        and not any(side.has(sp.Integral, sp.Sum, sp.Limit, sp.Derivative) for side in relation.args)
        and all(isinstance(each, sp.Abs) or each.is_number for each in relation.atoms(sp.Function))
        and not any(each and (each.derived or each.body().free_symbols) for each in meanings)
        and not any(each.name.endswith("_star") for each in left | right)
    )


def _symbols(relations: Iterable[sp.Rel]) -> set[sp.Symbol]:
    return {symbol for each in relations for symbol in each.free_symbols}
