"""SymPy's code printers, with functions, numbers and cases printed from our own tables.

SymPy's own tables rewrite some functions into products and then lose the brackets around them.
"""

from collections.abc import Mapping
from typing import Any, ClassVar

import sympy as sp
from sympy.printing.c import C99CodePrinter
from sympy.printing.julia import JuliaCodePrinter
from sympy.printing.mathematica import MCodePrinter
from sympy.printing.octave import OctaveCodePrinter
from sympy.printing.pycode import PythonCodePrinter

from symmaint.errors import InputError
from symmaint.notation.printing.arrangement import is_negative, ordered_terms, quotient, whole_text

_ELEMENTARY = "exp log sqrt sin cos tan sinh cosh tanh floor"
_INVERSES = "asin acos atan asinh acosh atanh"


def _calls(names: str, prefix: str = "") -> dict[str, str]:
    """Templates for functions of one argument; `Abs=fabs` renames."""
    pairs = (name.partition("=") for name in names.split())
    return {ours: f"{prefix}{theirs or ours}({{0}})" for ours, _, theirs in pairs}


class _Tabled:
    """Mixed into a SymPy printer. A template's arguments come in brackets wherever they need them."""

    language: str
    templates: ClassVar[Mapping[str, str]]
    operators = ("*", "/")
    # These are written through a regularized function, which takes only a positive order.
    regularized: tuple[type, ...] = ()
    printmethod = "_symmaint_code"

    def __init__(self, names: Mapping[sp.Symbol, str]) -> None:
        super().__init__()
        self._names = names

    def _print(self, expr: Any, **settings: object) -> str:
        if not isinstance(expr, sp.Basic):
            return str(expr)
        if expr.is_Symbol:
            return self._names[expr]
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational and expr.exp.is_negative):
            return self._product(expr)
        if expr.is_Rational:
            return self._rational(expr)
        if expr.is_Relational or expr.is_Float:
            return super()._print(expr)  # type: ignore[misc]
        return self._tabled(expr)

    def _fill(self, name: str, *arguments: object) -> str:
        if name not in self.templates:
            raise InputError(f"{self.language} lacks {name.partition('/')[0]}, which this formula needs")
        return self.templates[name].format(*map(self._print, arguments))

    def _tabled(self, expr: sp.Basic) -> str:
        name = type(expr).__name__
        match expr:
            case sp.Pow() if expr.exp == sp.S.Half:
                return self._fill("sqrt", expr.base)
            case sp.Pow():
                is_call = self.templates["Pow"].endswith(")")
                return self._fill(
                    "Pow", *(part if is_call else self._factor(part, power=True) for part in expr.args)
                )
            case sp.Min() | sp.Max() | sp.And() | sp.Or():
                first, *others = sorted(expr.args, key=sp.default_sort_key)
                return self._fill(name, first, expr.func(*others))
            case sp.Piecewise():
                return self._cases(expr)
            case sp.Heaviside():
                value, at_zero = expr.args
                return self._print(sp.Piecewise((0, value < 0), (1, value > 0), (at_zero, True)))
            case sp.Integral() if all(len(limit) == 3 for limit in expr.limits):
                code = expr.function
                for limit in expr.limits:
                    code = self._fill("Integral", code, *limit)
                return code
            case sp.hyper():
                return self._fill(f"hyp{len(expr.ap)}f{len(expr.bq)}", *expr.ap, *expr.bq, expr.argument)
            case sp.expint() if expr.args[0] == 1 and "E1" in self.templates:
                return self._fill("E1", expr.args[1])
            case _ if expr.func in self.regularized and expr.args[0].is_nonpositive:
                return self._fill(f"{name} of a negative order")
            case sp.LambertW() if len(expr.args) == 2:
                return self._fill("LambertW/2", *expr.args)
            case sp.Integral():
                raise InputError("an integral needs limits to be computed")
        return self._fill(name, *expr.args)

    def _cases(self, expr: sp.Piecewise) -> str:
        code = self._fill("NaN")
        for value, condition in reversed(expr.args):
            code = self._print(value) if condition == sp.true else self._fill("if", condition, value, code)
        return code

    def _rational(self, number: sp.Rational) -> str:
        if number.q == 1:
            return self._whole(number.p)
        return "-" * (number.p < 0) + self._fill("ratio", self._whole(abs(number.p)), self._whole(number.q))

    def _whole(self, number: int) -> str:
        """Machine integers overflow, so a large one is written as a float."""
        return whole_text(number) + ".0" * (abs(number) >= 2**31)

    def _factor(self, expr: sp.Expr, *, power: bool = False) -> str:
        code = self._print(expr)
        is_loose = expr.is_Add or expr.is_Mul or code[0] == "-" or (expr.is_Rational and expr.q > 1)
        return f"({code})" if is_loose or (power and expr.is_Pow) else code

    def _sum(self, expr: sp.Expr) -> str:
        code = ""
        for term in ordered_terms(expr):
            written = self._print(term)
            negative = is_negative(term) and written[0] == "-"
            code += f" {'-' if negative else '+'} {written[negative:]}" if code else written
        return code

    def _product(self, expr: sp.Expr) -> str:
        parts, (times, over) = quotient(expr), self.operators
        above, below = (times.join(map(self._factor, side)) for side in (parts.above, parts.below))
        below = f"({below})" if len(parts.below) > 1 else below
        return "-" * parts.negative + (above or "1") + (over + below if below else "")


_PYTHON_LOGIC = {"BooleanTrue": "True", "BooleanFalse": "False", "Pow": "{0}**{1}"}


class _Mpmath(_Tabled, PythonCodePrinter):
    language = "mpmath"
    templates: ClassVar = {
        **_PYTHON_LOGIC,
        **_calls(f"{_ELEMENTARY} {_INVERSES} erf erfc erfi erfinv gamma loggamma factorial sign", "mpmath."),
        **_calls("ceiling=ceil Ei=ei LambertW=lambertw", "mpmath."),
        "LambertW/2": "mpmath.lambertw({0}, {1})",
        "Abs": "abs({0})",
        # Each could give a Python integer, and a quotient of those is only a double.
        "Min": "mpmath.mpf(min({0}, {1}))",
        "Max": "mpmath.mpf(max({0}, {1}))",
        "if": "mpmath.mpf({1} if {0} else {2})",
        "lowergamma": "mpmath.gammainc({0}, 0, {1})",
        "uppergamma": "mpmath.gammainc({0}, {1})",
        "betainc": "mpmath.betainc({0}, {1}, {2}, {3})",
        **{name: f"mpmath.{name}({{0}}, {{1}})" for name in ("beta", "binomial", "expint", "polygamma")},
        "hyp1f1": "mpmath.hyp1f1({0}, {1}, {2})",
        "hyp2f1": "mpmath.hyp2f1({0}, {1}, {2}, {3})",
        "Integral": "mpmath.quad(lambda {1}: {0}, [{2}, {3}])",
        "And": "({0} and {1})",
        "Or": "({0} or {1})",
        "Not": "(not {0})",
        "ratio": "mpmath.mpf({0})/{1}",
        "Pi": "mpmath.pi",
        "Exp1": "mpmath.e",
        "EulerGamma": "mpmath.euler",
        "NaN": "mpmath.nan",
        "Infinity": "mpmath.inf",
        "NegativeInfinity": "-mpmath.inf",
    }

    def _whole(self, number: int) -> str:
        return whole_text(number)


class _Numpy(_Tabled, PythonCodePrinter):
    language = "numpy"
    regularized = (sp.lowergamma, sp.uppergamma)
    templates: ClassVar = {
        **_PYTHON_LOGIC,
        **_calls(f"{_ELEMENTARY} Abs=abs sign ceiling=ceil", "numpy."),
        **{name: f"numpy.arc{name[1:]}({{0}})" for name in _INVERSES.split()},
        **_calls("erf erfc erfi erfinv erfcinv gamma loggamma=gammaln Ei=expi", "scipy.special."),
        "factorial": "scipy.special.gamma({0} + 1)",
        "LambertW": "scipy.special.lambertw({0}).real",
        "LambertW/2": "scipy.special.lambertw({0}, {1}).real",
        "Min": "numpy.minimum({0}, {1})",
        "Max": "numpy.maximum({0}, {1})",
        "lowergamma": "(scipy.special.gamma({0})*scipy.special.gammainc({0}, {1}))",
        "uppergamma": "(scipy.special.gamma({0})*scipy.special.gammaincc({0}, {1}))",
        "beta": "scipy.special.beta({0}, {1})",
        "binomial": "scipy.special.binom({0}, {1})",
        "polygamma": "scipy.special.polygamma({0}, {1})",
        "E1": "scipy.special.exp1({0})",
        "hyp1f1": "scipy.special.hyp1f1({0}, {1}, {2})",
        "hyp2f1": "scipy.special.hyp2f1({0}, {1}, {2}, {3})",
        "Integral": "scipy.integrate.quad(lambda {1}: {0}, {2}, {3})[0]",
        "if": "numpy.where({0}, {1}, {2})",
        "And": "numpy.logical_and({0}, {1})",
        "Or": "numpy.logical_or({0}, {1})",
        "Not": "numpy.logical_not({0})",
        "ratio": "{0}/{1}",
        "Pi": "numpy.pi",
        "Exp1": "numpy.e",
        "EulerGamma": "numpy.euler_gamma",
        "NaN": "numpy.nan",
        "Infinity": "numpy.inf",
        "NegativeInfinity": "-numpy.inf",
    }


_C_LOGIC = {"if": "({0} ? {1} : {2})", "And": "({0} && {1})", "Or": "({0} || {1})", "Not": "!({0})"}


class _C(_Tabled, C99CodePrinter):
    language = "C"
    templates: ClassVar = {
        **_C_LOGIC,
        **_calls(f"{_ELEMENTARY} {_INVERSES} erf erfc Abs=fabs ceiling=ceil gamma=tgamma loggamma=lgamma"),
        "factorial": "tgamma({0} + 1)",
        "sign": "(double)(({0} > 0) - ({0} < 0))",
        "Min": "fmin({0}, {1})",
        "Max": "fmax({0}, {1})",
        "Pow": "pow({0}, {1})",
        "ratio": "{0}/{1}",
        "Pi": "acos(-1.0)",
        "Exp1": "exp(1.0)",
        "EulerGamma": "0.57721566490153286",
        "NaN": "NAN",
        "Infinity": "INFINITY",
        "NegativeInfinity": "-INFINITY",
    }

    def _whole(self, number: int) -> str:
        return whole_text(number) + ".0"


class _Julia(_Tabled, JuliaCodePrinter):
    language = "Julia"
    regularized = (sp.lowergamma,)
    operators = (" * ", " / ")
    templates: ClassVar = {
        **_C_LOGIC,
        **_calls(f"{_ELEMENTARY} {_INVERSES} erf erfc erfi erfinv erfcinv gamma loggamma sign"),
        **_calls("Abs=abs ceiling=ceil Ei=expinti E1=expint"),
        "factorial": "gamma({0} + 1)",
        "Min": "min({0}, {1})",
        "Max": "max({0}, {1})",
        "lowergamma": "(gamma({0}) * gamma_inc({0}, {1})[1])",
        "uppergamma": "gamma({0}, {1})",
        **{name: f"{name}({{0}}, {{1}})" for name in ("beta", "expint", "polygamma")},
        "Integral": "quadgk({1} -> {0}, {2}, {3})[1]",
        "Pow": "{0}^{1}",
        "ratio": "{0} / {1}",
        "Pi": "pi",
        "Exp1": "exp(1)",
        "EulerGamma": "Base.MathConstants.eulergamma",
        "NaN": "NaN",
        "Infinity": "Inf",
        "NegativeInfinity": "-Inf",
    }


class _Octave(_Tabled, OctaveCodePrinter):
    language = "Octave"
    regularized = (sp.lowergamma, sp.uppergamma)
    operators = (" .* ", " ./ ")
    templates: ClassVar = {
        **_calls(f"{_ELEMENTARY} {_INVERSES} erf erfc erfi erfinv erfcinv gamma sign"),
        **_calls("Abs=abs ceiling=ceil loggamma=gammaln E1=expint"),
        "factorial": "gamma({0} + 1)",
        "Min": "min({0}, {1})",
        "Max": "max({0}, {1})",
        "lowergamma": "(gamma({0}) .* gammainc({1}, {0}))",
        "uppergamma": "(gamma({0}) .* gammainc({1}, {0}, 'upper'))",
        "beta": "beta({0}, {1})",
        "polygamma": "psi({0}, {1})",
        "Integral": "integral(@({1}) {0}, {2}, {3}, 'ArrayValued', true)",
        "if": "merge({0}, {1}, {2})",
        "And": "(({0}) & ({1}))",
        "Or": "(({0}) | ({1}))",
        "Not": "~({0})",
        "Pow": "{0} .^ {1}",
        "ratio": "{0} / {1}",
        "Pi": "pi",
        "Exp1": "exp(1)",
        "EulerGamma": "(-psi(1))",
        "NaN": "NaN",
        "Infinity": "Inf",
        "NegativeInfinity": "-Inf",
    }


class _Mathematica(_Tabled, MCodePrinter):
    language = "Mathematica"
    templates: ClassVar = {
        **{name: f"{name.title()}[{{0}}]" for name in f"{_ELEMENTARY} erf erfc erfi gamma".split()},
        **{name: f"{name.title()}[{{0}}]" for name in ("factorial", "sign", "Abs", "ceiling")},
        **{name: f"Arc{name[1:].title()}[{{0}}]" for name in _INVERSES.split()},
        **{name: f"{name.title()}[{{0}}, {{1}}]" for name in ("Min", "Max", "And", "Or", "beta", "binomial")},
        "loggamma": "LogGamma[{0}]",
        "erfinv": "InverseErf[{0}]",
        "erfcinv": "InverseErfc[{0}]",
        "Ei": "ExpIntegralEi[{0}]",
        "expint": "ExpIntegralE[{0}, {1}]",
        "LambertW": "ProductLog[{0}]",
        "LambertW/2": "ProductLog[{1}, {0}]",
        "lowergamma": "Gamma[{0}, 0, {1}]",
        "uppergamma": "Gamma[{0}, {1}]",
        "polygamma": "PolyGamma[{0}, {1}]",
        "betainc": "Beta[{2}, {3}, {0}, {1}]",
        "hyp1f1": "Hypergeometric1F1[{0}, {1}, {2}]",
        "hyp2f1": "Hypergeometric2F1[{0}, {1}, {2}, {3}]",
        "Integral": "Integrate[{0}, {{{1}, {2}, {3}}}]",
        "if": "Piecewise[{{{{{1}, {0}}}}}, {2}]",
        "Not": "Not[{0}]",
        "Pow": "{0}^{1}",
        "ratio": "{0}/{1}",
        "Pi": "Pi",
        "Exp1": "E",
        "EulerGamma": "EulerGamma",
        "NaN": "Indeterminate",
        "Infinity": "Infinity",
        "NegativeInfinity": "-Infinity",
    }

    def _whole(self, number: int) -> str:
        return whole_text(number)


def printer_for(language: str, names: Mapping[sp.Symbol, str]) -> _Tabled:
    printers = (_Mpmath, _Numpy, _C, _Julia, _Octave, _Mathematica)
    return next(printer for printer in printers if printer.language.lower() == language)(names)
