"""The exact values that the terms of a cycle take at a point, or approach at an end of their stretch."""

from functools import lru_cache

import sympy as sp

from symmaint.algebra import integrate, limit, substitute
from symmaint.errors import InputError
from symmaint.methods.renewal.cycle import decay_rate
from symmaint.methods.renewal.problem import Problem
from symmaint.methods.renewal.stretches import Stretch, running_integrals
from symmaint.notation import to_text
from symmaint.numerics.balls import to_ball
from symmaint.numerics.precision import working_precision
from symmaint.numerics.signs import sign_of


def is_endless(value: sp.Expr) -> bool:
    """Whether a limit is infinite or unknown."""
    return value is sp.oo or value is sp.S.NegativeInfinity or value is sp.nan


@lru_cache(maxsize=1024)
def term_limit(problem: Problem, stretch: Stretch, term: sp.Expr, point: sp.Expr) -> sp.Expr:
    """A number, plus or minus infinity, or NaN if the limit could not be found."""
    if term == 1:
        return term
    factors = [_factor_limit(problem, stretch, factor, point) for factor in sp.Mul.make_args(term)]
    product = _product(factors)
    if len(factors) == 1 or product is not sp.nan:
        return product
    return formula_limit(stretch, problem.concrete(stretch.formula(term)), point)


def formula_limit(stretch: Stretch, formula: sp.Expr, point: sp.Expr) -> sp.Expr:
    if not formula.has(stretch.x):
        return formula
    if point not in (stretch.low, stretch.high):
        return substitute(formula, {stretch.x: point})
    value = limit(formula, stretch.x, point, "+" if point == stretch.low else "-")
    if value is None and point is not sp.oo:
        value = substitute(formula, {stretch.x: point})
    return sp.nan if value is None or value.has(sp.zoo, sp.AccumBounds) else value


def sum_of_limits(limits: list[sp.Expr]) -> sp.Expr:
    return sp.Add(*(list(filter(is_endless, limits)) or limits))


def _product(factors: list[sp.Expr]) -> sp.Expr:
    """SymPy leaves infinity times an integral as it is."""
    if any(map(is_endless, factors)):
        signs = [
            each if is_endless(each) else None if each.free_symbols else sign_of(each) for each in factors
        ]
        return sp.nan if None in signs else sp.Mul(*signs)
    return sp.Mul(*factors)


def _factor_limit(problem: Problem, stretch: Stretch, factor: sp.Expr, point: sp.Expr) -> sp.Expr:
    x = stretch.x
    if point in (0, sp.oo):
        for name, law in zip(problem.cycle.laws, problem.laws, strict=True):
            if factor == name.survival(x):
                return law.survival(point)
            if factor == name.hazard(x):
                known = law.hazard_at_zero if point == 0 else law.hazard_at_infinity
                return sp.nan if known is None else known
            if isinstance(factor, sp.Integral) and factor == name.cumulative_hazard(x):
                return law.cumulative_hazard(point)
        if factor in running_integrals(factor, x):
            accrued = problem.concrete(stretch.accrued(factor))
            return (
                accrued
                if point == 0
                else sum_of_limits([accrued, *_rest_of_integral(problem, stretch, factor)])
            )
    return formula_limit(stretch, problem.concrete(stretch.formula(factor)), point)


def _rest_of_integral(problem: Problem, stretch: Stretch, node: sp.Integral) -> list[sp.Expr]:
    parts = [(problem.concrete(weight), part) for part, weight in stretch.integrand(node).items()]
    return [_product([weight, _to_infinity(problem, stretch, part)]) for weight, part in parts if weight != 0]


def _to_infinity(problem: Problem, stretch: Stretch, factor: sp.Expr) -> sp.Expr:
    x, value = stretch.x, None
    for name, law in zip(problem.cycle.laws, problem.laws, strict=True):
        if stretch.low == 0 and (rate := decay_rate(factor / name.survival(x), x)) is not None:
            value = law.restricted_mean(sp.oo, problem.concrete(rate))
        elif stretch.low == 0 and factor == x * name.hazard(x) * name.survival(x) and not law.breakpoints:
            value = law.mean
    if value is not None and not value.has(sp.Integral):
        return value
    age = sp.Dummy("u", positive=True)
    integrand = problem.concrete(stretch.written_out(factor, age))
    if value is None:
        value = (
            sp.S.Zero
            if integrand == 0
            else integrate(integrand, age, stretch.low, sp.oo, thorough=False).value
        )
    if not value.has(sp.Integral) or value.free_symbols:
        return value
    with working_precision(32):
        if to_ball(value).is_finite():
            return value
    # An integrand that decays no faster than 1/u has no integral.
    decay = limit(age * integrand, age, sp.oo)
    return sp.sign(decay) * sp.oo if decay is not None and decay.is_extended_nonzero else value


def require_integrable(problem: Problem, stretch: Stretch) -> None:
    """Refuse a rate that has no integral from age 0."""
    for node, factor in _singular_integrands(stretch):
        formula = problem.concrete(stretch.written_out(factor, stretch.x))
        if formula_limit(stretch, stretch.x * formula, sp.S.Zero).is_extended_nonzero:
            raise InputError(f"a cycle has no finite expected cost or length: {to_text(node)} diverges at 0")


@lru_cache(maxsize=256)
def _singular_integrands(stretch: Stretch) -> list[tuple[sp.Integral, sp.Expr]]:
    return [
        (node, factor)
        for node in running_integrals(sp.Tuple(stretch.cycle.cost, stretch.cycle.length), stretch.x)
        for factor in stretch.integrand(node)
        if any(not power.exp.is_positive for power in factor.atoms(sp.Pow))
    ]
