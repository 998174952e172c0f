"""A formula as an element of a field, in which equal things look alike."""

import functools
import operator
from collections.abc import Hashable

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra.anchoring import anchored
from symmaint.algebra.facts import Facts
from symmaint.algebra.field import HIGHEST_PLAIN_POWER, Field, OutOfGenerators
from symmaint.algebra.ratio import GaveUp, Ratio
from symmaint.algebra.substitution import substitute
from symmaint.algebra.terms import terms_of, total
from symmaint.notation import Stieltjes

_FIELD_SIZES = (24, 160)
_LONGEST_RECURRENCE = 40
_THROUGH_EXP = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc, sp.sinh, sp.cosh, sp.tanh, sp.coth)
_THROUGH_GAMMA = (sp.factorial, sp.beta)
_PRIMITIVE = sp.Function("primitive")
_ODD = (sp.erf, sp.erfi, sp.atan, sp.asin)


def cancels(expr: sp.Expr, facts: Facts | None = None) -> bool:
    """Whether `expr` is zero by algebra, recurrences and the linearity of integrals."""
    if expr == 0:
        return True
    for size in _FIELD_SIZES:
        field = Field(size, facts or Facts())
        try:
            return field.vanishes(_Reader(field).read(_with_contiguous_series(expr)))
        except OutOfGenerators:
            continue
        except GaveUp:
            break
    return False


class _Reader:
    def __init__(self, field: Field) -> None:
        self.field = field
        self._known: dict[sp.Basic, Ratio] = {}

    def read(self, expr: sp.Basic) -> Ratio:
        if expr not in self._known:
            self._known[expr] = self._read(expr)
        return self._known[expr]

    def _read(self, expr: sp.Basic) -> Ratio:
        field, read = self.field, self.read
        if expr.is_Rational:
            return field.number(expr.p, expr.q)
        if expr.is_Add or expr.is_Mul:
            return functools.reduce(operator.add if expr.is_Add else operator.mul, map(read, expr.args))
        if expr.is_Pow:
            if expr.exp.is_Integer and abs(expr.exp) <= HIGHEST_PLAIN_POWER:
                divisor = read(expr.base)
                if expr.exp < 0 and field.vanishes(divisor):
                    raise GaveUp
                return divisor ** int(expr.exp)
            return field.exp(read(expr.exp) * field.log(read(expr.base)))
        if expr is sp.E or isinstance(expr, sp.exp):
            return field.exp(read(expr.as_base_exp()[1]))
        if expr is sp.I:
            return field.exp(field.log(field.number(-1)) * field.number(1, 2))
        if expr.is_Float or expr in (sp.oo, -sp.oo, sp.zoo, sp.nan):
            raise GaveUp
        if isinstance(expr, sp.Integral | Stieltjes):
            return self._integral(expr)
        if isinstance(expr, sp.Derivative | sp.Subs):
            return self._derivative(expr)
        return self._function(expr) if isinstance(expr, sp.Function) else field.applied(expr, [], expr)

    def _function(self, expr: sp.Function) -> Ratio:
        field, read, last = self.field, self.read, expr.args[-1]
        if isinstance(expr, sp.log):
            return field.log(read(last))
        if isinstance(expr, _THROUGH_EXP + _THROUGH_GAMMA):
            return read(expr.rewrite(sp.exp if isinstance(expr, _THROUGH_EXP) else sp.gamma, deep=False))
        if isinstance(expr, sp.erfc):
            return -read(sp.erf(last)) + 1
        if isinstance(expr, sp.gamma):
            return self._gamma(last)
        if isinstance(expr, sp.uppergamma):
            return self._upper_gamma(*expr.args)
        if isinstance(expr, sp.lowergamma):
            return self._gamma(expr.args[0]) - self._upper_gamma(*expr.args)
        if isinstance(expr, sp.expint):
            return read(last ** (expr.args[0] - 1)) * self._upper_gamma(1 - expr.args[0], last)
        if isinstance(expr, sp.Ei) and last.is_negative:
            return -self._upper_gamma(sp.S.Zero, -last)
        if isinstance(expr, _ODD):
            for (known,), value in field.applications(expr.func):
                if field.equal(known, -read(last)):
                    return -value
        if isinstance(expr, sp.hyper):
            return self._opaque((sp.hyper, len(expr.ap)), (*expr.ap, *expr.bq, last), expr)
        return self._opaque(expr.func, expr.args, expr)

    def _opaque(self, name: Hashable, arguments: tuple[sp.Basic, ...], meaning: sp.Expr) -> Ratio:
        if any(not isinstance(each, sp.Expr) or each.is_infinite for each in arguments):
            return self.field.applied((name, arguments), [], meaning)
        return self.field.applied(name, [self.read(each) for each in arguments], meaning)

    def _gamma(self, argument: sp.Expr) -> Ratio:
        wanted = self.read(argument)
        for (order,), value in self.field.applications(sp.gamma):
            steps = (wanted - order).integer
            if steps is not None and abs(steps) <= _LONGEST_RECURRENCE:
                for step in range(steps):
                    value *= order + step
                for step in range(steps, 0):
                    value /= order + step
                return value
        return self.field.applied(sp.gamma, [wanted], sp.gamma(argument))

    def _upper_gamma(self, index: sp.Expr, argument: sp.Expr) -> Ratio:
        """By the recurrence Γ(a + 1, x) = a Γ(a, x) + x^a exp(-x)."""
        field, wanted, x = self.field, self.read(index), self.read(argument)

        def boundary(order: Ratio) -> Ratio:
            return field.exp(order * field.log(x) - x)

        for (order, known), value in field.applications(sp.uppergamma):
            steps = (wanted - order).integer
            if steps is not None and abs(steps) <= _LONGEST_RECURRENCE and field.equal(known, x):
                for step in range(steps):
                    value = value * (order + step) + boundary(order + step)
                for step in range(-1, steps - 1, -1):
                    value = (value - boundary(order + step)) / (order + step)
                return value
        return field.applied(sp.uppergamma, [wanted, x], sp.uppergamma(index, argument, evaluate=False))

    def _derivative(self, expr: sp.Derivative | sp.Subs) -> Ratio:
        is_moved = isinstance(expr, sp.Subs)
        inner, point = (
            (expr.expr, dict(zip(expr.variables, expr.point, strict=True))) if is_moved else (expr, {})
        )
        if isinstance(inner, sp.Derivative) and _is_partial(inner):
            counts = [inner.variables.count(argument) for argument in inner.expr.args]
            arguments = tuple(substitute(argument, point) for argument in inner.expr.args)
            return self._opaque((inner.expr.func, *counts), arguments, expr)
        worked = inner.expr.diff(*inner.variable_count) if isinstance(inner, sp.Derivative) else inner
        worked = substitute(worked, point)
        return self.field.applied(expr, [], expr) if worked.has(expr) else self.read(worked)

    def _integral(self, expr: sp.Integral | Stieltjes) -> Ratio:
        """A sum of constants times differences of unknown antiderivatives, one for each kernel."""
        u = _bound_variable(_height(expr))
        if isinstance(expr, Stieltjes):
            return self._stieltjes(expr, u)
        *inner, outer = expr.limits
        if len(outer) != 3:
            return self.field.applied(expr, [], expr)
        integrand = sp.Integral(expr.function, *inner) if inner else expr.function
        result = self.field.number(0)
        for part, low, high in anchored(substitute(integrand, {outer[0]: u}), u, *outer[1:]):
            for kernel, constant in self._kernels(part, u):
                result += constant * (self._primitive(kernel, u, high) - self._primitive(kernel, u, low))
        return result

    def _stieltjes(self, expr: Stieltjes, u: sp.Symbol) -> Ratio:
        result = self.field.number(0)
        measures = terms_of(substitute(expr.integrator, {expr.variable: u}), u)
        # A lower end that may be 0 takes in an atom there, unlike an upper one.
        start = "at" if expr.low.is_positive else "from"
        if not expr.low.is_positive:
            measures = {total(measures): sp.S.One}
        for measure, weight in measures.items():
            integrand = weight * substitute(expr.integrand, {expr.variable: u})
            for kernel, constant in self._kernels(integrand, u) if measure != 1 or start == "from" else ():
                ends = (
                    self._unknown(("at", measure), kernel, u, expr.high),
                    self._unknown((start, measure), kernel, u, expr.low),
                )
                result += constant * (ends[0] - ends[1])
        return result

    def _kernels(self, integrand: sp.Expr, u: sp.Symbol) -> list[tuple[Ratio, Ratio]]:
        field, value = self.field, self.read(total(terms_of(integrand, u)))
        varying = field.number(1)
        for polynomial, count in value.bottom.factor()[1]:
            if field.holding(Ratio.whole(polynomial), u):
                varying *= Ratio.whole(polynomial) ** int(count)
        fixed = Ratio.whole(value.bottom) / varying
        indices = field.holding(Ratio.whole(value.top), u)
        return [
            (field.monomial(indices, degrees) / varying, constant / fixed)
            for degrees, constant in field.split(value.top, indices).items()
        ]

    def _primitive(self, kernel: Ratio, u: sp.Symbol, end: sp.Expr) -> Ratio:
        degree = int(kernel.top.total_degree())
        if not end.is_infinite and (kernel - self.read(u) ** degree).integer == 0:
            return self.read(end) ** (degree + 1) * self.field.number(1, degree + 1)
        return self._unknown("primitive", kernel, u, end)

    def _unknown(self, name: Hashable, kernel: Ratio, u: sp.Symbol, end: sp.Expr) -> Ratio:
        symbols = (self.field.meaning(kernel).free_symbols - {u}) | end.free_symbols
        if isinstance(name, tuple):
            symbols |= name[1].free_symbols - {u}
        meaning = _PRIMITIVE(sp.Dummy(), *symbols)
        if end.is_infinite:
            return self.field.applied((name, u, end), [kernel], meaning)
        return self.field.applied((name, u), [kernel, self.read(end)], meaning)


def _is_partial(derivative: sp.Derivative) -> bool:
    """Whether it differentiates an unknown function with respect to whole arguments."""
    arguments = derivative.expr.args
    return isinstance(derivative.expr, AppliedUndef) and all(
        count.is_Integer and variable in arguments and sum(each.has(variable) for each in arguments) == 1
        for variable, count in derivative.variable_count
    )


def _height(expr: sp.Basic) -> int:
    own = len(expr.limits) if isinstance(expr, sp.Integral) else isinstance(expr, Stieltjes)
    inside = expr.args[:1] if isinstance(expr, sp.Integral) else expr.args
    return own + max(map(_height, inside), default=0)


@functools.cache
def _bound_variable(height: int) -> sp.Dummy:
    return sp.Dummy(f"u{height}", real=True)


def _with_contiguous_series(expr: sp.Expr) -> sp.Expr:
    """Express the derivative of an integrated binomial or exponential series through that series."""
    known = {}
    for series in expr.atoms(sp.hyper):
        if len(series.bq) == 1 and len(series.ap) <= 2 and (order := series.bq[0] - 1) in series.ap:
            z = series.argument
            others = list(series.ap)
            others.remove(order)
            summed = (1 - z) ** -others[0] if others else sp.exp(z)
            shifted = sp.hyper([each + 1 for each in series.ap], [order + 2], z)
            known[shifted] = (order + 1) * (summed - series) / (z * sp.Mul(*others))
    return expr.xreplace(known) if known else expr
