"""A renewal model's optimum in words and digits."""

from collections.abc import Iterator, Mapping

import sympy as sp

from symmaint.errors import InputError, UndecidedError
from symmaint.methods.renewal.optimum import negligible_gain
from symmaint.methods.renewal.policy import RATIO, Optimum, Policy
from symmaint.methods.renewal.problem import Position
from symmaint.methods.renewal.setting import Words
from symmaint.methods.renewal.survey import Survey
from symmaint.models.solution import Candidate, Solution
from symmaint.notation import to_text
from symmaint.numerics.value import Value

_CANDIDATE_DIGITS, _MOST_CANDIDATES = 30, 20


def describe(
    optimum: Optimum,
    names: Mapping[sp.Symbol, str],
    fixed: Mapping[sp.Symbol, sp.Expr],
    words: Words,
    theorem: str,
    digits: int,
) -> Solution:
    def values_of(policy: Policy, wanted: int) -> dict[str, Value]:
        found = policy.values(wanted, words.sense)
        return {**{name: found[x.name] for x, name in names.items()}, words.objective: found[RATIO]}

    values = values_of(optimum.policy, digits)
    free = {x: name for x, name in names.items() if x not in fixed}
    if not free:
        return Solution(values, "fixed", "fixed", "Every decision was given, so nothing was chosen.")
    objective = values[words.objective].exact
    if objective == words.sense * sp.oo:
        raise InputError(f"the {words.objective} is infinite for every policy")
    candidates = []
    for kind, policy in optimum.others[:_MOST_CANDIDATES]:
        try:
            candidates.append(Candidate(kind, values_of(policy, min(digits, _CANDIDATE_DIGITS))))
        except UndecidedError:
            continue
    places = {name: place(optimum.policy.positions[x]) for x, name in free.items()}
    warnings = [*_jumps(optimum, free)]
    if unbounded := objective == -words.sense * sp.oo:
        warnings.append(f"The {words.objective} is unbounded: no policy is best, and this one is the limit.")
    listed = ", ".join(f"{name} {where}" for name, where in places.items())
    return Solution(
        values,
        "searched" if optimum.doubts else "proved",
        "unbounded" if unbounded else listed if len(places) > 1 else places.popitem()[1],
        f"{_reason(optimum, free, words)} {theorem}".strip(),
        tuple(_all_notes(optimum, free, words)),
        tuple(warnings),
        tuple(candidates),
    )


def place(position: Position) -> str:
    """Where a decision lies: zero, interior, infinity, at a kink or just before a jump."""
    if position.exact is None:
        return "interior"
    if position.exact is sp.oo or position.exact == 0:
        return "zero" if position.exact == 0 else "infinity"
    return "just before a jump" if position.exact == position.stretch.high else "at a kink"


def _reason(optimum: Optimum, free: Mapping[sp.Symbol, str], words: Words) -> str:
    if optimum.doubts:
        return (
            f"This is the best policy found. It is not proved to be the global optimum: {optimum.doubts[0]}."
        )
    along = [_along(optimum.surveys[x], name, words) for x, name in free.items() if x in optimum.surveys]
    if len(free) == 2:
        along.append(
            "The objective separates, so a policy that is best in each decision alone is best of all."
        )
    return " ".join(along) or "The objective is a limit on which this decision has no effect."


def _along(found: Survey, name: str, words: Words) -> str:
    where = place(found.best.chosen)
    if found.trend is None:
        return (
            f"Interval bounds on the slope over all {name} from 0 to infinity leave no better policy "
            f"than this one{'' if len(found.minima) > 1 else ', the only local optimum found'}."
        )
    trend = {1: "never falls", 0: "is constant", -1: "never rises"}[found.trend * words.sense]
    if found.best.extent:
        return f"The marginal rate in {name} {trend}, and equals the objective."
    if where == "interior":
        return f"The marginal rate in {name} {trend}, so it meets the objective just once, at the optimum."
    if found.trend < 0 and len(found.minima + found.possible) > 1:
        return f"The marginal rate in {name} {trend}, so an end is best, and {where} is the better one."
    change = "worsens" if where == "zero" else "improves"
    return f"The marginal rate in {name} {trend}, and the objective only {change} as {name} grows."


def _all_notes(optimum: Optimum, free: Mapping[sp.Symbol, str], words: Words) -> Iterator[str]:
    line, position = optimum.policy
    if (
        position.exact == 0
        and line.sign(line.limit(position.stretch, position.stretch.length, sp.S.Zero)) == 0
    ):
        yield f"The cycle has no length there; the {words.objective} is the limit as {line.x} tends to 0."
        free = {x: name for x, name in free.items() if x == line.x}
    if len(optimum.others) > _MOST_CANDIDATES:
        yield f"Of {len(optimum.others)} other local optima, the first {_MOST_CANDIDATES} are listed."
    if optimum.may_have_more:
        yield "The search for other local optima and for saddles is not exhaustive."
    for x, name in free.items():
        yield from _notes(optimum.surveys.get(x), name, words)


def _notes(found: Survey | None, name: str, words: Words) -> Iterator[str]:
    if found is None:
        yield f"The other decision makes the cycle infinite: every {name} gives the same {words.objective}."
        return
    if extent := found.best.extent or found.best.flat_around:
        low, high = map(to_text, extent)
        yield f"The {words.objective} is the same for every {name} between {low} and {high}."
    elif (exponent := negligible_gain(found)) is not None:
        yield (
            f"The gain over {name} = inf is negligible, less than 1e-{exponent} of the {words.objective}. "
            "The sign of the slope shows that the optimum is finite all the same."
        )


def _jumps(optimum: Optimum, free: Mapping[sp.Symbol, str]) -> Iterator[str]:
    for x, name in free.items():
        position = optimum.policy.positions[x]
        if place(position) == "just before a jump":
            yield (
                f"The objective jumps at {name} = {to_text(position.exact)}. The value given is its limit "
                "from below: act just before that time, since an event at exactly that time comes first."
            )
