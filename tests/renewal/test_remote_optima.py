"""Optima at remote ages, deep in tails and beside endless cycles. Expected values come from plain mpmath."""

import mpmath
import pytest
import sympy as sp

import symmaint as sm


def proved(model, digits=20):
    solution = model.solve(digits)
    assert (solution.optimum, solution.certified) == ("proved", True)
    return solution


def is_rounding_of(value, number, digits=20):
    return abs(value / number - 1) < mpmath.mpf(10) ** (1 - digits)


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(60):
        yield


def remote_period(shape, ratio, share=1):
    """Far out, T r - H is (shape - 1) (log T - 1) + log(share / gamma(shape)), up to terms in 1/T."""
    shape = mpmath.mpf(shape)
    return mpmath.exp(1 + (ratio + mpmath.loggamma(shape) - mpmath.log(share)) / (shape - 1))


@pytest.mark.parametrize(
    ("failure", "shape", "rate", "share"),
    [
        ("gamma(shape=2, rate=1)", "2", "1", 1),
        ("gamma(shape=2.7, rate=1e9)", "2.7", "1e9", 1),
        ("gamma(shape=1.000001, scale=1e12)", "1.000001", "1e-12", 1),
        ("0.5*gamma(shape=3.5, rate=1) + 0.5*gamma(shape=2, rate=3)", "3.5", "1", 0.5),
        ("0.5*gamma(shape=2.2, rate=1) + 0.5*exponential(rate=1)", "2.2", "1", 0.5),
        ("0.5*gamma(shape=2.2, rate=1) + 0.5*gompertz(a=1, b=1)", "2.2", "1", 0.5),
        ("hazard(t/(1 + t))", "2", "1", 1),
        ("survival(1 - lowergamma(2.7, t)/gamma(2.7))", "2.7", "1", 1),
    ],
)
def test_a_hazard_with_a_finite_limit_at_a_huge_cost_ratio(failure, shape, rate, share):
    period = proved(sm.PeriodicReplacement(failure=failure, cp=10**8, cm=1)).values["T"]
    assert is_rounding_of(period, remote_period(shape, 10**8, share) / mpmath.mpf(rate))


def test_sensitivities_at_a_remote_age():
    model = sm.PeriodicReplacement(failure="gamma(shape=2.7, rate=1)", cp=10**8, cm=1)
    shape = mpmath.mpf("2.7")
    by_cost, by_shape = (model.sensitivity(name, 20).values["T"] for name in ("cp", "failure.shape"))
    assert is_rounding_of(by_cost, remote_period(shape, 10**8) / (shape - 1))
    assert is_rounding_of(by_shape, mpmath.diff(lambda each: remote_period(each, 10**8), shape))


def test_a_discounted_optimum_long_after_every_unit_has_failed():
    model = sm.AgeReplacement(failure="weibull(shape=1.01, scale=1)", cp=1, cf=10, discount=100)
    shape = mpmath.mpf("1.01")
    length = mpmath.quad(lambda u: mpmath.exp(-100 * u - u**shape), [0, 0.01, 0.1, 1, 3])
    hazard = (10 * (1 - 100 * length) / length + 100) / 9
    assert is_rounding_of(proved(model).values["T"], (hazard / shape) ** 100)


def test_two_optima_that_share_thousands_of_digits_are_told_apart():
    solution = proved(sm.AgeReplacement(failure="lognormal(mu=0, sigma=0.001)", cp=1, cf="1.00001"), 10)
    assert solution.regime == "interior"
    assert [each.kind for each in solution.candidates] == ["local optimum"]


def test_an_objective_of_exactly_zero_on_a_stretch():
    model = sm.RepairTimeLimit(
        repair="uniform(low=0.1, high=0.3)", c0=1, c2=-5, c3=-0.4, failure_mean=1, repair_time_known=True
    )
    assert is_rounding_of(proved(model).values["rate"], mpmath.mpf("0.6"))


def test_a_joint_optimum_where_the_hazard_cancels():
    """Both cost rates equal the cost there."""
    laws = {"failure": "weibull(shape=3, scale=1)", "repair": "gamma(shape=2.7, scale=1)"}
    values = proved(sm.AgeAndRepairLimit(**laws, c1=11 * 10**7, c2=10**8, k1=1, k2="1 + 2*u"), 40).values
    age, limit, cost = values.values()
    shape = mpmath.mpf("2.7")
    hazard = limit ** (shape - 1) * mpmath.exp(-limit) / mpmath.gammainc(shape, limit)
    assert is_rounding_of(cost, 1 + 3 * 10**7 * age**2)
    assert is_rounding_of(cost, 1 + 2 * limit - 10**8 * hazard)


@pytest.mark.parametrize(
    ("k1", "k2", "c1", "regime", "cost"),
    [(1, 3, 10, "T infinity", 1), (3, 1, 10, "S infinity", 1), (1, 1, 10, "infinity", 1)],
)
def test_two_phases_that_can_both_be_endless(k1, k2, c1, regime, cost):
    heavy = "loglogistic(shape=0.7, scale=1)"
    solution = proved(sm.AgeAndRepairLimit(failure=heavy, repair=heavy, c1=c1, c2=2, k1=k1, k2=k2))
    assert regime in solution.regime
    assert solution.values["cost"].exact == cost


def test_a_finite_policy_can_beat_two_endless_ones():
    heavy = "loglogistic(shape=1, scale=1)"
    model = sm.AgeAndRepairLimit(failure=heavy, repair=heavy, c1=3, c2=2, k1="2 - 30*exp(-u)", k2=2)
    solution = proved(model)
    assert sp.oo not in [each.exact for each in solution.values.values()]
    assert solution.values["cost"] < 2


def test_the_list_of_other_optima_says_when_it_may_be_incomplete():
    def notes(repair):
        model = sm.AgeAndRepairLimit(
            failure="weibull(shape=2, scale=1)", repair=repair, c1=20, c2=2, k1=1, k2="1 + 20*u"
        )
        return " ".join(proved(model, 5).notes)

    assert "not exhaustive" in notes("lognormal(mu=0, sigma=0.1)")
    assert "not exhaustive" not in notes("exponential(rate=1)")


def test_a_gompertz_part_does_not_hide_the_tail_of_a_mixture():
    """Long after that part has ended, the rate equals the marginal rate of the lognormal one."""
    repair = "0.001*gompertz(a=2, b=1) + 0.999*lognormal(mu=0, sigma=3)"
    model = sm.RepairTimeLimit(repair=repair, c0=10, c2=-3, c3=-(10**6), failure_mean=10)
    limit, rate = proved(model).values.values()
    score = mpmath.log(limit) / 3
    hazard = mpmath.npdf(score) / mpmath.ncdf(-score) / (3 * limit)
    assert is_rounding_of(rate, 10**6 * hazard - 3, 17)
