"""The numerical machinery under the model, against answers that are known exactly."""

import pytest
import sympy as sp
from flint import arb

from symmaint.numerics.branches import Branches, signs_of
from symmaint.numerics.collocation import Trajectory, march_down
from symmaint.numerics.descent import Minimum, golden_section, polish
from symmaint.numerics.panels import Stretch, panel_precision, radau_rule, resolved, sharpened
from symmaint.numerics.secant import zero_between


@pytest.mark.parametrize("digits", [6, 30, 80])
def test_a_panel_integrates_to_each_node(digits):
    with panel_precision(digits):
        rule = radau_rule(digits)
        points = rule.points(arb(1), arb(1))
        rows = [[point.exp()] for point in points]
        for point, (integral,) in zip(points, rule.integrate(rows, arb(1)), strict=True):
            assert abs(integral - point.exp() + arb(1).exp()) < rule.tolerance
        assert rule.errors(rows)[0] < rule.tolerance
        assert rule.errors([[abs(point - 1.4)] for point in points])[0] > rule.tolerance


@pytest.mark.parametrize("high", [None, sp.Rational(7, 3)])
def test_a_stretch_locates_what_it_places(high):
    with panel_precision(20):
        stretch = Stretch(arb(1), high, arb(2))
        point, pace = stretch.place(arb(3))
        assert abs(stretch.locate(point) - 3) < 1e-25
        assert abs((stretch.place(3 + arb(1e-15))[0] - point) / 1e-15 / pace - 1) < 1e-13


def test_cancellation_is_met_with_more_precision():
    tiny = arb(2) ** -300
    with panel_precision(10):
        assert abs(sharpened(lambda: [(tiny.exp() - 1) / tiny])[0] - 1) < 1e-15
        assert abs(resolved(lambda: tiny.exp() - 1) / tiny - 1) < 1e-8
        assert resolved(lambda: arb(2).sqrt() ** 2 - 2) == 0
        assert sharpened(lambda: [arb(-1).sqrt()]) is None


def test_a_branch_is_continued_past_its_guard():
    x = sp.Symbol("x", real=True)
    branches = Branches([sp.Max(x, 1) + sp.Piecewise((x**2, x < 2), (0, True)) + abs(x)], (x,))
    signs = signs_of(branches.guards(arb(1.5)))
    assert branches.formulas(signs) == (x**2 + 2 * x,)
    assert branches.branch(signs)(arb(5)) == (35,)


def test_a_jump_is_bracketed_like_a_zero():
    with panel_precision(20):
        low, high = zero_between(lambda x: arb(1 if x > arb(2).sqrt() else -3), arb(0), arb(5), arb(1e-20))
        assert low <= arb(2).sqrt() < high <= low + 1e-20


class _Kinked:
    """Going down, y' = -1 until y = 1; then y relaxes to 1 + 1/rate."""

    def __init__(self, rate):
        self.rate = rate

    def guards(self, u, state):
        return [state[0] - 1]

    def rates(self, signs, u):
        return lambda state: [arb(-1) + (self.rate * (state[0] - 1) if signs[0] > 0 else 0)]


@pytest.mark.parametrize("rate", [1, 10**6])
def test_collocation_crosses_a_kink_and_copes_with_stiffness(rate):
    with panel_precision(25):
        segments = []
        for segment in march_down(_Kinked(rate), arb(0), [arb(0)], 25):
            segments.append(segment)
            if segment.end < -3:
                break
        assert [round(float(each.end), 12) for each in segments if each.at_guard] == [-1]
        assert abs(Trajectory(segments)(arb(-3))[0] - 1 + arb(-2 * rate).expm1() / rate) < 1e-23


def test_polish_finds_a_smooth_minimum_and_declines_a_kink():
    def bowl(point, digits):
        x, y = point
        return (x.exp() - 2 * x + (y - x) ** 2).mid()

    def kink(point, digits):
        return abs(point[0] - arb(1) / 3).mid()

    found = polish(bowl, Minimum((arb(0.7), arb(0.6)), 1, arb(1)), 40)
    with panel_precision(40):
        assert all(abs(x - arb(2).log()) < 1e-40 for x in found.point)
        corner = golden_section(kink, arb(0), arb(0.3), arb(1), 20, 25)
        assert abs(corner - arb(1) / 3) < 1e-20
    assert polish(kink, Minimum((corner,), 3, arb(1)), 20) is None
