"""The best limit of all."""

import pickle

import mpmath
import numpy as np
import pytest

import symmaint as sm

PAPER = sm.RepairCostLimit(
    failure="hazard(t)", a=20000, repair_cost="uniform(low=0, high=20000)", B="optimal"
)
LONG_RUN = PAPER.replace(criterion="long-run")


def texts(solution):
    return {name: str(value) for name, value in solution.values.items()}


@pytest.fixture(scope="module")
def per_cycle():
    return PAPER.replace(t=2).solve(15)


def test_the_papers_criterion(per_cycle):
    assert texts(per_cycle) == {
        "cost": "15180.7465699908",
        "B": "6119.99084568505",
        "t1": "0.945299385664458",
    }
    assert (per_cycle.optimum, per_cycle.certified) == ("searched", False)
    assert "(14) B falls strictly fails" in " ".join(per_cycle.notes)


def test_the_returned_policy_has_that_cost_and_no_neighbour_beats_it(per_cycle, scipy_costs):
    policy = pickle.loads(pickle.dumps(per_cycle.policy))
    assert policy(np.array([0, 0.5, 0.94])).tolist() == [20000] * 3
    assert policy(2) == pytest.approx(6119.99084568505, rel=1e-12)

    def cost(change):
        def limit(t):
            return min(policy(min(t, 7)) * change(t), 20000)

        return scipy_costs(
            lambda t: t, lambda b, t: 1 - b / 20000, lambda b, t: b * b / 40000, 20000, limit, 9
        )

    assert cost(lambda t: 1)["per-cycle"] == pytest.approx(15180.7465699908, rel=1e-10)
    for change in (lambda t: 1.01, lambda t: 1 - 0.01 * (t > 1.5)):
        assert cost(change)["per-cycle"] > 15180.75


def test_the_closed_form_against_mpmaths_cylinder_functions():
    best = LONG_RUN.replace(t=2).solve(60)
    with mpmath.workdps(70):

        def share(t, gamma):
            order = gamma**2 / 4
            return 1 / (0.5 + mpmath.pcfd(order, t - gamma) / (gamma * mpmath.pcfd(order - 1, t - gamma)))

        gamma = mpmath.findroot(lambda gamma: share(0, gamma) - 1, 0.7)
        assert abs(best.values["cost"] / (20000 * gamma) - 1) < 1e-59
        assert abs(best.values["B"] / (20000 * share(2, gamma)) - 1) < 1e-59
        far = float(20000 * share(40, gamma))
    assert (best.certified, best.optimum) == (True, "proved")
    assert best.policy(0) == 20000
    assert best.policy(40) == pytest.approx(far, rel=1e-11)


def test_shooting_gives_what_the_closed_form_gives():
    """Typed as a survival function, the uniform law is not recognized."""
    best = LONG_RUN.replace(repair_cost="survival(max(0, 1 - t/20000))", t=2).solve(30)
    assert texts(best) == {"cost": "13716.0659263838364943025608712", "B": "6602.19102614066497818572322252"}
    assert not best.certified


@pytest.mark.parametrize(("shape", "rate"), [("1/2", "1e-9"), ("2", "1")])
def test_exponential_repair_costs_against_an_exact_answer(shape, rate):
    """With E[Y] = 1, exp(B) obeys a linear equation, and g solves E[exp(g X)] = exp(a)."""
    failure = sm.Gamma(shape=shape, rate=rate)
    best = LONG_RUN.replace(failure=failure, a=1, repair_cost="exponential(rate=1)").solve(20)
    with mpmath.workdps(30):
        exact = mpmath.mpf(rate) * -mpmath.expm1(-1 / mpmath.mpf(failure.shape))
        assert abs(best.values["cost"] / exact - 1) < 1e-19


def test_a_known_repair_cost_gives_replacement_at_the_first_failure_after_an_age():
    """The cost of that policy is (a + c T²/2)/(T + the mean remaining life at T)."""
    best = LONG_RUN.replace(a=10, repair_cost="deterministic(value=2)").solve(15)
    with mpmath.workdps(30):

        def rate(age):
            remaining = (
                mpmath.sqrt(mpmath.pi / 2) * mpmath.erfc(age / mpmath.sqrt(2)) * mpmath.exp(age**2 / 2)
            )
            return (10 + age**2) / (age + remaining)

        age = mpmath.findroot(lambda age: mpmath.diff(rate, age), 2.5)
        assert abs(best.values["t1"] - age) < 1e-14
        assert abs(best.values["cost"] - rate(age)) < 1e-14


def test_a_bounded_hazard_keeps_the_limit_above_zero():
    best = LONG_RUN.replace(failure="hazard(4*t/(1 + t))", t="1e6").solve(6)
    share = float(best.values["B"]) / 20000
    assert 4 * 20000 * (share - share**2 / 2) == pytest.approx(float(best.values["cost"]), rel=1e-5)
    assert "(15) B tends to 0 fails" in " ".join(best.notes)


def test_rounding_makes_no_free_boundary_at_age_zero():
    assert list(LONG_RUN.replace(failure="gompertz(a=0.01, b=1)", t=8).solve(8).values) == ["cost", "B"]


@pytest.mark.parametrize("criterion", ["per-cycle", "long-run"])
@pytest.mark.parametrize(
    ("failure", "values"),
    [
        ("exponential(rate=2)", {"cost": "20000", "B": "20000"}),
        ("lognormal(mu=0, sigma=1)", {"cost": "0", "B": "inf"}),
    ],
)
def test_never_replacing(failure, values, criterion):
    best = PAPER.replace(failure=failure, criterion=criterion, t=1).solve(5)
    assert (texts(best), best.regime) == (values, "never replace")
    assert best.policy(np.ones(2)).tolist() == [float(values["B"])] * 2


def test_where_nothing_ages_the_limit_is_the_replacement_cost():
    best = LONG_RUN.replace(failure="exponential(rate=2)", a=1, repair_cost="exponential(rate=1)", t=3).solve(
        10
    )
    assert texts(best) == {"cost": "1.264241118", "B": "1.000000000"}


def test_too_many_digits_without_a_closed_form():
    with pytest.raises(sm.UndecidedError, match="at most 100 digits"):
        PAPER.solve(101)
