"""Turns a parse tree into SymPy."""

from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp

from symmaint.errors import InputError
from symmaint.notation.names import Name, name_key
from symmaint.notation.reading import calculus, conditions, products
from symmaint.notation.reading.assembly import underived
from symmaint.notation.reading.formula import Formula, Token
from symmaint.notation.reading.functions import CONSTANTS, FORMS, apply_built_in, is_built_in, power
from symmaint.notation.reading.grammar import Node, first_token, kind, listed, unwrapped
from symmaint.notation.reading.limits import (
    MAX_NESTING,
    Unreadable,
    check_product,
    check_result,
    exact_decimal,
)

_BRACKET_FUNCTIONS = {"||": "Abs", "⌊⌋": "floor", "⌈⌉": "ceiling"}
# How SymPy says that it cannot form an expression.
_SYMPY_ERRORS = (TypeError, ValueError, ArithmeticError, NotImplementedError, RecursionError, AttributeError)


class Builder:
    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.scope = formula.scope
        self.bound: dict[str, sp.Symbol] = {}
        self.indices: list[str] = []  # of the sums being read
        # Quotients, roots and logarithms as written, before SymPy could cancel them.
        self.partial_operations: list[tuple[str, sp.Expr]] = []
        self._new_symbols: dict[str, sp.Symbol] = {}
        self._depth = 0

    @contextmanager
    def at(self, node: Node) -> Iterator[None]:
        """Whatever goes wrong inside is refused with a caret at this node."""
        self._depth += 1
        try:
            if self._depth > 3 * MAX_NESTING:
                raise Unreadable("the formula nests too deeply")
            yield
        except InputError:
            raise
        except Unreadable as reason:
            raise self.refusal(str(reason), node) from None
        except _SYMPY_ERRORS as error:
            raise self.refusal("this has no real value that can be worked with", node) from error
        finally:
            self._depth -= 1

    def refusal(self, reason: str, node: Node) -> InputError:
        return self.formula.refusal(reason, first_token(node))

    def value(self, node: Node) -> sp.Expr:
        with self.at(node):
            return check_result(self._value(node))

    def product(self, factors: list[sp.Expr]) -> sp.Expr:
        check_product(factors)
        return sp.Mul(*factors)

    def raised(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if exponent.is_negative:
            self.partial_operations += [("quotient", factor) for factor in sp.Mul.make_args(base)]
        if exponent.is_Rational and not exponent.is_Integer:
            self.partial_operations.append(("root", base))
        return power(base, exponent)

    def _value(self, node: Node) -> sp.Expr:
        match kind(node):
            case "NUMBER":
                return exact_decimal(node.text)
            case "CONSTANT":
                return CONSTANTS[node.text]
            case "NAME":
                return self.symbol(node)
            case "sum":
                return self._sum(node)
            case "term" | "fraction":
                return self.product(products.factors(self, node))
            case "group" if node.children[0].text in _BRACKET_FUNCTIONS:
                return apply_built_in(
                    _BRACKET_FUNCTIONS[node.children[0].text], [self.value(node.children[1])]
                )
            case "group":
                return self.value(unwrapped(node))
            case "exponent":
                return products.sign(node.children[0]) * self.value(node.children[1])
            case "power":
                return self._power(*node.children)
            case "root":
                return self.raised(
                    self.value(node.children[2]), power(self.value(node.children[1]), -sp.S.One)
                )
            case "factorial" if kind(node.children[0]) == "factorial":
                raise self.refusal("a double factorial cannot be read", node.children[1])
            case "factorial":
                return apply_built_in("factorial", [self.value(node.children[0])])
            case "binomial":
                return apply_built_in("binomial", [self.value(part) for part in node.children[1:]])
            case "call":
                return self._call(*node.children)
            case "integral":
                return calculus.written_integral(self, node)
            case "evaluation":
                return calculus.evaluation(self, node)
            case "sided":
                raise self.refusal("something is missing after this sign", node.children[1])
            case "items":
                raise self.refusal("one value is expected here, not a list", node.children[1])
        raise self.refusal("a value is expected here, not an equation or a condition", node)

    def symbol(self, token: Token) -> sp.Expr:
        text, key = token.text, name_key(token.text)
        self._refuse_indexed(token)
        for known in (self.bound.get(key), self.scope.symbol(text)):
            if known is not None:
                return known
        stem, order = underived(text)
        if text in self.scope or (order and self.scope.function(stem) and self.scope.symbol(stem) is None):
            raise self.refusal(f"{stem} is a function, so it needs its argument in brackets", token)
        if is_built_in(text) and (text in ("min", "max") or self.formula.spelling(token).endswith("}")):
            raise self.refusal(f"{text} needs its arguments in brackets", token)
        if text in ("nan", "NaN"):
            raise self.refusal("this is undefined", token)
        if text in CONSTANTS:
            return CONSTANTS[text]
        return self._new_symbols.setdefault(key, sp.Symbol(text, positive=True))

    def _refuse_indexed(self, token: Token) -> None:
        """Inside a sum over k, x_k as one name would be a constant."""
        for index in self.indices:
            if any(index in calculus.names_in(part) for part in Name.of(token.text).subscripts):
                advice = f"write it as a function of {index}"
                raise self.refusal(f"a subscript cannot follow the index of a sum; {advice}", token)

    def _sum(self, node: Node) -> sp.Expr:
        terms = products.signed_terms(node)
        values = [self.product([sign, *products.factors(self, term)]) for sign, term in terms]
        calculus.question_reach(self, [term for _, term in terms], values)
        total = sp.S.Zero
        for value in values:  # one at a time, so that a growing denominator is noticed early
            total = check_result(total + value.as_coeff_Add()[0])
        return sp.Add(*values)

    def _power(self, base: Node, caret: Token, exponent: Node) -> sp.Expr:
        script = exponent.children[1] if kind(exponent) == "group" else exponent
        is_marker = kind(script) == "group" and script.children[0].text == "()" and script is not exponent
        if kind(base) == "NAME" and is_marker and kind(script.children[1]) in ("NAME", "NUMBER"):
            raise self.refusal("a superscript in round brackets is not a power, and cannot be read", script)
        if kind(base) == "call" and self.formula.spelling(base.children[0]) in (r"\ln", r"\log"):
            reading = "A power after the brackets of a logarithm is read as a power of the logarithm"
            self.formula.doubt(reading, "add brackets", caret)
        if kind(base) == "NAME" and base.text == "e" and "e" in self.scope:
            self.formula.warn("e is read as the symbol e; write exp(...) for the exponential function.")
        return self.raised(self.value(base), self.value(exponent))

    def _call(self, name: Token, scripts: Node, group: Node) -> sp.Expr:
        arguments = listed(unwrapped(group))
        if name.text in FORMS and self.scope.function(name.text) is None:
            if scripts.children:
                raise self.refusal("put the power after the brackets", scripts)
            form = FORMS[name.text]
            if form == "piecewise":
                return conditions.piecewise(self, listed(group.children[1]))
            return calculus.called_form(self, form, name, arguments)
        if kind(arguments[0]) == "sum" and len(arguments) == 1 and self.scope.symbol(name.text) is not None:
            self.formula.warn(f"{name.text}(...) is read as the function {name.text}; write * for a product.")
        return self.applied(name, scripts, [self.value(argument) for argument in arguments])

    def applied(self, name: Token, scripts: Node, arguments: list[sp.Expr]) -> sp.Expr:
        """A function of its arguments, with the base and the power that may follow its name."""
        marks, groups = scripts.children[::2], scripts.children[1::2]
        script = {mark.type: self.value(group) for mark, group in zip(marks, groups, strict=True)}
        value = self._function_value(name, [*arguments, script["BASE"]] if "BASE" in script else arguments)
        if "RAISED" not in script:
            return value
        if script["RAISED"] == -1 or kind(groups[-1].children[1]) == "group":
            raise self.refusal(
                f"this may be an inverse or a derivative of {name.text}, not a power", marks[-1]
            )
        return self.raised(value, script["RAISED"])

    def _function_value(self, name: Token, arguments: list[sp.Expr]) -> sp.Expr:
        text = name.text
        self._refuse_indexed(name)
        if (function := self.scope.function(text)) is not None:
            counts = getattr(function, "nargs", sp.S.Naturals0)
            if isinstance(counts, sp.FiniteSet) and len(arguments) not in counts:
                wanted = " or ".join(map(str, counts))
                raise Unreadable(
                    f"{text} takes {wanted} argument{'s' * (wanted != '1')}, not {len(arguments)}"
                )
            return function(*arguments)
        if not is_built_in(text):
            return self._primed(name, arguments)
        if text == "gamma" and len(arguments) == 2 and self.formula.spelling(name) != "gamma":
            text = "lowergamma"
        elif text in ("gamma", "Gamma", "Phi") and text in self.formula.plain_symbols:
            self.formula.doubt(
                f"{text}(...) is read as a function, and {text} as a symbol", "write * in a product", name
            )
        if text in ("log", "ln", "sqrt"):
            self.partial_operations.append(("root" if text == "sqrt" else "logarithm", arguments[0]))
        return apply_built_in(text, arguments)

    def _primed(self, name: Token, arguments: list[sp.Expr]) -> sp.Expr:
        stem, order = underived(name.text)
        if len(arguments) != 1:
            raise Unreadable("a prime does not say by which argument to differentiate")
        (point,) = arguments
        variable = sp.Dummy("u", real=True)
        general = self._function_value(name.becomes("FUNCTION", stem), [variable])
        if point.is_Symbol and point not in general.free_symbols:
            return sp.Derivative(general.xreplace({variable: point}), (point, order))
        return sp.Subs(sp.Derivative(general, (variable, order)), variable, point)
