"""Refusals of a rate that cannot be integrated over the times at which a model needs it."""

from collections.abc import Iterator

import sympy as sp

from symmaint.algebra import limit, substitute
from symmaint.algebra.cases import smooth_pieces
from symmaint.algebra.zeros import sign, zeros
from symmaint.distributions.witnesses import first_complex_age
from symmaint.errors import InputError
from symmaint.models.base import Model
from symmaint.models.parameters import FunctionParameter
from symmaint.notation import TIME, to_text


def require_integrable_rate(model: Model, keyword: str, end: sp.Expr) -> None:
    """Refuse the model's formula if it is seen to be complex, or to have a pole, before the time `end`."""
    declaration: FunctionParameter = getattr(type(model), keyword)
    formula = getattr(model, keyword)(TIME)
    if end == 0 or formula.is_polynomial(TIME):
        return
    for low, high, smooth in smooth_pieces(formula, TIME, sp.S.Zero, end) or ():
        for time, fault in _faults(smooth, low, high, end):
            raise InputError(f"{declaration.both_names} {fault} at {declaration.argument} = {to_text(time)}")


def _faults(formula: sp.Expr, low: sp.Expr, high: sp.Expr, end: sp.Expr) -> Iterator[tuple[sp.Expr, str]]:
    if (time := first_complex_age(formula, low, high)) is not None:
        yield time, "is not a finite real number"
    divisors = [power.base for power in formula.atoms(sp.Pow) if power.exp.is_negative]
    points = {point for each in divisors for point in zeros(each, TIME) or ()}
    for point in sorted(points - {end}, key=sp.default_sort_key):
        after, before = sign(point - low), sign(high - point)
        inside = after in (0, 1) and before in (0, 1)
        if inside and _has_pole(formula, point, "+" if before else "-"):
            yield point, "cannot be integrated: it diverges"


def _has_pole(formula: sp.Expr, point: sp.Expr, side: str) -> bool:
    """Whether the formula grows at least like the reciprocal of the distance from the point."""
    residue = limit(
        TIME * substitute(formula, {TIME: point + (TIME if side == "+" else -TIME)}), TIME, sp.S.Zero
    )
    return residue is not None and bool(residue.is_extended_nonzero)
