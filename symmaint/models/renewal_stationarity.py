"""The equations that a renewal model's optimum satisfies, for sensitivities."""

from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from symmaint.algebra.cases import KINKED
from symmaint.errors import InputError, UndecidedError
from symmaint.methods.renewal.asymptote import as_integrals, asymptote, hazard_limit
from symmaint.methods.renewal.cycle import margin, total
from symmaint.methods.renewal.setting import Setting
from symmaint.methods.renewal.stretches import cumulative_hazards
from symmaint.models.base import Stationarity
from symmaint.models.solution import Solution
from symmaint.notation import TIME, Stieltjes

if TYPE_CHECKING:
    from symmaint.models.renewal import RenewalModel

# Short of this age, more precision makes up for what cancels, and the formulas keep their usual form.
_REMOTE_AGE = 1e40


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
    unknowns = {name: x for name, x in decisions.items() if name not in held}
    formulas = [*equations, cycle.cost / cycle.length]
    for name, x in unknowns.items():
        if solution is not None and (solution.values[name] > _REMOTE_AGE or _varies_a_gamma_shape(setting)):
            formulas = [_at_remote_age(setting, x, each) for each in formulas]
    *equations, ratio = (_specialized(setting, each) for each in formulas)
    return Stationarity(unknowns, tuple(equations), {**held, objective: ratio}, objective)


def _at_remote_age(setting: Setting, x: sp.Symbol, expr: sp.Expr) -> sp.Expr:
    for name, law in setting.concrete:
        if cumulative_hazards(expr, name, x) and (limit := hazard_limit(law)) is not None:
            expr = as_integrals(asymptote(law, limit).in_place_of(name, x, expr))
    return expr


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
    return expr.replace(_has_open_order, _written_out)


def _varies_a_gamma_shape(setting: Setting) -> bool:
    return any(law.pieces[-1].survival.find(_has_open_order) for law in setting.laws)


def _has_open_order(node: sp.Basic) -> bool:
    return node.func is sp.uppergamma and bool(node.args[0].free_symbols)


def _written_out(tail: sp.uppergamma) -> sp.Expr:
    (order, start), s = tail.args, sp.Dummy("s", positive=True)
    return sp.Integral(s ** (order - 1) * sp.exp(-s), (s, start, sp.oo))
