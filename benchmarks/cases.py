"""The age-replacement problems that every tool is given. A planned replacement costs 1."""

import random
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """Numbers are decimal text, which each tool reads as exactly as it can.

    A lognormal life has the median `scale`, and `shape` is its sigma.
    """

    shape: str
    scale: str
    failure_cost: str
    lognormal: bool = False

    def __str__(self) -> str:
        life = "lognormal, σ {}, median {}" if self.lognormal else "Weibull, shape {}, scale {}"
        return f"{life.format(self.shape, self.scale)}, c_f {self.failure_cost}"


TEXTBOOK = Case("2.5", "1000", "5")
HARD = (
    TEXTBOOK,
    Case("2.5", "1e-9", "5"),
    Case("2.5", "0.01", "5"),
    Case("2.5", "1e6", "5"),
    Case("2.5", "1e12", "5"),
    Case("1.2", "1000", "3"),
    Case("1.05", "1000", "5"),
    Case("1.05", "1000", "100"),
    Case("2.5", "1000", "1e8"),
    Case("0.5", "1000", "5", lognormal=True),
    Case("0.5", "1000", "1.95", lognormal=True),
    Case("0.5", "1000", "1.92", lognormal=True),
    Case("1", "1000", "20", lognormal=True),
)


def ordinary(count: int, seed: int) -> list[Case]:
    """Weibull cases that differ in every parameter, so that no tool can reuse an answer."""
    draw = random.Random(seed).uniform
    return [Case(f"{draw(2, 4):.3f}", f"{draw(500, 2000):.1f}", f"{draw(3, 20):.2f}") for _ in range(count)]
