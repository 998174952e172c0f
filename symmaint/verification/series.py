"""Sums and products at an exact point, and integrals of step functions, which are sums too."""

import math
from collections.abc import Callable
from functools import lru_cache

import mpmath
import sympy as sp
from flint import arb

from symmaint.algebra import substitute, timelimit
from symmaint.errors import InputError
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.floats import lambdify
from symmaint.numerics.kinks import is_smooth
from symmaint.numerics.precision import working_precision
from symmaint.numerics.rounding import decided, estimate
from symmaint.numerics.value import Value
from symmaint.verification.equalities import linear_root
from symmaint.verification.limits import attempt, is_bounded, with_integrals_closed
from symmaint.verification.waves import within_area

ESTIMATED_DIGITS = 40

_DIGITS = (60, 35, 20, 10, 6, 4, 3, 2)
_ROUGH_BITS = 160
_ENCLOSING_BITS = 288
_MOST_EXACT_TERMS, _MOST_EXACT_TERMS_ONCE = 300, 2000
_MOST_TERMS = 30_001
_MOST_STEPS = 2000
_MOST_STEPS_ONE_BY_ONE = 100
_TERMS_IN_THE_HEAD = 250
_LONGEST_HEAD = 4096
_SECONDS = 3


def summed(
    node: sp.Expr, standing_for: Callable[[sp.Expr, Value], sp.Expr], rough: bool, once: bool
) -> sp.Expr:
    """With each sum and product worked out, where it can be. A symbol stands for an inexact value.

    If `rough`, an infinite series is only enclosed, which is quick but may give few digits. A statement
    without symbols is judged just `once`, and can afford longer exact sums.
    """
    if not node.has(sp.Sum, sp.Product):
        return node
    if not isinstance(node, sp.Sum | sp.Product):
        return node.func(*(summed(each, standing_for, rough, once) for each in node.args))
    *inner, (index, low, high) = node.limits
    term = node.func(node.function, *inner) if inner else node.function
    is_finite = low.is_Integer and high.is_Integer and high - low >= -1
    if is_finite and high - low < (_MOST_EXACT_TERMS_ONCE if once else _MOST_EXACT_TERMS):
        terms = (
            summed(substitute(term, {index: sp.Integer(k)}), standing_for, rough, once)
            for k in range(low, high + 1)
        )
        return (sp.Add if isinstance(node, sp.Sum) else sp.Mul)(*terms)
    if inner or node.free_symbols or not (is_finite or (low.is_Integer and high is sp.oo)):
        return node
    found = _of_powers(node) if isinstance(node, sp.Sum) else None
    if found is None and (is_finite or isinstance(node, sp.Sum)):
        way = _term_by_term if is_finite else _by_euler_maclaurin if rough else _infinite
        found = timelimit.attempt(_SECONDS, way, node)
    return node if found is None else standing_for(node, found) if isinstance(found, Value) else found


def step_of(integral: sp.Integral) -> sp.Expr | None:
    """The one linear argument of the floors and ceilings in the integrand. Arb would bisect each jump."""
    variable = integral.variables[0]
    arguments = {each.args[0] for each in integral.function.atoms(sp.floor, sp.ceiling) if each.has(variable)}
    if len(arguments) != 1 or len(integral.limits) > 1 or integral.function.has(sp.Integral):
        return None
    (argument,) = arguments
    is_linear = argument.is_polynomial(variable) and not argument.diff(variable).has(variable)
    return argument if is_linear else None


def cut_at_steps(integral: sp.Integral) -> list[sp.Expr]:
    """The parts of a constant integral: a sum over its whole steps, and what is left at either end."""
    if (argument := step_of(integral)) is None:
        return [integral]
    ((variable, low, high),) = integral.limits
    slope, level, step = argument.diff(variable), sp.Dummy("u", nonnegative=True), sp.Dummy("k", integer=True)
    start, end = (substitute(argument, {variable: each}) for each in (low, high))
    if (end - start).is_extended_negative:
        start, end, sign = end, start, -1
    else:
        sign = 1
    stepped = integral.function.xreplace({sp.floor(argument): step, sp.ceiling(argument): step + 1})
    age = (step + level - argument.xreplace({variable: sp.S.Zero})) / slope
    integrand = sign * substitute(stepped, {variable: age}) / slope
    first, last = sp.floor(start), sp.floor(end)
    if not first.is_Integer or not (last is sp.oo or (last.is_Integer and last - first < _MOST_STEPS)):
        return [sp.nan]

    def part(number: sp.Expr, since: sp.Expr, until: sp.Expr) -> sp.Expr:
        return substitute(sp.Integral(integrand, (level, since, until)), {step: number})

    if first == last:
        return [part(first, start - first, end - first)]
    parts = [part(first, start - first, sp.S.One)]
    if last - first <= _MOST_STEPS_ONE_BY_ONE and not integrand.is_polynomial(level):
        parts += [part(sp.Integer(each), sp.S.Zero, sp.S.One) for each in range(first + 1, last)]
    else:
        parts.append(sp.Sum(_any_step(integrand, level, step, first + 1), (step, first + 1, last - 1)))
    return parts if last in (sp.oo, end) else [*parts, part(last, sp.S.Zero, end - last)]


def _any_step(integrand: sp.Expr, level: sp.Symbol, step: sp.Symbol, first: sp.Integer) -> sp.Expr:
    """One formula for the integral over each whole step from the first on. It would hide a pole in one."""
    # At a whole k, SymPy takes sin(pi*k)/k for 0, which it is not at k = 0.
    past = sp.Dummy("j", nonnegative=True)
    integrand = substitute(integrand, {step: first + past})
    if not is_bounded(integrand, level):
        return sp.nan
    return substitute(with_integrals_closed(sp.Integral(integrand, (level, 0, 1))), {past: step - first})


def _of_powers(series: sp.Sum) -> sp.Expr | Value | None:
    """A sum of c*(a*k + b)^-s, by Hurwitz's zeta function. mpmath's extrapolation fails on these."""
    ((index, low, high),) = series.limits
    factor, power = series.function.as_independent(index, as_Add=False)
    base, exponent = power.as_base_exp()
    if not (exponent.is_number and exponent.is_negative and base.is_polynomial(index)):
        return None
    slope = base.diff(index)
    first = base.xreplace({index: low}) / slope
    # SymPy has exact forms for even powers.
    if not (slope.is_number and slope.is_positive and first.is_positive) or (
        high is sp.oo and exponent.is_even
    ):
        return None
    if high is sp.oo and (exponent + 1).is_nonnegative:
        return factor * sp.oo

    def tail(start: sp.Expr) -> arb:
        return -to_ball(start).digamma() if exponent == -1 else to_ball(-exponent).zeta(to_ball(start))

    with working_precision(_ENCLOSING_BITS):
        total = tail(first) - (0 if high is sp.oo else tail(first + high - low + 1))
        return _as_value(to_ball(factor) * to_ball(slope) ** to_ball(exponent) * total)


def _term_by_term(series: sp.Sum | sp.Product) -> Value | None:
    ((_, low, high),) = series.limits
    with working_precision(_ENCLOSING_BITS):
        return _as_value(_up_to(series, high)) if high - low < _MOST_TERMS else None


def _up_to(series: sp.Sum | sp.Product, last: sp.Integer) -> arb:
    ((index, first, _),) = series.limits
    terms = map(compile_ball(series.function, [index]), map(arb, range(first, last + 1)))
    return sum(terms, arb(0)) if isinstance(series, sp.Sum) else math.prod(terms, start=arb(1))


@lru_cache(maxsize=256)
def _by_euler_maclaurin(series: sp.Sum) -> Value | None:
    """The first terms one by one, and the rest by an integral, where the term has settled on one formula."""
    ((index, first, _),) = series.limits
    start, past = abs(first) + _TERMS_IN_THE_HEAD, sp.Dummy("u", nonnegative=True)
    term = substitute(series.function, {index: start + past})
    if not is_smooth(term, past) or term.has(sp.Integral, sp.sin, sp.cos):
        return None
    age = sp.Dummy("k", positive=True)
    term = substitute(term, {past: age - start})
    with working_precision(_ROUGH_BITS):
        ends = to_ball(substitute(term / 2 - term.diff(age) / 12, {age: start}))
        tail = (
            to_ball(sp.Integral(term, (age, start, sp.oo))) + within_area(term.diff(age, 2), age, start) / 12
        )
        return _as_value(_up_to(series, start - 1) + ends + tail)


def _as_value(ball: arb) -> Value | None:
    return next((found for digits in _DIGITS if (found := decided(ball, digits)) is not None), None)


@lru_cache(maxsize=256)
def _infinite(series: sp.Sum) -> sp.Expr | Value | None:
    """SymPy's closed form where mpmath bears it out, and otherwise mpmath's estimate."""
    ((index, first, _),) = series.limits
    term = lambdify([index], series.function)
    closed = attempt(series.doit)
    known = isinstance(closed, sp.Expr) and not closed.has(sp.Sum, sp.nan, sp.zoo)
    # Both libraries give values to some divergent series, so look at the terms themselves.
    early, late = (term(mpmath.mpf(int(first) + 10**power)) for power in (9, 12))
    if known and closed in (sp.oo, -sp.oo):
        return closed if sp.sign(closed) * late > 0 and abs(late) * 2000 > abs(early) else None
    if not (late == 0 or abs(late) < abs(early) / 2) or not (known or series.is_convergent() is sp.true):
        return None
    if (start := _start_of_tail(term, int(first), is_smooth(series.function, index))) is None:
        return None
    if (start := max([start, *_past_shifts(series.function, index)])) > first + _LONGEST_HEAD:
        return None
    value = estimate(lambda: _extrapolated(term, int(first), start), ESTIMATED_DIGITS, "a series")
    total = sp.Rational(str(value))
    borne_out = (
        known and _is_supported(closed) and abs(sp.N(closed - total, 5, maxn=60)) <= abs(total) / 10**35
    )
    return closed if borne_out else value


def _start_of_tail(term: Callable[[mpmath.mpf], mpmath.mpf], first: int, smooth: bool) -> int | None:
    """An index past the last peak, and past every kink. mpmath extrapolates from the first terms it sees."""
    sizes = [abs(term(mpmath.mpf(first + 2**power))) for power in range(40)]
    unsettled = [
        power
        for power in range(1, len(sizes))
        if (sizes[power] > sizes[power - 1] if smooth else sizes[power - 1] != 0)
    ]
    head = 2 ** (unsettled[-1] + 1) if unsettled else 0 if smooth else 1
    return first + head if head <= _LONGEST_HEAD else None


def _past_shifts(term: sp.Expr, index: sp.Symbol) -> list[int]:
    """An index past the zero of each k - 300 in the term, where a peak may be too narrow to be sampled."""
    factors = sp.Tuple(*(each for each in sp.Mul.make_args(term) if not each.is_polynomial(index)))
    roots = (linear_root(each, index) for each in factors.atoms(sp.Add) if each.has(index))
    return [int(root[0]) + 2 for root in roots if root and root[0].is_number and root[0].is_positive]


def _extrapolated(term: Callable[[mpmath.mpf], mpmath.mpf], first: int, start: int) -> mpmath.mpf:
    head = [term(mpmath.mpf(each)) for each in range(first, start + 2)]
    # mpmath's tolerance is absolute.
    scale = max(map(abs, head)) or 1
    return mpmath.fsum(head[:-2]) + scale * mpmath.nsum(lambda each: term(each) / scale, [start, mpmath.inf])


def _is_supported(constant: sp.Expr) -> bool:
    try:
        compile_ball(constant, ())
    except InputError:
        return False
    return True
