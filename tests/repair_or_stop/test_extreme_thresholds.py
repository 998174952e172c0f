"""Thresholds at extreme ages and cost ratios, against plain mpmath."""

import mpmath

import symmaint as sm
from symmaint.methods.stopping import uptime

QUICK = "gamma(shape=1.5, scale=0.3)"


def threshold(failure, repair, setup_cost, age, digits=15):
    model = sm.RepairOrStop(failure=failure, repair=repair, K1=1, K2=setup_cost, C=1, y=age)
    return model.solve(digits)


def test_a_mean_that_diverges_like_a_logarithm():
    solution = threshold("loglogistic(shape=1, scale=1)", "weibull(shape=3, scale=1)", 10**8, 0)
    assert solution.certified
    with mpmath.workdps(40):
        assert abs(solution.values["x_star"] / mpmath.exp(10**8) - 1) < 1e-14


def test_an_age_at_which_the_survival_ratio_cancels():
    solution = threshold("gompertz(a=1, b=1)", QUICK, "1e-20", 45)
    assert solution.certified
    with mpmath.workdps(40):
        # The unit fails at once, at the rate exp(45), so a repair must be over in time with this chance.
        chance = mpmath.gammainc(1.5, 0, solution.values["x_star"] / mpmath.mpf("0.3"), regularized=True)
        assert abs(chance / (mpmath.exp(45) / 10**20) - 1) < 1e-13


def test_without_an_enclosure_the_threshold_is_an_estimate(monkeypatch):
    arguments = ("weibull(shape=2.5, scale=1.25)", "weibull(shape=2, scale=0.5)", "0.1", "0.25", 6)
    proven = threshold(*arguments)
    uptime.uptime.cache_clear()
    monkeypatch.setattr(uptime, "bind", lambda *_: lambda point: uptime.NAN)
    monkeypatch.setattr(uptime, "evaluate", lambda *_: uptime.NAN)
    try:
        estimate = threshold(*arguments)
    finally:
        uptime.uptime.cache_clear()
    assert (estimate.certified, estimate.optimum) == (False, "searched")
    assert str(estimate.values["x_star"]) == str(proven.values["x_star"])
    assert "no rigorous enclosure" in estimate.values["x_star"].reason
