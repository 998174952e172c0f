"""Decides what a line break or a wide space means: nothing, the next statement, or the next case."""

from collections.abc import Sequence
from itertools import takewhile

from symmaint.notation.reading.formula import NOTHING, Formula, Token

_OPERAND_ENDS = {"WORD", "NAME", "NUMBER", "CONSTANT", "GROUP", "BANG", "PRIME", "MARK"}
_CONTINUATIONS = {"SIGN", "TIMES", "OVER", "POWER", "RELATION", "IN", "AND", "OR", "GIVEN", "COMMA", "PERIOD"}
_LAYOUT = {"ROW", "ALIGN", "GAP", "UNSEEN"}


def without_layout(tokens: Sequence[Token]) -> list[Token]:
    return [token for token in tokens if token.type not in _LAYOUT]


def ends_operand(tokens: Sequence[Token]) -> bool:
    before, last = [NOTHING, NOTHING, *tokens[-2:]][-2:]
    return last.type in _OPERAND_ENDS or (before.type == "POWER" and last.text == "*")


def joined_rows(formula: Formula, tokens: Sequence[Token]) -> list[Token]:
    """Rows as one line, with commas between statements and no punctuation at the end."""
    line: list[Token] = []
    gap = NOTHING
    for index, token in enumerate(tokens):
        if token.type in _LAYOUT:
            parts = token.type in ("ROW", "GAP") or tokens[index - 1].type == token.type == "ALIGN"
            gap = token if parts and gap.type != "ROW" else gap
            continue
        if gap is not NOTHING and line and _starts_statement(formula, line, gap, tokens[index:]):
            line.append(gap.becomes("COMMA"))
        if token.type in ("GIVEN", "AND", "RELATION") and gap is not NOTHING:
            _strip(line, "COMMA")
        line.append(token)
        gap = NOTHING
    _strip(line, "COMMA", "PERIOD")
    return line


def _starts_statement(formula: Formula, line: list[Token], gap: Token, rest: Sequence[Token]) -> bool:
    if not ends_operand(line):
        return False
    if rest[0].type not in _CONTINUATIONS:
        return True
    if rest[0].type != "SIGN" or gap.type != "ROW" or all(token.type != "RELATION" for token in line):
        return False
    row = [token.type for token in takewhile(lambda token: token.type not in ("ROW", "COMMA", "GIVEN"), rest)]
    if "RELATION" not in row:
        return False
    if row[row.index("RELATION") - 1] == "ALIGN":
        return True
    advice = "end the line before it with a comma, or move the sign up to that line"
    formula.doubt("A line that starts with a sign is read as continuing the line before it", advice, rest[0])
    return False


def case_rows(formula: Formula, tokens: Sequence[Token]) -> list[Token]:
    """The rows of `cases` as `value if condition, value if condition`."""
    rows: list[Token] = []
    value: list[Token] = []
    condition: list[Token] | None = None
    visible = [token for token in tokens if token.type not in ("GAP", "UNSEEN")]
    for token, following in zip(visible, [*visible[1:], NOTHING], strict=False):
        if token.type == "ROW" and condition is not None and following.type not in ("AND", "OR"):
            rows += _case(formula, value, condition, token)
            value, condition = [], None
        elif token.type == "ROW":
            if value and following.type not in {*_CONTINUATIONS, "ALIGN", "OTHERWISE"}:
                raise formula.refusal("this case has no condition", value[0])
        elif condition is not None:
            condition += [token] if token.type != "ALIGN" else []
        elif token.type in ("ALIGN", "GIVEN", "OTHERWISE"):
            condition = [token] if value else None
        else:
            value.append(token)
    if value:
        rows += _case(formula, value, condition or [], value[-1])
    return rows[:-1]


def _case(formula: Formula, value: list[Token], condition: list[Token], end: Token) -> list[Token]:
    _strip(value, "COMMA")
    _strip(condition, "COMMA", "PERIOD")
    while condition and condition[0].type in ("ALIGN", "COMMA", "GIVEN"):
        del condition[0]
    if not condition:
        raise formula.refusal("this case has no condition", end)
    joined: list[Token] = []
    for token in condition:
        if token.type in ("AND", "OR"):
            _strip(joined, "AND")
        joined.append(token.becomes("AND") if token.type == "COMMA" else token)
    return [*value, condition[0].becomes("GIVEN"), *joined, end.becomes("COMMA")]


def _strip(tokens: list[Token], *kinds: str) -> None:
    while tokens and tokens[-1].type in kinds:
        tokens.pop()
