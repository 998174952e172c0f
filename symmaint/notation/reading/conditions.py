"""Relations, conditions and cases."""

from typing import TYPE_CHECKING

import sympy as sp
from sympy.logic.boolalg import Boolean

from symmaint.notation.reading.grammar import Node, first_token, kind, listed, unwrapped
from symmaint.notation.reading.limits import MAX_CHOICES

if TYPE_CHECKING:
    from symmaint.notation.reading.builder import Builder


def relations(builder: "Builder", node: Node) -> list[sp.Rel]:
    """Relations that are all asserted, as written: SymPy is not asked whether they hold."""
    node = unwrapped(node)
    with builder.at(node):
        match kind(node):
            case "items" | "both":
                return [relation for part in node.children for relation in relations(builder, part)]
            case "chain":
                return _chain(builder, node)
            case "membership":
                return _membership(builder, node)
            case "either" | "negation":
                raise builder.refusal("'or' and 'not' can stand only in a condition", node)
        builder.value(node)
        raise builder.refusal("an equation or an inequality is expected here", node)


def condition(builder: "Builder", node: Node, *, evaluate: bool = False) -> Boolean:
    node = unwrapped(node)
    with builder.at(node):
        match kind(node):
            case "TRUTH":
                return sp.true if node.text.lower() == "true" else sp.false
            case "negation":
                return sp.Not(condition(builder, node.children[1], evaluate=evaluate))
            case "items" | "both" | "either":
                parts = [condition(builder, part, evaluate=evaluate) for part in node.children]
                return sp.Or(*parts) if kind(node) == "either" else sp.And(*parts)
        found = relations(builder, node)
        return sp.And(*(relation.func(*relation.args) if evaluate else relation for relation in found))


def piecewise(builder: "Builder", cases: list[Node]) -> sp.Expr:
    """Cases as `value if condition`, or as SymPy's pairs. The first that applies is taken."""
    if len(cases) > MAX_CHOICES:
        raise builder.refusal(f"there may be at most {MAX_CHOICES} cases", cases[MAX_CHOICES])
    count = len(builder.partial_operations)
    pairs = []
    for case in cases:
        parts = case.children[::2] if kind(case) == "guarded" else listed(unwrapped(case))
        if len(parts) != 2:
            raise builder.refusal("write each case as: value if condition", case)
        if kind(parts[1]) == "TRUTH" and case is not cases[-1]:
            raise builder.refusal("this case must come last", parts[1])
        if kind(parts[0]) == "membership" and first_token(parts[0]).text == "arbitrary":
            _leave_out(builder, parts[0], cases)
            continue
        pairs.append((builder.value(parts[0]), condition(builder, parts[1], evaluate=True)))
    del builder.partial_operations[count:]
    return sp.Piecewise(*pairs)


def _leave_out(builder: "Builder", arbitrary: Node, cases: list[Node]) -> None:
    """A bang-bang control is "arbitrary" where its switching function is zero: it has no one value there."""
    if kind(cases[-1].children[-1]) == "TRUTH" or len(cases) == 1:
        raise builder.refusal("give this case a value", arbitrary)
    builder.formula.doubt("The arbitrary case is left undefined", "give it a value", first_token(arbitrary))


def _chain(builder: "Builder", node: Node) -> list[sp.Rel]:
    signs = node.children[1::2]
    for sign in signs:
        if sign.text.startswith("->"):
            raise builder.refusal(r"an arrow can stand only under \lim", sign)
    sides = [builder.value(side) for side in node.children[::2]]
    links = zip(sides, signs, sides[1:], strict=False)
    return [sp.Rel(left, right, sign.text, evaluate=False) for left, sign, right in links]


def _membership(builder: "Builder", node: Node) -> list[sp.Rel]:
    member, _, interval = node.children
    brackets, ends = interval.children[0].text, listed(interval.children[1])
    if len(ends) != 2 or brackets not in ("()", "(]", "[)", "[]"):
        raise builder.refusal("an interval is expected here, as in [0, T)", interval)
    value, low, high = map(builder.value, (member, *ends))
    return [
        sp.Rel(low, value, "<=" if brackets[0] == "[" else "<", evaluate=False),
        sp.Rel(value, high, "<=" if brackets[1] == "]" else "<", evaluate=False),
    ]
