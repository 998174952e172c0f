"""The grammar of plain text and LaTeX alike, over the tokens that the earlier passes made."""

import functools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from symmaint.notation.reading.assembly import assembled
from symmaint.notation.reading.brackets import nested
from symmaint.notation.reading.formula import Formula, Token
from symmaint.notation.reading.lexemes import lexemes
from symmaint.notation.reading.limits import MAX_LENGTH

if TYPE_CHECKING:
    import lark

# A Token, or a lark Tree with `data` and `children`.
Node = Any

# A term stays a flat list: what a slash or a prefix reaches over is settled, or questioned, by the builder.
_GRAMMAR = """
?items: guarded (_COMMA guarded)*
?guarded: either (GIVEN either)?
?either: both (_OR both)*
?both: negation (_AND negation)*
?negation: chain | NOT negation
?chain: sum (RELATION sum)* | sum IN group -> membership
?sum: term | _signs term | sum _signs term | sum SIDE -> sided
_signs: SIGN | _signs SIGN
?term: _operands
_operands: _operand | _operands _operand | _operands _link _operand
_link: TIMES | OVER | _link SIGN
_operand: factor | _prefixes factor
_prefixes: prefix | _prefixes prefix | _prefixes SIGN
prefix: PREFIX scripts | SERIES group group | LIMIT group | DERIVATIVE group
?factor: primary | primary POWER exponent -> power | integral
?exponent: factor | SIGN exponent
integral: INTEGRAL group group (sum | _signs)? DIFFERENTIAL atom
?primary: atom | primary BANG -> factorial | group AT group -> evaluation
?atom: NUMBER | NAME | CONSTANT | TRUTH | group
    | FUNCTION scripts group -> call
    | FRACTION group group -> fraction
    | BINOMIAL group group -> binomial
    | ROOT group group -> root
scripts: (BASE group)? (RAISED group)?
group: OPEN items _CLOSE

%declare _COMMA _OR _AND _CLOSE GIVEN NOT RELATION IN SIDE SIGN TIMES OVER PREFIX SERIES LIMIT DERIVATIVE
%declare POWER INTEGRAL DIFFERENTIAL BANG AT NUMBER NAME CONSTANT TRUTH FUNCTION FRACTION BINOMIAL ROOT
%declare BASE RAISED OPEN
"""
_UNKEPT = {"COMMA", "OR", "AND"}


def parse(formula: Formula) -> Node:
    return parse_tokens(formula, tokenize(formula))


def tokenize(formula: Formula) -> list[Token]:
    if len(formula.text) > MAX_LENGTH:
        raise formula.refusal(f"a formula may have at most {MAX_LENGTH} characters", MAX_LENGTH)
    return nested(formula, lexemes(formula))


def parse_tokens(formula: Formula, tokens: Sequence[Token]) -> Node:
    from lark import UnexpectedToken

    if not tokens:
        raise formula.refusal("a formula is missing", 0)
    parser: Any = _parser().parse_interactive()
    for token in _flat(assembled(formula, tokens)):
        try:
            parser.feed_token(token)
        except UnexpectedToken:
            raise formula.refusal(_unexpected(formula, token), token) from None
    try:
        return parser.feed_eof()
    except UnexpectedToken:
        raise formula.refusal("the formula stops too early", tokens[-1].end) from None


def kind(node: Node) -> str:
    """A token's type, in capitals, or a rule's name."""
    return node.type if isinstance(node, Token) else node.data


def first_token(node: Node) -> Token:
    while not isinstance(node, Token):
        node = node.children[0]
    return node


def unwrapped(node: Node) -> Node:
    """What plain brackets enclose."""
    while kind(node) == "group" and node.children[0].text not in ("||", "⌊⌋", "⌈⌉"):
        node = node.children[1]
    return node


def listed(node: Node) -> list[Node]:
    return node.children if kind(node) == "items" else [node]


@functools.cache
def _parser() -> "lark.Lark":
    import lark

    return lark.Lark(_GRAMMAR, parser="lalr", lexer="basic", start="items", maybe_placeholders=False)


def _flat(tokens: Sequence[Token]) -> Iterator[Token]:
    for token in tokens:
        if token.type == "GROUP":
            yield token.becomes("OPEN")
            yield from _flat(token.inner)
            yield Token("_CLOSE", "", token.end - 1, token.end)
        else:
            yield token.becomes(f"_{token.type}") if token.type in _UNKEPT else token


def _unexpected(formula: Formula, token: Token) -> str:
    if token.type in ("_CLOSE", "SIDE"):
        return "something is missing here"
    if token.type == "PRIME":
        return "a prime can follow only a name"
    return f"{formula.spelling(token).strip() or 'a new line'} is not expected here"
