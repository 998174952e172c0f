"""The derivation of the best limit of all. None of it is in the paper."""

import sympy as sp

from symmaint.methods.cost_limit import optimality, parabolic
from symmaint.methods.cost_limit.problem import Criterion, Problem
from symmaint.methods.cost_limit.steps import DEFINITION, of_age, share_and_outlay
from symmaint.methods.derivation import Step
from symmaint.notation import TIME

_HAMILTONIANS = {
    "per-cycle": "The Hamiltonian has the states P_0 and K, and the costates W and P_0 R. Among the cycles "
    "that outlast t, R(t) is the mean of 1/length and W(t) the mean of cost/length.",
    "long-run": "At the least rate g, the least mean of cost - g length is zero. That problem's Hamiltonian "
    "has the state P_0 and the costate w(t), by which a unit of age t is worse than a new one.",
}
_ENDS = {
    "per-cycle": "Eliminating W leaves an equation for the limit. K starts at a, R behaves like 1/t at old "
    "ages, and the least cost is the W of a new unit. These conditions are necessary only.",
    "long-run": "Eliminating w leaves an equation for the limit, in which C_e + B P_c is E[min(Y, B)]. As "
    "w(0) = 0, B(0) = a; only one g keeps B bounded, and that is the least cost.",
}


def optimal_steps(problem: Problem, criterion: Criterion) -> list[Step]:
    conditions = optimality.optimality_conditions(criterion)
    varying = (optimality.h, optimality.P_c, optimality.C_e, optimality.P_0, optimality.w)
    in_age = {
        each: of_age(each.name) for each in (*varying, *optimality.optimality_conditions("per-cycle").rates)
    }
    in_age |= {optimality.a: problem.replacement_cost, optimality.h: problem.hazard}
    share, outlay = share_and_outlay(problem, of_age("B"))

    def step(sentence: str, left: sp.Expr, right: sp.Expr, check: str, name: str | None = None) -> Step:
        return Step(sentence, sp.Eq(left, right.xreplace(in_age), evaluate=False), check, name, ours=True)

    slope, derivative = _by_hazard(conditions.rates[optimality.B]), of_age("B").diff(TIME)
    steps = [
        step(_HAMILTONIANS[criterion], sp.Symbol("H"), _by_hazard(conditions.hamiltonian), DEFINITION),
        step(
            "Raising B turns replacements into repairs of cost B, so the Hamiltonian is least at one B.",
            of_age("B"),
            sp.expand(sp.numer(conditions.limit)) / sp.denom(conditions.limit),
            "substituted back into the Hamiltonian's derivative",
            "break_even",
        ),
        *(
            step(
                f"The costate equation governs {unknown}.",
                in_age[unknown].diff(TIME),
                rate,
                "the maximum principle",
            )
            for unknown, rate in conditions.costate_rates.items()
        ),
        step(_ENDS[criterion], derivative, slope, "the chain rule along the states and costates"),
        step(
            "With the law of the repair costs put in, a best limit obeys",
            derivative,
            sp.piecewise_fold(slope.xreplace({optimality.P_c: share, optimality.C_e: outlay})),
            "by substitution",
            "slope",
        ),
    ]
    pace = parabolic.pace_of(problem) if criterion == "long-run" else None
    return steps if pace is None else steps + _parabolic_steps(problem.replacement_cost, pace)


def _by_hazard(expression: sp.Expr) -> sp.Expr:
    numerator, denominator = sp.fraction(sp.together(expression))
    return sp.collect(sp.expand(numerator), optimality.h, sp.factor) / denominator


def _parabolic_steps(price: sp.Expr, pace: sp.Expr) -> list[Step]:
    riccati, share = parabolic.riccati(), of_age("b", parabolic.TAU)
    order, place = parabolic.ORDER, parabolic.PLACE

    def step(sentence: str, left: sp.Expr, right: sp.Expr, check: str, name: str | None = None) -> Step:
        return Step(sentence, sp.Eq(left, right, evaluate=False), check, name, ours=True)

    return [
        step("Let γ measure the cost rate.", optimality.g, price * pace * parabolic.GAMMA, DEFINITION),
        step("Let τ measure age.", parabolic.TAU, pace * TIME, DEFINITION),
        step(
            "Then b = B/a obeys a Riccati equation.",
            share.diff(parabolic.TAU),
            riccati.slope.subs(parabolic.SHARE, share),
            "by substitution",
        ),
        step(
            "Writing 1/b as -v'/(γ v) turns it into Weber's equation, whose decaying solution is the "
            "parabolic cylinder function.",
            parabolic.D(order, place),
            parabolic.cylinder(order, place),
            DEFINITION,
            "D",
        ),
        step(
            "That gives the solution which stays bounded.",
            of_age("B"),
            price * riccati.limit.subs(parabolic.TAU, pace * TIME),
            "substituted back into the Riccati equation, by the recurrences of D",
            "B_star",
        ),
        step("B(0) = a fixes γ.", riccati.boundary, sp.S.Zero, "by substitution", "boundary"),
    ]
