"""Derivations, figures and sensitivities."""

import numpy as np
import pytest
import sympy as sp

import symmaint as sm
from symmaint.notation import TIME

PAPER = sm.RepairCostLimit(
    failure="hazard(t)", a=20000, repair_cost="uniform(low=0, high=20000)", B="20000*s/(t + s)"
)


def test_a_limit_that_crosses_atoms_and_zero_and_costs_that_age():
    costs = "0.25*deterministic(value=0) + 0.75*uniform(low=0, high=1 + t)"
    derived = PAPER.replace(a=3, repair_cost=costs, B="3 - t").derive()
    names = ("P_c", "C_e", "C_mc")
    table = [[derived[name].subs(TIME, age) for name in names] for age in (sp.S.Half, 2, 4)]
    assert sp.Matrix(table) * 16 == sp.Matrix([[0, 9, 9], [8, 2, 4], [16, 0, 0]])


@pytest.mark.parametrize("criterion", ["per-cycle", "long-run"])
def test_the_derived_cost_is_the_solved_one(criterion):
    model = PAPER.replace(B="a*exp(-t/3)", criterion=criterion)
    assert float(model.derive()["cost"].evalf(12)) == pytest.approx(
        float(model.solve().values["cost"]), rel=1e-10
    )


def test_the_optimality_conditions_are_marked_as_ours():
    general = sm.RepairCostLimit(
        B="optimal", repair_cost="exponential(rate=1)", criterion="long-run"
    ).derive()
    limit, hazard = (sp.Function(name, real=True)(TIME) for name in "Bh")
    slope = general["slope"].rhs.replace(lambda node: getattr(node, "name", "") == "h", lambda _: hazard)
    assert sp.expand(slope - hazard * (1 - sp.exp(-limit)) + sp.Symbol("g", positive=True)) == 0
    assert general.step("slope").ours and not general.step("P_c").ours
    assert "B_star" not in general.results
    assert "B_star" in PAPER.replace(B="optimal", criterion="long-run").derive().results


def test_the_charts():
    charts = PAPER.replace(B="s")._charts()
    (panel,) = charts["cost"]().panels
    (curve,) = panel.curves
    assert curve.x[np.nanargmin(curve.y)] == pytest.approx(panel.marks[0].x)
    assert charts["limit"]().panels[0].curves[0].y[-1] == pytest.approx(40000 / 3)


def test_sensitivity_to_the_time_scale():
    """Stretching time stretches s and shrinks the cost in proportion."""
    model = PAPER.replace(failure="weibull(shape=2, scale=1)")
    slopes = model.sensitivity("failure.scale", 6)
    assert slopes.formulas
    assert float(slopes.values["s"]) == pytest.approx(2.50763898 / 2**0.5, rel=1e-5)
    assert float(slopes.values["cost"]) == pytest.approx(-16483.8888 * 2**0.5, rel=1e-5)


def test_sensitivity_by_differences():
    """Here g = 1 - exp(-a)."""
    model = sm.RepairCostLimit(
        failure="exponential(rate=1)",
        a=1,
        repair_cost="exponential(rate=1)",
        B="optimal",
        criterion="long-run",
    )
    slopes = model.sensitivity("a", 20)
    assert str(slopes.values["cost"]) == "0.36787944117144232160"
    assert not slopes.formulas and not slopes.certified
