"""Reads a term: what a slash or a prefix reaches over, and when a product could be something else."""

from collections import deque
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING

import sympy as sp

from symmaint.errors import unknown_name
from symmaint.notation.names import GREEK, Name, name_key
from symmaint.notation.reading import calculus
from symmaint.notation.reading.formula import Token
from symmaint.notation.reading.functions import BUILT_IN, CONSTANTS
from symmaint.notation.reading.grammar import Node, first_token, kind, unwrapped

if TYPE_CHECKING:
    from symmaint.notation.reading.builder import Builder

_LINKS = ("TIMES", "OVER", "SIGN")
_COMMON_FUNCTIONS = ("exp", "ln", "log", "sqrt", "erf", "gamma", "min", "max", "abs")


def sign(token: Token) -> sp.Expr:
    return sp.S.NegativeOne if token.text == "-" else sp.S.One


def signed_terms(node: Node) -> list[tuple[sp.Expr, Node]]:
    """The terms of a sum with their signs. A loop, since a long sum is a deep tree."""
    terms = []
    while kind(node) == "sum":
        *before, term = node.children
        terms.append((sp.Mul(*(sign(part) for part in before if kind(part) == "SIGN")), term))
        if kind(before[0]) == "SIGN":
            return terms[::-1]
        node = before[0]
    return [(sp.S.One, node), *terms[::-1]]


def factors(builder: "Builder", node: Node) -> list[sp.Expr]:
    """The factors apart, because SymPy would multiply out 2(x + y) on the way to 2(x + y)/z."""
    node = unwrapped(node)
    if kind(node) == "term":
        return term_factors(builder, node.children)
    if kind(node) == "fraction":
        _, top, bottom = node.children
        with builder.at(node):
            return factors(builder, top) + _inverses(builder, factors(builder, bottom), bottom)
    if kind(node) == "sum" and len(terms := signed_terms(node)) == 1:
        with builder.at(node):
            return [terms[0][0], *factors(builder, terms[0][1])]
    return [builder.value(node)]


def term_factors(builder: "Builder", items: Sequence[Node]) -> list[sp.Expr]:
    with builder.at(items[0]):
        rest = deque(items)
        found: list[sp.Expr] = []
        divides = False
        while rest:
            item = rest.popleft()
            if kind(item) == "SIGN":
                found.append(sign(item))
            elif kind(item) in _LINKS:
                divides = kind(item) == "OVER"
            else:
                _question_braces(builder, item, items)
                new = _next_factors(builder, item, rest)
                found += _inverses(builder, new, item) if divides else new
                if rest and kind(rest[0]) not in _LINKS:
                    if divides:
                        _question_divisor(builder, items, rest[0])
                    _question_neighbours(builder, item, rest[0])
                divides = False
        return found


def _next_factors(builder: "Builder", item: Node, rest: deque[Node]) -> list[sp.Expr]:
    if kind(item) == "prefix":
        return [_prefixed(builder, item, rest)]
    if calculus.has_trailing_integrand(builder, item, rest):
        return [calculus.written_integral(builder, item, [rest.popleft() for _ in range(len(rest))])]
    following = list(islice(rest, 2))
    is_starred = [kind(node) for node in (item, *following)] == ["call", "TIMES", "call"] and rest[
        0
    ].text == "*"
    if is_starred and builder.formula.is_latex and item.children[0].text in builder.scope:
        builder.formula.doubt("* is read as a product, not a convolution", r"write \cdot", rest[0])
    return factors(builder, item)


def _inverses(builder: "Builder", divisors: list[sp.Expr], node: Node) -> list[sp.Expr]:
    with builder.at(node):
        return [builder.raised(divisor, sp.S.NegativeOne) for divisor in divisors]


def _prefixed(builder: "Builder", prefix: Node, rest: deque[Node]) -> sp.Expr:
    """Applies a prefix to what it reaches over, and takes that from `rest`."""
    name = prefix.children[0]
    with builder.at(prefix):
        if name.type != "PREFIX":
            operand = list(rest)
            rest.clear()
            return calculus.written_operator(builder, prefix, operand)
        taken = []
        while kind(rest[0]) == "SIGN":
            taken.append(rest.popleft())
        if kind(rest[0]) == "prefix":
            signs = [sign(token) for token in taken]
            argument = builder.product([*signs, _prefixed(builder, rest.popleft(), rest)])
        else:
            taken.append(rest.popleft())
            while rest and name.text != "sqrt" and _is_simple(rest[0]) and _is_simple(taken[-1]):
                taken.append(rest.popleft())
            _question_argument(builder, name, taken, rest)
            argument = builder.product(term_factors(builder, taken))
        return builder.applied(name, prefix.children[1], [argument])


def _leftmost(node: Node) -> Node:
    while kind(node) in ("power", "factorial"):
        node = node.children[0]
    return node


def _is_simple(node: Node) -> bool:
    base = _leftmost(node)
    return kind(base) in ("NAME", "NUMBER") and not (base.text == "e" and base is not node)


def _question_argument(builder: "Builder", name: Token, taken: list[Node], rest: deque[Node]) -> None:
    kinds = [kind(node) for node in taken if kind(node) != "SIGN"]
    is_multiple_angle = kinds == ["NUMBER", "NAME"] and name.text in ("sin", "cos", "tan")
    following = [kind(_leftmost(node)) for node in islice(rest, 2)]
    runs_on = following[:1] in (["group"], ["NAME"], ["NUMBER"], ["fraction"]) and not _is_closed(
        taken[-1], rest
    )
    is_divided = following[:1] == ["OVER"] and following[1] not in ("prefix", "call")
    if (len(kinds) > 1 and not is_multiple_angle) or runs_on or is_divided:
        reach = f"{len(kinds)} factors" if len(kinds) > 1 else "one factor"
        reading = f"{name.text} without brackets is read as applying to {reach}"
        builder.formula.doubt(reading, "put its argument in brackets", name)


def _is_closed(argument: Node, rest: deque[Node]) -> bool:
    """Whether the end of an argument is plain to see, as in ln|x| y and sin x e^x."""
    return kind(argument) == "group" or (kind(rest[0]) == "power" and first_token(rest[0]).text == "e")


def _question_divisor(builder: "Builder", items: Sequence[Node], following: Node) -> None:
    token = first_token(following)
    is_coefficient = [kind(item) for item in items[:3]] == [
        "NUMBER",
        "OVER",
        "NUMBER",
    ] and following is items[3]
    if not (is_coefficient and builder.formula.spaced(items[2], token)):
        raise builder.refusal("this factor may be above or below the line; write a/(b c) or (a/b) c", token)
    quotient = f"{items[0].text}/{items[2].text}"
    builder.formula.doubt(f"{quotient} is read as a coefficient", f"write ({quotient}) or use *", token)


def _question_braces(builder: "Builder", item: Node, items: Sequence[Node]) -> None:
    if (
        builder.formula.is_latex
        and kind(item) == "group"
        and item.children[0].text == "{}"
        and len(items) > 1
    ):
        inside = item.children[1]
        if kind(inside) == "sum" and len(signed_terms(inside)) > 1:
            reading = "Braces are read as brackets, though LaTeX does not show them"
            builder.formula.doubt(reading, "write round brackets", item.children[0])


def _question_neighbours(builder: "Builder", left: Node, right: Node) -> None:
    """Two factors with no sign between them."""
    formula, base, start = builder.formula, _leftmost(right), first_token(right)
    if kind(left) == kind(base) == "NUMBER":
        raise builder.refusal("two numbers stand side by side; join them, or write * between them", right)
    is_ratio = kind(right) == "fraction" and all(
        kind(unwrapped(part)) == "NUMBER" for part in right.children[1:]
    )
    if kind(left) == "NUMBER" and is_ratio:
        formula.doubt("A number before a fraction is read as a factor", r"write + or \cdot", start)
    if kind(left) == "power" and kind(exponent := left.children[2]) != "group":
        is_plain = kind(exponent) == "NUMBER" and first_token(left).text != "e"
        if kind(exponent) == "exponent" or not (is_plain or formula.spaced(first_token(exponent), start)):
            formula.doubt("Only one factor is read as the exponent", "put the exponent in brackets", start)
    is_raised_apart = base is not right and formula.text[: start.start].endswith(" ")  # as in p (x^*)^2
    if kind(base) == "group" and unwrapped(base) is not base and not is_raised_apart:
        if kind(left) == "NAME":
            _question_call(builder, left, base)
        elif kind(left) == "power" and kind(left.children[0]) == "NAME" and _is_lone(unwrapped(base)):
            _question_call(builder, left.children[0], base)


def _is_lone(node: Node) -> bool:
    return kind(node) in ("NAME", "NUMBER", "CONSTANT")


def _question_call(builder: "Builder", name: Token, group: Node) -> None:
    """A name that is no function, before brackets."""
    formula, text, inside, bracket = builder.formula, name.text, unwrapped(group), group.children[0]
    stem, key = Name.of(text).stem, name_key(text)
    is_known = (
        text in builder.scope or key in builder.bound or key in formula.plain_symbols or text in CONSTANTS
    )
    is_word = len(stem) > 2 and stem not in GREEK
    touches = not formula.spaced(name, bracket)
    if is_word and not is_known and touches:
        nearest = [other for other in BUILT_IN if other.lower()[:2] == text.lower()[:2]]
        known = [*builder.scope.functions, *_COMMON_FUNCTIONS, *sorted(nearest)]
        raise builder.refusal(str(unknown_name("function", text, known)), name)
    if kind(inside) in ("items", "chain"):
        raise builder.refusal(f"{text} is not known as a function; declare it as one", name)
    is_round = bracket.text == "()" or kind(group.children[1]) == "group"
    looks_called = touches and (is_word or not is_known) and (is_round or stem in ("E", "P"))
    if looks_called or (_is_lone(inside) and (bracket.text != "{}" or is_round)):
        written = " ".join(formula.text[name.start : bracket.end].split())
        formula.doubt(f"{written} is read as a product", f"write *, or declare {text} as a function", name)
