"""Statements as people paste them, which mean more than their letters say."""

import pytest

import symmaint as sm

WEIBULL = "weibull(shape=beta, scale=eta)"
SOLVABLE = {"failure": "weibull(shape=2.5, scale=1000)", "cp": 1, "cf": 5}


@pytest.mark.parametrize(
    ("model", "arguments", "true", "false"),
    [
        ("periodic-replacement", {"failure": WEIBULL}, "C(T^*) = c_m r(T^*)", "C(T^*) = c_p r(T^*)"),
        ("age-replacement", SOLVABLE, "493 < T^* < 494", "494 < T^*"),
        ("age-replacement", SOLVABLE, r"C(T^*) \le C(2000)", r"C(T) \le C(T^*)"),
        ("sale-date", {}, r"S'(t) = f(t) u(t) - \delta(t)", r"S'(t) = f(t) u(t) + \delta(t)"),
        ("sale-date", {}, "S(0) = S_0", "S(1) = S_0"),
    ],
)
def test_optima_and_states_are_the_models_own(model, arguments, true, false):
    built = sm.model(model, **arguments)
    assert sm.check(true, model=built).verdict.holds
    assert sm.check(false, model=built).verdict is sm.Verdict.REFUTED


def test_a_refutation_names_the_symbols_that_the_model_does_not_know():
    model = sm.model("periodic-replacement", failure="exponential(rate=2)")
    judgement = sm.check("cost = c_q/T + 2 c_m", model=model)
    assert judgement.verdict is sm.Verdict.REFUTED
    assert any(each.endswith("any value: c_q.") for each in judgement.warnings)


@pytest.mark.parametrize(
    ("statement", "scope"),
    [
        (r"\arctan x + \arctan y = \arctan\frac{x+y}{1-xy}", {"assume": "xy < 1"}),
        (r"\frac{d}{dx} f(g(x)) = f'(g(x)) g'(x)", {"functions": ["f", "g"]}),
        (r"\lfloor x \rfloor \le x < \lfloor x \rfloor + 1", {}),
        (r"\int_0^\infty e^{-(\ln t-m)^2/(2s^2)} dt = \sqrt{2\pi} s e^{m+s^2/2}", {}),
        ("(x - a)^+ - (a - x)^+ = x - a", {}),
        (r"\frac{c (x - a)^{+}}{2} = \frac{c}{2} \max(x - a, 0)", {}),
        (r"\lim_{x \to (1 - a)^+} x = 1 - a", {}),
    ],
)
def test_true_statements_hold(statement, scope):
    assert sm.check(statement, **scope).verdict.holds


@pytest.mark.parametrize(
    ("statement", "scope"),
    [
        (r"\tanh(10000) = 1", {}),
        (r"\int_0^{200} e^{-t} dt = 1", {}),
        (r"\int_0^{100} e^{-t^2} dt = \sqrt\pi/2", {}),
        (r"\int_0^\infty t^{19-a} e^{-t} dt = \Gamma(20-a)", {}),
        (r"\int_0^\infty e^{-10t} e^{at} dt = \frac{1}{10-a}", {}),
        ("n^2 + n + 41 != 41^2", {"assume": "n positive integer"}),
        ("f''(x) >= 0", {"functions": {"f": "positive, decreasing"}}),
        ("F(x) > 0", {"laws": {"F": "continuous"}}),
    ],
)
def test_false_statements_are_refuted(statement, scope):
    assert sm.check(statement, **scope).verdict is sm.Verdict.REFUTED


def test_an_integral_across_a_pole_is_not_its_antiderivatives_difference():
    assert sm.check(r"\int_{-1}^1 \frac{dx}{x^2} = -2").verdict is sm.Verdict.REFUTED
    assert sm.check(r"\int_0^x \frac{dt}{(t-1)^2} = \frac{x}{1-x}").verdict is sm.Verdict.REFUTED
    assert sm.check(r"\int_{-1}^1 \frac{dx}{x} = 0").verdict is sm.Verdict.UNDECIDED


def test_long_sums_are_tried():
    assert sm.check(r"\sum_{k=1}^n 1/k < 5").verdict is sm.Verdict.REFUTED


def test_the_derivative_of_a_plain_symbol_gets_a_warning():
    assert any("does not depend on x" in each for each in sm.check(r"\frac{dy}{dx} = 2x").warnings)


def test_an_extreme_over_a_range_is_refused():
    with pytest.raises(sm.InputError, match="extreme over a range"):
        sm.check(r"\max_{x} x (1 - x) = 1/4")


def test_the_sides_are_compared_with_their_integrals_worked_out():
    assert str(sm.check(r"\int_0^\infty e^{-ax} dx = \frac{1}{a^2}").ratio) == "1/a"


@pytest.mark.parametrize(
    "statement", [r"x^2 > x, \quad x > 1", r"x^2 > x \quad (x > 1)", "x^2 < x, 0 < x < 1"]
)
def test_a_range_after_a_comma_is_assumed(statement):
    judgement = sm.check(statement)
    assert judgement.verdict.holds
    assert "read as a condition" in judgement.warnings[0]


@pytest.mark.parametrize("statement", ["x^2 > 0, x >= 0", "x + 1 > x and x > 1", "x + 1 > x, x^2 > x"])
def test_a_range_can_widen_the_domain_and_other_relations_are_judged(statement):
    assert sm.check(statement).verdict is sm.Verdict.REFUTED


def test_the_optimum_moves_with_the_parameters():
    model = sm.model("periodic-replacement", failure="weibull(shape=2, scale=s)")
    assert sm.check(r"\frac{dT^*}{dc_p} = \frac{1}{2} s/\sqrt{c_p c_m}", model=model).verdict.holds
    assert sm.check(r"\frac{dT^*}{dc_p} = 0", model=model).verdict is sm.Verdict.REFUTED
    assert sm.check(r"\lim_{c_p \to 0} T^* = 0", model=model).verdict is sm.Verdict.UNDECIDED


def test_a_stationary_point_that_is_not_the_optimum_refutes_nothing():
    judgement = sm.check(r"C(T^*) \le C(T)", model=sm.model("periodic-replacement"))
    assert judgement.verdict is sm.Verdict.UNDECIDED
    assert "the optimum there is" in judgement.evidence


def test_a_name_that_looks_like_a_result_gets_a_warning_whatever_the_verdict():
    assert "any value: C_T." in sm.check("C_T > 0", model=sm.model("periodic-replacement")).warnings[0]


def test_a_symbol_that_is_held_fixed_gets_a_warning():
    assert any("held fixed" in each for each in sm.check(r"\int_0^1 y dx = 1/3", assume="y = x^2").warnings)


def test_an_assumption_in_a_variable_of_its_own_holds_for_all_its_values():
    scope = {"functions": "f", "assume": "f(t) >= 0"}
    assert sm.check("f(x) + f(2x) >= 0", **scope).verdict.holds
    assert sm.check("f(x) >= 1", **scope).verdict is sm.Verdict.REFUTED
    assert sm.check("f(x) = x^2", functions="f", assume="f(t) = t^2").verdict is not sm.Verdict.REFUTED
    assert "at the point alone" in sm.check("f(t + 1) >= 0", **scope).warnings[0]
