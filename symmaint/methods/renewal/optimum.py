"""The best policy of a problem, whichever of its decisions are left to choose."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import sympy as sp

from symmaint.algebra import substitute
from symmaint.algebra.cases import KINKED
from symmaint.errors import UndecidedError
from symmaint.methods.renewal.cycle import masked
from symmaint.methods.renewal.limits import require_integrable
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.policy import Kind, Optimum, Policy
from symmaint.methods.renewal.problem import Position, Problem
from symmaint.methods.renewal.survey import Survey, survey
from symmaint.numerics.balls import binary_exponent, power_of_two
from symmaint.numerics.precision import working_precision

# Beyond this many digits it pays to look for a closed form that only these numbers have.
_DIGITS_BY_QUADRATURE = 50
_TOWER_BITS = 100_000
_RARE, _NEGLIGIBLE = 1e-5, 1e-9


def attempts(problem: Problem, digits: int) -> Iterator[Problem]:
    """Ways to solve a problem, from the quickest to the last resort."""
    if problem.by_family and (digits <= _DIGITS_BY_QUADRATURE or _is_closed(problem)):
        yield problem
    concrete = problem.with_numbers()
    yield concrete
    yield replace(concrete, rigorous=False)


def optimize(problem: Problem, fixed: Mapping[sp.Symbol, sp.Expr]) -> Optimum:
    for x in problem.cycle.decisions:
        require_integrable(problem, problem.stretches(problem.cycle, x)[0])
    if fixed:
        problem = replace(problem, cycle=problem.cycle.mapped(lambda part: _branches_at(part, fixed)))
    free = [x for x in problem.cycle.decisions if x not in fixed]
    if len(free) == 2:
        # Most solves have one decision, and need not load the proofs for systems.
        from symmaint.methods.renewal.plane import best_in_plane

        found = best_in_plane(problem)
    else:
        found = _best_on_line(problem, fixed)
    if not problem.rigorous:
        found.doubts.append("the objective could not be enclosed")
    return found


def negligible_gain(found: Survey) -> int | None:
    """A large k such that never acting is worse than the interior optimum by less than 10^-k of it."""
    line, position = found.line, found.best.chosen
    if not position.stationary:
        return None
    with working_precision(64):
        if not any(each < _RARE for each in line.function(*position.stretch.fading)(position.enclose())):
            return None
    with working_precision(192):
        try:
            gain = abs(line.ratio(line.position(sp.oo)) / line.ratio(position) - 1)
        except UndecidedError:
            return None
        return -binary_exponent(gain.upper()) * 3 // 10 if 0 < gain.upper() < _NEGLIGIBLE else None


def _best_on_line(problem: Problem, fixed: Mapping[sp.Symbol, sp.Expr]) -> Optimum:
    # An infinite decision is the one to approach along the line, as holding it would make the cycle infinite.
    x, *others = sorted(
        problem.cycle.decisions, key=lambda each: (each in fixed, fixed.get(each) is not sp.oo)
    )
    line = Line(problem, x, problem.position(others[0], fixed[others[0]]) if others else None)
    if x in fixed:
        return Optimum(Policy(line, _given_position(line, fixed[x])))
    if line.is_degenerate:
        endless = Line(problem, others[0], problem.position(x, sp.S.Zero))
        return Optimum(Policy(endless, endless.position(fixed[others[0]])))
    found = survey(line)
    rivals: list[tuple[Kind, Policy]] = [
        ("tie" if each in found.ties else "local optimum", Policy(line, each.chosen))
        for each in found.minima
        if each is not found.best
    ]
    return Optimum(Policy(line, found.best.chosen), {x: found}, rivals, [*found.doubts])


def _given_position(line: Line, point: sp.Expr) -> Position:
    """Where the hazard is astronomical, the exact objective is a tower that SymPy would try to evaluate."""
    position = line.position(point)
    if point in (position.stretch.low, sp.oo):
        return position
    with working_precision(64):
        (marginal_cost,) = line.function(position.stretch.parts[0])(position.enclose())
        is_tower = abs(marginal_cost) > power_of_two(_TOWER_BITS)
    return replace(position, exact=None) if is_tower else position


def _branches_at(expr: sp.Expr, fixed: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """`expr` with its own jumps read at the fixed values, on whichever side it says that they are closed."""
    outside, integrals = masked(expr)
    finite = {x: value for x, value in fixed.items() if value is not sp.oo}
    kinks = {node: substitute(node, finite) for node in outside.atoms(*KINKED)}
    return outside.xreplace(kinks).xreplace(integrals)


def _is_closed(problem: Problem) -> bool:
    return all(
        each.is_closed for x in problem.cycle.decisions for each in problem.stretches(problem.cycle, x)
    )
