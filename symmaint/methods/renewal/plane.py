"""Two decisions at once, over the closed quadrant.

A policy of ratio g is optimal if no policy makes N - g D negative. Where that difference is
A(x) + B(x) M(y) with B > 0, the best y is the same for every x; so a policy that cannot be improved by
changing x alone or y alone is the global optimum. Improving them in turn is Dinkelbach's iteration, and
converges faster than linearly.
"""

from dataclasses import replace
from functools import reduce

import sympy as sp

from symmaint.algebra import substitute
from symmaint.errors import UndecidedError
from symmaint.methods.renewal.cycle import Terms, terms
from symmaint.methods.renewal.hazards import NOTHING
from symmaint.methods.renewal.joint import is_close, joint_policy, other_policies, survey_if_possible
from symmaint.methods.renewal.limits import is_endless
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.policy import Optimum, Policy
from symmaint.methods.renewal.problem import Position, Problem
from symmaint.methods.renewal.slopes import Slopes
from symmaint.methods.renewal.survey import Survey, compare, survey
from symmaint.numerics.balls import to_ball
from symmaint.numerics.intervals import Interval
from symmaint.numerics.precision import working_precision
from symmaint.numerics.signs import sign_at

_SEARCH_BITS = 64
_MOST_ROUNDS = 40
_DOUBLINGS = (2, 8, 32, 128, 512)
_INSEPARABLE = "the objective does not separate into one problem for each decision"


def best_in_plane(problem: Problem) -> Optimum:
    with working_precision(_SEARCH_BITS):
        x, y = problem.cycle.decisions
        edges = [
            Line(problem, a, problem.position(b, end))
            for a, b in ((x, y), (y, x))
            for end in (sp.S.Zero, sp.oo)
        ]
        surveyed = [found for edge in edges if (found := survey_if_possible(edge))]
        best = _alternate(problem, problem.position(x, problem.scale(edges[0].stretches[0])))
        if not (_separates(problem, x, y) or _separates(problem, y, x)):
            starts = [each.best.chosen for each in surveyed]
            best = reduce(_better, (_alternate(problem, _passing(start)) for start in starts), best)
            best.doubts.append(_INSEPARABLE)
        elif len(best.surveys) == 1:
            best = _beyond_endless_cycle(problem, best)
        best.others += other_policies(best, surveyed)
        best.may_have_more = not _has_no_rival(problem, best)
        return best


def _alternate(problem: Problem, start: Position) -> Optimum:
    """Improve the decisions in turn until a policy is shown to be the best along both of its lines."""
    earlier = start
    latest = _along_other(problem, start)
    for _ in range(2 * _MOST_ROUNDS):
        held = _passing(latest.best.chosen)
        line = _other_line(problem, held)
        if line.is_degenerate:
            return Optimum(
                Policy(latest.line, latest.best.chosen), {latest.line.x: latest}, [], [*latest.doubts]
            )
        following = survey(line)
        if is_close(following.best.chosen, earlier) and (found := _confirmed(following, latest)):
            return found
        earlier, latest = held, following
    policy = Policy(latest.line, latest.best.chosen)
    raise UndecidedError(f"improving {' and '.join(map(str, policy.positions))} in turn did not settle")


def _confirmed(last: Survey, previous: Survey) -> Optimum | None:
    """The policy that two surveys have come to, if with its exact coordinates they come to it again."""
    problem, one, other = last.line.problem, last.best.chosen, previous.best.chosen
    if one.exact is None and other.exact is None:
        joint = joint_policy(last.line, one, previous.line, other)
        if joint is None:
            return None
        one, other = joint.positions.values()
    elif other.exact is None:
        other = _along_other(problem, one).best.chosen
    surveys = {each.line.x: each for each in (_along_other(problem, other), _along_other(problem, one))}
    if not all(surveys[at.stretch.x].best.holds(at) for at in (one, other)):
        return None
    ordered = sorted((one, other), key=lambda at: (at.exact is not None, at.stretch.margin.weight == 0))
    policy, crossing = (Policy(surveys[at.stretch.x].line, at) for at in ordered)
    # Where both decisions are 0 and so is the cycle, the ratio depends on the line of approach.
    if (
        all(at.exact == 0 and at.stretch.margin.weight != 0 for at in ordered)
        and compare(crossing, policy) == -1
    ):
        policy = crossing
    return Optimum(policy, surveys, [], [doubt for each in surveys.values() for doubt in each.doubts])


def _beyond_endless_cycle(problem: Problem, endless: Optimum) -> Optimum:
    """With an endless cycle the other decision has no say in the ratio, but it has one in N - g D."""
    x, position = endless.policy.line.x, endless.policy.position
    y = _other_line(problem, position).x
    policy = Policy(Line(problem, x, problem.position(y, sp.S.Zero)), position)
    level = substitute(policy.line.exact_ratio(position), policy.line.values)
    if level.is_infinite:
        return replace(endless, policy=policy, doubts=[])
    cycle = replace(problem.cycle, cost=problem.cycle.cost - level * problem.cycle.length, length=sp.S.One)
    at_level = replace(problem, cycle=cycle)
    say = _along_other(at_level, at_level.position(x, problem.scale(position.stretch)))
    if _other_line(problem, say.best.chosen).is_degenerate:
        return _between_endless_cycles(problem, replace(endless, policy=policy), say)
    rival = _along_other(problem, say.best.chosen)
    if rival.best.chosen.exact is not sp.oo:
        return _from(problem, _passing(say.best.chosen))
    return replace(endless, policy=policy, doubts=[*say.doubts, *rival.doubts])


def _between_endless_cycles(problem: Problem, endless: Optimum, say: Survey) -> Optimum:
    """At the level of one endless cycle, N - g D is least where the other decision makes it endless too."""
    x, y = endless.policy.line.x, say.line.x
    rival = _along_other(problem, problem.position(x, sp.S.Zero))
    other = Optimum(Policy(rival.line, rival.best.chosen), {y: rival}, [], [*rival.doubts])
    if compare(other.policy, endless.policy) == -1:
        if _other_line(problem, rival.best.chosen).is_degenerate:
            return _beyond_endless_cycle(problem, other)
        return _from(problem, _passing(rival.best.chosen))
    # Both tend to one level. Any finite policy below it shows along x once y is large enough.
    if (doubts := _doubts_about_level(say, x)) is not None:
        return replace(endless, doubts=doubts)
    stretch = say.best.chosen.stretch
    for doublings in _DOUBLINGS:
        far = problem.position(y, (stretch.low + problem.scale(stretch)) * 2**doublings)
        found = _along_other(problem, far)
        if compare((found.line, found.best.chosen), endless.policy) == -1:
            return _from(problem, far)
    return replace(endless, doubts=["both decisions can make the cycle endless"])


def _doubts_about_level(say: Survey, x: sp.Symbol) -> list[str] | None:
    """None unless N - g D, which is A(x) + M(y), is nowhere negative; their minima add up."""
    at_level = say.line.problem
    if not _is_sum(at_level, x, say.line.x):
        return None
    along_x = _along_other(at_level, at_level.position(say.line.x, sp.S.Zero))
    ends = [say.line.exact_ratio(at) for at in (say.line.position(sp.S.Zero), say.best.chosen)]
    if any(map(is_endless, ends)):
        return None
    saving = substitute(ends[0] - ends[1], say.line.values)
    line, least = along_x.line, along_x.best.chosen
    if least.exact is None:
        sign = sign_at(lambda _: line.ratio(least) - to_ball(saving), 0)
    else:
        sign = line.sign(line.exact_ratio(least) - saving)
    return [*say.doubts, *along_x.doubts] if sign in (0, 1) else None


def _is_sum(problem: Problem, x: sp.Symbol, y: sp.Symbol) -> bool:
    """Whether no term of the cost or the length holds both decisions."""
    parts = (terms(part, y).items() for part in (problem.cycle.cost, problem.cycle.length))
    return not any(
        x in (factor * weight).free_symbols for part in parts for factor, weight in part if factor != 1
    )


def _has_no_rival(problem: Problem, best: Optimum) -> bool:
    """If both marginal rates rise, N - g D has one dip at every level g: a local optimum is global."""
    trends = [found.trend for found in best.surveys.values()]
    return len(trends) == 2 and set(trends) <= {0, 1} and _is_sum(problem, *problem.cycle.decisions)


def _from(problem: Problem, start: Position) -> Optimum:
    best = _alternate(problem, start)
    return _beyond_endless_cycle(problem, best) if len(best.surveys) == 1 else best


def _separates(problem: Problem, x: sp.Symbol, y: sp.Symbol) -> bool:
    """Whether cost and length hold y only through one positive factor in x."""
    if _is_tied(problem, x, y):
        return False
    parts = (problem.cycle.length, problem.cycle.cost)
    weights = [terms(weight, x) for part in parts for factor, weight in terms(part, y).items() if factor != 1]
    if not all(_proportional(weights[0], other) for other in weights[1:]):
        return False
    if all(set(weight) <= {1} for weight in weights):
        return True
    line = Line(problem, x, problem.position(y, sp.S.Zero))
    # Any one of the proportional weights will do, unless the parameters make it vanish.
    return any(
        {_sign_over(Slopes(line, stretch), weight) for stretch in line.stretches} in ({1}, {-1})
        for weight in weights
    )


def _is_tied(problem: Problem, x: sp.Symbol, y: sp.Symbol) -> bool:
    factors = (each for part in (problem.cycle.cost, problem.cycle.length) for each in terms(part, y))
    return any(x in factor.free_symbols for factor in factors)


def _proportional(first: Terms, second: Terms) -> bool:
    if first.keys() != second.keys():
        return False
    pivot = next(iter(first))
    return all(sp.expand(first[key] * second[pivot] - second[key] * first[pivot]) == 0 for key in first)


def _sign_over(slopes: Slopes, parts: Terms) -> int | None:
    stretch = slopes.stretch
    ages = Interval.between(stretch.low, stretch.high)
    ends = Position.at(stretch, stretch.low), Position.at(stretch, stretch.high)
    bound = NOTHING
    for factor, weight in parts.items():
        bound += Interval.of(slopes.line.constant(weight)) * slopes.sweep(stretch.smooth(factor), ages, ends)
    return bound.sign


def _other_line(problem: Problem, held: Position) -> Line:
    return Line(problem, next(each for each in problem.cycle.decisions if each != held.stretch.x), held)


def _along_other(problem: Problem, held: Position) -> Survey:
    return survey(_other_line(problem, held))


def _passing(position: Position) -> Position:
    return position if position.exact is not None else Position.near(position.stretch, position.enclose())


def _better(first: Optimum, second: Optimum) -> Optimum:
    return second if compare(second.policy, first.policy) == -1 else first
