"""A user's own control model."""

import math

import pytest
import sympy as sp

import symmaint as sm


class Advertising(sm.ControlModel):
    """Goodwill fades, advertising restores it, and the office costs more every year."""

    fading = sm.Parameter("k", "positive", "the rate at which goodwill fades")
    end = sm.Decision("T", "when to close")

    def initial_state(self):
        return 10

    def dynamics(self, t, u, x):
        return u - self.fading * x

    def payoff(self, t, u, x):
        return x - 2 * u - t / 2

    def control_bounds(self):
        return 0, 1


class Stock(Advertising):
    """Three states in a chain, with a time-varying leak, a discount and a control that can be negative."""

    states = ("x", "y", "w")

    def initial_state(self):
        return 0, 1, 0

    def dynamics(self, t, u, x, y, w):
        return y - x / (1 + t), w - self.fading * y, u

    def payoff(self, t, u, x, y, w):
        return x - u

    def terminal_value(self, t, x, y, w):
        return y

    def control_bounds(self):
        return -1, 2

    def discount_rate(self):
        return "1/10"


def variant(**members):
    return type("Variant", (Advertising,), members)


def test_it_is_derived_and_solved_with_no_further_code():
    statement = "switching = 2 - (1 - exp(-k*(T - t)))/k"
    assert sm.check(statement, model=Advertising()).verdict == "proved"

    best = Advertising(k="1/5").solve()
    end, switch, goodwill = (float(best.values[name]) for name in ("T", "switch_1", "x_T"))
    assert (best.optimum, best.certified) == ("proved", True)
    assert end - switch == pytest.approx(-5 * math.log(3 / 5))
    assert goodwill == pytest.approx((5 + 5 * math.exp(-switch / 5)) * 3 / 5)
    assert goodwill == pytest.approx(end / 2)
    assert [len(draw().panels) for draw in Advertising(k="1/5")._charts().values()] == [3, 1]


def test_a_chain_of_states_against_an_ode_solver():
    from scipy.integrate import solve_ivp

    def value(switch):
        def rates(t, state, u):
            x, y, w, _ = state
            return y - x / (1 + t), w - y / 2, u, (x - u) * math.exp(-t / 10)

        state = [0, 1, 0, 0]
        for span, u in ((0, switch), 2), ((switch, 4), -1):
            state = solve_ivp(rates, span, state, args=(u,), rtol=1e-11, atol=1e-12).y[:, -1]
        return state[3] + state[1] * math.exp(-0.4)

    best = Stock(k="1/2", T=4).solve()
    switch = float(best.values["switch_1"])
    assert [piece.level for piece in best.policy] == [2, -1]
    assert value(switch) == pytest.approx(float(best.values["V"]), rel=1e-9)
    assert value(switch - 0.01) < value(switch) > value(switch + 0.01)


def test_growth_that_is_slower_than_the_discount_is_bounded():
    growing = variant(
        dynamics=lambda self, t, u, x: u + self.fading * x,
        payoff=lambda self, t, u, x: 4 - u - x / 10,
        discount_rate=lambda self: "1/5",
    )
    best = growing(k="1/20").solve()
    assert best.optimum == "proved"
    assert float(best.values["T"]) == pytest.approx(20 * math.log(4))


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"dynamics": lambda self, t, u, x: u * (1 - x)}, "equation of x must be linear"),
        ({"payoff": lambda self, t, u, x: x - u**2}, "payoff must be linear"),
        ({"payoff": lambda self, t, u, x: sp.Max(x, 1)}, "payoff must be linear"),
        ({"payoff": lambda self, t, u, x: x * self.end}, "cannot depend on the end time"),
        ({"payoff": lambda self, t, x: x}, r"must define payoff\(self, t, u, x\)"),
        ({"payoff": sm.ControlModel.payoff}, "must define payoff"),
        ({"payoff": lambda self, t, u, x: "y"}, "a number or a formula for y"),
        ({"terminal_value": lambda self, t, x: x * sp.Heaviside(t - 1)}, "smooth in time"),
        ({"control_bounds": lambda self: (0, sp.oo)}, "finite and constant"),
        ({"control_bounds": lambda self: (1, 0)}, "exceeds"),
        ({"discount_rate": lambda self: -1}, "zero or positive"),
        ({"initial_state": lambda self: (1, 2)}, "must return 1"),
        ({"end": None}, "exactly one Decision"),
        ({"states": ("k",)}, "name k twice"),
        (
            {
                "states": ("x", "y"),
                "initial_state": lambda self: (1, 0),
                "dynamics": lambda self, t, u, x, y: (y, u - x),
                "payoff": lambda self, t, u, x, y: x,
            },
            "x and y drive each other",
        ),
    ],
)
def test_what_is_outside_the_class_is_refused(members, words):
    with pytest.raises(sm.InputError, match=words):
        variant(**members)(k=1).solve()
