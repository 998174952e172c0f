"""The short argument for a rising marginal rate, against the survey that needs no such luck."""

from fractions import Fraction

import pytest
import sympy as sp
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

import symmaint as sm
from symmaint.methods.renewal import direct
from symmaint.models import renewal
from symmaint.models.renewal_sweep import interior_values

WEIBULL = "weibull(shape=2.5, scale=1000)"
SETTLED = [
    (sm.AgeReplacement, {"failure": WEIBULL, "cp": "1", "cf": "5"}),
    (sm.AgeReplacement, {"failure": WEIBULL, "cp": "1", "cf": "1e8"}),
    (sm.AgeReplacement, {"failure": "weibull(shape=1.05, scale=1e-9)", "cp": 1, "cf": 5.1}),
    (sm.AgeReplacement, {"failure": WEIBULL, "failure.shape": "40", "cf": "7/3", "cp": "1", "alpha": "0"}),
    (sm.AgeReplacement, {"failure": "gamma(shape=k, rate=1e-12)", "k": "3", "cp": "1", "cf": "9"}),
    (sm.AgeReplacement, {"failure": "gamma(shape=2.5, rate=1)", "cp": "1", "cf": "9", "alpha": "0.1"}),
    (sm.AgeReplacement, {"failure": sm.Gompertz(a="0.01", b=1), "cp": "sqrt(2)", "cf": "9"}),
    (sm.PeriodicReplacement, {"failure": "gompertz(a=0.1, b=2)", "cp": "10", "cm": "1"}),
    (sm.PreventiveMaintenance, {"failure": WEIBULL, "c0": "10", "c1": "-1", "c2": "-50", "repair_mean": "2"}),
    (
        sm.PreventiveMaintenance,
        {"failure": WEIBULL, "c0": "10", "c1": "3", "c2": "-50", "repair_mean": "20", "pm_mean": "2"},
    ),
    (
        sm.RepairTimeLimit,
        {"repair": "weibull(shape=0.5, scale=2)", "c0": "10", "c2": "-2", "c3": "-40", "failure_mean": "50"},
    ),
]


def surveyed(model, digits):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(renewal, "direct_optimum", lambda problem, digits: None)
        return model.solve(digits)


def without_enclosures(solution):
    return {key: value for key, value in solution.as_dict().items() if key != "enclosures"}


def texts(values):
    return {name: str(value) for name, value in values.items()}


@pytest.mark.parametrize("digits", [1, 30, 300])
@pytest.mark.parametrize(("kind", "arguments"), SETTLED)
def test_all_three_routes_give_one_solution(kind, arguments, digits):
    model = kind(**arguments)
    assert direct.direct_optimum(model._problem(), digits) is not None
    solution = surveyed(model, digits)
    assert without_enclosures(model.solve(digits)) == without_enclosures(solution)
    assert (solution.regime, solution.optimum, solution.warnings) == ("interior", "proved", ())
    swept = interior_values(kind, arguments, digits)
    assert texts(swept) == texts(solution.values)
    finer = surveyed(model, digits + 20).values
    for name, value in swept.items():
        assert Fraction(value.enclosure[0]) < Fraction(str(finer[name])) < Fraction(value.enclosure[1])


ratios = st.builds(
    lambda n, decade: Fraction(n, 7) * Fraction(10) ** decade, st.integers(1, 99), st.integers(-2, 7)
)


@settings(max_examples=60)
@given(st.sampled_from([sm.Weibull, sm.Gamma]), st.integers(3, 90), ratios, ratios, st.integers(1, 60))
def test_a_table_row_is_what_the_survey_finds(family, tenths, cp, cf, digits):
    arguments = {"failure": family(shape=Fraction(tenths, 10), scale=3), "cp": cp, "cf": cf}
    (row,) = sm.table("age-replacement", [arguments], digits=digits)
    solution = surveyed(sm.AgeReplacement(**arguments), digits)
    assert (texts(row.values), row.regime, row.optimum) == (texts(solution.values), solution.regime, "proved")


@pytest.mark.parametrize(
    "changes",
    [
        {"cf": "1/2"},
        {"cf": "1"},
        {"cp": "0"},
        {"failure": "weibull(shape=0.5, scale=1)"},
        {"failure": "gamma(shape=2, rate=1)", "cf": "2"},
        {"failure": "lognormal(mu=0, sigma=0.5)", "cf": "1.92"},
        {"failure": "uniform(low=0, high=1)"},
    ],
)
def test_the_argument_claims_nothing_outside_its_hypotheses(changes):
    arguments = {"failure": WEIBULL, "cp": "1", "cf": "5"} | changes
    assert direct.direct_optimum(sm.AgeReplacement(**arguments)._problem(), 15) is None
    assert interior_values(sm.AgeReplacement, arguments, 15) is None


@pytest.mark.parametrize(
    "changes",
    [
        {"cp": "-1", "cf": "5"},
        {"cp": True},
        {"cp": "1/0"},
        {"cp": None},
        {"planned_cost": "1"},
        {"planned_cost": "sqrt(2)"},
        {"unknown": "1"},
        {"T": "400"},
        {"failure": "weibull(shape=2.5, scale=cf)"},
        {"cp": "cf/4"},
    ],
)
def test_cases_that_need_the_model_are_left_to_it(changes):
    arguments = {"failure": WEIBULL, "cp": 1, "cf": 5}
    assert interior_values(sm.AgeReplacement, arguments, 15) is not None
    assert interior_values(sm.AgeReplacement, arguments | changes, 15) is None


def test_a_float_and_the_fraction_that_equals_it_are_two_cases():
    table = sm.table("age-replacement", failure=WEIBULL, cp=[0.1, Fraction(0.1)], cf=1, digits=30)
    assert str(table[0].values["T"]) != str(table[1].values["T"])


def test_a_row_keeps_the_exact_form_of_its_root():
    (row,) = sm.table("periodic-replacement", failure="weibull(shape=2, scale=1)", cp=[2], cm=1)
    assert row.values["T"].exact == sp.sqrt(2)


def test_a_models_own_check_sees_every_row():
    class Choosy(sm.AgeReplacement):
        def _check(self):
            if self.given.get("failure_cost") == 6:
                raise sm.InputError("not six")

    assert sm.table(Choosy, failure=WEIBULL, cp=1, cf=[5, 6]).errors == ("row 2: not six",)


def test_a_length_that_starts_negative_is_not_taken_for_granted():
    class Shortened(sm.AgeReplacement):
        def cycle_length(self):
            return super().cycle_length() - 50

    assert direct.direct_optimum(Shortened(failure=WEIBULL, cp=1, cf=5)._problem(), 15) is None


def test_a_wrong_guess_proves_nothing(monkeypatch):
    model = sm.AgeReplacement(failure=WEIBULL, cp=1, cf=5)
    monkeypatch.setattr(direct, "guess_bracket", lambda jet, start: (arb(400), arb(401)))
    assert direct.direct_optimum(model._problem(), 15) is None
    assert str(model.solve(6).values["T"]) == "493.047"


def test_the_bracket_is_narrowed_further_near_a_rounding_tie():
    age = sm.AgeReplacement(failure="weibull(shape=2.5, scale=1)", cp=1, cf=5).solve(60).values["T"]
    for nudge, text in ((1, "3"), (-1, "2")):
        scale = Fraction(5, 2) / Fraction(str(age)) * (1 + Fraction(nudge, 10**40))
        (row,) = sm.table(
            "age-replacement", failure=sm.Weibull(shape=2.5, scale=scale), cp=1, cf=[5], digits=1
        )
        assert (str(row.values["T"]), row.certified) == (text, True)
