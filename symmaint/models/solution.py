"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from symmaint.frozen import FrozenMapping
from symmaint.numerics.value import Value

Optimality = Literal["proved", "searched", "fixed"]


@dataclass(frozen=True)
class Candidate:
    """A policy that is stationary or locally best, and is not the one returned."""

    kind: Literal["local optimum", "tie", "saddle", "local worst"]
    values: Mapping[str, Value]

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", FrozenMapping(self.values))


@dataclass(frozen=True)
class PolicyPiece:
    """A stretch of time over which a control holds one level."""

    start: Value
    end: Value
    level: Value


@dataclass(frozen=True)
class Solution:
    """The best policy of a model and its value.

    `optimum` says how well global optimality is known; it is `fixed` when nothing was left to choose.
    `regime` is a short label for where the optimum lies, and `reason` the argument that puts it there.
    `policy` holds what the values alone do not describe: a control's pieces, or a function of age.
    """

    values: Mapping[str, Value]
    optimum: Optimality
    regime: str
    reason: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    policy: Any = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", FrozenMapping(self.values))

    @property
    def certified(self) -> bool:
        """Whether every value is the correct rounding of a proven enclosure."""
        return all(value.certified for value in self.values.values())
