"""True optima from textbook closed forms in mpmath. Nothing here comes from symmaint."""

from itertools import pairwise
from typing import Any

from mpmath import exp, findroot, gammainc, inf, log, log10, mpf, ncdf, npdf, workdps

from benchmarks.cases import Case

GUARD_DIGITS = 20


class Life:
    """A case's law, at the working precision."""

    def __init__(self, case: Case) -> None:
        self.shape, self.scale, self.lognormal = mpf(case.shape), mpf(case.scale), case.lognormal

    def survival(self, age: mpf) -> mpf:
        return ncdf(-self._score(age)) if self.lognormal else exp(-((age / self.scale) ** self.shape))

    def hazard(self, age: mpf) -> mpf:
        if self.lognormal:
            return npdf(self._score(age)) / (self.shape * age * self.survival(age))
        return self.shape / age * (age / self.scale) ** self.shape

    def restricted_mean(self, age: mpf) -> mpf:
        if self.lognormal:
            failed = self.scale * exp(self.shape**2 / 2) * ncdf(self._score(age) - self.shape)
            return failed if age == inf else failed + age * self.survival(age)
        return self.scale / self.shape * gammainc(1 / self.shape, 0, (age / self.scale) ** self.shape)

    def _score(self, age: mpf) -> mpf:
        return log(age / self.scale) / self.shape


def optimum(case: Case, digits: int) -> mpf:
    """The best age: a scan of the slope's sign, a bracketed root, and a comparison with never replacing."""
    with workdps(20):
        rising = [(level, _slope(case, mpf(level) / 8) > 0) for level in range(-96, 49)]
    brackets = [(low, high) for (low, before), (high, after) in pairwise(rising) if after and not before]
    with workdps(digits + GUARD_DIGITS):
        levels = [
            findroot(lambda level: _slope(case, level), (mpf(low) / 8, mpf(high) / 8), solver="anderson")
            for low, high in brackets
        ]
        ages = [mpf(case.scale) * exp(level) for level in levels]
        return min(ages if rising[-1][1] else [*ages, inf], key=lambda age: cost(case, age))


def cost(case: Case, age: mpf) -> mpf:
    life = Life(case)
    return (1 + (mpf(case.failure_cost) - 1) * (1 - life.survival(age))) / life.restricted_mean(age)


def correct_digits(answer: Any, truth: mpf, most: int) -> int:
    """The greatest n, up to `most`, with a relative error of at most 5·10⁻ⁿ, as any rounding to n has."""
    with workdps(most + GUARD_DIGITS):
        age = mpf(str(answer))
        if age == truth:
            return most
        error = abs(age / truth - 1)
        return min(most, int(log10(5 / error))) if error < 0.5 else 0


def _slope(case: Case, level: mpf) -> mpf:
    """Has the sign of the cost's slope at the age scale·exp(level)."""
    life = Life(case)
    age = life.scale * exp(level)
    left = life.hazard(age) * life.restricted_mean(age) - 1 + life.survival(age)
    return left * (mpf(case.failure_cost) - 1) - 1
