import pytest
import sympy as sp

import symmaint as sm

WEAR = "weibull(shape=2, scale=1)"
UNIT = "exponential(rate=1)"
HEAVY = "loglogistic(shape=1/2, scale=1)"


def zijlstra(failure, repair, c1, c2, k1, k2, **more):
    return sm.AgeAndRepairLimit(failure=failure, repair=repair, c1=c1, c2=c2, k1=k1, k2=k2, **more)


def texts(values):
    return tuple(map(str, values.values()))


def test_a_saddle_is_reported_and_not_returned():
    solution = zijlstra(WEAR, WEAR, 5, 1, 0, 5).solve(6)
    assert texts(solution.values) == ("0.493112", "inf", "3.94490")
    assert {each.kind: texts(each.values) for each in solution.candidates} == {
        "saddle": ("0.540087", "0.339653", "4.32069"),
        "local optimum": ("0.510655", "0", "4.08524"),
    }
    assert "Theorem 3.4(i)." in solution.reason


def test_an_interior_optimum_equates_both_cost_rates_with_the_cost():
    solution = zijlstra(UNIT, UNIT, 1, 1, "u", "1 + u").solve(40)
    assert len(set(texts(solution.values))) == 1
    assert str(solution.values["cost"]).startswith("1.198290")
    assert (solution.regime, solution.optimum, solution.certified) == (
        "T interior, S interior",
        "proved",
        True,
    )


def test_without_repair_it_is_age_replacement_with_the_first_purchase():
    both = zijlstra(WEAR, UNIT, 5, 1, 0, 7, S=0, discount="1/10").solve(20).values
    alone = sm.AgeReplacement(failure=WEAR, cp=1, cf=5, discount="1/10").solve(20).values
    assert both["T"] == alone["T"]
    assert float(both["cost"]) == pytest.approx(float(alone["cost"]) + 1, rel=1e-15)


def test_both_decisions_fixed():
    cost = zijlstra(UNIT, UNIT, 3, 1, 0, 3, T="inf", S="inf", discount="1/2").solve().values["cost"]
    assert cost.exact == sp.Rational(29, 5)


def test_atoms_in_both_phases():
    solution = zijlstra("deterministic(value=3)", "deterministic(value=1)", 30, 10, 0, 5).solve()
    assert [each.exact for each in solution.values.values()] == [3, sp.oo, sp.Rational(5, 4)]
    assert solution.regime == "T just before a jump, S infinity"


def test_a_kinked_cost_rate_agrees_with_its_branch():
    kinked = zijlstra(WEAR, UNIT, 5, 1, 0, "min(10, 2 + 4*u)").solve(20)
    assert kinked.values == zijlstra(WEAR, UNIT, 5, 1, 0, "2 + 4*u").solve(20).values
    assert kinked.optimum == "proved"


def test_an_endless_life_is_best_only_if_no_finite_cycle_beats_its_running_cost():
    never = zijlstra(HEAVY, UNIT, 5, 1, 0, 3).solve()
    assert (never.values["T"].exact, never.values["cost"].exact, never.optimum) == (sp.oo, 0, "proved")
    # An endless life costs 2 per unit time, and a cycle that is all repair costs 1.
    finite = zijlstra(HEAVY, UNIT, 10, 10, 2, 1).solve()
    assert [each.exact for each in finite.values.values()] == [0, sp.oo, 1]


def test_an_unbounded_objective_is_said_to_be():
    solution = zijlstra(HEAVY, UNIT, 5, 1, "-u", 3).solve()
    assert (solution.regime, solution.values["cost"].exact) == ("unbounded", -sp.oo)
    assert "unbounded" in solution.warnings[0]


def test_a_free_unit_makes_the_corner_a_limit():
    solution = zijlstra(WEAR, UNIT, 5, 0, 1, 2).solve()
    assert [each.exact for each in solution.values.values()] == [0, 0, 1]
    assert "limit as T tends to 0" in solution.notes[0]


def test_an_instant_repair_leaves_an_edge_with_no_cycle():
    solution = zijlstra(WEAR, "deterministic(value=0)", 5, 1, 0, 1).solve()
    assert [each.exact for each in solution.values.values()] == [0, sp.oo, 0]


def test_the_proof_survives_a_coefficient_that_the_numbers_cancel():
    # With discount * c2 = 1 and the constant -1 in k2, the repair's length drops out of the cost.
    assert zijlstra(UNIT, UNIT, 3, 1, "u", "u - 1", discount=1).solve().optimum == "proved"


def test_a_cost_rate_with_no_integral_is_refused():
    with pytest.raises(sm.InputError, match="diverges at u = 0"):
        zijlstra(WEAR, UNIT, 5, 1, 0, "1/u").solve()


def test_the_contours_mark_every_policy_and_match_a_fixed_one():
    model = zijlstra(WEAR, WEAR, 5, 1, 0, 5)
    (panel,) = model._charts()["cost"]().panels
    assert sorted(mark.label for mark in panel.marks) == ["local optimum", "optimum", "saddle"]
    fixed = model.replace(T=panel.field.x[7], S=panel.field.y[20]).solve()
    assert panel.field.z[20][7] == pytest.approx(float(fixed.values["cost"]), rel=1e-12)
