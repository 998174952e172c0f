"""Averages over simulated cycles, with standard errors, in bounded memory."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symmaint.errors import UndecidedError

Doubles = NDArray[np.float64]
Cycles = Callable[[int], tuple[Doubles, Doubles]]

_BLOCK = 1 << 16
_HISTORIES = 64
_NEGLIGIBLE_DISCOUNT = 1e-13


@dataclass(frozen=True)
class Estimate:
    value: float
    standard_error: float
    samples: int


def mean(draw: Callable[[int], Doubles], count: int) -> Estimate:
    return long_run_rate(lambda size: (draw(size), np.ones(size)), count)


def long_run_rate(draw: Cycles, count: int) -> Estimate:
    """Total cost over total time; the error is by the delta method."""
    pilot = None
    sums = np.zeros(5)
    for size in _blocks(count):
        cost, length = draw(size)
        if not length.sum() > 0:
            raise UndecidedError("under this policy no time passes, so there is no process to simulate")
        # Residuals from a first estimate keep the sums of squares free of cancellation.
        pilot = cost.sum() / length.sum() if pilot is None else pilot
        residual = cost - pilot * length
        products = residual, length, residual * residual, residual * length, length * length
        sums += [product.sum() for product in products]
    shift = sums[0] / sums[1]
    spread = max(sums[2] - 2 * shift * sums[3] + shift**2 * sums[4], 0.0)
    return Estimate(float(pilot + shift), float(np.sqrt(spread) / sums[1]), count)


def discounted_total(draw: Cycles, count: int, discount: float) -> Estimate:
    """The present value of an endless history; `draw` discounts each cycle's cost to that cycle's start.

    The cycles are dealt into independent histories. Each is closed into a ring, so that it has no end,
    and is valued from every one of its cycles.
    """
    cycles = min(count // _HISTORIES, _BLOCK)

    def history() -> float:
        value, length = draw(cycles)
        if not discount * length.sum() > 0:
            raise UndecidedError("under this policy no time passes, so there is no process to simulate")
        elapsed, reach = discount * length, 1
        while np.exp(-elapsed.min()) > _NEGLIGIBLE_DISCOUNT:
            value = value + np.exp(-elapsed) * np.roll(value, -reach)
            elapsed = elapsed + np.roll(elapsed, -reach)
            reach = 2 * reach % cycles
        return float(value.mean())

    return mean(lambda size: np.array([history() for _ in range(size)]), count // cycles)


def _blocks(count: int) -> Iterator[int]:
    for start in range(0, count, _BLOCK):
        yield min(_BLOCK, count - start)
