"""The symbolic zero test."""

import functools
from collections.abc import Iterable, Iterator

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra.canonical import cancels
from symmaint.algebra.cases import KINKED, decide, first_switch, solved_for_a_symbol
from symmaint.algebra.facts import Facts
from symmaint.algebra.integration import integrate
from symmaint.algebra.slopes import slope
from symmaint.algebra.substitution import substitute
from symmaint.algebra.terms import depends, terms_of, total
from symmaint.algebra.timelimit import attempt
from symmaint.notation import Stieltjes

_SECONDS = 6.0
_DIFFERENTIATIONS = 2


def is_zero(expr: sp.Expr, positive: Iterable[sp.Expr] = ()) -> bool:
    """True only if `expr` is shown to be zero wherever it is defined and the `positive` formulas are.

    Integrals are taken to converge, and an unknown function to be as smooth as its derivatives require.
    """
    if expr.is_Atom:
        return bool(expr == 0)
    return _is_zero(expr, Facts(tuple(positive)))


@functools.lru_cache(maxsize=4096)
def _is_zero(expr: sp.Expr, facts: Facts) -> bool:
    return bool(attempt(_SECONDS, _in_every_branch, expr, facts))


def _in_every_branch(expr: sp.Expr, facts: Facts, *, closed: bool = False) -> bool:
    if cancels(expr, facts):
        return True
    switch = first_switch(expr)
    if switch is not None:
        sides = [side for side in (1, -1) if facts.allows(side * switch)]
        return bool(switch.is_extended_real or _is_compared(switch, expr)) and (
            all(
                _in_every_branch(decide(expr, switch, s), facts.given(s * switch), closed=closed)
                for s in sides
            )
            and (facts.sign(switch) in (1, -1) or _on_boundary(expr, switch, facts, closed))
        )
    if not expr.has(sp.Integral, Stieltjes):
        return False
    if _integrands_cancel(expr, facts):
        return True
    if not closed:
        simpler = _with_closed_integrals(expr.replace(_is_against_a_cdf, _by_parts))
        if simpler != expr:
            return _in_every_branch(simpler, facts, closed=True)
    return _is_constant_zero(expr, _DIFFERENTIATIONS)


def _is_compared(switch: sp.Expr, expr: sp.Expr) -> bool:
    """Orderings are only defined for real numbers, but Abs, sign and = also take complex ones."""
    return not any(node.has(*switch.free_symbols) for node in expr.atoms(sp.Abs, sp.sign, sp.Eq, sp.Ne))


def _on_boundary(expr: sp.Expr, switch: sp.Expr, facts: Facts, closed: bool) -> bool:
    expr = decide(expr, switch, 0)
    solution = solved_for_a_symbol(switch)
    if solution is None:
        return _in_every_branch(expr, facts, closed=closed)
    symbol, value = solution
    known = [*facts.positive, *([symbol] if symbol.is_positive else [])]
    facts = Facts()
    for each in (substitute(each, {symbol: value}) for each in known):
        if not facts.allows(each):
            return True
        facts = facts.given(each)
    there = substitute(expr, {symbol: value})
    if there.has(sp.nan, sp.zoo):
        return _divides_by_zero(expr, {symbol: value})
    return _in_every_branch(there, facts, closed=closed)


def _divides_by_zero(expr: sp.Basic, values: dict[sp.Symbol, sp.Expr]) -> bool:
    if expr.is_Pow and expr.exp.is_negative and substitute(expr.base, values) == 0:
        return True
    return (expr.is_Add or expr.is_Mul) and any(_divides_by_zero(part, values) for part in expr.args)


def _integrands_cancel(expr: sp.Expr, facts: Facts) -> bool:
    """Whether it is linear in integrals, and the integrands over each range add up to zero."""
    masks: dict[sp.Integral, sp.Dummy] = {}
    masked = _masked(expr, masks)
    integrands: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = {}
    u = sp.Dummy("u", real=True)
    for node, mask in masks.items():
        weight = slope(masked, mask)
        if weight.has(*masks.values(), sp.Integral, Stieltjes):
            return False
        variable, low, high = node.limits[0]
        term = weight * substitute(node.function, {variable: u})
        integrands[low, high] = integrands.get((low, high), sp.S.Zero) + term
    if not masks or not cancels(masked.xreplace(dict.fromkeys(masks.values(), sp.S.Zero)), facts):
        return False
    return all(
        _in_every_branch(
            integrand, facts.given(u) if low.is_nonnegative and high.is_extended_nonnegative else facts
        )
        for (low, high), integrand in integrands.items()
    )


def _masked(expr: sp.Expr, masks: dict[sp.Integral, sp.Dummy]) -> sp.Expr:
    """With a symbol for each definite integral that is reached through sums and products alone."""
    if _is_definite(expr):
        return masks.setdefault(expr, sp.Dummy())
    return expr.func(*(_masked(part, masks) for part in expr.args)) if expr.is_Add or expr.is_Mul else expr


def _is_definite(node: sp.Basic) -> bool:
    return isinstance(node, sp.Integral) and len(node.limits) == 1 and len(node.limits[0]) == 3


def _is_against_a_cdf(node: sp.Basic) -> bool:
    """Whether it is a Stieltjes integral over a finite range with respect to F, or to 1 - F_bar."""
    if not isinstance(node, Stieltjes) or node.high.is_infinite:
        return False
    law = node.integrator
    is_cdf = isinstance(law, AppliedUndef) and not law.name.endswith("_bar")
    return (is_cdf or isinstance(1 - law, AppliedUndef)) and (node.low == 0 or bool(node.low.is_positive))


def _may_jump(expr: sp.Basic, variable: sp.Symbol) -> bool:
    if not depends(expr, variable):
        return False
    if isinstance(expr, sp.Integral) and len(expr.limits) == 1 and not depends(expr.function, variable):
        return any(_may_jump(end, variable) for end in expr.limits[0][1:])
    if isinstance(expr, (AppliedUndef, Stieltjes, sp.floor, sp.ceiling, *KINKED)):
        return True
    return _may_branch(expr, variable) or any(_may_jump(part, variable) for part in expr.args)


def _may_branch(node: sp.Basic, variable: sp.Symbol) -> bool:
    """Whether the node itself may have a pole or cross a branch cut as the variable moves."""
    if not depends(node, variable):
        return False
    if node.is_Pow:
        return not (node.base.is_positive or (node.exp.is_Integer and node.exp > 0))
    if isinstance(node, sp.log | sp.uppergamma | sp.lowergamma | sp.expint):
        return not node.args[-1].is_positive
    entire = (AppliedUndef, sp.exp, sp.erf, sp.erfc, sp.erfi, sp.sin, sp.cos)
    return isinstance(node, sp.Function | sp.Min | sp.Max) and not isinstance(node, entire)


def _by_parts(node: Stieltjes) -> sp.Expr:
    """Those terms of the integrand that are absolutely continuous, which is exact for any law."""
    integrand, cdf, variable, low, high = node.args
    terms = terms_of(integrand, variable)
    smooth = total({kernel: terms.pop(kernel) for kernel in list(terms) if not _may_jump(kernel, variable)})
    if smooth == 0 or substitute(smooth, {variable: low}).has(sp.nan, sp.zoo):
        return node
    # A cdf is 0 just before 0, which is how an atom there comes to be counted.
    start = sp.S.Zero if low == 0 else substitute(smooth * cdf, {variable: low})
    inside = sp.Integral(smooth.diff(variable) * cdf, (variable, low, high))
    rest = Stieltjes(total(terms), cdf, variable, low, high) if terms else sp.S.Zero
    return substitute(smooth * cdf, {variable: high}) - start - inside + rest


def _with_closed_integrals(expr: sp.Expr) -> sp.Expr:
    def closed(node: sp.Integral) -> sp.Expr:
        variable, low, high = node.limits[0]
        if any(symbol.is_real is None for symbol in node.free_symbols):
            return node
        if node.function.has(*KINKED) and not (high - low).is_extended_nonnegative:
            return node
        return integrate(node.function, variable, low, high, thorough=False).value

    return expr.replace(_is_definite, closed)


def _is_constant_zero(expr: sp.Expr, depth: int) -> bool:
    """Its derivative with respect to an end of an integral is zero, and so is one value."""
    if depth == 0 or expr.has(Stieltjes, *KINKED):
        return False
    for candidate, symbol, start in _candidates(expr):
        if not _is_continuous(candidate, symbol, start):
            continue
        there, rate = substitute(candidate, {symbol: start}), slope(candidate, symbol)
        if all(cancels(part) or _is_constant_zero(part, depth - 1) for part in (there, rate)):
            return True
    return False


def _candidates(expr: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Symbol, sp.Expr]]:
    """A multiple of `expr`, a symbol in it, and the value of that symbol which empties an integral."""
    seen = set()
    for node in sorted(expr.atoms(sp.Integral), key=sp.default_sort_key):
        ends = node.limits[-1][1:]
        solution = solved_for_a_symbol(ends[1] - ends[0], prefer=ends[1]) if len(ends) == 2 else None
        if solution is None or solution in seen or not node.free_symbols <= expr.free_symbols:
            continue
        seen.add(solution)
        symbol, start = solution
        if symbol.is_integer or (symbol.is_nonnegative and not start.is_nonnegative):
            continue
        yield expr, symbol, start
        stand_in = sp.Dummy()
        top = sp.numer(sp.together(expr.xreplace({node: stand_in})))
        coefficient = slope(top, stand_in)
        if coefficient != 0 and not coefficient.has(stand_in) and (top.has(symbol)):
            yield (top / coefficient).xreplace({stand_in: node}), symbol, start


def _is_continuous(expr: sp.Expr, symbol: sp.Symbol, start: sp.Expr) -> bool:
    """Whether `expr` stays on one branch as the symbol moves, and tends to its value at the start."""
    if not symbol.is_extended_real or symbol.is_nonpositive:
        return False
    moving = (node for node in sp.preorder_traversal(expr) if depends(node, symbol))
    return all(_is_regular(node, symbol, start) for node in moving) and _is_finite(expr, {symbol: start})


def _is_regular(node: sp.Basic, symbol: sp.Symbol, start: sp.Expr) -> bool:
    if isinstance(node, sp.Integral):
        variable, *ends = node.limits[-1]
        finite = [end for end in ends if not end.is_infinite]
        if len(finite) < 2 and depends(node.function, symbol):
            return False
        return all(_is_finite(substitute(node.function, {variable: end}), {symbol: start}) for end in finite)
    if node.is_Pow and not node.exp.is_positive and cancels(substitute(node.base, {symbol: start})):
        return False
    # A pole elsewhere does no harm: the two sides of it are continuations of each other.
    return bool(node.is_Pow and node.exp.is_Integer) or not _may_branch(node, symbol)


def _is_finite(expr: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> bool:
    there = substitute(expr, values).replace(lambda node: isinstance(node, sp.Integral), lambda _: sp.Dummy())
    return not there.has(sp.nan, sp.zoo, sp.oo, -sp.oo)
