"""The usual optimum without a survey: a marginal rate that rises, and a zero of the slope.

With marginal cost a, marginal length b > 0 and a cycle's cost N and length D > 0, the slope has the sign of
(a/b) D - N, whose derivative is (a/b)' D. So where a/b rises throughout, a change of sign is the only one,
and the global minimum.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from symmaint.algebra import substitute
from symmaint.distributions.family import Family
from symmaint.methods.renewal.cycle import Terms, terms, total
from symmaint.methods.renewal.limits import require_integrable
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.policy import Optimum, Policy
from symmaint.methods.renewal.problem import Position, Problem
from symmaint.methods.renewal.slopes import Slopes
from symmaint.methods.renewal.stretches import Stretch, running_integrals
from symmaint.methods.renewal.survey import Plateau, Survey
from symmaint.numerics.balls import BallFunction, compile_ball, to_ball
from symmaint.numerics.newton import guess_bracket
from symmaint.numerics.precision import working_precision
from symmaint.numerics.program import Program
from symmaint.numerics.roots import Bracket, Root
from symmaint.numerics.rounding import first_precision

_HAZARD_TRENDS = {"increasing": 1, "decreasing": -1}


class Minimum(NamedTuple):
    """Exact points on either side of the minimum, and a ball around the ratio there."""

    bracket: Bracket
    ratio: arb


class RisingRate(NamedTuple):
    """The argument for one model and family of laws. Its hypotheses hold if all of `positive` are so."""

    stretch: Stretch
    positive: Program
    jet: Program
    slope_and_rate: Program

    def minimum(self, parameters: Sequence[arb], scale: arb) -> Minimum | None:
        """At the ambient precision; None if a hypothesis fails or no change of sign is found."""
        if not all(each > 0 for each in self.positive(*parameters)):
            return None
        # At young ages the slope is close to a power law, for which the first step is exact.
        bracket = guess_bracket(self.jet.fix(*parameters), (scale / 4).mid())
        if bracket is None:
            return None
        (falling, least), (rising, greatest) = map(self.slope_and_rate.fix(*parameters), bracket)
        # At the minimum the ratio equals the marginal rate.
        return Minimum(bracket, least.union(greatest)) if falling < 0 < rising else None


def rising_rate(problem: Problem) -> RisingRate | None:
    """None unless the formulas and the shape of the hazard can make the marginal rate rise."""
    if len(problem.cycle.decisions) != 1 or len(problem.laws) != 1 or not problem.by_family:
        return None
    # Deriving the argument pays only where it serves a whole family.
    trend = _HAZARD_TRENDS.get(problem.laws[0].hazard_shape) if isinstance(problem.laws[0], Family) else None
    if trend is None:
        return None
    stretch, *others = problem.stretches(problem.cycle, problem.cycle.decisions[0])
    require_integrable(problem, stretch)
    return None if others else _rising_rate(stretch, tuple(problem.values), trend)


def direct_optimum(problem: Problem, digits: int) -> Optimum | None:
    """The interior optimum, enclosed well enough for `digits`; None wherever this argument fails."""
    argument = rising_rate(problem)
    if argument is None:
        return None
    stretch, bits = argument.stretch, first_precision(digits)
    line = Line(problem, stretch.x)
    with working_precision(bits):
        minimum = argument.minimum(line.balls(), to_ball(problem.scale(stretch)))
    if minimum is None:
        return None
    zero = _Zero(Slopes(line, stretch).at, minimum.bracket, bits)
    position = Position(stretch, None, zero.enclose, stationary=True)
    found = Survey(line, [Plateau((position,))], trend=1)
    found.best = found.minima[0]
    return Optimum(Policy(line, position), {line.x: found})


class _Zero:
    """Its bracket is narrowed further only if more bits are asked for, as near a rounding tie."""

    def __init__(self, slope: BallFunction, bracket: Bracket, bits: int) -> None:
        self._slope, self._bracket, self._bits = slope, bracket, bits
        self._root: Root | None = None

    def enclose(self) -> arb:
        if ctx.prec <= self._bits:
            return self._bracket[0].union(self._bracket[1])
        self._root = self._root or Root(self._slope, self._bracket)
        return self._root.enclose()


@lru_cache(maxsize=256)
def _rising_rate(stretch: Stretch, symbols: tuple[sp.Symbol, ...], trend: int) -> RisingRate | None:
    """`trend` is the sign of the hazard's derivative."""
    if stretch.laws[0].atoms or not (stretch.is_closed and stretch.is_smooth):
        return None
    rising, lengthening = (_signed(stretch, each, trend) for each in (stretch.bend, stretch.margin.length))
    shortest = _length_at_zero(stretch)
    if not rising or not lengthening or shortest is None:
        return None
    positive = [*rising, *lengthening, *([] if shortest.is_nonnegative else [shortest])]
    arguments = (stretch.x, *symbols)
    return RisingRate(
        stretch,
        compile_ball(positive, symbols),
        compile_ball(_jet(stretch), arguments),
        compile_ball((stretch.slope, stretch.parts[0] / stretch.parts[1]), arguments),
    )


def _signed(stretch: Stretch, parts: Terms, trend: int) -> list[sp.Expr] | None:
    """For each term a constant that has its sign at all ages; None if a term has no such thing."""
    law, x = stretch.cycle.laws[0], stretch.x
    signs = {law.hazard(x): 1, law.survival(x): 1, law.hazard(x).diff(x): trend}
    constants = []
    for factor, constant in parts.items():
        for each in sp.Mul.make_args(factor):
            if each not in signs and not each.is_positive:
                return None
            constant *= signs.get(each, 1)
        constants.append(constant)
    return constants


def _length_at_zero(stretch: Stretch) -> sp.Expr | None:
    law, x, length = stretch.cycle.laws[0], stretch.x, total(stretch.length)
    length = length.xreplace({law.survival(x): 1, **dict.fromkeys(running_integrals(length, x), 0)})
    length = substitute(sp.S.Zero + length, {x: sp.S.Zero})
    return None if length.has(sp.Integral, sp.nan, sp.zoo, *law.functions.values()) else length


def _jet(stretch: Stretch) -> tuple[sp.Expr, ...]:
    """The slope and its derivatives by log x, less the terms that cancel because N' : D' = a : b."""
    x, (a, b, cost, length) = stretch.x, stretch.parts

    def derivative(expr: sp.Expr) -> sp.Expr:
        return total(terms(x * expr.diff(x), x))

    weight, da, db = stretch.formula(stretch.margin.weight), derivative(a), derivative(b)
    second = derivative(da) * length - derivative(db) * cost + x * weight * (da * b - db * a)
    return stretch.slope, da * length - db * cost, second
