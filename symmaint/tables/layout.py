"""A table's columns, and a row as the text of its cells."""

from dataclasses import dataclass
from functools import cached_property

from symmaint.errors import InputError, SymmaintError, unknown_name
from symmaint.models.base import Model
from symmaint.notation import name_key
from symmaint.tables.cases import Cases, distinct
from symmaint.tables.rows import Row

STATUS_COLUMNS = ("regime", "optimum", "certified", "notes", "error")


@dataclass(frozen=True)
class Layout:
    """`constant` are the inputs that all rows share; a table for reading states them once."""

    model: str
    digits: int
    inputs: tuple[str, ...]
    values: tuple[str, ...]
    parameters: frozenset[str]
    constant: tuple[str, ...] = ()
    compared: tuple[str, ...] = ()

    @cached_property
    def input_headings(self) -> dict[str, str]:
        """The inputs that have a column, with its heading. A fixed decision shares its value's column."""
        taken = {*self.result_headings, *STATUS_COLUMNS}
        shown = [name for name in self.inputs if name not in self.values or name not in self.parameters]
        return {name: distinct(name, taken | set(self.inputs) - {name}) for name in shown}

    @cached_property
    def result_headings(self) -> list[str]:
        suffixes = "", "_printed", "_verdict"
        return [
            name + suffix for name in self.values for suffix in suffixes[: 3 if name in self.compared else 1]
        ]

    @cached_property
    def headings(self) -> list[str]:
        return [*self.input_headings.values(), *self.result_headings, *STATUS_COLUMNS]

    def cells(self, row: Row) -> dict[str, str]:
        """The text under each heading."""
        cells = {heading: row.inputs.get(name, "") for name, heading in self.input_headings.items()}
        for name in self.values:
            given = row.inputs.get(name, "") if name in self.parameters else ""
            cells[name] = str(row.values.get(name, given))
            if name in self.compared:
                comparison = row.comparisons.get(name)
                cells[f"{name}_printed"] = comparison.printed if comparison else ""
                cells[f"{name}_verdict"] = comparison.verdict if comparison else ""
        further = [f"{name} = {value}" for name, value in row.values.items() if name not in self.values]
        return cells | {
            "regime": row.regime,
            "optimum": row.optimum,
            "certified": str(row.certified).lower() if row.values else "",
            "notes": "; ".join([*further, *row.warnings]),
            "error": row.error,
        }


def lay_out(model: type[Model], cases: Cases, digits: int) -> Layout:
    """The columns that these cases need. An error that every case shares is raised here, once."""
    values = _value_names(model, cases)
    spelt = {name_key(name): name for name in values}
    for index, name in cases.compared.items():
        if name_key(name) not in spelt:
            raise unknown_name("solved value", name, values)
        cases.compared[index] = spelt[name_key(name)]
    if len(set(cases.compared.values())) < len(cases.compared):
        raise InputError("two columns are compared with one value; compare them one at a time")
    return Layout(
        model.name,
        digits,
        cases.input_columns,
        values,
        frozenset(cases.input_columns) - set(cases.passed_through),
        tuple(name for name in cases.shared if name not in cases.headings),
        tuple(cases.compared.values()),
    )


def _value_names(model: type[Model], cases: Cases) -> tuple[str, ...]:
    """Which values there are depends on which arguments are given, so ask one case of each kind."""
    names: dict[str, None] = {}
    settled: set[frozenset[str]] = set()
    errors: set[str] = set()
    for case in cases:
        kind = frozenset(case.arguments)
        if case.error or kind in settled:
            continue
        try:
            example = model(**case.arguments)
            example._require_numbers()
        except SymmaintError as error:
            if len(errors) < 2:
                errors.add(str(error))
            continue
        names |= dict.fromkeys(example._value_names())
        settled.add(kind)
        if not cases.has_rows:
            break
    if not names and len(errors) == 1:
        raise InputError(errors.pop())
    return tuple(names or model()._value_names())
