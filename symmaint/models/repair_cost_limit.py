"""Jang and Lie's model: repair a failed unit unless the repair would cost more than a limit B(t)."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import cast

import sympy as sp

from symmaint.algebra import substitute
from symmaint.distributions import Distribution, General
from symmaint.errors import InputError
from symmaint.methods.cost_limit.landscape import parameters_of
from symmaint.methods.cost_limit.optimal_steps import optimal_steps
from symmaint.methods.cost_limit.problem import CRITERIA, Criterion, Problem
from symmaint.methods.cost_limit.proof import closed_objective, is_smooth
from symmaint.methods.cost_limit.steps import cost_steps, steps_for_any_limit
from symmaint.methods.derivation import Derivation
from symmaint.models.base import Model, Stationarity
from symmaint.models.charts import Chart
from symmaint.models.cost_limit.charts import cost_chart, limit_chart
from symmaint.models.cost_limit.families import solve_family
from symmaint.models.cost_limit.optimal import solve_optimal
from symmaint.models.cost_limit.question import Question
from symmaint.models.parameters import Choice, FunctionParameter, Law, Parameter
from symmaint.models.solution import Solution
from symmaint.notation import TIME, name_key, to_text

_ASSUMPTION = "Both criteria are written for a policy under which every unit is replaced in the end."


class _Age(Parameter):
    """The symbol is the positive t of every formula, but the value may be 0."""

    @property
    def accepts(self) -> str:
        return "zero or positive"

    def check(self, held: sp.Expr) -> None:
        if held != 0:
            super().check(held)


class _AgeingLaw(Law):
    def require_steady(self, held: Distribution) -> None:
        """The law's variable is a cost, so t is free to mean the age."""


class RepairCostLimit(Model):
    """Minimal repair at a random cost, or replacement if that cost exceeds B(t) at age t.

    `limit` is a formula in t, whose other symbols `solve` chooses, or the word `optimal` for the best
    function of all. The paper's criterion, `per-cycle`, is the mean of a cycle's cost over its length (its
    equation 9); `long-run` is the mean cost over the mean length.
    """

    title = "Repair cost limit"
    source = "Jang and Lie"

    failure = Law("F", "the time to a first failure", general=General("F", density="f_X", hazard="h"))
    replacement_cost = Parameter("a", "positive", "the cost of a replacement")
    repair_cost = _AgeingLaw(
        "G", "the cost of a repair; its parameters may hold the age t", general=General("G", density="f_Y")
    )
    limit = FunctionParameter("B", "t", "the dearest repair that is made at age t", words=("optimal",))
    criterion = Choice(CRITERIA, "the mean of cost/length of a cycle, or mean cost over mean length")
    age = _Age("t", "positive", "an age at which to give the limit", optional=True)

    @cached_property
    def _problem(self) -> Problem:
        return Problem(self.failure, self.replacement_cost, self.repair_cost)

    @property
    def _formula(self) -> sp.Expr | None:
        """The limit as a formula in t, or None for the best of all."""
        return None if isinstance(self.given.get("limit"), str) else self.limit(TIME)

    @property
    def _question(self) -> Question:
        return Question(self._problem, cast(Criterion, self.criterion), self.given.get("age"))

    def _check(self) -> None:
        if self.replacement_cost.has(TIME):
            raise InputError("replacement_cost (a) cannot depend on the age t")
        if "failure" in self.given and any(value.has(TIME) for value in self.failure.parameters.values()):
            raise InputError("failure (F): a parameter cannot depend on t; write the law as hazard(...)")
        if self.failure.atoms:
            raise InputError(
                "failure (F) must have a hazard rate for minimal repair to restore, but it has an atom"
            )
        for symbol in self._symbols_left_free():
            if name_key(symbol.name) in ("cost", "B"):
                raise InputError(f"limit (B) cannot have a parameter named {symbol}")
        if not isinstance(self.failure, General) and not self.failure.free_symbols:
            self._check_ages()

    def _check_ages(self) -> None:
        end, age = self.failure.support[1], self.given.get("age")
        if age is not None and (age - end).is_nonnegative:
            raise InputError(f"age (t) must be below {to_text(end)}, where life ends")
        if isinstance(self.repair_cost, General):
            return
        for factor in (sp.Rational(1, 1000), sp.S.Half, 1, 2, 10, 1000):
            sample = self.failure.scale_hint * factor
            try:
                self._problem.repair_cost_at(sp.Min(sample, end * sp.Rational(999, 1000)))
            except InputError as error:
                raise InputError(f"repair_cost (G) at t = {to_text(sample)}: {error}") from None

    def _symbols_left_free(self) -> frozenset[sp.Symbol]:
        """Symbols of the limit alone; one that a law or the replacement cost shares is not a decision."""
        if self._formula is None:
            return frozenset()
        others = (self.given.get(name) for name in ("failure", "repair_cost", "age"))
        shared = self.replacement_cost.free_symbols.union(
            *(each.free_symbols for each in others if each is not None)
        )
        return frozenset(parameters_of(self._formula)) - shared

    def _value_names(self) -> tuple[str, ...]:
        free = sorted(symbol.name for symbol in self._symbols_left_free())
        return (*free, "cost", *(["B"] if "age" in self.given else []))

    def _conditions(self) -> tuple[sp.Basic, ...]:
        end = self.failure.support[1]
        return () if end is sp.oo else (end > TIME,)

    def _derive(self) -> Derivation:
        formula, criterion = self._formula, self._question.criterion
        if formula is None:
            steps = steps_for_any_limit(self._problem) + optimal_steps(self._problem, criterion)
        else:
            steps = cost_steps(self._problem, formula, criterion)
        return Derivation(self.title, tuple(steps), (_ASSUMPTION,))

    def _solve(self, digits: int) -> Solution:
        if self._formula is None:
            return solve_optimal(self._question, digits)
        return solve_family(self._question, self._formula, digits)

    def _charts(self) -> Mapping[str, Callable[[], Chart]]:
        charts = {"limit": partial(limit_chart, self, self._question, self._formula)}
        if self._formula is not None and self._symbols_left_free():
            charts["cost"] = partial(cost_chart, self, self._question, self._formula)
        return charts

    def _stationarity(self, solution: Solution | None) -> Stationarity | None:
        """None where no finite system of smooth equations describes the optimum."""
        formula, criterion = self._formula, self._question.criterion
        if formula is None or (solution is not None and solution.regime not in ("interior", "fixed")):
            return None
        if solution is None:
            cost, names = self.derive()["cost"], {symbol.name for symbol in self._symbols_left_free()}
        else:
            cost, names = closed_objective(self._problem, formula, criterion), set(solution.values)
        if cost is None or not is_smooth(cost):
            return None
        # Special functions have no derivative by their order that could be evaluated.
        if solution is not None and any(
            cost.diff(symbol).has(sp.Derivative, sp.meijerg) for symbol in cost.free_symbols
        ):
            return None
        unknowns = {symbol.name: symbol for symbol in parameters_of(formula) if symbol.name in names}
        outputs = {"cost": cost}
        if "age" in self.given:
            outputs["B"] = substitute(formula, {TIME: self.age})
        return Stationarity(unknowns, tuple(map(cost.diff, unknowns.values())), outputs, "cost")
