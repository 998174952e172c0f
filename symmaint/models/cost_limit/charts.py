"""Figures of a repair cost limit: the limit against age, and the cost against a parameter."""

import math
from collections.abc import Sequence

import sympy as sp
from flint import arb

from symmaint.algebra import substitute
from symmaint.errors import InputError
from symmaint.methods.cost_limit.landscape import Landscape, parameters_of
from symmaint.models.base import Model
from symmaint.models.charts import Chart, Curve, Mark, Panel
from symmaint.models.cost_limit.families import solve_family
from symmaint.models.cost_limit.question import Question
from symmaint.models.solution import Solution
from symmaint.notation import TIME

_DIGITS = 6
_LIMIT = sp.Function("B")(TIME)
_COSTS = {"per-cycle": sp.Symbol("E"), "long-run": sp.Symbol("g")}
_A, _S = sp.Symbol("a", positive=True), sp.Symbol("s", positive=True)
_PAPERS_FAMILIES = (_A * _S / (TIME + _S), _A * sp.exp(-_S * TIME))


def limit_chart(model: Model, question: Question, formula: sp.Expr | None) -> Chart:
    """The best limit of all is drawn beside the best members of the paper's two families."""
    import numpy as np

    solution, failure = _solved(model), question.problem.failure
    last = float(failure.age_at(np.array([9.0]))[0])
    ages = np.linspace(0, last, 301)

    def curve(policy: Solution, label: str | sp.Expr, dashed: bool = False) -> Curve:
        limits = np.maximum(policy.policy(ages), 0)
        limits = np.where(np.isfinite(limits), limits, np.nan)
        return Curve(ages.tolist(), limits.tolist(), label, "dashed" if dashed else "line")

    curves = [curve(solution, "optimal" if formula is None else formula)]
    price = question.problem.replacement_cost
    if formula is None and solution.regime != "never replace":
        for family in _PAPERS_FAMILIES:
            rival = solve_family(
                Question(question.problem, question.criterion, None), family.subs(_A, price), _DIGITS
            )
            if rival.regime == "interior":
                curves.append(curve(rival, family, dashed=True))
    first = solution.values.get("t1") if formula is None else None
    marks = () if first is None else (Mark(float(first), solution.policy(float(first)), sp.Symbol("t_1")),)
    highest = max((y for y in curves[0].y[len(ages) // 10 :] if not math.isnan(y)), default=0)
    panel = Panel(TIME, _LIMIT, tuple(curves), marks, y_range=(0, 1.1 * max(float(price), highest)))
    return Chart(f"Repair cost limit, {question.criterion} criterion", (panel,))


def cost_chart(model: Model, question: Question, formula: sp.Expr) -> Chart:
    """Against the first parameter, with the others at their best."""
    solution = _solved(model)
    best = {symbol: solution.values[symbol.name] for symbol in parameters_of(formula)}
    symbol = next((each for each in best if not 0 < best[each] < math.inf), next(iter(best)))
    others = {
        each: sp.Rational(str(value)) for each, value in best.items() if each != symbol and value < math.inf
    }
    landscape = Landscape(question.problem, substitute(formula, others), question.criterion)
    if landscape.symbols != (symbol,):
        raise InputError(f"the cost cannot be drawn against {symbol}; give values to the other parameters")
    place, least = float(best[symbol]), float(solution.values["cost"])
    middle = place if 0 < place < math.inf else landscape.typical_value()
    parameters = [middle * step / 20 for step in range(1, 81)]
    costs = _finite(
        [math.exp(min(float(landscape.height((arb(math.log(x)),), _DIGITS)), 700)) for x in parameters]
    )
    marks = [Mark(place, least, sp.Symbol(f"{symbol.name}_star"))]
    marks += [
        Mark(float(each.values[symbol.name]), float(each.values["cost"]), "local", best=False)
        for each in solution.candidates
        if len(best) == 1
    ]
    highest = min(max((y for y in costs if not math.isnan(y)), default=least), 1.5 * least) or 1
    span = (least - (highest - least) / 10, highest) if highest > least > 0 else None
    panel = Panel(symbol, _COSTS[question.criterion], (Curve(parameters, costs),), tuple(marks), y_range=span)
    return Chart(f"Cost per unit time, {question.criterion} criterion", (panel,))


def _solved(model: Model) -> Solution:
    solution = model.solve(_DIGITS)
    if solution.policy is None:
        raise InputError("there is nothing to draw: the cost diverges for every member of the family")
    return solution


def _finite(numbers: Sequence[float]) -> list[float]:
    return [number if number < 1e300 else math.nan for number in numbers]
