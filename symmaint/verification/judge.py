"""From a problem to its verdict."""

from dataclasses import replace

import mpmath
import sympy as sp

from symmaint.algebra import within
from symmaint.notation import name_key, to_text
from symmaint.verification.binding import UNIT
from symmaint.verification.comparison import AGREEMENT_DIGITS
from symmaint.verification.extremes import extreme_failure
from symmaint.verification.instances import Outcome, Trial
from symmaint.verification.landmarks import allows, simplest_between
from symmaint.verification.problem import Problem
from symmaint.verification.proof import may_diverge, prove
from symmaint.verification.relations import chain_formula
from symmaint.verification.results import Judgement, Verdict
from symmaint.verification.sampling import SIMPLE
from symmaint.verification.trials import Trials
from symmaint.verification.wording import counted, counterexample_of, domain_of, place

_FEWEST_POINTS = 6
_WARY_SECONDS = 4
_TAKEN_TO_CONVERGE = "This takes its integrals and series to converge."


def judge(problem: Problem, wary: bool = False) -> tuple[Judgement, Trial | None]:
    """The judgement, and the failing trial behind a refutation.

    If `wary`, the search goes on to the extremes. It then also looks for a point where an integral diverges,
    since a proof takes them to converge.
    """
    trials = Trials(problem)
    trials.probe()
    proof = None if trials.failure else prove(problem)
    is_proved = bool(proof and trials.confirmed)
    is_open = not is_proved or (wary and may_diverge(problem))
    if not is_proved:
        trials.search()
    elif is_open:
        proof = f"{proof} {_TAKEN_TO_CONVERGE}"
        for instance in trials.instances:
            instance.do_without_estimates()
        doubt = trials.doubt
        within(_WARY_SECONDS, trials.search)
        # Against a proof, only an enclosure counts so far out.
        trials.doubt = doubt
    if wary and is_open and not trials.failure:
        trials.failure = within(_WARY_SECONDS, extreme_failure, problem, trials.instances, default=None)
    failure = trials.failure and _simplified(trials.failure)
    verdict, evidence = _refutation(failure) if failure else _conclusion(trials, proof)
    judgement = Judgement(
        verdict,
        chain_formula(problem.written),
        domain_of(problem),
        evidence,
        points=trials.confirmed,
        skipped=len(trials.undefined),
        warnings=problem.warnings,
    )
    if failure:
        return replace(judgement, counterexample=counterexample_of(failure)), failure
    if trials.undefined and trials.confirmed:
        return replace(judgement, warnings=(*judgement.warnings, _skipped(trials))), None
    return judgement, None


def _refutation(failure: Trial) -> tuple[Verdict, str]:
    relation = failure.instance.problem.relations[failure.index]
    if failure.vanishing is not None:
        equation = f"{to_text(failure.vanishing.xreplace({UNIT: sp.S.One}))} = 0"
        evidence = (
            f"The sides are equal where {equation}, which the statement excludes. "
            "A change of sign proves that the counterexample is such a point."
        )
    elif failure.reading.sign == 0:
        evidence = "The sides are exactly equal at the counterexample, which the statement excludes."
    else:
        evidence = "Rigorous enclosures of the two sides exclude the statement."
    if relation.has(sp.Limit) or not failure.reading.is_defined:
        evidence += " Limits and infinite values were found symbolically."
    return Verdict.REFUTED, evidence


def _conclusion(trials: Trials, proof: str | None) -> tuple[Verdict, str]:
    if proof and trials.confirmed and not (trials.doubt and trials.doubt.is_contradicted):
        return Verdict.PROVED, f"{proof} Confirmed in ball arithmetic {_extent(trials)}."
    if trials.doubt:
        return Verdict.UNDECIDED, _doubt(trials.doubt)
    if not trials.confirmed:
        return Verdict.UNDECIDED, _nothing_confirmed(trials)
    continuous = any(not symbol.is_integer for each in trials.confirmed_on for symbol in each.symbols)
    if continuous and trials.confirmed < _FEWEST_POINTS:
        return Verdict.UNDECIDED, f"No proof, and it could be tested only {_extent(trials)}."
    unknown = [each for each in trials.undefined if each.instance.depth and each.reading.is_one_sided]
    if len(unknown) > trials.confirmed:
        return Verdict.UNDECIDED, "At most of the points tried, one side diverges or could not be enclosed."
    equalities = [each.operator == "=" for each in trials.problem.relations]
    if _is_settled(trials):
        return Verdict.PROVED, "Nothing is free, and rigorous enclosures of the two sides decide it."
    held = f"The sides agree to {AGREEMENT_DIGITS} digits" if all(equalities) else "It holds"
    estimated = "" if trials.rigorous else " Some of the values are estimates."
    return Verdict.AGREES, f"{held} {_extent(trials)}; there is no proof.{estimated}"


def _is_settled(trials: Trials) -> bool:
    """Whether the statement is about constants alone, and their enclosures leave no doubt."""
    problem = trials.problem
    if len(trials.instances) != 1 or (instance := trials.instances[0]).symbols or not trials.rigorous:
        return False
    if not problem.elimination.complete or (
        problem.setting.cases is None and (problem.laws or problem.functions)
    ):
        return False
    return all(each.at(instance.given, exact_ties=True).sign is not None for each in instance.comparisons)


def _extent(trials: Trials) -> str:
    problem, met = trials.problem, trials.confirmed_on
    points = f"at {counted(trials.confirmed, 'point')}"
    if problem.setting.cases is not None:
        cases = f"{len({each.case for each in met})} of {counted(len(problem.setting.cases), 'case')}"
        return f"{points} in {cases}" if any(each.symbols for each in met) else f"in {cases}"
    if problem.laws or problem.functions:
        kinds = " and ".join(["laws"] * bool(problem.laws) + ["functions"] * bool(problem.functions))
        return f"{points}, with {counted(len(met), 'choice')} of {kinds}"
    return points


def _doubt(trial: Trial) -> str:
    where = f" at {found}" if (found := place(trial)) else ""
    if trial.is_contradicted:
        return f"Estimated values contradict it{where}, but only proven ones can refute it."
    return f"The sides seem to meet{where}, though not provably, and the statement excludes equality."


def _nothing_confirmed(trials: Trials) -> str:
    if not trials.undefined:
        kind = "case" if trials.problem.setting.cases is not None else "point that was tried"
        return f"No {kind} meets the assumptions, so the domain may be empty."
    failures = [
        each.failure for trial in trials.undefined for each in trial.instance.comparisons if each.failure
    ]
    if failures:
        return f"It could not be evaluated: {failures[0].rstrip('.')}."
    if all(trial.reading.is_defined for trial in trials.undefined):
        return f"The sides could not be told apart, nor shown to share {AGREEMENT_DIGITS} digits."
    return "Wherever it was tried, a side is undefined, diverges or could not be enclosed."


def _skipped(trials: Trials) -> str:
    first = trials.undefined[0]
    example = f", such as {found}" if (found := place(first)) else ""
    points = counted(len(trials.undefined), "point")
    return f"Not counted: {points} where a side is undefined or could not be enclosed{example}."


def _simplified(failure: Trial) -> Trial:
    """The counterexample with each number made simpler, as long as it remains one."""
    instance = failure.instance
    for symbol in instance.symbols if failure.vanishing is None else ():
        value = failure.point[symbol]
        if not value.is_Rational or name_key(symbol.name) in instance.problem.setting.hint:
            continue
        for candidate in _simpler(value)[: (None, 3, 0)[min(instance.depth, 2)]]:
            point = {**failure.point, symbol: candidate}
            if not allows(symbol, candidate) or instance.unmet(point):
                continue
            trial = instance.test(point)
            # Sides that plainly differ make a better counterexample than sides that tie.
            if trial.outcome is Outcome.FAILS and (trial.reading.sign or not failure.reading.sign):
                failure = trial
                break
    return failure


def _simpler(value: sp.Rational) -> list[sp.Rational]:
    size = abs(value)
    if size in (0, *SIMPLE):
        return [sp.sign(value) * each for each in SIMPLE[: SIMPLE.index(size)]] if size else []
    power = int(mpmath.log10(mpmath.mpf(size.p) / size.q))
    powers = [sp.Integer(10) ** each for each in (power, power - 1, power + 1)]
    nearby = [
        simplest_between(size - size / 10**digits, size + size / 10**digits) for digits in (1, 2, 4, 8, 16)
    ]
    return [sp.sign(value) * each for each in dict.fromkeys([*SIMPLE[:2], *powers, *SIMPLE[2:], *nearby])]
