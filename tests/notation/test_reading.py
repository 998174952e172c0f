"""What the reader makes of plain text and LaTeX, what it warns about, and what it refuses."""

import pytest
import sympy as sp
from sympy import Derivative, Integral, Limit, Piecewise, Rational, Sum, exp, log, oo, sin, sqrt

from symmaint.errors import InputError
from symmaint.notation import Scope, Stieltjes, name_key, read_expression, read_statement

a, b, c, d, e, n, r, s, t, x, y, z, C, T = sp.symbols("a b c d e n r s t x y z C T", positive=True)
lam, beta, gamma, K1, cp, t0 = sp.symbols("lambda beta gamma K_1 c_p t_0", positive=True)
F, F_bar, V, f = sp.symbols("F F_bar V f", cls=sp.Function)
SCOPE = Scope({"C": C, "x": x, "c_p": cp, "T": T, "r": r}, {"F": F, "F_bar": F_bar, "V": V, "f": f})
k = sp.Symbol("k", integer=True, nonnegative=True)
real_x, real_t = sp.symbols("x t", real=True)


def named(name):
    return sp.Symbol(name, positive=True)


PLAIN = {
    "lambda*beta": lam * beta,
    "K1 + K_1 + K_{1}": 3 * K1,
    "cp/cf": cp / named("cf"),
    "x**2 - x^3 + 2x": x**2 - x**3 + 2 * x,
    "-x^2": -(x**2),
    "2^3^2": 512,
    "2^-x": 2**-x,
    "a/b*c": a * c / b,
    "a/b/c": a / (b * c),
    "a - -b*-c": a - b * c,
    "0.1 + 1e9 + 2.5E-3 + .5": Rational(10000000006025, 10000),
    "E*I*S*N": named("E") * named("I") * named("S") * named("N"),
    "e^x + ln(e) + pi": exp(x) + 1 + sp.pi,
    "gamma*x": gamma * x,
    "gamma(x) + Gamma(y)": sp.gamma(x) + sp.gamma(y),
    "beta(a, b)": sp.beta(a, b),
    "log(x, 2) + log10(100)": log(x) / log(2) + 2,
    "min(a, b) + max(a, 1) + abs(a - b)": sp.Min(a, b) + sp.Max(a, 1) + abs(a - b),
    "||a - b| - c| |a - 1|": abs(abs(a - b) - c) * abs(a - 1),
    "x(y - z)": x * (y - z),
    "2(a + b)/c": sp.Mul(2, a + b, 1 / c),
    "K_1 + Cx": K1 + C * x,
    "Ce^(-rT)": C * exp(-r * T),
    "x^2y": x**2 * y,
    "n!/(n - 1)!": sp.factorial(n) / sp.factorial(n - 1),
    "-inf": -oo,
    "λ·t₀² − √x": lam * t0**2 - sqrt(x),
    "F̄(t) + e⁻ˣ": F_bar(t) + exp(-x),
    "𝜆𝑥 + 2.*y": lam * x + 2 * y,
    "t^K_{1}": t**K1,
    "∫₀¹ t dt": Integral(t, (t, 0, 1)),
    "f'(t) + T'": Derivative(f(t), t) + named("T_prime"),
    "dF(t)/dt": Derivative(F(t), t),
    "diff(x^2, x, 2)": Derivative(x**2, x, 2),
    "integrate(f(t), (t, 0, oo))": Integral(f(t), (t, 0, oo)),
    "Piecewise((1, x < 1), (2, True))": Piecewise((1, x < 1), (2, True)),
    "a\n  + b": a + b,
}
LATEX = {
    r"\frac12 + \frac ab + \dfrac{1}{x}y": Rational(1, 2) + a / b + y / x,
    r"xy\lambda": x * y * lam,
    r"\lambda cp": lam * cp,
    r"\exp[a]\cdot[b]": exp(a) * b,
    r"\exp\{-rT\}(T-t)": exp(-r * T) * (T - t),
    r"e^xy + \mathrm{e}^{-\lambda t}": exp(x) * y + exp(-lam * t),
    r"x^\frac12 + \sqrt[3]{y} + \sqrt z a": sqrt(x) + y ** Rational(1, 3) + sqrt(z) * a,
    r"\sin^2 x + \sin 2x + \sin x \cos x": sin(x) ** 2 + sin(2 * x) + sin(x) * sp.cos(x),
    r"\ln x^2 + \log_2 y + \ln\ln z": log(x**2) + log(y) / log(2) + log(log(z)),
    r"\ln\left|a-b\right| + \Big|a - 1\Big| + \lvert b - 1 \rvert": log(abs(a - b)) + abs(a - 1) + abs(b - 1),
    r"\bar F(t) + \overline{F}\left(s\right) + {\bar F}(1)": F_bar(t) + F_bar(s) + F_bar(1),
    r"t_0^* + t^{*}_0 + t_0^\ast": 3 * named("t_0_star"),
    r"t^2_0 + \hat{t}_0": t0**2 + named("t_0_hat"),
    r"T'^2 + T^{\prime\prime}": named("T_prime") ** 2 + named("T_prime_prime"),
    r"c_{\text{rep}} + T_{max} + Q_\tau": named("c_rep") + named("T_max") + named("Q_tau"),
    r"\Gamma(x) + \Gamma(a, x) + \gamma(a, x)": sp.gamma(x) + sp.uppergamma(a, x) + sp.lowergamma(a, x),
    r"\lambda (x^*)^2": lam * named("x_star") ** 2,
    r"\left. f(t) \right\vert_{t=1}": sp.Subs(f(t), t, 1),
    r"\gamma (1 + x)": gamma * (1 + x),
    r"\Phi(x) + \operatorname{erf}(y)": (1 + sp.erf(x / sqrt(2))) / 2 + sp.erf(y),
    r"F^2(t) + f{\left(t \right)}": F(t) ** 2 + f(t),
    r"\int_0^x t + 1\,\mathrm{d}t": Integral(t + 1, (t, 0, x)),
    r"\int\limits^b_a \frac{dt}{1+t}": Integral(1 / (1 + t), (t, a, b)),
    r"\int_0^x\int_0^t s\,ds\,dF(t)": Stieltjes(Integral(s, (s, 0, t)), F(t), t, 0, x),
    r"\int_{-1}^1 |t| dt": Integral(abs(real_t), (real_t, -1, 1)),
    r"\int_{a-1}^a |x| dx": Integral(abs(real_x), (real_x, a - 1, a)),
    r"\frac{d}{dx} C": Derivative(C, x),
    r"\frac{\partial^2 V(x,y)}{\partial x \partial y}": Derivative(V(x, y), x, y),
    r"\left.\frac{d}{dt} t^2\right|_{t=1}": sp.Subs(Derivative(t**2, t), t, 1),
    r"\sum_{k=0}^{\infty} \frac{x^k}{k!}": Sum(x**k / sp.factorial(k), (k, 0, oo)),
    r"\lim_{t\to\infty} -t e^{-t} + 1": Limit(-t * exp(-t), t, oo) + 1,
    r"\lim_{t\to 0} |t|": Limit(abs(real_t), real_t, 0, "+-"),
    r"\lim_{t\to 1^-} t": Limit(t, t, 1, "-"),
    r"\min\{0; a - b\} + \binom{n}{a}": sp.Min(0, a - b) + sp.binomial(n, a),
    r"\left\{\begin{array}{ll} 1 & x \in (a, b] \\ 2 & \mbox{otherwise} \end{array}\right.": Piecewise(
        (1, (a < x) & (x <= b)), (2, True)
    ),
    r"\[ a\,b\;c~x. \tag{3} \label{eq:3} \]": a * b * c * x,
}


@pytest.mark.parametrize(("text", "meaning"), [*PLAIN.items(), *LATEX.items()])
def test_meaning(text, meaning):
    assert read_expression(text, SCOPE) == meaning


TWO_READINGS = {
    "p(s)": named("p") * s,
    "G(x - t)": named("G") * (x - t),
    "E[X]": named("E") * named("X"),
    "ab + a + b": a * b + a + b,
    "exp(-sT)": exp(-named("sT")),
    "e^2x": exp(2) * x,
    "e^-r t": exp(-r) * t,
    "1/2 x": x / 2,
    "gamma*gamma(1 - x)": gamma * sp.gamma(1 - x),
    r"\ln x y": log(x * y),
    r"\ln x/2": log(x) / 2,
    r"\ln(x + 1)^2": log(x + 1) ** 2,
    r"\lambda x^23": lam * x**23,
    r"2\frac{1}{2}": 1,
    r"\lambda{a + b}": lam * (a + b),
    r"\lambda mass": lam * named("m") * a * s**2,
    r"\lambda + 2e-1": lam + Rational(1, 5),
    r"\lambda f(x) * F(x)": lam * f(x) * F(x),
    r"\frac{d}{dx}(x^2) x": Derivative(x**3, x),
    r"\lim_{t \to \infty} 1/t + t": Limit(1 / t, t, oo) + t,
    r"\int_0^1 dt\, t^2": Integral(t**2, (t, 0, 1)),
    r"\int_0^1 t\,dR": Integral(t, (named("R"), 0, 1)),
}


@pytest.mark.parametrize(("text", "meaning"), TWO_READINGS.items())
def test_two_readings_give_a_warning_or_a_refusal(text, meaning):
    statement = read_statement(f"0 = {text}", SCOPE)
    assert statement.relations[0].rhs == meaning
    assert statement.warnings
    with pytest.raises(InputError, match="two ways"):
        read_expression(text, SCOPE)


# The caret belongs under the character after the ¦.
REFUSED = {
    "x ¦( x + 1": "never closed",
    "(x + 1¦]": "does not close",
    "1/2¦x": "above or below",
    r"\lambda a/b¦c": "above or below",
    "1¦,000": "commas",
    "1 ¦000": "two numbers",
    "1.2¦.3": "point",
    "x + ¦* y": "not expected",
    "x +¦": "too early",
    "¦epx(x)": "Did you mean 'exp'",
    "¦W(x, y)": "not known as a function",
    "2¦F": "is a function",
    "¦exp(1, 2)": "takes 1 argument",
    "¦gamma(a, x)": "lowergamma",
    "1/¦(x - x)": "divides by zero",
    "¦log(0)": "undefined",
    "¦inf - inf": "undefined",
    "¦sqrt(-2)": "not a real number",
    "n!¦!": "double factorial",
    "5¦%": "percentage",
    r"a ¦\pm b": "two statements",
    r"¦\foo x": r"command \\foo",
    r"¦\int x\,dx": "limit",
    r"¦\int_0^1 x": "differential",
    r"\int_0^1 t\,d¦R(t)": "not known as a function",
    r"\int_0^1 t\,d¦F": "is a function",
    r"F¦^{-1}(x)": "inverse",
    r"X^{¦(1)}": "not a power",
    r"\sum_{k=1}^3 ¦x_k": "subscript",
    r"¦\bar{x + y}": "over a name",
    r"\frac{¦d^2 x}{dt}": "order",
    r"x¦\Big|_0^1": "evaluation",
    r"\begin{cases} 1 & x < 1 \\ ¦2 \end{cases}": "no condition",
    "¦__import__('os')": "not expected",
}


@pytest.mark.parametrize(("marked", "reason"), REFUSED.items())
def test_refusal_names_the_cause_and_points_at_it(marked, reason):
    before, after = marked.split("¦")
    with pytest.raises(InputError, match=reason) as caught:
        read_statement(before + after, SCOPE)
    line, caret = str(caught.value).splitlines()[-2:]
    assert line[caret.index("^") :] == after


def test_a_known_name_wins():
    scope = Scope({"e": e, "gamma": gamma, "xy": z, "d": d}, {"exp": F})
    assert read_expression("e^x + gamma(1 + x) + xy + exp(x)", scope) == e**x + gamma * (1 + x) + z + F(x)
    assert read_expression(r"xy + \mathrm{e}^x + \int_0^1 d t\,dt", scope) == z + exp(x) + Integral(
        d * t, (t, 0, 1)
    )


def test_a_name_may_be_a_symbol_and_a_function():
    scope = Scope({"V": z, "lambda": lam}, {"V": V, "lambda": f})
    assert read_expression("V + V(x - t, y)", scope) == z + V(x - t, y)
    assert read_statement(r"1 = \lambda(x - t)", scope).warnings


def test_a_function_takes_its_own_number_of_arguments():
    scope = Scope(functions={"q": sp.Lambda(t, t**2)})
    assert read_expression("q(3) + q'(3)", scope).doit() == 15
    with pytest.raises(InputError, match="takes 1 argument, not 2"):
        read_expression("q(1, 2)", scope)


def test_a_bound_variable_hides_a_value_and_captures_nothing():
    scope = Scope({"t": sp.Integer(5)}, {"q": sp.Lambda(z, z * s)})
    assert read_expression("t + integral(t, t, 0, 1)", scope).doit() == Rational(11, 2)
    assert read_expression("integral(q(s), s, 0, 1)", scope).doit() == s / 2


def test_spellings_of_a_name():
    assert len({name_key(name) for name in ("F_bar_1", "F_1_bar", "F1_bar", "F_{1}_bar")}) == 1
    assert name_key("K1") != name_key("k1")


@pytest.mark.parametrize(
    ("text", "relations"),
    [
        ("1 = 2", ["1 == 2"]),
        ("x + 1 > x ≥ 0", ["x + 1 > x", "x >= 0"]),
        (r"a \ne b, c != 1 and x \le 2.", ["a != b", "c != 1", "x <= 2"]),
        ("a = 1\nb = 2", ["a == 1", "b == 2"]),
        (r"$a = 1 \quad b = 2$", ["a == 1", "b == 2"]),
        (
            r"(7) \quad \begin{aligned} a &= b \\ &\quad + 1 \\ &= c \end{aligned}",
            ["a == b + 1", "b + 1 == c"],
        ),
        (r"\begin{align*} a &= 1 \\ -b &= 2 \end{align*}", ["a == 1", "-b == 2"]),
        (r"\begin{cases} a = 1 \\ b = 2 \end{cases}", ["a == 1", "b == 2"]),
        (r"a = b, \quad (3.1)", ["a == b"]),
    ],
)
def test_relations_are_kept_as_written(text, relations):
    assert [f"{r.lhs} {r.rel_op} {r.rhs}" for r in read_statement(text).relations] == relations


def test_conditions_after_for_are_not_asserted():
    statement = read_statement(r"x^2 > x \quad \text{for all } x > 1, y < 2")
    assert (len(statement.relations), statement.conditions) == (1, (x > 1, y < 2))


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("(x - 1)/(x - 1) = 1", (sp.Ne(x - 1, 0),)),
        ("sqrt(x - 1)^2 = x - 1", (x - 1 >= 0,)),
        ("exp(ln(x - 1)) = x - 1", (x - 1 > 0,)),
        ("1/(x - 1) + ln(x - 2) + x/x = 1", ()),
    ],
)
def test_a_domain_that_cancels_is_reported(text, domain):
    statement = read_statement(text)
    assert statement.defined_where == domain
    assert len(statement.warnings) == len(domain)


def test_a_condition_is_not_decided_by_assumed_signs():
    assert read_statement("a = 1 if c < 0").conditions == (sp.Lt(c, 0, evaluate=False),)


def test_conditions_are_joined_by_and_or_and_not():
    cases = read_expression("piecewise(1 if a < 1 or not (b < 2 and c < 3); 0 otherwise)")
    assert cases == sp.Piecewise((1, (a < 1) | ~((b < 2) & (c < 3))), (0, True))


@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "exp(exp(exp(9^9)))",
        "exp(exp(exp(exp(exp(2)))))",
        "0.5^" * 30 + "2",
        "exp(-" * 25 + "2" + ")" * 25,
        "polygamma(200, 1000)",
        "x" + "'" * 5000,
        "1000000!",
        "gamma(10^9)",
        "lowergamma(10^6, x)",
        "binomial(10^9, 10^8)",
        "1e999999999",
        "9" * 5000,
        "10^5000",
        "(2x)^999999",
        "(2^x)^(999999/x)",
        "exp(999999*ln(999))",
        "sqrt(10^3000 + 1)",
        "24^0.423456789",
        "*".join(["1e3000"] * 100),
        "+".join(f"1/(10^900 + {i})" for i in range(500)),
        "(" * 500 + "x" + ")" * 500,
        "x^" * 2000 + "x",
        r"\ln " * 2000 + "x",
        r"\sqrt" * 2000 + "2",
        r"\bar" * 2000 + " x",
        "x" + "+x" * 20000,
    ],
    ids=lambda text: text[:24],
)
def test_limits(text):
    with pytest.raises(InputError, match=r"at most|more than|too deeply|lacks an argument"):
        read_expression(text)


def test_limits_are_far_above_real_use():
    assert read_expression("x" + " + x" * 3000) == 3001 * x
    assert read_expression("1e-300 * 10^1000 * 2^0.123456789 * exp(-1e5)").is_positive
    assert read_expression("(" * 25 + "x" + " + 1)" * 25) == x + 25
