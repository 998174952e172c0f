"""The parts of a report that come from a paper's models: parameters, derivation, optimum and figures."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symmaint.errors import InputError, SymmaintError, UndecidedError, unknown_name
from symmaint.methods.derivation import Derivation
from symmaint.models.base import Model
from symmaint.models.parameters import Choice, Declaration, Flag
from symmaint.models.solution import Solution
from symmaint.notation import to_latex, to_latex_lines
from symmaint.notation.printing.prose import symbol_names
from symmaint.numerics.value import Value
from symmaint.reports.document import Block, Inline, Math, Paragraph, Picture, Section, Table, row, say
from symmaint.reports.formulas import equation, number, prose
from symmaint.reports.plots import chart_names, chart_of, require_matplotlib
from symmaint.verification.paper import Exhibit

_DIGITS = 8
_CELL = 28  # letters


class Exhibition:
    """One paper's exhibits. A step that an earlier one has shown is not shown again."""

    def __init__(self, exhibits: Sequence[Exhibit]) -> None:
        self._shown: set[sp.Basic | str] = set()
        self._names: frozenset[str] = frozenset()
        self.omissions: list[str] = []
        self.sections = [
            Section(each.title or each.model.title, tuple(self._blocks(each))) for each in exhibits
        ]

    def _blocks(self, exhibit: Exhibit) -> Iterator[Block]:
        model = exhibit.model
        yield _parameters(model)
        try:
            yield from self._steps(model.derive())
        except UndecidedError as error:
            yield self._left_out(f"The derivation of {model.name}", error)
        if not _has_numbers(model):
            return
        try:
            yield from _optimum(model.solve(_DIGITS), self._names)
        except UndecidedError as error:
            yield self._left_out(f"The optimum of {model.name}", error)
        yield from self._figures(exhibit)

    def _steps(self, derivation: Derivation) -> Iterator[Block]:
        self._names |= symbol_names(step.equation for step in derivation.steps)
        written = partial(prose, names=self._names)
        new = {step.equation: step for step in reversed(derivation.steps) if step.equation not in self._shown}
        if any(step.equation in self._shown for step in derivation.steps):
            yield say("Steps that were shown above are not repeated.")
        steps = [step for step in derivation.steps if new.get(step.equation) is step]
        for place, step in enumerate(steps, start=1):
            yield say(*written(step.sentence), lead=f"Step {place}{', not in the paper' * step.ours}.")
            yield equation(step.equation)
            yield say("Check: ", *written(step.check), aside=True)
        yield from (say(*written(note)) for note in derivation.notes if note not in self._shown)
        self._shown.update(new, derivation.notes)

    def _figures(self, exhibit: Exhibit) -> Iterator[Block]:
        known = chart_names(exhibit.model)
        for name in known if exhibit.charts is None else exhibit.charts:
            if name not in known:
                raise unknown_name("chart", str(name), known)
            try:
                require_matplotlib()
                yield Picture(chart_of(exhibit.model, name))
            except SymmaintError as error:
                yield self._left_out(f"The figure {name!r} of {exhibit.model.name}", error)

    def _left_out(self, what: str, error: SymmaintError) -> Paragraph:
        self.omissions.append(f"{what} is left out: {error}")
        return say(self.omissions[-1])


def _has_numbers(model: Model) -> bool:
    try:
        model._require_numbers()
    except InputError:
        return False
    return True


def _parameters(model: Model) -> Table:
    rows = tuple(
        row(
            each.keyword if isinstance(each, Choice | Flag) else _symbol(each.symbol),
            each.meaning,
            _given(each, model.given.get(each.keyword)),
        )
        for each in model.declarations()
    )
    rows += tuple(row(_symbol(symbol.name), "", _formula(value)) for symbol, value in model.bound.items())
    if not model.given:
        return Table({"Symbol": 0.2, "Meaning": 0.8}, tuple(row(*each.cells[:2]) for each in rows))
    return Table({"Symbol": 0.2, "Meaning": 0.44, "Given": 0.36}, rows)


def _given(declaration: Declaration[Any], held: object) -> Inline:
    if held is None:
        return ""
    return _formula(held) if isinstance(held, sp.Basic) else declaration.text(held)


def _formula(expression: sp.Basic) -> Math:
    return Math(to_latex_lines(expression, _CELL))


def _symbol(name: str) -> Math:
    return Math(to_latex(sp.Symbol(name)))


def _optimum(solution: Solution, names: frozenset[str]) -> Iterator[Block]:
    lead = "The given policy." if solution.optimum == "fixed" else f"Optimum, {solution.optimum}."
    yield say(*prose(solution.reason, names), lead=lead)
    rows = tuple(
        row(_symbol(name), number(str(value)), (say(*_certainty(value)),))
        for name, value in solution.values.items()
    )
    yield Table({"Quantity": 0.2, "Value": 0.22, "Digits": 0.58}, rows)
    remarks = [f"{each.describe()}." for each in solution.pieces]
    remarks += [f"{each.describe()}." for each in solution.candidates]
    if remarks or solution.notes:
        yield say(*prose(" ".join([*remarks, *solution.notes]), names))
    yield from (say(warning, lead="Warning.") for warning in solution.warnings)


def _certainty(value: Value) -> list[Inline]:
    if not value.certified:
        return [f"estimated: {value.reason}"]
    return ["proven"] if value.exact is None else ["proven; exactly ", _formula(value.exact)]
