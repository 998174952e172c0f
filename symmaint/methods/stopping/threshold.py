"""The least time to go at which a repair pays, and the costs at a given time to go, with proven digits."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
from flint import arb

from symmaint.algebra import tidy
from symmaint.errors import UndecidedError
from symmaint.methods.stopping.closed_roots import closed_zeros
from symmaint.methods.stopping.problem import INSTANT, Problem
from symmaint.methods.stopping.uptime import LEFT, Formula, Uptime, uptime
from symmaint.numerics.balls import to_ball
from symmaint.numerics.precision import working_precision
from symmaint.numerics.roots import Root, bracket_root
from symmaint.numerics.rounding import certify, certify_all, estimate_blurred, exact_value
from symmaint.numerics.value import Value

_CLOSED_FORM_BITS = 128
_FAR = 2**100
_NO_SIDE = "G could not be shown either to reach 0 or to stay positive"
_CROSSES = "G starts at K_2, never rises, and is proven to change sign at x_star."


@dataclass(frozen=True)
class Threshold:
    """x*, as an enclosure at the ambient precision and as an exact form where one is known."""

    enclose: Callable[[], arb]
    exact: sp.Expr | None
    reason: str

    @property
    def is_finite(self) -> bool:
        return self.exact is not sp.oo

    def value(self, digits: int) -> Value:
        return certify(self.enclose, digits) if self.exact is None else exact_value(self.exact, digits)


def find_threshold(problem: Problem) -> Threshold:
    """G is analytic between two cuts, so there it is either constant or has at most one zero."""
    needed = problem.break_even
    if needed == 0:
        return _exactly(sp.S.Zero, "A repair costs nothing, so it is never worse than stopping.")
    if needed is sp.oo:
        return _exactly(sp.oo, "Idle time costs nothing, so a repair saves nothing.")
    gained = uptime(problem.failure, problem.repair, problem.repaired_age, problem.rigorous)
    if not gained.is_alive:
        return _exactly(sp.oo, "The age is past the end of life, so a repaired unit would fail at once.")
    for index, cut in enumerate(gained.cuts[1:-1]):
        side = gained.stretch(index).compare(cut, needed)
        if side is None:
            raise UndecidedError("G could not be told from 0 at a point where its formula changes")
        if side == 0:
            return _exactly(
                cut, "G starts at K_2, never rises, and first reaches 0 where its formula changes."
            )
        if side > 0:
            return _crossing(gained, index, needed)
    side = gained.compare_limit(needed)
    if side == 0:
        return _exactly(
            sp.oo, "C times the mean residual life equals K_2, so G tends to 0 but stays above it."
        )
    if side == -1:
        return _exactly(sp.oo, "C times the mean residual life is less than K_2, so G stays positive.")
    last = len(gained.cuts) - 2
    far = gained.cuts[last] + problem.failure.scale_hint * _FAR
    if side is None and gained.stretch(last).compare(far, needed) != 1:
        raise UndecidedError(_NO_SIDE)
    return _crossing(gained, last, needed)


def _exactly(point: sp.Expr, reason: str) -> Threshold:
    return Threshold(functools.partial(to_ball, point), point, reason)


def _crossing(gained: Uptime, index: int, needed: sp.Expr) -> Threshold:
    formula, (low, high) = gained.stretch(index), gained.cuts[index : index + 2]

    def surplus(x: arb) -> arb:
        far = gained.far_off(x)
        return (far if far.is_finite() else formula(x)) - to_ball(needed)

    bracket = bracket_root(surplus, low + 2 * needed, rising=True, low=low, high=high)
    if bracket is None:
        raise UndecidedError(_NO_SIDE)
    root = Root(surplus, bracket)
    return Threshold(root.enclose, _closed_form(formula, needed, bracket), _CROSSES)


def _closed_form(formula: Formula, needed: sp.Expr, bracket: tuple[arb, arb]) -> sp.Expr | None:
    """An exact zero inside the bracket, which holds only one."""
    elementary = formula.exact(LEFT)
    with working_precision(_CLOSED_FORM_BITS):
        for zero in () if elementary is None else closed_zeros(elementary - needed, LEFT):
            if not zero.has(sp.I, sp.zoo, sp.nan) and bracket[0] < to_ball(zero) < bracket[1]:
                return tidy(zero)
    return None


class Costs:
    """V, U and G at the problem's time to go."""

    def __init__(self, problem: Problem) -> None:
        self._problem, x = problem, problem.time_to_go
        self._working = uptime(problem.failure, INSTANT, problem.age, problem.rigorous).formula_at(x)
        self._repaired = uptime(
            problem.failure, problem.repair, problem.repaired_age, problem.rigorous
        ).formula_at(x)

    def enclose(self) -> dict[str, arb]:
        problem = self._problem
        x, stop = problem.time_to_go, to_ball(problem.cost_of_stopping)
        idle = to_ball(problem.idle_cost)
        price = to_ball(problem.setup_cost) - idle * self._repaired.at(x)
        return {"V": stop - idle * self._working.at(x), "U": stop + price.min(0), "G": price}

    @functools.cached_property
    def price_sign(self) -> int | None:
        """The sign of G."""
        problem = self._problem
        if problem.idle_cost == 0 or problem.time_to_go == 0:
            return int(problem.setup_cost != 0)
        side = self._repaired.compare(problem.time_to_go, problem.break_even)
        return None if side is None else -side

    def values(self, digits: int) -> dict[str, Value]:
        if self._problem.time_to_go == 0 or self._problem.idle_cost == 0:
            return {
                name: exact_value(form, digits) for name, form in self._exact(sp.S.Zero, sp.S.Zero).items()
            }
        if not self._problem.rigorous:
            return estimate_blurred(self.enclose, digits)
        x = self._problem.time_to_go
        return certify_all(self.enclose, digits, self._exact(self._working.exact(x), self._repaired.exact(x)))

    def _exact(self, working: sp.Expr | None, repaired: sp.Expr | None) -> dict[str, sp.Expr]:
        problem, stop = self._problem, self._problem.cost_of_stopping
        price = None if repaired is None else problem.setup_cost - problem.idle_cost * repaired
        price = sp.S.Zero if self.price_sign == 0 else price
        after_repair = stop + price if self.price_sign == -1 and price is not None else None
        forms = {
            "V": None if working is None else stop - problem.idle_cost * working,
            "U": stop if self.price_sign in (0, 1) else after_repair,
            "G": price,
        }
        return {name: form for name, form in forms.items() if form is not None}
