"""Constants close to a zero of their function, which SymPy would simplify on a false belief about the sign.

It takes the sign from two digits of the argument: acos(0.9999999) is zero to it.
"""

from collections.abc import Callable

import sympy as sp

from symmaint.notation.reading.limits import Unreadable, is_plain_number

_DIGITS = 60

# Equal forms in which what cancels is a sum or a logarithm, for which SymPy does raise its precision.
_SAFE_FORMS: dict[type, Callable[..., sp.Expr]] = {
    sp.acos: lambda x: 2 * sp.asin(sp.sqrt((1 - x) / 2)),
    sp.acosh: lambda x: 2 * sp.asinh(sp.sqrt((x - 1) / 2)),
    sp.loggamma: lambda x: sp.log(sp.gamma(x)),
    sp.polygamma: lambda n, x: sp.polygamma(n, x + 1) + sp.factorial(n) / (-x) ** (n + 1),
}


def with_true_sign(call: sp.Expr) -> sp.Expr:
    """`call` itself, or an equal form whose sign SymPy gets right."""
    if not (call.func in (*_SAFE_FORMS, sp.Ei) and is_plain_number(call) and _is_misjudged(call)):
        return call
    if call.func in _SAFE_FORMS and not _is_misjudged(form := _SAFE_FORMS[call.func](*call.args)):
        return form
    raise Unreadable("this is too close to a zero of the function for SymPy to tell its sign")


def _is_misjudged(constant: sp.Expr) -> bool:
    if constant.is_zero:  # a true zero would have become 0
        return True
    value = constant.evalf(_DIGITS)
    return value.is_Float and (constant.is_positive if value > 0 else constant.is_negative) is False
