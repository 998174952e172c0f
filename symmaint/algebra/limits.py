"""Checked limits."""

import functools

import sympy as sp
from flint import arb
from sympy.core.function import AppliedUndef

from symmaint.algebra.asymptotics import LARGE, approach, quick_limit
from symmaint.algebra.cases import KINKED, decide, first_switch
from symmaint.algebra.spotchecks import approaches
from symmaint.algebra.substitution import substitute
from symmaint.algebra.terms import depends, terms_of, total
from symmaint.algebra.timelimit import attempt
from symmaint.algebra.zeros import sign
from symmaint.errors import InputError
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.precision import working_precision

_SECONDS = 2.0
_MAY_JUMP = (
    *KINKED,
    sp.floor,
    sp.ceiling,
    sp.frac,
    sp.Mod,
    sp.atan2,
    sp.acot,
    sp.Integral,
    sp.Sum,
    AppliedUndef,
)


@functools.lru_cache(maxsize=2048)
def limit(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: str = "+") -> sp.Expr | None:
    """The limit from above ("+") or below ("-"); None if none is found that the numbers bear out."""
    if not depends(expr, variable):
        return expr
    point = sp.S.Zero + point
    if not point.is_infinite and (expr.is_polynomial(variable) or _is_regular(expr, variable, point)):
        return substitute(expr, {variable: point})
    return attempt(_SECONDS, _limit_at_infinity, substitute(expr, {variable: approach(point, side)}))


def _is_regular(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr) -> bool:
    """Whether `expr` is smooth around the point. SymPy's series there can hang in one factorization."""
    if expr.free_symbols != {variable} or point.free_symbols or expr.has(*_MAY_JUMP):
        return False
    with working_precision(128):
        centre = to_ball(point)
        around = centre + arb(0, 2.0**-100) * (abs(centre) + 2.0**-100)
        try:
            return bool(compile_ball(expr, (variable,))(around).is_finite())
        except InputError:
            return False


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
