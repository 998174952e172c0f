"""Integrals, sums, limits and derivatives. None of them is evaluated."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

import sympy as sp

from symmaint.notation.names import GREEK, name_key
from symmaint.notation.reading import products
from symmaint.notation.reading.formula import Token
from symmaint.notation.reading.grammar import Node, first_token, kind, listed, unwrapped
from symmaint.notation.reading.limits import MAX_DERIVATIVE
from symmaint.notation.stieltjes import Stieltjes

if TYPE_CHECKING:
    from symmaint.notation.reading.builder import Builder

Body = Callable[[], sp.Expr]

_USAGE = {
    "integral": "integral(f, t, low, high)",
    "stieltjes": "stieltjes(f, F(t), t, low, high)",
    "sum": "sum(f, k, first, last)",
    "product": "product(f, k, first, last)",
    "limit": "limit(f, t, point)",
    "subs": "subs(f, t, point)",
    "diff": "diff(f, t) or diff(f, t, order)",
}


def called_form(builder: "Builder", form: str, name: Token, arguments: list[Node]) -> sp.Expr:
    """The plain-text forms, such as integral(f, t, 0, x); SymPy's (t, 0, x) is accepted too."""
    operand, *rest = [arguments[0], *(part for node in arguments[1:] for part in listed(unwrapped(node)))]

    def body() -> sp.Expr:
        return builder.value(operand)

    match form, rest:
        case "integral", [variable, low, high]:
            return _integral(builder, body, None, variable, low, high)
        case "stieltjes", [integrator, variable, low, high]:
            return _integral(builder, body, integrator, variable, low, high)
        case "sum" | "product", [variable, low, high]:
            return _series(builder, form, body, variable, low, high)
        case "limit", [variable, point]:
            return _limit(builder, body, variable, point, "")
        case "subs", [variable, point]:
            return _substitution(builder, body, variable, point)
        case "diff", [_, *_]:
            return _derivative(builder, body(), rest)
    raise builder.refusal(f"write this as {_USAGE[form]}", name)


def written_integral(builder: "Builder", node: Node, trailing: Sequence[Node] = ()) -> sp.Expr:
    _, low, high, *integrand, _, measure = node.children
    low, variable = unwrapped(low), None
    if kind(low) == "chain":
        variable, _, low = _relation(builder, low, ("==",), "t = 0")
    if kind(measure) == "call" and variable is None:
        variable = listed(unwrapped(measure.children[2]))[0]
    if kind(measure) == "NAME" and (
        variable is None or name_key(measure.text) == name_key(first_token(variable).text)
    ):
        variable, measure = measure, None
    if variable is None or kind(variable) != "NAME":
        raise builder.refusal("name the variable of this integral in its lower limit, as in t = 0", node)
    items = [*integrand, *trailing]
    if measure is None:
        _question_measure(builder, variable, items)

    def body() -> sp.Expr:
        return builder.product(products.term_factors(builder, items)) if items else sp.S.One

    return _integral(builder, body, measure, variable, low, high)


def _question_measure(builder: "Builder", name: Token, integrand: list[Node]) -> None:
    """dF with no argument may stand for dF(t)."""
    text, scope = name.text, builder.scope
    if any(token.matches("NAME", text) for item in integrand for token in _tokens(item)):
        return
    if scope.symbol(text) is None and scope.function(text) is not None:
        raise builder.refusal(f"{text} is a function; write d{text}(t) with its variable", name)
    if text[0].isupper() and (scope.symbol(text) is None or scope.function(text) is not None):
        builder.formula.doubt(
            f"{text} is read as the variable of integration", f"write d{text}(t) for a law", name
        )


def written_operator(builder: "Builder", prefix: Node, operand: list[Node]) -> sp.Expr:
    """A sum, limit or derivative sign, which reaches to the end of its term."""
    operator, script, *upper = prefix.children
    _question_operand(builder, operator, operand)

    def body() -> sp.Expr:
        return builder.product(products.term_factors(builder, operand))

    script = unwrapped(script)
    if operator.type == "DERIVATIVE":
        return _derivative(builder, body(), script.children if kind(script) == "term" else [script])
    if operator.type == "SERIES":
        variable, _, low = _relation(builder, script, ("==",), "k = 1")
        return _series(builder, operator.text, body, variable, low, *upper)
    variable, arrow, point = _relation(builder, script, ("->", "->+", "->-"), r"t \to 0")
    return _limit(builder, body, variable, point, arrow.removeprefix("->"))


def evaluation(builder: "Builder", node: Node) -> sp.Expr:
    operand, _, script = node.children
    variable, _, point = _relation(builder, unwrapped(script), ("==",), "t = 0")
    return _substitution(builder, lambda: builder.value(operand), variable, point)


def _relation(builder: "Builder", node: Node, signs: tuple[str, ...], example: str) -> tuple[Node, str, Node]:
    if kind(node) != "chain" or len(node.children) != 3 or node.children[1].text not in signs:
        raise builder.refusal(f"a variable and its value are expected here, as in {example}", node)
    return node.children[0], node.children[1].text, node.children[2]


def _integral(builder: "Builder", body: Body, integrator: Node, name: Node, *ends: Node) -> sp.Expr:
    low, high = map(builder.value, ends)
    signs = [end.is_extended_nonnegative for end in (low, high)]

    def parts() -> sp.Expr:
        return sp.Tuple(body(), *([] if integrator is None else [builder.value(integrator)]))

    variable, inside = _bind(builder, name, parts, True if all(signs) else False if False in signs else None)
    if integrator is None:
        return sp.Integral(inside[0], (variable, low, high))
    return Stieltjes(inside[0], inside[1], variable, low, high)


def _series(builder: "Builder", form: str, body: Body, name: Node, *ends: Node) -> sp.Expr:
    low, high = map(builder.value, ends)
    if any(end.is_Rational and not end.is_Integer for end in (low, high)):
        raise builder.refusal(f"the limits of a {form} must be whole numbers", ends[0])
    text = _variable_name(builder, name)
    sign = {"positive": True} if low.is_positive else {"nonnegative": True} if low.is_nonnegative else {}
    index = sp.Symbol(text, integer=True, **sign)
    known = builder.scope.symbol(text)
    if (
        known is not None
        and known.is_Symbol
        and all(sign.get(fact) or low.is_positive for fact in _signs(known))
    ):
        index = known
    builder.indices.append(text)
    term = _with_bound(builder, text, index, body)
    builder.indices.pop()
    return (sp.Sum if form == "sum" else sp.Product)(term, (index, low, high))


def _signs(symbol: sp.Symbol) -> list[str]:
    facts = ("positive", "nonnegative", "negative", "nonpositive")
    return [fact for fact in facts if getattr(symbol, f"is_{fact}")]


def _limit(builder: "Builder", body: Body, name: Node, target: Node, side: str) -> sp.Expr:
    if kind(target) == "sided":
        target, side = target.children[0], target.children[1].text
    point = builder.value(target)
    known = builder.scope.symbol(_variable_name(builder, name))
    if point == 0 and not side and known is not None and known.is_Symbol and known.is_nonnegative:
        side = "+"
    is_positive = side == "+" if point == 0 else point.is_extended_positive
    variable, operand = _bind(builder, name, body, is_positive)
    return sp.Limit(operand, variable, point, side or "+-")


def _substitution(builder: "Builder", body: Body, name: Node, target: Node) -> sp.Expr:
    point = builder.value(target)
    variable, operand = _bind(builder, name, body, point.is_positive or None)
    return sp.Subs(operand, variable, point)


def _derivative(builder: "Builder", operand: sp.Expr, nodes: Sequence[Node]) -> sp.Expr:
    variables: list[sp.Expr] = []
    for node in nodes:
        value = builder.value(node)
        if variables and kind(node) == "NUMBER" and value.is_Integer and 0 < value <= MAX_DERIVATIVE:
            variables += variables[-1:] * (int(value) - 1)
        elif kind(node) == "NAME" and value.is_Symbol:
            variables.append(value)
        else:
            raise builder.refusal("a derivative needs a variable here, one that has no fixed value", node)
    return sp.Derivative(operand, *variables)


def _variable_name(builder: "Builder", node: Node) -> str:
    if kind(node) != "NAME":
        raise builder.refusal("the name of a variable is expected here", node)
    return node.text


def _bind(builder: "Builder", name: Node, body: Body, is_positive: bool | None) -> tuple[sp.Symbol, sp.Expr]:
    """The variable and the body. SymPy must not take the variable for positive where it is not."""
    text = _variable_name(builder, name)
    known = builder.scope.symbol(text)
    if known is None or not known.is_Symbol:
        variable = sp.Symbol(text, positive=True) if is_positive else sp.Symbol(text, real=True)
        outer = builder.bound.get(name_key(text))
        if variable in _scope_symbols(builder) and variable != outer:
            variable = sp.Dummy(text, **variable.assumptions0)
        return variable, _with_bound(builder, text, variable, body)
    if not _signs(known) or (is_positive and known.is_nonnegative):
        return known, _with_bound(builder, text, known, body)
    real = sp.Symbol(known.name, real=True)
    general = _with_bound(builder, text, real, body)
    special = general.xreplace({real: known})
    sign_is_idle = is_positive is None and special.xreplace({known: real}) == general
    return (known, special) if sign_is_idle else (real, general)


def _scope_symbols(builder: "Builder") -> set[sp.Basic]:
    """Symbols inside the scope's values, which a new bound variable must not capture."""
    values = [*builder.scope.symbols.values(), *builder.scope.functions.values()]
    return {symbol for value in values if isinstance(value, sp.Lambda) for symbol in value.free_symbols}


def _with_bound(builder: "Builder", text: str, variable: sp.Symbol, body: Body) -> sp.Expr:
    outer, count = builder.bound, len(builder.partial_operations)
    builder.bound = {**outer, name_key(text): variable}
    value = body()
    builder.bound = outer
    del builder.partial_operations[count:]
    return value


def names_in(subscript: str) -> list[str]:
    """The names that a subscript mentions: i and j in `ij`, k in `k+1`, none in `max`."""
    words = re.findall(r"[A-Za-z]+", subscript)
    return [name for word in words for name in ([word] if word in GREEK or len(word) > 2 else word)]


def _tokens(node: Node) -> Iterator[Token]:
    nodes = [node]
    while nodes:
        node = nodes.pop()
        if isinstance(node, Token):
            yield node
        else:
            nodes += node.children


def has_trailing_integrand(builder: "Builder", node: Node, rest: Sequence[Node]) -> bool:
    """Whether the rest of the term is an integrand that was written after its differential."""
    if kind(node) != "integral" or not rest or kind(rest[0]) in ("TIMES", "OVER", "integral"):
        return False
    integrand, measure = node.children[3:-2], node.children[-1]
    if kind(measure) == "NAME" and kind(rest[0]) == "group" and kind(unwrapped(rest[0])) == "NAME":
        raise builder.refusal(f"{measure.text} is not known as a function; declare it as one", measure)
    variable = first_token(unwrapped(measure.children[2]) if kind(measure) == "call" else measure).text
    if not any(token.matches("NAME", variable) for item in rest for token in _tokens(item)):
        return False
    is_inside = all(kind(part) == "SIGN" for part in integrand)
    reading = (
        f"The {variable} after the differential is read as {'in' if is_inside else 'out'}side the integral"
    )
    advice = "write the integrand before the differential, and other factors before the integral"
    builder.formula.doubt(reading, advice, first_token(rest[0]))
    return is_inside


def _question_operand(builder: "Builder", operator: Token, operand: list[Node]) -> None:
    kinds = [kind(node) for node in operand if kind(node) != "SIGN"]
    others = [index for index, node in enumerate(operand) if first_token(node).type == operator.type]
    is_quotient = any(kind(operand[index - 1]) == "OVER" for index in others)
    ends_early = len(kinds) > 1 and (kinds[0] in ("group", "call") or any(others))
    if is_quotient or (operator.type == "DERIVATIVE" and ends_early):
        reading = "A sum, limit or derivative sign is read as reaching to the end of its term"
        builder.formula.doubt(reading, "add brackets", operator)


def question_reach(builder: "Builder", terms: list[Node], values: list[sp.Expr]) -> None:
    """The variable of a sum or limit, found again in a later term, was probably meant to be inside."""
    for index, term in enumerate(terms):
        for node in term.children if kind(term) == "term" else ():
            if kind(node) == "prefix" and node.children[0].type in ("SERIES", "LIMIT"):
                name = first_token(unwrapped(node.children[1])).text
                later = {symbol.name for value in values[index + 1 :] for symbol in value.free_symbols}
                if name in later:
                    reading = f"The {node.children[0].text} over {name} is read as ending at the next + or -"
                    builder.formula.doubt(reading, "add brackets", node.children[0])
