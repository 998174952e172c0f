"""A formula as a function in a programming language, through SymPy's printers."""

import keyword
import re
from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.codeprinter import PrintMethodNotImplementedError

from symmaint.errors import InputError, unknown_name
from symmaint.notation.printing.arrangement import as_basic
from symmaint.notation.stieltjes import Stieltjes

LANGUAGES = ("mpmath", "numpy", "c", "julia", "octave", "mathematica")

_RESERVED = {
    "python": " ".join([*keyword.kwlist, "mpmath numpy scipy functools abs min max float"]),
    "c": "auto break case char const continue default do double else enum extern float for goto if inline "
    "int long register restrict return short signed sizeof static struct switch typedef union unsigned "
    "void volatile while main INFINITY NAN",
    "julia": "baremodule begin break catch const continue do else elseif end export false finally for "
    "function global if import in let local macro module quote return struct true try using while float "
    "pi Inf NaN",
    "octave": "break case catch continue do else elseif end for function global if otherwise persistent "
    "return switch try until while pi inf Inf NaN value",
    "mathematica": "",
}


@dataclass(frozen=True)
class _Source:
    name: str
    arguments: list[str]
    body: str

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.arguments)})"


def to_source(expr: object, language: str, name: str = "f") -> str:
    """The definition of a function of the formula's symbols, taken in alphabetical order."""
    if language not in LANGUAGES:
        raise unknown_name("language", language, LANGUAGES)
    formula = as_basic(expr)
    formula = formula.expr if isinstance(formula, sp.Lambda) else formula
    _refuse_general(formula, language)
    # Bound variables are named too, and the function must not hide a function that it calls.
    symbols = sorted(
        formula.atoms(sp.Symbol), key=lambda symbol: (symbol.name.lower(), sp.default_sort_key(symbol))
    )
    called = set(
        re.findall(r"(?<![\w.])([A-Za-z]\w*)\.?\(", _printed(formula, language, dict.fromkeys(symbols, "x")))
    )
    taken = {*_RESERVED["python" if language in ("mpmath", "numpy") else language].split(), *called}
    names = {symbol: _identifier(symbol.name, language, taken) for symbol in symbols}
    arguments = [names[symbol] for symbol in symbols if symbol in formula.free_symbols]
    source = _Source(_identifier(name, language, taken), arguments, _printed(formula, language, names))
    return _DEFINITIONS[language](source)


def _printed(formula: sp.Basic, language: str, names: Mapping[sp.Symbol, str]) -> str:
    from symmaint.notation.printing.languages import printer_for

    try:
        return printer_for(language, names)._print(formula)
    except (PrintMethodNotImplementedError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"this formula cannot be written in {language}") from error


def _refuse_general(formula: sp.Basic, language: str) -> None:
    if general := sorted({call.name for call in formula.atoms(AppliedUndef)}):
        raise InputError(
            f"the formula contains the general function {', '.join(general)}, which {language} lacks; "
            "give the model a distribution or a formula for it"
        )
    if formula.has(Stieltjes):
        raise InputError(f"{language} has no Stieltjes integral; give the model a distribution")


def _identifier(name: str, language: str, taken: set[str]) -> str:
    """A name that the language accepts and that is not taken; it is taken from then on."""
    name = re.sub(r"[^A-Za-z0-9_]", "", name).lstrip("_")
    name = name if name[:1].isalpha() else f"x{name}"
    suffix = "_"
    if language == "mathematica":  # _ makes a pattern, and capitals such as C, D, E and N are the system's
        name, suffix = name.replace("_", ""), "0"
        name = f"v{name}" if name[0].isupper() else name
    while name in taken:
        name += suffix
    taken.add(name)
    return name


def _python(source: _Source, conversion: str, lines: list[str]) -> str:
    modules = [
        module
        for module in ("mpmath", "numpy", "scipy.integrate", "scipy.special")
        if f"{module}." in conversion + source.body
    ]
    converted = [f"{argument} = {conversion.format(argument)}" for argument in source.arguments]
    body = "".join(f"    {line}\n" for line in [*converted, *lines])
    return "".join(f"import {module}\n" for module in modules) + f"\n\ndef {source.signature}:\n{body}"


def _mpmath(source: _Source) -> str:
    return _python(source, "mpmath.mpmathify({})", [f"return {source.body}"])


def _numpy(source: _Source) -> str:
    lines = [f"return {source.body}"]
    if "numpy.where" in source.body:
        lines = [
            'with numpy.errstate(all="ignore"):  # every case is evaluated, also where it does not apply',
            f"    {lines[0]}",
        ]
    if "scipy.integrate" not in source.body or not source.arguments:
        return _python(source, "numpy.asarray({}, dtype=float)", lines)
    return _python(source, "numpy.float64({})", lines).replace("\ndef ", "\n@numpy.vectorize\ndef ")


def _c(source: _Source) -> str:
    arguments = ", ".join(f"double {argument}" for argument in source.arguments) or "void"
    return f"#include <math.h>\n\ndouble {source.name}({arguments})\n{{\n    return {source.body};\n}}\n"


def _julia(source: _Source) -> str:
    packages = {"SpecialFunctions": r"\b(erf\w*|\w*gamma\w*|beta|expinti?)\(", "QuadGK": r"\bquadgk\("}
    imports = "".join(
        f"using {package}\n" for package, use in packages.items() if re.search(use, source.body)
    )
    converted = "".join(f"    {argument} = float({argument})\n" for argument in source.arguments)
    return f"{imports}\nfunction {source.signature}\n{converted}    return {source.body}\nend\n".lstrip()


def _octave(source: _Source) -> str:
    return f"function value = {source.signature}\n  value = {source.body};\nend\n"


def _mathematica(source: _Source) -> str:
    return f"{source.name}[{', '.join(argument + '_' for argument in source.arguments)}] := {source.body}\n"


_DEFINITIONS = {
    "mpmath": _mpmath,
    "numpy": _numpy,
    "c": _c,
    "julia": _julia,
    "octave": _octave,
    "mathematica": _mathematica,
}
