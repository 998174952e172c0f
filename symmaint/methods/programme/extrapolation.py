"""From ever finer grids to numbers with an error estimate, and to the digits that it supports."""

import itertools
import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from flint import arb

from symmaint.errors import UndecidedError
from symmaint.methods.programme.grid import TOO_MANY_FAILURES, Profile, Scheme
from symmaint.numerics.decimals import bounds_of, nearest_text
from symmaint.numerics.value import Value

# The finest grids take most of the time, so the effort allowed falls as these digits are reached.
_EFFORTS = ((8, 1.0), (10, 0.3), (math.inf, 0.03))
_LEAST_REFINEMENT = 16
_SAFETY = 2
_ROUNDOFF = 2e-12


class Estimate(NamedTuple):
    number: float
    error: float

    @property
    def digits(self) -> int:
        """How many digits are within one unit of the truth: half for the error, half for rounding."""
        if not self.error < abs(self.number):
            return 0
        leading = math.floor(math.log10(abs(self.number) - self.error))
        return max(leading + 1 - math.ceil(math.log10(2 * self.error)), 0)

    def value(self, digits: int) -> Value:
        reason = f"extrapolated from several grids, with an estimated error of {self.error:.0e}"
        shown = min(digits, self.digits)
        if shown == 0:
            return Value("0", reason=f"no digit is known: it is about {self.number:.1e}, {reason}")
        return Value(nearest_text(bounds_of(arb(self.number), shown), shown), reason=reason)


def extrapolate(
    scheme: Scheme, read: Callable[[Profile, int], Mapping[str, float]], size: float, digits: int
) -> dict[str, Estimate]:
    """Refine until the numbers that `read` takes from a profile have their digits, or the effort is spent.

    `read` also gets the index of the horizon. `size` is that of the terms that the numbers were summed from.
    """
    history: list[Mapping[str, float]] = []
    found: dict[str, Estimate] = {}
    for refinement in (2**level for level in itertools.count()):
        reached = min((each.digits for each in found.values()), default=0)
        allowed = next(effort for goal, effort in _EFFORTS if reached < goal)
        if scheme.effort(refinement) > allowed or (reached >= digits and refinement > _LEAST_REFINEMENT):
            break
        profile = scheme.profile(refinement)
        numbers = {} if profile is None else read(profile, scheme.grid.inner * refinement)
        history = [*history, numbers] if numbers and all(map(math.isfinite, numbers.values())) else []
        if len(history) >= 4:
            found = {name: _richardson([each[name] for each in history], size) for name in numbers}
            if all(each.error <= 2 * _ROUNDOFF * size for each in found.values()):
                break
    if len(history) < 4:
        raise UndecidedError(TOO_MANY_FAILURES)
    return found


def _richardson(numbers: list[float], size: float) -> Estimate:
    """The free boundary leaves an erratic error of third order, so one small change alone is not trusted."""
    third, second, last = ((4 * fine - coarse) / 3 for coarse, fine in itertools.pairwise(numbers[-4:]))
    change = max(abs(last - second), abs(second - third) / 4)
    return Estimate(last, _SAFETY * change + _ROUNDOFF * size + 4 * math.ulp(last))
