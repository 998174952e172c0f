"""Quick rules for the antiderivatives that lifetime laws call for. Their answers are not yet checked."""

import math
from collections.abc import Iterator

import sympy as sp
from sympy.integrals.rationaltools import ratint

from symmaint.algebra.substitution import power, substitute
from symmaint.algebra.terms import negated, polynomial, terms_of
from symmaint.algebra.zeros import sign

_DEPTH = 6
_BY_PARTS = (sp.uppergamma, sp.lowergamma, sp.erfc, sp.erf, sp.erfi, sp.expint, sp.Ei, sp.log, sp.atan)
_SPECIAL = (*_BY_PARTS, sp.hyper)


def find_antiderivative(integrand: sp.Expr, u: sp.Symbol, depth: int = _DEPTH) -> sp.Expr | None:
    """An antiderivative for generic values of the parameters, or None."""
    if depth == 0:
        return None
    if (shifted := _by_shift(integrand, u, depth)) is not None:
        return shifted
    terms, found = terms_of(integrand, u), []
    for kernel, constant in terms.items():
        part = _of_kernel(kernel, u, depth)
        if part is None:
            return None if len(terms) == 1 else _by_inner_derivative(integrand, u, depth)
        found += [constant * term for term in sp.Add.make_args(part)]
    return sp.Add(*found)


def _by_shift(integrand: sp.Expr, u: sp.Symbol, depth: int) -> sp.Expr | None:
    """Multiplying out would spoil exp(-(u + y)^3)."""
    powers = {node for outer in integrand.atoms(sp.exp) for node in outer.atoms(sp.Pow)}
    for node in sorted(powers, key=sp.default_sort_key):
        line = polynomial(node.base, u, 1) if node.exp.is_Integer and node.exp > 2 else None
        if line and 0 not in line:
            v = sp.Dummy("v", positive=True)
            changed = substitute(integrand.xreplace({node.base: v}), {u: (v - line[0]) / line[1]})
            found = find_antiderivative(changed / line[1], v, depth - 1)
            return None if found is None else substitute(found, {v: node.base})
    return None


def _of_kernel(kernel: sp.Expr, u: sp.Symbol, depth: int) -> sp.Expr | None:
    degree, exponent, others = _parts(kernel, u)
    found = _oscillating(degree, exponent, others, u, depth) if others else _tabled(degree, exponent, u)
    for rule in (_by_substitution, _by_parts, _rational, _by_inner_derivative):
        if found is None:
            found = rule(kernel, u, depth)
    return _hypergeometric(degree, exponent, others, u) if found is None else found


def _parts(kernel: sp.Expr, u: sp.Symbol) -> tuple[sp.Expr, sp.Expr, list[sp.Expr]]:
    """The kernel as u^degree exp(exponent) times other factors."""
    degree, exponent, others = sp.S.Zero, sp.S.Zero, []
    for factor in sp.Mul.make_args(kernel):
        base, index = factor.as_base_exp()
        if base == u and not index.has(u):
            degree += index
        elif base is sp.E:
            exponent += index
        elif factor != 1:
            others.append(factor)
    return sp.expand(degree), exponent, others


def _monomial(expr: sp.Expr, u: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, k) if `expr` is c u^k."""
    constant, rest = expr.as_independent(u, as_Add=False)
    base, index = rest.as_base_exp()
    return (constant, index) if base == u and not index.has(u) else None


def _tabled(degree: sp.Expr, exponent: sp.Expr, u: sp.Symbol) -> sp.Expr | None:
    """u^degree exp(exponent)."""
    if exponent == 0:
        return sp.log(u) if degree == -1 else u ** (degree + 1) / (degree + 1)
    coefficients = polynomial(exponent, u, 2)
    if coefficients and degree.is_Integer and degree >= 0:
        _, slope, curvature = coefficients
        if curvature != 0:
            return _gaussian(int(degree), slope, curvature, u)
        decay = negated(slope)
        terms = (sp.ff(degree, n) * u ** (degree - n) / decay ** (n + 1) for n in range(degree + 1))
        return sp.Add(*(-term * sp.exp(-decay * u) for term in terms))
    rate, index = _monomial(exponent, u) or (sp.S.Zero, sp.S.One)
    order = sp.expand((degree + 1) / index)
    if sign(rate) == -1:
        return -sp.uppergamma(order, negated(rate) * u**index) / (index * power(negated(rate), order))
    return sp.Ei(exponent) / index if sign(rate) == 1 and order == 0 else None


def _gaussian(degree: int, slope: sp.Expr, curvature: sp.Expr, u: sp.Symbol) -> sp.Expr | None:
    """u^degree exp(curvature u^2 + slope u), by completing the square."""
    side = sign(curvature)
    if not side:
        return None
    width = sp.sqrt(side * curvature)
    centred = sp.factor_terms(width * sp.expand(u + slope / (2 * curvature)))
    bell = sp.erfi(centred) if side > 0 else -sp.erfc(centred)
    moments = [sp.sqrt(sp.pi) / (2 * width) * sp.exp(sp.expand(-(slope**2) / (4 * curvature))) * bell]
    for n in range(degree):
        lower = n * moments[n - 1] + slope * moments[n]
        moments.append((u**n * sp.exp(curvature * u**2 + slope * u) - lower) / (2 * curvature))
    return moments[-1]


def _oscillating(
    degree: sp.Expr, exponent: sp.Expr, others: list[sp.Expr], u: sp.Symbol, depth: int
) -> sp.Expr | None:
    """u^n exp(a u) times a sine or cosine of a linear function."""
    wave = others[0]
    if len(others) > 1 or not isinstance(wave, sp.sin | sp.cos) or not (degree.is_Integer and degree >= 0):
        return None
    growth, phase = polynomial(exponent, u, 1), polynomial(wave.args[0], u, 1)
    if not growth or not phase:
        return None
    once = sp.exp(exponent) * (growth[1] * wave - wave.diff(u)) / (growth[1] ** 2 + phase[1] ** 2)
    rest = find_antiderivative(degree * u ** (degree - 1) * once, u, depth)
    return None if rest is None else u**degree * once - rest


def _hypergeometric(
    degree: sp.Expr, exponent: sp.Expr, others: list[sp.Expr], u: sp.Symbol
) -> sp.Expr | None:
    """u^degree times exp(c u^k) or (a + c u^k)^p, term by term in its series."""
    if not others:
        argument, upper, scale = exponent, [], sp.S.One
    elif exponent == 0 and len(others) == 1 and others[0].is_Pow and not others[0].exp.has(u):
        start, rest = others[0].base.as_independent(u, as_Add=True)
        if sign(start) != 1:
            return None
        argument, upper, scale = -rest / start, [-others[0].exp], power(start, others[0].exp)
    else:
        return None
    monomial = _monomial(argument, u)
    if monomial is None or sign(order := sp.expand((degree + 1) / monomial[1])) != 1:
        return None
    return scale * u ** (degree + 1) / (degree + 1) * sp.hyper([*upper, order], [order + 1], argument)


def _by_substitution(kernel: sp.Expr, u: sp.Symbol, depth: int) -> sp.Expr | None:
    for v, forward, backward in _substitutions(kernel, u):
        changed = _distribute_powers(substitute(kernel, {u: backward}) * backward.diff(v), v)
        found = find_antiderivative(changed, v, depth - 1)
        if found is not None:
            return substitute(found, {v: forward})
    return None


def _substitutions(kernel: sp.Expr, u: sp.Symbol) -> Iterator[tuple[sp.Symbol, sp.Expr, sp.Expr]]:
    """A new variable, it in terms of u, and u in terms of it."""
    v = sp.Dummy("v", positive=True)
    nodes = [node for node in sp.preorder_traversal(kernel) if node.has(u)]
    roots = [node for node in nodes if node.is_Pow and not (node.exp.is_Integer and node.exp > 0)]
    logarithms = [node.args[0] for node in nodes if isinstance(node, sp.log)]
    # Whole powers last: they do not show that the new variable is positive.
    bases = [node.base for node in sorted(roots, key=lambda node: bool(node.exp.is_Integer))]
    for inner in logarithms + bases:
        if inner != u and (line := polynomial(inner, u, 1)) and line[1] != 0:
            yield v, inner, (v - line[0]) / line[1]
            return
        if inner == u and not all(node.exp.is_Integer for node in roots):
            break
    indices = [node.exp for node in nodes if node.is_Pow and node.base == u]
    if any(isinstance(node, sp.exp) and node.has(sp.log(u)) for node in nodes):
        real = sp.Dummy("v", real=True)
        yield real, sp.log(u), sp.exp(real)
    elif all(index.is_Rational for index in indices) and 1 < (root := math.lcm(*(i.q for i in indices))) <= 4:
        yield v, u ** sp.Rational(1, root), v**root
    growths = [
        polynomial(node.exp, u, 1)
        for node in nodes
        if isinstance(node, sp.exp) and node not in sp.Mul.make_args(kernel)
    ]
    if growths and (line := growths[0]) and not indices and u not in sp.Mul.make_args(kernel):
        yield v, sp.exp(line[1] * u), sp.log(v) / line[1]


def _distribute_powers(expr: sp.Expr, v: sp.Symbol) -> sp.Expr:
    """Multiply out what a substitution leaves under roots and exponentials."""

    def multiplied_out(node: sp.Expr) -> sp.Expr:
        if isinstance(node, sp.exp):
            return sp.Add(*(constant * kernel for kernel, constant in terms_of(node, v).items()))
        line = polynomial(node.base, v, 1)
        return power(sp.expand(line[0]) + line[1] * v, node.exp) if line else node

    return expr.replace(
        lambda node: (node.is_Pow or isinstance(node, sp.exp)) and node.has(v), multiplied_out
    )


def _by_parts(kernel: sp.Expr, u: sp.Symbol, depth: int) -> sp.Expr | None:
    """Differentiate the one special function, and integrate the rest."""
    special = [factor for factor in sp.Mul.make_args(kernel) if factor.has(*_SPECIAL)]
    if len(special) != 1:
        return None
    function, count = special[0].as_base_exp()
    if not (isinstance(function, _BY_PARTS) and count.is_Integer and count > 0):
        return None
    if any(order.has(u) for order in function.args[:-1]):
        return None
    outer = find_antiderivative(kernel / special[0], u, depth - 1)
    if outer is None or outer.has(*_SPECIAL):
        return None
    rest = find_antiderivative(outer * special[0].diff(u), u, depth - 1)
    return None if rest is None else outer * special[0] - rest


def _rational(kernel: sp.Expr, u: sp.Symbol, depth: int) -> sp.Expr | None:
    if not kernel.is_rational_function(u):
        return None
    _, factors = sp.factor_list(sp.denom(sp.together(kernel)), u)
    if any(sp.degree(factor, u) > 2 for factor, _ in factors):
        return None
    found = ratint(kernel, u, real=True)
    return None if found.has(sp.I, sp.RootSum) else found


def _by_inner_derivative(integrand: sp.Expr, u: sp.Symbol, depth: int) -> sp.Expr | None:
    """g'(u) h(g(u)), as in a hazard times its survival function."""
    whole = sp.factor_terms(integrand)
    inners = [
        node.exp if isinstance(node, sp.exp) else node.base
        for node in sp.preorder_traversal(whole)
        if isinstance(node, sp.exp | sp.Pow)
    ]
    for inner in dict.fromkeys(inners):
        if inner.has(u) and polynomial(inner, u, 1) is None:
            v = sp.Dummy("v", real=True)
            for slope in (sp.factor_terms(inner.diff(u)), -sp.factor_terms(-inner.diff(u))):
                changed = (whole / slope).xreplace({inner: v})
                if not changed.has(u) and (found := find_antiderivative(changed, v, depth - 1)) is not None:
                    return substitute(found, {v: inner})
    return None
