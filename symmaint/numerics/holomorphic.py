"""Functions of complex balls that are finite only where they are holomorphic.

Gauss quadrature's error bound needs that. Each continues the real function of the same name, so a kink or a
jump is decided by the real part.
"""

from collections.abc import Callable

from flint import acb, arb

from symmaint.numerics import special

NAN = acb(special.NAN, special.NAN)
Complex = Callable[..., acb]


def nowhere(*operands: acb) -> acb:
    return NAN


def _only(test: Callable[[acb], bool], function: Complex) -> Complex:
    return lambda *operands: function(*operands) if test(operands[-1]) else NAN


def right_of(point: float, function: Complex) -> Complex:
    """For a branch cut that runs left from `point`."""
    return _only(lambda z: z.real > point, function)


def within_unit(function: Complex) -> Complex:
    return _only(lambda z: abs(z.real) < 1, function)


def off_imaginary_cuts(function: Complex) -> Complex:
    return _only(lambda z: abs(z.imag) < 1 or not z.real.contains(0), function)


def power(base: acb, exponent: acb) -> acb:
    if exponent.imag.is_zero() and exponent.real.is_integer():
        return base**exponent if base.is_finite() else NAN
    if base.is_zero() and exponent.real > 0:
        return base
    return (exponent * log(base)).exp()


def log(z: acb) -> acb:
    return z.log(analytic=True)


def log1p(z: acb) -> acb:
    return z.log1p() if log(1 + z).is_finite() else NAN


def _by_slope(real: Callable[[arb], arb], slope: Complex, z: acb) -> acb:
    """From the real centre of the box and the slope, as Arb's own bound on a wide box is vast."""
    centre = z.real.mid()
    return real(centre) + (z - centre) * slope(acb(z.real, z.imag.union(special.ZERO)))


def erfc(z: acb) -> acb:
    return _by_slope(special.erfc, lambda box: -_gaussian(box), z)


def erf(z: acb) -> acb:
    return _by_slope(arb.erf, _gaussian, z)


def _gaussian(z: acb) -> acb:
    """A box around 2 exp(-z²)/√π that, unlike the plain product, knows that a real square is not negative."""
    if not z.is_finite():
        return NAN
    exponent = z.imag.abs_upper() ** 2 - z.real.abs_lower() ** 2
    size = special.UNIT * exponent.exp() * 2 / arb.pi().sqrt()
    return acb(size, size)


def _with_real_order(real: Callable[[arb, arb], arb], sign: int, fallback: Complex) -> Complex:
    def function(order: acb, z: acb) -> acb:
        if z.is_zero() and order.real > 0:
            return acb(0) if sign > 0 else order.gamma()
        if not z.real > 0:
            return NAN
        if not order.imag.is_zero():
            return fallback(z, order)
        return _by_slope(
            lambda x: real(order.real, x), lambda box: sign * special.gamma_kernel(order, box), z
        )

    return function


lower_gamma = _with_real_order(special.lower_gamma, 1, acb.gamma_lower)
upper_gamma = _with_real_order(special.upper_gamma, -1, acb.gamma_upper)


def expint(order: acb, z: acb) -> acb:
    return power(z, order - 1) * upper_gamma(1 - order, z)


def exponential_integral(z: acb) -> acb:
    if z.real.contains(0):
        return NAN
    return _by_slope(special.exponential_integral, lambda box: box.exp() / box, z)


def polygamma(order: acb, z: acb) -> acb:
    return z.polygamma(order) if order.imag.is_zero() and order.real.is_integer() and order.real >= 0 else NAN


def lambert_w(branch: acb, z: acb) -> acb:
    if not z.real > -(-special.ONE).exp():
        return NAN
    if branch.is_zero():
        return z.lambertw()
    return z.lambertw(-1, middle=True) if branch == -1 and z.real < 0 else NAN


def hypergeometric(count: acb, *operands: acb) -> acb:
    excess = 2 * special.whole(count.real) - (len(operands) - 1)
    if excess > 1 or (excess == 1 and not operands[-1].real < 1):
        return NAN
    return special.hypergeometric(count, *operands)


def floor(z: acb) -> acb:
    below = z.real.floor()
    return acb(below) if z.is_finite() and below.is_exact() else NAN


def _by_sign(z: acb, negative: acb, zero: acb, positive: acb) -> acb:
    if not z.is_finite():
        return NAN
    return positive if z.real > 0 else negative if z.real < 0 else zero if z.is_zero() else NAN


def sign(z: acb) -> acb:
    return _by_sign(z, acb(-1), acb(0), acb(1))


def absolute(z: acb) -> acb:
    return _by_sign(z, -z, z, z)


def step(at_zero: acb, z: acb) -> acb:
    return _by_sign(z, acb(0), at_zero, acb(1))


def least(a: acb, b: acb) -> acb:
    return _by_sign(a - b, a, a, b)


def greatest(a: acb, b: acb) -> acb:
    return _by_sign(a - b, b, a, a)
