"""Checked limits."""

import functools

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra.asymptotics import LARGE, approach, quick_limit
from symmaint.algebra.cases import decide, first_switch
from symmaint.algebra.spotchecks import approaches
from symmaint.algebra.substitution import substitute
from symmaint.algebra.terms import depends, terms_of, total
from symmaint.algebra.timelimit import attempt
from symmaint.algebra.zeros import sign

_SECONDS = 2.0


@functools.lru_cache(maxsize=2048)
def limit(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: str = "+") -> sp.Expr | None:
    """The limit from above ("+") or below ("-"); None if none is found that the numbers bear out."""
    if not depends(expr, variable):
        return expr
    point = sp.S.Zero + point
    if not point.is_infinite and expr.is_polynomial(variable):
        return substitute(expr, {variable: point})
    return attempt(_SECONDS, _limit_at_infinity, substitute(expr, {variable: approach(point, side)}))


def _limit_at_infinity(expr: sp.Expr) -> sp.Expr | None:
    if (switch := first_switch(expr, LARGE)) is not None:
        side = _eventual_sign(switch)
        return _limit_at_infinity(decide(expr, switch, side)) if side else None
    if any(depends(node, LARGE) for node in expr.atoms(AppliedUndef, sp.Integral)):
        return None
    for form in (expr, total(terms_of(expr, LARGE))):
        found = quick_limit(form, LARGE, sp.oo, "-")
        if found is not None and approaches(expr, LARGE, found) is not False:
            return found
    found = sp.limit(expr, LARGE, sp.oo)
    if found.has(sp.Limit, sp.nan, sp.zoo, sp.AccumBounds) or not _is_sign_free(expr):
        return None
    return found if approaches(expr, LARGE, found) else None


def _is_sign_free(expr: sp.Expr) -> bool:
    """SymPy picks one case silently when the limit depends on a symbolic exponent or rate."""
    growing = (node for node in expr.atoms(sp.Pow, sp.exp) if depends(node, LARGE))
    rates = {c for node in growing for c in terms_of(node.as_base_exp()[1], LARGE).values() if c.free_symbols}
    return len(rates) <= 1 and all(sign(rate) and not rate.is_Add for rate in rates)


def _eventual_sign(switch: sp.Expr) -> int | None:
    for scaled in (switch, sp.expand(switch * LARGE)):
        value = quick_limit(scaled, LARGE, sp.oo, "-")
        if value != 0:
            return None if value is None else sign(value)
    return None
