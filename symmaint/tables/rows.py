"""Solving one case, and what comes of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from symmaint.errors import InputError, SymmaintError
from symmaint.frozen import FrozenMapping
from symmaint.models.base import Model
from symmaint.models.registry import model_class
from symmaint.models.renewal_sweep import interior_values
from symmaint.models.solution import value_texts
from symmaint.numerics.value import Value
from symmaint.tables.cases import Case
from symmaint.tables.printed import Comparison, compare

# A model's name travels to other processes more safely than its class, which may come from a user's file.
ModelReference = str | type[Model]
Status = Literal["solved", "bad input", "undecided"]


@dataclass(frozen=True)
class Row:
    """One case's result. `number` is its row in the file of cases, or else its place in the table."""

    number: int
    inputs: Mapping[str, str]
    values: Mapping[str, Value] = field(default_factory=dict)
    regime: str = ""
    optimum: str = ""
    warnings: tuple[str, ...] = ()
    comparisons: Mapping[str, Comparison] = field(default_factory=dict)
    status: Status = "solved"
    error: str = ""

    @property
    def certified(self) -> bool:
        return bool(self.values) and all(value.certified for value in self.values.values())

    def as_dict(self) -> dict[str, Any]:
        """The row as a line of a JSON Lines file holds it."""
        values = self.values.items()
        return {
            "row": self.number,
            "inputs": dict(self.inputs),
            "status": self.status,
            "values": value_texts(self.values),
            "certified": self.certified,
            "enclosures": {name: list(value.enclosure) for name, value in values if value.enclosure},
            "estimated": {name: value.reason for name, value in values if not value.certified},
            "regime": self.regime,
            "optimum": self.optimum,
            "warnings": list(self.warnings),
            "comparisons": {name: vars(each) for name, each in self.comparisons.items()},
            "error": self.error,
        }


def row_from_dict(record: Mapping[str, Any]) -> Row:
    enclosures = {name: (low, high) for name, (low, high) in record["enclosures"].items()}
    return Row(
        record["row"],
        record["inputs"],
        {
            name: Value(text, enclosures.get(name), reason=record["estimated"].get(name, ""))
            for name, text in record["values"].items()
        },
        record["regime"],
        record["optimum"],
        tuple(record["warnings"]),
        {name: Comparison(**each) for name, each in record["comparisons"].items()},
        record["status"],
        record["error"],
    )


def resolve(reference: ModelReference) -> type[Model]:
    return _class_named(reference) if isinstance(reference, str) else reference


_class_named = cache(model_class)


def solve_case(reference: ModelReference, case: Case, digits: int) -> Row:
    """The case's row. Whatever goes wrong stays in that row, so that the others still come out."""
    row = None
    try:
        if case.error:
            raise InputError(case.error)
        kind = resolve(reference)
        if not case.printed and (values := interior_values(kind, case.arguments, digits)):
            return Row(case.number, case.inputs, FrozenMapping(values), "interior", "proved")
        model = kind(**case.arguments)
        solution = model.solve(digits)
        row = Row(
            case.number, case.inputs, solution.values, solution.regime, solution.optimum, solution.warnings
        )
        printed = {name: text for name, text in case.printed.items() if text}
        comparisons = {name: compare(text, model, name, row.values) for name, text in printed.items()}
        return replace(row, comparisons=comparisons)
    except InputError as error:
        return _failed(case, row, "bad input", str(error))
    except Exception as error:
        cause = error if isinstance(error, SymmaintError) else f"unexpected {type(error).__name__}: {error}"
        return _failed(case, row, "undecided", f"undecided: {cause}")


def _failed(case: Case, solved: Row | None, status: Status, cause: str) -> Row:
    return replace(
        solved or Row(case.number, case.inputs), status=status, error=f"row {case.number}: {cause}"
    )
