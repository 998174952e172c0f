"""Bounds that survive ∞/∞ and 0·∞, for the neighbourhood of 0 and for tails.

Over a range of a positive variable, an expression is written as factor × exp(exponent). The factor is an
Interval and the exponent stays a formula, so that equal rates of growth cancel exactly. A sum is divided by its
largest term. Which term is taken for the largest affects only how tight the bound is.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp
from flint import arb

from symmaint.numerics import special
from symmaint.numerics.intervals import INTERVALS, UNDEFINED, Interval
from symmaint.numerics.kinks import Values, is_smooth, resolved, value_of
from symmaint.numerics.program import program, symbols_of
from symmaint.numerics.special import INFINITY, ONE, ZERO

VARIABLE = sp.Dummy("x", positive=True)

_LOG = sp.log(VARIABLE)
_UNITY = Interval(ONE, ONE)
_DEEPEST = 40
_MOST_DERIVATIVES = 3
_LARGEST_TO_EXPAND = 250


class Form(NamedTuple):
    factor: Interval
    exponent: sp.Expr = sp.S.Zero

    def times(self, other: "Form") -> "Form":
        return Form(self.factor * other.factor, self.exponent + other.exponent)


class Growth:
    """The forms of expressions in `VARIABLE` over `span`, which lies within [0, ∞]."""

    def __init__(self, span: Interval, values: Values) -> None:
        self._span, self._values = span, values
        # The open end that the span reaches, as the direction of log x: -1 for 0, 1 for ∞, else 0.
        self._direction = int(span.high == INFINITY) - int(span.low.is_zero())
        self._forms: dict[sp.Expr, Form] = {}
        self._ranges: dict[sp.Expr, Interval] = {}
        self._depth = self._derivatives = 0

    def bounds(self, expr: sp.Expr) -> Interval:
        factor, exponent = self.form(expr)
        return factor * self._range(exponent).exp()

    def signed(self, expr: sp.Expr) -> Interval:
        """Bounds on `expr` divided by something positive and continuous; 0 and ∞ themselves are left out."""
        return self.form(expr).factor

    def sign(self, expr: sp.Expr) -> int | None:
        return self.signed(expr).sign

    def integral(self, expr: sp.Expr) -> Interval:
        """Bounds on the integral of `expr` over a span that reaches 0 or ∞."""
        factor, exponent = self._remainder(expr)
        return factor * self._at_start(exponent).exp()

    def form(self, expr: sp.Expr) -> Form:
        if expr not in self._forms:
            if VARIABLE not in symbols_of(expr) or self._depth > _DEEPEST:
                return Form(self._plain(expr))
            self._depth += 1
            form = _RULES.get(expr.func, Growth._other)(self, expr)
            if form.factor.sign is None and self._direction and not (expr.is_Mul or expr.is_Pow):
                form = self._sharper(expr) or form
            self._depth -= 1
            self._forms[expr] = form
        return self._forms[expr]

    def _plain(self, expr: sp.Expr, span: Interval | None = None) -> Interval:
        symbols = symbols_of(expr)
        here = span or self._span
        operands = (here if symbol == VARIABLE else Interval.of(self._values[symbol]) for symbol in symbols)
        return program(expr, symbols, INTERVALS)(*operands)

    def _start(self) -> arb:
        return self._span.high if self._span.low.is_zero() else self._span.low

    def _at_start(self, expr: sp.Expr) -> Interval:
        return self._plain(expr, Interval.of(self._start()))

    def _range(self, exponent: sp.Expr) -> Interval:
        if exponent not in self._ranges:
            terms = _terms(exponent)
            bound = reduce(
                Interval.__add__, (self._plain(weight) * self._plain(atom) for atom, weight in terms)
            )
            self._ranges[exponent] = bound
            if len(terms) > 1 and all(_is_logarithm(atom) for atom, _ in terms):
                moved = self._span.log() - Interval.of(self._start()).log()
                bound = bound.meet(self._at_start(exponent) + self._plain(_log_slope(exponent)) * moved)
            elif len(terms) > 1 or not bound.is_bounded:
                self._depth += 1
                if not _is_logarithm(terms[0][0]) or len(terms) > 1:
                    factor, inner = self._of_exponent(exponent)
                    bound = bound.meet(factor * self._range(inner).exp())
                self._depth -= 1
            self._ranges[exponent] = bound
        return self._ranges[exponent]

    def _of_exponent(self, exponent: sp.Expr) -> Form:
        return self._sum(self.form(weight).times(self.form(atom)) for atom, weight in _terms(exponent))

    def _sum(self, forms: Iterable[Form]) -> Form:
        terms = [form for form in forms if form.factor.sign != 0]
        if not terms:
            return Form(Interval(ZERO, ZERO))
        leader = reduce(self._larger, terms)
        shares = (term.factor * self._range(term.exponent - leader.exponent).exp() for term in terms)
        return Form(reduce(Interval.__add__, shares), leader.exponent)

    def _larger(self, first: Form, second: Form) -> Form:
        lead = self._range(second.exponent - first.exponent)
        if not lead.is_bounded:
            return second if lead.low.is_finite() else first
        ratio = ((lead.low + lead.high) / 2).exp() * abs(second.factor).high / abs(first.factor).high
        return second if ratio > 1 else first

    def _power(self, base: Form, exponent: sp.Expr) -> Form:
        return Form(base.factor ** self._plain(exponent), _scaled(base.exponent, exponent))

    def _pow(self, expr: sp.Pow) -> Form:
        if VARIABLE in symbols_of(expr.exp):
            return self._exponential(expr.exp * sp.log(expr.base))
        return self._power(self.form(expr.base), expr.exp)

    def _exponential(self, argument: sp.Expr) -> Form:
        """A term joins the exponent only if it is continuous, as the exponent will be differentiated."""
        factor, exponent = _UNITY, sp.S.Zero
        for atom, weight in _terms(_expanded(resolved(argument, VARIABLE, self.sign))):
            if atom != 1 and is_smooth(atom, VARIABLE) and self.form(atom).factor.is_bounded:
                exponent += _scaled(atom, weight)
            else:
                factor *= (self._plain(weight) * self.bounds(atom)).exp()
        return Form(factor, exponent)

    def _log(self, expr: sp.log) -> Form:
        if _is_logarithm(expr):
            plain = self._plain(expr)
            return Form(Interval.of(plain.sign), sp.log(plain.sign * expr)) if plain.sign else Form(plain)
        factor, exponent = self.form(expr.args[0])
        return self._sum([Form(factor.log()), self._of_exponent(exponent)])

    def _upper_gamma(self, order: sp.Expr, argument: sp.Expr) -> Form | None:
        """Γ(a, z) is z^(a-1) e^(-z) times a factor that is monotone in z and tends to 1."""
        reach = self.bounds(argument)
        if VARIABLE in symbols_of(order) or not reach.low >= 1:
            return None
        low, high = (_gamma_tail_factor(value_of(order, self._values), end) for end in reach)
        kernel = self._power(self.form(argument), order - 1).times(self._exponential(-argument))
        return Form(low.hull(high)).times(kernel)

    def _lower_gamma(self, expr: sp.lowergamma) -> Form:
        """γ(a, z) is z^a/a times an average of e^(-t) over 0 < t < z."""
        order, argument = expr.args
        reach = self.bounds(argument)
        if VARIABLE in symbols_of(order) or not (reach.high <= 0.25 and self._plain(order).sign == 1):
            return self._other(expr)
        average = Interval((-reach).exp().low, ONE) / self._plain(order)
        return (
            Form(average).times(self._power(self.form(argument), order))
            if reach.low >= 0
            else Form(UNDEFINED)
        )

    def _tail_function(self, expr: sp.Function) -> Form:
        z = expr.args[-1]
        if expr.func is sp.erfc and self.sign(z) == 1:
            scale, form = 1 / sp.sqrt(sp.pi), self._upper_gamma(sp.S.Half, z**2)
        elif expr.func is sp.Ei:
            scale, form = sp.S.NegativeOne, self._upper_gamma(sp.S.Zero, -z)
        elif expr.func is sp.expint:
            scale, form = z ** (expr.args[0] - 1), self._upper_gamma(1 - expr.args[0], z)
        else:
            scale, form = sp.S.One, self._upper_gamma(*expr.args) if expr.func is sp.uppergamma else None
        return self._other(expr) if form is None else self.form(scale).times(form)

    def _switched(self, expr: sp.Expr) -> Form:
        smooth = resolved(expr, VARIABLE, self.sign)
        if smooth != expr:
            return self.form(smooth)
        if expr.func is sp.Abs:
            factor, exponent = self.form(expr.args[0])
            return Form(abs(factor), exponent)
        return self._other(expr)

    def _other(self, expr: sp.Expr) -> Form:
        if not isinstance(expr, sp.Function) or not all(isinstance(part, sp.Expr) for part in expr.args):
            return Form(self._plain(expr))
        skeleton, slots = _skeleton(expr)
        inner = [self.bounds(part) for part in expr.args if VARIABLE in symbols_of(part)]
        others = [symbol for symbol in symbols_of(skeleton) if symbol not in slots]
        compiled = program(skeleton, (*slots, *others), INTERVALS)
        return Form(compiled(*inner, *(Interval.of(self._values[symbol]) for symbol in others)))

    def _integral_node(self, expr: sp.Integral) -> Form:
        _, low, high = expr.limits[-1]
        inside = sp.Integral(expr.function, *expr.limits[:-1]) if len(expr.limits) > 1 else expr.function
        if not self._direction or VARIABLE in inside.free_symbols or not is_smooth(expr, VARIABLE):
            return self._other(expr)
        end = sp.oo if self._direction > 0 else sp.S.Zero
        if {low, high} == {VARIABLE, end}:
            form = self._vanishing(expr)
        else:
            form = self._diverging(expr) if self._direction > 0 else None
        return form if form is not None and form.factor.is_bounded else self._other(expr)

    def _log_derivative(self, integrand: sp.Expr) -> tuple[Form, Interval]:
        """The integrand on the scale of |log x|, and the range of its exponent's slope there."""
        form = self.form(integrand).times(self.form(VARIABLE))
        return form, self._direction * self.bounds(_log_slope(form.exponent))

    def _remainder(self, integrand: sp.Expr) -> Form:
        """The integral between x and the open end: under an exponent that falls, e^E over its rate of fall."""
        form, slope = self._log_derivative(integrand)
        if form.factor.sign == 0:
            return Form(form.factor)
        return Form(form.factor / -slope, form.exponent) if slope.sign == -1 else Form(UNDEFINED)

    def _vanishing(self, expr: sp.Expr) -> Form:
        """The form of what is 0 at the open end, from that of its derivative."""
        self._derivatives += 1
        factor, exponent = self._remainder(derivative(expr))
        self._derivatives -= 1
        return Form(-self._direction * factor, exponent)

    def _diverging(self, expr: sp.Integral) -> Form | None:
        """The value at half the start, plus an integral under a rising exponent over at least a doubling."""
        wider = Growth(Interval(self._span.low / 2, INFINITY), self._values)
        form, slope = wider._log_derivative(derivative(expr))
        if slope.sign != 1:
            return None
        share = (1 - (-slope * arb(2).log()).exp()).hull(_UNITY) / slope
        return self._sum([Form(wider._at_start(expr)), Form(form.factor * share, form.exponent)])

    def _sharper(self, expr: sp.Expr) -> Form | None:
        """Another way to a sign, when the largest terms cancel at the open end."""
        if self._derivatives < _MOST_DERIVATIVES and self._direction < 0 and self._is_zero_at_zero(expr):
            form = self._vanishing(expr)
            if form.factor.sign:
                return form
        if not expr.is_Add or _size(expr) > _LARGEST_TO_EXPAND:
            return None
        large = frozenset(node for node in expr.atoms(sp.erf, sp.lowergamma) if self._is_large(node.args[-1]))
        numerator, denominator = _over_one_denominator(expr, large)
        if numerator == expr:
            return None
        form = self.form(numerator).times(self._power(self.form(denominator), sp.S.NegativeOne))
        return form if form.factor.sign is not None else None

    def _is_large(self, expr: sp.Expr) -> bool:
        return expr.free_symbols <= {VARIABLE, *self._values} and bool(self.bounds(expr).low >= 1)

    def _is_zero_at_zero(self, expr: sp.Expr) -> bool:
        if not is_smooth(expr, VARIABLE) or _size(expr) > _LARGEST_TO_EXPAND:
            return False
        # A finite ball shows that every part is finite at 0, so that the value there is the limit.
        at_zero = value_of(expr, {**self._values, VARIABLE: ZERO})
        return at_zero.is_zero() or (at_zero.is_finite() and at_zero.contains(0) and _cancels_at_zero(expr))


_RULES: dict[type, Callable[..., Form]] = {
    sp.Dummy: lambda growth, expr: Form(_UNITY, _LOG),
    sp.Add: lambda growth, expr: growth._sum(map(growth.form, expr.args)),
    sp.Mul: lambda growth, expr: reduce(Form.times, map(growth.form, expr.args)),
    sp.Pow: Growth._pow,
    sp.exp: lambda growth, expr: growth._exponential(expr.args[0]),
    sp.log: Growth._log,
    sp.lowergamma: Growth._lower_gamma,
    sp.Integral: Growth._integral_node,
    sp.UnevaluatedExpr: lambda growth, expr: growth.form(expr.args[0]),
    **dict.fromkeys((sp.uppergamma, sp.erfc, sp.Ei, sp.expint), Growth._tail_function),
    **dict.fromkeys((sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.sign, sp.Heaviside), Growth._switched),
    **dict.fromkeys((sp.sinh, sp.cosh), lambda growth, expr: growth.form(expr.rewrite(sp.exp, deep=False))),
}


def _gamma_tail_factor(order: arb, z: arb) -> Interval:
    """Γ(a, z) z^(1-a) e^z, which lies between 1 and 1/(1 - (a-1)/z)."""
    if z > 2**40 * (abs(order) + 1):
        return _UNITY.hull(1 / (1 - Interval.of(order - 1) / z))
    return Interval.of(special.upper_gamma(order, z) / special.gamma_kernel(order, z))


def _is_logarithm(expr: sp.Expr) -> bool:
    """Whether this is log x, log |log x|, and so on."""
    if expr.func is not sp.log:
        return False
    inner = expr.args[0]
    return inner == VARIABLE or _is_logarithm(inner) or (inner.is_Mul and _is_logarithm(-inner))


_cached = lru_cache(maxsize=8192)
_size = _cached(sp.count_ops)


@_cached
def derivative(expr: sp.Expr) -> sp.Expr:
    return expr.diff(VARIABLE)


@_cached
def _terms(exponent: sp.Expr) -> tuple[tuple[sp.Expr, sp.Expr], ...]:
    """A sum as pairs of a part in the variable and its constant weight."""
    weights: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(exponent):
        factors = sp.sift(sp.Mul.make_args(term), lambda factor: VARIABLE in factor.free_symbols)
        atom = sp.Mul(*factors[True])
        weights[atom] = weights.get(atom, sp.S.Zero) + sp.Mul(*factors[False])
    return tuple(weights.items())


@_cached
def _scaled(exponent: sp.Expr, weight: sp.Expr) -> sp.Expr:
    parts = sp.Add.make_args(sp.expand_mul(weight))
    return sp.Add(*(term * part for term in sp.Add.make_args(exponent) for part in parts))


@_cached
def _log_slope(exponent: sp.Expr) -> sp.Expr:
    return sp.Add(*(weight * VARIABLE * derivative(atom) for atom, weight in _terms(exponent)))


@_cached
def _expanded(expr: sp.Expr) -> sp.Expr:
    """Multiplied out, so that equal terms look alike. Integrals and high powers are left whole."""
    whole = [*expr.atoms(sp.Integral), *(node for node in expr.atoms(sp.Pow) if _is_unwieldy(node))]
    masks = {node: sp.Dummy() for node in whole}
    expanded = sp.expand(expr.xreplace(masks), power_exp=False)
    return expanded.xreplace({mask: node for node, mask in masks.items()})


def _is_unwieldy(power: sp.Pow) -> bool:
    return power.base.is_Add and power.exp not in (2, 3)


@_cached
def _over_one_denominator(expr: sp.Expr, large: frozenset[sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    """As a quotient, with the functions in `large` written through their small complements."""
    complements = {node: node.rewrite(sp.erfc if node.func is sp.erf else sp.uppergamma) for node in large}
    terms = [sp.fraction(term, exact=True) for term in sp.Add.make_args(expr.xreplace(complements))]
    sums = [
        sp.Mul(*(factor for factor in sp.Mul.make_args(below) if factor.as_base_exp()[0].is_Add))
        for _, below in terms
    ]
    denominator = sp.Mul(*dict.fromkeys(sums))
    return _expanded(sp.Add(*(above * (denominator / below) for above, below in terms))), denominator


@_cached
def _cancels_at_zero(expr: sp.Expr) -> bool:
    return sp.expand(expr.subs(VARIABLE, 0)) == 0


@_cached
def _skeleton(call: sp.Function) -> tuple[sp.Expr, tuple[sp.Symbol, ...]]:
    """The call with a fresh symbol for each argument that holds the variable."""
    slots = {index: sp.Dummy() for index, part in enumerate(call.args) if VARIABLE in part.free_symbols}
    return call.func(*(slots.get(index, part) for index, part in enumerate(call.args))), tuple(slots.values())
