"""Domains, points and counterexamples as a reader wants to see them."""

from collections.abc import Iterator

import mpmath
import sympy as sp
from flint import arb
from sympy.core.function import AppliedUndef

from symmaint.algebra import substitute
from symmaint.notation import name_key
from symmaint.numerics.balls import to_mpf
from symmaint.numerics.precision import working_precision
from symmaint.numerics.value import Value
from symmaint.verification.binding import UNIT
from symmaint.verification.comparison import Comparison, Point
from symmaint.verification.instances import Instance, Trial
from symmaint.verification.problem import Problem
from symmaint.verification.relations import (
    Relation,
    chain_formula,
    condition_formula,
    formula,
    in_order,
    joined,
    sides,
    words,
)
from symmaint.verification.results import Counterexample, Formula
from symmaint.verification.specimens import Restriction

_SHOWN_DIGITS = 10
_MOST_DIGITS = 60
_SHORT_FORM = 5
_SHORT_FRACTION = 10**6
_SIGNS = {
    "positive": Formula("> 0", "> 0"),
    "negative": Formula("< 0", "< 0"),
    "nonnegative": Formula(">= 0", r"\geq 0"),
    "nonpositive": Formula("<= 0", r"\leq 0"),
    "nonzero": Formula("!= 0", r"\neq 0"),
}


def domain_of(problem: Problem) -> tuple[Formula, ...]:
    """Everything that is assumed: the kinds of the symbols, the conditions, and what is left general."""
    setting = problem.setting
    relations = [
        *problem.relations,
        *(each for condition in problem.conditions for each in condition.relations),
    ]
    symbols = {each for relation in relations for each in relation.free_symbols}
    kinds: dict[Formula, list[Formula]] = {}
    signed = {each.single.left for each in problem.assumed if each.single and each.single[1:] == (">", 0)}
    for symbol in in_order(each for each in symbols if each.is_integer or each not in signed):
        if not isinstance(symbol, sp.Dummy) and not setting.is_given(symbol.name):
            kinds.setdefault(_kind(symbol), []).append(formula(symbol))
    parts = [joined([joined(names, ", ", ", "), kind], " ", r"\ ") for kind, names in kinds.items()]
    parts += [condition_formula(written) for written in problem.assumed]
    for law, restriction in problem.laws.items():
        name = next(iter(law.functions))
        if not setting.is_given(name):
            parts.append(_general(name, "law", restriction, sorted(problem.implied(law))))
    parts += [
        _general(function.name, "function", problem.restriction_of(function), [])
        for function in problem.functions
        if not setting.is_given(function.name)
    ]
    return tuple({each.text: each for each in (*parts, *_derived(problem))}.values())


def _derived(problem: Problem) -> list[Formula]:
    """The names that stand for a model's results, which a reader might take for free symbols."""
    meanings = problem.setting.vocabulary.meanings
    written = {each.name for side in sides(problem.written) for each in side.atoms(sp.Symbol, AppliedUndef)}
    found = [each.name for name in sorted(written) if (each := meanings.get(name_key(name))) and each.derived]
    if problem.unfolded or not found:
        return []
    return [
        joined(
            [joined((formula(sp.Symbol(name)) for name in found), ", ", ", "), words("as derived")],
            " ",
            r"\ ",
        )
    ]


def counterexample_of(trial: Trial) -> Counterexample:
    reading = trial.reading
    comparison = trial.instance.comparisons[trial.index]
    constant = None if comparison.depth else comparison.exactly(trial.point)
    exact = constant and constant.relation
    digits = _SHOWN_DIGITS
    while (
        reading.sign
        and digits < _MOST_DIGITS
        and decimal(reading.left, digits) == decimal(reading.right, digits)
    ):
        digits += 10
    if decimal(reading.left, digits) == decimal(reading.right, digits):
        digits = _SHOWN_DIGITS

    def side(ball: arb, value: sp.Expr | None) -> str:
        short = (
            value is not None and value.is_Rational and value.q < _SHORT_FRACTION and abs(value.p) < 10**30
        )
        return str(value) if short else decimal(ball, digits)

    return Counterexample(
        point=tuple(coordinates(trial)),
        relation=chain_formula([trial.instance.problem.written[trial.index]]),
        left=side(reading.left, exact and exact.left),
        right=side(reading.right, exact and exact.right),
        gap="0" if reading.sign == 0 else decimal(reading.gap, 4),
    )


def values_at(trial: Trial) -> dict[sp.Symbol, sp.Expr | Value]:
    """The point, with the symbols that the assumed equations had eliminated."""
    instance = trial.instance
    values = {**dict.fromkeys(instance.shape_symbols, sp.S.One), **trial.point}
    for symbol, value in reversed(instance.problem.elimination.values):
        values[symbol] = _dependent(instance.concrete(value), values)
    return values


def coordinates(trial: Trial) -> Iterator[tuple[Formula, Formula]]:
    instance = trial.instance
    values = values_at(trial)
    shape = {each: values[each] for each in instance.shape_symbols}
    for general, law in instance.laws.items():
        yield formula(sp.Symbol(next(iter(general.functions)))), words(str(law.subs(shape)))
    for function, specimen in instance.functions.items():
        yield formula(function(*specimen.variables)), formula(substitute(specimen.expr, shape))
    yield from _rest_of_case(instance, values)
    for symbol in in_order(values):
        if not isinstance(symbol, sp.Dummy):
            yield formula(symbol), _number(values[symbol])


def _rest_of_case(instance: Instance, shown: Point) -> Iterator[tuple[Formula, Formula]]:
    """What a case gives that the statement does not mention, for without it the case cannot be repeated."""
    names = [
        *(each.name for each in (*shown, *instance.functions)),
        *(n for law in instance.laws for n in law.functions),
    ]
    taken = set(map(name_key, names))
    for name, value in instance.case.given.items():
        twins = {name_key(each) for each in (name, name.removesuffix("_star"), f"{name}_star")}
        if twins & taken:
            continue
        taken |= twins
        if isinstance(value, sp.Lambda):
            yield formula(sp.Function(name)(*value.variables)), formula(value.expr)
        else:
            yield (
                formula(sp.Symbol(name)),
                _number(value) if isinstance(value, sp.Expr | Value) else words(str(value)),
            )


def place(trial: Trial) -> str:
    return ", ".join(f"{name} = {value}" for name, value in coordinates(trial))


def decimal(ball: arb, digits: int) -> str:
    """The ball's midpoint, to no more digits than the ball supports."""
    if not ball.is_finite():
        return "inf" if ball > 0 else "-inf" if ball < 0 else "undefined"
    if ball.contains(0):
        return "0"
    supported = max(1, min(digits, int(ball.rel_accuracy_bits() * 0.301)))
    with working_precision(4 * _MOST_DIGITS):
        return mpmath.nstr(to_mpf(ball), supported).removesuffix(".0")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _kind(symbol: sp.Symbol) -> Formula:
    sign = next((each for name, each in _SIGNS.items() if getattr(symbol, f"is_{name}")), None)
    if not symbol.is_integer:
        return sign or words("real")
    return joined([sign, words("integer")], ", ", r",\ ") if sign else words("integer")


def _general(name: str, noun: str, restriction: Restriction, implied: list[str]) -> Formula:
    if restriction.listed:
        described = f"among {'; '.join(map(str, restriction.listed))}"
    else:
        properties = sorted(
            {*restriction.properties, *(each for each in implied if not restriction.implies(each))}
        )
        described = f"any {noun}" + (f" ({', '.join(properties)})" if properties else "")
    return joined([formula(sp.Symbol(name)), words(described)], " ", r"\ ")


def _dependent(expression: sp.Expr, values: dict[sp.Symbol, sp.Expr | Value]) -> sp.Expr | Value:
    """The value of a symbol that an assumed equation ties to the others."""
    comparison = Comparison(Relation(sp.S.Zero, "=", expression))
    # A symbol that nothing else depends on may take any value, and this one with it.
    if not set(comparison.symbols) <= values.keys():
        return expression.xreplace({UNIT: sp.S.One})
    constant = comparison.exactly(values)
    value = constant.closed().relation.right if constant else expression
    if value.is_number and sp.count_ops(value) <= _SHORT_FORM:
        return value
    return Value(decimal(comparison.at(values).right, _MOST_DIGITS // 2).replace("undefined", "nan"))


def _number(value: sp.Expr | Value) -> Formula:
    if isinstance(value, Value):
        text = mpmath.nstr(value, _SHOWN_DIGITS).removesuffix(".0")
        return Formula(text, text if "e" not in text else words(text).latex)
    return formula(value)
