"""Derivatives of optima, against central differences of proven optima."""

import json

import mpmath
import pytest
import sympy as sp

import symmaint as sm

AGE = {"failure": "weibull(shape=5/2, scale=10)", "cp": 1, "cf": 5}
ZIJLSTRA = {
    "failure": "weibull(shape=2, scale=10)",
    "repair": "exponential(rate=1)",
    "c1": 30,
    "c2": 10,
    "k1": "b*u",
    "k2": "5 + 6*u",
}
VIRTANEN = {"S0": 100, "U": 1, "p": 0.1, "r": 0.05, "f": "2*exp(-t/10)", "beta": 0.01, "delta": "2 + t/20"}
TABATA = {
    "failure": "gamma(shape=3, rate=2)",
    "repair": "exponential(rate=3)",
    "K1": 5,
    "K2": 1,
    "C": 3,
    "y": 1,
    "x": 2,
}
JANG_LIE = {
    "failure": "hazard(t)",
    "repair_cost": "uniform(low=0, high=2)",
    "B": "a*s/(t + s)",
    "criterion": "long-run",
}
CASES = [
    ("age-replacement", AGE, "cf", "5"),
    ("age-replacement", AGE, "failure.shape", "5/2"),
    ("age-replacement", AGE, "discount", "1/20"),
    ("age-replacement", AGE | {"failure": "uniform(low=2, high=10)", "cf": 10}, "failure.low", "2"),
    ("periodic-replacement", {"failure": AGE["failure"], "cp": 5}, "cm", "1"),
    (
        "preventive-maintenance",
        {"failure": AGE["failure"], "c0": 10, "c1": -5, "repair_mean": 1},
        "c2",
        "-50",
    ),
    (
        "repair-time-limit",
        {"repair": "weibull(shape=1/2, scale=2)", "c0": 10, "c2": -5, "c3": -100},
        "failure_mean",
        "50",
    ),
    ("age-and-repair-limit", ZIJLSTRA, "b", "1/10"),
    ("sale-date", VIRTANEN, "p", "1/10"),
    ("repair-or-stop", TABATA, "y", "1"),
    ("repair-cost-limit", JANG_LIE, "a", "2"),
]


@pytest.mark.parametrize(("name", "arguments", "parameter", "value"), CASES)
def test_against_central_differences(name, arguments, parameter, value):
    model = sm.model(name, **arguments | {parameter: value})
    slopes = model.sensitivity(parameter, 15).values
    above, below = (model.replace(**{parameter: f"{value} {sign} 1e-10"}).solve(30).values for sign in "+-")
    assert slopes.keys() == above.keys()
    with mpmath.workdps(30):
        for key, slope in slopes.items():
            assert mpmath.almosteq(slope, (above[key] - below[key]) / mpmath.mpf("2e-10"), 1e-14, 1e-18)


def test_the_envelope_formula_for_a_general_law():
    model = sm.AgeReplacement()
    sensitivity = model.sensitivity("cp")
    expected = model.failure.survival(model.age) / model.failure.restricted_mean(model.age)
    assert not sensitivity.values
    assert (
        sm.check(sp.Eq(sensitivity.formulas["cost"], expected, evaluate=False), model=model).verdict
        == "proved"
    )


def test_the_formula_gives_the_number():
    model = sm.model("age-replacement", **AGE)
    sensitivity = model.sensitivity("cf")
    slope = sm.lambdify([model.age, sensitivity.symbol], sensitivity.formulas["T"])
    assert sensitivity.certified
    assert slope(model.solve(20).values["T"], 5) == pytest.approx(float(sensitivity.values["T"]), rel=1e-13)


def test_the_command(run):
    arguments = [f"{name}={value}" for name, value in AGE.items()]
    record = json.loads(
        run("solve", "age-replacement", *arguments, "--sensitivity", "failure.scale", "--json").out
    )
    # The optimal age is proportional to the scale.
    assert record["sensitivity"]["failure.scale"]["values"]["T"] == "0.493046957596634"


@pytest.mark.parametrize(
    ("parameter", "cause"),
    [("T", "not a numeric"), ("failure", "failure.shape"), ("cff", "Did you mean 'cf'")],
)
def test_a_bad_parameter(parameter, cause):
    with pytest.raises(sm.InputError, match=cause):
        sm.model("age-replacement", **AGE).sensitivity(parameter)
