"""The derivation of the full programme: what the paper's formulas leave out, and when that is nothing."""

import functools
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symmaint.algebra import substitute
from symmaint.methods.characteristics import Transport, substitute_back
from symmaint.methods.derivation import Step
from symmaint.methods.programme.exponential import (
    SURPLUS,
    check_equations,
    closed_form,
    is_memoryless,
    rates_of_change,
    symbol_values,
)
from symmaint.methods.stopping.formulas import derive_steps, flat_cases
from symmaint.methods.stopping.general import equation, functional_equations, repair_cost, repair_price, shown
from symmaint.methods.stopping.problem import (
    K1,
    K2,
    LIFE,
    REPAIR,
    THRESHOLD,
    X_STAR,
    A,
    C,
    G,
    Problem,
    U,
    V,
    X,
    Y,
)

_AGE = sp.Symbol("u", positive=True)


def derive_exact(problem: Problem) -> tuple[Step, ...]:
    after = Y if problem.age_after_repair is None else A
    steps = [_full_working_cost(), *_full_repair_price(after)]
    if problem.age_after_repair is None:
        steps.append(_condition())
    if is_memoryless(problem):
        steps += _memoryless(problem)
    return (*functional_equations(after), *(replace(step, ours=True) for step in steps))


@functools.cache
def _full_working_cost() -> Step:
    *_, boundary, transport = (step.equation for step in functional_equations(Y))
    stop = K1 + C * X
    worth = sp.Function("P")(X + Y - _AGE, _AGE)
    saved = sp.Integral(LIFE.survival(_AGE) * (C + LIFE.hazard(_AGE) * worth), (_AGE, Y, X + Y))
    value = stop - saved / LIFE.survival(Y)
    problem = Transport(V(X, Y), transport.subs(U(X, Y), stop - worth.func(X, Y)), boundary)
    by_hazard = value.replace(LIFE.survival(Y).func, lambda age: sp.exp(-LIFE.cumulative_hazard(age)))
    return Step(
        "Let P = K_1 + C x - U be what the right to repair is worth. Along a characteristic it adds a term "
        "to the paper's V. P is never negative, so the paper's costs are upper bounds.",
        equation(V(X, Y), value),
        substitute_back(problem, by_hazard),
    )


def _full_repair_price(after: sp.Expr) -> Iterator[Step]:
    price = repair_price(after)[0]
    yield replace(price, sentence="G keeps its form, with this V in it.")
    yield Step(
        "So P, V and G determine each other, from short times to go to long ones.",
        equation(sp.Function("P")(X, Y), sp.Max(0, -G(X), evaluate=False)),
        shown(repair_cost(after) - K1 - C * X - price.equation.rhs, "the first equation less K_1 + C x"),
    )


@functools.cache
def _condition() -> Step:
    """The slope of y + x*(y) has the sign of the slope of G along a characteristic, at a root of G."""
    horizon = sp.Dummy("z", positive=True)
    gained = sp.Integral(LIFE.survival(_AGE) * REPAIR.cdf(horizon - _AGE), (_AGE, Y, horizon))
    slope = LIFE.normalize((K2 * LIFE.survival(Y) - C * gained).diff(Y))
    left, right = LIFE.hazard(Y) * K2, C * REPAIR.cdf(THRESHOLD(Y))
    expected = (LIFE.survival(Y) * (right - left)).xreplace({THRESHOLD(Y): horizon - Y})
    return Step(
        "The paper's threshold is exact if y + x*(y) never falls from the present age on, "
        "for then no later failure is worth repairing. That is so where",
        sp.Le(left, right, evaluate=False),
        shown(
            slope - expected,
            "the paper's G, times the survival function, differentiated along a characteristic",
        ),
    )


def _memoryless(problem: Problem) -> Iterator[Step]:
    values, form = symbol_values(problem), closed_form()
    paper = {step.name: step for step in derive_steps(problem)}
    x = problem.time_to_go
    working, repairing = sp.Function("W")(X), sp.Function("Q")(X)
    constants = {symbol: value for symbol, value in values.items() if symbol != X}
    rates = rates_of_change(working, repairing, sp.Max(0, repairing))
    sentences = (
        "With exponential laws the age drops out. Put W = K_1 + C x - V and Q = -G. The equation for V is",
        "The integral for G, differentiated, is",
    )
    for function, rate, sentence in zip((working, repairing), rates, sentences, strict=True):
        yield Step(sentence, equation(function.diff(X), substitute(rate, constants)), check_equations())
    yield replace(
        paper["threshold"],
        sentence="Until Q turns positive these are the paper's equations, and x* is its root.",
    )
    if "x_star" in paper:
        yield paper["x_star"]
    threshold = paper["x_star"].result if "x_star" in paper and paper["x_star"].result.is_number else X_STAR
    for name, sentence in (
        ("V", "Past x* the equations are linear, and W - Q obeys one of its own. This gives V."),
        ("G", "One more integration gives G."),
        ("U", "U follows."),
    ):
        before = problem.cost_of_stopping if name == "U" else paper[name].result
        cost = before
        if threshold is not sp.oo:
            after = substitute(form.costs[name], {**values, X_STAR: threshold, SURPLUS: x - threshold})
            cost = flat_cases([(before, x <= threshold), (after, sp.true)])
        yield Step(sentence, equation(paper[name].equation.lhs, cost), form.check, name)
