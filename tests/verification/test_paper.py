"""The Paper interface: scopes, printed numbers, cases, corrections and the mutation test."""

import pickle
from types import SimpleNamespace

import pytest
import sympy as sp

import symmaint as sm
from symmaint.verification.mutation import caught_mutant

PROVED, AGREES, REFUTED, UNDECIDED = sm.Verdict


def weibull(shape, failure_cost=5):
    life = sm.Weibull(shape=shape, scale=1000)
    return sm.AgeReplacement(failure=life, planned_cost=1, failure_cost=failure_cost)


@pytest.fixture
def paper():
    return sm.Paper("mine", title="A title", authors="A. Reader")


def test_building_a_paper_reads_and_runs_nothing(paper):
    part = paper.section(let={"k": lambda s: 1 / 0}, assume="((")
    part.claim("1", "x ( = ", cases=lambda: 1 / 0)
    assert [claim.id for claim in paper.claims] == ["mine/1"]


def test_a_definition_is_in_scope_for_later_claims_only(paper):
    before = paper.claim("1", "k = 2*x")
    paper.define("2", "k = 2*x")
    after = paper.claim("3", "k = 2*x")
    assert (before.judge().verdict, after.judge().verdict) == (REFUTED, PROVED)
    assert after.judge().judgement.statement.text == "k = 2*x"


def test_calling_a_definition_does_not_capture_its_bound_variable(paper):
    paper.define("1", r"L(x) = \int_0^x t (x - t) dt")
    assert paper.claim("2", r"\int_0^x L(x - t) dt = x^4/24").judge().verdict.holds
    assert paper.claim("3", "L(t) = t^3/6").judge().verdict.holds


def test_a_derivative_reaches_into_a_definition(paper):
    assert paper.claim("1", r"\frac{d}{dx} V = 3 x^2", let={"V": "x^3"}).judge().verdict is PROVED


def test_a_statement_can_be_computed_from_the_scope(paper):
    part = paper.section(let={"V": "x^3", "slope": lambda s: s["V"].diff(s["x"])})
    claim = part.claim("1", lambda s: sp.Eq(s["slope"], s("3*x^2"), evaluate=False))
    assert claim.judge().verdict is PROVED


def test_a_models_results_are_in_scope_with_its_law_left_general(paper):
    part = paper.section(model=sm.AgeReplacement(), let={"L": r"\int_0^T \bar F(u) du"})
    assert part.claim("1", r"cost = (c_f F(T) + c_p \bar F(T))/L").judge().verdict is PROVED
    wrong = part.claim("2", r"cost = (c_f F(T) + c_p F(T))/L").judge()
    assert wrong.verdict is REFUTED
    assert "F_bar(T)" in wrong.judgement.suggestion.edit


def test_a_correction_and_a_condition_are_judged_too(paper):
    result = paper.claim("1", "|x - 1| = 1 - x", correction="|x - 1| = x - 1", requires="x > 1").judge()
    assert (result.verdict, result.correction.verdict, result.as_expected) == (REFUTED, PROVED, True)
    assert [each.text for each in result.added] == ["x > 1"]


def test_a_wrong_record_or_a_wrong_correction_is_a_surprise(paper):
    assert "records that it holds" in paper.claim("1", "x = 2*x").judge().surprise
    assert "records refuted" in paper.claim("2", "x = x", expect="refuted").judge().surprise
    assert "correction is refuted" in paper.claim("3", "x = 2*x", correction="x = 3*x").judge().surprise


def test_a_hint_chooses_the_counterexample(paper):
    hint = {"x": "7/3", "F": "uniform(low=0, high=7)"}
    found = paper.claim("1", "F(x) = 0", laws={"F": "any"}, at=hint).judge().judgement.counterexample
    assert found.left == "1/3"
    assert paper.claim("2", "x <= 2", requires="x <= 1", at={"x": 3}).judge().as_expected


def test_a_symbolic_law_is_sampled_only_where_it_is_a_law(paper):
    uniform = sm.AgeReplacement(failure="uniform(low=a, high=b)")
    assert paper.claim("1", r"\int_0^\infty \bar F(t) dt = (a + b)/2", model=uniform).judge().verdict.holds
    mixture = sm.AgeReplacement(failure="p*exponential(rate=a) + (1 - p)*exponential(rate=b)")
    assert paper.claim("2", "F(T) >= 0", model=mixture).judge().verdict.holds


@pytest.mark.parametrize(
    ("printed", "value", "match"),
    [
        ("3.14", "pi", "rounded"),
        ("3.142", "pi", "rounded"),
        ("3.141", "pi", "truncated"),
        ("3.143", "pi", "wrong"),
        ("3.140", "pi", "wrong"),
        ("-2.71", "-exp(1)", "truncated"),
        ("-2.73", "-exp(1)", "wrong"),
        ("0.1", "1/10", "exact"),
        ("0.2", "3/20", "rounded"),
        ("0.1", "1/5", "wrong"),
        ("2.2e4", "exp(10)", "rounded"),
    ],
)
def test_a_printed_number_is_judged_at_its_own_digits(paper, printed, value, match):
    judgement = paper.number("1", f"a = {printed}", value=value).judge().judgement
    assert judgement.number.match == match
    assert judgement.verdict is (REFUTED if match == "wrong" else PROVED)


def test_a_printed_optimum_comes_from_the_sections_model(paper):
    result = paper.section(model=weibull("5/2")).number("1", "T = 439", correction="T = 493").judge()
    assert (result.verdict, result.correction.verdict) == (REFUTED, PROVED)
    assert result.judgement.number.computed.startswith("493.04")


@pytest.mark.parametrize(
    ("printed", "verdict"), [("1.23", AGREES), ("1.32", UNDECIDED), ("1.2345670", UNDECIDED)]
)
def test_an_estimate_neither_proves_nor_refutes(paper, printed, verdict):
    estimate = sm.Value("1.234567", reason="a grid")
    assert paper.number("1", f"a = {printed}", value=lambda: estimate).judge().verdict is verdict


def test_a_number_must_not_depend_on_a_symbol(paper):
    with pytest.raises(sm.InputError, match="depends on x"):
        paper.number("1", "a = 1.0", value="2*x").judge()


def test_statements_about_optima_are_tested_on_cases(paper):
    part = paper.section(model=sm.AgeReplacement(), cases=[weibull(2), weibull(3), weibull("1/2")])
    identity = "cost_star = (c_f - c_p) r(T)"
    assert part.claim("1", identity, assume="T < inf").judge().verdict is AGREES
    assert "2 of 3 cases" in part.claim("2", identity, assume="T < inf").judge().judgement.evidence
    assert part.claim("3", identity).judge().verdict is REFUTED
    assert part.claim("4", r"T = \infty", assume="r(1) > r(2)").judge().verdict is AGREES
    assert part.claim("5", identity, assume="c_f > 100").judge().verdict is UNDECIDED


def test_a_symbol_that_the_cases_leave_free_is_sampled(paper):
    part = paper.section(model=sm.AgeReplacement(), let={"C(T)": "cost"}, cases=[weibull(2)])
    assert part.claim("1", "C(u) >= cost_star").judge().verdict is AGREES
    assert part.claim("2", "C(u) >= 1.001*cost_star").judge().verdict is REFUTED


def test_a_claim_that_holds_has_a_refuted_mutant(paper):
    claim = paper.claim("1", "(x + 1)^2 = x^2 + 2*x + 1")
    assert caught_mutant(claim._printed, claim.id).refuted


def test_the_mutation_test_exposes_a_claim_that_cannot_fail(paper):
    paper.claim("1", r"k < \infty", let={"k": "0"})
    paper.claim("2", "k^2 = k", let={"k": "0"})
    test = sm.claim_tests(paper, mutate=True)
    test(paper.claims[0])
    paper.claim("3", "k = m", let={"k": "0", "m": "0"})
    with pytest.raises(pytest.fail.Exception, match="still holds"):
        test(paper.claims[2])


def test_the_pytest_helper_fails_on_a_surprise(paper):
    claim = paper.claim("1", "x = 2*x")
    with pytest.raises(pytest.fail.Exception, match="the verdict is refuted"):
        sm.claim_tests(paper)(claim)


def test_results_survive_pickling_and_keep_simulations_apart(paper):
    paper.define("1", "k = 2*x")
    paper.claim("2", "k = x", correction="k = 2*x")
    found = SimpleNamespace(estimate=1.0, interval=(0.9, 1.1), analytic=2.0, consistent=False)
    paper.simulation("3", lambda: found)
    result = sm.verify(paper)
    assert pickle.loads(pickle.dumps(result)) == result
    assert [claim.id for claim in result.claims] == ["mine/2"]
    assert result["mine/2"].correction.verdict is PROVED
    assert result.as_expected
    assert "NOT consistent" in str(result.papers[0].simulations[0])


def test_jupyter_gets_mathematics_and_escaped_words():
    paper = sm.Paper("<b>", title="<script>alert(1)</script> $x$")
    claim = paper.claim("a|b", "x/2 = x", about="<img src=x>", note="*loud*", correction="x/2 < x")
    for shown in sm.verify(paper)._repr_markdown_(), claim.judge()._repr_markdown_():
        assert r"\frac{x}{2}" in shown
        assert not any(markup in shown for markup in ("<script", "<img", "<b>", "a|b", " *loud*"))


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda paper: [paper.claim("1", "x = x") for _ in "12"], "used twice"),
        (lambda paper: paper.claim("a/b", "x = x"), "without a slash"),
        (lambda paper: paper.claim("1", "x = x", expect="true"), "unknown expected verdict"),
        (lambda paper: paper.define("1", "x > 1"), "bind=False"),
        (lambda paper: paper.number("1", "T = about 5").judge(), "T = 19.9"),
        (lambda paper: paper.claim("1", "q(1, 2) = 1", let={"q(t)": "t"}).judge(), "2 arguments"),
        (lambda paper: paper.show("age-replacement"), "takes a model"),
    ],
)
def test_misuse_is_refused_with_its_cause(paper, add, message):
    with pytest.raises(sm.InputError, match=message):
        add(paper)
