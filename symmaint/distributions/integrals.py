"""Integrals of a law, piece by piece and atom by atom."""

import functools
from collections.abc import Mapping, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra import Integrated, integrate, limit, substitute, tidy
from symmaint.algebra.cases import KINKED, SmoothPiece, smooth_pieces
from symmaint.algebra.integration import combined
from symmaint.algebra.zeros import sign
from symmaint.distributions.pieces import Atom, Piece, atoms_of, end_value
from symmaint.notation import TIME, Stieltjes

_END = sp.Dummy("T", positive=True)
_DISCOUNT = sp.Dummy("alpha", positive=True)
_AGE = sp.Symbol("u", positive=True)


def restricted_mean(
    pieces: tuple[Piece, ...], values: Mapping[sp.Symbol, sp.Expr], end: sp.Expr, discount: sp.Expr
) -> Integrated:
    """Derived for a template and a symbolic end, and then given its values."""
    if end == 0:
        return Integrated(sp.S.Zero, "the range is empty", True)
    rate = discount if discount == 0 or discount.is_nonpositive else _DISCOUNT
    general = _restricted_mean(pieces, rate, sp.oo if end is sp.oo else _END)
    value = substitute(general.value, {**values, _END: end, _DISCOUNT: discount})
    if general.value.has(sp.Integral, sp.hyper) and _may_be_special(values):
        concrete = tuple(Piece(*(substitute(part, values) for part in piece)) for piece in pieces)
        special = restricted_mean(concrete, {}, end, discount)
        if special.closed and not special.value.has(sp.hyper):
            return special
    return general._replace(value=value, closed=not value.has(sp.Integral))


def _may_be_special(values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """A shape such as 2 or 1/2 may have a closed form that its family lacks."""
    shapes = [value for symbol, value in values.items() if symbol.name == "shape"]
    is_plain = all(shape.is_Rational and shape.p <= 4 and shape.q <= 4 for shape in shapes)
    return bool(shapes) and is_plain and not any(value.has(TIME) for value in values.values())


@functools.lru_cache(maxsize=256)
def _restricted_mean(pieces: tuple[Piece, ...], discount: sp.Expr, end: sp.Expr) -> Integrated:
    taken = set().union(*(piece.survival.free_symbols for piece in pieces))
    age = sp.Dummy("u", positive=True) if _AGE in taken else _AGE
    parts, branches, so_far = [], [], sp.S.Zero
    for low, high, survival in pieces:
        integrand = sp.exp(-discount * age) * substitute(survival, {TIME: age})
        if end is not sp.oo:
            parts.append(integrate(integrand, age, low, end, thorough=False))
            branches.append((so_far + parts[-1].value, sp.true if high is sp.oo else end < high))
        if end is sp.oo or high is not sp.oo:
            parts.append(integrate(integrand, age, low, high, thorough=False))
            so_far += parts[-1].value
    if len(pieces) > 1:
        so_far, branches = tidy(so_far), [(tidy(value), condition) for value, condition in branches]
    return combined(so_far if end is sp.oo else sp.Piecewise(*branches), parts)


def stieltjes(
    pieces: Sequence[Piece],
    atoms: Sequence[Atom],
    integrand: sp.Expr,
    variable: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
) -> Integrated:
    """The integral with respect to a law's cdf, in closed form where there is one."""
    density = [(substitute(p.density, {TIME: variable}), variable < p.high) for p in pieces[:-1]]
    weighted = [(integrand * formula, condition) for formula, condition in density]
    weighted.append((integrand * substitute(pieces[-1].density, {TIME: variable}), sp.true))
    continuous = integrate(sp.Piecewise(*weighted), variable, low, high)
    value = continuous.value + _over_atoms(atoms, integrand, variable, low, high)
    return combined(tidy(value) if atoms else value, [continuous])


def unevaluated_stieltjes(
    pieces: Sequence[Piece],
    atoms: Sequence[Atom],
    integrand: sp.Expr,
    variable: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
) -> sp.Expr:
    """The same as ordinary integrals over smooth stretches, plus the atoms."""
    total = _over_atoms(atoms, integrand, variable, low, high)
    for piece in pieces:
        if piece.density != 0 and integrand != 0:
            start = low if piece.low == 0 else sp.Max(low, sp.Min(piece.low, high))
            end = high if piece.high is sp.oo else sp.Min(high, sp.Max(piece.high, low))
            if start != end:
                density = substitute(piece.density, {TIME: variable})
                total += sp.Integral(integrand * density, (variable, start, end))
    return total


def expand_stieltjes(expr: sp.Expr) -> sp.Expr:
    """Stieltjes integrals whose integrator is an explicit formula, as ordinary integrals and atoms."""
    return expr.replace(lambda node: isinstance(node, Stieltjes), _expanded)


def _expanded(node: Stieltjes) -> sp.Expr:
    integrand, integrator, variable, low, high = node.args
    if integrator.atoms(AppliedUndef):
        return node
    taken = TIME in integrator.free_symbols - {variable}
    stretches = None if taken else smooth_pieces(substitute(integrator, {variable: TIME}), TIME)
    if stretches is None:
        is_smooth = not integrator.has(*KINKED)
        return (
            sp.Integral(integrand * integrator.diff(variable), (variable, low, high)) if is_smooth else node
        )
    before = _value_before_zero(stretches)
    pieces = [Piece(start, end, 1 + before - part) for start, end, part in stretches]
    return unevaluated_stieltjes(pieces, atoms_of(pieces), integrand, variable, low, high)


def _value_before_zero(stretches: Sequence[SmoothPiece]) -> sp.Expr:
    """0 for a cdf and 1 for a survival function; anything else is taken to have no jump at 0."""
    first, last = end_value(stretches[0][2], sp.S.Zero, "+"), limit(stretches[-1][2], TIME, sp.oo)
    is_probability = sign(first) != -1 and sign(1 - first) != -1
    return 1 - last if is_probability and last in (0, 1) else first


def _over_atoms(
    atoms: Sequence[Atom], integrand: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> sp.Expr:
    total = sp.S.Zero
    for at, mass in atoms:
        above = sp.true if low == 0 else sp.Eq(low, 0) if at == 0 else low < at
        counted = sp.And(above, sp.true if high is sp.oo or at == 0 else high >= at)
        if counted is not sp.false:
            total += sp.Piecewise((mass * substitute(integrand, {variable: at}), counted), (0, True))
    return total
