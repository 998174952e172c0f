"""Functions of real balls where Arb's own are loose, or too forgiving of undefined input."""

from collections import deque
from collections.abc import Callable
from typing import Any

from flint import acb, arb, ctx

from symmaint.numerics.precision import working_precision

ZERO, ONE, NAN, INFINITY = arb(0), arb(1), arb.nan(), arb.pos_inf()
UNIT = arb(0, 1)

_LARGE_ORDER, _MOST_TERMS = 50, 100_000
_WORTH_CARRYING = 500
# Below this, the series of positive terms is quick, and tight on narrow balls.
_SMALL_ARGUMENT, _HARMLESS_LOSS = arb(12), 10
_RECENT: deque[tuple[int, arb, arb, arb]] = deque(maxlen=6)


def whole(ball: arb) -> int:
    """The integer that an exact ball holds."""
    return int(ball.fmpz())


def power(base: arb, exponent: arb) -> arb:
    result = base**exponent
    if result.is_finite():
        return result if base.is_finite() or not (base.is_nan() or exponent.is_zero()) else NAN
    if base.is_finite() and base.contains(0) and exponent.is_integer() and exponent > 0:
        bound = base.abs_upper() ** exponent
        return ZERO.union(bound) if whole(exponent) % 2 == 0 else UNIT * bound
    return ZERO if base.is_zero() and exponent > 0 else NAN


def is_defined(*balls: arb) -> bool:
    """Whether each is finite or exactly infinite."""
    return all(ball.is_finite() or ball > 0 or ball < 0 for ball in balls)


def sign(x: arb) -> arb:
    return x.sgn() if is_defined(x) else NAN


def step(at_zero: arb, x: arb) -> arb:
    if x > 0:
        return ONE
    if x < 0:
        return ZERO
    if x.is_zero():
        return at_zero
    return ZERO.union(ONE).union(at_zero) if x.is_finite() else NAN


def least(a: arb, b: arb) -> arb:
    return a if a <= b else b if b <= a else a.min(b) if a.is_finite() and b.is_finite() else NAN


def greatest(a: arb, b: arb) -> arb:
    return a if a >= b else b if b >= a else a.max(b) if a.is_finite() and b.is_finite() else NAN


def _accurate(function: Callable[..., arb], *points: arb) -> arb:
    """The value at exact points, with as many more bits as Arb's cancellation uses up."""
    goal = ctx.prec
    for extra in (24, goal + 64, 4 * goal + 256, 16 * goal + 4096):
        with working_precision(goal + extra):
            value = function(*points)
        if value.rel_accuracy_bits() >= goal:
            break
    return value


def _monotone(at_point: Callable[[arb], arb], slope: Callable[[arb], arb], x: arb) -> arb:
    """A monotone function of a ball: from the midpoint and the slope if narrow, else from the ends."""
    if not x.is_finite():
        return NAN
    if x.is_exact():
        return at_point(x)
    if x.rel_accuracy_bits() > 20 and x.rad() * (1 + abs(x)) < 0.001:
        return at_point(x.mid()) + UNIT * x.rad() * slope(x)
    return at_point(x.lower()).union(at_point(x.upper()))


def gaussian(x: Any) -> Any:
    """The slope of erf, for a real or a complex ball."""
    return (-x * x).exp() * 2 / arb.pi().sqrt()


def gamma_kernel(order: Any, x: Any) -> Any:
    """The slope of the lower incomplete gamma function, for a real or a complex ball."""
    return ((order - 1) * x.log() - x).exp()


def erfc(x: arb) -> arb:
    return _monotone(lambda point: _accurate(arb.erfc, point), gaussian, x)


def exponential_integral(x: arb) -> arb:
    if x.contains(0):
        return NAN
    return _monotone(lambda point: _accurate(arb.ei, point), lambda ball: ball.exp() / ball, x)


def lower_gamma(order: arb, x: arb) -> arb:
    bits = ctx.prec
    if bits < _WORTH_CARRYING and ZERO < x < _SMALL_ARGUMENT and ZERO < order < _SMALL_ARGUMENT:
        value = x**order * (-x).exp() / order * x.hypgeom_1f1(ONE, order + ONE)
        if value.rel_accuracy_bits() > bits - _HARMLESS_LOSS:
            return value
    return _careful_lower_gamma(order, x)


def _careful_lower_gamma(order: arb, x: arb) -> arb:
    def at_point(point: arb) -> arb:
        if point.is_zero():
            return ZERO
        value = _incomplete_gamma(1, order.mid(), point)
        # The slope of log γ in the order is the mean of log t over t < x, at most |log x| + e/order in size.
        return _widened(value, order, abs(point.log()) + 3 / order)

    if not (order > 0 and x >= 0 and order.is_finite()):
        return x.gamma_lower(order)
    if x == INFINITY:
        return order.gamma()
    return _monotone(at_point, lambda ball: gamma_kernel(order, ball), x)


def upper_gamma(order: arb, x: arb) -> arb:
    def at_point(point: arb) -> arb:
        if point.is_zero():
            return order.gamma() if order > 0 else NAN
        value = _incomplete_gamma(-1, order.mid(), point)
        # The mean of log t over t > x is above log x and, by Jensen, below log(x + max(order, 1)).
        return _widened(value, order, abs(point.log()).max((point + order.max(ONE)).log()))

    if not (x >= 0 and order.is_finite()):
        return x.gamma_upper(order)
    if x == INFINITY:
        return ZERO
    return _monotone(at_point, lambda ball: gamma_kernel(order, ball), x)


def _incomplete_gamma(direction: int, order: arb, point: arb) -> arb:
    """The lower function (1) or the upper (-1) at exact points.

    The last steps to a root ask for points that share half their digits, and at a high precision it is much
    cheaper to carry the previous value over.
    """
    compute = _lower_gamma_at if direction > 0 else arb.gamma_upper
    if ctx.prec < _WORTH_CARRYING:
        return _accurate(compute, point, order)
    for known_direction, known_order, known_point, known in tuple(_RECENT):
        if (known_direction, known_order) == (direction, order) and abs(point - known_point) < point * 1e-40:
            middle, span, width = (point + known_point) / 2, point.union(known_point), point - known_point
            bend = gamma_kernel(order, span) * ((order - 1) / span - 1)
            value = known + direction * width * (gamma_kernel(order, middle) + UNIT * width * bend / 2)
            if value.rel_accuracy_bits() >= ctx.prec - 4:
                return value
    value = _accurate(compute, point, order)
    _RECENT.appendleft((direction, order, point, value))
    return value


def _lower_gamma_at(x: arb, order: arb) -> arb:
    if order > _LARGE_ORDER:
        return order.gamma() - x.gamma_upper(order) if x > order else _lower_gamma_series(x, order)
    if x > order + ctx.prec / 8:
        return x.gamma_lower(order)
    return x * gamma_kernel(order, x) / order * x.hypgeom_1f1(1, order + 1)  # a series of positive terms


def _lower_gamma_series(x: arb, order: arb) -> arb:
    """For a large order Arb picks too few terms, and then spends seconds on a quadrature that fails."""
    total, term, count, small = ZERO, ONE, 0, arb((1, -ctx.prec))
    while term > small and count < _MOST_TERMS:
        total, count = total + term, count + 1
        term *= x / (order + count)
    # With x <= order the remaining terms fall faster than a geometric series.
    rest = ZERO.union(term / (1 - x / (order + count + 1)))
    return x * gamma_kernel(order, x) / order * (total + rest)


def _widened(value: arb, order: arb, log_slope: arb) -> arb:
    return value if order.is_exact() else value * (UNIT * order.rad() * log_slope).exp()


def expint(order: arb, x: arb) -> arb:
    if x.is_zero():
        return 1 / (order - 1) if order > 1 else NAN
    return power(x, order - 1) * upper_gamma(1 - order, x)


def polygamma(order: arb, x: arb) -> arb:
    if not (order.is_integer() and order >= 0):
        return NAN
    value = acb(x).polygamma(order)
    return value.real if value.is_finite() else NAN


def beta(a: Any, b: Any) -> Any:
    """Of real or complex balls."""
    return a.gamma() * b.gamma() * (a + b).rgamma()


def binomial(n: Any, k: Any) -> Any:
    """Of real or complex balls."""
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def lambert_w(branch: arb, x: arb) -> arb:
    return x.lambertw(0) if branch.is_zero() else x.lambertw(-1) if branch == -1 else NAN


def hypergeometric(count: Any, *operands: Any) -> Any:
    """pFq of real or complex balls: `count` upper parameters, then the lower ones, then the argument."""
    *parameters, x = operands
    split = whole(count.real)
    upper, lower = parameters[:split], parameters[split:]
    if (len(upper), len(lower)) == (2, 1):
        return x.hypgeom_2f1(*parameters)
    return x.hypgeom(upper, lower)
