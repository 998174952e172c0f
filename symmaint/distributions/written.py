"""From one formula to the pieces of a law, or to the reason why it is none."""

import functools
import itertools
from collections.abc import Iterator

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra import integrate, limit, smooth_pieces, substitute
from symmaint.algebra.cases import SmoothPiece, in_order
from symmaint.algebra.substitution import power
from symmaint.algebra.zeros import sign, zeros
from symmaint.distributions.pieces import Piece, atoms_of, end_value
from symmaint.distributions.witnesses import describe, first_fault, seems_to_vanish
from symmaint.errors import InputError, UndecidedError
from symmaint.notation import TIME, to_text
from symmaint.numerics.exponents import COMPLEMENTS

_UNSUPPORTED = (AppliedUndef, sp.floor, sp.ceiling, sp.frac, sp.Mod, sp.DiracDelta, sp.Derivative)
_HEADS = (sp.erf, sp.lowergamma)
_HIGHEST_POWER = 10_000
_NEVER_FAILS = "so some units would never fail; every life must be finite"


class Fault(Exception):
    """Why a formula is no survival function or hazard, as the end of a sentence."""


@functools.lru_cache(maxsize=256)
def pieces_from(formula: sp.Expr, kind: str) -> tuple[Piece, ...]:
    """`kind` is "survival function" or "hazard". With symbols, only what is evidently wrong is refused."""
    positive = {s: sp.Dummy(s.name, positive=True) for s in formula.free_symbols if s.is_real is None}
    plain = {dummy: symbol for symbol, dummy in positive.items()}
    build = _from_hazard if kind == "hazard" else _from_survival
    try:
        pieces = build(_stretches(formula.xreplace(positive)))
    except Fault as fault:
        raise InputError(f"{to_text(formula)} is not a {kind}: {fault}") from None
    except UndecidedError as error:
        raise UndecidedError(f"cannot use {to_text(formula)} as a {kind}: {error}") from None
    return tuple(Piece(*(part.xreplace(plain) for part in piece)) for piece in pieces)


def _stretches(formula: sp.Expr) -> tuple[SmoothPiece, ...]:
    for node in formula.atoms(*_UNSUPPORTED):
        raise Fault(f"{to_text(node)} cannot be used in one")
    stretches = smooth_pieces(formula, TIME)
    if stretches is None:
        raise UndecidedError(
            "its kinks could not be located exactly and put in order; write it by cases of t"
        )
    return stretches


def _from_survival(stretches: tuple[SmoothPiece, ...]) -> list[Piece]:
    pieces: list[Piece] = []
    for low, high, formula in stretches:
        _require_real(formula, low)
        formula = formula.replace(lambda node: node.is_Add and node.has(*_HEADS), _as_tails)
        start = end_value(formula, low, "+")
        if sign(start) == -1 or sign(start - 1) == 1:
            raise Fault(f"it is {describe(start)} at t = {to_text(low)}, outside [0, 1]")
        if formula == 0:
            return _without_upward_jumps([*pieces, Piece(low, sp.oo, formula)])
        end = _first(
            [age for age in _zeros_after(formula, low) if limit(formula, TIME, age, "-") == 0], low, high
        )
        pieces.append(Piece(low, high if end is None else end, formula))
        _require_nonnegative(pieces[-1].density, pieces[-1], "it rises")
        _require_nonnegative(
            formula, pieces[-1], "it is negative", "; if the life ends earlier, write it by cases of t"
        )
        if end is not None:
            return _without_upward_jumps([*pieces, Piece(end, sp.oo, sp.S.Zero)])
    _without_upward_jumps(pieces)
    _require_vanishing(pieces[-1].survival)
    return pieces


def _as_tails(total: sp.Expr) -> sp.Expr:
    """1 - erf(z) as erfc(z), and likewise for gamma, because the difference is all noise at old ages."""
    heads = {node: COMPLEMENTS[node.func](*node.args) for node in total.atoms(*_HEADS) if node.has(TIME)}
    tails = sp.Add(*(sp.expand_mul(term.xreplace(heads), deep=False) for term in total.args))
    constants = [each.as_independent(TIME, as_Add=True)[0] for each in (total, tails)]
    return tails if constants[0] != 0 and constants[1] == 0 else total


def _from_hazard(stretches: tuple[SmoothPiece, ...]) -> list[Piece]:
    pieces: list[Piece] = []
    accumulated = sp.S.Zero
    for low, high, hazard in itertools.chain.from_iterable(itertools.starmap(_between_poles, stretches)):
        if hazard is sp.oo:
            return [*pieces, Piece(low, sp.oo, sp.S.Zero)]
        _require_real(hazard, low)
        _require_nonnegative(hazard, Piece(low, high, hazard), "it is negative")
        if _diverges(hazard, low, "+"):
            raise Fault(f"its integral is infinite just after t = {to_text(low)}")
        cumulative = accumulated + _integral(hazard, low)
        pieces.append(Piece(low, high, _survival_for(cumulative)))
        if high is sp.oo:
            _require_unbounded(hazard, cumulative)
        elif _diverges(hazard, high, "-") or (accumulated := end_value(cumulative, high, "-")) is sp.oo:
            return [*pieces, Piece(high, sp.oo, sp.S.Zero)]
    return pieces


def _between_poles(low: sp.Expr, high: sp.Expr, hazard: sp.Expr) -> Iterator[SmoothPiece]:
    divisors = sp.Mul(*(node.base for node in hazard.atoms(sp.Pow) if node.exp.is_negative))
    while (pole := _first(_zeros_after(divisors, low), low, high)) is not None and pole != high:
        yield low, pole, hazard
        low = pole
    yield low, high, hazard


def _zeros_after(formula: sp.Expr, low: sp.Expr) -> list[sp.Expr]:
    return [age for age in zeros(formula, TIME) or () if sign(age - low) not in (0, -1)]


def _first(ages: list[sp.Expr], low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """The least of these ages after `low`, unless it lies beyond `high`."""
    inside = [age for age in ages if sign(high - age) != -1]
    ordered = in_order([low, *inside, *([] if high is sp.oo else [high])])
    if ordered is None:
        raise UndecidedError("where the life ends depends on its symbols; give them values")
    return ordered[1] if inside else None


def _integral(hazard: sp.Expr, low: sp.Expr) -> sp.Expr:
    names = {symbol.name for symbol in hazard.free_symbols | low.free_symbols}
    age = sp.Dummy("s", positive=True) if "s" in names else sp.Symbol("s", positive=True)
    integrand = substitute(hazard, {TIME: age})
    closed = integrate(integrand, age, low, TIME).value
    return sp.Integral(integrand, (age, low, TIME)) if _has_huge_power(closed) else closed


def _has_huge_power(cumulative: sp.Expr) -> bool:
    """Whether exp(-cumulative) raises to a power that SymPy would multiply out, beyond any interruption."""
    terms = sp.Add.make_args(sp.expand_mul(cumulative, deep=False)) if cumulative.has(sp.log) else ()
    parts = (term.as_coeff_Mul() for term in terms)
    return any(isinstance(kernel, sp.log) and abs(weight) > _HIGHEST_POWER for weight, kernel in parts)


def _survival_for(cumulative: sp.Expr) -> sp.Expr:
    """exp(-cumulative), with the logarithms turned into powers."""
    factors, rest = [], sp.S.Zero
    for term in sp.Add.make_args(
        sp.expand_mul(cumulative, deep=False) if cumulative.has(sp.log) else cumulative
    ):
        weight, kernel = term.as_independent(sp.log, as_Add=False)
        if isinstance(kernel, sp.log) and not weight.has(TIME):
            factors.append(power(kernel.args[0], -weight))
        else:
            rest += term
    return sp.Mul(*factors, sp.exp(-rest))


def _diverges(hazard: sp.Expr, age: sp.Expr, side: str) -> bool:
    """Whether the hazard is at least a multiple of 1/|t - age| on one side of `age`."""
    scaled = limit(hazard * (TIME - age if side == "+" else age - TIME), TIME, age, side)
    return scaled is not None and sign(scaled) == 1


def _require_real(formula: sp.Expr, low: sp.Expr) -> None:
    if formula.has(sp.nan, sp.zoo, sp.I) or formula.is_infinite:
        raise Fault(f"it has no real value just after t = {to_text(low)}")


def _require_nonnegative(formula: sp.Expr, piece: Piece, complaint: str, advice: str = "") -> None:
    fault = first_fault(formula, piece.low, piece.high)
    if fault is not None:
        value = substitute(piece.survival, {TIME: fault.age})
        where = f"t = {describe(fault.age)}"
        if not fault.is_real:
            raise Fault(f"it has no real value at {where}")
        raise Fault(f"{complaint} at {where}, where it is {describe(value)}{advice}")


def _without_upward_jumps(pieces: list[Piece]) -> list[Piece]:
    for at, mass in atoms_of(pieces):
        if sign(mass) == -1:
            raise Fault(f"it jumps up by {describe(-mass)} at t = {to_text(at)}")
    return pieces


def _require_vanishing(survival: sp.Expr) -> None:
    if not survival.has(TIME):
        raise Fault(f"it stays at {to_text(survival)} as t grows, {_NEVER_FAILS}")
    last = limit(survival, TIME, sp.oo)
    if last is not None and sign(last) in (1, -1):
        raise Fault(f"it tends to {describe(last)} as t grows, {_NEVER_FAILS}")
    if last is None and survival.free_symbols == {TIME} and not seems_to_vanish(survival):
        raise UndecidedError("could not show that it tends to 0")


def _require_unbounded(hazard: sp.Expr, cumulative: sp.Expr) -> None:
    scaled = limit(TIME * sp.log(TIME) * hazard, TIME, sp.oo)
    if scaled is not None and sign(scaled) == 1:
        return
    total = None if cumulative.has(sp.Integral) else limit(cumulative, TIME, sp.oo)
    if (total is not None and total.is_finite) or limit(
        TIME ** sp.Rational(65, 64) * hazard, TIME, sp.oo
    ) == 0:
        value = "finite" if total is None else f"only {describe(total)}"
        raise Fault(f"its integral over all ages is {value}, {_NEVER_FAILS}")
    if total is None and hazard.free_symbols == {TIME}:
        raise UndecidedError("could not show that its integral over all ages is infinite")
