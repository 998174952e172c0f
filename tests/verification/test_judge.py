"""Statements whose truth is known, among them those built to slip past a careless judge."""

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import symmaint as sm
from symmaint.verification import judge as judging

ANY_LAW = {"laws": {"F": "any"}}

PROVED = [
    ("1/(x*(y - z)) = 1/(x*y - x*z)", {}),
    ("lambda*beta*gamma*E*I*S*N = N*S*I*E*gamma*beta*lambda", {}),
    ("sqrt((x - 1)^2) = x - 1", {"assume": "x > 1"}),
    ("ln(1 + x) <= x", {}),
    ("exp(x) > 1 + x", {}),
    ("x^2 + 1 >= 2*x", {}),
    ("a < a + b < a + 2*b", {}),
    ("pi > 3", {}),
    (r"\int_0^T f(t) dt = F(T)", ANY_LAW),
    (r"\sqrt{x^2} = -x \quad \text{for } x < 0", {}),
    (r"\bar F(x) = \exp(-\int_0^x r(t) dt)", ANY_LAW),
    ("x^2 = 4*y^2", {"assume": "x = 2*y"}),
    ("1 - exp(-T) = 1", {"assume": "T = inf"}),
    (r"\int_0^\infty e^{-a t} dt = 1/a", {}),
    (r"\sum_{k=1}^n k = n (n + 1)/2", {}),
    (r"\frac{d}{dx} \int_0^x f(t) dt = f(x)", {"functions": "f"}),
    (r"F(x) + \bar F(x) = 1", ANY_LAW),
    (r"r(x) \bar F(x) = f(x)", ANY_LAW),
    ("F(0) = 0", {"laws": {"F": "continuous"}}),
]
HOLDING = [
    ("(x + y)/2 >= sqrt(x*y)", {}),
    ("x^100 < 10^400*exp(x)", {}),
    ("sin(x)^2 + cos(x)^2 - 1 = 0", {}),
    ("ln(x) < x - 1", {"assume": "1 < x < 1.000001"}),
    ("x + y <= sqrt(2)", {"assume": "x^2 + y^2 = 1"}),
    ("n^2 >= n", {"assume": "n integer"}),
    (r"\int_0^\infty \frac{\sin t}{t} dt = \pi/2", {}),
    ("f(x + 1) > f(x)", {"functions": {"f": "increasing"}}),
    (r"\int_0^1 \sqrt{1-x}\,\ln(1-x)\,dx = -\frac{4}{9}", {}),
    (r"\int_{-1}^1 |t| dt = 1", {}),
    (r"\int_1^\infty \frac{1}{t} dt = \infty", {}),
    (r"\sum_{k=0}^\infty x^k = 1/(1 - x)", {"assume": "x < 1"}),
    (r"\lim_{x \to 0} \frac{\sin x}{x} = 1", {}),
    (r"\lim_{x \to \infty} (x - \ln x) = \infty", {}),
    (r"\int_0^x dF(t) = F(x)", ANY_LAW),
    (r"\int_0^\infty t dF(t) = \int_0^\infty \bar F(t) dt", {"laws": {"F": "finite mean"}}),
    (r"F(x) < r(x) \int_0^x \bar F(t) dt", {"laws": {"F": "increasing hazard"}}),
]
FALSE = [
    ("exp(pi*sqrt(163)) = 262537412640768744", {}),
    ("I^2 = -1", {}),
    ("sqrt((x - 1)^2) = x - 1", {}),
    ("x + 10^(-40) = x", {}),
    ("1 + exp(-1000) = 1", {}),
    ("tanh(200 + x) = 1", {}),
    ("exp(-1000 - x) = 2*exp(-1000 - x)", {}),
    ("min(x, 10^9) = x", {}),
    ("max(0, 10^(-12) - (x - 37)^2) = 0", {}),
    ("exp(-10^6*(x - 37)^2) < 1/2", {}),
    ("x^2 - 2.469*x + 1.52399025 > 10^(-30)", {}),
    ("ln(x) < x^(1/100) + 50", {}),
    ("x^2 + 1 > 2*x", {}),
    ("x^2 + y^2 > 2*x*y", {}),
    ("x^2 + 2 > 2*sqrt(2)*x", {}),
    ("sin(x) < 1", {}),
    ("x^2 - 74*x + 1369 + y^2 - 14*y + 49 + (x - 37)*(y - 7) > 0", {}),
    ("x + y < sqrt(2)", {"assume": "x^2 + y^2 = 1"}),
    ("x < 1.0000009", {"assume": "1 < x < 1.000001"}),
    ("n^2 > n", {"assume": "n integer"}),
    ("a < a + b < 2*b", {}),
    ("f(x + y) = f(x) + f(y)", {"functions": "f"}),
    ("f(x, y) = f(y, x)", {"functions": "f"}),
    ("f(x) = g(x)", {"functions": ["f", "g"]}),
    ("f(x) >= 0", {"functions": "f"}),
    (r"\int_0^1 \sqrt{1-x}\,\ln(1-x)\,dx = 0", {}),
    (r"\int_0^\infty e^{-1000 - t} dt = 0", {}),
    (r"\int_1^\infty \frac{1}{t} dt = 1", {}),
    (r"\sum_{k=1}^n k = n (n - 1)/2", {}),
    (r"\sum_{k=0}^\infty x^k = 1/(1 - x)", {}),
    (r"\lim_{n \to \infty} (1 + x/n)^n = 1", {}),
    (r"\int_0^\infty \frac{dt}{1 + t^a} = \frac{\pi/a}{\sin(\pi/a)}", {}),
    (r"1 - \Phi(x) < \frac{e^{-x^2/2}}{(x + 10^{-6}) \sqrt{2\pi}}", {}),
    ("F(0) = 0", ANY_LAW),
    (r"\bar F(x) > 0", ANY_LAW),
    (r"\int_0^x dF(t) = F(x) - F(0)", ANY_LAW),
    (r"F(x) < r(x) \int_0^x \bar F(t) dt", {"laws": {"F": ["exponential(rate=2)"]}}),
]
UNDECIDABLE = [
    ("x = x + 1", {"assume": ["x > 2", "x < 1"]}, "empty"),
    ("x = x", {"assume": ["x > 2", "x < 1"]}, "empty"),
    ("ln(-x) = ln(-x)", {}, "undefined"),
    ("(x^5 - x - 1)^2 > 0", {"assume": "x^5 != x + 1"}, "seem to meet"),
    (r"\int_0^\infty t^a dt = \int_0^\infty 2 t^a dt + 1", {}, "diverges"),
]


def named(cases):
    return pytest.mark.parametrize("case", cases, ids=[case[0] for case in cases])


@named(PROVED)
def test_proved(case):
    assert sm.check(case[0], **case[1]).verdict is sm.Verdict.PROVED


@named(HOLDING)
def test_holds(case):
    judgement = sm.check(case[0], **case[1])
    assert judgement.verdict.holds, judgement.evidence


@named(FALSE)
def test_refuted(case):
    judgement = sm.check(case[0], **case[1])
    assert judgement.verdict is sm.Verdict.REFUTED, judgement.evidence
    assert judgement.counterexample is not None


@named(UNDECIDABLE)
def test_undecided_with_its_reason(case):
    judgement = sm.check(case[0], **case[1])
    assert judgement.verdict is sm.Verdict.UNDECIDED
    assert case[2] in judgement.evidence


def test_a_wrong_proof_is_overruled_by_the_numbers(monkeypatch):
    monkeypatch.setattr(judging, "prove", lambda problem: "SymPy says so.")
    assert sm.check("sqrt((x - 100)^2) = 100 - x").verdict is sm.Verdict.REFUTED


def test_undefined_points_are_reported_and_not_counted():
    judgement = sm.check("ln(x - 5) + ln(x - 6) = ln((x - 5)*(x - 6))")
    assert judgement.verdict.holds
    assert judgement.skipped > 0
    assert "undefined" in judgement.warnings[0]


def test_a_counterexample_has_small_numbers_and_the_true_values():
    found = sm.check("ln(1 + x) <= x - x^2/2").counterexample
    assert [(name.text, value.text) for name, value in found.point] == [("x", "1")]
    assert (found.left, found.right) == ("0.6931471806", "1/2")


def test_a_counterexample_shows_where_close_sides_part():
    found = sm.check("exp(pi*sqrt(163)) = 262537412640768744").counterexample
    assert found.left.startswith("262537412640768743.99999999999")
    assert sm.check("1 + exp(-1000) = 1").counterexample.gap == "-5.076e-435"


def test_a_counterexample_names_an_eliminated_symbol():
    found = sm.check("x = y", assume="x = 2*y").counterexample
    assert {name.text: value.text for name, value in found.point} == {"x": "2", "y": "1"}


def test_the_verdict_neither_depends_on_the_callers_precision_nor_changes_it():
    statement = "x^2 + 2 > 2*sqrt(2)*x"
    with mpmath.workprec(7):
        coarse = sm.check(statement)
        assert mpmath.mp.prec == 7
    assert coarse == sm.check(statement)


def test_sympy_statements_keep_their_symbols_assumptions():
    x = sp.Symbol("x", real=True)
    assert sm.check(sp.Eq(abs(x), x)).verdict is sm.Verdict.REFUTED
    assert sm.check(sp.Eq(abs(x), x), assume=x < 1).verdict is sm.Verdict.REFUTED
    assert sm.check(sp.Eq(abs(x), x), assume="x > 1").verdict is sm.Verdict.PROVED
    y = sp.Symbol("y")
    assert sm.check(sp.Eq(sp.sqrt(y**2), y)).verdict is sm.Verdict.PROVED


def test_a_relation_that_sympy_has_decided_is_refused():
    with pytest.raises(sm.InputError, match="evaluate=False"):
        sm.check(sp.Eq(1, 1))


@settings(max_examples=12)
@given(st.fractions("1/50", 500, max_denominator=50), st.integers(1, 30))
def test_a_narrow_window_of_failure_is_found_wherever_it_lies(centre, power):
    expanded = f"x^2 - 2*({centre})*x + ({centre})^2"
    assert sm.check(f"{expanded} >= 10^(-{power})").verdict is sm.Verdict.REFUTED
    assert sm.check(f"{expanded} >= 0").verdict.holds


@pytest.mark.parametrize(
    ("statement", "mended"),
    [
        ("(a + b)^2 = a^2 + a*b + b^2", "(a + b)^2 = a^2 + 2*a*b + b^2"),
        ("(a - b)^2 = a^2 + 2*a*b + b^2", "(a - b)^2 = a^2 - 2*a*b + b^2"),
        ("x^2 + 1 > 2*x", "x^2 + 1 >= 2*x"),
        (r"\int_0^x e^{-a t} dt = 1 - e^{-a x}", r"\int_0^x e^{-a t} dt = (1 - e^{-a x})/a"),
        (r"\int_0^x b e^{-a t} dt = b (1 - e^{-b x})/a", r"\int_0^x b e^{-a t} dt = b (1 - e^{-a x})/a"),
        (r"\int_0^1 \sqrt{1-x} \ln(1-x) dx = 0", r"\int_0^1 \sqrt{1-x} \ln(1-x) dx = -4/9"),
    ],
)
def test_one_small_edit_is_suggested(statement, mended):
    assert sm.check(statement).suggestion.statement == sm.check(mended).statement


def test_no_edit_is_suggested_where_none_helps():
    assert sm.check("sqrt((x - 1)^2) = x - 1").suggestion is None


def test_the_difference_or_the_ratio_is_shown():
    assert sm.check("(a + b)^2 = a^2 + b^2").difference.text == "-2*a*b"
    assert sm.check("x*exp(x) + y = 3*(x*exp(x) + y)").ratio.text == "3"
