"""Whatever is printed reads back equal, and no text makes the reader fail in any way but its own."""

import contextlib
import os
import random

import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symmaint.errors import InputError
from symmaint.notation import (
    Scope,
    Stieltjes,
    read_law,
    read_statement,
    to_latex,
    to_latex_lines,
    to_text,
)

# A longer run by hand: SYMMAINT_FUZZ=20 pytest tests/notation/test_properties.py
EFFORT = int(os.environ.get("SYMMAINT_FUZZ", "1"))

NAMES = "x t C d e E I K_1 c_p lambda gamma beta t_0_star T_prime p_bar cost Delta_y Q_tau p_{-1} switch_1"
SYMBOLS = sp.symbols(NAMES, positive=True)
x, t = SYMBOLS[:2]
k = sp.Symbol("k", integer=True, positive=True)
FUNCTIONS = F, F_bar, G_y, V = sp.symbols("F F_bar G_y V", cls=sp.Function)
SCOPE = Scope(
    {symbol.name: symbol for symbol in SYMBOLS}, {function.name: function for function in FUNCTIONS}
)

NUMBERS = [
    sp.Rational(text) for text in ("1", "2", "-1", "-3", "1/2", "-2/3", "1/10", "1.234", "1e-9", "1e15")
]
ONE = [
    sp.exp,
    sp.log,
    sp.sqrt,
    sp.erf,
    sp.erfc,
    sp.gamma,
    sp.sin,
    sp.Abs,
    sp.factorial,
    sp.floor,
    F,
    F_bar,
    G_y,
]
ONE += [
    lambda a: -a,
    lambda a: a**2,
    lambda a: a ** sp.Rational(-3, 2),
    lambda a: F(a).diff(a) if a.is_Symbol else sp.Subs(F(t).diff(t), t, a),
    lambda a: sp.Derivative(a, x),
    lambda a: sp.Derivative(V(x, t), x, 2, t) * a,
    lambda a: sp.Integral(a, (t, 0, sp.oo)),
    lambda a: Stieltjes(a, F(t), t, 0, x),
    lambda a: sp.Sum(a / k, (k, 1, 5)),
    lambda a: sp.Limit(a, t, sp.oo),
    lambda a: sp.Limit(a, t, 0),
]
TWO = [sp.Add, sp.Mul, sp.Add, sp.Mul, sp.Pow, sp.Min, sp.lowergamma, sp.uppergamma, V]
TWO += [
    lambda a, b: a - b,
    lambda a, b: a / b,
    lambda a, b: Stieltjes(a, b, t, 1, x),
    lambda a, b: sp.Piecewise((a, (x > 1) & (x <= t)), (b, (x > 3) | (t < 2)), (0, True)),
    lambda a, b: sp.hyper([1, a], [x], b),
]


def applied(function, *arguments):
    """Functions are applied to symbolic arguments only: the limits on constants are tested elsewhere."""
    if function in (sp.Add, sp.Mul) or any(argument.free_symbols for argument in arguments):
        with contextlib.suppress(ValueError, TypeError):
            if not (function in (sp.Pow, sp.lowergamma, sp.uppergamma) and arguments[0].is_number):
                return function(*arguments)
    return arguments[0]


EXPRESSIONS = st.recursive(
    st.sampled_from([*SYMBOLS, *NUMBERS, sp.pi]),
    lambda inner: (
        st.builds(applied, st.sampled_from(ONE), inner)
        | st.builds(applied, st.sampled_from(TWO), inner, inner)
        | st.builds(applied, st.sampled_from(TWO), inner, inner)
    ),
    max_leaves=10,
)


def scope_of(expr):
    """e is a symbol only where the expression uses it as one."""
    unused = set() if any(symbol.name == "e" for symbol in expr.atoms(sp.Symbol)) else {"e"}
    return Scope(
        {name: symbol for name, symbol in SCOPE.symbols.items() if name not in unused}, SCOPE.functions
    )


def flattened(expr):
    """The same up to what SymPy does or does not multiply out, such as 2(x + 1)."""
    return sp.expand(
        expr.replace(sp.Subs, lambda *parts: sp.Function("at")(parts[0].subs(*parts[1], x), *parts[2]))
    )


@settings(max_examples=250 * EFFORT)
@given(EXPRESSIONS)
def test_what_is_printed_reads_back(expr):
    assume(not expr.has(sp.I, sp.zoo, sp.nan))
    assume(all(not power.exp.as_coeff_Add()[0] ** 2 > 1e6 for power in expr.atoms(sp.Pow, sp.exp)))
    assume(
        all(
            abs(part.as_coeff_Add()[0]) < 200
            for call in expr.atoms(sp.Function)
            for part in call.args
            if isinstance(part, sp.Expr)
        )
    )
    equation = sp.Eq(SYMBOLS[2], expr, evaluate=False)
    for text in (
        to_text(equation),
        to_text(equation, 30),
        f"${to_latex(equation)}$",
        f"${to_latex_lines(equation, 20)}$",
    ):
        statement = read_statement(text, scope_of(expr))
        (relation,) = statement.relations
        assert relation.rhs == expr or flattened(relation.rhs) == flattened(expr), text
        assert [note for note in statement.warnings if not note.startswith("e is read")] == [], text


VOCABULARY = r"""
x y t d e F V K_1 xy dx lambda gamma 0 1 2 9 0.5 1e9 999 + - - * / ^ ^ ** _ ! ' , ; . = = < \le != & \\ |
| ( ( ) ) [ ] { { } } \{ \} \left( \right) \left. \right| \frac \sqrt \int \int_0^1 \sum_{k=1}^3
\lim_{t\to0} \sum \lim dt dF(t) \partial \infty \ln \exp \sin \log_ \min \Gamma \Delta \bar \prime \to
\in \quad \text{if} \text{otherwise} \mathrm{d} \binom \begin{cases} \end{cases} \begin{aligned}
\end{aligned} integral piecewise diff limit sum subs min exp ln and or not for if otherwise weibull rate=
$ λ ² ₁ ∫ √ ̄ \ {} () ^* ^+ \frac{d}{dx}
"""
PIECES = VOCABULARY.split()
SEEDS = [
    r"V(x,y) = K_1 + \frac{C}{1 - F(y)} \left[ \int_0^x ( F(y+\xi) - F(y) ) d\xi \right]",
    r"x^* = \begin{cases} 1 & \text{if } 0 \le x < 2 \\ \frac{dF(x)}{dx} & \text{otherwise} \end{cases}",
    r"\lim_{t \to 0^+} \sum_{k=1}^3 \frac{\sin^2 t}{k!} \le \int_0^x | t | dF(t) "
    r"\quad \text{for } x \in [0, 1)",
    "piecewise( a if x < 1 and y > 2 ; diff( F(x) , x , 2 ) otherwise ) "
    "= integral( exp( - t ) , t , 0 , inf )",
    "0.1 * weibull( shape = 2 , scale = 1 ) + ( 1 - p ) * survival( exp( - t ) )",
]


def garbled(generator):
    if generator.random() < 0.5:
        return generator.choice(["", " "]).join(generator.choices(PIECES, k=generator.randint(1, 9)))
    parts = generator.choice(SEEDS).split()
    for _ in range(generator.randint(1, 3)):
        place = generator.randrange(len(parts))
        parts[place : place + generator.randint(0, 2)] = generator.choices(PIECES, k=generator.randint(0, 2))
    return " ".join(parts)


def test_garbled_text_is_read_or_refused():
    generator, read = random.Random(1), 0
    for _ in range(2000 * EFFORT):
        text = garbled(generator)
        for reader in (read_statement, read_law):
            try:
                result = reader(text, SCOPE)
            except InputError:
                continue
            except Exception as error:
                raise AssertionError(text) from error
            read += 1
            for relation in getattr(result, "relations", ()):
                assert to_text(relation) and to_latex(relation)
    assert read > 100  # the fuzz reaches past the parser


@settings(max_examples=200 * EFFORT)
@given(st.text(max_size=12))
def test_any_characters_are_read_or_refused(text):
    try:
        assert read_statement(f"x = {text}").relations
    except InputError as error:
        assert str(error).endswith("^")
