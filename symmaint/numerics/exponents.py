"""The symbolic side of growth forms. It does not depend on parameter values, so all of it is cached."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

VARIABLE = sp.Dummy("x", positive=True)

# Each holds for a positive argument.
COMPLEMENTS: dict[type, Callable[..., sp.Expr]] = {
    sp.erf: lambda z: 1 - sp.erfc(z),
    sp.lowergamma: lambda order, z: sp.gamma(order) - sp.uppergamma(order, z),
    sp.atan: lambda z: sp.pi / 2 - sp.atan(1 / z),
    sp.tanh: lambda z: 1 - 2 / (1 + sp.exp(2 * z)),
}

_cached = lru_cache(maxsize=8192)
size_of = _cached(sp.count_ops)


def is_logarithm(expr: sp.Expr) -> bool:
    """Whether this is log x, log |log x|, and so on."""
    if expr.func is not sp.log:
        return False
    inner = expr.args[0]
    return inner == VARIABLE or is_logarithm(inner) or (inner.is_Mul and is_logarithm(-inner))


@_cached
def derivative(expr: sp.Expr) -> sp.Expr:
    return expr.diff(VARIABLE)


@_cached
def terms_of(exponent: sp.Expr) -> tuple[tuple[sp.Expr, sp.Expr], ...]:
    """A sum as pairs of a part in the variable and its constant weight."""
    weights: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(exponent):
        factors = sp.sift(sp.Mul.make_args(term), lambda factor: VARIABLE in factor.free_symbols)
        atom = sp.Mul(*factors[True])
        weights[atom] = weights.get(atom, sp.S.Zero) + sp.Mul(*factors[False])
    return tuple(weights.items())


@_cached
def scaled(exponent: sp.Expr, weight: sp.Expr) -> sp.Expr:
    parts = sp.Add.make_args(sp.expand_mul(weight))
    return sp.Add(*(term * part for term in sp.Add.make_args(exponent) for part in parts))


@_cached
def log_slope(exponent: sp.Expr) -> sp.Expr:
    return sp.Add(*(weight * VARIABLE * derivative(atom) for atom, weight in terms_of(exponent)))


@_cached
def slope_in_leading_logarithm(exponent: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """For a sum of repeated logarithms: the least repeated, and the sum's derivative with respect to it."""
    leading = min((atom for atom, _ in terms_of(exponent)), key=lambda atom: atom.count(sp.log))
    rates = (weight * derivative(atom) / derivative(leading) for atom, weight in terms_of(exponent))
    return leading, sp.Add(*rates)


@_cached
def expanded(expr: sp.Expr) -> sp.Expr:
    """Multiplied out, so that equal terms look alike. Integrals and high powers are left whole."""
    whole = [*expr.atoms(sp.Integral), *(node for node in expr.atoms(sp.Pow) if _is_unwieldy(node))]
    masks = {node: sp.Dummy() for node in whole}
    result = sp.expand(expr.xreplace(masks), power_exp=False)
    return result.xreplace({mask: node for node, mask in masks.items()})


def _is_unwieldy(power: sp.Pow) -> bool:
    return power.base.is_Add and power.exp not in (2, 3)


@_cached
def over_one_denominator(expr: sp.Expr, large: frozenset[sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    """A sum as a quotient, with the calls in `large` written through their small complements."""
    terms = sp.Add.make_args(expr.xreplace({call: COMPLEMENTS[call.func](*call.args) for call in large}))
    powers: dict[sp.Expr, int] = {}
    for base, exponent in (factor.as_base_exp() for term in terms for factor in sp.Mul.make_args(term)):
        if base.is_Add and exponent.is_Integer and exponent < 0:
            powers[base] = max(powers.get(base, 0), -exponent)
    denominator = sp.Mul(*(base**exponent for base, exponent in powers.items()))
    return expanded(sp.Add(*(term * denominator for term in terms))), denominator


@_cached
def masked(expr: sp.Expr, parts: tuple[sp.Expr, ...]) -> tuple[sp.Expr, tuple[sp.Symbol, ...]]:
    """`expr` with a fresh symbol for each of `parts`, and those symbols."""
    slots = {part: sp.Dummy() for part in parts}
    return expr.xreplace(slots), tuple(slots.values())


@_cached
def is_zero_at_zero(expr: sp.Expr, slots: tuple[sp.Symbol, ...]) -> bool:
    return sp.expand(expr.xreplace(dict.fromkeys(slots, sp.S.Zero))) == 0


@_cached
def skeleton_of(call: sp.Function) -> tuple[sp.Expr, tuple[sp.Symbol, ...]]:
    """The call with a fresh symbol for each argument that holds the variable."""
    slots = {index: sp.Dummy() for index, part in enumerate(call.args) if VARIABLE in part.free_symbols}
    return call.func(*(slots.get(index, part) for index, part in enumerate(call.args))), tuple(slots.values())
