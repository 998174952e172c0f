"""The cost of a given limit under either criterion, to any number of digits (estimated, not proven).

One pass from age 0 carries the inner integrals of Jang and Lie's (10) along with the outer one. Ages are in
units of a typical life and costs in units of the replacement cost, so every sum is of order one.
"""

import math
from dataclasses import dataclass

from flint import arb, ctx

from symmaint.errors import InputError, UndecidedError
from symmaint.methods.cost_limit.kinks import Limit, smooth_stretches
from symmaint.methods.cost_limit.problem import Criterion, Problem
from symmaint.numerics.balls import to_ball
from symmaint.numerics.branches import signs_of
from symmaint.numerics.panels import (
    GUARD_BITS,
    Rule,
    Stretch,
    panel_precision,
    radau_rule,
    resolved,
    sharpened,
)
from symmaint.numerics.precision import working_precision
from symmaint.numerics.special import INFINITY

DIVERGES_AT_ZERO = (
    "The mean of cost/length diverges: a new unit is replaced at a positive rate, h(0) P_c(0) > 0, so very "
    "short cycles are too likely."
)
ENDLESS_CYCLES = (
    "Under this policy a unit may never be replaced, or only after a life of infinite mean. Such a cycle is "
    "costed at the rate that its repairs tend to."
)

_MOST_ATTEMPTS = 2000


@dataclass(frozen=True)
class Cost:
    """A cost rate, with a remark where it is not a plain convergent integral."""

    rate: arb
    remark: str = ""


def cost_of(problem: Problem, limit: Limit, criterion: Criterion, digits: int) -> Cost:
    with panel_precision(digits):
        parts = [_Part(problem, limit, stretch) for stretch in smooth_stretches(problem, limit)]
        per_cycle = criterion == "per-cycle"
        if per_cycle and parts[0].diverges_at_start():
            return Cost(INFINITY, DIVERGES_AT_ZERO)
        endless, unreplaced = parts[-1].tail()
        if endless and not per_cycle:
            return Cost(parts[-1].final_repair_rate(), ENDLESS_CYCLES)
        final_rate = parts[-1].final_repair_rate() if unreplaced else arb(0)
        if final_rate == INFINITY:
            return Cost(INFINITY, ENDLESS_CYCLES)
        cycle = _Cycle(radau_rule(digits), per_cycle, unreplaced)
        for part in parts:
            if cycle.cross(part, last=part is parts[-1]):
                break
        rate = cycle.rate() * problem.price / problem.life.scale + cycle.surviving * final_rate
        return Cost(rate.mid(), ENDLESS_CYCLES if unreplaced else "")


class _Part:
    """A policy on one smooth stretch of ages, as a function of that stretch's u."""

    def __init__(self, problem: Problem, limit: Limit, stretch: Stretch) -> None:
        self.problem, self.limit, self.stretch = problem, limit, stretch
        # Any age inside tells the branch; a round one might be where the limit touches a breakpoint.
        age = stretch.place(arb(-0.37))[0].mid()
        with working_precision(4 * ctx.prec):
            signs = signs_of(problem.at_failure.guards(limit(age), age))
        self.formulas = problem.at_failure.branch(signs)

    def flows(self, u: arb) -> tuple[arb, arb, arb, arb]:
        """Replacements, repair costs and age per unit of u, and the age itself."""
        age, pace = self.stretch.place(u)
        hazard, share, outlay = self.formulas(self.limit(age), age)
        return hazard * share * pace, hazard * outlay * pace, pace, age

    def densities(self, u: arb) -> list[arb]:
        """Replacements, repair costs, age, and replacements over age: each per unit of u, without units."""

        def scaled() -> tuple[arb, ...]:
            replacements, repairs, pace, age = self.flows(u)
            scale = self.problem.life.scale
            return replacements, repairs / self.problem.price, pace / scale, replacements * scale / age

        values = sharpened(scaled)
        if values is None:
            age = self.stretch.place(u)[0]
            where = f"at t = {age.str(4, radius=False)}"
            if self.limit(age).is_nan():
                raise InputError(f"limit (B) has no real value {where}")
            raise UndecidedError(f"the hazard or the repair costs could not be evaluated {where}")
        return values

    def diverges_at_start(self) -> bool:
        def replacement_rate(u: arb) -> arb:
            replacements, _, pace, _ = self.flows(u)
            return replacements / pace

        near, nearer = (resolved(lambda u=u: replacement_rate(-u)) for u in _far())  # type: ignore[misc]
        return nearer > 0 and nearer > near * 0.999

    def tail(self) -> tuple[bool, bool]:
        """Whether cycles have an infinite mean length, and whether some of them never end."""
        far, farther = (resolved(lambda u=u: self.flows(u)[0]) for u in _far())  # type: ignore[misc]
        unreplaced = farther == 0 or farther < far / 3
        heavy = self.stretch.high is None and farther < 1 + 1e-8
        return unreplaced or heavy, unreplaced

    def final_repair_rate(self) -> arb:
        def repair_rate(u: arb) -> arb:
            _, repairs, pace, _ = self.flows(u)
            return repairs / pace

        bits = ctx.prec - GUARD_BITS
        far, farther = (resolved(lambda u=u: repair_rate(4 * u), bits) for u in _far())  # type: ignore[misc]
        if abs(farther - far) <= farther * arb(2) ** (2 - bits):
            return farther
        if farther > far * 1.3 or farther < far / 1.3:
            return INFINITY if farther > far else arb(0)
        raise UndecidedError("some cycles never end, and the rate that their repairs tend to was not found")

    def span(self, tolerance: arb, per_cycle: bool) -> tuple[arb, arb]:
        """The range of u outside which nothing is left but at the end of life."""
        stretch, start = self.stretch, (tolerance.log() - 9).mid()
        while stretch.low == 0 and max(self.densities(start)[: 4 if per_cycle else 3]) > tolerance / 100:
            start *= 2
            if start < -20_000:
                raise UndecidedError("the cost converges too slowly at age 0, if it converges at all")
        if stretch.high is None:
            return start, INFINITY
        room = (to_ball(stretch.high) - stretch.low) / stretch.scale
        end = (room.log() + max(room.log().mid(), arb(0)) - tolerance.log() + 9).mid()
        return min(start, end - 1), end


def _far() -> tuple[arb, arb]:
    """Two values of u so far out that only the leading behaviour is left."""
    return arb(ctx.prec), arb(2 * ctx.prec)


class _Cycle:
    """The running integrals of one pass over the ages."""

    def __init__(self, rule: Rule, per_cycle: bool, unreplaced: bool) -> None:
        self.rule, self.per_cycle, self.unreplaced = rule, per_cycle, unreplaced
        self.hazard, self.spent, self.surviving = arb(0), arb(1), arb(1)
        self.totals = [arb(0)] if per_cycle else [arb(1), arb(0)]

    def rate(self) -> arb:
        return self.totals[0] if self.per_cycle else self.totals[0] / self.totals[1]

    def cross(self, part: _Part, last: bool) -> bool:
        """Add a stretch. Returns whether what lies beyond it no longer counts."""
        u, end = part.span(self.rule.tolerance, self.per_cycle)
        end, width = INFINITY if last else end, (-u / 2).mid()
        for _ in range(_MOST_ATTEMPTS):
            width = min(width, (end - u).mid()) if end.is_finite() else width
            error, finished = self._panel(part, u, width, last)
            if error <= self.rule.tolerance:
                u = (u + width).mid()
                if finished or end - u < 1e-3:
                    return finished
            width = (width * self.rule.growth(error)).mid()
            # A panel that starts far out must not leap over the ages where everything happens.
            width = min(width, max(-u * 0.8, arb(8)).mid()) if u < 0 else width
        raise UndecidedError("the cost integral could not be brought to converge")

    def _panel(self, part: _Part, start: arb, width: arb, last: bool) -> tuple[arb, bool]:
        """The panel's error, and whether it ends the pass. It is added only if the error is tolerable."""
        rule = self.rule
        points = rule.points(start, width)
        densities = [part.densities(u) for u in points]
        inner = [row[:2] for row in densities]
        running = rule.integrate(inner, width)
        hazard, spent = (self.hazard + running[-1][0]).mid(), (self.spent + running[-1][1]).mid()
        error = _relative(rule.errors(inner), [1 + abs(hazard), abs(spent)]) * width
        if error > rule.tolerance:
            return error.mid(), False

        outer = []
        for (replacements, repairs, pace, per_age), (gained, paid) in zip(densities, running, strict=True):
            terms = [per_age * (self.spent + paid)] if self.per_cycle else [repairs, pace]
            surviving = self.surviving * (-gained).exp()
            outer.append([surviving * term for term in (*terms, replacements)])
        *added, replaced = rule.integrate(outer, width)[-1]
        totals = [(total + more).mid() for total, more in zip(self.totals, added, strict=True)]
        age = part.stretch.place(points[-1])[0] / part.problem.life.scale
        # Early on the totals are no measure of what they will come to.
        sizes = [totals[0] + surviving * spent / (1 + age)] if self.per_cycle else [totals[0], totals[1] + 1]
        # If survival plunged between two nodes, the replacements seen would not add up.
        missed = abs(self.surviving - surviving - replaced).mid()
        error = max(error.mid(), (_relative(rule.errors(outer)[:-1], sizes) * width).mid(), missed)
        if not error <= rule.tolerance:
            return error, False

        self.hazard, self.spent, self.surviving, self.totals = hazard, spent, surviving.mid(), totals
        replacements, repairs = densities[-1][:2]
        weight = (spent + repairs) / age if self.per_cycle else age + repairs / (1 + replacements)
        if self.unreplaced and last and start > 0:
            weight *= replacements
        return error, surviving * weight <= rule.tolerance * totals[-1] * math.exp(-5)


def _relative(errors: list[arb], sizes: list[arb]) -> arb:
    return max(abs(error / size).mid() for error, size in zip(errors, sizes, strict=True))
