"""Statements that fail only far out or at one irrational point, and true ones that must survive."""

import mpmath
import pytest
import sympy as sp

import symmaint as sm
from symmaint.numerics.precision import working_precision
from symmaint.verification.waves import rough_ball


def function(properties):
    return {"functions": {"f": properties}}


def law(properties):
    return {"laws": {"F": properties}}


WHOLE = {"assume": "n positive integer"}
FALSE = [
    ("f(x) < 10^6", function("bounded")),
    ("f(x) > 10^(-9)", function("positive, bounded")),
    ("f(1) < 1000 f(2)", function("positive")),
    ("f'(x) > 0", function("increasing")),
    ("min(f(1), 10^6) = f(1)", function("any")),
    ("r(1) < 100", law("increasing hazard")),
    ("f(1) < 100", law("continuous")),
    (r"\int_0^\infty \bar F(t) dt < 1000", law("finite mean")),
    ("F(x + y) > F(x)", law("continuous, unbounded support")),
    (r"\int_0^x e^{-t^2} dt > 0", {"assume": "x >= 0"}),
    ("(n - 12345)^2 > 0", WHOLE),
    ("n^2 - 24690 n + 152399025 > 0", WHOLE),
    ("x^(1/1000) < 2", {}),
    ("erf(x + 1000) = 1", {}),
    ("(x^a)^b = x^(a b)", {"assume": "x real"}),
    ("ceiling(sqrt(2) x) = floor(sqrt(2) x) + 1", {}),
    (r"\sum_{k=1}^n 1/k < 10", {}),
    (r"\sum_{k=1}^n 1/(k + \sqrt k) < 7", {}),
    (r"\sum_{k=1}^\infty k^{-3} = 1.2020569031595942853997381615114499907649862923405", {}),
    (r"\int_0^x \lfloor t \rfloor dt = x (x - 1)/2", {}),
    (r"\int_0^\infty \frac{\sin t}{t} dt = 1.5707", {}),
    (r"\sum_{k=1}^\infty k^{-s} < 1000", {"assume": "s > 1"}),
    (r"\int_0^3 \lfloor t \rfloor/(t - 3/2)^2 dt < 0", {}),
]
TRUE = [
    ("f(x) < f(x + y)", function("increasing")),
    ("f(x, y) < f(x, y + 1)", function("increasing")),
    (r"1.14398 < \sum_{k=1}^\infty \frac{1}{k^2 + 4/5} < 1.14399", {}),
    ("r(x) > r(x + y)", law("decreasing hazard")),
    (r"\bar F(x + y) \le \bar F(x) \bar F(y)", law("increasing hazard")),
    ("tan(x) != 0", {"assume": "1 < x < 3"}),
    ("1/(x^3 - 2) != 0", {}),
    ("n^2 != 2", WHOLE),
    (r"\int_0^n \lfloor t \rfloor dt = n (n - 1)/2", WHOLE),
    (r"\int_{1/2}^x \lceil 1 - 2t \rceil dt \le 0", {"assume": "x > 1/2"}),
    (r"\int_0^\infty e^{-\lfloor t \rfloor} dt = e/(e - 1)", {}),
    (r"\sum_{k=1}^\infty k^{-s} < s/(s - 1)", {"assume": "s > 1"}),
    (r"\sum_{k=1}^\infty (2k - 1)^{-3} = \frac78 \sum_{k=1}^\infty k^{-3}", {}),
    (r"\int_0^\infty \frac{\sin^2 t}{t^2} dt = \pi/2", {}),
    (r"\sum_{k=1}^\infty 1/(k^2 + 1) + 10^{-30} < \sum_{k=1}^\infty 1/(k^2 + 1 - 10^{-20})", {}),
    (r"\int_{-3}^3 \cos(\pi t \lfloor t \rfloor) dt = 1", {}),
    (r"\int_0^x \lfloor t \rfloor e^{-t} dt < 1", {}),
    (r"\sum_{k=1}^\infty (k - 10000) 2^{-k} = -9998", {}),
]


@pytest.mark.parametrize(("statement", "scope"), FALSE, ids=[each[0] for each in FALSE])
def test_refuted(statement, scope):
    assert sm.check(statement, **scope).verdict is sm.Verdict.REFUTED


@pytest.mark.parametrize(("statement", "scope"), TRUE, ids=[each[0] for each in TRUE])
def test_holds(statement, scope):
    assert sm.check(statement, **scope).verdict.holds


def test_long_sums_that_share_their_digits_are_not_taken_for_equal():
    shorter, longer = (rf"\sum_{{k=1}}^{{{last}}} k^{{-40}}" for last in (1000, 2000))
    assert sm.check(f"{shorter} < {longer}").verdict is not sm.Verdict.REFUTED
    assert sm.check(f"{shorter} = {longer}").verdict is not sm.Verdict.PROVED


@pytest.mark.parametrize(
    "statement",
    [
        r"\int_0^{500} \lfloor t \rfloor/(t - 5/2)^2 dt < 100",
        r"\int_0^\infty \lfloor t \rfloor/(t - 5/2)^4 dt < 100",
        r"\int_0^\infty \cos(t)/(1 + (t - 1000)^2) dt < 0.1",
        r"\sum_{k=1}^\infty 2^{-k}/((k - 300)^2 + 10^{-100}) < 1",
        r"\sum_{k=1}^\infty 2^{-k}/(k - 300)^2 < 1",
    ],
)
def test_a_pole_or_a_far_peak_is_not_overlooked(statement):
    assert not sm.check(statement).verdict.holds


def test_a_counterexample_names_one_member_of_a_family():
    ((_, found),) = sm.check("r(1) < 100", **law("increasing hazard")).counterexample.point
    assert sm.model("age-replacement", failure=found.text).failure.hazard(1) >= 100


def test_a_quadratic_irrational_is_given_exactly():
    ((_, value),) = sm.check("x^4 - 2x^3 - x^2 + 2x + 1 > 0").counterexample.point
    assert value.text == "sqrt(5)/2 + 1/2"


@pytest.mark.parametrize(
    ("statement", "vanishing"),
    [
        ("(x^5 - x - 1)^2 > 0", lambda x: x**5 - x - 1),
        ("cos(x) != x", lambda x: mpmath.cos(x) - x),
        (r"\int_0^x e^{-t^3} dt \ne 1/2", lambda x: mpmath.quad(lambda t: mpmath.exp(-(t**3)), [0, x]) - 0.5),
    ],
)
def test_a_change_of_sign_shows_where_the_sides_meet(statement, vanishing):
    judgement = sm.check(statement)
    ((_, value),) = judgement.counterexample.point
    assert "change of sign" in judgement.evidence
    assert float(value.text) == pytest.approx(float(mpmath.findroot(vanishing, 1)), rel=1e-9)


def test_divergence_is_looked_for_under_a_model():
    statement, model = r"\int_0^T (500 - a) t^{499 - a} dt = T^{500 - a}", sm.model("periodic-replacement")
    assert sm.check(statement, model=model).verdict is sm.Verdict.REFUTED


def test_a_proof_says_when_it_takes_convergence_for_granted():
    assert "converge" in sm.check(r"\int_0^\infty e^{-a t} dt = 1/a").evidence
    assert "converge" not in sm.check(r"\int_0^x e^{-t} dt = 1 - e^{-x}").evidence


def test_rough_enclosures_of_waves_hold_the_true_value():
    t = sp.Symbol("t", positive=True)
    known = {
        sp.sin(3 * t) / t: sp.pi / 2,
        sp.cos(2 * t) / (1 + t**2): sp.pi / 2 / sp.E**2,
        sp.cos(t) / sp.sqrt(t): sp.sqrt(sp.pi / 2),
        sp.sin(t) ** 2 / t**2: sp.pi / 2,
    }
    for integrand, value in known.items():
        with working_precision(64):
            ball = rough_ball(sp.Integral(integrand, (t, 0, sp.oo)))
        assert abs(float(ball.mid()) - float(value)) <= float(ball.rad()) < 1e-5


def test_a_series_is_summed_past_a_late_peak():
    poisson = r"\sum_{k=0}^\infty \frac{300^k e^{-300}}{k!}"
    assert not sm.check(rf"{poisson} \frac{{k}}{{k + 1/3}} < 1/2").verdict.holds
    assert sm.check(f"{poisson} = 1").verdict.holds


def test_no_edit_is_suggested_that_only_seems_to_help():
    model = sm.model("age-replacement", failure="weibull(shape=2, scale=10)", cp=1, cf=5)
    suggestion = sm.check("C(T^*) = 4 r(T^*) + 10^{-45}", model=model).suggestion
    assert suggestion is None or "e-45" not in suggestion.statement.text


@pytest.mark.parametrize(
    ("statement", "verdict"),
    [
        ("sum(2^(-k), k, 1, 400) >= sum(2^(-k), k, 1, 500)", "refuted"),
        ("product(1 + 1/k, k, 1, 500) = 501", "proved"),
    ],
)
def test_a_long_sum_of_numbers_is_taken_exactly(statement, verdict):
    assert sm.check(statement).verdict == verdict
