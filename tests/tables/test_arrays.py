"""The double-precision path agrees with the proven one, or hands the row over to it."""

import numpy as np
import pytest

import symmaint as sm

COSTS = np.geomspace(1.05, 1e8, 25)
CASES = [
    ("age-replacement", {"failure": "weibull(shape=2.5, scale=1000)", "cp": 1, "cf": COSTS}),
    (
        "age-replacement",
        {"failure": "weibull(shape=k, scale=1)", "k": np.linspace(0.9, 3, 22), "cp": 1, "cf": 3},
    ),
    ("age-replacement", {"failure": "lognormal(mu=0, sigma=1/2)", "cp": 1, "cf": np.linspace(1.8, 2.6, 17)}),
    ("age-replacement", {"failure": "gamma(shape=3, rate=2)", "cp": 1, "cf": np.linspace(1.3, 9, 12)}),
    ("periodic-replacement", {"failure": "weibull(shape=2, scale=s)", "s": COSTS**2 / 1e9, "cp": 1, "cm": 3}),
    # The cumulative hazard is the logarithm of a number near 1.
    ("periodic-replacement", {"failure": "gamma(shape=5, scale=1)", "cp": 1 / COSTS, "cm": 1}),
    # A power overflows on the way to the optimum.
    ("age-replacement", {"failure": "gamma(shape=96.587, scale=s)", "s": COSTS[:9], "cp": 1, "cf": 1.2}),
    (
        "preventive-maintenance",
        {"failure": "gompertz(a=1/100, b=1/10)", "c0": 10, "c1": -5, "c2": -5 * COSTS[:9], "repair_mean": 5},
    ),
    (
        "repair-time-limit",
        {"repair": "weibull(shape=1/2, scale=2)", "c0": 10, "c2": -5, "c3": -COSTS[:9], "failure_mean": 50},
    ),
]


@pytest.mark.parametrize(("name", "arguments"), CASES)
def test_twelve_digits(name, arguments):
    quick, proven = sm.table(name, **arguments), sm.table(name, digits=20, **arguments)
    assert proven.certified
    for value in proven[0].values:
        np.testing.assert_allclose(quick[value], proven[value], rtol=5e-13)
    assert [row.regime for row in quick] == [row.regime for row in proven]


def test_doubles_are_marked_and_unsettled_rows_are_proven():
    model = sm.AgeReplacement(failure=sm.Weibull(shape=2.5, scale=1000), cp=1)
    table = sm.table(model, cf=np.array([5, 0.5, -1, np.nan]))
    assert [row.certified for row in table] == [False, True, False, False]
    assert "double precision" in table[0].values["T"].reason
    assert "~493.046957597" in str(table)
    np.testing.assert_allclose(table["T"], [493.046957596634, np.inf, np.nan, np.nan])
    assert [error[:6] for error in table.errors] == ["row 3:", "row 4:"]


def test_a_model_without_the_path_is_solved_row_by_row():
    table = sm.table("age-replacement", failure="uniform(low=2, high=10)", cp=1, cf=np.array([10, 20]))
    assert table.certified
    assert list(table["T"]) == [2, 2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"cp": np.ones(2), "cf": np.ones(3)}, "broadcast"),
        ({"cp": [1, 2], "cf": np.ones(2)}, "lists"),
        ({"cp": 1, "cff": np.ones(2)}, "Did you mean 'cf'"),
        ({"cp": 1, "cf": np.array(["a"])}, "real numbers"),
        ({"cp": 1, "cf": np.array([])}, "no cases"),
    ],
)
def test_bad_arrays(arguments, cause):
    with pytest.raises(sm.InputError, match=cause):
        sm.table("age-replacement", failure="weibull(shape=2, scale=1)", **arguments)


def test_a_masked_entry_is_not_solved():
    costs = np.ma.array([5, 6], mask=[False, True])
    table = sm.table("age-replacement", failure="weibull(shape=2, scale=1)", cp=1, cf=costs)
    assert np.isnan(table["T"]).tolist() == [False, True]
