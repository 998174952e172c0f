"""Policies at which the ratio is stationary in both decisions, and the local optima on the edges."""

import itertools
from collections.abc import Iterator, Sequence

import sympy as sp
from flint import arb, ctx

from symmaint.algebra import substitute, within
from symmaint.errors import InputError, UndecidedError
from symmaint.methods.renewal.line import Line, held_cycle
from symmaint.methods.renewal.policy import Kind, Optimum, Policy
from symmaint.methods.renewal.problem import Position, Problem
from symmaint.methods.renewal.survey import Survey, compare, survey
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.intervals import Interval
from symmaint.numerics.precision import working_precision
from symmaint.numerics.special import NAN
from symmaint.numerics.systems import enclose_solution

_CLOSE = 1e-7
_MOST_SEEDS, _SECONDS_A_SEED = 12, 3.0
_SPARE_BITS = (0, 192, 768, 3072)


def is_close(first: Position, second: Position) -> bool:
    if first.exact is not None or second.exact is not None:
        return (first.exact, first.stretch.low) == (second.exact, second.stretch.low)
    return bool(abs(first.enclose() / second.enclose() - 1) < _CLOSE)


def joint_policy(line: Line, one: Position, crossing: Line, other: Position) -> Policy | None:
    """The stationary policy that Newton's method finds from two positions, if it is proven to exist."""
    problem, unknowns = line.problem, (line.x, crossing.x)
    equations = (_slope(line, one, other), _slope(crossing, other, one))
    found: dict[int, tuple[arb, ...]] = {0: (one.enclose(), other.enclose())}

    def enclose() -> tuple[arb, ...]:
        if ctx.prec > max(found):
            box = _solution(equations, unknowns, found[max(found)], problem)
            if box is None or (max(found) and not all(map(arb.overlaps, box, found[max(found)]))):
                return NAN, NAN
            found[ctx.prec] = box
        return found[max(found)]

    for ball, position in zip(enclose(), (one, other), strict=True):
        low, high = Interval.between(position.stretch.low, position.stretch.high)
        if not low < ball < high:
            return None
    held = Position(other.stretch, None, lambda: enclose()[1], stationary=True)
    return Policy(
        Line(problem, line.x, held), Position(one.stretch, None, lambda: enclose()[0], stationary=True)
    )


def _solution(
    equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], near: Sequence[arb], problem: Problem
) -> tuple[arb, ...] | None:
    """With spare bits if need be, as a hazard's derivative cancels at old ages."""
    for spare in _SPARE_BITS:
        with working_precision(ctx.prec + spare):
            if box := enclose_solution(equations, unknowns, [ball.mid() for ball in near], problem.values):
                return box
    return None


def other_policies(best: Optimum, edges: list[Survey]) -> list[tuple[Kind, Policy]]:
    """Local optima and saddles, as far as the edges and the lines through the optimum lead to them."""
    found: list[tuple[Kind, Policy]] = []
    for kind, policy in itertools.chain(_on_edges(edges), _inside([*best.surveys.values(), *edges])):
        if not any(_same(policy, other) for other in (best.policy, *(each for _, each in found))):
            tied = kind == "local optimum" and compare(policy, best.policy) in (0, None)
            found.append(("tie" if tied else kind, policy))
    return found


def survey_if_possible(line: Line) -> Survey | None:
    """For lines that the proof does not need. On an edge the cycle may have no length at all."""
    try:
        return None if line.is_degenerate else survey(line)
    except (UndecidedError, InputError):
        return None


def _on_edges(edges: list[Survey]) -> Iterator[tuple[Kind, Policy]]:
    for edge, plateau in [(each, plateau) for each in edges for plateau in each.minima]:
        held = edge.line.held
        assert held is not None
        crossing = Line(edge.line.problem, held.stretch.x, plateau.chosen)
        found = survey_if_possible(crossing)
        if found and any(each.holds(held) for each in found.minima):
            yield "local optimum", Policy(edge.line, plateau.chosen)


def _inside(surveys: list[Survey]) -> Iterator[tuple[Kind, Policy]]:
    seeds: dict[sp.Symbol, list[tuple[Line, Position]]] = {}
    for found in surveys:
        own = seeds.setdefault(found.line.x, [])
        own += [
            (found.line, each.chosen)
            for each in found.minima + found.maxima
            if each.cell and len(each.cell.probes) == 2
        ]
    pairs = itertools.product(*seeds.values()) if len(seeds) == 2 else iter(())
    for (line, one), (crossing, other) in itertools.islice(pairs, _MOST_SEEDS):
        # From a seed with no solution near it, Newton's method can wander for minutes.
        policy = within(_SECONDS_A_SEED, joint_policy, line, one, crossing, other)
        if policy is not None and (kind := _kind(policy, crossing)) is not None:
            yield kind, policy


def _kind(policy: Policy, crossing: Line) -> Kind | None:
    """From the Jacobian of the slopes, whose rows are positive multiples of the Hessian's."""
    (x, one), (y, other) = policy.positions.items()
    slopes = (_slope(policy.line, one, other), _slope(crossing, other, one))
    values = policy.line.problem.values
    jacobian = compile_ball([slope.diff(each) for slope in slopes for each in (x, y)], (x, y, *values))
    a, b, c, d = jacobian(one.enclose(), other.enclose(), *map(to_ball, values.values()))
    return "saddle" if a * d < b * c else "local optimum" if a * d > b * c and a > 0 else None


def _slope(line: Line, own: Position, other: Position) -> sp.Expr:
    """The slope along a line as a formula in both decisions."""
    factors = held_cycle(line.problem.cycle, other.stretch.x, False)[1]
    written = {
        symbol: other.stretch.formula(other.stretch.smooth(factor)) for symbol, factor in factors.items()
    }
    return substitute(own.stretch.slope, written)


def _same(first: Policy, second: Policy) -> bool:
    def same(one: Position, other: Position) -> bool:
        never = all(
            at.exact is not None and (at.exact is sp.oo or at.stretch.margin.weight == 0)
            for at in (one, other)
        )
        return never or is_close(one, other)

    return all(same(at, second.positions[x]) for x, at in first.positions.items())
