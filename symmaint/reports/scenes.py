"""What a reader needs beside an erratum to check it: its model's numbers, and what its shorthands mean."""

import re
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symmaint.errors import InputError
from symmaint.notation import name_key, read_expression
from symmaint.numerics.precision import working_precision
from symmaint.reports.document import Block, say
from symmaint.reports.formulas import displayed
from symmaint.verification.context import Context
from symmaint.verification.paper import Claim
from symmaint.verification.relations import Relation, chain_formula
from symmaint.verification.results import ClaimResult, Formula
from symmaint.verification.setting import read_vocabulary


def scene(claim: Claim, result: ClaimResult) -> Iterator[Block]:
    context = claim._printed.context
    statements = [each.statement for each in (result.judgement, result.correction) if each]
    with working_precision():
        shorthands = _shorthands(context, statements)
    if shorthands:
        yield say("Here")
        yield from map(displayed, shorthands)
    if context.model and (given := context.model.arguments_as_text()):
        listed = ", ".join(f"{name} = {text}" for name, text in given.items())
        yield say(f"{context.model.name}, with {listed}.", lead="Model.")


def narrows(claim: Claim) -> bool:
    """Whether the correction was given conditions of its own."""
    printed, corrected = claim._printed.context, (claim._corrected or claim._printed).context
    return any(
        getattr(printed, kind) != getattr(corrected, kind) for kind in ("assumptions", "laws", "functions")
    )


def _shorthands(context: Context, statements: list[Formula]) -> list[Formula]:
    """The written definitions that these statements use, directly or through one another."""
    used = {key for statement in statements for key in _keys(statement)}
    found: list[Formula] = []
    for place, (head, body) in reversed(list(enumerate(context.lets))):
        scope = read_vocabulary(replace(context, lets=context.lets[: place + 1])).scope
        name = read_expression(head, scope)
        if name_key(name.name) in used:
            used.remove(name_key(name.name))
            if definition := _definition(name, body, replace(context, lets=context.lets[:place])):
                found.insert(0, definition)
                used |= _keys(definition) - {name_key(name.name)}
    return found


def _definition(name: sp.Expr, body: object, context: Context) -> Formula | None:
    if not isinstance(body, str):
        return None
    try:
        meaning = read_expression(body, read_vocabulary(context).scope)
    except InputError:  # it can be read only with a case's names in scope
        return None
    return chain_formula([Relation(name, "=", meaning)])


def _keys(formula: Formula) -> set[str]:
    return set(map(name_key, re.findall(r"[A-Za-z]\w*", formula.text)))
