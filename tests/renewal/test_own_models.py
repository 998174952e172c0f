"""Models that are not built in, each checked against plain mpmath or elementary algebra."""

from types import SimpleNamespace

import mpmath
import pytest
import sympy as sp

import symmaint as sm
from symmaint.numerics.balls import compile_ball

t = sp.Symbol("t", positive=True)


class RunningCost(sm.RenewalModel):
    failure = sm.Law("F", "the life")
    planned = sm.Parameter("c_p", "positive", "a planned replacement")
    failed = sm.Parameter("c_f", "positive", "a failure")
    running = sm.FunctionParameter("k", "t", "the running cost at age t")
    age = sm.Decision("T", "the replacement age")

    def cycle_cost(self):
        running = sp.Integral(self.running(t) * self.failure.survival(t), (t, 0, self.age))
        return self.planned + (self.failed - self.planned) * self.failure.cdf(self.age) + running

    def cycle_length(self):
        return self.failure.restricted_mean(self.age)


def model_of(cost, length, decisions="x", **declared):
    """A model whose cycle is given by two functions of itself."""
    members = {name: sm.Decision(name, "a decision") for name in decisions}
    return type(
        "Own", (sm.RenewalModel,), {**declared, **members, "cycle_cost": cost, "cycle_length": length}
    )


def test_a_running_cost_that_grows_with_age():
    solution = RunningCost(failure="weibull(shape=2, scale=1)", cp=1, cf=5, k="3*t^2").solve(30)
    with mpmath.workdps(40):

        def slope(age):
            cost = (
                1
                - 4 * mpmath.expm1(-(age**2))
                + mpmath.quad(lambda u: 3 * u**2 * mpmath.exp(-(u**2)), [0, age])
            )
            return (8 * age + 3 * age**2) * mpmath.quad(lambda u: mpmath.exp(-(u**2)), [0, age]) - cost

        assert abs(solution.values["T"] - mpmath.findroot(slope, 0.5)) < 1e-29
    assert (solution.optimum, solution.certified) == ("proved", True)
    assert "marginal_rate" in RunningCost().derive().results


def test_a_model_needs_no_law():
    lot = model_of(
        lambda m: m.setup + m.x**2 / 2, lambda m: m.x, setup=sm.Parameter("K", "positive", "a set-up")
    )
    assert [each.exact for each in lot(K=3).solve().values.values()] == [sp.sqrt(6), sp.sqrt(6)]


def test_a_constant_length_minimizes_the_cost_itself():
    solution = model_of(lambda m: (m.x - 2) ** 2 + 1, lambda m: sp.Integer(4))().solve()
    assert [each.exact for each in solution.values.values()] == [2, sp.Rational(1, 4)]
    assert solution.optimum == "proved"


def test_a_kink_at_a_parameter():
    warranty = sm.Parameter("w", "positive", "the warranty")
    model = model_of(lambda m: 1 + 10 * sp.Max(m.x - m.w, 0), lambda m: m.x, w=warranty)(w="0.3")
    assert [each.exact for each in model.solve().values.values()] == [sp.Rational(3, 10), sp.Rational(10, 3)]


def test_a_jump_that_is_closed_on_the_left_is_attained():
    model = model_of(lambda m: sp.Piecewise((1, m.x <= 2), (1 + m.x**2, True)), lambda m: m.x)()
    assert model.replace(x=2).solve().values["cost"].exact == sp.Rational(1, 2)
    assert [each.exact for each in model.solve().values.values()] == [2, sp.Rational(1, 2)]


def test_two_laws_compete_and_a_third_only_lends_its_mean():
    def cost(m):
        return 5 - 4 * m.first.survival(m.x) * m.second.survival(m.x)

    def length(m):
        return sp.Integral(m.first.survival(t) * m.second.survival(t), (t, 0, m.x)) + m.third.mean

    laws = {name: sm.Law(symbol, name) for name, symbol in (("first", "F"), ("second", "G"), ("third", "W"))}
    wear = "weibull(shape=2, scale=sqrt(2))"
    competing = model_of(cost, length, **laws)(first=wear, second=wear, third="exponential(rate=10)").solve(
        25
    )
    single = sm.PreventiveMaintenance(
        failure="weibull(shape=2, scale=1)", c0=0, c1=-10, c2=-50, repair_mean="1/10"
    )
    assert competing.values["x"] == single.solve(25).values["t0"]
    assert competing.optimum == "proved"


def test_two_decisions_that_do_not_separate_are_only_searched():
    model = model_of(lambda m: 1 + m.x**2 + m.y**2 + m.x * m.y, lambda m: m.x + m.y, "xy")()
    solution = model.solve(20)
    assert [float(each) for each in solution.values.values()] == pytest.approx([3**-0.5, 3**-0.5, 3**0.5])
    assert (solution.optimum, solution.certified) == ("searched", True)


def test_a_law_read_at_the_sum_of_two_decisions():
    def cost(m):
        return 1 + m.x**2 + 2 * m.y**2 + m.failure.cdf(m.x + m.y)

    model = model_of(cost, lambda m: m.x + m.y, "xy", failure=sm.Law("F", "life"))(
        failure="exponential(rate=1)"
    )
    with mpmath.workdps(30):
        both = mpmath.findroot(lambda z: 2 * z**2 / 3 + (z + 1) * mpmath.exp(-z) - 2, 1.5)
        assert abs(model.solve(20).values["y"] - both / 3) < 1e-19


def test_where_arb_finds_no_enclosure_the_digits_are_estimated(monkeypatch):
    model = RunningCost(failure="weibull(shape=2, scale=1)", cp=1, cf=5, k="t")
    proven = model.solve(25)
    undefined = compile_ball([sp.nan] * 4, [])
    broken = SimpleNamespace(fix=lambda *parameters: lambda point: undefined())
    monkeypatch.setattr(
        "symmaint.methods.renewal.problem.compile_ball",
        lambda exprs, arguments: broken if len(exprs) == 4 else compile_ball(exprs, arguments),
    )
    monkeypatch.setattr("symmaint.methods.renewal.direct.guess_bracket", lambda *_: None)
    estimated = model.solve(25)
    assert list(map(str, estimated.values.values())) == list(map(str, proven.values.values()))
    assert (estimated.certified, estimated.optimum) == (False, "searched")
    assert "two precisions" in estimated.values["T"].reason


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        (model_of(lambda m: m.x, lambda m: m.x, ""), "one or two Decisions"),
        (model_of(lambda m: 1 if m.x > 1 else 2, lambda m: m.x), "could not be written with symbols"),
        (model_of(sm.RenewalModel.cycle_cost, lambda m: m.x), "must define"),
        (model_of(lambda m: 1 + m.x**2, lambda m: -m.x), "not positive"),
        (model_of(lambda m: sp.Symbol("z") + m.x**2, lambda m: m.x), "z has no value"),
        (model_of(lambda m: m.x, lambda m: m.x, a=sm.Law("F", ""), b=sm.Law("R", "")), "function named r"),
    ],
)
def test_a_faulty_model_is_refused(kind, message):
    laws = {name: "exponential(rate=1)" for name in "ab" if hasattr(kind, name)}
    with pytest.raises(sm.InputError, match=message):
        kind(**laws).solve()
