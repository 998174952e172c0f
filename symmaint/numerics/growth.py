"""Bounds that survive ∞/∞ and 0·∞, for the neighbourhood of 0 and for tails.

Over a range of a positive variable, an expression is written as factor × exp(exponent). The factor is an
Interval and the exponent stays a formula, so that equal rates of growth cancel exactly. A sum is divided by
its largest term. Which term is taken for the largest affects only how tight the bound is.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import sympy as sp
from flint import arb

from symmaint.numerics import special
from symmaint.numerics.exponents import (
    COMPLEMENTS,
    VARIABLE,
    derivative,
    expanded,
    is_logarithm,
    is_zero_at_zero,
    log_slope,
    masked,
    over_one_denominator,
    scaled,
    size_of,
    skeleton_of,
    slope_in_leading_logarithm,
    terms_of,
)
from symmaint.numerics.functions import tricomi
from symmaint.numerics.intervals import INTERVALS, UNDEFINED, Interval
from symmaint.numerics.kinks import Values, is_smooth, resolved, value_of
from symmaint.numerics.program import program, symbols_of
from symmaint.numerics.special import INFINITY, ONE, ZERO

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

    def __init__(self, span: Interval, values: Values, thorough: bool = False) -> None:
        self._span, self._values = span, values
        # The open end that the span reaches, as the direction of log x: -1 for 0, 1 for ∞, else 0.
        self._direction = int(span.high == INFINITY) - int(span.low.is_zero())
        self._thorough = thorough or bool(self._direction)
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
            if form.factor.sign is None and self._thorough and not (expr.is_Mul or expr.is_Pow):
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
            terms = terms_of(exponent)
            bound = reduce(
                Interval.__add__, (self._plain(weight) * self._plain(atom) for atom, weight in terms)
            )
            self._ranges[exponent] = bound
            if len(terms) > 1 and all(is_logarithm(atom) for atom, _ in terms):
                leading, slope = slope_in_leading_logarithm(exponent)
                moved = self._plain(leading) - self._at_start(leading)
                bound = bound.meet(self._at_start(exponent) + self._plain(slope) * moved)
            elif len(terms) > 1 or not (bound.is_bounded or is_logarithm(terms[0][0])):
                self._depth += 1
                factor, inner = self._of_exponent(exponent)
                bound = bound.meet(factor * self._range(inner).exp())
                self._depth -= 1
            self._ranges[exponent] = bound
        return self._ranges[exponent]

    def _of_exponent(self, exponent: sp.Expr) -> Form:
        return self._sum(self.form(weight).times(self.form(atom)) for atom, weight in terms_of(exponent))

    def _sum(self, forms: Iterable[Form]) -> Form:
        factors: dict[sp.Expr, Interval] = {}
        for factor, exponent in forms:
            factors[exponent] = factors[exponent] + factor if exponent in factors else factor
        terms = [Form(factor, exponent) for exponent, factor in factors.items() if factor.sign != 0]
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
        return Form(base.factor ** self._plain(exponent), scaled(base.exponent, exponent))

    def _pow(self, expr: sp.Pow) -> Form:
        if VARIABLE in symbols_of(expr.exp):
            return self._exponential(expr.exp * sp.log(expr.base))
        return self._power(self.form(expr.base), expr.exp)

    def _exponential(self, argument: sp.Expr) -> Form:
        """A term joins the exponent only if it is continuous, as the exponent will be differentiated."""
        factor, exponent = _UNITY, sp.S.Zero
        for atom, weight in terms_of(expanded(resolved(argument, VARIABLE, self.sign))):
            # A bounded wave would leave the exponent's slope without a sign.
            is_wave = self._direction > 0 and atom.has(sp.sin, sp.cos) and self._plain(atom).is_bounded
            if atom != 1 and not is_wave and is_smooth(atom, VARIABLE) and self.form(atom).factor.is_bounded:
                exponent += scaled(atom, weight)
            else:
                factor *= (self._plain(weight) * self.bounds(atom)).exp()
        return Form(factor, exponent)

    def _log(self, expr: sp.log) -> Form:
        if is_logarithm(expr):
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

    def _tricomi(self, expr: tricomi) -> Form:
        a, b, z = expr.args
        form = self._upper_gamma(1 - a, z) if a == b else None
        return self._other(expr) if form is None else form.times(self._exponential(z))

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
        skeleton, slots = skeleton_of(expr)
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
        form = None
        if {low, high} == {VARIABLE, end}:
            form = self._vanishing(expr)
        elif self._direction > 0:
            form = self._diverging(expr)
        return form if form is not None and form.factor.is_bounded else self._other(expr)

    def _primitive(self, integrand: sp.Expr) -> tuple[Form, Interval]:
        """A form A·e^H such that the integrand on the scale s = |log x| is A times d(e^H)/ds, and dH/ds.

        The exponent H is the integrand's, less the exponent of its slope, which is the first step of
        integration by parts. So between two points the integral is A times the change in e^H.
        """
        factor, exponent = self.form(integrand).times(self.form(VARIABLE))
        scale = self.form(log_slope(exponent)).exponent
        slope = log_slope(exponent - scale)
        rate, rate_exponent = self.form(slope)
        ratio = self._direction * rate * self._range(rate_exponent - scale).exp()
        return Form(factor / ratio, exponent - scale), self._direction * self.bounds(slope)

    def _remainder(self, integrand: sp.Expr) -> Form:
        """The integral between x and the open end, if e^H dies away there."""
        if self.sign(integrand) == 0:
            return Form(Interval(ZERO, ZERO))
        (factor, exponent), slope = self._primitive(integrand)
        return Form(-factor, exponent) if slope.sign == -1 else Form(UNDEFINED)

    def _vanishing(self, expr: sp.Expr) -> Form:
        """The form of what is 0 at the open end, from that of its derivative."""
        self._derivatives += 1
        factor, exponent = self._remainder(derivative(expr))
        self._derivatives -= 1
        return Form(-self._direction * factor, exponent)

    def _diverging(self, expr: sp.Integral) -> Form | None:
        """The value at half the start, plus an integral under a rising exponent over at least a doubling."""
        wider = Growth(Interval(self._span.low / 2, INFINITY), self._values)
        (factor, exponent), slope = wider._primitive(derivative(expr))
        if slope.sign != 1:
            return None
        share = (1 - (-slope * arb(2).log()).exp()).hull(_UNITY)
        return self._sum([Form(wider._at_start(expr)), Form(factor * share, exponent)])

    def _sharper(self, expr: sp.Expr) -> Form | None:
        """Another way to a sign, when the largest terms cancel."""
        if self._direction and self._derivatives < _MOST_DERIVATIVES and self._tends_to_zero(expr):
            form = self._vanishing(expr)
            if form.factor.sign:
                return form
        if not expr.is_Add or size_of(expr) > _LARGEST_TO_EXPAND:
            return None
        large = frozenset(node for node in expr.atoms(*COMPLEMENTS) if self._is_large(node.args[-1]))
        numerator, denominator = over_one_denominator(expr, large)
        if numerator == expr:
            return None
        form = self.form(numerator).times(self._power(self.form(denominator), sp.S.NegativeOne))
        return form if form.factor.sign is not None else None

    def _is_large(self, expr: sp.Expr) -> bool:
        return expr.free_symbols <= {VARIABLE, *self._values} and bool(self.bounds(expr).low >= 1)

    def _tends_to_zero(self, expr: sp.Expr) -> bool:
        """Whether `expr` is a continuous function of parts that die away, and is 0 when they are."""
        if not is_smooth(expr, VARIABLE) or size_of(expr) > _LARGEST_TO_EXPAND:
            return False
        skeleton, slots = masked(expr, tuple(dict.fromkeys(self._dying_parts(expr))))
        if VARIABLE in symbols_of(skeleton) or any(node.has(*slots) for node in skeleton.atoms(sp.Integral)):
            return False
        # A finite ball shows that every step is finite there, so that the value is the limit.
        limit = value_of(skeleton, {**self._values, **dict.fromkeys(slots, ZERO)})
        return limit.is_zero() or (
            limit.is_finite() and limit.contains(0) and is_zero_at_zero(skeleton, slots)
        )

    def _dying_parts(self, expr: sp.Expr) -> Iterator[sp.Expr]:
        for part in () if isinstance(expr, sp.Integral | sp.hyper) else expr.args:
            if VARIABLE in symbols_of(part):
                factor, exponent = self.form(part)
                dies = factor.is_bounded and (self._direction * self.bounds(log_slope(exponent))).sign == -1
                yield from [part] if dies else self._dying_parts(part)


_RULES: dict[type, Callable[..., Form]] = {
    sp.Dummy: lambda growth, expr: Form(_UNITY, _LOG),
    sp.Add: lambda growth, expr: growth._sum(map(growth.form, expr.args)),
    sp.Mul: lambda growth, expr: reduce(Form.times, map(growth.form, expr.args)),
    sp.Pow: Growth._pow,
    sp.exp: lambda growth, expr: growth._exponential(expr.args[0]),
    sp.log: Growth._log,
    sp.lowergamma: Growth._lower_gamma,
    tricomi: Growth._tricomi,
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
