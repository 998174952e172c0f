"""Plain text that reads well in a terminal, and that the reader reads back."""

import re

import sympy as sp
from sympy.printing.str import StrPrinter

from symmaint.notation.printing.arrangement import (
    as_basic,
    chained,
    decimal_text,
    dummy_names,
    is_negative,
    ordered_terms,
    oriented,
    primed,
    quotient,
    whole_text,
)
from symmaint.notation.stieltjes import Stieltjes

_INDENT = "    "
_FUNCTION_NAMES = {"log": "ln", "Abs": "abs", "gamma": "Gamma", "Min": "min", "Max": "max"}
# Places to break a line: before an operator, or after a comma.
_BREAKS = re.compile(
    r"(?= (?:[-+=<>]|[<>!]=|and|or|if|otherwise)\b ?)|(?= [-+=<>]=? )|(?<=[,;])(?= )|(?=[*/])"
)


def to_text(expr: object, width: int | None = None) -> str:
    """An expression, relation or condition as text; over several lines if it is wider than `width`."""
    basic = as_basic(expr)
    text = _TextPrinter(basic).doprint(basic)
    return text if width is None else _wrapped(text, width)


class _TextPrinter(StrPrinter):
    def __init__(self, whole: sp.Basic) -> None:
        super().__init__()
        self._dummies = dummy_names(whole)
        self._has_symbol_e = any(symbol.name == "e" for symbol in whole.atoms(sp.Symbol))

    def _call(self, name: str, *arguments: object) -> str:
        return f"{name}({', '.join(map(self._print, arguments))})"

    def _factor(self, expr: sp.Expr) -> str:
        text = self._print(expr)
        is_loose = expr.is_Add or expr.is_Mul or text.startswith("-") or (expr.is_Rational and "/" in text)
        return f"({text})" if is_loose or (expr.is_Pow and text.startswith("1/")) else text

    def _print_Dummy(self, expr: sp.Dummy) -> str:
        return self._dummies.get(expr, expr.name)

    def _print_Integer(self, expr: sp.Integer) -> str:
        return re.sub(r"0{12,}$", lambda zeros: f"e{len(zeros[0])}", whole_text(expr.p))

    def _print_Rational(self, expr: sp.Rational) -> str:
        decimal = decimal_text(expr) or f"{whole_text(expr.p)}/{whole_text(expr.q)}"
        tiny = None if self._has_symbol_e else re.fullmatch(r"(-?)0\.(0{6,})([1-9])([0-9]*)", decimal)
        return f"{tiny[1]}{tiny[3]}{'.' * bool(tiny[4])}{tiny[4]}e-{len(tiny[2]) + 1}" if tiny else decimal

    def _print_Infinity(self, expr: sp.Expr) -> str:
        return "inf"

    def _print_NegativeInfinity(self, expr: sp.Expr) -> str:
        return "-inf"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, expr: sp.Expr) -> str:
        return "sqrt(-1)"

    def _print_Add(self, expr: sp.Expr, order: object = None) -> str:
        text = ""
        for term in ordered_terms(expr):
            written = self._factor(term) if term.is_Add else self._print(term)
            negative = is_negative(term) and written.startswith("-")
            text += f" {'-' if negative else '+'} {written[negative:]}" if text else written
        return text

    def _print_Mul(self, expr: sp.Expr) -> str:
        parts = quotient(expr)
        above, below = ("*".join(map(self._factor, side)) for side in (parts.above, parts.below))
        below = f"({below})" if len(parts.below) > 1 else below
        return "-" * parts.negative + (above or "1") + (f"/{below}" if below else "")

    def _print_Pow(self, expr: sp.Expr, rational: bool = False) -> str:
        base, exponent = expr.args
        if exponent.is_Rational and exponent.is_negative:
            return self._print_Mul(expr)
        if exponent == sp.S.Half:
            return self._call("sqrt", base)
        base_text = f"({self._print(base)})" if base.is_Pow else self._factor(base)
        return f"{base_text}^{f'({self._print(exponent)})' if exponent.is_Pow else self._factor(exponent)}"

    def _print_Function(self, expr: sp.Expr) -> str:
        name = expr.func.__name__
        is_ours = not isinstance(expr, sp.core.function.AppliedUndef)
        return self._call(_FUNCTION_NAMES.get(name, name) if is_ours else name, *expr.args)

    def _print_LatticeOp(self, expr: sp.Expr) -> str:
        return self._call(_FUNCTION_NAMES[expr.func.__name__], *sorted(expr.args, key=sp.default_sort_key))

    def _print_hyper(self, expr: sp.hyper) -> str:
        return self._call(f"hyp{len(expr.ap)}f{len(expr.bq)}", *expr.ap, *expr.bq, expr.argument)

    def _print_Integral(self, expr: sp.Expr) -> str:
        text = self._print(expr.function)
        for limit in expr.limits:
            text = self._call(type(expr).__name__.lower(), text, *limit)
        return text

    _print_Sum = _print_Product = _print_Integral

    def _print_Stieltjes(self, expr: Stieltjes) -> str:
        return self._call("stieltjes", *expr.args)

    def _print_Limit(self, expr: sp.Limit) -> str:
        operand, variable, point, side = expr.args
        mark = "" if point.is_infinite or str(side) == "+-" else str(side)
        return self._call("limit", operand, variable, self._print(point) + mark)

    def _print_Derivative(self, expr: sp.Expr) -> str:
        if derivative := primed(expr):
            return self._call(derivative[0].name + "'" * derivative[1], *derivative[0].args)
        if isinstance(expr, sp.Subs):
            text = self._print(expr.expr)
            for variable, point in zip(expr.variables, expr.point, strict=True):
                text = self._call("subs", text, variable, point)
            return text
        variables = [part for pair in expr.variable_count for part in pair if part != 1]
        return self._call("diff", expr.expr, *variables)

    _print_Subs = _print_Derivative

    def _print_Lambda(self, expr: sp.Lambda) -> str:
        return self._print(expr.expr)

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        return f"piecewise({'; '.join(self._case(*case) for case in expr.args)})"

    def _case(self, value: sp.Expr, condition: sp.Basic) -> str:
        when = "otherwise" if condition == sp.true else f"if {self._condition(condition)}"
        return f"{self._print(value)} {when}"

    def _condition(self, condition: sp.Basic) -> str:
        return self._print(oriented(condition) if condition.is_Relational else condition)

    def _print_Relational(self, expr: sp.Rel) -> str:
        return self._chain([expr])

    def _chain(self, links: list[sp.Rel]) -> str:
        signs = "".join(f" {link.rel_op.replace('==', '=')} {self._print(link.rhs)}" for link in links)
        return self._print(links[0].lhs) + signs

    def _print_And(self, expr: sp.And) -> str:
        return " and ".join(
            self._chain(chain) if chain[1:] else self._operand(chain[0]) for chain in chained(expr)
        )

    def _print_Or(self, expr: sp.Or) -> str:
        return " or ".join(map(self._operand, sorted(expr.args, key=sp.default_sort_key)))

    def _print_Not(self, expr: sp.Not) -> str:
        return f"not ({self._print(expr.args[0])})"

    def _print_ITE(self, expr: sp.Basic) -> str:
        return self._print(expr.to_nnf())

    def _operand(self, condition: sp.Basic) -> str:
        text = self._condition(condition)
        return text if condition.is_Relational else f"({text})"


def _wrapped(text: str, width: int) -> str:
    """Breaks each line where the brackets are shallowest, among the places that leave it well filled."""
    depths, depth = [], 0
    for letter in text:
        depths.append(depth)
        depth += (letter == "(") - (letter == ")")
    places = [match.start() for match in _BREAKS.finditer(text)]

    def cost(place: int) -> tuple[float, int]:
        return depths[place] + (text[place] in "*/") / 2 - (text[place - 1] == ";") / 2, -place

    lines, start, room = [], 0, width
    while len(text) - start > room and (later := [place for place in places if place > start]):
        fitting = [place for place in later if place - start <= room]
        filled = [place for place in fitting if place - start >= room // 3]
        end = min(filled, key=cost) if filled else fitting[-1] if fitting else later[0]
        lines.append(text[start:end].strip())
        start, room = end + (text[end] == " "), width - len(_INDENT)
    return f"\n{_INDENT}".join([*lines, text[start:]])
