"""Checked integration: a closed form only if it differentiates back and matches quadrature."""

import functools
from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra.antiderivatives import between, checked_antiderivative
from symmaint.algebra.cases import decide, first_switch, sign_stretches, solved_for_a_symbol
from symmaint.algebra.facts import Facts
from symmaint.algebra.spotchecks import matches_quadrature
from symmaint.algebra.substitution import substitute
from symmaint.algebra.terms import depends, polynomial
from symmaint.algebra.tidying import tidy
from symmaint.algebra.timelimit import attempt

_SECONDS = 6.0
_CHECKED = "differentiated back, and compared with numerical quadrature"
_OPEN = "left as an integral: no closed form was found that passed its checks"
_PARTLY = f"{_CHECKED}; what has no closed form is left as an integral"
_DIVERGES = (
    "diverges: the integrand keeps its sign, and its antiderivative, differentiated back, is unbounded"
)
_TRIVIAL = "the integrand is constant, or the range is empty"

# A value, and the conditions under which it holds given that no earlier one does.
Cases = list[tuple["Integrated", sp.Basic]]


class Integrated(NamedTuple):
    """An integral's value, how that was checked, and whether it is free of integrals."""

    value: sp.Expr
    check: str
    closed: bool


def integrate(
    integrand: sp.Expr,
    variable: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
    *,
    thorough: bool = True,
    short: bool = True,
) -> Integrated:
    """The integral from `low` up to `high`, where it converges. Only if `thorough` is SymPy asked too.

    Unless `short`, the value is not tidied, which halves the time when it is only to be evaluated.
    Symbols that carry no assumptions at all are taken as positive.
    """
    return _integrate(sp.S.Zero + integrand, variable, sp.S.Zero + low, sp.S.Zero + high, thorough, short)


def antiderivative(integrand: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """For a smooth integrand and a positive variable, by the quick rules alone; None if they find none."""
    end = sp.Dummy("x", positive=True)
    for start in (sp.S.Zero, sp.S.One):
        found = integrate(integrand, variable, start, end, thorough=False)
        if found.closed and not found.value.is_infinite:
            return substitute(found.value, {end: variable})
    return None


def combined(value: sp.Expr, parts: Iterable[Integrated]) -> Integrated:
    """A value that was put together from integrals, with what was checked about them."""
    checks = {part.check for part in parts} - {_TRIVIAL}
    if len(checks) > 1:
        checks = {_PARTLY if checks & {_OPEN, _PARTLY} else _DIVERGES if value.is_infinite else _CHECKED}
    return Integrated(value, checks.pop() if checks else _TRIVIAL, not value.has(sp.Integral))


@functools.lru_cache(maxsize=1024)
def _integrate(
    integrand: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, thorough: bool, short: bool
) -> Integrated:
    if integrand.has(sp.DiracDelta):
        # Whether an atom at an end counts is for a Stieltjes integral to say.
        return _left_open(integrand, variable, low, high)
    masks = _masks(sp.Tuple(integrand, low, high), variable)
    start, end = low.xreplace(masks), high.xreplace(masks)
    u = sp.Dummy(
        variable.name, **{"positive" if start.is_nonnegative or variable.is_nonnegative else "real": True}
    )
    plain = substitute(integrand.xreplace(masks), {variable: u})
    found = attempt(_SECONDS, _by_cases, plain, u, start, end, thorough, short)
    if found is None:
        return _left_open(integrand, variable, low, high)
    restored = {mask: node for node, mask in masks.items()}
    if not (low.has(variable) or high.has(variable)):
        restored[u] = variable
    return combined(found.value.xreplace(restored), [found])


def _masks(expr: sp.Basic, variable: sp.Symbol) -> dict[sp.Basic, sp.Dummy]:
    """Symbols for the constants that cannot be evaluated, and positive ones for symbols of no kind."""
    if expr.is_Symbol:
        return {expr: sp.Dummy(expr.name, positive=True)} if expr.is_real is None and expr != variable else {}
    if isinstance(expr, AppliedUndef | sp.Derivative) or hasattr(expr, "bound_symbols"):
        if variable in expr.free_symbols:
            return {}
        return {expr: sp.Dummy("c", **{"positive" if expr.is_positive else "real": True})}
    return {node: mask for part in expr.args for node, mask in _masks(part, variable).items()}


def _by_cases(
    integrand: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr, thorough: bool, short: bool
) -> Integrated:
    cases = _cases(integrand, u, low, high, Facts().given(high - low), thorough)
    branches = [(tidy(part.value) if short else part.value, condition) for part, condition in cases]
    if len(cases) == 1:
        return combined(branches[0][0], [cases[0][0]])
    return combined(sp.Piecewise(*branches[:-1], (branches[-1][0], True)), (part for part, _ in cases))


def _cases(
    integrand: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts, thorough: bool
) -> Cases:
    """Split at the first kink, once for each place that it can have among the ends."""
    switch = first_switch(integrand, u)
    if switch is None:
        return _by_parameters(integrand, u, low, high, facts, thorough)
    stretches = sign_stretches(switch, u, low, high) if (high - low).is_extended_positive else None
    stretches = stretches or _stretches_anywhere(switch, u)
    if stretches is None:
        return [(_left_open(integrand, u, low, high), sp.true)]
    smooth = [(end, decide(integrand, switch, side)) for _, end, side in stretches]
    return _across(smooth, u, low, high, facts, thorough)


def _stretches_anywhere(switch: sp.Expr, u: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr, int]] | None:
    line = polynomial(switch, u, 1)
    if line and (line[1].is_positive or line[1].is_negative):
        root, side = sp.expand_mul(-line[0] / line[1]), 1 if line[1].is_positive else -1
        return [(-sp.oo, root, -side), (root, sp.oo, side)]
    return sign_stretches(switch, u, sp.S.Zero if u.is_positive else -sp.oo, sp.oo)


def _across(
    smooth: list[tuple[sp.Expr, sp.Expr]],
    u: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
    facts: Facts,
    thorough: bool,
) -> Cases:
    """Integrate formulas that each hold up to an end."""
    (cut, formula), *later = smooth
    if not later:
        return _cases(formula, u, low, high, facts, thorough)
    cases: Cases = []
    # On a boundary the neighbouring cases agree, so a case needs room to count.
    passed = cut == low or (low is not -sp.oo and facts.allows(low - cut))
    if passed:
        cases += _under(_at_most(cut, low), _across(later, u, low, high, facts.given(low - cut), thorough))
    if cut == low:
        return cases
    if cut == high or (high is not sp.oo and facts.allows(cut - high)):
        known = facts if cut == high else facts.given(cut - high)
        cases += _under(_at_most(high, cut), _cases(formula, u, low, high, known, thorough))
    if cut != high and facts.allows(cut - low) and facts.given(cut - low).allows(high - cut):
        inside = facts.given(cut - low, high - cut)
        for first, condition in _cases(formula, u, low, cut, inside, thorough):
            rest = _across(later, u, cut, high, inside, thorough)
            cases += _under(condition, [(combined(first.value + r.value, [first, r]), c) for r, c in rest])
    return [*cases[:-1], (cases[-1][0], sp.true)]


def _at_most(smaller: sp.Expr, larger: sp.Expr) -> sp.Basic:
    """The inequality with every term on the side where it is positive."""
    terms = sp.Add.make_args(sp.expand_mul(larger - smaller))
    left = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
    return left <= sp.Add(left, *terms)


def _under(condition: sp.Basic, cases: Cases) -> Cases:
    return [(part, sp.And(condition, own)) for part, own in cases]


def _by_parameters(
    integrand: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts, thorough: bool
) -> Cases:
    """Take apart the branches that the parameters choose, and the values at which a formula degenerates."""
    constant, kernel = integrand.as_independent(u, as_Add=False)
    chosen = [node for node in kernel.atoms(sp.Piecewise) if node.free_symbols <= kernel.free_symbols]
    if chosen:
        node = min(chosen, key=sp.default_sort_key)
        cases: Cases = []
        for formula, condition in [
            *node.args,
            *([] if node.args[-1].cond is sp.true else [(sp.nan, sp.true)]),
        ]:
            cases += _under(
                condition, _cases(integrand.xreplace({node: formula}), u, low, high, facts, thorough)
            )
        return cases
    generic = _smooth(kernel, u, low, high, thorough)
    cases = []
    for symbol, value in _degenerate_values(generic.value, sp.Tuple(kernel, low, high), facts):
        there = (substitute(part, {symbol: value}) for part in (integrand, u, low, high))
        cases += _under(sp.Eq(symbol, value), _cases(*there, Facts(), thorough))  # type: ignore[call-arg]
    return [*cases, (combined(constant * generic.value if constant != 0 else constant, [generic]), sp.true)]


def _degenerate_values(value: sp.Expr, given: sp.Basic, facts: Facts) -> list[tuple[sp.Symbol, sp.Expr]]:
    """Where the closed form divides by zero although the integrand does not."""

    def divisors(expr: sp.Basic) -> set[sp.Expr]:
        bases = {
            node.base for node in expr.atoms(sp.Pow) if node.exp.is_negative and not node.base.is_nonzero
        }
        factors = (factor for base in bases for factor in sp.Mul.make_args(sp.factor(base)))
        return {factor.as_base_exp()[0] if factor.is_Pow else factor for factor in factors}

    parameters = given.args[0].free_symbols - given.args[1].free_symbols - given.args[2].free_symbols
    new = [
        divisor
        for divisor in divisors(value) - divisors(given)
        if divisor.free_symbols <= parameters & value.free_symbols and facts.sign(divisor) is None
    ]
    solutions = (solved_for_a_symbol(divisor) for divisor in sorted(new, key=sp.default_sort_key))
    return [solution for solution in solutions if solution and sp.Eq(*solution) is not sp.false]


@functools.lru_cache(maxsize=1024)
def _smooth(kernel: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr, thorough: bool) -> Integrated:
    if low == high or not depends(kernel, u):
        return Integrated(sp.S.Zero if low == high or kernel == 0 else kernel * (high - low), _TRIVIAL, True)
    found = checked_antiderivative(kernel, u, thorough)
    value = between(found.primitive, kernel, u, low, high) if found else None
    if found is None or value is None:
        return _left_open(kernel, u, low, high)
    if value in (sp.oo, -sp.oo):
        is_shown = (kernel * sp.sign(value)).is_nonnegative and found.rest == 0
        return Integrated(value, _DIVERGES, True) if is_shown else _left_open(kernel, u, low, high)
    if not matches_quadrature(value, sp.Integral(found.covered, (u, low, high))):
        return _left_open(kernel, u, low, high)
    if found.rest == 0:
        return Integrated(value, _CHECKED, True)
    return Integrated(value + _left_open(sp.factor_terms(found.rest), u, low, high).value, _PARTLY, False)


def _left_open(integrand: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Integrated:
    constant, kernel = integrand.as_independent(u, as_Add=False)
    return Integrated(constant * sp.Integral(kernel, (u, low, high)), _OPEN, False)
