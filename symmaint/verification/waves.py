"""Integrals of waves that never end, such as that of sin(t)/t: a finite head, and a tail wave by wave."""

from functools import lru_cache
from typing import NamedTuple

import mpmath
import sympy as sp
from flint import arb
from sympy.simplify.fu import TR8

from symmaint.algebra import limit, substitute
from symmaint.numerics.balls import compile_ball, to_ball, to_mpf
from symmaint.numerics.precision import working_precision

_RADIANS_IN_THE_HEAD = 60
_PARTS = 4
_ROUGH_BITS = 64
_LEAST_ACCURACY = 1000


class _Wave(NamedTuple):
    """A sine or cosine of constant `speed` under an envelope that dies away."""

    envelope: sp.Expr
    carrier: sp.Expr
    speed: sp.Expr


class _Split(NamedTuple):
    """The `plain` integrals, which Arb encloses, and the waves that run on from `start`."""

    plain: tuple[sp.Integral, ...]
    waves: tuple[_Wave, ...]
    variable: sp.Symbol
    start: sp.Expr


def is_undamped(integral: sp.Integral) -> bool:
    """Whether it has endless waves that no exponential damps. Arb would spend seconds on them in vain."""
    variable = integral.variables[-1]
    waves, dampers = (
        any(each.has(variable) for each in integral.function.atoms(*kinds))
        for kinds in ((sp.sin, sp.cos), (sp.exp,))
    )
    return waves and not dampers and integral.limits[-1].has(sp.oo, -sp.oo)


def rough_ball(integral: sp.Integral) -> arb:
    """An enclosure to a few digits, which is enough to refute most slips."""
    if (split := _split(integral)) is None:
        return arb.nan()
    tails = (_by_parts(wave, split.variable, split.start) for wave in split.waves)
    return sum([*map(to_ball, split.plain), *tails], arb(0))


def summed_by_half_waves(integral: sp.Integral) -> mpmath.mpf:
    """An estimate at the ambient precision, from the alternating series of each wave's half periods."""
    if (split := _split(integral)) is None or not _has_settled(split):
        return mpmath.nan
    total = sum(to_mpf(to_ball(each)) for each in split.plain)
    count = sp.Dummy("k", real=True)
    for envelope, carrier, speed in split.waves:
        ends = (split.start + each * sp.pi / abs(speed) for each in (count, count + 1))
        half_wave = compile_ball(sp.Integral(envelope * carrier, (split.variable, *ends)), [count])
        terms = [to_mpf(half_wave(arb(each))) for each in range(mpmath.mp.prec // 2)]
        total += mpmath.mp.cohen_alt().update(terms)[0]
    return total


def within_area(function: sp.Expr, variable: sp.Symbol, start: sp.Expr) -> arb:
    """Zero, give or take the integral of the function's size past a positive start, by Cauchy and Schwarz."""
    squares = to_ball(sp.Integral((variable * sp.together(function)) ** 2, (variable, start, sp.oo)))
    area = (squares.abs_upper() / to_ball(start)).sqrt()
    return arb(0, area.abs_upper()) if area.is_finite() else arb.nan()


@lru_cache(maxsize=256)
def _split(integral: sp.Integral) -> _Split | None:
    ((variable, low, high),) = integral.limits
    if high is not sp.oo or low.is_infinite:
        return None
    steady, waves = sp.S.Zero, []
    for term in sp.Add.make_args(sp.expand_mul(TR8(integral.function), deep=False)):
        envelope, carrier = term.as_independent(sp.sin, sp.cos, as_Add=False)
        if not carrier.has(variable):
            steady += term
            continue
        speed = carrier.args[0].diff(variable) if isinstance(carrier, sp.sin | sp.cos) else variable
        if speed.free_symbols or not _is_smooth(envelope) or limit(envelope, variable, high) != 0:
            return None
        waves.append(_Wave(envelope, carrier, speed))
    if not waves:
        return None
    start = sp.ceiling(abs(low) + _RADIANS_IN_THE_HEAD / min(abs(each.speed) for each in waves))
    plain = (
        sp.Integral(integral.function, (variable, low, start)),
        sp.Integral(steady, (variable, start, high)),
    )
    return _Split(plain if steady else plain[:1], tuple(waves), variable, start)


def _has_settled(split: _Split) -> bool:
    """Whether the tails are small and known. The first half waves tell nothing of a peak far out."""
    with working_precision(_ROUGH_BITS):
        doubt = sum((_by_parts(wave, split.variable, split.start) for wave in split.waves), arb(0)).rad()
        heights = (
            substitute(each.envelope / each.speed, {split.variable: split.start}) for each in split.waves
        )
        return bool(doubt * _LEAST_ACCURACY < sum(abs(to_ball(each)) for each in (*split.plain, *heights)))


def _is_smooth(envelope: sp.Expr) -> bool:
    return all(isinstance(each, sp.log | sp.atan) for each in envelope.atoms(sp.Function, sp.Min, sp.Max))


def _by_parts(wave: _Wave, variable: sp.Symbol, start: sp.Expr) -> arb:
    """The boundary terms, give or take what is left of the integral.

    The envelope and its last derivative vanish at infinity, and so then do the derivatives in between.
    """
    envelope, carrier, speed = wave
    total = sp.S.Zero
    for _ in range(_PARTS):
        carrier = -carrier.diff(variable) / speed**2
        total -= substitute(envelope * carrier, {variable: start})
        envelope = -envelope.diff(variable)
    return to_ball(total) + within_area(envelope, variable, start) / to_ball(speed) ** _PARTS
