"""Bad input is refused at once and by name, but only where it matters."""

import pytest

import symmaint as sm

UNIT = "exponential(rate=1)"
TWO_PHASES = sm.AgeAndRepairLimit(failure=UNIT, repair=UNIT, c1=1, c2=1, k1="u", k2="1 + u")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"k1": "sqrt(1 - u)"}, r"\(k1\) is not a finite real number at u = "),
        ({"k2": "1/(u - 1)"}, r"\(k2\) cannot be integrated: it diverges at u = 1"),
        ({"k2": "1/(u^2 - 2)^2"}, r"diverges at u = sqrt\(2\)"),
        ({"failure": "weibull(shape=t, scale=1)"}, "a parameter cannot depend on t"),
    ],
)
def test_the_cause_is_named(changes, words):
    with pytest.raises(sm.InputError, match=words):
        TWO_PHASES.replace(**changes).solve()


@pytest.mark.parametrize(
    "changes",
    [
        {"k1": "sqrt(2 - u)", "failure": "uniform(low=0, high=1)", "S": 1},
        {"k1": "1/(2 - u)", "T": 1, "S": 1},
        {"failure": "hazard(t)", "S": 1},
        {"failure": "hazard(t)/2 + survival(exp(-t))/2", "S": 1, "T": 1},
    ],
)
def test_a_fault_out_of_reach_is_harmless(changes):
    assert TWO_PHASES.replace(**changes).solve(6).certified
