"""A first plain reader, being replaced."""

import functools
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import sympy as sp

from symmaint.errors import InputError
from symmaint.frozen import FrozenMapping
from symmaint.notation.scope import Scope

G = r"""
?start: sum | sum (REL sum)+ -> chain
?sum: term | sum "+" term -> add | sum "-" term -> sub
?term: un | term "*" un -> mul | term "/" un -> div
?un: pw | "-" un -> neg
?pw: atom | atom ("^"|"**") un -> pow
?atom: NUM -> num | NAME -> name | "(" sum ")" | NAME "(" arg ("," arg)* ")" -> call
?arg: sum | NAME "=" sum -> kw
REL: "<="|">="|"<"|">"|"="|"!="
NUM: /(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?/
NAME: /[A-Za-z]\w*/
%ignore /\s+/
"""
F = dict(
    exp=sp.exp,
    log=sp.log,
    ln=sp.log,
    sqrt=sp.sqrt,
    erf=sp.erf,
    erfc=sp.erfc,
    min=sp.Min,
    max=sp.Max,
    abs=sp.Abs,
    gamma=sp.gamma,
    sin=sp.sin,
    cos=sp.cos,
)


@dataclass(frozen=True)
class Statement:
    relations: tuple
    warnings: tuple = ()


@dataclass(frozen=True)
class LawTerm:
    weight: object
    family: str
    named: object
    positional: tuple


@functools.cache
def _p():
    import lark

    return lark.Lark(G, parser="lalr")


def _t(text):
    try:
        return _p().parse(text)
    except Exception as e:
        raise InputError(f"cannot read {text!r}") from e


def _e(t, s):
    k, c = t.data, t.children
    if k == "num":
        return sp.Rational(Fraction(str(c[0])))
    if k == "name":
        n = str(c[0])
        v = s.symbol(n)
        return (
            v
            if v is not None
            else {"pi": sp.pi, "inf": sp.oo, "oo": sp.oo, "e": sp.E}.get(n)
            or sp.Symbol(re.sub(r"^([A-Za-z]+)(\d+)$", r"\1_\2", n), positive=True)
        )
    if k == "call":
        f = s.function(c[0]) or F.get(c[0])
        if f is None:
            raise InputError(f"unknown function {c[0]}")
        return f(*[_e(a, s) for a in c[1:]])
    if k in ("kw", "chain"):
        raise InputError("expected an expression")
    a = [_e(x, s) for x in c]
    return (
        -a[0]
        if k == "neg"
        else {
            "add": lambda x, y: x + y,
            "sub": lambda x, y: x - y,
            "mul": lambda x, y: x * y,
            "div": lambda x, y: x / y,
            "pow": lambda x, y: x**y,
        }[k](*a)
    )


def read_expression(text, scope=None):
    return _e(_t(text), scope or Scope())


def read_statement(text, scope=None):
    t = _t(text)
    s = scope or Scope()
    if t.data != "chain":
        raise InputError("expected an equation or inequality")
    c = t.children
    return Statement(
        tuple(
            sp.Rel(_e(c[i - 1], s), _e(c[i + 1], s), "==" if c[i] == "=" else str(c[i]), evaluate=False)
            for i in range(1, len(c), 2)
        )
    )


def read_condition(text, scope=None):
    return sp.And(*read_statement(text, scope).relations)


def read_law(text, scope=None):
    s = scope or Scope()

    def go(t):
        if t.data == "add":
            return go(t.children[0]) + go(t.children[1])
        w = sp.S.One
        if t.data == "mul":
            w, t = _e(t.children[0], s), t.children[1]
        if t.data != "call":
            raise InputError("expected a distribution")
        a = t.children[1:]
        return (
            LawTerm(
                w,
                str(t.children[0]),
                FrozenMapping({str(x.children[0]): _e(x.children[1], s) for x in a if x.data == "kw"}),
                tuple(_e(x, s) for x in a if x.data != "kw"),
            ),
        )

    return go(_t(text))


def exact(value, scope=None):
    if isinstance(value, str):
        return read_expression(value, scope)
    if isinstance(value, sp.Basic):
        r = {f: sp.Rational(Fraction(repr(float(f)))) for f in value.atoms(sp.Float)}
        if scope:
            r |= {x: scope.symbol(x.name) for x in value.free_symbols if scope.symbol(x.name) is not None}
        return value.xreplace(r)
    if value in (float("inf"), -float("inf")):
        return sp.oo if value > 0 else -sp.oo
    try:
        return sp.Rational(Fraction(str(value)))
    except ValueError as e:
        raise InputError(f"{value!r} is not a number") from e


def to_text(e):
    return sp.sstr(e)


def to_latex(e):
    return sp.latex(e, ln_notation=True)


def to_latex_lines(e, width=70):
    return [to_latex(e)]


def to_source(e, language, name="f"):
    raise InputError("not yet")


def escape_latex(text):
    from sympy.printing.latex import latex_escape

    return latex_escape(text)
