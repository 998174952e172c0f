"""Limits that are typed as a formula."""

import pickle

import mpmath
import numpy as np
import pytest
from scipy import special

import symmaint as sm

PAPER = sm.RepairCostLimit(
    failure="hazard(t)", a=20000, repair_cost="uniform(low=0, high=20000)", B="a*s/(t + s)"
)


def texts(solution):
    return {name: str(value) for name, value in solution.values.items()}


def test_the_papers_example_is_proven():
    best = PAPER.replace(t=0).solve(30)
    assert texts(best) == {
        "s": "2.50763898492769827988432133174",
        "cost": "16483.8888372459455134619256768",
        "B": "20000.0000000000000000000000000",
    }
    assert (best.certified, best.optimum, best.regime) == (True, "searched", "interior")
    assert "16483.889" in best.notes[0] and "14231.068" in best.notes[0]
    assert best.notes[-1].count("holds") == 4


def test_without_a_proof_the_same_digits_are_estimated(monkeypatch):
    monkeypatch.setattr("symmaint.models.cost_limit.families.proven_values", lambda *_: None)
    best = PAPER.replace(criterion="long-run").solve(30)
    assert texts(best) == {"s": "1.06408664719510904052752821216", "cost": "13720.6418976155040936395766277"}
    assert not best.certified and "two precisions" in best.values["s"].reason


def test_a_parameter_with_a_value_is_held():
    fixed = PAPER.replace(s="5/2", t=1).solve(25)
    assert texts(fixed) == {"cost": "16483.89735248202227282686", "B": "14285.71428571428571428571"}
    assert (fixed.optimum, fixed.certified) == ("fixed", True)
    policy = pickle.loads(pickle.dumps(fixed.policy))
    assert policy(2.5) == 10000
    assert policy(np.array([[0, 7.5]])).tolist() == [[20000, 5000]]
    with pytest.raises(sm.InputError, match="age"):
        policy(-1)


def lognormal_tail(b, shift):
    return special.ndtr((1 + shift - np.log(b)) / 0.8) if b else 1


CASES = [
    (
        ("weibull(shape=5/2, scale=2)", "lognormal(mu=1, sigma=0.8)", "12 - 3*t"),
        (
            lambda t: 1.25 * (t / 2) ** 1.5,
            lambda b, t: lognormal_tail(b, 0),
            lambda b, t: np.exp(1.32) * (1 - lognormal_tail(b, 0.64)),
            lambda t: 12 - 3 * t,
        ),
    ),
    (
        ("gamma(shape=3, rate=2)", "gamma(shape=3/2, scale=2 + t)", "min(10, 8/t)"),
        (
            lambda t: 4 * t**2 / (1 + 2 * t + 2 * t**2),
            lambda b, t: special.gammaincc(1.5, b / (2 + t)),
            lambda b, t: 1.5 * (2 + t) * special.gammainc(2.5, b / (2 + t)),
            lambda t: min(10, 8 / t),
        ),
    ),
    (
        ("hazard(1 + t)", "0.5*uniform(low=2, high=15) + 0.5*deterministic(value=4)", "20*exp(-t)"),
        (
            lambda t: 1 + t,
            lambda b, t: (np.clip((15 - b) / 13, 0, 1) + (b < 4)) / 2,
            lambda b, t: ((np.clip(b, 2, 15) ** 2 - 4) / 26 + 4 * (b >= 4)) / 2,
            lambda t: 20 * np.exp(-t),
        ),
    ),
]


@pytest.mark.parametrize(("typed", "functions"), CASES, ids=[typed[0] for typed, _ in CASES])
def test_costs_agree_with_scipy(typed, functions, scipy_costs, monkeypatch):
    monkeypatch.setattr("symmaint.models.cost_limit.families.proven_values", lambda *_: None)
    failure, repair_cost, limit = typed
    for criterion, cost in scipy_costs(*functions[:3], 10, functions[3], 40).items():
        model = sm.RepairCostLimit(
            failure=failure, a=10, repair_cost=repair_cost, B=limit, criterion=criterion
        )
        assert float(model.solve(12).values["cost"]) == pytest.approx(cost, rel=1e-9)


def test_a_life_that_ends():
    """A cycle outlasts t with probability sqrt(1 - t). On average it lasts 2/3 and has one repair."""
    model = sm.RepairCostLimit(
        failure="uniform(low=0, high=1)", a=3, repair_cost="uniform(low=0, high=4)", B=2, criterion="long-run"
    )
    assert str(model.solve(20).values["cost"]) == "6.0000000000000000000"


@pytest.mark.parametrize("scale", ["1e-9", "1e12"])
def test_a_constant_limit_on_any_scale(scale):
    """With b = B/a the cost is a sqrt(π (1 - b)) (1 + b²/(4 - 4b))/scale, which is least at b = 2/3."""
    model = PAPER.replace(failure=f"weibull(shape=2, scale={scale})", B="s")
    best = model.solve(15)
    assert str(best.values["s"]) == "13333.3333333333"
    assert float(best.values["cost"]) * float(scale) == pytest.approx(
        80000 / 3 * np.sqrt(np.pi / 3), rel=1e-13
    )
    assert "(12) B(0) = a fails" in best.notes[-1] and "strictly fails" in best.notes[-1]


def test_two_parameters(scipy_costs):
    best = PAPER.replace(B="c*exp(-s*t)").solve(8)
    c, s = (float(best.values[name]) for name in "cs")

    def cost(c, s):
        def share(b, t):
            return max(1 - b / 20000, 0)

        def outlay(b, t):
            return min(b, 20000) ** 2 / 40000

        return scipy_costs(lambda t: t, share, outlay, 20000, lambda t: c * np.exp(-s * t), 10)["per-cycle"]

    least = cost(c, s)
    assert float(best.values["cost"]) == pytest.approx(least, rel=1e-7)
    assert all(
        cost(c * (1 + i / 200), s * (1 + j / 200)) > least for i, j in ((1, 1), (-1, -1), (1, 0), (0, -1))
    )


def test_the_edge_of_the_range():
    best = PAPER.replace(failure="exponential(rate=1)", B="a*exp(-s*t)", criterion="long-run").solve(6)
    assert (texts(best), best.regime) == ({"s": "0", "cost": "10000.0"}, "edge")
    assert "never be replaced" in best.warnings[0]


def test_a_dip_too_shallow_for_the_first_survey():
    """Nothing ages, so the best limit is a, although it gains only exp(-30) on never replacing."""
    model = sm.RepairCostLimit(
        failure="exponential(rate=1)", a=30, repair_cost="exponential(rate=1)", B="s", criterion="long-run"
    )
    assert texts(model.solve(15)) == {"s": "30.0000000000000", "cost": "0.999999999999906"}


def test_a_flat_between_two_atoms():
    costs = "0.5*deterministic(value=2) + 0.5*deterministic(value=7)"
    best = PAPER.replace(a=10, repair_cost=costs, B="s", criterion="long-run").solve(8)
    assert best.regime == "not unique" and 2 <= best.values["s"] < 7
    assert float(best.values["cost"]) == pytest.approx(12 / np.sqrt(np.pi), rel=1e-7)


def test_a_kink_at_the_optimum():
    best = PAPER.replace(B="10000 - 1000*abs(s - 3)").solve(8)
    assert (str(best.values["s"]), best.regime) == ("3.0000000", "kink")


def test_a_second_local_optimum_is_listed():
    best = PAPER.replace(B="a*(1/2 + s/(10*s + 30))/(1 + log(s)^2*log(s/10)^2)").solve(6)
    assert 9 < best.values["s"] < 11
    assert [round(float(each.values["s"])) for each in best.candidates] == [1]


def test_divergence_is_said_and_searched_around():
    early = PAPER.replace(failure="hazard(1 + t)")
    fixed = early.replace(B="a/2").solve(5)
    assert fixed.values["cost"] == mpmath.inf and "diverges" in fixed.warnings[0]
    assert "diverge" in fixed.values["cost"].reason
    assert early.replace(B="s*exp(-t)").solve(5).values["s"] > 20000
    hopeless = early.replace(repair_cost="exponential(scale=10)").solve(5)
    assert (texts(hopeless), hopeless.regime) == ({"cost": "inf"}, "diverges")


@pytest.mark.parametrize("criterion", ["per-cycle", "long-run"])
@pytest.mark.parametrize(
    ("failure", "cost"),
    [("hazard(t)", "inf"), ("hazard(4*t/(1 + t))", "40000.0"), ("hazard(t/(1 + t^2))", "0")],
)
def test_a_unit_that_is_never_replaced_costs_what_its_repairs_tend_to(failure, cost, criterion):
    assert str(PAPER.replace(failure=failure, B="a", criterion=criterion).solve(6).values["cost"]) == cost


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"failure": "deterministic(value=1)"}, "atom"),
        ({"failure": "weibull(shape=2, scale=1 + t)"}, "cannot depend on t"),
        ({"a": "1 + t"}, "cannot depend on the age"),
        ({"repair_cost": "exponential(rate=1 - t)"}, "repair_cost"),
        ({"repair_cost": "exponential(rate=s)"}, "needs a number for s"),
        ({"failure": "uniform(low=0, high=1)", "t": 1}, "where life ends"),
        ({"t": -1}, "zero or positive"),
        ({"B": "cost/t"}, "named cost"),
        ({"B": "a*sqrt(1 - t)"}, "no real value"),
        ({"B": None}, "missing parameter"),
    ],
)
def test_bad_input_is_refused(changes, cause):
    with pytest.raises(sm.InputError, match=cause):
        PAPER.replace(**changes).solve(5)
