"""A quick guess at the zero of a smooth function that rises through it, on the positive axis."""

from collections.abc import Callable

from flint import arb, ctx

from symmaint.numerics.balls import power_of_two
from symmaint.numerics.precision import working_precision
from symmaint.numerics.roots import Bracket
from symmaint.numerics.special import ZERO

Jet = Callable[[arb], tuple[arb, ...]]
"""A function's value and its first two derivatives by the logarithm of the argument."""

_FIRST_BITS = 256
_MOST_STEPS = 12
_LONGEST_STEP, _NOISE_FACTOR = arb(6), arb(8)
# What rounding errors may take of the precision, and by what a step's error may exceed the step's cube.
_SLACK_BITS, _STEP_SLACK_BITS = 18, 6


def guess_bracket(jet: Jet, start: arb) -> Bracket | None:
    """Exact points that agree to nearly the ambient precision. The caller must prove the change of sign."""
    guess = _guess(jet, start, ctx.prec)
    if guess is None:
        return None
    point = guess.mid()
    reach = (point * power_of_two(_SLACK_BITS - ctx.prec)).max(_NOISE_FACTOR * guess.rad())
    return ((point - reach).mid(), (point + reach).mid()) if reach < point else None


def _guess(jet: Jet, start: arb, bits: int) -> arb | None:
    """Each step triples the digits, so all but the last can be taken at a third of the precision."""
    if bits <= _FIRST_BITS:
        return _converged(jet, start, bits)
    fewer = bits // 3 + 2 * _SLACK_BITS
    with working_precision(fewer):
        guess = _guess(jet, start, fewer)
    return None if guess is None else _converged(jet, guess.mid(), bits)


def _converged(jet: Jet, point: arb, bits: int) -> arb | None:
    """Step to the zero of the power law a + b x^k that has the same jet. The radius is rounding noise."""
    last_step = power_of_two((_SLACK_BITS - _STEP_SLACK_BITS - bits) // 3)
    for _ in range(_MOST_STEPS):
        value, slope, bend = jet(point)
        if not slope > ZERO:
            return None
        newton, power = -value / slope, (bend / slope).mid()
        step = (power * newton).log1p() / power
        size = abs(step)
        if not size < _LONGEST_STEP:
            step = newton.max(-_LONGEST_STEP).min(_LONGEST_STEP)
        point *= step.exp()
        if size < last_step and size * abs(power) < last_step:
            return point
        point = point.mid()
    return None
