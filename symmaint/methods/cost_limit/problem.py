"""The primitives of a repair cost limit problem: a hazard, a replacement cost and a law of repair costs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import sympy as sp
from flint import arb

from symmaint.algebra import substitute, tidy
from symmaint.distributions import Distribution, General
from symmaint.notation import TIME
from symmaint.numerics.balls import to_ball
from symmaint.numerics.branches import Branches
from symmaint.numerics.panels import Stretch

Criterion = Literal["per-cycle", "long-run"]
CRITERIA: tuple[Criterion, ...] = ("per-cycle", "long-run")

LIMIT = sp.Dummy("B", positive=True)
SIGNED_LIMIT = sp.Dummy("B", real=True)
_AGE = sp.Dummy("t", positive=True)


@dataclass(frozen=True)
class Problem:
    """Formulas are in the age TIME and the limit LIMIT. The parameters of `repair_cost` may hold TIME."""

    failure: Distribution
    replacement_cost: sp.Expr
    repair_cost: Distribution

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, (self.failure, self.replacement_cost, self.repair_cost)

    @cached_property
    def hazard(self) -> sp.Expr:
        """The failure rate, up to the end of life."""
        if isinstance(self.failure, General):
            return self.failure.hazard(TIME)
        *early, last = (piece for piece in self.failure.pieces if piece.survival != 0)
        return sp.Piecewise(*((piece.hazard, piece.high > TIME) for piece in early), (last.hazard, True))

    @cached_property
    def replaced_share(self) -> sp.Expr:
        """P(Y > B): the chance that a failure ends in a replacement."""
        return self._at_age(self._cost_law.survival(LIMIT))

    @cached_property
    def repair_outlay(self) -> sp.Expr:
        """E[Y; Y <= B]: what is spent on repair at a failure, on average. It is E[min(Y, B)] - B P(Y > B)."""
        law = self._cost_law
        outlay = sp.piecewise_fold(law.restricted_mean(LIMIT) - LIMIT * law.survival(LIMIT))
        if isinstance(outlay, sp.Piecewise):
            return self._at_age(sp.Piecewise(*((tidy(value), holds) for value, holds in outlay.args)))
        return self._at_age(outlay)

    @property
    def mean_repair_cost(self) -> sp.Expr:
        return self._at_age(self._cost_law.mean)

    @property
    def dearest_repair(self) -> sp.Expr:
        return self._at_age(self._cost_law.support[1])

    def under(self, limit: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The replaced share and the repair outlay under a limit of any sign."""
        share, outlay = (substitute(f, {LIMIT: limit}) for f in (self.replaced_share, self.repair_outlay))
        if limit.is_positive:
            return share, outlay
        at_zero = self._at_age(self._cost_law.survival(0))
        return (
            sp.Piecewise((1, limit < 0), (at_zero, limit <= 0), (share, True), evaluate=False),
            sp.Piecewise((0, limit <= 0), (outlay, True), evaluate=False),
        )

    @cached_property
    def at_failure(self) -> Branches:
        """The hazard, the replaced share and the repair outlay, as functions of the limit and the age."""
        return Branches((self.hazard, *self.under(SIGNED_LIMIT)), (SIGNED_LIMIT, TIME))

    @cached_property
    def life(self) -> Stretch:
        """All ages, on the scale of a typical life."""
        end = self.failure.support[1]
        return Stretch(arb(0), None if end is sp.oo else end, arb(float(self.failure.scale_hint)))

    @property
    def price(self) -> arb:
        """The replacement cost, at the ambient precision."""
        return to_ball(self.replacement_cost)

    def repair_cost_at(self, age: sp.Expr) -> Distribution:
        parameters = self.repair_cost.parameters.items()
        aging = {name: substitute(value, {TIME: age}) for name, value in parameters if value.has(TIME)}
        return self.repair_cost.with_parameters(**aging) if aging else self.repair_cost

    @cached_property
    def _cost_law(self) -> Distribution:
        """A law writes its own variable as TIME, so the age goes by another name inside it."""
        return self.repair_cost_at(_AGE)

    def _at_age(self, formula: sp.Expr) -> sp.Expr:
        return substitute(formula, {_AGE: TIME})
