"""A policy, its digits, and the record of why it is the best."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

import sympy as sp
from flint import arb

from symmaint.algebra import substitute, tidy, within
from symmaint.methods.renewal.closed_roots import closed_roots, has_small_exponents, is_algebraic
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.problem import Position
from symmaint.methods.renewal.stretches import Stretch
from symmaint.methods.renewal.survey import Survey
from symmaint.numerics.balls import to_ball
from symmaint.numerics.precision import working_precision
from symmaint.numerics.rounding import certify_all, estimate_blurred, exact_value
from symmaint.numerics.signs import rational_root
from symmaint.numerics.value import Value

Kind = Literal["local optimum", "tie", "saddle"]

RATIO = "the objective"
_LONGEST_FORM = 60


class Policy(NamedTuple):
    """A position on a line, which holds the other decision if there is one."""

    line: Line
    position: Position

    @property
    def positions(self) -> dict[sp.Symbol, Position]:
        held = self.line.held
        return {self.line.x: self.position} | ({} if held is None else {held.stretch.x: held})

    def values(self, digits: int, sign: int = 1) -> dict[str, Value]:
        """Each decision by its symbol's name, and `sign` times the ratio as RATIO."""
        line, position = self
        exact = {x.name: at.exact for x, at in self.positions.items() if at.exact is not None}
        if line.is_exact and position.exact is None and (root := self._closed_root()) is not None:
            position = Position.at(position.stretch, exact.setdefault(line.x.name, root))
        if line.is_exact and position.exact is not None:
            exact[RATIO] = _short(sign * substitute(line.exact_ratio(position), line.values))
            return {name: _exact_value(form, digits) for name, form in exact.items()}

        def enclose() -> dict[str, arb]:
            moving = {x.name: at.enclose() for x, at in self.positions.items() if at.exact is None}
            return {**moving, RATIO: sign * line.ratio(position)}

        known = {name: exact_value(form, digits) for name, form in exact.items()}
        if line.problem.rigorous:
            return known | certify_all(enclose, digits)
        return known | estimate_blurred(enclose, digits)

    def _closed_root(self) -> sp.Expr | None:
        if not may_be_algebraic(self.position.stretch) or not self.line.problem.rigorous:
            return None
        with working_precision(192):
            ball = self.position.enclose()
        return within(1.0, self._root_within, ball)

    def _root_within(self, ball: arb) -> sp.Expr | None:
        x, slope = self.line.x, self.position.stretch.slope
        if not has_small_exponents(substitute(power.exp, self.line.values) for power in slope.atoms(sp.Pow)):
            return None
        slope = substitute(slope, self.line.values)
        for root in closed_roots(slope, x):
            # The enclosure lies in a cell with just one zero, so a positive zero that fits in it is that one.
            with working_precision(1024):
                if root.is_positive and ball.contains(to_ball(root)) and sp.count_ops(root) <= _LONGEST_FORM:
                    return _short(root)
        return rational_root(slope, x, ball)


@dataclass
class Optimum:
    """`surveys` are those along each free decision through the policy. Without `doubts` it is proved."""

    policy: Policy
    surveys: Mapping[sp.Symbol, Survey] = field(default_factory=dict)
    others: list[tuple[Kind, Policy]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    may_have_more: bool = False


def _exact_value(form: sp.Expr, digits: int) -> Value:
    """An integral that could not be done is not shown as an exact form."""
    value = exact_value(form, digits)
    return Value(str(value), value.enclosure, None, value.reason) if form.has(sp.Integral) else value


def _short(number: sp.Expr) -> sp.Expr:
    return number if number.is_Number or sp.count_ops(number) > 4 * _LONGEST_FORM else tidy(number)


@lru_cache(maxsize=1024)
def may_be_algebraic(stretch: Stretch) -> bool:
    return is_algebraic(stretch.slope, stretch.x)
