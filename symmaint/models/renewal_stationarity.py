"""The equations that a renewal model's optimum satisfies, for sensitivities."""

from typing import TYPE_CHECKING

import sympy as sp

from symmaint.errors import InputError, UndecidedError
from symmaint.methods.renewal.cycle import Cycle, is_definite, margin, total
from symmaint.methods.renewal.setting import Setting
from symmaint.models.base import Stationarity
from symmaint.models.solution import Solution

if TYPE_CHECKING:
    from symmaint.models.renewal import RenewalModel


def stationarity(model: "RenewalModel", solution: Solution | None) -> Stationarity:
    setting = model._setting()
    cycle = setting.cycle.mapped(setting.cycle.reduced)
    *names, objective = model._value_names()
    decisions = dict(zip(names, (each.variable for each in model._decisions()), strict=True))
    outputs = {name: model.fixed[x] for name, x in decisions.items() if x in model.fixed}
    places = [] if solution is None else solution.regime.split(", ")
    if "unbounded" in places:
        raise InputError(f"the {objective} is unbounded, so it has no derivative")
    free = [name for name in names if name not in outputs]
    for name, where in zip(free, places, strict=False):
        if solution is not None and not where.endswith("interior"):
            x = decisions[name]
            outputs[name] = _corner(setting, solution.values[name].exact)
            cycle = _held(
                setting, _before(cycle, x, setting) if where.endswith("jump") else cycle, x, outputs[name]
            )
    slopes = [margin(cycle, x) for x in cycle.decisions]
    equations = [total(each.cost) * cycle.length - total(each.length) * cycle.cost for each in slopes]
    return Stationarity(
        {name: x for name, x in decisions.items() if name not in outputs},
        tuple(_specialized(setting, each) for each in equations),
        {**outputs, objective: _specialized(setting, cycle.cost / cycle.length)},
        objective,
    )


def _corner(setting: Setting, point: sp.Expr) -> sp.Expr:
    """The end or the breakpoint at which the optimum lies, which may be the parameter itself."""
    points = {point for law in setting.laws for point in law.breakpoints}
    moving = [each for each in points if each.free_symbols]
    if point in (0, sp.oo, *points) or not moving:
        return point
    if len(moving) > 1:
        raise UndecidedError("the optimum lies at one of several breakpoints that move with the parameter")
    return moving[0]


def _before(cycle: Cycle, x: sp.Symbol, setting: Setting) -> Cycle:
    """The cycle as x is approached from below."""
    limits = {}
    for name, law in setting.concrete:
        limits[name.survival(x)] = law.survival_before(x)
        limits[name.cumulative_hazard(x)] = -sp.log(law.survival_before(x))
    return cycle.mapped(lambda part: part.xreplace(limits))


def _held(setting: Setting, cycle: Cycle, x: sp.Symbol, point: sp.Expr) -> Cycle:
    """The cycle with x at a point. Where that leaves 0/0 or inf/inf, the marginal rate takes its place."""
    held = cycle.without(x).mapped(lambda part: setting.at(part, x, point))
    if point not in (0, sp.oo) or setting.written(held.length) not in (0, sp.oo):
        return held
    slopes = margin(cycle, x)
    cost, length = (setting.at(total(part), x, point) for part in (slopes.cost, slopes.length))
    return Cycle(cost, length, held.decisions, held.laws)


def _specialized(setting: Setting, expr: sp.Expr) -> sp.Expr:
    """Integrals stay, as closed forms are hard to differentiate by a shape; but not across a moving jump."""
    if any(law.breakpoints for law in setting.laws):
        return setting.written(expr)
    for name, law in setting.concrete:
        hazards = [
            node
            for node in expr.atoms(sp.Integral)
            if is_definite(node)
            and node.function == name.hazard(node.variables[0])
            and node.limits[0][1] == 0
        ]
        expr = name.specialize(
            expr.xreplace({node: law.cumulative_hazard(node.limits[0][2]) for node in hazards}), law
        )
    return expr
