"""How an optimum moves with a parameter: the implicit function theorem and the envelope theorem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import flint
import mpmath
import sympy as sp
from flint import arb, arb_mat

from symmaint.algebra import tidy
from symmaint.errors import InputError, UndecidedError
from symmaint.frozen import FrozenMapping
from symmaint.models.arguments import find_declaration, law_parameter, unknown_parameter
from symmaint.models.base import MOST_DIGITS, Model, Stationarity
from symmaint.models.differences import by_differences
from symmaint.models.parameters import Decision, Law, Parameter
from symmaint.models.solution import Solution, values_markdown
from symmaint.notation import name_key, to_latex
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.floats import lambdify
from symmaint.numerics.rounding import certify_all, estimate_all
from symmaint.numerics.value import Value


@dataclass(frozen=True)
class Sensitivity:
    """The derivative of each solved value by `parameter`, whose symbol in the formulas is `symbol`.

    The formulas are in terms of the optimal decisions. `values` is empty if the model has no numbers, and
    `formulas` if no finite system of equations describes the optimum.
    """

    parameter: str
    symbol: sp.Symbol
    formulas: Mapping[str, sp.Expr]
    values: Mapping[str, Value]

    @property
    def certified(self) -> bool:
        return bool(self.values) and all(value.certified for value in self.values.values())

    def _repr_markdown_(self) -> str:
        blocks = [
            f"$$\n{to_latex(sp.Derivative(sp.Symbol(name), self.symbol))} = {to_latex(formula)}\n$$"
            for name, formula in self.formulas.items()
        ]
        return "\n\n".join(blocks + [values_markdown(self.values)] * bool(self.values))


def differentiate_optimum(model: Model, parameter: str, digits: int) -> Sensitivity:
    opened, symbol, value = _opened(model, parameter)
    solution = model.solve(digits) if _has_numbers(model) else None
    if solution is not None and value is None:
        raise InputError(f"{parameter} was not given, so there is no point at which to differentiate by it")
    if solution is not None and any(each.kind == "tie" for each in solution.candidates):
        raise UndecidedError("two policies tie, so the optimum has no derivative here")
    system = opened._stationarity(solution)
    if system is None:
        if solution is None or value is None:
            raise InputError("this optimum has no formula to differentiate; give every parameter a number")
        numbers = by_differences(model, solution, parameter, value, digits)
        return Sensitivity(parameter, symbol, FrozenMapping(), FrozenMapping(numbers))
    partials = _Partials(system, symbol)
    values = {} if solution is None or value is None else _numbers(model, solution, partials, value, digits)
    formulas = {name: _tidied(formula, opened) for name, formula in partials.formulas().items()}
    return Sensitivity(parameter, symbol, FrozenMapping(formulas), FrozenMapping(values))


def _tidied(formula: sp.Expr, model: Model) -> sp.Expr:
    for each in model.declarations():
        if isinstance(each, Law):
            formula = each.general.normalize(formula)
    return tidy(formula)


class _Partials:
    """The partial derivatives of a system's equations and outputs by its unknowns and by the parameter."""

    def __init__(self, system: Stationarity, symbol: sp.Symbol) -> None:
        self.system = system
        self.variables = (*system.unknowns.values(), symbol)
        self.outputs = {name: each for name, each in system.outputs.items() if name not in system.unknowns}
        self.rows = [
            [each.diff(variable) for variable in self.variables]
            for each in (*system.equations, *self.outputs.values())
        ]

    def formulas(self) -> dict[str, sp.Expr]:
        def solve(matrix: list[list[sp.Expr]], column: list[sp.Expr]) -> list[sp.Expr]:
            return list(sp.Matrix(matrix).LUsolve(sp.Matrix(column), iszerofunc=lambda each: each == 0))

        formulas = self.chain([entry for row in self.rows for entry in row], solve)
        if self.system.objective in self.outputs:
            # The envelope theorem: the objective is stationary, so the decisions' movement adds nothing.
            formulas[self.system.objective] = self.outputs[self.system.objective].diff(self.variables[-1])
        return formulas

    def chain(self, entries: list, solve: Callable[[list[list], list], list]) -> dict:
        """The total derivatives from the rows' `entries`, in whichever arithmetic `solve` works."""
        width, count = len(self.variables), len(self.system.unknowns)
        rows = [entries[start : start + width] for start in range(0, len(entries), width)]
        moves = solve([row[:-1] for row in rows[:count]], [-row[-1] for row in rows[:count]]) if count else []
        totals = [
            sum((slope * move for slope, move in zip(row, moves, strict=False)), row[-1])
            for row in rows[count:]
        ]
        return dict(zip([*self.system.unknowns, *self.outputs], [*moves, *totals], strict=True))


def _numbers(
    model: Model, solution: Solution, partials: _Partials, value: sp.Expr, digits: int
) -> dict[str, Value]:
    entries = [entry for row in partials.rows for entry in row]

    def optimum(bits: int) -> list[Value]:
        values = model.solve(min(bits * 3 // 10, MOST_DIGITS)).values
        return [values[name] for name in partials.system.unknowns]

    def enclose() -> dict[str, arb]:
        point = [_ball(each) for each in optimum(flint.ctx.prec)]
        return partials.chain(
            list(compile_ball(entries, partials.variables)(*point, to_ball(value))), _solve_balls
        )

    def approximate() -> dict[str, mpmath.mpf]:
        evaluate = lambdify(partials.variables, entries, "mpmath")
        return partials.chain(list(evaluate(*optimum(mpmath.mp.prec), value)), _solve_floats)

    zeros = {
        name: sp.S.Zero
        for name, formula in partials.formulas().items()
        if formula == 0 and name != partials.system.objective
    }
    if solution.certified:
        numbers = certify_all(enclose, digits, zeros, fallback=approximate)
    else:
        numbers = estimate_all(approximate, digits, "the optimum itself is an estimate")
    return {name: numbers[name] for name in solution.values if name in numbers}


def _ball(value: Value) -> arb:
    return arb(value.enclosure[0]).union(arb(value.enclosure[1])) if value.enclosure else arb.nan()


def _solve_balls(matrix: list[list[arb]], column: list[arb]) -> list[arb]:
    return arb_mat(matrix).solve(arb_mat([[entry] for entry in column]), nonstop=True).entries()


def _solve_floats(matrix: list[list[mpmath.mpf]], column: list[mpmath.mpf]) -> list[mpmath.mpf]:
    try:
        return list(mpmath.lu_solve(matrix, column))
    except ZeroDivisionError:
        raise UndecidedError(
            "the optimum is degenerate, so the implicit function theorem does not apply"
        ) from None


def _opened(model: Model, name: str) -> tuple[Model, sp.Symbol, sp.Expr | None]:
    """The model with the parameter as a symbol, that symbol, and the value that it had."""
    declared = model.declarations()
    each = find_declaration(declared, name)
    if isinstance(each, Parameter) and not isinstance(each, Decision):
        value = model.given.get(each.keyword, None if each.default is None else each.when_left_out())
        return model.replace(**{each.keyword: each.variable}), each.variable, value
    if each is not None:
        hint = f"{each.keyword}.shape" if isinstance(each, Law) else "a symbol in its formula"
        raise InputError(f"{each.both_names} is not a numeric parameter; name one, such as {hint}")
    if "." in name:
        law, parameter = law_parameter(declared, model.given, name)
        value = model.given[law.keyword].parameters[parameter]
        symbol = sp.Symbol("theta", **{"positive" if value.is_positive else "real": True})
        return model.replace(**{name: symbol}), symbol, value
    for symbol, value in model.bound.items():
        if name_key(symbol.name) == name_key(name):
            return model.replace(**{name: None}), symbol, value
    raise unknown_parameter(declared, name)


def _has_numbers(model: Model) -> bool:
    try:
        model._require_numbers()
    except InputError:
        return False
    return True
