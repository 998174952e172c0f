"""Inputs on which double-precision tools go wrong. Expected values come from algebra or plain mpmath."""

import mpmath
import pytest
import sympy as sp

import symmaint as sm

WEAR = "weibull(shape=2, scale=1)"
UNIT = "exponential(rate=1)"


def proved(model, digits=20):
    solution = model.solve(digits)
    assert (solution.optimum, solution.certified) == ("proved", True)
    return solution


def exact(solution):
    return tuple(value.exact for value in solution.values.values())


def age(failure, cp, cf, **more):
    return sm.AgeReplacement(failure=failure, cp=cp, cf=cf, **more)


@pytest.mark.parametrize(
    ("model", "values", "regime"),
    [
        (age(WEAR, 5, 1), (sp.oo, 2 / sp.sqrt(sp.pi)), "infinity"),
        (age(WEAR, "0.1", "0.1"), (sp.oo, 1 / (5 * sp.sqrt(sp.pi))), "infinity"),
        (age(WEAR, 0, 1), (0, 0), "zero"),
        (age("weibull(shape=1/2, scale=1)", 1, 5), (sp.oo, sp.Rational(5, 2)), "infinity"),
        (age("loglogistic(shape=0.8, scale=1)", 1, 5), (sp.oo, 0), "infinity"),
        (age("survival((1 + t)^(-1/2))", 1, 10), (sp.oo, 0), "infinity"),
        (age("gamma(shape=2.5, rate=0.3)", 3, 5), (sp.oo, sp.Rational(3, 5)), "infinity"),
        (age("uniform(low=0, high=0.1)", 1, 1), (sp.oo, 20), "infinity"),
        (
            age("0.5*uniform(low=0, high=1) + 0.5*uniform(low=3, high=4)", 1, 5),
            (3, sp.Rational(12, 7)),
            "at a kink",
        ),
        (age("deterministic(value=0.1)", 1, 5), (sp.Rational(1, 10), 10), "just before a jump"),
        (age("deterministic(value=0.1)", 5, 1), (sp.oo, 10), "infinity"),
        (sm.PeriodicReplacement(failure=UNIT, cp=1, cm=5), (sp.oo, 5), "infinity"),
        (sm.PeriodicReplacement(failure="uniform(low=1, high=2)", cp=1, cm=5), (1, 1), "at a kink"),
        (sm.PeriodicReplacement(failure="hazard(1 - exp(-t))", cp=1, cm=1), (sp.oo, 1), "infinity"),
        (
            sm.PeriodicReplacement(failure=f"0.3*{UNIT} + 0.7*weibull(shape=4, scale=3)", cp=10, cm="0.1"),
            (sp.oo, sp.Rational(1, 10)),
            "infinity",
        ),
        (sm.PreventiveMaintenance(failure=WEAR, c0=1, c1=0, c2=0, repair_mean=1, pm_mean=0), (0, 1), "zero"),
        (
            sm.PreventiveMaintenance(failure="gompertz(a=1, b=1)", c0=1, c1=0, c2=-1, repair_mean=1),
            (0, 0),
            "zero",
        ),
        (
            sm.RepairTimeLimit(
                repair="loglogistic(shape=0.5, scale=1)", c0=10, c2=11, c3=-100, failure_mean=50
            ),
            (sp.oo, 11),
            "infinity",
        ),
    ],
    ids=lambda value: repr(value) if isinstance(value, sm.Model) else "",
)
def test_optima_at_ends_and_kinks_are_exact(model, values, regime):
    solution = proved(model)
    assert (exact(solution), solution.regime) == (values, regime)


def test_a_hair_above_the_threshold_is_finite_and_a_hair_below_is_not():
    # The optimality equation is (2 T + exp(-T))/(1 + T) = cf/(cf - 1), so T is 2e40 + 1 but for exp(-T).
    above = proved(age("gamma(shape=2, rate=1)", 1, "2 + 1e-40"), 45)
    assert str(above.values["T"]) == "2" + "0" * 39 + "1.0000"
    assert "negligible" in above.notes[0]
    assert proved(age("gamma(shape=2, rate=1)", 1, "2 - 1e-40")).regime == "infinity"


def test_a_hair_below_the_threshold_at_zero():
    model = sm.PreventiveMaintenance(failure="gompertz(a=1 - 1e-30, b=1)", c0=1, c1=0, c2=-1, repair_mean=1)
    assert str(proved(model, 5).values["t0"]) == "1.0000e-30"


def test_an_optimum_beyond_the_range_of_doubles():
    with mpmath.workdps(40):
        shape = mpmath.mpf("1.0001")
        expected = (2 / mpmath.gamma(1 / shape)) ** (1 / (shape - 1))
        found = proved(age("weibull(shape=1.0001, scale=1)", 1, 2)).values["T"]
        assert abs(found / expected - 1) < 1e-19


def test_an_extreme_cost_ratio_at_an_extreme_scale():
    with mpmath.workdps(40):

        def slope(t):
            return (
                2 * t * mpmath.sqrt(mpmath.pi) / 2 * mpmath.erf(t)
                + mpmath.expm1(-(t**2))
                - mpmath.mpf(1) / 99999999
            )

        expected = mpmath.findroot(slope, (0.9e-4, 1.1e-4), solver="anderson") / 10**9
        assert abs(proved(age("weibull(shape=2, scale=1e-9)", 1, "1e8")).values["T"] / expected - 1) < 1e-19


def test_a_narrow_minimum_wins_and_the_broad_one_is_listed():
    model = age(f"0.02*weibull(shape=400, scale=0.5) + 0.98*{WEAR}", 1, 5)
    solution = proved(model)
    (broad,) = solution.candidates
    assert 0.49 < solution.values["T"] < 0.5 < broad.values["T"]
    assert broad.kind == "local optimum"
    assert solution.values["cost"] < broad.values["cost"]


def test_an_atom_at_the_planned_age_is_a_failure_and_the_optimum_is_a_limit():
    model = age("deterministic(value=2)", 1, 5)
    assert exact(model.replace(T=2).solve()) == (2, sp.Rational(5, 2))
    assert "just before" in model.solve().warnings[0]


def test_an_atom_at_zero_is_the_same_as_dearer_replacements():
    with_atom = proved(age(f"0.2*deterministic(value=0) + 0.8*{WEAR}", 1, 5))
    assert with_atom.values == proved(age(WEAR, "2.25", "6.25")).values


def test_ties_go_to_the_least_decision_and_are_reported():
    level = proved(sm.PreventiveMaintenance(failure=UNIT, c0=1, c1=0, c2=-1, repair_mean=1))
    assert exact(level) == (0, 0)
    assert level.notes == ("The rate is the same for every t0 between 0 and inf.",)
    ends = proved(
        sm.PreventiveMaintenance(failure="weibull(shape=1/2, scale=1)", c0=1, c1=0, c2=-2, repair_mean=1)
    )
    assert exact(ends) == (0, 0)
    assert [(each.kind, each.values["t0"].exact) for each in ends.candidates] == [("tie", sp.oo)]


def test_a_known_repair_time_has_one_root_even_where_no_repair_can_end():
    given = {"c0": 10, "c2": -5, "c3": -10, "failure_mean": 50, "repair_time_known": True}
    solution = proved(sm.RepairTimeLimit(repair="uniform(low=2, high=10)", **given))
    assert exact(solution) == (sp.Rational(25, 37), sp.Rational(49, 5))
    assert solution.notes == ("The rate is the same for every t0 between 0 and 2.",)


def test_algebraic_roots_are_exact_and_settle_rounding_ties():
    tie = proved(sm.PeriodicReplacement(failure=WEAR, cp=1, cm=16), 1)
    assert exact(tie) == (sp.Rational(1, 4), 8)
    root = proved(age("uniform(low=0, high=40000)", 100, 200)).values["T"].exact
    assert sp.expand(root - 40000 * (sp.sqrt(3) - 1)) == 0


@pytest.mark.parametrize(
    ("value", "cost"), [(0, sp.oo), ("inf", 5), (1, (5 * sp.E - 4) / (sp.E - 1))], ids=["zero", "inf", "one"]
)
def test_a_fixed_decision_is_only_costed(value, cost):
    solution = age(UNIT, 1, 5, T=value).solve()
    assert solution.optimum == "fixed"
    assert solution.values["cost"].exact == cost or sp.simplify(solution.values["cost"].exact - cost) == 0


def test_a_zero_discount_is_the_cost_rate_and_a_small_one_tends_to_it():
    plain = age("gamma(shape=2.5, rate=1)", 1, 10)
    assert plain.replace(discount=0).solve().values == plain.solve().values
    discounted = proved(plain.replace(discount="1e-20"), 15).values
    assert discounted["T"] == plain.solve().values["T"]
    assert float(discounted["cost"]) == pytest.approx(1e20 * float(plain.solve().values["cost"]), rel=1e-14)


def test_many_digits():
    closed = age("weibull(shape=5/2, scale=1000)", 1, 5)
    assert str(proved(closed, 3000).values["T"]).startswith(str(closed.solve(1010).values["T"])[:1000])
    by_quadrature = str(proved(age("weibull(shape=5/2, scale=10)", 1, 5, discount="1/20"), 200).values["T"])
    assert (len(by_quadrature), by_quadrature[:40]) == (201, "5.11059270150942908836701442463858865215")


def test_what_has_no_answer_is_said():
    with pytest.raises(sm.InputError, match="infinite for every policy"):
        age("deterministic(value=0)", 1, 5).solve()


@pytest.mark.parametrize(
    ("failure", "c2", "clause"),
    [
        (WEAR, -2, "Theorem 1, part 1(i)"),
        ("gamma(shape=2, rate=1)", "-0.1", "Theorem 1, part 1(ii)"),
        ("gompertz(a=2, b=1)", -2, "Theorem 1, part 1(iii)"),
        (UNIT, "-0.5", "Theorem 1, part 2(i)"),
        ("weibull(shape=1/2, scale=1)", -3, "Theorem 1, part 2(ii)"),
    ],
)
def test_the_clause_that_applies_is_named(failure, c2, clause):
    assert (
        clause in sm.PreventiveMaintenance(failure=failure, c0=1, c1=0, c2=c2, repair_mean=1).solve().reason
    )


def test_no_clause_is_named_outside_the_theorems():
    given = {"c0": 10, "c2": -5, "c3": -100, "failure_mean": 50}
    assert (
        "Theorem 3, part 1(i)"
        in sm.RepairTimeLimit(repair="weibull(shape=1/2, scale=2)", **given).solve().reason
    )
    for repair in ("lognormal(mu=0, sigma=1)", "loglogistic(shape=1/2, scale=1)"):
        assert "Theorem" not in sm.RepairTimeLimit(repair=repair, **given).solve().reason


def test_a_hazard_that_oscillates_for_ever():
    best = proved(age("hazard(2 + sin(t))", 1, 2), 12)
    with mpmath.workdps(20):
        mean = mpmath.quad(lambda t: mpmath.exp(mpmath.cos(t) - 1 - 2 * t), range(0, 25, 2))
    assert best.values["T"] == mpmath.inf
    assert float(best.values["cost"]) == pytest.approx(float(2 / mean), rel=1e-11)


def test_a_cost_rate_whose_terms_diverge_at_zero_only_separately():
    model = sm.AgeAndRepairLimit(
        failure=UNIT, repair=UNIT, c1=1, c2=1, k1="(1 - exp(-u))/u", k2=1, T="inf", S=0
    )
    # Frullani's integral: the running cost of a cycle is log(2).
    assert float(model.solve().values["cost"]) == pytest.approx(float(1 + mpmath.log(2)), rel=1e-14)


def test_a_given_age_whose_survival_is_a_tower_of_powers():
    model = age("gompertz(a=1, b=1)", 1, 5, T=10**12)
    assert model.solve(20).values["cost"] == model.replace(T="inf").solve(20).values["cost"]


def test_a_hazard_whose_survival_is_an_enormous_power():
    # Up to relative terms of 1e-9 this is the hazard t.
    nearly, plain = (proved(age(law, 1, 5), 6) for law in ("hazard(t/(1 + t/1e9))", "hazard(t)"))
    assert dict(nearly.values) == dict(plain.values)
