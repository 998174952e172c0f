"""Each model's process, played out, agrees with its derived objective and rejects a wrong one."""

import json
import math

import pytest

import symmaint as sm

WEIBULL = "weibull(shape=2, scale=10)"
AGE = {"failure": WEIBULL, "cp": 1, "cf": 5}
ATOM = "0.3*deterministic(value=0.7) + 0.7*weibull(shape=3, scale=2)"
NAKAGAWA = {"failure": "weibull(shape=2, scale=100)", "c0": 10, "c1": -5, "c2": -50, "repair_mean": 5}
LIMIT = {"repair": "weibull(shape=1/2, scale=2)", "c0": 10, "c2": -5, "c3": -100, "failure_mean": 50}
ZIJLSTRA = {
    "failure": WEIBULL,
    "repair": "exponential(rate=1)",
    "c1": 30,
    "c2": 10,
    "k1": "u/10",
    "k2": "5 + 6*u",
}
VIRTANEN = {"S0": 100, "U": 1, "p": 0.1, "r": 0.05, "f": "2*exp(-t/10)", "beta": 0.01, "delta": "2 + t/20"}
JANG_LIE = {
    "failure": "hazard(t)",
    "a": 20000,
    "repair_cost": "uniform(low=0, high=20000)",
    "B": "a*2.5/(t + 2.5)",
}
TABATA = {
    "failure": "weibull(shape=2, scale=1)",
    "repair": "exponential(rate=2)",
    "K1": 5,
    "K2": 1,
    "C": 4,
    "y": 0.5,
    "x": 2,
}
CASES = [
    ("age-replacement", AGE),
    ("age-replacement", AGE | {"T": "inf"}),
    ("age-replacement", AGE | {"discount": 0.05}),
    ("age-replacement", AGE | {"discount": 1e-7}),
    ("age-replacement", AGE | {"failure": ATOM, "cf": 10}),
    ("age-replacement", AGE | {"failure": ATOM, "T": 0.7}),
    ("periodic-replacement", {"failure": "gamma(shape=3, rate=1)", "cp": 1, "cm": 2}),
    ("preventive-maintenance", NAKAGAWA),
    ("preventive-maintenance", NAKAGAWA | {"pm_mean": 1}),
    ("repair-time-limit", LIMIT),
    ("repair-time-limit", LIMIT | {"repair_time_known": True}),
    ("age-and-repair-limit", ZIJLSTRA),
    ("age-and-repair-limit", ZIJLSTRA | {"discount": 0.1}),
    ("age-and-repair-limit", ZIJLSTRA | {"k2": "2/sqrt(u)", "T": "inf", "S": 1}),
    ("sale-date", VIRTANEN),
    ("sale-date", VIRTANEN | {"failure": "weibull(shape=2, scale=15)"}),
    ("sale-date", VIRTANEN | {"failure": "exponential(rate=1/10)", "T": "inf"}),
    ("repair-cost-limit", JANG_LIE),
    ("repair-cost-limit", JANG_LIE | {"criterion": "long-run"}),
    ("repair-cost-limit", JANG_LIE | {"criterion": "long-run", "B": "optimal"}),
    (
        "repair-cost-limit",
        JANG_LIE | {"criterion": "long-run", "repair_cost": "exponential(scale=5000*(1 + t))"},
    ),
    ("repair-or-stop", TABATA),
    ("repair-or-stop", TABATA | {"A": 0}),
    ("repair-or-stop", TABATA | {"method": "exact"}),
]


@pytest.mark.parametrize(("name", "arguments"), CASES)
def test_the_process_agrees_with_the_derivation(name, arguments):
    simulation = sm.model(name, **arguments).simulate(200_000)
    low, high = simulation.interval
    assert low <= simulation.analytic <= high
    assert high - low < 0.03 * abs(simulation.analytic)


@pytest.mark.parametrize("quantity", ["V", "G"])
@pytest.mark.parametrize("method", ["paper", "exact"])
def test_the_other_values_of_repair_or_stop(quantity, method):
    simulation = sm.model("repair-or-stop", method=method, **TABATA).simulate(200_000, quantity=quantity)
    assert simulation.consistent
    assert simulation.interval[1] - simulation.interval[0] < 0.05


def test_virtanens_printed_value_is_rejected():
    simulation = sm.model("sale-date", failure="exponential(rate=1/10)", **VIRTANEN).simulate(100_000)
    assert simulation.consistent
    assert simulation.interval[0] > 112.1


def test_zijlstras_second_discounted_form_is_rejected_as_transcribed():
    c1, c2, k2, alpha = 3, 1, 3, 0.5
    laws = {"failure": "exponential(rate=1)", "repair": "exponential(rate=1)", "T": "inf", "S": "inf"}
    simulation = sm.model("age-and-repair-limit", c1=c1, c2=c2, k1=0, k2=k2, discount=alpha, **laws).simulate(
        100_000
    )
    # For unit exponentials both integrals of exp(-alpha u) F_bar(u), and both E exp(-alpha Z), are this.
    phase = 1 / (1 + alpha)
    transcribed = (c2 + (c1 - c2 - alpha * (k2 - c2) * phase) * phase) / (1 - phase + phase * phase)
    assert simulation.consistent
    assert simulation.interval[0] > transcribed


@pytest.mark.parametrize("discount", [0, 0.05])
def test_the_interval_covers_as_often_as_it_says(discount):
    model = sm.model("age-replacement", discount=discount, **AGE)
    covered = sum(model.simulate(10_000, seed=seed, confidence=0.8).consistent for seed in range(100))
    assert abs(covered - 80) < 3 * math.sqrt(100 * 0.8 * 0.2)


def test_the_command_is_seeded(run):
    arguments = "simulate", "age-replacement", *(f"{name}={value}" for name, value in AGE.items()), "--json"
    first, again, other = (json.loads(run(*arguments, "--seed", seed).out) for seed in (1, 1, 2))
    assert first == again
    assert first["estimate"] != other["estimate"]
    assert run(*arguments, "--confidence", "1e-6").status == 1


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("age-replacement", AGE | {"T": 0}, "cost is inf"),
        ("periodic-replacement", {"failure": "exponential(rate=1)", "cp": 1, "cm": 1}, "finite, positive T"),
        ("repair-or-stop", TABATA | {"x": None}, r"time_to_go \(x\)"),
    ],
)
def test_what_cannot_be_simulated(name, arguments, cause):
    with pytest.raises(sm.InputError, match=cause):
        sm.model(name, **arguments).simulate()
