"""Polynomial panels on Radau nodes: running integrals and interpolants to any number of digits.

Arb serves here as fast floating point. Errors are estimated from the last Legendre coefficients, not
proven, so whatever is built on these panels must be confirmed at a second precision.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import lru_cache

from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpq_poly

from symmaint.numerics.balls import Exact, to_ball
from symmaint.numerics.precision import bits_for, working_precision

GUARD_BITS = 64
_MOST_EXTRA_BITS = 40_000


def panel_precision(digits: int) -> AbstractContextManager[None]:
    """The working precision for panels that are good to `digits`."""
    return working_precision(bits_for(digits) + GUARD_BITS)


def power_of_ten(exponent: float) -> arb:
    return (arb(10) ** exponent).mid()


def sharpened(evaluate: Callable[[], Sequence[arb]]) -> list[arb] | None:
    """Values of order one or less, with the precision raised until cancellation has done no harm."""
    bits = ctx.prec
    values, extra = evaluate(), GUARD_BITS
    while any(value.rel_one_accuracy_bits() < bits - GUARD_BITS // 2 for value in values):
        if extra > _MOST_EXTRA_BITS:
            return None
        with working_precision(bits + extra):
            values = evaluate()
        extra *= 3
    return [value.mid() for value in values]


def resolved(evaluate: Callable[[], arb], bits: int = 30) -> arb:
    """A value of any size to `bits` of its own; zero if no precision tells it from zero, or else NaN."""
    for factor in (1, 2, 4, 8, 16):
        with working_precision(factor * ctx.prec):
            value = evaluate()
        if value.rel_accuracy_bits() >= bits:
            return value.mid()
    return arb(0) if value.is_finite() and value.contains(0) else arb.nan()


@dataclass(frozen=True)
class Rule:
    """Nodes in (-1, 1], the last of which is 1, and the matrices that act on a column of values there."""

    tolerance: arb
    nodes: tuple[arb, ...]
    running: arb_mat
    legendre: arb_mat
    powers: arb_mat
    last_terms: arb_mat

    def points(self, start: arb, width: arb) -> list[arb]:
        half = width / 2
        return [(start + half * (node + 1)).mid() for node in self.nodes]

    def integrate(self, rows: Sequence[Sequence[arb]], width: arb) -> list[list[arb]]:
        """For each column, its integral from the panel's start to every node."""
        return (self.running * arb_mat(rows) * (width / 2)).mid().tolist()

    def errors(self, rows: Sequence[Sequence[arb]]) -> list[arb]:
        """For each column, how far its interpolant may be from the function."""
        terms = (self.last_terms * arb_mat(rows)).transpose().tolist()
        return [sum(map(abs, column), arb(0)).mid() for column in terms]

    def interpolants(self, rows: Sequence[Sequence[arb]]) -> list[arb_poly]:
        """For each column, its polynomial on (-1, 1)."""
        terms = self.powers * (self.legendre * arb_mat(rows)).mid()
        return [arb_poly(column) for column in terms.mid().transpose().tolist()]

    def growth(self, error: arb) -> float:
        """The factor on a panel's width that should bring `error` just under the tolerance."""
        excess = min(max(float(error / self.tolerance), 1e-300), 1e300)
        power = -1 / len(self.nodes)
        # At a high order a fixed margin would ask for an error below the noise, and panels would only shrink.
        margin = 0.85 if excess > 1 else max(0.85, 100**power)
        return min(max(margin * excess**power, 0.3), 2.5)


@lru_cache(maxsize=32)
def radau_rule(digits: int) -> Rule:
    order = 4 * math.ceil(digits / 3) + 4
    # The recurrence for the Legendre polynomials widens its balls by more than a bit a step.
    with working_precision(bits_for(digits) + 2 * GUARD_BITS + 2 * order):
        nodes = [*(_radau_node(order, k) for k in range(order - 1, 0, -1)), arb(1)]
        table = [_legendre_values(order, node) for node in nodes]
        weights = [(1 + x) / (order * row[order - 1]) ** 2 for x, row in zip(nodes, table, strict=True)]
        legendre = [
            [weight * row[k] * (k + 0.5) for weight, row in zip(weights, table, strict=True)]
            for k in range(order)
        ]
        integrals = [
            [1 + row[1], *((row[k + 1] - row[k - 1]) / (2 * k + 1) for k in range(1, order))] for row in table
        ]
        powers = [[*fmpq_poly.legendre_p(k).coeffs(), *[fmpq(0)] * (order - 1 - k)] for k in range(order)]
        return Rule(
            tolerance=power_of_ten(-digits),
            nodes=tuple(nodes),
            running=(arb_mat(integrals) * arb_mat(legendre)).mid(),
            legendre=arb_mat(legendre).mid(),
            powers=arb_mat(powers).transpose().mid(),
            last_terms=arb_mat(legendre[-2:]).mid(),
        )


def _radau_node(order: int, index: int) -> arb:
    """A zero of P_n - P_(n-1), by Newton's method from its asymptotic place."""
    x = arb(math.cos((index + 0.25) * math.pi / order))
    for _ in range(ctx.prec.bit_length()):
        upper, lower = x.legendre_p(order), x.legendre_p(order - 1)
        x = (x - (upper - lower) * (1 + x) / (order * (upper + lower))).mid()
    return x


def _legendre_values(order: int, x: arb) -> list[arb]:
    values = [arb(1), x]
    for k in range(1, order):
        values.append(((2 * k + 1) * x * values[k] - k * values[k - 1]) / (k + 1))
    return values


@dataclass(frozen=True)
class Stretch:
    """An interval, seen from a variable u that runs over the whole line.

    A power or a logarithm at either end becomes an exponential in u, which a few panels resolve.
    `high` is None for an interval without end; u = 0 then lies `scale` beyond `low`.
    """

    low: arb
    high: Exact | arb | None
    scale: arb

    def place(self, u: arb) -> tuple[arb, arb]:
        """The point that belongs to u, and its derivative by u."""
        grown = self.scale * u.exp()
        if self.high is None:
            return self.low + grown, grown
        share = 1 / (1 + grown / (to_ball(self.high) - self.low))
        return self.low + grown * share, grown * share * share

    def locate(self, point: arb) -> arb:
        """The u that belongs to a point."""
        grown = point - self.low
        if self.high is not None:
            grown *= (to_ball(self.high) - self.low) / (to_ball(self.high) - point)
        return (grown / self.scale).log().mid()
