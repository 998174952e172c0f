"""The derivation of Jang and Lie's (1) to (11) from the primitives, and of the long-run rate beside it."""

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symmaint.algebra import Integrated, integrate, is_zero, limit, substitute, tidy
from symmaint.distributions import General
from symmaint.errors import UndecidedError
from symmaint.methods.cost_limit.problem import LIMIT, Criterion, Problem
from symmaint.methods.derivation import Step
from symmaint.notation import TIME

_X, _Y = sp.Symbol("x", positive=True), sp.Symbol("y", positive=True)
_DENSITY = sp.Function("f", real=True)
DEFINITION = "a definition"
_RATIO_OF_MEANS = "The cost per unit time in the long run is instead the mean cost over the mean length."
_MEAN_OF_RATIO = "The paper's criterion is the mean of a cycle's cost over its length."


def of_age(name: str, age: sp.Expr = TIME) -> sp.Expr:
    return sp.Function(name, real=True)(age)


def share_and_outlay(problem: Problem, policy: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """P_c and C_e under a limit. A limit left general is taken to be positive."""
    if isinstance(problem.repair_cost, General):
        density = _DENSITY(_Y, TIME)
        return 1 - sp.Integral(density, (_Y, 0, policy)), sp.Integral(_Y * density, (_Y, 0, policy))
    if isinstance(policy, AppliedUndef):
        formulas = problem.replaced_share, problem.repair_outlay
        share, outlay = (substitute(formula, {LIMIT: policy}) for formula in formulas)
        return share, outlay
    share, outlay = (tidy(_settled(formula)) for formula in problem.under(policy))
    return share, outlay


def objectives(
    problem: Problem, share: sp.Expr, outlay: sp.Expr, replacements: sp.Expr, spent: sp.Expr
) -> dict[Criterion, sp.Expr]:
    """Both criteria, from P_c and C_e and from the integrals of h P_c and of h C_e up to the age."""
    ages, surviving = (TIME, 0, problem.failure.support[1]), sp.exp(-replacements)
    price, hazard = problem.replacement_cost, problem.hazard
    return {
        "per-cycle": sp.Integral(hazard * share / TIME * surviving * (price + spent), ages),
        "long-run": (price + sp.Integral(hazard * outlay * surviving, ages)) / sp.Integral(surviving, ages),
    }


def accumulated(rate: sp.Expr) -> Integrated:
    """The integral of a rate from age 0 to t."""
    age = sp.Dummy("x", positive=True) if _X in rate.free_symbols else _X
    integrand = substitute(rate, {TIME: age})
    if not rate.has(AppliedUndef):
        return integrate(integrand, age, sp.S.Zero, TIME, thorough=False)
    return Integrated(sp.Integral(integrand, (age, 0, TIME)), "left as an integral", False)


def cost_steps(problem: Problem, policy: sp.Expr, criterion: Criterion) -> list[Step]:
    hazard, price = problem.hazard, problem.replacement_cost
    share, outlay = share_and_outlay(problem, policy)
    replacements, spent = accumulated(hazard * share), accumulated(hazard * outlay)
    surviving, repaired = sp.exp(-replacements.value), tidy(sp.piecewise_fold(1 - share))
    solves = is_zero(surviving.diff(TIME) / surviving + hazard * share)
    checked = "substituted back into the differential equation" if solves else replacements.check

    def step(name: str, sentence: str, value: sp.Expr, check: str = DEFINITION, letter: str = "") -> Step:
        return Step(sentence, sp.Eq(of_age(letter or name), value, evaluate=False), check, name)

    return [
        step(
            "P_c",
            "A failure at age t ends in a replacement if its repair would cost more than the limit.",
            share,
        ),
        step("h_m", "Thinning the Poisson process of failures gives the rate of repairs.", repaired * hazard),
        step(
            "h_c", "The failures not repaired are replacements, independent of the repairs.", share * hazard
        ),
        step(
            "C_e",
            "The mean outlay on repair at a failure counts the costs up to the limit.",
            outlay,
            _outlay_check(problem),
        ),
        step(
            "C_mc",
            "The mean cost of a repair is the mean outlay at a failure, given that a repair is made.",
            _ratio(outlay, repaired),
        ),
        step(
            "cycle_cost",
            "A cycle that ends at age t costs one replacement and, on average, the repairs until then.",
            price + spent.value,
            spent.check,
            "K",
        ),
        step("H_c", "The rate of replacements is accumulated.", replacements.value, replacements.check),
        step(
            "P_0",
            "The chance of no replacement so far starts at 1 and decays at the rate of replacements.",
            surviving,
            checked,
        ),
        step(
            "f_c",
            "The density of a cycle's length is the speed at which the chance of no replacement falls.",
            hazard * share * surviving,
            checked,
        ),
        *_objective_steps(
            objectives(problem, share, outlay, replacements.value, spent.value), problem, criterion
        ),
    ]


def steps_for_any_limit(problem: Problem) -> list[Step]:
    """The model in terms of P_c and C_e, which would nest cases within cases if they were written out."""
    share, outlay = of_age("P_c"), of_age("C_e")
    replacements, spent = (accumulated(problem.hazard * each).value for each in (share, outlay))
    costs = objectives(problem, share, outlay, replacements, spent)
    written = {step.name: step for step in cost_steps(problem, of_age("B"), "per-cycle")}
    compact = {
        "cycle_cost": problem.replacement_cost + spent,
        "P_0": sp.exp(-replacements),
        "cost": costs["per-cycle"],
        "cost_long_run": costs["long-run"],
    }
    sentences = {"cost": _MEAN_OF_RATIO, "cost_long_run": _RATIO_OF_MEANS}
    return [written["P_c"], written["C_e"]] + [
        replace(
            written[name],
            sentence=sentences.get(name, written[name].sentence),
            equation=sp.Eq(written[name].equation.lhs, value),
            name=None,
        )
        for name, value in compact.items()
    ]


def _objective_steps(costs: dict[Criterion, sp.Expr], problem: Problem, criterion: Criterion) -> list[Step]:
    ages, mean = (TIME, 0, problem.failure.support[1]), sp.Symbol("E", positive=True)
    rate, weighted = sp.Symbol("g", positive=True), of_age("f_c") * of_age("K")
    names = {"per-cycle": "cost_per_cycle", "long-run": "cost_long_run", criterion: "cost"}
    return [
        Step(
            _MEAN_OF_RATIO,
            sp.Eq(mean, sp.Integral(weighted / TIME, ages)),
            DEFINITION,
        ),
        Step(
            "Written out, the mean of a cycle's cost over its length is",
            sp.Eq(mean, costs["per-cycle"]),
            "by substitution",
            names["per-cycle"],
        ),
        Step(
            _RATIO_OF_MEANS,
            sp.Eq(rate, sp.Integral(weighted, ages) / sp.Integral(of_age("f_c") * TIME, ages)),
            "the renewal reward theorem",
            ours=True,
        ),
        Step(
            "With both means integrated by parts, the long-run cost per unit time is",
            sp.Eq(rate, costs["long-run"]),
            _check_by_parts(),
            names["long-run"],
            ours=True,
        ),
    ]


def _ratio(outlay: sp.Expr, repaired: sp.Expr) -> sp.Expr:
    """Where nothing is repaired, the mean cost of a repair is taken as zero."""
    both = sp.piecewise_fold(sp.Function("pair")(outlay, repaired))
    return both.replace(
        sp.Function("pair"), lambda above, below: above if above == 0 else tidy(above / below)
    )


def _check_by_parts() -> str:
    surviving, spent = of_age("P_0"), of_age("K")
    for weight in (spent, TIME):
        difference = -surviving.diff(TIME) * weight - surviving * weight.diff(TIME)
        if not is_zero(difference + (surviving * weight).diff(TIME)):
            raise UndecidedError("the integration by parts could not be confirmed")
    return "the integrands differ by the derivatives of P_0 K and of P_0 t"


def _outlay_check(problem: Problem) -> str:
    law = problem.repair_cost_at(_X)
    return DEFINITION if isinstance(law, General) else law.derive_restricted_mean(_Y).check


def _settled(formula: sp.Expr) -> sp.Expr:
    """Without the cases that no age reaches."""
    signs = {relation: _constant_sign(relation.lhs - relation.rhs) for relation in formula.atoms(Relational)}
    decided = {relation: relation.func(sign, 0) for relation, sign in signs.items() if sign}
    return sp.piecewise_fold(formula.xreplace(decided))


def _constant_sign(margin: sp.Expr) -> int:
    """1 or -1 if the margin has that sign at every age, as it stands or because it moves away from zero."""
    for sign in (1, -1):
        if sp.factor(sign * margin).is_positive:
            return sign
        if sp.factor(sign * margin.diff(TIME)).is_positive and not margin.has(sp.Piecewise):
            start = limit(sign * margin, TIME, sp.S.Zero)
            if start is not None and start.is_nonnegative:
                return sign
    return 0
