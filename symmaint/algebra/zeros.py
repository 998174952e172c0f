"""Exact signs of formulas, and their exact real zeros."""

import contextlib
import functools

import sympy as sp
from flint import arb

from symmaint.algebra.substitution import power
from symmaint.algebra.timelimit import attempt
from symmaint.errors import InputError
from symmaint.numerics.balls import ball_sign, evaluate
from symmaint.numerics.precision import working_precision

_SECONDS = 1.0
_HIGHEST_DEGREE = 100
_SIGN_BITS = (64, 1024)


@functools.lru_cache(maxsize=4096)
def sign(expr: sp.Expr) -> int | None:
    """The sign that `expr` has for all values of its symbols, if one can be seen."""
    if expr.has(sp.Integral):
        # SymPy would integrate numerically, for as long as it takes.
        return None
    if not expr.free_symbols:
        return _sign_of_constant(expr)
    seen = _evident_sign(expr)
    if seen is None:
        seen = _evident_sign(sp.factor_terms(sp.expand_mul(expr)))
        if seen is None and expr.is_rational_function():
            seen = _evident_sign(sp.factor(expr))
    return seen


def _sign_of_constant(constant: sp.Expr) -> int | None:
    """SymPy judges by two digits of a float, which near a zero of a special function are noise."""
    ball = arb.nan()
    for bits in () if constant.is_Number else _SIGN_BITS:
        with working_precision(bits), contextlib.suppress(InputError):
            ball = evaluate(constant)
        if (side := ball_sign(ball)) is not None:
            return side
    seen = _evident_sign(constant)
    if seen == 0 or (seen and not ball.is_finite()):
        return seen
    return 0 if sp.expand(constant) == 0 else None


def _evident_sign(expr: sp.Expr) -> int | None:
    if expr.is_extended_positive:
        return 1
    return -1 if expr.is_extended_negative else 0 if expr.is_zero else None


@functools.lru_cache(maxsize=1024)
def zeros(expr: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, ...] | None:
    """Real points among which are all the zeros and poles of `expr`; None if they have no closed form."""
    if not expr.has(variable) or isinstance(expr, sp.exp):
        return ()
    if expr.is_Mul:
        found = [zeros(factor, variable) for factor in expr.args]
        return None if None in found else tuple(dict.fromkeys(p for each in found for p in each or ()))
    if expr.is_Pow:
        return zeros(expr.base, variable)
    if isinstance(expr, sp.erfc | sp.uppergamma):
        return ()
    inverted = _inverted(expr, sp.S.Zero, variable)
    if inverted is not None:
        return inverted
    if expr.is_positive:
        return ()
    return attempt(_SECONDS, _by_factoring, expr, variable)


def _by_factoring(expr: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, ...] | None:
    # SymPy would make polynomials of enormous degree out of exp(0.123457 t) and t^2.123457.
    exponents = (node.as_base_exp()[1] for node in expr.atoms(sp.exp, sp.Pow) if node.has(variable))
    if any(
        max(abs(n.p), n.q) > _HIGHEST_DEGREE for exponent in exponents for n in exponent.atoms(sp.Rational)
    ):
        return None
    factored = sp.factor(sp.together(expr))
    varying = [part for part in sp.Mul.make_args(factored) if part.has(variable)]
    if len(varying) != 1 or varying[0].is_Pow:
        return zeros(factored, variable)
    return _roots(expr, variable)


def _inverted(expr: sp.Expr, target: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, ...] | None:
    """Solve `expr = target` by undoing one operation at a time, where the variable occurs once."""
    if expr == variable:
        return (target,)
    if expr.is_Add or expr.is_Mul:
        constant, rest = expr.as_independent(variable, as_Add=expr.is_Add)
        if rest == expr:
            return None
        return _inverted(rest, target - constant if expr.is_Add else target / constant, variable)
    if isinstance(expr, sp.log):
        return _inverted(expr.args[0], sp.exp(target), variable)
    base, exponent = expr.as_base_exp()
    if exponent == 1 or not base.is_positive:
        return None
    if target.is_nonpositive:
        return ()
    if not target.is_positive:
        return None
    if not base.has(variable):
        return _inverted(exponent, sp.log(target) / sp.log(base), variable)
    return None if exponent.has(variable) else _inverted(base, power(target, 1 / exponent), variable)


def _roots(expr: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, ...] | None:
    if not expr.is_polynomial(variable):
        return None
    polynomial = sp.Poly(expr, variable)
    if polynomial.degree() == 1:
        return (-polynomial.nth(0) / polynomial.nth(1),)
    if polynomial.domain in (sp.ZZ, sp.QQ):
        least = 0 if variable.is_nonnegative else None
        if polynomial.count_roots(least) == 0:
            return ()
    roots = sp.roots(polynomial, cubics=False, quartics=False)
    if sum(roots.values()) < polynomial.degree() or any(root.is_real is None for root in roots):
        return None
    return tuple(root for root in roots if root.is_real)
