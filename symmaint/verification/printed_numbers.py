"""Judging a printed number at the digits that it was printed to."""

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Literal

import mpmath
import sympy as sp

from symmaint.errors import InputError, UndecidedError
from symmaint.notation import Scope, exact, read_expression
from symmaint.numerics.value import Value
from symmaint.verification.cases import solution_of
from symmaint.verification.comparison import Comparison, Reading
from symmaint.verification.context import Context
from symmaint.verification.instances import instances_of
from symmaint.verification.paper import NumberStatement
from symmaint.verification.problem import Problem
from symmaint.verification.relations import Relation, formula, joined, words
from symmaint.verification.results import Counterexample, Formula, Judgement, PrintedNumber, Verdict
from symmaint.verification.setting import read_setting
from symmaint.verification.wording import decimal, domain_of

_STATEMENT = re.compile(
    r"(?P<name>.+?)\s*(?:=|≈|\\approx|\\simeq|\\doteq)\s*(?P<number>[-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,4})?)",
    re.DOTALL,
)
_BOUND = sp.Dummy("bound", real=True)
_EXTRA_DIGITS = 6
Match = Literal["exact", "rounded", "truncated", "wrong"]


def split_number(statement: str) -> tuple[str, Decimal]:
    """The name and the number in "T = 19.9"."""
    found = _STATEMENT.fullmatch(str(statement).strip().strip("$").strip())
    if not found:
        raise InputError(f"a printed number is given as in 'T = 19.9', but this one is {statement!r}")
    return found["name"], Decimal(found["number"].replace("−", "-"))


def judge_number(statement: NumberStatement, context: Context) -> Judgement:
    name, printed = split_number(statement.text)
    problem = _true_value(statement.value or name, context)
    instances = list(instances_of(problem))
    if len(instances) != 1 or instances[0].symbols != (_BOUND,):
        loose = ", ".join(each.name for each in instances[0].symbols if each != _BOUND) if instances else ""
        raise InputError(f"{name} is not one number{f': it depends on {loose}' if loose else ''}")
    instance = instances[0]
    if instance.unmet(instance.given):
        raise UndecidedError("the case does not meet the assumptions")
    comparison: Comparison = instance.comparisons[0]

    def against(bound: sp.Rational) -> Reading:
        return comparison.at({**instance.given, _BOUND: bound}, exact_ties=True)

    reading = against(exact(printed))
    match = printed_match(printed, lambda bound: against(bound).sign)
    computed = decimal(reading.left, len(printed.as_tuple().digits) + _EXTRA_DIGITS)
    shown = joined([_name(name), Formula(str(printed), _latex(printed))], " = ", " = ")
    verdict, evidence = _conclusion(match, computed, reading.rigorous)
    domain = domain_of(problem)
    if match is None:
        return Judgement(verdict, shown, domain, evidence)
    found = Counterexample((), shown, computed, str(printed), decimal(reading.gap, 4))
    return Judgement(
        verdict,
        shown,
        domain,
        evidence,
        counterexample=found if verdict is Verdict.REFUTED else None,
        number=PrintedNumber(str(printed), computed, match, reading.rigorous),
    )


def printed_match(printed: Decimal, side: Callable[[sp.Rational], int | None]) -> Match | None:
    """How a number came to be printed so. `side` gives the sign of a bound less the true value, if known."""
    value, unit = exact(printed), sp.Integer(10) ** int(printed.as_tuple().exponent)
    if side(value) == 0:
        return "exact"
    below, above = side(value - unit / 2), side(value + unit / 2)
    if below in (-1, 0) and above in (0, 1):
        return "rounded"
    outward = -1 if printed.is_signed() else 1
    near, far = side(value), side(value + outward * unit)
    if near == -outward and far == outward:
        return "truncated"
    return None if None in (below, above, near, far) else "wrong"


def _conclusion(match: Match | None, computed: str, certified: bool) -> tuple[Verdict, str]:
    if match is None:
        return Verdict.UNDECIDED, f"The computed value, {computed}, is not known to enough digits."
    found = f"The {'proven' if certified else 'estimated'} value is {computed}"
    if match == "wrong":
        evidence = f"{found}, which neither rounds nor truncates to the printed one."
        return (
            (Verdict.REFUTED, evidence)
            if certified
            else (Verdict.UNDECIDED, f"{evidence} An estimate cannot refute.")
        )
    how = {"exact": "exactly as printed", "rounded": "printed rounded", "truncated": "printed truncated"}[
        match
    ]
    return Verdict.PROVED if certified else Verdict.AGREES, f"{found}, {how}."


def _true_value(source: str | Callable[[], Value], context: Context) -> Problem:
    if callable(source):
        value = source()
        if isinstance(value, float | mpmath.mpf) and not isinstance(value, Value):
            value = Value(str(value), reason="it was given as a plain number")
        context, source = Context(cases=({"value": value},)), "value"
    elif context.cases is None and context.model is not None and _has_numbers(context):
        context = replace(context, cases=((context.model, solution_of(context.model)),))
    setting = read_setting(context)
    return Problem((Relation(read_expression(source, setting.vocabulary.scope), "=", _BOUND),), setting)


def _has_numbers(context: Context) -> bool:
    try:
        context.model._require_numbers()  # type: ignore[union-attr]
    except InputError:
        return False
    return True


def _name(text: str) -> Formula:
    if re.fullmatch(r"[A-Za-z]{3,}( [A-Za-z]+)*", text) and " " in text:
        return words(text)
    try:
        call = re.match(r"([A-Za-z]\w*)\(", text)
        scope = Scope(functions={call[1]: sp.Function(call[1])}) if call else None
        return formula(read_expression(text, scope))
    except InputError:
        return words(text)


def _latex(number: Decimal) -> str:
    digits, _, power = str(number).partition("E")
    return rf"{digits} \times 10^{{{int(power)}}}" if power else digits
