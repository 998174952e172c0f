"""The syntax of a distribution: `weibull(shape=2.5, scale=1000)`, or a weighted sum of such."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from symmaint.frozen import FrozenMapping
from symmaint.notation.reading.builder import Builder
from symmaint.notation.reading.exact import exact
from symmaint.notation.reading.formula import NOTHING, Formula, Token
from symmaint.notation.reading.functions import is_built_in
from symmaint.notation.reading.grammar import (
    Node,
    first_token,
    kind,
    listed,
    parse_tokens,
    tokenize,
    unwrapped,
)
from symmaint.notation.reading.lexemes import NUMBER
from symmaint.notation.reading.products import signed_terms, term_factors
from symmaint.notation.reading.statements import start
from symmaint.notation.scope import Scope

_SIMPLE_ARGUMENT = rf" *[a-z]+ *= *-?{NUMBER}(?:/[1-9][0-9]*)? *"
_SIMPLE_LAW = re.compile(rf"([a-z]+)\(({_SIMPLE_ARGUMENT}(?:,{_SIMPLE_ARGUMENT})*)\)")
_FAMILY = "family:"  # marks a call as a distribution; no name can contain a colon
_EXPECTED = "a distribution is expected here, such as weibull(shape=2, scale=1)"


@dataclass(frozen=True)
class LawTerm:
    """One distribution of a mixture, as written. Whether the family exists is not checked here."""

    weight: sp.Expr
    family: str
    named: Mapping[str, sp.Expr]
    positional: tuple[sp.Expr, ...]


def read_law(text: str, scope: Scope | None = None) -> tuple[LawTerm, ...]:
    builder = start(text, scope, strict=True)
    if simple := _simple_law(text):
        return (simple,)
    tokens = list(_marked(builder.formula, tokenize(builder.formula)))
    return tuple(_terms(builder, parse_tokens(builder.formula, tokens), sp.S.One))


def _simple_law(text: str) -> LawTerm | None:
    """The usual case, read without loading the parser: that would be a fifth of the time of a command."""
    if not (match := _SIMPLE_LAW.fullmatch(text)):
        return None
    pairs = [argument.split("=") for argument in match[2].split(",")]
    named = FrozenMapping((keyword.strip(), exact(value)) for keyword, value in pairs)
    return LawTerm(sp.S.One, match[1], named, ()) if len(named) == len(pairs) else None


def _marked(formula: Formula, tokens: Sequence[Token]) -> Iterator[Token]:
    """Sets families and keywords apart, so that they are not taken for names."""
    before = NOTHING
    for token, following in zip(tokens, [*tokens[1:], NOTHING], strict=False):
        if _is_family(formula, token, following):
            token = token.becomes("FUNCTION", _FAMILY + token.text)
        elif before.type == "FUNCTION":
            token = replace(token, inner=tuple(_with_keywords(token.inner)))
        elif token.type == "GROUP" and not is_built_in(before.text):
            token = replace(token, inner=tuple(_marked(formula, token.inner)))
        yield token
        before = token


def _is_family(formula: Formula, token: Token, following: Token) -> bool:
    if token.type not in ("WORD", "NAME") or not following.matches("GROUP", "()"):
        return False
    if any(part.matches("RELATION", "==") for part in following.inner[1:2]):
        return True
    is_free = len(token.text) > 1 and token.text not in formula.scope and not is_built_in(token.text)
    return is_free or token.text.lower() in ("gamma", "beta")


def _with_keywords(tokens: Sequence[Token]) -> Iterator[Token]:
    for before, token, following in zip([NOTHING, *tokens], tokens, [*tokens[1:], NOTHING], strict=False):
        starts_argument = before.type in ("NOTHING", "COMMA") and token.type in ("WORD", "NAME")
        yield token.becomes("TRUTH") if starts_argument and following.matches("RELATION", "==") else token


def _terms(builder: Builder, node: Node, weight: sp.Expr) -> Iterator[LawTerm]:
    for sign, term in signed_terms(unwrapped(node)):
        items = term.children if kind(term) == "term" else [term]
        places = [place for place, item in enumerate(items) if _holds_law(item)]
        if len(places) != 1 or not _is_factor(items[: places[0]]):
            raise builder.refusal(
                _EXPECTED if not places else "distributions can only be weighted and added", term
            )
        law = items[places[0]]
        others = [first_token(law).becomes("SIGN", "+") if item is law else item for item in items]
        with builder.at(term):
            share = builder.product([weight, sign, *term_factors(builder, others)])
        if kind(law) == "call":
            yield _law(builder, law, share)
        else:
            yield from _terms(builder, law, share)


def _is_factor(before: list[Node]) -> bool:
    """Whether what follows these items multiplies them, and is no divisor or argument."""
    kinds = [kind(item) for item in before if kind(item) != "SIGN"]
    return "prefix" not in kinds and kinds[-1:] != ["OVER"]


def _holds_law(node: Node) -> bool:
    if kind(node) == "call":
        return node.children[0].text.startswith(_FAMILY)
    if kind(node) != "group" or unwrapped(node) is node:
        return False
    terms = [term for _, term in signed_terms(unwrapped(node))]
    return any(
        _holds_law(item) for term in terms for item in (term.children if kind(term) == "term" else [term])
    )


def _law(builder: Builder, call: Node, weight: sp.Expr) -> LawTerm:
    name, _, group = call.children
    named: dict[str, sp.Expr] = {}
    positional = []
    for argument in listed(group.children[1]):
        if (
            kind(argument) == "chain"
            and len(argument.children) == 3
            and kind(argument.children[0]) == "TRUTH"
        ):
            keyword, _, value = argument.children
            if keyword.text in named:
                raise builder.refusal(f"{keyword.text} is given twice", keyword)
            named[keyword.text] = builder.value(value)
        elif named:
            raise builder.refusal("this value has no name; write name=value", argument)
        else:
            positional.append(builder.value(argument))
    return LawTerm(weight, name.text.removeprefix(_FAMILY), FrozenMapping(named), tuple(positional))
