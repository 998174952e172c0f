import random

import pytest

import symmaint as sm

COUNTS = {
    "age-replacement": 8,
    "periodic-replacement": 8,
    "preventive-maintenance": 8,
    "repair-time-limit": 8,
    "age-and-repair-limit": 4,
}


@pytest.mark.parametrize(
    ("name", "seed"), [(name, seed) for name, count in COUNTS.items() for seed in range(count)]
)
def test_no_policy_on_an_independent_grid_beats_the_optimum(brute_force, name, seed):
    given, laws, objective = brute_force.models[name](random.Random(f"{name}{seed}"))
    solution = sm.model(name, **given).solve()
    disagreement, improvement = brute_force.shortfalls(solution, laws, objective)
    assert disagreement < 1e-6
    assert improvement < 1e-6
    assert solution.certified
    assert solution.optimum == "proved"


def test_the_grid_rejects_a_policy_that_is_not_optimal(brute_force):
    given, laws, objective = brute_force.models["age-replacement"](random.Random(1))
    poor = sm.model("age-replacement", **given, T="1/50").solve()
    disagreement, improvement = brute_force.shortfalls(poor, laws, objective)
    assert disagreement < 1e-6 < improvement
