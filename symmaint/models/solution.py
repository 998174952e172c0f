"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from symmaint.frozen import FrozenMapping
from symmaint.notation import to_latex, to_text
from symmaint.notation.markdown import escape_markdown, inline_math, markdown_table
from symmaint.numerics.value import Value

Optimality = Literal["proved", "searched", "fixed"]


@dataclass(frozen=True)
class Candidate:
    """A policy that is stationary or locally best, and is not the one returned."""

    kind: Literal["local optimum", "tie", "saddle", "local worst"]
    values: Mapping[str, Value]

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", FrozenMapping(self.values))

    def describe(self) -> str:
        listed = ", ".join(f"{name} = {value}" for name, value in self.values.items())
        return f"Also found, a {self.kind}: {listed}"


@dataclass(frozen=True)
class PolicyPiece:
    """A stretch of time over which a control holds one level."""

    start: Value
    end: Value
    level: Value

    def describe(self) -> str:
        return f"From {self.start} to {self.end} the control is {self.level}"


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

    @property
    def pieces(self) -> tuple[PolicyPiece, ...]:
        """The policy's pieces, if it is a control that is constant piece by piece."""
        return self.policy if isinstance(self.policy, tuple) else ()

    def as_dict(self) -> dict[str, Any]:
        """The solution as `--json` prints it. Numbers are strings, so that no digit is lost."""
        values = self.values.items()
        return {
            "values": value_texts(self.values),
            "certified": self.certified,
            "optimum": self.optimum,
            "regime": self.regime,
            "reason": self.reason,
            "enclosures": {name: list(value.enclosure) for name, value in values if value.enclosure},
            "exact": {name: to_text(value.exact) for name, value in values if value.exact is not None},
            "estimated": {name: value.reason for name, value in values if not value.certified},
            "candidates": [
                {"kind": each.kind, "values": value_texts(each.values)} for each in self.candidates
            ],
            "pieces": [value_texts(vars(piece)) for piece in self.pieces],
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def _repr_markdown_(self) -> str:
        blocks = [
            values_markdown(self.values),
            escape_markdown(f"Optimum {self.optimum}; {self.regime}. {self.reason}"),
            *(escape_markdown(piece.describe()) for piece in self.pieces),
            *(escape_markdown(each.describe()) for each in self.candidates),
            *(escape_markdown(note) for note in self.notes),
            *(f"**Warning.** {escape_markdown(warning)}" for warning in self.warnings),
        ]
        return "\n\n".join(blocks)


def value_texts(values: Mapping[str, Value]) -> dict[str, str]:
    return {name: str(value) for name, value in values.items()}


def values_markdown(values: Mapping[str, Value]) -> str:
    rows = [
        (
            escape_markdown(name),
            str(value) + ("" if value.exact is None else f", exactly {inline_math(to_latex(value.exact))}"),
            "proven" if value.certified else escape_markdown(f"estimated: {value.reason}"),
        )
        for name, value in values.items()
    ]
    return markdown_table(("", "value", "digits"), rows)
