"""A starred decision in a statement about a model, such as T^*, is that model's optimum."""

from typing import Any

import sympy as sp

from symmaint.errors import InputError
from symmaint.models.base import Model
from symmaint.notation import name_key, to_text
from symmaint.verification.cases import solution_of
from symmaint.verification.problem import Problem
from symmaint.verification.relations import sides

_STAR = "_star"


def optimum_keywords(problem: Problem) -> dict[str, Any]:
    """The scope keywords that tie the statement's starred symbols to the optimum, unless the user has."""
    setting = problem.setting
    model = setting.vocabulary.model
    assumed = [each.single for each in setting.assumed[setting.of_model :] if each.single]
    settled = _starred(sides(each for each in assumed if each.operator == "="))
    names = _starred(sides(problem.stated)) - settled
    if model is None or setting.cases is not None or not names:
        return {}
    if values := _solved(model, names):
        return {"cases": [values]}
    equations = _first_order_conditions(model)
    return {"assume": [to_text(each) for each in equations]} if names & _starred(equations) else {}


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
