"""The functions and constants that every formula may use."""

from collections.abc import Callable, Sequence
from functools import partial

import sympy as sp

from symmaint.notation.reading.limits import (
    MAX_CHOICES,
    MAX_DERIVATIVE,
    MAX_EXPONENT,
    MAX_FACTORIAL,
    MAX_ORDER,
    Unreadable,
    check_power,
    check_size,
)
from symmaint.notation.reading.near_zeros import with_true_sign

CONSTANTS = {"e": sp.E, "pi": sp.pi, "EulerGamma": sp.EulerGamma}
CONSTANTS |= dict.fromkeys(["inf", "Inf", "oo", "infty", "infinity", "Infinity"], sp.oo)
# Forms that bind a variable or hold conditions, by each of their spellings.
FORMS = {
    **dict.fromkeys(["integral", "Integral", "integrate"], "integral"),
    **dict.fromkeys(["diff", "derivative", "Derivative"], "diff"),
    **dict.fromkeys(["lim", "limit", "Limit"], "limit"),
    **{
        spelling: form
        for form in ("stieltjes", "sum", "product", "subs", "piecewise")
        for spelling in (form, form.title())
    },
}


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    check_power(base, exponent)
    if exponent.is_Rational and not exponent.is_Integer and base.is_Number and base.is_negative:
        raise Unreadable("a fractional power of a negative number is not a real number")
    if base.is_Number and base.is_zero and exponent.is_extended_negative:
        raise Unreadable("this divides by zero")
    return sp.Pow(base, exponent)


def _logarithm(value: sp.Expr, base: sp.Expr = sp.E) -> sp.Expr:
    return (
        sp.log(value) / sp.log(base) if not (value.is_Rational and base.is_Rational) else sp.log(value, base)
    )


def _normal_cdf(value: sp.Expr) -> sp.Expr:
    return (1 + sp.erf(value / sp.sqrt(2))) / 2


def _hypergeometric(upper: int, *arguments: sp.Expr) -> sp.Expr:
    return sp.hyper(arguments[:upper], arguments[upper:-1], arguments[-1])


def _from_sympy(names: str) -> dict[str, Callable[..., sp.Expr]]:
    return {name: getattr(sp, name) for name in names.split()}


_TRIGONOMETRIC = _from_sympy("sin cos tan cot sec csc sinh cosh tanh coth asin acos atan asinh acosh atanh")
_TWO_ARGUMENTS = _from_sympy("lowergamma uppergamma polygamma expint beta binomial LambertW Heaviside")
_ONE_ARGUMENT: dict[str, Callable[..., sp.Expr]] = {
    **_TRIGONOMETRIC,
    **_from_sympy("erf erfc erfi erfinv erfcinv Ei LambertW gamma loggamma digamma factorial"),
    **_from_sympy("Abs sign floor ceiling Heaviside DiracDelta"),
    "exp": lambda value: power(sp.E, value),
    "sqrt": lambda value: power(value, sp.S.Half),
    "cbrt": lambda value: power(value, sp.Rational(1, 3)),
    "log": _logarithm,
    "log2": lambda value: _logarithm(value, sp.Integer(2)),
    "log10": lambda value: _logarithm(value, sp.Integer(10)),
    "Gamma": sp.gamma,
    "Phi": _normal_cdf,
}
# (name, number of arguments) -> function
_FUNCTIONS: dict[tuple[str, int], Callable[..., sp.Expr]] = {
    **{(name, 1): function for name, function in _ONE_ARGUMENT.items()},
    **{(name, 2): function for name, function in _TWO_ARGUMENTS.items()},
    ("log", 2): _logarithm,
    ("Gamma", 2): sp.uppergamma,
    ("betainc", 4): sp.betainc,
    **{(f"hyp{p}f{q}", p + q + 1): partial(_hypergeometric, p) for p in range(4) for q in range(3)},
}
_EXTREMES = {"min": sp.Min, "max": sp.Max}
SYNONYMS = {"ln": "log", "abs": "Abs", "ceil": "ceiling", "sgn": "sign", "Min": "min", "Max": "max"}
SYNONYMS |= {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "Exp": "exp", "Log": "log", "Sqrt": "sqrt"}
BUILT_IN = frozenset({name for name, _ in _FUNCTIONS} | {*_EXTREMES, *SYNONYMS, *FORMS})
WITHOUT_BRACKETS = frozenset(
    {*_TRIGONOMETRIC, "exp", "ln", "log", "sqrt", "erf", "erfc", "arcsin", "arccos", "arctan"}
)

_ANY_SIZE = {"log", "log2", "log10", "sqrt", "cbrt", "Abs", "sign", "Heaviside", "DiracDelta", "atan", "exp"}
_FACTORIALS = {"gamma", "Gamma", "loggamma", "digamma", "factorial", "beta", "binomial", "polygamma"}
_ORDERED = {"lowergamma", "uppergamma", "Gamma", "polygamma", "expint"}


def is_built_in(name: str) -> bool:
    return name in BUILT_IN


def apply_built_in(spelling: str, arguments: Sequence[sp.Expr]) -> sp.Expr:
    name = SYNONYMS.get(spelling, spelling)
    if name in _EXTREMES:
        if not 2 <= len(arguments) <= MAX_CHOICES:
            raise Unreadable(f"{spelling} takes from 2 to {MAX_CHOICES} arguments")
        return _EXTREMES[name](*arguments)
    if (name, len(arguments)) not in _FUNCTIONS:
        counts = " or ".join(str(count) for other, count in _FUNCTIONS if other == name)
        hint = "; the incomplete functions are lowergamma and uppergamma" if name == "gamma" else ""
        raise Unreadable(
            f"{spelling} takes {counts} argument{'s' * (counts != '1')}, not {len(arguments)}{hint}"
        )
    _check_arguments(name, arguments)
    return with_true_sign(_FUNCTIONS[name, len(arguments)](*arguments))


def _check_arguments(name: str, arguments: Sequence[sp.Expr]) -> None:
    if name in _ORDERED and len(arguments) == 2:
        check_size(arguments[0], MAX_DERIVATIVE if name == "polygamma" else MAX_ORDER, f"the order of {name}")
    if name.startswith("hyp") or name == "betainc":
        for parameter in arguments[:-1]:
            check_size(parameter, MAX_ORDER, f"a parameter of {name}")
    if name == "binomial" and not arguments[0].is_Rational:
        check_size(arguments[1], MAX_CHOICES, "the lower index of this binomial")
    if name not in _ANY_SIZE:
        is_factorial = name in _FACTORIALS and (name, len(arguments)) != ("Gamma", 2)
        for argument in arguments:
            check_size(argument, MAX_FACTORIAL if is_factorial else MAX_EXPONENT, f"an argument of {name}")
