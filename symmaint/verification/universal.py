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
    """Those of a problem's assumptions, by their index, each with the symbols that run over all ages."""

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
        for _, condition in own:
            taken |= _symbols(sides(condition.relations)) - _arguments(condition)
        self._running = {
            index: running
            for index, condition in own
            if (
                running := {each for each in _arguments(condition) - taken if not setting.is_given(each.name)}
            )
        }

    @property
    def notes(self) -> list[str]:
        return [
            f"{condition_formula(self._problem.setting.assumed[index])} is taken to hold for every positive "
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
        ]
        more = replace(
            setting,
            assumed=(*setting.assumed, *(written for written, _ in copies)),
            conditions=(*setting.conditions, *(condition for _, condition in copies)),
        )
        return replace(self._problem, setting=more)

    def objection(self, failure: Trial) -> str | None:
        """Why the failure is no counterexample yet: it must be shown to meet them everywhere."""
        if not self._running:
            return None
        exact = {symbol: value for symbol, value in values_at(failure).items() if isinstance(value, sp.Expr)}
        for index, running in self._running.items():
            values = {symbol: value for symbol, value in exact.items() if symbol not in running}
            relation = _at(
                self._problem.setting.conditions[index].mapped(failure.instance.concrete), values
            ).single
            if not (relation and attempt(has_stated_sign, relation)):
                assumption = condition_formula(self._problem.setting.assumed[index])
                return (
                    f"it fails at {place(failure)}, but {assumption} was not shown to hold there throughout"
                )
        return None


def _at(condition: Condition, values: dict[sp.Symbol, sp.Expr]) -> Condition:
    return condition.mapped(lambda side: substituted(side, values))


def _symbols(expressions: list[sp.Expr]) -> set[sp.Symbol]:
    return {symbol for each in expressions for symbol in each.free_symbols}


def _arguments(condition: Condition) -> set[sp.Symbol]:
    """The free symbols that a general function is called with, other than an optimum."""
    expressions = sides(condition.relations)
    return {
        each for each in _called_with(expressions) & _symbols(expressions) if not each.name.endswith("_star")
    }


def _called_with(expressions: list[sp.Expr]) -> set[sp.Expr]:
    return {each for side in expressions for call in side.atoms(AppliedUndef) for each in call.args}
