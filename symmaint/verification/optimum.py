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
    names = _starred(sides(problem.stated)) - settled
    if model is None or setting.cases is not None or not names:
        return {}
    if values := _solved(model, names):
        return {"cases": [values]}
    equations = _first_order_conditions(model)
    return {"assume": [to_text(each) for each in equations]} if names & _starred(equations) else {}


def better_optimum(failure: Trial) -> str | None:
    """Why a failure at a solution of the optimality equation shows nothing, if that is not the optimum."""
    try:
        values = {
            symbol: exact(str(each) if isinstance(each, Value) else each)
            for symbol, each in values_at(failure).items()
        }
        starred = {symbol.name: value for symbol, value in values.items() if symbol.name.endswith(_STAR)}
        optimum = _solved(_model_at(failure, values), set(starred))
    except (InputError, UndecidedError):
        return None
    for name, best in optimum.items():
        if isinstance(best, Value) and not mpmath.almosteq(best, to_mpf(to_ball(starred[name])), _SAME, 0):
            return (
                f"it fails at {place(failure)}, which solves the optimality equation, "
                f"but the optimum there is {name} = {mpmath.nstr(best, 10).lstrip('+').removesuffix('.0')}"
            )
    return None


def _model_at(failure: Trial, values: Mapping[sp.Symbol, sp.Expr]) -> Model:
    instance = failure.instance
    model = instance.problem.setting.vocabulary.model
    assert model is not None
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
