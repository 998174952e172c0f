"""Short forms of a formula, each shown to equal the original."""

import functools
from collections.abc import Iterator

import sympy as sp

from symmaint.algebra.canonical import cancels
from symmaint.algebra.factoring import factored
from symmaint.algebra.timelimit import attempt

_SECONDS = 2.0
_LARGEST_EXPANSION = 200


@functools.lru_cache(maxsize=2048)
def tidy(expr: sp.Expr) -> sp.Expr:
    """The shortest of a few equal forms: factors collected, exponentials merged, gammas cancelled."""
    tidied = attempt(_SECONDS, _tidy, expr) if expr.args else None
    return expr if tidied is None else tidied


def size(expr: sp.Basic) -> int:
    """About how long the printed formula is."""
    if expr.is_Rational:
        return 1 if expr.q == 1 or expr.p == 1 else 2
    if expr.is_Mul:
        return sum(size(part) for part in expr.args if part != -1)
    if expr.is_Pow:
        return size(expr.base) + (0 if expr.exp == -1 else size(expr.exp))
    if expr.is_Add:
        # A sum of negative terms needs one sign more.
        leading = all(term.could_extract_minus_sign() for term in expr.args)
        return len(expr.args) - 1 + leading + sum(map(size, expr.args))
    return (2 if expr.args else 1) + sum(map(size, expr.args))


def _tidy(expr: sp.Basic) -> sp.Basic:
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((tidy(formula), condition) for formula, condition in expr.args))
    if expr.is_Relational:
        return expr.func(*map(tidy, expr.args), evaluate=False)
    if not isinstance(expr, sp.Expr) or expr.has(sp.nan, sp.zoo):
        return expr
    masks = {node: sp.Dummy(real=True) for node in _opaque_parts(expr)}
    plain = expr.xreplace(masks)
    shorter = sorted((form for form in _forms(plain) if size(form) < size(plain)), key=size)
    best = next((form for form in shorter if cancels(form - plain)), plain)
    return best.xreplace({mask: _tidy(n) if isinstance(n, sp.Piecewise) else n for n, mask in masks.items()})


def _opaque_parts(expr: sp.Basic) -> list[sp.Basic]:
    if isinstance(expr, sp.Piecewise | sp.Derivative | sp.Limit) or hasattr(expr, "bound_symbols"):
        return [expr]
    return [node for part in expr.args for node in _opaque_parts(part)]


def _forms(expr: sp.Expr) -> Iterator[sp.Expr]:
    expr = _merged(_with_short_arguments(_with_related_gammas(expr)))
    yield expr
    if not expr.is_Add and not any(factor.as_base_exp()[0].is_Add for factor in sp.Mul.make_args(expr)):
        return
    yield _merged(_common_factors(expr))
    if _expanded_length(expr) > _LARGEST_EXPANSION:
        return
    terms = [_with_short_arguments(_merged(term)) for term in _multiplied_out(expr)]
    yield (collected := _collected(terms))
    yield _merged(_common_factors(collected))
    yield _by_shared_symbols(terms)
    yield _merged(_factored(expr))
    if expr.is_Add:
        yield sp.Add(*(min(_forms(term), key=size) for term in expr.args))


def _collected(terms: list[sp.Expr]) -> sp.Expr:
    """One factored coefficient for each product of functions."""
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in terms:
        kernel = sp.Mul(
            *(
                factor
                for factor in sp.Mul.make_args(term)
                if factor.atoms(sp.Function) and not factor.is_number
            )
        )
        groups[kernel] = groups.get(kernel, sp.S.Zero) + term / kernel
    return sp.Add(*(_short_coefficient(coefficient) * kernel for kernel, coefficient in groups.items()))


def _by_shared_symbols(terms: list[sp.Expr]) -> sp.Expr:
    """Pull out the symbol that most terms share, as in K + C (x - M)."""
    factors = [set(sp.Mul.make_args(term)) for term in terms]
    symbols = sorted({each for own in factors for each in own if each.is_Symbol}, key=sp.default_sort_key)
    shared = max(symbols, key=lambda symbol: sum(symbol in own for own in factors), default=None)
    inside = [term for term, own in zip(terms, factors, strict=True) if shared in own]
    if len(inside) < 2:
        return _collected(terms)
    collected = _collected([term / shared for term in inside])
    outside = [term for term, own in zip(terms, factors, strict=True) if shared not in own]
    return shared * min(collected, _merged(_common_factors(collected)), key=size) + _by_shared_symbols(
        outside
    )


def _short_coefficient(expr: sp.Expr) -> sp.Expr:
    return min(expr, _common_factors(expr), _factored(expr), key=size) if expr.is_Add else expr


@functools.lru_cache(maxsize=2048)
def _common_factors(expr: sp.Expr) -> sp.Expr:
    masks = _function_masks(expr)
    pulled = sp.factor_terms(expr.xreplace(masks), clear=False)
    return _with_natural_signs(pulled.xreplace({mask: node for node, mask in masks.items()}))


@functools.lru_cache(maxsize=2048)
def _factored(expr: sp.Expr) -> sp.Expr:
    masks = _function_masks(expr)
    plain = expr.xreplace(masks)
    if len(plain.free_symbols) > 12:
        return expr
    return _with_natural_signs(factored(plain).xreplace({mask: node for node, mask in masks.items()}))


def _function_masks(expr: sp.Expr) -> dict[sp.Expr, sp.Dummy]:
    """SymPy would take exp(t/1000) for a thousandth root, and look inside the arguments."""
    nodes = (
        node
        for node in sp.preorder_traversal(expr)
        if node.is_Function or (node.is_Pow and not node.exp.is_Integer)
    )
    return {node: sp.Dummy() for node in dict.fromkeys(nodes)}


def _with_natural_signs(expr: sp.Expr) -> sp.Expr:
    """Write -c (a - 1) as c (1 - a)."""
    if expr.is_Add:
        return sp.Add(*map(_with_natural_signs, expr.args))
    if expr.is_Mul and expr.as_coeff_Mul()[0] < 0:
        for factor in expr.args:
            if factor.is_Add and any(term.could_extract_minus_sign() for term in factor.args):
                return sp.Mul(-1, -factor, *(other for other in expr.args if other is not factor))
    return expr


def _merged(expr: sp.Expr) -> sp.Expr:
    """One power of each base in every product."""
    if expr.is_Add:
        return sp.Add(*map(_merged, expr.args))
    if not expr.is_Mul:
        return expr
    exponents: dict[sp.Expr, list[sp.Expr]] = {}
    numbers = [
        factor
        for factor in expr.args
        if factor.is_number and not isinstance(factor, sp.exp) and factor != sp.E
    ]
    for factor in expr.args:
        if factor not in numbers:
            base, exponent = _merged(factor).as_base_exp()
            exponents.setdefault(base, []).append(exponent)
    powers = (
        base ** (own[0] if len(own) == 1 else _short_argument(sp.Add(*own)))
        for base, own in exponents.items()
    )
    return sp.Mul(*numbers, *powers)


def _multiplied_out(expr: sp.Expr) -> list[sp.Expr]:
    if expr.is_Add:
        return [term for part in expr.args for term in _multiplied_out(part)]
    terms = [sp.S.One]
    for factor in sp.Mul.make_args(expr):
        terms = [
            one * other for one in terms for other in (_multiplied_out(factor) if factor.is_Add else [factor])
        ]
    return terms


def _expanded_length(expr: sp.Expr) -> int:
    if expr.is_Add:
        return sum(map(_expanded_length, expr.args))
    if expr.is_Pow and expr.exp.is_Integer:
        return _expanded_length(expr.base) ** min(abs(int(expr.exp)), 8)
    return int(sp.prod(map(_expanded_length, expr.args))) if expr.is_Mul else 1


def _with_short_arguments(expr: sp.Expr) -> sp.Expr:
    def shortened(node: sp.Expr) -> sp.Expr:
        if node.is_Pow:
            return sp.Pow(*map(_short_argument, node.args))
        return node.func(*node.args[:-1], _short_argument(node.args[-1]))

    return expr.replace(lambda node: node.is_Function or (node.is_Pow and not node.exp.is_Integer), shortened)


@functools.lru_cache(maxsize=2048)
def _short_argument(expr: sp.Expr) -> sp.Expr:
    if size(expr) < 6 or not expr.has(sp.Add) or _expanded_length(expr) > _LARGEST_EXPANSION:
        return expr
    expanded = sp.Add(*_multiplied_out(expr))
    return min(expr, expanded, _common_factors(expanded), _factored(expanded), key=size)


def _with_related_gammas(expr: sp.Expr) -> sp.Expr:
    """Gamma functions whose arguments differ by a whole number, through the least of them."""
    arguments = sorted((node.args[0] for node in expr.atoms(sp.gamma)), key=sp.default_sort_key)
    known = {}
    for argument in arguments:
        steps = max(d for other in arguments if (d := sp.expand(argument - other)).is_Integer)
        if 0 < steps <= 8:
            least = next(other for other in arguments if sp.expand(argument - other) == steps)
            known[sp.gamma(argument)] = sp.gamma(least) * sp.Mul(*(least + n for n in range(steps)))
    return expr.xreplace(known)
