"""A renewal model in one decision, solved for arrays of its parameters in double precision."""

from collections.abc import Callable, Mapping
from itertools import islice

import numpy as np
import sympy as sp

from symmaint.distributions import Distribution
from symmaint.errors import SymmaintError
from symmaint.methods.renewal.problem import Problem
from symmaint.methods.renewal.vectorized import Doubles, interior_minima
from symmaint.models.arguments import free_symbols
from symmaint.models.base import Model
from symmaint.models.parameters import FunctionParameter, Parameter
from symmaint.models.renewal import RenewalModel
from symmaint.notation import exact
from symmaint.numerics.floats import lambdify

_EXAMPLES_TRIED = 20
_CLEAR_GAIN = 1e-9
_IN_DOMAIN: Mapping[str, Callable[[Doubles, int], np.ndarray]] = {
    "positive": np.greater,
    "nonnegative": np.greater_equal,
    "negative": np.less,
    "nonpositive": np.less_equal,
    "real": lambda values, _: np.isfinite(values),
}


def solve_in_doubles(
    kind: type[Model], shared: Mapping[str, object], arrays: Mapping[str, Doubles]
) -> dict[str, Doubles] | None:
    """Each solved value for each row, NaN where it is not settled; None if the model has no such path."""
    if not issubclass(kind, RenewalModel) or len(kind._decisions()) != 1:
        return None
    rows = _Rows(kind, shared, arrays)
    example = rows.example()
    # A model's own check of its arguments can only be run a row at a time.
    if example is None or example.fixed or len(example._laws()) != 1 or kind._check is not Model._check:
        return None
    problem = example._problem()
    formulas = rows.formulas(problem)
    if formulas is None:
        return None
    columns = {symbol: rows.evaluate(formula) for symbol, formula in formulas.items()}
    shapes, scales = rows.hazards()
    points, ratios = interior_minima(problem, columns, scales)
    settled = rows.in_domain() & np.isin(shapes, ("increasing", "decreasing"))
    sense = kind._words().sense
    if (shapes == "hump").any():
        settled |= rows.in_domain() & (shapes == "hump") & rows.beats_the_ends(ratios, sense)
    values = np.where(settled, points, np.nan), np.where(settled, sense * ratios, np.nan)
    return dict(zip(example._value_names(), values, strict=True))


class _Rows:
    """The model with a symbol in place of each array, through which any formula is evaluated for all rows."""

    def __init__(
        self, kind: type[RenewalModel], shared: Mapping[str, object], arrays: Mapping[str, Doubles]
    ) -> None:
        self._kind, self._shared, self._arrays = kind, shared, arrays
        self._symbols = {name: sp.Symbol(f"array{index}", real=True) for index, name in enumerate(arrays)}
        self._model = kind(**shared, **self._symbols)
        self._size = next(iter(arrays.values())).size

    def evaluate(self, formula: sp.Expr) -> Doubles:
        values = lambdify(tuple(self._symbols.values()), formula, "numpy")(*self._arrays.values())
        return np.broadcast_to(values, self._size).astype(float)

    def example(self) -> RenewalModel | None:
        """A row that stands for its family, which a parameter of exactly 0 does not."""
        for index in islice(np.flatnonzero(np.all(list(self._arrays.values()), axis=0)), _EXAMPLES_TRIED):
            try:
                model = self._kind(
                    **self._shared, **{name: each[index] for name, each in self._arrays.items()}
                )
                model._require_numbers()
                return model
            except SymmaintError:
                continue
        return None

    def formulas(self, problem: Problem) -> dict[sp.Symbol, sp.Expr] | None:
        """Each symbol of the problem in terms of the arrays; None if they also enter in another way."""
        given, law = self._model.given, self._model._laws()[0]
        formulas = {}
        for each in self._kind.declarations():
            if isinstance(each, Parameter) and each.variable in problem.given:
                formulas[each.variable] = given[each.keyword]
            elif isinstance(each, FunctionParameter) and free_symbols(each, given.get(each.keyword)):
                return None
        family = problem._templates[0][0].parameters
        formulas |= {
            family[name]: value
            for name, value in law.parameters.items()
            if family.get(name) in problem.values
        }
        used = set().union(*(formula.free_symbols for formula in formulas.values()))
        return (
            formulas
            if formulas.keys() == problem.values.keys() and used == set(self._symbols.values())
            else None
        )

    def in_domain(self) -> np.ndarray:
        inside = np.logical_and.reduce([np.isfinite(each) for each in self._arrays.values()])
        for each in self._kind.declarations():
            if isinstance(each, Parameter) and each.keyword in self._model.given:
                values = self.evaluate(self._model.given[each.keyword])
                # A parameter that is 0 in some rows only changes the model there, as a discount does.
                inside &= _IN_DOMAIN[each.domain](values, 0) & ((values != 0) | ~values.any())
        return inside

    def hazards(self) -> tuple[np.ndarray, Doubles]:
        """The shape of each row's hazard, and a typical life."""
        law = self._model._laws()[0]
        varying = {
            symbol: self._arrays[name] for name, symbol in self._symbols.items() if symbol in law.free_symbols
        }
        if not varying:
            return np.full(self._size, law.hazard_shape), np.full(self._size, float(law.scale_hint))
        distinct, places = np.unique(np.column_stack(list(varying.values())), axis=0, return_inverse=True)
        described = [_describe(law, dict(zip(varying, row, strict=True))) for row in distinct]
        shapes, scales = zip(*described, strict=True)
        return np.array(shapes)[places], np.array(scales)[places]

    def beats_the_ends(self, ratios: Doubles, sense: int) -> np.ndarray:
        """Past a hump in the hazard the objective improves again, so an end may be better."""
        better = np.ones(self._size, bool)
        results = self._model.derive().results
        for end in "zero", "infinity":
            formula = results.get(f"{self._kind._words().objective}_at_{end}")
            if formula is None or formula.has(sp.Integral, sp.Limit):
                return ~better
            limits = sense * (float(formula) if formula.is_infinite else self.evaluate(formula))
            better &= ratios + _CLEAR_GAIN * np.abs(ratios) < limits
        return better


def _describe(law: Distribution, numbers: Mapping[sp.Symbol, float]) -> tuple[str, float]:
    try:
        concrete = law.subs({symbol: exact(number) for symbol, number in numbers.items()})
        return concrete.hazard_shape, float(concrete.scale_hint)
    except SymmaintError:
        return "unknown", 1.0
