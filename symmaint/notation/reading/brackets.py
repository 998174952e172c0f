"""Pairs brackets, bars and environments, so that what they enclose becomes one token."""

from dataclasses import dataclass, field, replace

from symmaint.notation.reading.formula import NOTHING, Formula, Token, grouped
from symmaint.notation.reading.functions import WITHOUT_BRACKETS
from symmaint.notation.reading.limits import MAX_NESTING
from symmaint.notation.reading.rows import case_rows, ends_operand, joined_rows, without_layout

_CLOSERS = dict(zip("([{⦃⌊⌈|", ")]}⦄⌋⌉|", strict=True)) | {"cases": "end", "rows": "end"}


@dataclass
class _Open:
    bracket: Token
    tokens: list[Token] = field(default_factory=list)

    @property
    def last(self) -> Token:
        return self.tokens[-1] if self.tokens else NOTHING


def nested(formula: Formula, tokens: list[Token]) -> list[Token]:
    stack = [_Open(NOTHING)]
    for token, following in zip(tokens, [*tokens[1:], NOTHING], strict=False):
        top = stack[-1]
        if token.text == "|" and token.type != "OPEN" and following.type == "BELOW":
            _close_evaluation(formula, top, token)
        elif token.type == "CLOSE" or (token.type == "BAR" and _closes_bars(top)):
            if len(stack) == 1:
                raise formula.refusal("nothing opens this bracket", token)
            stack.pop()
            stack[-1].tokens += _closed(formula, top, token, stack[-1].last)
        elif token.type in ("OPEN", "BAR"):
            if len(stack) > MAX_NESTING:
                raise formula.refusal(f"brackets nest more than {MAX_NESTING} deep", token)
            stack.append(_Open(token))
        else:
            top.tokens.append(token)
    if len(stack) > 1:
        raise formula.refusal("this bracket is never closed", stack[-1].bracket)
    return joined_rows(formula, stack[0].tokens)


def _closes_bars(top: _Open) -> bool:
    return top.bracket.type == "BAR" and ends_operand(top.tokens) and top.last.text not in WITHOUT_BRACKETS


def _close_evaluation(formula: Formula, top: _Open, bar: Token) -> None:
    starts = [index for index, token in enumerate(top.tokens) if token.type == "UNSEEN"]
    inner = without_layout(top.tokens[starts[-1] :]) if starts else []
    if not inner:
        raise formula.refusal(r"write an evaluation as \left. ... \right|_{x=a}", bar)
    top.tokens[starts[-1] :] = [grouped(*inner), bar.becomes("AT")]


def _closed(formula: Formula, top: _Open, closer: Token, before: Token) -> list[Token]:
    opener = top.bracket
    is_interval = before.type == "IN" and opener.text + closer.text in ("(]", "[)")
    if closer.text != _CLOSERS[opener.text] and not is_interval:
        raise formula.refusal(f"{formula.spelling(closer)} does not close {formula.spelling(opener)}", closer)
    group = Token("GROUP", opener.text + closer.text, opener.start, closer.end)
    if group.text == "{}" and not top.tokens and before.type in ("GAP", "ALIGN", "ROW"):
        return []  # only a hint on spacing
    if closer.text != "end":
        return [replace(group, inner=tuple(without_layout(top.tokens)))]
    # Cases that open a formula and have no conditions are a system of equations.
    has_conditions = any(token.type in ("GIVEN", "OTHERWISE") for token in top.tokens)
    if opener.text == "rows" or (
        before.type in ("NOTHING", "GAP") and not has_conditions and _is_system(top)
    ):
        return joined_rows(formula, top.tokens)
    rows = tuple(case_rows(formula, top.tokens))
    return [opener.becomes("NAME", "piecewise"), replace(group, text="()", inner=rows)]


def _is_system(top: _Open) -> bool:
    kinds = [token.type for token in top.tokens if token.type in ("RELATION", "ALIGN")]
    pairs = zip(top.tokens, top.tokens[1:], strict=False)
    return "RELATION" in kinds and all(
        right.type == "RELATION" for left, right in pairs if left.type == "ALIGN"
    )
