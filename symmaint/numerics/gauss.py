"""Arb's adaptive Gauss-Legendre quadrature, fed from one compiled formula."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

import sympy as sp
from flint import acb, arb, ctx

from symmaint.numerics.balls import BALLS, power_of_two
from symmaint.numerics.continuation import BOXES, WINDINGS, Wound
from symmaint.numerics.intervals import INTERVALS, Interval
from symmaint.numerics.kinks import Values
from symmaint.numerics.program import Arithmetic, Operation, program, symbols_of
from symmaint.numerics.special import NAN, ZERO

_NARROW_BITS = 32
_NOTHING = acb(0)


class Integrand:
    """A formula at fixed parameter values, in the three arithmetics that a proof needs."""

    def __init__(self, formula: sp.Expr, variable: sp.Symbol, values: Values) -> None:
        others = [symbol for symbol in symbols_of(formula) if symbol != variable]
        self._formula, self._arguments = formula, (variable, *others)
        self._parameters = [values[symbol] for symbol in others]

    def _fixed(self, arithmetic: Arithmetic, convert: Operation) -> Operation:
        return program(self._formula, self._arguments, arithmetic).fix(*map(convert, self._parameters))

    @cached_property
    def _on_balls(self) -> Callable[[arb], arb]:
        return self._fixed(BALLS, lambda ball: ball)

    @cached_property
    def _on_intervals(self) -> Callable[[Interval], Interval]:
        return self._fixed(INTERVALS, Interval.of)

    @cached_property
    def _continued(self) -> Operation:
        return self._fixed(BOXES, acb)

    def at(self, point: arb) -> arb:
        return self._on_balls(point)

    def over(self, span: Interval) -> Interval:
        return self._on_intervals(span)

    def around(self, box: acb) -> acb:
        return self._continued(box)

    def enclose(self, ball: arb) -> arb:
        """By a ball where that is tight, and otherwise by the ends."""
        value = self.at(ball) if ball.rel_accuracy_bits() > _NARROW_BITS else NAN
        return value if value.is_finite() else self.over(Interval.of(ball)).ball

    def is_holomorphic_near(self, point: arb, radius: arb) -> bool:
        return self.around(acb(point + arb(0, radius), arb(0, radius))).is_finite()


class OnLogScale(Integrand):
    """The integrand after the substitution u = e^s."""

    @cached_property
    def _continued(self) -> Operation:
        return self._fixed(WINDINGS, lambda ball: Wound(acb(ball)))

    def at(self, point: arb) -> arb:
        u = point.exp()
        return u * self._on_balls(u)

    def over(self, span: Interval) -> Interval:
        u = span.exp()
        return u * self._on_intervals(u)

    def around(self, box: acb) -> acb:
        u = Wound(acb(1), acb(1), box)
        return (u * self._continued(u)).plain()


def gauss(integrand: Integrand, low: arb, high: arb, goal: int, tolerance: arb) -> arb:
    """The integral between two finite balls, aiming at `goal` bits or at the absolute `tolerance`."""
    start, end = low.mid(), high.mid()
    slivers = _sliver(integrand, high) - _sliver(integrand, low)
    if start == end or not slivers.is_finite():
        return slivers
    callback = _Callback(integrand, deadline=time.thread_time() + 4 + goal / 40)
    try:
        with _one_thread():
            total = acb.integral(
                callback,
                start,
                end,
                rel_tol=power_of_two(-goal),
                abs_tol=tolerance,
                deg_limit=ctx.prec // 2 + 60,
                eval_limit=20_000 + 1000 * goal,
                depth_limit=2000 + 4 * goal,
                use_heap=True,
            )
    except SystemError as error:  # an interrupt arrived just outside the callback's own handler
        callback.error = callback.error or error
    if callback.error is not None:
        raise _first_cause(callback.error)
    return NAN if callback.abandoned else total.real + slivers


@contextmanager
def _one_thread() -> Iterator[None]:
    """Given more, FLINT calls the integrand from all of them without Python's lock, and the process dies."""
    threads = ctx.threads
    if threads == 1:
        yield
        return
    try:
        ctx.threads = 1
        yield
    finally:
        ctx.threads = threads


class _Callback:
    """What Arb calls. Arb cannot be stopped, not even by an exception, but zeros make it finish at once."""

    def __init__(self, integrand: Integrand, deadline: float) -> None:
        self._integrand, self._deadline = integrand, deadline
        self.abandoned = False
        self.error: BaseException | None = None

    def __call__(self, box: acb, analytic: bool) -> acb:
        try:
            return _NOTHING if self.abandoned else self._value(box, analytic)
        except BaseException as error:
            self.abandoned, self.error = True, error
            return _NOTHING

    def _value(self, box: acb, analytic: bool) -> acb:
        if analytic:
            self.abandoned = time.thread_time() > self._deadline
            return self._integrand.around(box)
        value = self._integrand.enclose(box.real)
        self.abandoned = not (value.is_finite() or self._integrand.at(box.real.mid()).is_finite())
        return acb(value)


def _first_cause(error: BaseException) -> BaseException:
    while isinstance(error, SystemError) and error.__cause__ is not None:
        error = error.__cause__
    return error


def _sliver(integrand: Integrand, end: arb) -> arb:
    """The integral from the middle of a ball to any point in it."""
    return ZERO if end.is_exact() else arb(0, end.rad()) * integrand.enclose(end)
