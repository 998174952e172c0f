"""Reading an expression or a statement."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symmaint.errors import InputError
from symmaint.notation.printing.text import to_text
from symmaint.notation.reading.builder import Builder
from symmaint.notation.reading.conditions import relations
from symmaint.notation.reading.formula import Formula
from symmaint.notation.reading.grammar import kind, listed, parse
from symmaint.notation.scope import Scope


@dataclass(frozen=True)
class Statement:
    """Relations that are asserted together, unevaluated.

    `conditions` are what follows "for" or "if". `defined_where` are the conditions under which the text has
    a value, where SymPy has cancelled the quotient, root or logarithm that would show them. `clauses` are
    the relations again, grouped as the commas part them.
    """

    relations: tuple[sp.Rel, ...]
    warnings: tuple[str, ...] = ()
    conditions: tuple[sp.Rel, ...] = ()
    defined_where: tuple[sp.Rel, ...] = ()
    clauses: tuple[tuple[sp.Rel, ...], ...] = ()


def read_expression(text: str, scope: Scope | None = None) -> sp.Expr:
    """The value of a formula. What can be read in two ways is refused."""
    builder = start(text, scope, strict=True)
    return builder.value(parse(builder.formula))


def read_statement(text: str, scope: Scope | None = None) -> Statement:
    """Equations and inequalities, with a warning for whatever can be read in two ways."""
    builder = start(text, scope, strict=False)
    clauses: list[tuple[sp.Rel, ...]] = []
    assumed: list[sp.Rel] = []
    for item in listed(parse(builder.formula)):
        if kind(item) != "guarded" and assumed:
            assumed += relations(builder, item)
        elif kind(item) != "guarded":
            clauses.append(tuple(relations(builder, item)))
        elif clauses:
            raise builder.refusal("a condition can follow only a single statement", item.children[1])
        else:
            clauses.append(tuple(relations(builder, item.children[0])))
            assumed += relations(builder, item.children[2])
    asserted = [each for clause in clauses for each in clause]
    hidden = tuple(dict.fromkeys(_hidden_domain(builder, asserted)))
    for requirement in hidden:
        builder.formula.warn(f"As written, the statement has a value only where {to_text(requirement)}.")
    for name, variable in _constants_differentiated(builder, asserted):
        builder.formula.warn(
            f"{name} does not depend on {variable}, so its derivative is 0; "
            f"declare it as a function and write {name}({variable})."
        )
    return Statement(tuple(asserted), tuple(builder.formula.warnings), tuple(assumed), hidden, tuple(clauses))


def start(text: str, scope: Scope | None, *, strict: bool) -> Builder:
    if not isinstance(text, str):
        raise InputError(f"a formula must be text, not {type(text).__name__}")
    return Builder(Formula(text, scope or Scope(), strict=strict))


def _constants_differentiated(builder: Builder, asserted: list[sp.Rel]) -> list[tuple[str, str]]:
    """The y and x of each dy/dx whose y is a new symbol."""
    return sorted(
        {
            (each.expr.name, each.variables[0].name)
            for relation in asserted
            for each in relation.atoms(sp.Derivative)
            if each.expr.is_Symbol and each.expr not in each.variables and each.expr.name not in builder.scope
        }
    )


def _hidden_domain(builder: Builder, asserted: list[sp.Rel]) -> Iterator[sp.Rel]:
    whole = sp.Tuple(*(side for relation in asserted for side in relation.args))
    powers = whole.atoms(sp.Pow)
    visible = {("logarithm", logarithm.args[0]) for logarithm in whole.atoms(sp.log)}
    visible |= {("quotient", power.base) for power in powers if power.exp.could_extract_minus_sign()}
    visible |= {("root", power.base) for power in powers if not power.exp.is_integer}
    for operation, operand in builder.partial_operations:
        if operation == "quotient" and operand.is_Pow and operand.exp.is_positive:
            operand = operand.base
        if (operation, operand) in visible or not operand.free_symbols or operand.is_extended_positive:
            continue
        if operation == "logarithm":
            yield sp.Gt(operand, 0, evaluate=False)
        elif operation == "root" and not operand.is_extended_nonnegative:
            yield sp.Ge(operand, 0, evaluate=False)
        elif operation == "quotient" and operand.is_zero is not False:
            yield sp.Ne(operand, 0, evaluate=False)
