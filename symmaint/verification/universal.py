"""An assumption such as f(t) >= 0, in a variable that the statement lacks, holds for every t."""

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.notation import TIME
from symmaint.verification.binding import substituted
from symmaint.verification.instances import Trial
from symmaint.verification.limits import attempt
from symmaint.verification.problem import Problem
from symmaint.verification.proof import has_stated_sign
from symmaint.verification.relations import Condition, condition_formula, in_order, sides
from symmaint.verification.wording import place, values_at

_AGES = tuple(sp.Rational(each) for each in ("1/100", "1/4", "2/3", "3/2", "2", "3", "9/2", "10", "100"))
_PARTS = tuple(sp.Rational(each) for each in ("1/1000", "1/30", "2/11", "3/7", "2/3", "1"))


class Universal:
    """Those of a problem's assumptions, by their index, each with the symbols that run over all ages.

    A symbol with a range of its own, as in t < x, may run over that range or be one point of it. The
    statement is then judged at one point, and a counterexample must meet either reading.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        setting = problem.setting
        taken = _symbols(sides((*problem.written, *problem.stated)))
        taken |= {
            each
            for each in setting.vocabulary.symbols.values()
            if setting.vocabulary.model and each.name != TIME.name
        }
        own = list(enumerate(setting.conditions))[setting.of_model :]
        bounded: set[sp.Symbol] = set()
        for _, condition in own:
            others = _symbols(sides(condition.relations)) - _arguments(condition)
            if any(each.operator == "=" for each in condition.relations):
                taken |= others
            elif not _is_a_sign(condition):
                bounded |= others
        self._open: dict[int, set[sp.Symbol]] = {}
        for index, condition in own:
            symbols = {each for each in _arguments(condition) - taken if not setting.is_given(each.name)}
            # F(m) = 1/2 with m > 2 names a point.
            if any(each.operator == "=" for each in condition.relations):
                symbols -= bounded
            if symbols:
                self._open[index] = symbols
        self._running = {index: each - bounded for index, each in self._open.items() if each - bounded}

    @property
    def notes(self) -> list[str]:
        return [
            f"{condition_formula(self._problem.setting.assumed[index])} is taken to hold for every "
            f"{'positive ' * all(each.is_positive for each in running)}"
            f"{' and '.join(each.name for each in in_order(running))}."
            for index, running in self._running.items()
        ]

    def sampled(self) -> Problem:
        """The problem with the inequalities assumed at a spread of ages too, on the statement's own scale."""
        if not self._running:
            return self._problem
        setting = self._problem.setting
        stated = sides(self._problem.stated)
        free = _symbols(stated)
        scales = [each for each in in_order(free) if each.is_positive]
        named = {each for each in _called_with(stated) if each.is_positive and each.free_symbols <= free}
        parts = (each * part for each in scales[:2] for part in _PARTS)
        ages = dict.fromkeys([*sorted(named, key=sp.default_sort_key), *_AGES, *parts])
        copies = [
            (setting.assumed[index], _at(setting.conditions[index], dict.fromkeys(running, age)))
            for index, running in self._running.items()
            if all(each.is_order for each in setting.conditions[index].relations)
            for age in ages
            if all(not each.is_nonpositive and (age.is_integer or not each.is_integer) for each in running)
        ]
        more = replace(
            setting,
            assumed=(*setting.assumed, *(written for written, _ in copies)),
            conditions=(*setting.conditions, *(condition for _, condition in copies)),
        )
        return replace(self._problem, setting=more)

    def objection(self, failure: Trial) -> str | None:
        """Why the failure is no counterexample yet: it must be shown to meet them everywhere."""
        if not self._open:
            return None
        exact = {symbol: value for symbol, value in values_at(failure).items() if isinstance(value, sp.Expr)}
        for index, running in self._open.items():
            values = {symbol: value for symbol, value in exact.items() if symbol not in running}
            condition = _at(self._problem.setting.conditions[index].mapped(failure.instance.concrete), values)
            if not any(
                all(attempt(has_stated_sign, each) for each in part) for part in condition.alternatives
            ):
                assumption = condition_formula(self._problem.setting.assumed[index])
                return (
                    f"it fails at {place(failure)}, but {assumption} was not shown to hold there throughout"
                )
        return None


def _at(condition: Condition, values: dict[sp.Symbol, sp.Expr]) -> Condition:
    return condition.mapped(lambda side: substituted(side, values))


def _is_a_sign(condition: Condition) -> bool:
    """Whether it is t > 0 or t >= 0, which the symbol itself already says."""
    return bool((bound := condition.single) and bound.is_order and bound.margin.is_Symbol)


def _symbols(expressions: list[sp.Expr]) -> set[sp.Symbol]:
    return {symbol for each in expressions for symbol in each.free_symbols}


def _arguments(condition: Condition) -> set[sp.Symbol]:
    """The free symbols that a general function is called with or integrated up to, other than an optimum."""
    expressions = sides(condition.relations)
    integrals = (each for side in expressions for each in side.atoms(sp.Integral) if each.has(AppliedUndef))
    ages = [*_called_with(expressions), *(each.limits[-1] for each in integrals)]
    return {each for each in _symbols(ages) & _symbols(expressions) if not each.name.endswith("_star")}


def _called_with(expressions: list[sp.Expr]) -> set[sp.Expr]:
    return {each for side in expressions for call in side.atoms(AppliedUndef) for each in call.args}
