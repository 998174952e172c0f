"""The derivation, the figures and the sensitivities of the sale-date model."""

import pickle

import numpy as np
import pytest
import sympy as sp

import symmaint as sm
from symmaint.methods.control.principle import MaximumPrinciple
from symmaint.notation import to_text

t, T = sp.symbols("t T", positive=True)

THOMPSON = sm.SaleDate(S0=100, U=1, p="0.1", r="0.05", f="2/sqrt(1 + t)", delta=2)
VIRTANEN = THOMPSON.replace(f="2*exp(-t/10)", delta="2 + t/20", beta="0.01")
EXPONENTIAL = VIRTANEN.replace(failure="exponential(rate=0.1)")


def test_left_alone_it_is_thompsons_model():
    derivation = sm.SaleDate().derive()
    assert "lambda_2" not in derivation.results
    assert sm.check("threshold = r/(p - (p - r)*exp(-r*(T - t)))", model=sm.SaleDate()).verdict == "proved"
    assert sp.count_ops(derivation["threshold"]) <= 9


def test_the_general_forms_are_asked_for_by_a_word():
    model = sm.SaleDate(beta="general", failure="general")
    assert {"Q(t)", "beta(t)", "f(t)"} <= {
        to_text(each) for each in model.derive()["switching"].atoms(sp.Function)
    }
    assert sm.model("sale-date", **model.arguments_as_text()) == model
    assert pickle.loads(pickle.dumps(model)) == model


@pytest.mark.parametrize(
    "failure",
    [None, "uniform(low=0, high=30)", "0.3*deterministic(value=12) + 0.7*exponential(rate=0.1)"],
)
def test_the_derived_switching_function_vanishes_at_the_solved_switch(failure):
    model = VIRTANEN.replace(failure=failure)
    derivation, best = model.derive(), model.solve().values
    switching = sm.lambdify((t, T), derivation["switching"])
    assert abs(switching(best["switch_1"], best["T"])) < 1e-12
    assert switching(1, best["T"]) < 0 < switching(20, best["T"])
    assert not [step.check for step in derivation.steps if "could not" in step.check]


def test_wrong_costates_fail_the_check():
    principle = MaximumPrinciple(EXPONENTIAL._problem)
    first, second = principle.costates
    assert principle._are_costates((first, second))
    assert not principle._are_costates((first, second + 1))
    assert not principle._are_costates((first + t - T, second))


def test_the_policy_figure_agrees_with_the_solution():
    best = VIRTANEN.solve().values
    switching, control, salvage = (panel.curves[0] for panel in VIRTANEN._charts()["policy"]().panels)
    assert np.interp(float(best["switch_1"]), switching.x, switching.y) == pytest.approx(0, abs=1e-4)
    assert switching.y[0] < 0
    assert list(control.y) == [1, 1, 0, 0]
    assert (salvage.y[0], salvage.y[-1]) == pytest.approx((100, float(best["S_T"])), abs=0.2)


def test_the_value_figure_passes_through_its_marks():
    (panel,) = THOMPSON.replace(f="0.4", delta="2 + 6*exp(-t)")._charts()["value"]().panels
    assert [mark.best for mark in panel.marks] == [True, False, False]
    for mark in panel.marks:
        assert np.interp(mark.x, panel.curves[0].x, panel.curves[0].y) == pytest.approx(mark.y, abs=0.02)


@pytest.mark.parametrize(
    ("model", "parameter", "value"),
    [
        (EXPONENTIAL, "failure.rate", sp.Rational(1, 10)),
        (THOMPSON, "U", 1),
        (THOMPSON.replace(T=20), "p", sp.Rational(1, 10)),
        (THOMPSON.replace(delta="2 + 5*Heaviside(t - 20)"), "r", sp.Rational(1, 20)),
        (THOMPSON.replace(failure="uniform(low=0, high=15)"), "failure.high", 15),
        (EXPONENTIAL.replace(T="inf"), "p", sp.Rational(1, 10)),
    ],
)
def test_sensitivities_match_finite_differences(model, parameter, value):
    slopes, step = model.sensitivity(parameter, digits=8).values, sp.Rational(1, 10**6)
    above, below = (model.replace(**{parameter: value + each}).solve().values for each in (step, -step))
    assert {"V", "switch_1"} <= set(slopes)
    for name, slope in slopes.items():
        assert float(slope) == pytest.approx(float(above[name] - below[name]) / 2e-6, rel=1e-5, abs=1e-6)


def test_a_parameter_that_moves_a_jump_has_no_sensitivity():
    with pytest.raises(sm.UndecidedError, match="jump"):
        THOMPSON.replace(failure="deterministic(value=15)").sensitivity("failure.value")
