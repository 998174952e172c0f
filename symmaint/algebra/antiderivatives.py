"""Antiderivatives that differentiate back, and their values between two ends."""

import functools
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra.asymptotics import quick_limit
from symmaint.algebra.canonical import cancels
from symmaint.algebra.cases import inner_point
from symmaint.algebra.limits import limit
from symmaint.algebra.rules import find_antiderivative
from symmaint.algebra.slopes import slope
from symmaint.algebra.substitution import substitute
from symmaint.algebra.terms import depends, negated, terms_of, total
from symmaint.algebra.timelimit import attempt
from symmaint.algebra.zeros import sign

_SYMPY_SECONDS = 1.5
# SymPy is asked only about these: on special functions it is slow, and finds nothing that the rules miss.
_ELEMENTARY = (sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asin)
_CONTINUOUS = (
    sp.exp,
    sp.log,
    sp.sin,
    sp.cos,
    sp.sinh,
    sp.cosh,
    sp.tanh,
    sp.atan,
    sp.asin,
    sp.asinh,
    sp.acosh,
)


class Antiderivative(NamedTuple):
    """The derivative of `primitive` is `covered`, which is the integrand less `rest`."""

    primitive: sp.Expr
    covered: sp.Expr
    rest: sp.Expr


@functools.lru_cache(maxsize=1024)
def checked_antiderivative(integrand: sp.Expr, u: sp.Symbol, thorough: bool) -> Antiderivative | None:
    """Of the whole integrand, or else of as many of its terms as possible."""
    whole = _candidate(integrand, u, thorough)
    if whole is not None:
        found = Antiderivative(whole, integrand, sp.S.Zero)
    else:
        terms = terms_of(integrand, u)
        parts = {kernel: _candidate(kernel, u, False) for kernel in terms} if len(terms) > 1 else {}
        done = {kernel: terms.pop(kernel) for kernel, part in parts.items() if part is not None}
        found = Antiderivative(sp.Add(*(c * parts[k] for k, c in done.items())), total(done), total(terms))
    return found if found.primitive != 0 and cancels(slope(found.primitive, u) - found.covered) else None


def between(
    primitive: sp.Expr, integrand: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr | None:
    """The difference of the one-sided limits at the ends."""
    primitive = _with_real_logarithms(primitive, integrand, u, low, high)
    terms = sp.Add.make_args(primitive)
    primitive = sp.Add(*(term if high is sp.oo else _from_start(term, u, low) for term in terms))
    top, bottom = _end_value(primitive, u, high, "-"), _end_value(primitive, u, low, "+")
    if top is None or bottom is None:
        return None
    value = (
        top
        if top.is_infinite and not bottom.is_infinite
        else -bottom
        if bottom.is_infinite and not top.is_infinite
        else top - bottom
    )
    return None if value.has(sp.nan, sp.zoo, sp.I) else value


def _candidate(integrand: sp.Expr, u: sp.Symbol, thorough: bool) -> sp.Expr | None:
    nodes = [node for node in integrand.atoms(sp.Function, sp.Derivative, sp.Integral) if depends(node, u)]
    if not all(isinstance(node, sp.Function) and not isinstance(node, AppliedUndef) for node in nodes):
        return None
    found = find_antiderivative(integrand, u)
    is_elementary = all(isinstance(node, _ELEMENTARY) for node in nodes) and all(
        node.exp.is_Rational and node.exp.q <= 4 for node in integrand.atoms(sp.Pow) if node.has(u)
    )
    return (
        attempt(_SYMPY_SECONDS, _by_sympy, integrand, u)
        if found is None and thorough and is_elementary
        else found
    )


def _by_sympy(integrand: sp.Expr, u: sp.Symbol) -> sp.Expr | None:
    found = sp.integrate(integrand, u, meijerg=False)
    new = found.atoms(sp.Function) - integrand.atoms(sp.Function)
    if found.has(sp.Integral, sp.I, sp.RootSum) or not all(isinstance(node, _CONTINUOUS) for node in new):
        return None
    # An arctangent jumps where its argument has a pole.
    jumps = any(
        not sp.denom(sp.together(node.args[0])).is_nonzero for node in new if isinstance(node, sp.atan)
    )
    return None if jumps else found


def _with_real_logarithms(
    primitive: sp.Expr, integrand: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr:
    """Choose log(4 - u) or log(u - 4), which differ by a constant, to suit the range."""
    turned = {}
    for node in primitive.atoms(sp.log) - integrand.atoms(sp.log):
        if node.has(u):
            places = (inner_point(low, high), low, high)
            sides = (sign(substitute(node.args[0], {u: place})) for place in places if not place.is_infinite)
            if next(filter(None, sides), 1) < 0:
                turned[node] = sp.log(-node.args[0])
    return primitive.xreplace(turned)


def _from_start(term: sp.Expr, u: sp.Symbol, low: sp.Expr) -> sp.Expr:
    """Trade a tail function for the one that vanishes at the lower end: shorter, and nothing cancels."""
    constant, tail = term.as_independent(u, as_Add=False)
    start = quick_limit(tail.args[-1], u, low, "+") if isinstance(tail, sp.erfc | sp.uppergamma) else None
    if isinstance(tail, sp.erfc) and start in (0, -sp.oo):
        return -constant * (sp.erf(*tail.args) if start == 0 else sp.erfc(negated(*tail.args)))
    if start == 0 and sign(tail.args[0]) == 1:
        return -constant * sp.lowergamma(*tail.args)
    return term


def _end_value(primitive: sp.Expr, u: sp.Symbol, end: sp.Expr, side: str) -> sp.Expr | None:
    if not end.is_infinite:
        value = substitute(primitive, {u: end})
        if not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) and not _has_singular_part(primitive, u, end):
            return value
    quick = quick_limit(primitive, u, end, side)
    return quick if quick is not None and not quick.is_infinite else limit(primitive, u, end, side)


def _has_singular_part(primitive: sp.Expr, u: sp.Symbol, end: sp.Expr) -> bool:
    """Substitution would then hide a product of zero and infinity, or leave a power of zero."""
    fragile = [node.base for node in primitive.atoms(sp.Pow) if not node.exp.is_positive]
    fragile += [node.args[-1] for node in primitive.atoms(sp.log, sp.uppergamma, sp.expint, sp.Ei)]
    return any(part.has(u) and substitute(part, {u: end}) == 0 for part in fragile)
