"""The equations that a renewal model's optimum satisfies, for sensitivities."""

from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from symmaint.algebra.cases import KINKED
from symmaint.errors import InputError, UndecidedError
from symmaint.methods.renewal.cycle import margin, total
from symmaint.methods.renewal.setting import Setting
from symmaint.models.base import Stationarity
from symmaint.models.solution import Solution
from symmaint.notation import TIME, Stieltjes

if TYPE_CHECKING:
    from symmaint.models.renewal import RenewalModel


def stationarity(model: "RenewalModel", solution: Solution | None) -> Stationarity:
    setting = model._setting()
    setting = replace(setting, cycle=setting.cycle.mapped(setting.cycle.reduced))
    *names, objective = model._value_names()
    decisions = dict(zip(names, setting.cycle.decisions, strict=True))
    held = {name: model.fixed[x] for name, x in decisions.items() if x in model.fixed}
    if solution is not None:
        if solution.values[objective].exact in (sp.oo, -sp.oo):
            raise InputError(f"the {objective} is infinite, so it has no derivative")
        free = [name for name in names if name not in held]
        for name, where in zip(free, solution.regime.split(", "), strict=False):
            if not where.endswith("interior"):
                held[name] = _corner(setting, solution.values[name].exact)
                setting = _from_below(setting, decisions[name]) if where.endswith("jump") else setting
    for name, point in held.items():
        setting = setting.holding(decisions[name], point) or _at_limit(setting, decisions[name], point)
    cycle = setting.cycle
    slopes = [margin(cycle, x) for x in cycle.decisions]
    equations = [total(each.cost) * cycle.length - total(each.length) * cycle.cost for each in slopes]
    return Stationarity(
        {name: x for name, x in decisions.items() if name not in held},
        tuple(_specialized(setting, each) for each in equations),
        {**held, objective: _specialized(setting, cycle.cost / cycle.length)},
        objective,
    )


def _corner(setting: Setting, point: sp.Expr) -> sp.Expr:
    """The end or the breakpoint at which the optimum lies, which may be the parameter itself."""
    points = {point for law in setting.laws for point in law.breakpoints}
    if point in (0, sp.oo, *points):
        return point
    kinks = sp.Tuple(setting.cycle.cost, setting.cycle.length).atoms(*KINKED)
    variables = {*setting.cycle.decisions, TIME}
    moving = [each for each in points if each.free_symbols]
    if len(moving) > 1 or any(kink.free_symbols - variables for kink in kinks):
        raise UndecidedError(
            "the optimum lies at a kink, and it is not known how that moves with the parameter"
        )
    return moving[0] if moving else point


def _from_below(setting: Setting, x: sp.Symbol) -> Setting:
    limits = {}
    for name, law in setting.concrete:
        limits[name.survival(x)] = law.survival_before(x)
        limits[name.cumulative_hazard(x)] = -sp.log(law.survival_before(x))
    cycle = setting.cycle.mapped(lambda part: part.xreplace(limits))
    if any(
        x in node.free_symbols for node in cycle.with_stieltjes(cycle.cost + cycle.length).atoms(Stieltjes)
    ):
        raise UndecidedError("the optimum lies just before an atom that an integral of the cycle counts")
    return replace(setting, cycle=cycle)


def _at_limit(setting: Setting, x: sp.Symbol, point: sp.Expr) -> Setting:
    """Where the ratio is 0/0 or inf/inf, the marginal rate takes its place."""
    slopes = margin(setting.cycle, x)
    cost, length = (setting.at(total(part), x, point) for part in (slopes.cost, slopes.length))
    return replace(setting, cycle=replace(setting.cycle.without(x), cost=cost, length=length))


def _specialized(setting: Setting, expr: sp.Expr) -> sp.Expr:
    """Integrals stay, as closed forms are hard to differentiate by a shape; but not across a moving jump."""
    if any(law.breakpoints or law.atoms for law in setting.laws):
        return setting.written(expr)
    for name, law in setting.concrete:
        sums = {name.cumulative_hazard(x): law.cumulative_hazard(x) for x in setting.cycle.decisions}
        expr = name.specialize(expr.xreplace(sums), law)
    return expr
