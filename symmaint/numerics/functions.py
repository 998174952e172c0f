"""The one table of supported functions, which feeds every back end."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb

from symmaint.numerics import holomorphic, special

inf = math.inf
Span = tuple[float, float]
_LINE: tuple[Span, ...] = ((-inf, inf),)
_POSITIVE: tuple[Span, ...] = ((0, inf),)
_EACH_SIDE: tuple[Span, ...] = ((-inf, 0), (0, inf))
_UNIT: tuple[Span, ...] = ((-1, 1),)
_BESIDE_GAMMA_MINIMUM: tuple[Span, ...] = ((0, 1.4616), (1.4617, inf))


@dataclass(frozen=True, eq=False)
class Function:
    """How each back end computes one function. Parameters come first and the argument last.

    `ball` is not finite unless the function is real all over its input, and `analytic` not unless it is
    holomorphic there. `mpmath` is None where mpmath can be wrong without a word, and Arb must serve instead.
    `double` names a NumPy or SciPy function, or one in `double_special`. `monotone` lists the spans of the
    argument on which the ends bound the function, and `limits` its values at open ends.
    """

    ball: Callable[..., arb]
    analytic: Callable[..., acb]
    mpmath: Callable[..., Any] | None
    double: str
    monotone: tuple[Span, ...] = ()
    limits: Mapping[float, float | Callable[..., arb]] = field(default_factory=dict)
    operands: Callable[[Any], Sequence[sp.Expr]] = lambda node: node.args


def _mpmath_step(at_zero: Any, x: Any) -> Any:
    return at_zero if x == 0 else (1 + mpmath.sign(x)) / 2


def _mpmath_extreme(choose: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: mpmath.nan if mpmath.isnan(a) or mpmath.isnan(b) else choose(a, b)


def _mpmath_hyper(count: Any, *operands: Any) -> Any:
    return mpmath.hyper(operands[: int(count)], operands[int(count) : -1], operands[-1])


def _bessel(kind: str) -> Function:
    method = f"bessel_{kind}"
    return Function(
        lambda order, x: getattr(x, method)(order),
        holomorphic.right_of(0, lambda order, z: getattr(z, method)(order)),
        getattr(mpmath, f"bessel{kind}"),
        f"scipy.special.{kind}v",
    )


class expm1(sp.Function):
    """exp(x) - 1, which the compiler puts in so that nothing cancels for a small x."""


class log1p(sp.Function):
    """log(1 + x), likewise."""


class tricomi(sp.Function):
    """Tricomi's U(a, b, x). With it Γ(a, x) is exp(-x) U(1 - a, 1 - a, x), whose exponential can cancel."""

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        a, b, x = self.args
        return -a * tricomi(a + 1, b + 1, x) if argindex == 3 else super().fdiff(argindex)


_ODD_UNBOUNDED = {-inf: -inf, inf: inf}
_ODD_TO_ONE = {-inf: -1, inf: 1}

# fmt: off
FUNCTIONS: dict[Any, Function] = {
    sp.exp: Function(arb.exp, acb.exp, mpmath.exp, "numpy.exp", _LINE, {-inf: 0, inf: inf}),
    sp.log: Function(arb.log, holomorphic.log, mpmath.log, "numpy.log", _POSITIVE, {0: -inf, inf: inf}),
    expm1: Function(arb.expm1, acb.expm1, mpmath.expm1, "numpy.expm1", _LINE, {-inf: -1, inf: inf}),
    log1p: Function(arb.log1p, holomorphic.log1p, mpmath.log1p, "numpy.log1p", ((-1, inf),),
                    {-1: -inf, inf: inf}),
    sp.sin: Function(arb.sin, acb.sin, mpmath.sin, "numpy.sin"),
    sp.cos: Function(arb.cos, acb.cos, mpmath.cos, "numpy.cos"),
    sp.tan: Function(arb.tan, acb.tan, mpmath.tan, "numpy.tan", ((-1.57, 1.57),)),
    sp.asin: Function(arb.asin, holomorphic.within_unit(acb.asin), mpmath.asin, "numpy.arcsin", _UNIT),
    sp.acos: Function(arb.acos, holomorphic.within_unit(acb.acos), mpmath.acos, "numpy.arccos", _UNIT),
    sp.atan: Function(arb.atan, holomorphic.off_imaginary_cuts(acb.atan), mpmath.atan, "numpy.arctan", _LINE,
                      {-inf: lambda: -arb.pi() / 2, inf: lambda: arb.pi() / 2}),
    sp.sinh: Function(arb.sinh, acb.sinh, mpmath.sinh, "numpy.sinh", _LINE, _ODD_UNBOUNDED),
    sp.cosh: Function(arb.cosh, acb.cosh, mpmath.cosh, "numpy.cosh", _EACH_SIDE, {-inf: inf, inf: inf}),
    sp.tanh: Function(arb.tanh, acb.tanh, mpmath.tanh, "numpy.tanh", _LINE, _ODD_TO_ONE),
    sp.asinh: Function(arb.asinh, holomorphic.off_imaginary_cuts(acb.asinh), mpmath.asinh, "numpy.arcsinh",
                       _LINE, _ODD_UNBOUNDED),
    sp.acosh: Function(arb.acosh, holomorphic.right_of(1, acb.acosh), mpmath.acosh, "numpy.arccosh",
                       ((1, inf),), {inf: inf}),
    sp.atanh: Function(arb.atanh, holomorphic.within_unit(acb.atanh), mpmath.atanh, "numpy.arctanh", _UNIT,
                       {-1: -inf, 1: inf}),
    sp.erf: Function(arb.erf, holomorphic.erf, mpmath.erf, "scipy.special.erf", _LINE, _ODD_TO_ONE),
    sp.erfc: Function(special.erfc, holomorphic.erfc, mpmath.erfc, "scipy.special.erfc", _LINE,
                      {-inf: 2, inf: 0}),
    sp.erfi: Function(arb.erfi, acb.erfi, mpmath.erfi, "scipy.special.erfi", _LINE, _ODD_UNBOUNDED),
    sp.erfinv: Function(arb.erfinv, holomorphic.nowhere, mpmath.erfinv, "scipy.special.erfinv", _UNIT,
                        {-1: -inf, 1: inf}),
    sp.gamma: Function(arb.gamma, acb.gamma, mpmath.gamma, "scipy.special.gamma", _BESIDE_GAMMA_MINIMUM,
                       {0: inf, inf: inf}),
    sp.loggamma: Function(arb.lgamma, holomorphic.right_of(0, acb.lgamma), mpmath.loggamma,
                          "scipy.special.loggamma", _BESIDE_GAMMA_MINIMUM, {0: inf, inf: inf}),
    sp.polygamma: Function(special.polygamma, holomorphic.polygamma, None, "polygamma", _POSITIVE),
    sp.beta: Function(special.beta, special.beta, None, "scipy.special.beta"),
    sp.binomial: Function(special.binomial, special.binomial, None, "scipy.special.binom"),
    sp.lowergamma: Function(special.lower_gamma, holomorphic.lower_gamma, None, "lower_gamma", _POSITIVE),
    sp.uppergamma: Function(special.upper_gamma, holomorphic.upper_gamma, None, "upper_gamma", _POSITIVE),
    sp.Ei: Function(special.exponential_integral, holomorphic.exponential_integral, mpmath.ei,
                    "scipy.special.expi", _EACH_SIDE, {-inf: 0, 0: -inf, inf: inf}),
    sp.expint: Function(special.expint, holomorphic.expint, None, "expint", _POSITIVE, {inf: 0}),
    sp.hyper: Function(special.hypergeometric, holomorphic.hypergeometric, _mpmath_hyper, "hypergeometric",
                       operands=lambda node: (sp.Integer(len(node.ap)), *node.ap, *node.bq, node.argument)),
    tricomi: Function(lambda a, b, x: x.hypgeom_u(a, b) if x > 0 else special.NAN,
                      holomorphic.right_of(0, lambda a, b, z: z.hypgeom_u(a, b)), mpmath.hyperu,
                      "tricomi"),
    sp.LambertW: Function(special.lambert_w, holomorphic.lambert_w, None, "lambert_w", _LINE,
                          {inf: lambda branch: special.INFINITY if branch.is_zero() else special.NAN},
                          operands=lambda node: ((*node.args, sp.S.Zero)[1], node.args[0])),
    sp.besseli: _bessel("i"),
    sp.besselj: _bessel("j"),
    sp.besselk: _bessel("k"),
    sp.bessely: _bessel("y"),
    sp.floor: Function(arb.floor, holomorphic.floor, mpmath.floor, "numpy.floor", _LINE, _ODD_UNBOUNDED),
    sp.sign: Function(special.sign, holomorphic.sign, mpmath.sign, "numpy.sign", _LINE),
    sp.Abs: Function(abs, holomorphic.absolute, abs, "numpy.abs", _EACH_SIDE),
    sp.Heaviside: Function(special.step, holomorphic.step, _mpmath_step, "step",
                           operands=lambda node: node.args[::-1]),
    sp.Min: Function(special.least, holomorphic.least, _mpmath_extreme(min), "numpy.minimum"),
    sp.Max: Function(special.greatest, holomorphic.greatest, _mpmath_extreme(max), "numpy.maximum"),
}
# fmt: on
