"""A starred decision in a statement about a model, such as T^*, is that model's optimum."""

from collections.abc import Mapping
from typing import Any

import mpmath
import sympy as sp

from symmaint.algebra import substitute
from symmaint.distributions import Distribution, General
from symmaint.errors import InputError, UndecidedError
from symmaint.models.base import Model
from symmaint.models.parameters import Decision
from symmaint.notation import exact, name_key, to_text
from symmaint.numerics.balls import to_ball, to_mpf
from symmaint.numerics.value import Value
from symmaint.verification.cases import solution_of
from symmaint.verification.instances import Trial
from symmaint.verification.notes import variations
from symmaint.verification.problem import Problem
from symmaint.verification.relations import sides
from symmaint.verification.wording import place, values_at

_STAR = "_star"
_SAME = 1e-12


def optimum_keywords(problem: Problem) -> dict[str, Any]:
    """The scope keywords that tie the statement's starred symbols to the optimum, unless the user has."""
    setting = problem.setting
    model = setting.vocabulary.model
    assumed = [each.single for each in setting.assumed[setting.of_model :] if each.single]
    settled = _starred(sides(each for each in assumed if each.operator == "="))
    if model is None or setting.cases is not None:
        return {}
    names = _starred([*sides(problem.stated), *(body for body, _ in _varied(problem))]) - settled
    if not names:
        return {}
    if values := _solved(model, names):
        return {"cases": [values]}
    equations = _first_order_conditions(model)
    return {"assume": [to_text(each) for each in equations]} if names & _starred(equations) else {}


def moves_the_optimum(problem: Problem) -> bool:
    """Whether the statement varies one of the model's parameters under a starred symbol."""
    if (model := problem.setting.vocabulary.model) is None:
        return False
    held = [getattr(model, each.keyword) for each in model.declarations() if not isinstance(each, Decision)]
    parameters = {symbol.name for each in held for symbol in getattr(each, "free_symbols", ())}
    return any(variable.name in parameters and _starred([body]) for body, variable in _varied(problem))


def with_moving_optimum(problem: Problem) -> Problem:
    """The problem with its derivatives taken along the optimality equation, by the implicit function rule."""
    setting = problem.setting
    relations = [each.single for each in setting.conditions if each.single]
    equations = [each.gap for each in relations if each.operator == "=" and _starred([each.gap])]
    starred = {each for gap in equations for each in gap.free_symbols if each.name.endswith(_STAR)}
    if len(equations) != 1 or len(starred) != 1:
        raise UndecidedError("the optimum depends on what is varied, and no single equation says how")
    (equation,), (optimum,) = equations, starred

    def along(derivative: sp.Derivative) -> sp.Expr:
        found = setting.vocabulary.unfold(derivative.expr)
        for variable in derivative.variables:
            slope = 0 if variable == optimum else -equation.diff(variable) / equation.diff(optimum)
            found = found.diff(variable) + slope * found.diff(optimum)
        return found

    def followed(side: sp.Expr) -> sp.Expr:
        return side.replace(lambda node: isinstance(node, sp.Derivative), along)

    if any(body.has(optimum) and equation.has(each) for body, each in _varied(problem, derivatives=False)):
        raise UndecidedError("a limit, an integral or a sum of the optimum over a parameter cannot be taken")
    return problem.rewritten(each.mapped(followed) for each in problem.written)


def _varied(problem: Problem, *, derivatives: bool = True) -> list[tuple[sp.Expr, sp.Symbol]]:
    """What the statement differentiates, integrates, sums or takes the limit of, and in which variable."""
    vocabulary = problem.setting.vocabulary
    return [
        (vocabulary.unfold(body), variable)
        for relation in problem.written
        for body, variable in variations(relation, derivatives=derivatives)
        if name_key(variable.name) not in vocabulary.meanings
    ]


def better_optimum(failure: Trial) -> str | None:
    """Why a failure at a solution of the optimality equation shows nothing, if that is not the optimum."""
    if (model := failure.instance.problem.setting.vocabulary.model) is None:
        return None
    try:
        values = {
            symbol: exact(str(each) if isinstance(each, Value) else each)
            for symbol, each in values_at(failure).items()
        }
        starred = {symbol.name: value for symbol, value in values.items() if symbol.name.endswith(_STAR)}
        optimum = _solved(_model_at(model, failure, values), set(starred))
    except InputError:
        return None
    except UndecidedError:
        return (
            f"it fails at {place(failure)}, which solves the optimality equation but may not be the optimum"
        )
    for name, best in optimum.items():
        if isinstance(best, Value) and not mpmath.almosteq(best, to_mpf(to_ball(starred[name])), _SAME, 0):
            return (
                f"it fails at {place(failure)}, which solves the optimality equation, "
                f"but the optimum there is {name} = {mpmath.nstr(best, 10).lstrip('+').removesuffix('.0')}"
            )
    return None


def _model_at(model: Model, failure: Trial, values: Mapping[sp.Symbol, sp.Expr]) -> Model:
    instance = failure.instance
    by_name = {name_key(symbol.name): value for symbol, value in values.items()}
    changes: dict[str, object] = {}
    for each in model.declarations():
        held = getattr(model, each.keyword)
        if isinstance(held, Distribution):
            law = instance.laws.get(held, held) if isinstance(held, General) else held
            changes[each.keyword] = law.subs({s: by_name.get(name_key(s.name), s) for s in law.free_symbols})
        elif isinstance(held, sp.Expr) and held.free_symbols and not isinstance(each, Decision):
            changes[each.keyword] = substitute(
                held, {s: by_name.get(name_key(s.name), s) for s in held.free_symbols}
            )
    return model.replace(**changes)


def _starred(expressions: list[sp.Basic]) -> set[str]:
    return {
        symbol.name for each in expressions for symbol in each.free_symbols if symbol.name.endswith(_STAR)
    }


def _solved(model: Model, names: set[str]) -> dict[str, Any]:
    try:
        solved = solution_of(model).values
    except InputError:  # some parameter has no number
        return {}
    values = {name_key(name.removesuffix(_STAR)): value for name, value in solved.items()}
    return {name: values[key] for name in names if (key := name_key(name.removesuffix(_STAR))) in values}


def _first_order_conditions(model: Model) -> list[sp.Basic]:
    """The derivation's equations in a starred symbol, which hold at an interior optimum."""
    equations = [step.equation for step in model.derive().steps if step.name]
    found = [each for each in equations if isinstance(each, sp.Eq) and _starred([each.lhs])]
    # A solved form may have a value where there is no optimum, as an even power of a negative number does.
    return [each for each in found if not each.lhs.is_Symbol] or found
