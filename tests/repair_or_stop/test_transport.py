"""The method of characteristics, and users' models that are built on it."""

import mpmath
import pytest
import sympy as sp

import symmaint as sm
from symmaint.algebra import is_zero
from symmaint.methods.characteristics import Transport, solve_transport, substitute_back

x, y = sp.symbols("x y", positive=True)
V, g = sp.Function("V"), sp.Function("g")
v = V(x, y)
v_x, v_y = v.diff(x), v.diff(y)
FROM_G = sp.Eq(V(0, y), g(y))


def solved(equation, boundary=FROM_G):
    return solve_transport(Transport(v, equation, boundary))[-1].result


@pytest.mark.parametrize(
    ("equation", "boundary", "expected"),
    [
        (sp.Eq(v_x - v_y, 0), FROM_G, g(x + y)),
        (sp.Eq(2 * v_x + v_y + v, 0), FROM_G, g(y - x / 2) * sp.exp(-x / 2)),
        (sp.Eq(v_x + y * v_y, x), FROM_G, g(y * sp.exp(-x)) + x**2 / 2),
        (sp.Eq(v_x + y**2 * v_y, 0), sp.Eq(V(0, y), y), y / (1 + x * y)),
        (sp.Eq(x * v_x + y * v_y, 2 * v), sp.Eq(V(1, y), y), x * y),
        (sp.Eq(v_x + v_y, -v), sp.Eq(V(x, 0), x), (x - y) * sp.exp(-y)),
        (sp.Eq(v_x - v_y, 1), sp.Eq(V(y, y), 0), (x - y) / 2),
        (sp.Eq(v_x, y), sp.Eq(V(5, y), 0), y * (x - 5)),
    ],
)
def test_textbook_equations(equation, boundary, expected):
    assert is_zero(solved(equation, boundary) - expected)


@pytest.mark.parametrize(
    ("equation", "boundary", "cause"),
    [
        (sp.Eq(v_x + v * v_y, 0), FROM_G, "must be linear"),
        (sp.Eq(v_x, v.diff(y, 2)), FROM_G, "must be linear"),
        (sp.Eq(v_x, V(x, 0)), FROM_G, "must be linear"),
        (sp.Eq(v_y, v), FROM_G, "never leaves the boundary"),
        (sp.Eq(v_x + v_y, 0), sp.Eq(V(y, y), 1), "itself a characteristic"),
        (sp.Eq(v_x, v_y), sp.Eq(V(0, 0), 1), "values on a curve"),
        (v_x - v_y, FROM_G, "SymPy Eq"),
    ],
)
def test_what_the_method_cannot_take_is_refused(equation, boundary, cause):
    with pytest.raises(sm.InputError, match=cause):
        solved(equation, boundary)


@pytest.mark.parametrize("wrong", [sp.exp(-x * g(y)), sp.exp(-x * g(x + y)), 0])
def test_a_wrong_solution_fails_the_check(wrong):
    problem = Transport(v, sp.Eq(v_x - v_y, -g(y) * v), sp.Eq(V(0, y), 1))
    with pytest.raises(sm.UndecidedError):
        substitute_back(problem, sp.S.Zero + wrong)


class Warranty(sm.TransportModel):
    failure = sm.Law("F", "the life of the unit")
    claim = sm.Parameter("c", "positive", "the cost of a claim")
    discount = sm.Parameter("delta", "nonnegative", "the discount rate")

    def equation(self, V, x, y):
        change = self.failure.hazard(y) * (self.claim - V(x, y)) - self.discount * V(x, y)
        return sp.Eq(V(x, y).diff(x) - V(x, y).diff(y), change)

    def boundary(self, V, x, y):
        return sp.Eq(V(0, y), 0)


@pytest.mark.parametrize(
    ("failure", "survival"),
    [
        ("exponential(rate=1/2)", lambda t: mpmath.exp(-t / 2)),
        ("weibull(shape=5/2, scale=2)", lambda t: mpmath.exp(-((t / 2) ** 2.5))),
        ("gamma(shape=5/2, rate=1)", lambda t: mpmath.gammainc(2.5, t)),
        ("lognormal(mu=0, sigma=1)", lambda t: mpmath.erfc(mpmath.log(t) / mpmath.sqrt(2))),
        ("uniform(low=0, high=4)", lambda t: 4 - t),
    ],
)
def test_a_users_model_has_proven_values(failure, survival):
    solution = Warranty(failure=failure, c=10, delta="1/8", x=2, y=1).solve(25)
    with mpmath.workdps(35):
        lasting = mpmath.quad(lambda u: mpmath.exp(-u / 8) * survival(1 + u), [0, 2])
        ended = mpmath.exp(-0.25) * survival(mpmath.mpf(3))
        assert abs(solution.values["V"] - 10 * (1 - (ended + lasting / 8) / survival(mpmath.mpf(1)))) < 1e-23
    assert solution.certified


def test_a_users_model_has_a_derivation_charts_and_sensitivities():
    assert "reduce to 0 = 0" in Warranty().derive().step("V").check
    model = Warranty(failure="exponential(rate=1/2)", c=10, delta=0, x=2, y=1)
    assert float(model.sensitivity("c").values["V"]) == pytest.approx(1 - mpmath.exp(-1))
    assert model._charts()["V"]().panels[0].curves[0].y[-1] == pytest.approx(10 * (1 - mpmath.exp(-2)))
    assert model._charts()["surface"]().panels[0].field.z[3][0] == 0


def test_a_model_without_its_equation_says_so():
    with pytest.raises(sm.InputError, match="must define equation"):
        sm.TransportModel().derive()
