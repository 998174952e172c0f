"""LaTeX as an author would write it, needing only amsmath and amssymb."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from symmaint.notation.names import name_key
from symmaint.notation.printing.arrangement import (
    OPERATORS,
    Quotient,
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
from symmaint.notation.printing.symbols import name_latex, script
from symmaint.notation.stieltjes import Stieltjes

_RELATIONS = {"==": "=", "!=": r"\ne", "<": "<", ">": ">", "<=": r"\le", ">=": r"\ge"}
_COMMANDS = {
    **{name: f"\\{name}" for name in ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh")},
    **{name: rf"\arc{name[1:]}" for name in ("asin", "acos", "atan")},
    "log": r"\ln",
    "gamma": r"\Gamma",
    "uppergamma": r"\Gamma",
    "lowergamma": r"\gamma",
    "Min": r"\min",
    "Max": r"\max",
}
_FENCES = {"Abs": ("|", "|"), "floor": (r"\lfloor ", r"\rfloor"), "ceiling": (r"\lceil ", r"\rceil")}
_TALL = re.compile(r"\\(?:frac|int|sum|prod|lim|binom|begin|left)")
_LARGEST_SLASHED = 8  # nodes
_LONGEST_EXPONENT = 48  # characters of LaTeX; beyond it, e^{...} becomes exp(...)


def to_latex(expr: object) -> str:
    """An expression, relation or condition, for math mode."""
    basic = as_basic(expr)
    return PaperPrinter(basic).doprint(basic)


class PaperPrinter(LatexPrinter):
    # Where a line may be broken: before a sign, and between two factors.
    term_break = factor_break = ""

    def __init__(self, whole: sp.Basic) -> None:
        super().__init__()
        self._dummies = dummy_names(whole)
        self._function_keys = {name_key(call.name) for call in whole.atoms(AppliedUndef)}
        self._symbol_names = {symbol.name for symbol in whole.atoms(sp.Symbol)}
        sums = [total for total in whole.atoms(sp.Add) if total.has(sp.Limit)]
        self._free_beside_limits = {symbol for total in sums for symbol in total.free_symbols}
        self._uses_slash = False
        self._printed: dict[tuple[object, bool], str] = {}

    def fenced(self, latex: str, left: str, right: str) -> str:
        if _TALL.search(latex) or (left == "|" and "|" in latex):
            return rf"\left{left}{latex}\right{right}"
        return f"{left}{latex}{right}"

    def bracketed(self, latex: str) -> str:
        """Round brackets, or square ones around round ones."""
        has_brackets = "(" in latex or r"\int" in latex
        return self.fenced(latex, *("[]" if has_brackets else "()"))

    def _call(self, head: str, *arguments: sp.Expr) -> str:
        return head + self.fenced(self.arguments(list(arguments)), "(", ")")

    def arguments(self, parts: list[sp.Expr]) -> str:
        return ", ".join(map(self._argument, parts))

    def _argument(self, expr: sp.Expr) -> str:
        """Γ(1 + 1/k) and γ(1/k, (t/η)^k) read best on one line."""
        is_small = sum(1 for _ in sp.preorder_traversal(expr)) <= _LARGEST_SLASHED
        with self._slashed() if is_small else nullcontext():
            return self._print(expr)

    def _script(self, expr: sp.Expr) -> str:
        """Scripts are set small, so their fractions are written with a slash."""
        with self._slashed():
            return script(self._print(expr))

    @contextmanager
    def _slashed(self) -> Iterator[None]:
        outer, self._uses_slash = self._uses_slash, True
        yield
        self._uses_slash = outer

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return name_latex(self._dummies.get(expr, expr.name))

    _print_Dummy = _print_Symbol

    def _print_Rational(self, expr: sp.Rational) -> str:
        if expr.q == 1:
            return whole_text(expr.p)
        return decimal_text(expr) or "-" * (expr.p < 0) + self._over(
            whole_text(abs(expr.p)), whole_text(expr.q)
        )

    def _over(self, above: str, below: str) -> str:
        return f"{above}/{below}" if self._uses_slash else rf"\frac{{{above}}}{{{below}}}"

    def _print_Exp1(self, expr: object) -> str:
        return r"\mathrm{e}" if "e" in self._symbol_names else "e"

    def _print_Add(self, expr: sp.Expr, order: object = None) -> str:
        latex = ""
        for term in ordered_terms(expr):
            written = self._print(term)
            if term.is_Add:
                written = self.bracketed(written)
            negative = is_negative(term) and written.startswith("-")
            latex += (
                f"{self.term_break} {'-' if negative else '+'} {written[negative:]}" if latex else written
            )
        return latex

    def _print_Mul(self, expr: sp.Expr) -> str:
        parts = quotient(expr)
        sign = "-" * parts.negative
        if not parts.below:
            return sign + (self.product(parts.above) or "1")
        if self._uses_slash and not any(factor.has(*OPERATORS, sp.Derivative) for factor in expr.args):
            below = self.product(parts.below)
            below = f"({below})" if len(parts.below) > 1 else below
            return sign + self._over(self.product(parts.above) or "1", below)
        return sign + self.fraction(parts)

    def fraction(self, parts: Quotient) -> str:
        """Tall factors stand beside the fraction when its denominator is short."""
        below = self.alone(parts.below)
        is_short = not _TALL.search(below) and len(below) < 30 and "/" not in below
        beside = [
            factor
            for factor in parts.above
            if is_short and (_TALL.search(self._print(factor)) or _is_long_sum(factor, parts))
        ]
        above = self.alone([factor for factor in parts.above if factor not in beside])
        return rf"\frac{{{above}}}{{{below}}} {self.product(beside)}".strip()

    def alone(self, factors: list[sp.Expr]) -> str:
        """A product above or below a fraction line, where a lone sum needs no brackets."""
        with self._slashed():
            return self._print(factors[0]) if len(factors) == 1 else self.product(factors) or "1"

    def product(self, factors: list[sp.Expr], *, followed: bool = False) -> str:
        latex = ""
        for place, factor in enumerate(factors):
            written = self._print(factor)
            reaches_on = _reaches_on(factor) and (followed or place + 1 < len(factors))
            if factor.is_Add or written.startswith("-") or reaches_on:
                written = self.bracketed(written)
            latex += self._joint(factors[place - 1], written) + written if place else written
        return latex

    def _joint(self, left: sp.Expr, right: str) -> str:
        """A dot where a space would be misread."""
        base = left.base if left.is_Pow else left
        is_callable = base.is_Symbol and (name_key(base.name) in self._function_keys or base.name == "Delta")
        if (
            right[0].isdigit()
            or is_callable
            or (isinstance(left, OPERATORS) and not right.startswith(r"\int"))
        ):
            return self.factor_break or r" \cdot "
        return self.factor_break or (r"\," if base.is_Symbol and base.name.startswith("Delta_") else " ")

    def _print_Pow(self, expr: sp.Expr) -> str:
        base, exponent = expr.args
        if exponent.is_Rational and exponent.is_negative:
            return self._print_Mul(expr)
        if exponent == sp.S.Half:
            return self.root(base)
        latex = self._print(base)
        is_bare = base.is_Atom and not re.search(r"^-|[/^']|\\frac|\\Delta ", latex)
        if isinstance(base, sp.sin | sp.cos | sp.tan) and exponent.is_Integer:
            return self._call(f"{_COMMANDS[base.func.__name__]}^{self._script(exponent)}", *base.args)
        is_closed = isinstance(base, AppliedUndef | sp.Abs | sp.gamma | sp.erf | sp.erfc)
        return f"{latex if is_bare or is_closed else self.bracketed(latex)}^{self._script(exponent)}"

    def root(self, radicand: sp.Expr) -> str:
        return rf"\sqrt{{{self._print(radicand)}}}"

    def _print_ExpBase(self, expr: sp.Expr, exp: object = None) -> str:
        exponent = self._script(expr.args[0])
        if len(exponent) <= _LONGEST_EXPONENT and not _TALL.search(exponent) and "e^" not in exponent:
            return f"{self._print_Exp1(sp.E)}^{exponent}"
        return r"\exp" + self.bracketed(self._print(expr.args[0]))

    def _print(self, expr: object, **settings: object) -> str:
        """Remembered, because choosing a layout means trying the parts more than once."""
        if not isinstance(expr, sp.Basic):
            return super()._print(expr, **settings)
        if (expr, self._uses_slash) not in self._printed:
            self._printed[expr, self._uses_slash] = self._node(expr)
        return self._printed[expr, self._uses_slash]

    def _node(self, expr: sp.Basic) -> str:
        if isinstance(expr, sp.Function | sp.Min | sp.Max) and not isinstance(expr, sp.exp | sp.Piecewise):
            return self._function(expr)
        if isinstance(expr, sp.Limit) and expr.args[1] in self._free_beside_limits:
            return self.bracketed(self._print_Limit(expr))  # or it would seem to reach over later terms
        if isinstance(expr, Stieltjes):
            return self._stieltjes(expr)
        return super()._print(expr)

    def _function(self, expr: sp.Expr) -> str:
        name, arguments = expr.func.__name__, expr.args
        if isinstance(expr, AppliedUndef):
            return self._call(name_latex(name, is_function=True), *arguments)
        if name in _FENCES:
            return self.fenced(self._print(arguments[0]), *_FENCES[name])
        match expr:
            case sp.factorial():
                is_bare = arguments[0].is_Symbol
                return (self._print(arguments[0]) if is_bare else self._call("", *arguments)) + "!"
            case sp.binomial():
                return r"\binom" + "".join(f"{{{self._print(argument)}}}" for argument in arguments)
            case sp.hyper():
                groups = "; ".join(
                    ", ".join(map(self._print, part)) for part in (expr.ap, expr.bq, [expr.argument]) if part
                )
                return f"{{}}_{len(expr.ap)}F_{len(expr.bq)}{self.fenced(groups, '(', ')')}"
            case sp.Heaviside():
                arguments = expr.pargs
            case sp.Min() | sp.Max():
                arguments = sorted(arguments, key=sp.default_sort_key)
        command = _COMMANDS.get(name)
        if command is None or command[1:] in self._symbol_names:
            command = (
                name_latex(name, is_function=True)
                if name not in ("beta", "gamma")
                else rf"\operatorname{{{name}}}"
            )
        return self._call(command, *arguments)

    def _operand(self, expr: sp.Expr) -> str:
        """What follows an integral, sum or limit sign."""
        latex = self._print(expr)
        return self.bracketed(latex) if expr.is_Add or latex.startswith("-") else latex

    def _integral(self, integrand: str, low: str, high: sp.Expr, measure: str) -> str:
        d = r"\mathrm{d}" if "d" in self._symbol_names else "d"
        body = "" if integrand == "1" else integrand + r"\,"
        return rf"\int_{low}^{self._script(high)} {body}{d}{measure}"

    def _print_Integral(self, expr: sp.Integral) -> str:
        if any(len(limit) != 3 for limit in expr.limits):
            return super()._print_Integral(expr)
        latex = self._operand(expr.function)
        for variable, low, high in expr.limits:
            latex = self._integral(latex, self._script(low), high, self._print(variable))
        return latex

    def _stieltjes(self, expr: Stieltjes) -> str:
        low, measure = self._script(expr.low), self._print(expr.integrator)
        if not (isinstance(expr.integrator, AppliedUndef) and expr.integrator.args[0] == expr.variable):
            low = self._script(sp.Eq(expr.variable, expr.low, evaluate=False))
            measure = self.fenced(measure, "[", "]")
        return self._integral(self._operand(expr.integrand), low, expr.high, measure)

    def _print_Sum(self, expr: sp.Expr) -> str:
        latex = self._operand(expr.function)
        command = r"\sum" if isinstance(expr, sp.Sum) else r"\prod"
        for index, low, high in expr.limits:
            latex = (
                f"{command}_{self._script(sp.Eq(index, low, evaluate=False))}^{self._script(high)} {latex}"
            )
        return latex

    _print_Product = _print_Sum

    def _print_Limit(self, expr: sp.Limit) -> str:
        operand, variable, point, side = expr.args
        arrow = r"\to" if point.is_infinite else {"+": r"\downarrow", "-": r"\uparrow"}.get(str(side), r"\to")
        return rf"\lim_{{{self._print(variable)} {arrow} {self._print(point)}}} {self._operand(operand)}"

    def _print_Derivative(self, expr: sp.Expr) -> str:
        if derivative := primed(expr):
            call, order = derivative
            return self._call(name_latex(call.name + "_prime" * order), *call.args)
        if isinstance(expr, sp.Subs):
            latex = self._print(expr.expr)
            for variable, point in zip(expr.variables, expr.point, strict=True):
                latex = rf"\left. {latex} \right|_{self._script(sp.Eq(variable, point, evaluate=False))}"
            return latex
        operand = expr.expr
        is_partial = len(expr.variable_count) > 1 or any(
            len(call.args) > 1 for call in operand.atoms(AppliedUndef)
        )
        d = r"\partial " if is_partial else "d"
        above = _raised(d.strip(), expr.derivative_count) + " " * (d != "d" or expr.derivative_count != 1)
        below = r"\,".join(
            d + _raised(self._print(variable), count) for variable, count in expr.variable_count
        )
        if operand.is_Symbol or isinstance(operand, AppliedUndef):
            return rf"\frac{{{above}{self._print(operand)}}}{{{below}}}"
        return rf"\frac{{{above.strip()}}}{{{below}}}{self.bracketed(self._print(operand))}"

    _print_Subs = _print_Derivative

    def _print_Lambda(self, expr: sp.Lambda) -> str:
        return self._print(expr.expr)

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        rows = [f"{self._print(value)} & {self.case_condition(condition)}" for value, condition in expr.args]
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"

    def case_condition(self, condition: sp.Basic) -> str:
        return r"\text{otherwise}" if condition == sp.true else rf"\text{{if }} {self._condition(condition)}"

    def _condition(self, condition: sp.Basic) -> str:
        return self._print(oriented(condition) if condition.is_Relational else condition)

    def _print_Relational(self, expr: sp.Rel) -> str:
        return self._chain([expr])

    def _chain(self, links: list[sp.Rel]) -> str:
        return self._print(links[0].lhs) + "".join(
            f" {relation_latex(link)} {self._print(link.rhs)}" for link in links
        )

    def _print_And(self, expr: sp.And) -> str:
        parts = (
            self._chain(chain) if chain[1:] else self._logical_operand(chain[0]) for chain in chained(expr)
        )
        return rf"{self.term_break} \text{{ and }} ".join(parts)

    def _print_Or(self, expr: sp.Or) -> str:
        parts = map(self._logical_operand, sorted(expr.args, key=sp.default_sort_key))
        return rf"{self.term_break} \text{{ or }} ".join(parts)

    def _print_Not(self, expr: sp.Not) -> str:
        return self._call(r"\text{not }", *expr.args)

    def _print_ITE(self, expr: sp.Basic) -> str:
        return self._print(expr.to_nnf())

    def _logical_operand(self, condition: sp.Basic) -> str:
        latex = self._condition(condition)
        return latex if condition.is_Relational else self.fenced(latex, "(", ")")


def relation_latex(relation: sp.Rel) -> str:
    return _RELATIONS[relation.rel_op]


def _raised(latex: str, order: sp.Expr) -> str:
    return latex if order == 1 else f"{latex}^{script(to_latex(order))}"


def _is_long_sum(factor: sp.Expr, parts: Quotient) -> bool:
    return factor.is_Add and len(parts.above) > 1 and factor.has(sp.exp, sp.log, sp.erf, sp.erfc)


def _reaches_on(factor: sp.Expr) -> bool:
    """Whether a following factor would seem to belong to this one."""
    if isinstance(factor, sp.Derivative):
        return not (factor.expr.is_Symbol or isinstance(factor.expr, AppliedUndef))
    return isinstance(factor, sp.Sum | sp.Product | sp.Limit | sp.Piecewise)
