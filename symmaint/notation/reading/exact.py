"""Any way of giving a number or a formula, as exact SymPy."""

import math
import numbers
import re
from decimal import Decimal

import mpmath
import sympy as sp

from symmaint.errors import InputError
from symmaint.notation.reading.lexemes import NUMBER
from symmaint.notation.reading.limits import MAX_DIGITS, Unreadable, exact_decimal
from symmaint.notation.reading.statements import read_expression
from symmaint.notation.scope import Scope

_PLAIN_NUMBER = re.compile(rf"\s*([-+]?(?:{NUMBER}|inf))(?:/([1-9][0-9]*))?\s*")
_DOUBLE_BITS = 53
_NO_NAMES = Scope()


def exact(value: object, scope: Scope | None = None) -> sp.Expr:
    """A number, text or SymPy expression without floating point: 0.1 is 1/10, however it is given."""
    try:
        return _exact(value, scope or _NO_NAMES)
    except Unreadable as reason:
        raise InputError(str(reason)) from None


def _exact(value: object, scope: Scope) -> sp.Expr:
    if isinstance(value, str):
        if plain := _PLAIN_NUMBER.fullmatch(value):
            return _quotient(_decimal(plain[1]), _decimal(plain[2])) if plain[2] else _decimal(plain[1])
        return read_expression(value, scope)
    if isinstance(value, sp.Expr):
        return _expression(value, scope)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        return _binary(value._mpf_)
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return _decimal(str(value))
    raise InputError(f"a number or a formula is expected, not {type(value).__name__}")


def _quotient(above: sp.Expr, below: sp.Expr) -> sp.Expr:
    """By a whole number. SymPy's own division takes several times as long, and fills its cache."""
    if not above.is_Rational:
        return above
    common = math.gcd(above.p, below.p)
    return sp.Rational.from_coprime_ints(above.p // common, above.q * (below.p // common))


def _decimal(text: str) -> sp.Expr:
    if "nan" in text.lower():
        raise InputError("a number is expected, not NaN")
    if "inf" in text.lower():
        return -sp.oo if text.startswith("-") else sp.oo
    return exact_decimal(text)


def _binary(raw: tuple[int, int, int, int]) -> sp.Expr:
    """An mpmath number that fits a double is read as that double; a longer one is taken bit for bit."""
    sign, mantissa, exponent, bits = raw
    if not mantissa or (bits <= _DOUBLE_BITS and abs(exponent + bits) < 1000):
        return _decimal(str(mpmath.libmp.to_float(raw)))
    if abs(exponent + bits) * math.log10(2) > MAX_DIGITS:
        raise Unreadable(f"a number may have at most {MAX_DIGITS} digits")
    return (-1) ** sign * sp.Integer(int(mantissa)) * sp.Integer(2) ** exponent


def _expression(value: sp.Expr, scope: Scope) -> sp.Expr:
    if value.is_Rational:
        return value
    if value is sp.nan:
        raise InputError("a number is expected, not NaN")
    value = value.xreplace({number: _float(number) for number in value.atoms(sp.Float)})
    named = [symbol for symbol in value.free_symbols if symbol.is_Symbol and not symbol.is_Dummy]
    known = {symbol: scope.symbol(symbol.name) for symbol in named}
    changes = {symbol: new for symbol, new in known.items() if new is not None and new != symbol}
    return value.subs(changes, simultaneous=True) if changes else value


def _float(number: sp.Float) -> sp.Expr:
    """A Float knows its precision, so it is the decimal that it shows."""
    return _binary(number._mpf_) if number._prec == _DOUBLE_BITS else _decimal(str(number))
