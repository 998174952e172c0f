"""The derived formulas, and the figures, against the values that `solve` proves."""

import math

import numpy as np
import pytest
import sympy as sp

import symmaint as sm
from symmaint.algebra import substitute

R = sp.Rational
NUMBERS = {
    "K_1": 5,
    "K_2": 1,
    "C": 4,
    "lambda": R(3, 2),
    "mu": 2,
    "beta": R(1, 4),
    "alpha": R(1, 2),
    "D": R(1, 3),
}
LINEAR = "uniform(low=0, high=1/beta)"


def with_numbers(model, **more):
    laws = {law: getattr(model, law).subs(NUMBERS) for law in ("failure", "repair")}
    return model.replace(K1=5, K2=1, C=4, **laws, **more)


@pytest.mark.parametrize(
    ("failure", "repair", "has_threshold"),
    [
        ("exponential(rate=lambda)", "deterministic(value=D)", True),
        ("exponential(rate=lambda)", "exponential(rate=mu)", False),
        ("exponential(rate=lambda)", "exponential(rate=2*lambda)", True),
        (LINEAR, "deterministic(value=D)", True),
        (LINEAR, "uniform(low=0, high=1/alpha)", False),
        ("weibull(shape=1/2, scale=1)", "exponential(rate=mu)", False),
        ("1/2*deterministic(value=1) + 1/2*uniform(low=0, high=4)", "deterministic(value=0)", False),
    ],
)
def test_closed_forms_give_what_solve_gives_on_every_branch(failure, repair, has_threshold):
    model = sm.RepairOrStop(failure=failure, repair=repair)
    results = model.derive().results
    assert ("x_star" in results) == has_threshold
    for x, y in [(R(1, 4), 0), (R(5, 2), 1), (R(3, 2), 3), (R(5, 2), 3), (7, 3), (1, 5)]:
        point = NUMBERS | {"x": x, "y": y}
        for name, value in with_numbers(model, x=x, y=y).solve(20).values.items():
            if name in results:
                assert not results[name].has(sp.Integral)
                there = {each: sp.S.Zero + point[each.name] for each in results[name].free_symbols}
                assert float(substitute(results[name], there)) == pytest.approx(float(value), rel=1e-13)


def test_the_age_after_repair_enters_g_but_not_v():
    results = sm.RepairOrStop(
        failure="weibull(shape=2, scale=1)", repair="deterministic(value=0)", A="A"
    ).derive()
    assert {each.name for each in results["G"].free_symbols} == {"K_2", "C", "x", "A"}
    assert {each.name for each in results["V"].free_symbols} == {"K_1", "C", "x", "y"}


def test_a_parameter_may_have_the_name_of_the_variable_of_integration():
    price = sm.RepairOrStop(failure="exponential(rate=xi)").derive()["G"]
    assert "xi" in {each.name for each in price.free_symbols}


def test_the_hazard_does_not_capture_a_rate_of_the_same_name():
    model = sm.RepairOrStop(failure="exponential(rate=lambda)", repair="deterministic(value=D)")
    statement = r"G_y(x) = K_2 - \frac{C}{\lambda}(1 - e^{-\lambda(x-D)})"
    assert sm.check(statement, model=model, assume="x > D").verdict is sm.Verdict.PROVED


EXAMPLE = sm.RepairOrStop(
    failure="uniform(low=0, high=4)", repair="uniform(low=0, high=2)", K1=5, K2=1, C=4, y=1
)


def test_the_curve_and_the_surface_show_g():
    charts = EXAMPLE._charts()
    curve, field = charts["G"]().panels[0].curves[0], charts["surface"]().panels[0].field
    for x, y, drawn in [(curve.x[200], 1, curve.y[200]), (field.x[20], field.y[15], field.z[15][20])]:
        assert drawn == pytest.approx(float(EXAMPLE.replace(x=x, y=y).solve().values["G"]), abs=1e-4)


def test_the_region_is_bounded_by_the_threshold():
    edge = EXAMPLE._charts()["region"]().panels[0].curves[0]
    assert np.interp(3, edge.x, edge.y) == pytest.approx(4 / 3, abs=1e-3)


def test_the_tail_is_positive_and_marks_the_threshold():
    panel = EXAMPLE._charts()["T_F"]().panels[0]
    assert panel.curves[0].y == pytest.approx((4 - np.array(panel.curves[0].x)) ** 2 / 8, abs=1e-9)
    assert (panel.marks[0].x, panel.marks[0].y) == pytest.approx((4 - math.sqrt(14), 1.75), abs=1e-5)
