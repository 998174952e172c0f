"""Finds each `d` that is not a symbol: in a derivative, or at the end of an integral."""

from collections.abc import Sequence
from dataclasses import replace

from symmaint.notation.reading.formula import NOTHING, Formula, Token, grouped

_OPERAND_STARTS = {"NAME", "FUNCTION", "PREFIX", "GROUP", "FRACTION", "ROOT", "INTEGRAL", "SERIES"}


def with_differentials(formula: Formula, tokens: list[Token]) -> list[Token]:
    """Derivatives become `DERIVATIVE {variables} operand`, and the d of an integral DIFFERENTIAL."""
    done: list[Token] = []
    integrals: list[Token] = []
    index = 0
    while index < len(tokens):
        token = tokens[index]
        if derivative := _fraction_derivative(formula, tokens, index) or _slash_derivative(
            formula, tokens, index
        ):
            replacement, index = derivative
            done += replacement
            continue
        if integrals and (moved := _differential_in_numerator(formula, tokens[index : index + 3])):
            tokens[index : index + 3] = moved
        elif token.type == "INTEGRAL":
            integrals.append(token)
        elif integrals and _is_differential(formula, token, _at(tokens, index + 1)):
            integrals.pop()
            token = token.becomes("DIFFERENTIAL")
        done.append(token)
        index += 1
    if integrals:
        raise formula.refusal("this integral has no differential, such as dt or dF(t)", integrals[-1])
    return done


def _at(tokens: Sequence[Token], index: int) -> Token:
    return tokens[index] if index < len(tokens) else NOTHING


def _is_d(token: Token) -> bool:
    return token.type in ("NAME", "PARTIAL") and token.text == "d"


def _is_differential(formula: Formula, token: Token, following: Token) -> bool:
    if (
        not token.matches("NAME", "d")
        or following.type not in ("NAME", "FUNCTION", "GROUP")
        or _is_d(following)
    ):
        return False
    is_factor = "d" in formula.scope and formula.spelling(token) == "d" and formula.spaced(token, following)
    return not is_factor


def _differential_in_numerator(formula: Formula, fraction: list[Token]) -> list[Token] | None:
    """Turns (f dx)/g into (f/g) dx."""
    if fraction[0].type != "FRACTION":
        return None
    command, numerator, denominator = fraction
    top = numerator.inner
    length = 3 if len(top) > 2 and top[-2].type == "FUNCTION" else 2
    if len(top) < length or not _is_differential(formula, top[-length], top[1 - length]):
        return None
    factors = top[:-length] or (numerator.becomes("NUMBER", "1"),)
    if any(token.type == "SIGN" for token in factors[1:]):
        return None
    return [command, replace(numerator, inner=factors), denominator, *top[-length:]]


def _fraction_derivative(formula: Formula, tokens: list[Token], index: int) -> tuple[list[Token], int] | None:
    if tokens[index].type != "FRACTION":
        return None
    top, bottom = tokens[index + 1].inner, tokens[index + 2].inner
    if not top or not _is_d(top[0]):
        return None
    order, start = _order(top, 1)
    variables, end = _variables(bottom, 0)
    if not variables or end < len(bottom) or (top[start:] and top[start].type not in _OPERAND_STARTS):
        return None
    return _derivative(formula, top[0], order, variables, top[start:]), index + 3


def _slash_derivative(formula: Formula, tokens: list[Token], index: int) -> tuple[list[Token], int] | None:
    if not _is_d(tokens[index]):
        return None
    order, start = _order(tokens, index + 1)
    slash = start + {"NAME": 1, "GROUP": 1, "FUNCTION": 2}.get(_at(tokens, start).type, 0)
    variables, end = _variables(tokens, slash + 1)
    if _at(tokens, slash).type != "OVER" or not variables:
        return None
    return _derivative(formula, tokens[index], order, variables, tokens[start:slash]), end


def _order(tokens: Sequence[Token], index: int) -> tuple[int, int]:
    """The small whole power at `index`, or 1, and the index after it."""
    script = _at(tokens, index + 1).inner or (_at(tokens, index + 1),)
    if _at(tokens, index).type == "POWER" and len(script) == 1 and script[0].text in tuple("123456789"):
        return int(script[0].text), index + 2
    return 1, index


def _variables(tokens: Sequence[Token], index: int) -> tuple[list[Token], int]:
    """The variables of `dx^2 dy`, as x, x, y, and the index after them."""
    variables: list[Token] = []
    while _is_d(_at(tokens, index)) and _at(tokens, index + 1).type == "NAME":
        variable = tokens[index + 1]
        count, index = _order(tokens, index + 2)
        variables += [variable] * count
    return variables, index


def _derivative(
    formula: Formula, d: Token, order: int, variables: list[Token], operand: Sequence[Token]
) -> list[Token]:
    if order != len(variables):
        raise formula.refusal("the order of this derivative differs above and below the line", d)
    operator = [d.becomes("DERIVATIVE"), grouped(*variables)]
    return [grouped(*operator, grouped(*operand))] if operand else operator
