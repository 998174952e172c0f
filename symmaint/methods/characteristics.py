"""The method of characteristics, for a first-order linear equation in two variables."""

import random
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra import antiderivative, integrate, is_zero, substitute, tidy, within
from symmaint.algebra.cases import KINKED
from symmaint.algebra.terms import polynomial
from symmaint.errors import InputError, UndecidedError
from symmaint.methods.derivation import Step
from symmaint.notation import to_text
from symmaint.numerics.balls import evaluate, power_of_two, to_ball
from symmaint.numerics.precision import working_precision

_SECONDS = 5.0
_POINTS, _TRIES = 4, 40
_BITS = 192
_NUDGE = sp.Rational(1, 2**48)
_SYMBOLICALLY = "substituted back: the equation and the boundary condition reduce to 0 = 0"
_NUMERICALLY = (
    f"substituted back: the equation and the boundary condition hold to 20 digits at {_POINTS} seeded points"
)


@dataclass(frozen=True)
class Transport:
    """`equation` for the applied function `unknown`, and `boundary`, such as V(0, y) = K."""

    unknown: AppliedUndef
    equation: sp.Eq
    boundary: sp.Eq


class Characteristic(NamedTuple):
    """The curve through a point: as `running` goes from `foot` to `lead`, the other variable is `path`."""

    lead: sp.Symbol
    other: sp.Symbol
    running: sp.Symbol
    path: sp.Expr
    foot: sp.Expr

    def along(self, expr: sp.Expr, at: sp.Expr | None = None) -> sp.Expr:
        where = self.running if at is None else at
        return substitute(expr, {self.lead: where, self.other: substitute(self.path, {self.running: where})})


def solve_transport(problem: Transport) -> tuple[Step, ...]:
    """The steps to the solution, which the last one gives under the unknown's name."""
    unknown = problem.unknown
    lead, other, edge = _boundary_line(problem)
    slope, decay, source = _coefficients(problem, lead, other)
    running, inner = _fresh("z", problem), _fresh("xi", problem)
    path = _path(slope, lead, other, running)
    curve = Characteristic(lead, other, running, path, _foot(edge, other, running, path))
    start = curve.along(problem.boundary.rhs, curve.foot)
    decay, source = curve.along(decay), curve.along(source)
    value = solve_linear(decay, source, running, (curve.foot, start), lead, inner)
    track, carried = sp.Function("Y")(running), sp.Function("v")(running)
    return (
        Step(
            f"The characteristic through ({to_text(unknown.args[0])}, {to_text(unknown.args[1])}) "
            f"gives {to_text(other)} as {to_text(lead)} runs through the values {to_text(running)}.",
            sp.Eq(track, path, evaluate=False),
            "differentiated back, and it passes through the point",
        ),
        Step(
            "Along it the equation is an ordinary linear one.",
            sp.Eq(carried.diff(running), tidy(source - decay * carried), evaluate=False),
            "the chain rule; checked with the solution in the next step",
        ),
        Step(
            "An integrating factor solves the equation along a characteristic, from the boundary on.",
            sp.Eq(unknown, value, evaluate=False),
            substitute_back(problem, value),
            unknown.name,
        ),
    )


def solve_linear(
    decay: sp.Expr,
    source: sp.Expr,
    variable: sp.Symbol,
    initial: tuple[sp.Expr, sp.Expr],
    end: sp.Expr,
    inner: sp.Symbol,
) -> sp.Expr:
    """At `end`, the solution of v' = source - decay v through `initial`. `inner` names an inner integral."""
    start, value = initial
    exponent = _integral(substitute(decay, {variable: inner}), inner, start, variable)
    forcing = tidy(source - decay * value)
    gathered = _integral(forcing * _exponential(exponent), variable, start, end)
    solution = value + _exponential(-substitute(exponent, {variable: end})) * gathered
    return solution if solution.has(sp.Integral) else tidy(solution)


def substitute_back(problem: Transport, value: sp.Expr) -> str:
    """How `value` was found to satisfy the equation and the boundary condition."""
    unknown, equation, boundary = problem.unknown, problem.equation, problem.boundary
    on_edge = substitute(value, dict(zip(unknown.args, boundary.lhs.args, strict=True)))
    if not value.has(*KINKED):
        slopes = {unknown.diff(each): value.diff(each) for each in unknown.args}
        residual = _residual(equation).xreplace({**slopes, unknown: value})
        if is_zero(residual) and is_zero(on_edge - boundary.rhs):
            return _SYMBOLICALLY
    slopes = {unknown.diff(each): _difference_quotient(value, each) for each in unknown.args}
    terms = [term.xreplace({**slopes, unknown: value}) for term in sp.Add.make_args(_residual(equation))]
    if _sum_vanishes(terms) and (is_zero(on_edge - boundary.rhs) or _sum_vanishes([on_edge, -boundary.rhs])):
        return _NUMERICALLY
    raise UndecidedError(f"the formula found for {to_text(unknown)} could not be checked by substitution")


def _residual(equation: sp.Eq) -> sp.Expr:
    sides = equation.lhs - equation.rhs
    return sides.replace(lambda node: isinstance(node, sp.Derivative), lambda node: node.doit(deep=False))


def _boundary_line(problem: Transport) -> tuple[sp.Symbol, sp.Symbol, sp.Expr]:
    """The variable that the boundary fixes, the one that it leaves free, and the first by the second."""
    unknown, boundary = problem.unknown, problem.boundary
    if (
        isinstance(boundary, sp.Eq)
        and boundary.lhs.func == unknown.func
        and not boundary.rhs.has(unknown.func)
    ):
        pairs = list(zip(unknown.args, boundary.lhs.args, strict=False))
        for (lead, edge), (other, free) in (pairs, pairs[::-1]) if len(boundary.lhs.args) == 2 else ():
            if free == other and lead not in edge.free_symbols | boundary.rhs.free_symbols:
                return lead, other, edge
    example = to_text(unknown.func(0, unknown.args[1]))
    raise InputError(f"the boundary must be an equation for the values on a curve, such as {example} = ...")


def _coefficients(problem: Transport, lead: sp.Symbol, other: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Slope, decay and source in V_lead + slope V_other = source - decay V."""
    unknown = problem.unknown
    if not isinstance(problem.equation, sp.Eq):
        raise InputError(f"the equation must be a SymPy Eq in {to_text(unknown)}")
    parts = {each: sp.Dummy() for each in (unknown.diff(lead), unknown.diff(other), unknown)}
    residual = _residual(problem.equation)
    is_first_order = all(node in parts for node in residual.atoms(sp.Derivative) if node.has(unknown.func))
    form = residual.xreplace(parts)
    speed, drift, decay = factors = [form.diff(each) for each in parts.values()]
    if not is_first_order or form.has(unknown.func) or sp.Tuple(*factors).has(*parts.values()):
        raise InputError(f"the equation must be linear in {to_text(unknown)} and its two first derivatives")
    if speed == 0:
        raise InputError(
            f"the equation has no derivative by {to_text(lead)}, so it never leaves the boundary"
        )
    return drift / speed, decay / speed, -form.xreplace(dict.fromkeys(parts.values(), sp.S.Zero)) / speed


def _path(slope: sp.Expr, lead: sp.Symbol, other: sp.Symbol, running: sp.Symbol) -> sp.Expr:
    """The solution of d other / d lead = slope through the point (lead, other)."""
    for path in within(_SECONDS, _paths, slope, lead, other, running, default=None) or ():
        drift = path.diff(running) - substitute(slope, {lead: running, other: path})
        if is_zero(drift) and is_zero(substitute(path, {running: lead}) - other):
            return path
    raise UndecidedError(f"no formula was found for the characteristics, whose slope is {to_text(slope)}")


def _paths(slope: sp.Expr, lead: sp.Symbol, other: sp.Symbol, running: sp.Symbol) -> list[sp.Expr]:
    place = sp.Dummy("Y", positive=True)
    moving = substitute(slope, {lead: running, other: place})
    if line := polynomial(moving, place, 1):
        step, inner = sp.Dummy("s", positive=True), sp.Dummy("u", positive=True)
        decay, source = (substitute(part, {running: step}) for part in (-line[1], line[0]))
        return [solve_linear(decay, source, step, (lead, other), running, inner)]
    pace, spread = sp.factor(moving).as_independent(place, as_Add=False)
    if not spread.has(running) and (clock := antiderivative(1 / spread, place)) is not None:
        elapsed = _integral(substitute(pace, {running: place}), place, lead, running)
        invariant = clock - substitute(clock, {place: other}) - elapsed
        return [tidy(each) for each in sp.solve(invariant, place, check=False)]
    track = sp.Function("Y")
    found = sp.dsolve(
        track(running).diff(running) - moving.subs(place, track(running)), ics={track(lead): other}
    )
    return [each.rhs for each in (found if isinstance(found, list) else [found]) if not each.rhs.has(track)]


def _foot(edge: sp.Expr, other: sp.Symbol, running: sp.Symbol, path: sp.Expr) -> sp.Expr:
    """Where the characteristic meets the boundary."""
    line = polynomial(running - substitute(edge, {other: path}), running, 1)
    if line is None:
        raise UndecidedError("no formula was found for where the characteristics meet the boundary")
    if line[1] == 0:
        raise InputError("the boundary is itself a characteristic, so it does not determine the solution")
    return tidy(-line[0] / line[1])


def _integral(integrand: sp.Expr, variable: sp.Symbol, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """In closed form where there is one; `end` may lie on either side of `start`."""
    if integrand.has(*KINKED) and not (end - start).is_nonnegative:
        return sp.Integral(integrand, (variable, start, end))
    return integrate(integrand, variable, start, end).value


def _exponential(exponent: sp.Expr) -> sp.Expr:
    """With the logarithms in the exponent undone, so that a survival ratio comes out as one."""
    return sp.exp(sp.expand_mul(exponent) if exponent.has(sp.log) else exponent)


def _fresh(name: str, problem: Transport) -> sp.Symbol:
    taken = {each.name for each in sp.Tuple(problem.equation, problem.boundary).atoms(sp.Symbol)}
    kind = "positive" if all(each.is_nonnegative for each in problem.unknown.args) else "real"
    return (sp.Dummy if name in taken else sp.Symbol)(name, **{kind: True})


def _difference_quotient(value: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Unlike SymPy's derivative, it sees the jumps of an integrand."""
    above, below = (substitute(value, {variable: variable * (1 + side * _NUDGE)}) for side in (1, -1))
    return (above - below) / (2 * _NUDGE * variable)


def _sum_vanishes(terms: list[sp.Expr]) -> bool:
    """At seeded points of falling size, passing over those where a term is undefined."""
    draw, agreed = random.Random(0), 0
    terms = [_with_sample_functions(term) for term in terms]
    symbols = sorted(sp.Tuple(*terms).free_symbols, key=sp.default_sort_key)
    with working_precision(_BITS):
        for attempt in range(_TRIES):
            size = sp.Rational(1, 1009 * 2**attempt)
            point = {
                each: (-1 if each.is_nonpositive else 1) * draw.randint(200, 2000) * size for each in symbols
            }
            values = [evaluate(term, point) for term in terms]
            total = sum(values, to_ball(0))
            allowed = sum((abs(value) for value in values), to_ball(_NUDGE)) * power_of_two(-67)
            if abs(total) > allowed:
                return False
            agreed += bool(abs(total) <= allowed)
            if agreed == _POINTS:
                return True
    return False


def _with_sample_functions(expr: sp.Expr) -> sp.Expr:
    def sample(call: AppliedUndef) -> sp.Expr:
        weighted = sp.Add(*(index * each for index, each in enumerate(call.args, 1)))
        return 1 + sp.Rational(sum(map(ord, call.name)) % 7 + 1, 8) * weighted**2

    return expr.replace(lambda node: isinstance(node, AppliedUndef), sample)
