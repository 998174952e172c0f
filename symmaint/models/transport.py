"""The base of a user's model that is a first-order linear partial differential equation."""

import math
from collections.abc import Callable, Mapping

import sympy as sp

from symmaint.algebra import substitute
from symmaint.errors import InputError
from symmaint.methods.characteristics import Transport, solve_transport
from symmaint.methods.derivation import Derivation
from symmaint.models.base import Model, Stationarity
from symmaint.models.charts import Chart, Curve, Field, Mark, Panel
from symmaint.models.parameters import Parameter
from symmaint.models.solution import Solution
from symmaint.numerics.balls import evaluate
from symmaint.numerics.floats import lambdify
from symmaint.numerics.precision import working_precision
from symmaint.numerics.rounding import certify, exact_value

_V = sp.Function("V")
_CURVE_POINTS, _SURFACE_POINTS = 81, 17
_CHART_BITS = 64


class TransportModel(Model):
    """A value V(x, y) that obeys a first-order linear equation and is known on a boundary.

    A subclass declares its parameters and gives `equation` and `boundary`. It may declare `time_to_go` and
    `age` again, with other symbols or domains. `solve` gives V at that point.
    """

    time_to_go = Parameter("x", "nonnegative", "the time to go")
    age = Parameter("y", "nonnegative", "the age")

    def equation(self, V: sp.FunctionClass, x: sp.Symbol, y: sp.Symbol) -> sp.Eq:
        """The differential equation for V(x, y)."""
        raise InputError(f"{type(self).__name__} must define equation(self, V, x, y)")

    def boundary(self, V: sp.FunctionClass, x: sp.Symbol, y: sp.Symbol) -> sp.Eq:
        """V on a curve, as in Eq(V(0, y), ...) or Eq(V(x, 0), ...)."""
        raise InputError(f"{type(self).__name__} must define boundary(self, V, x, y)")

    @property
    def _variables(self) -> tuple[sp.Symbol, sp.Symbol]:
        return type(self).time_to_go.variable, type(self).age.variable

    @property
    def _point(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(self._variables, (self.time_to_go, self.age), strict=True))

    def _derive(self) -> Derivation:
        x, y = self._variables
        problem = Transport(_V(x, y), self.equation(_V, x, y), self.boundary(_V, x, y))
        return Derivation(self.title, solve_transport(problem))

    def _solve(self, digits: int) -> Solution:
        formula, point = self.derive()["V"], self._point
        if loose := formula.free_symbols - point.keys():
            raise InputError(f"V holds {min(map(str, loose))}, which is not a parameter of {self.name}")
        there = substitute(formula, point)
        if there.has(sp.nan, sp.zoo, sp.I):
            raise InputError(
                "V is not defined at this point: its characteristic leaves the equation's domain"
            )
        if there.has(sp.Integral):
            value = certify(lambda: evaluate(there), digits, fallback=lambda: lambdify((), there)())
        else:
            value = exact_value(there, digits)
        reason = "V is carried along its characteristic from the boundary; nothing is left to choose."
        return Solution({"V": value}, "fixed", "evaluated", reason)

    def _value_names(self) -> tuple[str, ...]:
        return ("V",)

    def _stationarity(self, solution: Solution | None) -> Stationarity:
        return Stationarity({}, (), {"V": substitute(self.derive()["V"], self._point)})

    def _charts(self) -> Mapping[str, Callable[[], Chart]]:
        return {"V": self._curve, "surface": self._surface}

    def _curve(self) -> Chart:
        x, y = self._variables
        times, age = _around(self.time_to_go, _CURVE_POINTS), float(self.age)
        mark = Mark(float(self.time_to_go), self._height(float(self.time_to_go), age), _V(x, y))
        curve = Curve(times, [self._height(time, age) for time in times])
        return Chart(self.title, (Panel(x, _V(x, y), (curve,), (mark,)),))

    def _surface(self) -> Chart:
        x, y = self._variables
        times = _around(self.time_to_go, _SURFACE_POINTS)
        ages = _around(self.age or self.time_to_go, _SURFACE_POINTS)
        heights = [[self._height(time, age) for time in times] for age in ages]
        return Chart(self.title, (Panel(x, y, field=Field(times, ages, heights, _V(x, y), "surface")),))

    def _height(self, time: float, age: float) -> float:
        with working_precision(_CHART_BITS):
            point = dict(zip(self._variables, map(sp.Rational, (time, age)), strict=True))
            ball = evaluate(self.derive()["V"], point)
            return float(ball) if ball.is_finite() and ball.rad() <= abs(ball) / 1000 + 1e-15 else math.nan


def _around(value: sp.Expr, count: int) -> list[float]:
    return [2 * float(value or 1) * index / (count - 1) for index in range(count)]
