"""The full dynamic programme, against closed forms, simulation and its own error estimate."""

from dataclasses import replace

import mpmath
import numpy as np
import pytest
import sympy as sp

import symmaint as sm
from symmaint.algebra import substitute
from symmaint.methods.programme.extrapolation import Estimate, extrapolate
from symmaint.methods.programme.grid import Grid
from symmaint.methods.programme.minimal import MinimalRepair
from symmaint.methods.programme.renewing import RenewingRepair
from symmaint.methods.programme.threshold import estimate_threshold

INSTANT, QUICK = "deterministic(value=0)", "exponential(rate=2)"
RISING, FALLING = "weibull(shape=2, scale=1)", "weibull(shape=1/2, scale=1)"


def unit(failure, repair, **others):
    given = {"K1": 5, "K2": 1, "C": 4, "y": 0, "method": "exact"} | others
    return sm.RepairOrStop(failure=failure, repair=repair, **given)


def is_within_a_unit(value, truth):
    places = len(str(value).partition(".")[2])
    return abs(value - truth) <= mpmath.mpf(10) ** -places


MEMORYLESS = unit("exponential(rate=1)", QUICK, C=9, x=2)


def test_exponential_laws_have_proven_digits():
    solution = MEMORYLESS.solve(19)
    assert (str(solution.values["V"]), str(solution.values["U"])) == (
        "11.27545075182048758",
        "14.93654022608965494",
    )
    assert MEMORYLESS.solve(1000).certified


def test_instant_repair_of_an_exponential_life_is_the_limit_of_quick_repair():
    instant = MEMORYLESS.replace(repair=INSTANT).solve(20)
    quick = MEMORYLESS.replace(repair="exponential(rate=1e30)").solve(20)
    assert instant.certified
    assert dict(instant.values) == dict(quick.values)


def test_the_closed_form_is_derived_and_marked_as_ours():
    step = MEMORYLESS.replace(x=None).derive().step("V")
    assert step.ours
    value = substitute(step.result, dict.fromkeys(step.result.free_symbols, sp.Integer(2)))
    assert float(value) == pytest.approx(11.27545075182048758, rel=1e-14)


@pytest.mark.parametrize("solver", [MinimalRepair, RenewingRepair])
def test_each_solver_meets_the_closed_form_within_its_error_estimate(solver):
    scheme = solver(MEMORYLESS._problem, Grid(2.0))
    found = extrapolate(scheme, lambda profile, at: {"G": -9 * profile.gain[at]}, 18, 8)["G"]
    assert abs(found.number - float(MEMORYLESS.solve(20).values["G"])) < found.error < 1e-7


def test_a_falling_hazard_has_a_lower_threshold_than_the_papers():
    solution = unit(FALLING, INSTANT, C=1).solve(8)
    with mpmath.workdps(30):
        truth = (-1 - mpmath.lambertw(-1.5 * mpmath.exp(-2), -1)) ** 2
    assert str(solution.values["x_star"]) == mpmath.nstr(truth, 8) == "2.3043231"
    assert (solution.certified, solution.optimum) == (False, "searched")


def test_instant_repairs_cost_the_cumulative_hazard_until_the_last_worthwhile_age():
    with mpmath.workdps(30):

        def working(age):
            return mpmath.quad(lambda t: mpmath.exp(age**2 - t**2), [age, 3])

        last = mpmath.findroot(lambda age: 4 * working(age) - 1, 1.8)
        truth = 5 + last**2 + 4 * (3 - last - working(last))
    value = unit(RISING, INSTANT, x=3).solve(9).values["V"]
    assert len(str(value)) == 10
    assert is_within_a_unit(value, truth)


def test_sure_lives_and_repairs_can_be_counted_by_hand():
    # Three repairs, each costing 1 and a quarter of idle time.
    assert (
        str(unit("deterministic(value=1)", "deterministic(value=1/4)", x=4, A=0).solve(8).values["V"])
        == "11.000000"
    )


def test_a_repair_can_pay_although_the_papers_rule_never_repairs():
    assert float(unit(FALLING, QUICK, C="2/5").solve(6).values["x_star"]) == 11.241


def test_without_a_horizon_the_programme_decides_whether_a_repair_ever_pays():
    life = "0.5*deterministic(value=1) + 0.5*deterministic(value=5)"
    # Two repairs gain C x and cost 3/2 on average.
    assert str(unit(life, INSTANT, C="0.32").solve(6).values["x_star"]) == "4.68750"
    assert str(unit(life, INSTANT, C="0.28").solve(6).values["x_star"]) == "inf"


def test_where_the_condition_for_exactness_holds_the_grid_finds_the_papers_threshold():
    model = unit(FALLING, QUICK, C=1, y="0.27")
    proven = model.solve(15).values["x_star"]
    assert proven.certified
    assert estimate_threshold(model._problem, 3.0, 7).number == pytest.approx(float(proven), abs=1e-7)


def test_a_short_horizon_leaves_the_papers_proven_values():
    model = unit(RISING, QUICK, x="1/2")
    assert model.solve(30).certified
    assert model.solve(30).values == model.replace(method="paper").solve(30).values


@pytest.mark.parametrize(
    "model",
    [
        unit("gamma(shape=5/2, rate=2)", f"0.3*{INSTANT} + 0.7*exponential(rate=1)", x=3),
        unit("1/4*deterministic(value=1) + 3/4*uniform(low=0, high=3)", "uniform(low=0, high=1/2)", x=3),
        unit(RISING, f"0.3*{INSTANT} + 0.7*exponential(rate=1)", x=4, y=1, A="1/2"),
    ],
)
def test_playing_the_policy_out_gives_its_cost(model):
    assert model.simulate(50_000, seed=1, quantity="V").consistent


def test_digits_that_the_error_estimate_does_not_support_are_not_printed():
    solution = unit(RISING, QUICK, x=2, A=0).solve(30)
    assert 8 <= len(str(solution.values["V"])) - 1 <= 12
    assert "estimated error" in solution.values["V"].reason
    assert "Fewer digits than asked are given for V, U, G" in solution.notes[-1]


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        (Estimate(12.3456789, 4e-5), "12.3457"),
        (Estimate(12.3456789, 6e-5), "12.346"),
        (Estimate(1e-9, 1e-8), "0"),
    ],
)
def test_an_estimate_is_cut_to_its_error(estimate, text):
    assert str(estimate.value(15)) == text


def test_too_many_failures_are_refused_rather_than_guessed():
    with pytest.raises(sm.UndecidedError, match="too many failures"):
        unit("weibull(shape=1.1, scale=1)", INSTANT, C=1000, x=100_000).solve(6)


def test_the_policy_gives_the_threshold_at_each_age():
    model = unit(RISING, QUICK, x=2)
    young, old = model.solve(6).policy(np.array([0.5, 1.9]))
    assert (young, old) == (pytest.approx(0.736258, abs=1e-4), np.inf)


def test_the_solvers_agree_where_the_age_does_not_matter():
    problem = unit("exponential(rate=1)", "weibull(shape=1/2, scale=1/4)", x=3)._problem
    minimal = MinimalRepair(problem, Grid(3.0)).profile(16)
    renewing = RenewingRepair(replace(problem, age_after_repair=sp.S.Zero), Grid(3.0)).profile(16)
    assert minimal.working[:513] == pytest.approx(renewing.working[:513], abs=2e-5)
