import pytest

import symmaint as sm
from symmaint.verification.cases import solution_of


@pytest.mark.parametrize(
    ("assume", "kind"),
    [
        ("x < 1", "x > 0"),
        ("x < 0", "x < 0"),
        ("x <= -2", "x < 0"),
        ("x >= 0", "x >= 0"),
        ("x > -1", "x real"),
        ("x + 1 > 0", "x real"),
        ("-1 < x < 1", "x real"),
        ("|x| < 1", "x real"),
        ("x in [0, 1)", "x >= 0"),
        ("x != 0", "x real"),
        ("x real", "x real"),
        ("x is negative", "x < 0"),
        (r"x \in \mathbb{R}", "x real"),
        ("x integer", "x integer"),
        ("x is a positive integer", "x > 0, integer"),
        (["x integer", "x >= 1"], "x > 0, integer"),
        ("x < -1 or x > 1", "x real"),
    ],
)
def test_an_assumption_decides_the_kind_of_a_symbol(assume, kind):
    judgement = sm.check("(x + 1)^2 = x^2 + 2*x + 1", assume=assume)
    assert judgement.verdict is sm.Verdict.PROVED
    assert judgement.domain[0].text == kind


@pytest.mark.parametrize(
    ("statement", "assume", "holds"),
    [
        ("sqrt(x^2) = x", [], True),
        ("sqrt(x^2) = x", "x real", False),
        ("sqrt(x^2) = -x", "x < 0", True),
        ("x > 0", "x >= 0", False),
        ("x < 0", ["y < 0", "x < y"], True),
        ("x*y > 0", "x, y real", False),
        ("x*y = -2", ["x = -1", "y = 2"], True),
        ("x^2 > 1", "x < -1 or x > 1", True),
        ("x > 0", "x < -1 or x > 1", False),
        ("x = 2", ["x real", "x^2 = 4"], False),
        ("sin(pi*n) = 0", "n integer", True),
        ("sin(pi*n) = 0", [], False),
        ("a - c > 0", "a > b > c", True),
        ("x - y < 10^(-9)", "0 < x - y < 10^(-9)", True),
    ],
)
def test_the_domain_decides_the_verdict(statement, assume, holds):
    verdict = sm.check(statement, assume=assume).verdict
    assert verdict.holds if holds else verdict is sm.Verdict.REFUTED


def test_an_equation_with_several_families_of_roots_is_not_reduced_to_one():
    assert not sm.check("x = 0", assume=["x, y real", "x*y = 0"]).verdict.holds


@pytest.mark.parametrize(
    ("statement", "assume", "verdict"),
    [
        (r"\int_0^1 f(t) dt \ge 0", ["f(t) >= 0", "t >= 0"], "agrees"),
        (r"\int_0^1 f(t) dt \ge 0", "f(t) >= 0 for t > 0", "agrees"),
        (r"\int_0^x f(t) dt \ge 0", ["f(t) >= 0", "t < x"], "undecided"),
        (r"\int_0^x f(t) dt \le 0", ["f(t) >= 0", "t < x"], "refuted"),
        ("f(1) <= f(2)", ["f(s) <= f(t)", "s < t"], "undecided"),
        ("f(2) > 0", "f(2 t) > 0", "agrees"),
        (r"\int_0^1 f(u) du > 0", r"\int_0^t f(u) du > 0", "agrees"),
        ("f(1/2) > 0", ["f(k) > 0", "k integer"], "undecided"),
        ("f(1) > 0", ["f(t) > 0", "t negative"], "refuted"),
    ],
)
def test_an_assumption_on_a_function_is_not_met_at_one_point_alone(statement, assume, verdict):
    assert str(sm.check(statement, functions=["f"], assume=assume).verdict) == verdict


def test_a_range_may_end_at_a_function_of_a_number():
    assert sm.check(r"e^x > 2, x > \ln 2").verdict is sm.Verdict.PROVED


def test_a_failure_is_no_counterexample_while_the_optimum_is_unknown(monkeypatch):
    model = sm.model("periodic-replacement", failure="weibull(shape=2, scale=10)")

    def unsolved_with_numbers(asked):
        if asked != model:
            raise sm.UndecidedError("no optimum was certified")
        return solution_of(asked)

    assert sm.check("T^* < 10", model=model).verdict is sm.Verdict.REFUTED
    monkeypatch.setattr("symmaint.verification.optimum.solution_of", unsolved_with_numbers)
    assert sm.check("T^* < 10", model=model).verdict is sm.Verdict.UNDECIDED


def test_an_assumption_about_something_else_is_pointed_out():
    assert "X > 1" in sm.check("x > 1", assume="X > 1").warnings[0]


@pytest.mark.parametrize(
    ("scope", "message"),
    [
        ({"assume": "x complex"}, "unknown kind of number 'complex'"),
        ({"assume": "x intger"}, "Did you mean 'integer'"),
        ({"assume": "x"}, "cannot use the assumption"),
        ({"assume": "x > (1"}, "in an assumption"),
        ({"assume": "x positive negative"}, "cannot be negative and positive"),
        ({"assume": "x > 1 if y > 2 or x > 3 if y > 4"}, "two conditions"),
        ({"asume": "x > 1"}, "Did you mean 'assume'"),
        ({"laws": {"F": "incresing hazard"}}, "Did you mean 'increasing hazard'"),
        ({"laws": ["F"]}, "must be a mapping"),
        ({"functions": "f + g"}, "expected a name"),
        ({"model": "age-replacement"}, "must be a model"),
    ],
)
def test_a_bad_scope_is_refused_with_its_cause(scope, message):
    with pytest.raises(sm.InputError, match=message):
        sm.check("x > 0", **scope)


@pytest.mark.parametrize(
    ("statement", "assume", "holds"),
    [
        ("x > 1", ["x > 1 if y > 2"], False),
        ("x > 1", ["x > 1 if y > 2", "y > 3"], True),
        ("integral(f(s), s, 2, 3) >= 0", ["f(t) >= 0 for t > 1"], True),
        ("x > 1", ["x > 1 if y > 2 or z > 1", "z > 2"], True),
        ("x > 1", ["x > 1 if y > 2 or z > 1"], False),
        ("f(x) >= 0", ["f(x) >= 0 for x > 0"], True),
        ("x*f(x) >= -x", ["f(x) >= 0 for x >= 0"], True),
        ("x > 0", ["x, y real", "x > 0 if y > 0"], False),
        ("t > 0", ["t real", "f(t) >= 0 for t > 0"], False),
    ],
)
def test_an_assumption_with_a_condition_holds_only_there(statement, assume, holds):
    verdict = sm.check(statement, assume=assume, functions=["f"]).verdict
    assert (verdict == "refuted") is not holds
    assert verdict.holds is holds
