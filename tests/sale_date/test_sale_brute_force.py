"""The solver against a maximization on a grid, which uses no costates and none of our formulas."""

import numpy as np
import pytest
from scipy import stats

import symmaint as sm

FUNCTIONS = {
    "0": lambda t: 0 * t,
    "0.01": lambda t: 0.01 + 0 * t,
    "2": lambda t: 2 + 0 * t,
    "2 + t/20": lambda t: 2 + t / 20,
    "2 + 2*sin(t/2)": lambda t: 2 + 2 * np.sin(t / 2),
    "sqrt(t)": np.sqrt,
    "2*exp(-t/10)": lambda t: 2 * np.exp(-t / 10),
    "exp(-t/5)/10": lambda t: np.exp(-t / 5) / 10,
    "3/4 + sin(t/2)/2": lambda t: 0.75 + np.sin(t / 2) / 2,
    "3/10 + t/30": lambda t: 0.3 + t / 30,
    "max(0, 2 - t/7)": lambda t: np.maximum(0, 2 - t / 7),
    "1/5 + 2*Heaviside(5 - t)": lambda t: 0.2 + 2 * (t < 5),
    "abs(sin(t/2))": lambda t: np.abs(np.sin(t / 2)),
}
LIVES = {
    None: np.ones_like,
    "weibull(shape=0.5, scale=15)": stats.weibull_min(0.5, scale=15).sf,
    "gamma(shape=2, rate=0.2)": stats.gamma(2, scale=5).sf,
    "lognormal(mu=2.5, sigma=0.5)": stats.lognorm(0.5, scale=np.exp(2.5)).sf,
    "uniform(low=5, high=40)": stats.uniform(5, 35).sf,
    "0.3*deterministic(value=8) + 0.7*exponential(rate=0.1)": lambda t: 0.3 * (t < 8) + 0.7 * np.exp(-t / 10),
}


def on_a_grid(f, delta, beta, failure, p, end, steps):
    """The best value, the times, and what a unit of maintenance at each adds. S0 = 100, U = 1, r = 0.05."""
    edges, step = np.linspace(0, end, steps + 1, retstep=True)
    t = (edges[1:] + edges[:-1]) / 2
    survival, discount, wear = LIVES[failure], np.exp(-t / 20), FUNCTIONS[delta](t)
    price = (p * survival(t) * step - np.diff(survival(edges))) * discount
    at_sale = survival(edges)[-1] * np.exp(-end / 20)

    def later(values):
        return np.cumsum(values[::-1])[::-1] - values / 2

    unit, moment = later(price) + at_sale, later(price * t) + at_sale * end
    effect = FUNCTIONS[f](t) * unit + FUNCTIONS[beta](t) * (moment - t * unit) - survival(t) * discount
    return 100 * (price.sum() + at_sale) + step * np.sum(np.maximum(effect, 0) - wear * unit), t, effect


@pytest.mark.parametrize(
    ("f", "delta", "beta", "failure", "p", "end"),
    [
        ("3/4 + sin(t/2)/2", "2", "0", None, 0.1, None),
        ("3/10 + t/30", "2 + t/20", "0.01", "gamma(shape=2, rate=0.2)", 0.1, None),
        ("max(0, 2 - t/7)", "2 + 2*sin(t/2)", "0", None, 0.1, None),
        ("2*exp(-t/10)", "2", "0", "lognormal(mu=2.5, sigma=0.5)", 0.1, None),
        ("2*exp(-t/10)", "sqrt(t)", "exp(-t/5)/10", "uniform(low=5, high=40)", 0.1, None),
        (
            "1/5 + 2*Heaviside(5 - t)",
            "2",
            "0.01",
            "0.3*deterministic(value=8) + 0.7*exponential(rate=0.1)",
            0.1,
            None,
        ),
        ("3/4 + sin(t/2)/2", "2", "0", "weibull(shape=0.5, scale=15)", 0.1, 20),
        ("3/4 + sin(t/2)/2", "2", "0.01", None, 0.03, 25),
        ("abs(sin(t/2))", "2", "0", None, 0.1, 14),
    ],
)
def test_no_plan_on_a_grid_does_better(f, delta, beta, failure, p, end):
    best = sm.SaleDate(S0=100, U=1, p=p, r=0.05, f=f, delta=delta, beta=beta, failure=failure, T=end).solve(
        10
    )
    assert (best.optimum, best.certified) == ("proved", True)

    value, t, effect = on_a_grid(f, delta, beta, failure, p, float(best.values["T"]), 100_000)
    assert value == pytest.approx(float(best.values["V"]), abs=1e-3)
    switches = t[1:][np.diff(effect > 0)]
    assert [float(piece.start) for piece in best.policy[1:]] == pytest.approx(switches.tolist(), abs=5e-3)
    assert best.policy[0].level == int(effect[0] > 0)
    if end is None:
        others = [on_a_grid(f, delta, beta, failure, p, other, 1000 * other)[0] for other in range(1, 64)]
        assert max(others) < value + 5e-3
