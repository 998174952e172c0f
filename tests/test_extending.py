"""Users' own models: their numbers against plain mpmath, and the errors for likely mistakes."""

import math

import mpmath as mp
import pytest
import scipy.stats
import sympy as sp
import sympy.stats

import symmaint as sm

t = sp.Symbol("t", positive=True)


class RunningCost(sm.RenewalModel):
    failure = sm.Law("F", "the life of a unit")
    growth = sm.Parameter("b", "nonnegative", "the running cost at age t is b t")
    age = sm.Decision("T", "the replacement age")

    def cycle_cost(self):
        running = sp.Integral(self.growth * t * self.failure.survival(t), (t, 0, self.age))
        return 1 + 4 * self.failure.cdf(self.age) + running

    def cycle_length(self):
        return self.failure.restricted_mean(self.age)


class Overhaul(sm.RenewalModel):
    run = sm.Decision("T", "the time between overhauls")
    pause = sm.Decision("S", "the length of an overhaul")

    def cycle_cost(self):
        return 1 + self.run**2 + 6 * self.pause + 8 * sp.exp(-self.pause)

    def cycle_length(self):
        return self.run + self.pause


class Output(sm.TransportModel):
    failure = sm.Law("F", "the life of the unit")

    def equation(self, V, x, y):
        loss = (sp.Rational(1, 10) + self.failure.hazard(y)) * V(x, y)
        return sp.Eq(V(x, y).diff(x) - V(x, y).diff(y), 1 - loss)

    def boundary(self, V, x, y):
        return sp.Eq(V(0, y), 0)


class Upkeep(sm.ControlModel):
    end = sm.Decision("T", "the sale date")

    def initial_state(self):
        return 10

    def dynamics(self, t, u, x):
        return u / 2 - x / 5

    def payoff(self, t, u, x):
        return x - u

    def terminal_value(self, t, x):
        return x

    def control_bounds(self):
        return 0, 1


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(35):
        yield


def assert_agrees(solution, **expected):
    assert solution.certified
    for name, value in expected.items():
        assert mp.almosteq(solution.values[name], value, 1e-24), name


@pytest.mark.parametrize(
    ("life", "survival", "start"),
    [
        ("weibull(shape=2, scale=10)", lambda age: mp.exp(-((age / 10) ** 2)), 3),
        (sm.Hazard("t/(1 + t)"), lambda age: (1 + age) * mp.exp(-age), 1),
        (sm.Survival("1 - t^2/16"), lambda age: 1 - age**2 / 16, 2),
        (scipy.stats.fisk(4, scale=3), lambda age: 1 / (1 + (age / 3) ** 4), 1.5),
        (sympy.stats.Gamma("X", 2, 3), lambda age: (1 + age / 3) * mp.exp(-age / 3), 2),
    ],
    ids=["weibull", "hazard", "survival", "scipy", "sympy"],
)
def test_a_running_cost(life, survival, start):
    def cost(age):
        running = mp.quad(lambda u: u * survival(u) / 10, [0, age])
        return (5 - 4 * survival(age) + running) / mp.quad(survival, [0, age])

    age = mp.findroot(lambda age: age / 10 - 4 * mp.diff(survival, age) / survival(age) - cost(age), start)
    solution = RunningCost(failure=life, b=0.1).solve(25)
    assert_agrees(solution, T=age, cost=cost(age))
    assert solution.optimum == "proved"


def test_two_decisions():
    def cost(run, pause):
        return (1 + run**2 + 6 * pause + 8 * mp.exp(-pause)) / (run + pause)

    slopes = [lambda *point, order=order: mp.diff(cost, point, order) for order in ((1, 0), (0, 1))]
    run, pause = mp.findroot(slopes, (2, 2))
    assert_agrees(Overhaul().solve(25), T=run, S=pause, cost=cost(run, pause))


def test_a_transport_equation():
    age = mp.mpf(1) / 2
    output = mp.quad(lambda time: mp.exp(-time / 10 - (age + time) ** 2 + age**2), [0, 2])
    assert_agrees(Output(failure="weibull(shape=2, scale=1)", x=2, y=0.5).solve(25), V=output)


def test_a_control_problem():
    def quality(time, switch):
        maintained = 2.5 + 7.5 * mp.exp(-min(time, switch) / 5)
        return maintained * mp.exp(-max(time - switch, 0) / mp.mpf(5))

    def value(switch):
        return mp.quad(lambda time: quality(time, switch), [0, switch, 10]) - switch + quality(10, switch)

    switch = mp.findroot(lambda switch: mp.diff(value, switch), 8.5)
    assert_agrees(Upkeep(T=10).solve(25), switch_1=switch, V=value(switch), x_T=quality(10, switch))


def test_the_sensitivity_of_a_users_model():
    model = RunningCost(failure="exponential(rate=1)", b=2)
    age = model.solve(30).values["T"]
    mean_age = mp.quad(lambda u: u * mp.exp(-u), [0, age]) / (1 - mp.exp(-age))
    assert_agrees(model.sensitivity("b", 25), cost=mean_age)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"cycle_length": sm.RenewalModel.cycle_length}, "cycle_length"),
        ({"cycle_cost": lambda self: None}, "cycle_cost"),
        ({"cycle_cost": lambda self: 1 + math.exp(self.age)}, "written with symbols"),
        ({"cycle_cost": lambda self: 1 if self.age < 2 else self.age}, "written with symbols"),
        ({"cycle_cost": lambda self: 1 + sp.Symbol("stray") * self.age**2}, "stray"),
        ({"cycle_cost": lambda self: 1 + self.failure.survival(t)}, r"\bt\b"),
        ({"cycle_length": lambda self: -self.age}, "length"),
        ({"cycle_length": lambda self: 0}, "length"),
        ({"other": sm.Parameter("b", "positive", "a second b")}, r"\bb\b"),
    ],
    ids=["no length", "no return", "math", "if", "stray", "t for T", "negative", "zero", "one symbol twice"],
)
def test_a_mistake_in_a_renewal_model(changes, cause):
    with pytest.raises(sm.InputError, match=cause):
        type("Mistaken", (RunningCost,), changes)(failure="weibull(shape=2, scale=10)", b=1).solve()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"equation": lambda self, V, x, y: sp.Eq(V(x, y).diff(x), V(x, y) ** 2)}, "linear"),
        ({"equation": lambda self, V, x, y: sp.Eq(V(x, y).diff(x, 2), 1)}, "first derivatives"),
        ({"equation": lambda self, V, x, y: V(x, y).diff(x) == 1}, "Eq"),
        ({"boundary": sm.TransportModel.boundary}, "boundary"),
    ],
    ids=["nonlinear", "second order", "==", "no boundary"],
)
def test_a_mistake_in_a_transport_model(changes, cause):
    with pytest.raises(sm.InputError, match=cause):
        type("Mistaken", (Output,), changes)().derive()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"payoff": lambda self, t, u, x: x - u**2}, "linear"),
        ({"dynamics": lambda self, t, x: -x}, r"dynamics\(self, t, u, x\)"),
        ({"control_bounds": lambda self: 1}, "control_bounds"),
        ({"control_bounds": lambda self: (1, 0)}, "bound"),
    ],
    ids=["quadratic", "no control", "one bound", "reversed bounds"],
)
def test_a_mistake_in_a_control_model(changes, cause):
    with pytest.raises(sm.InputError, match=cause):
        type("Mistaken", (Upkeep,), changes)(T=10).solve()


def test_an_unknown_domain():
    with pytest.raises(sm.InputError, match="positive"):
        sm.Parameter("b", "postive", "a misspelt domain")
