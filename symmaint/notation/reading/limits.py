"""Limits on size, checked before SymPy starts on a computation that would not end."""

import math
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from itertools import chain

import sympy as sp

MAX_LENGTH = 20_000
MAX_NESTING = 30
MAX_CONSTANT_NESTING = 8  # SymPy evaluates a constant anew, and more than once, at each level
MAX_DIGITS = 4000
MAX_ROOT_DIGITS = 400
MAX_EXPONENT = 10**6
MAX_FACTORIAL = 1000
MAX_ORDER = 200  # SymPy expands an incomplete gamma function of whole order into that many terms
MAX_CHOICES = 40
MAX_DERIVATIVE = 20

_UNEVALUATED = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, sp.Subs)


class Unreadable(Exception):
    """A value that is too large or undefined; the reader adds the place."""


def exact_decimal(text: str) -> sp.Rational:
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = None
    if number is None or len(text) > MAX_DIGITS or (number and abs(number.adjusted()) >= MAX_DIGITS):
        raise Unreadable(f"a number may have at most {MAX_DIGITS} digits")
    return sp.Rational.from_coprime_ints(*number.as_integer_ratio())


def check_result(value: sp.Expr) -> sp.Expr:
    for atom in value.atoms():
        if atom is sp.nan or atom is sp.zoo:
            raise Unreadable("this is undefined")
        if atom is sp.I:
            raise Unreadable("this is not a real number")
        if atom.is_Rational and _digits(atom) > MAX_DIGITS:
            raise Unreadable(f"a number may have at most {MAX_DIGITS} digits")
    return value


def check_size(value: sp.Expr, limit: int, what: str) -> None:
    """Refuse a constant, or the constant term of a sum, beyond the limit."""
    constant = sp.Add(*(term for term in sp.Add.make_args(value) if is_plain_number(term)))
    if _nesting(constant) > MAX_CONSTANT_NESTING:
        raise Unreadable(f"functions and powers of a constant may nest at most {MAX_CONSTANT_NESTING} deep")
    size = abs(constant if constant.is_Rational else constant.evalf(5))
    if size.is_Number and size.is_finite and size > limit:
        raise Unreadable(f"{what} may be at most {limit} in size")


def check_power(base: sp.Expr, exponent: sp.Expr) -> None:
    if base is sp.E:
        for term in sp.Add.make_args(exponent):  # SymPy turns exp(c log b) into b^c
            for factor in sp.Mul.make_args(term):
                if isinstance(factor, sp.log):
                    check_power(factor.args[0], term / factor)
    check_size(exponent, MAX_EXPONENT, "an exponent")
    for factor in sp.Mul.make_args(base):
        inner_base, inner_exponent = (factor, sp.S.One) if factor.is_Rational else factor.as_base_exp()
        total = inner_exponent * exponent
        if inner_exponent != 1:
            check_size(total, MAX_EXPONENT, "an exponent")
        if inner_base.is_Rational:
            _check_rational_power(inner_base, total.as_coeff_Add()[0])


def check_product(factors: Iterable[sp.Expr]) -> None:
    """SymPy multiplies out the numbers in a product, and joins their roots."""
    digits = root_digits = 0.0
    exponents: dict[sp.Expr, sp.Expr] = {}
    for factor in chain.from_iterable(map(sp.Mul.make_args, factors)):
        if factor.is_Rational:
            digits += _digits(factor)
        elif factor.is_Pow and factor.base.is_Rational:
            exponents[factor.base] = exponents.get(factor.base, sp.S.Zero) + factor.exp
            root_digits += _digits(factor.base)
    if digits > 3 * MAX_DIGITS:
        raise Unreadable(f"a number may have at most {MAX_DIGITS} digits")
    if root_digits > MAX_ROOT_DIGITS and any(exponent.is_Rational for exponent in exponents.values()):
        raise Unreadable(f"a number under a root may have at most {MAX_ROOT_DIGITS} digits")
    for base, exponent in exponents.items():
        _check_rational_power(base, exponent.as_coeff_Add()[0])


def _check_rational_power(base: sp.Rational, exponent: sp.Expr) -> None:
    if not exponent.is_Rational or base in (0, 1, -1):
        return
    if abs(exponent) > MAX_DIGITS / _digits(base):
        raise Unreadable(f"this power has more than {MAX_DIGITS} digits")
    if exponent.q == 1:
        return
    if _digits(base) > MAX_ROOT_DIGITS:
        raise Unreadable(f"a number under a root may have at most {MAX_ROOT_DIGITS} digits")
    for whole, power in ((abs(base.p), exponent.p), (base.q, -exponent.p)):
        if _radicand_digits(whole, power, exponent.q) > MAX_DIGITS:
            raise Unreadable(f"the exact form of this root has more than {MAX_DIGITS} digits")


def _radicand_digits(whole: int, power: int, degree: int) -> float:
    """The size of the number that SymPy leaves under the root of whole^(power/degree)."""
    if degree < 10:
        return 0
    primes = sp.Integer(whole).factors(limit=2**15)
    left = {prime: count * power % degree for prime, count in primes.items()}
    left = {prime: count for prime, count in left.items() if math.gcd(count, degree) == 1}
    common = math.gcd(*left.values())
    return sum(min(count // common, 10**9) * math.log10(prime) for prime, count in left.items())


def is_plain_number(value: sp.Expr) -> bool:
    return bool(value.is_number) and not value.has(*_UNEVALUATED)


def _nesting(value: sp.Basic) -> int:
    is_level = value.is_Function or (value.is_Pow and not value.exp.is_Rational)
    return is_level + max(map(_nesting, value.args), default=0)


def _digits(number: sp.Rational) -> float:
    return math.log10(max(abs(number.p), number.q))
