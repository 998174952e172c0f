"""The ratio as a function of one decision, with numbers for everything else."""

from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache

import sympy as sp
from flint import arb, ctx

from symmaint.algebra import substitute
from symmaint.errors import UndecidedError
from symmaint.methods.renewal.asymptote import REMOTE, hazard_limits, remote_parts
from symmaint.methods.renewal.cycle import Cycle, Terms, terms, total
from symmaint.methods.renewal.limits import formula_limit, is_endless, sum_of_limits, term_limit
from symmaint.methods.renewal.problem import Position, Problem
from symmaint.methods.renewal.stretches import Stretch
from symmaint.numerics.balls import ball_sign, to_ball
from symmaint.numerics.intervals import compile_interval
from symmaint.numerics.precision import working_precision
from symmaint.numerics.signs import sign_of
from symmaint.numerics.special import NAN, ZERO

Function = Callable[[arb], tuple[arb, ...]]

_SIGN_BITS = (64, 256, 1024)
_ACCURATE_BITS = 32


class Line:
    """The ratio along `x`. The other decision, if there is one, stays at `held`."""

    def __init__(self, problem: Problem, x: sp.Symbol, held: Position | None = None) -> None:
        self.problem, self.x, self.held = problem, x, held
        self.values = dict(problem.values)
        self._moving: dict[sp.Symbol, sp.Expr] = {}
        self.cycle = problem.cycle if held is None else self._hold(held)
        self.symbols = (*self.values, *self._moving)
        self._balls: dict[int, tuple[arb, ...]] = {}
        self._constants: dict[tuple[sp.Expr, int], arb] = {}
        self._signs: dict[sp.Expr, int | None] = {}
        self._parts: dict[Stretch, Function] = {}

    @cached_property
    def stretches(self) -> tuple[Stretch, ...]:
        return self.problem.stretches(self.cycle, self.x)

    @property
    def is_exact(self) -> bool:
        return not self._moving

    @cached_property
    def is_degenerate(self) -> bool:
        """Whether the held decision makes the cycle infinite, so that this one has no say."""
        return any(map(is_endless, self.values.values()))

    def position(self, point: sp.Expr) -> Position:
        return self.problem.position(self.x, point, self.cycle)

    def balls(self) -> tuple[arb, ...]:
        """The values of `symbols`, at the ambient precision."""
        if ctx.prec not in self._balls:
            own = self.problem.values
            balls = [self._ball(value) for value in self.values.values()]
            if self.held is not None and self._moving:
                formulas = self.problem.compiled(tuple(self._moving.values()), (self.held.stretch.x, *own))
                balls += formulas(self.held.enclose(), *balls[: len(own)])
            self._balls[ctx.prec] = tuple(balls)
        return self._balls[ctx.prec]

    def function(self, *formulas: sp.Expr) -> Function:
        compiled = self.problem.compiled(formulas, (self.x, *self.symbols))
        fixed: dict[int, Function] = {}

        def function(point: arb) -> tuple[arb, ...]:
            if ctx.prec not in fixed:
                fixed[ctx.prec] = compiled.fix(*self.balls())
            return fixed[ctx.prec](point)

        return function

    def parts(self, stretch: Stretch) -> Function:
        """`stretch.parts` as a function of x."""
        if stretch not in self._parts:
            self._parts[stretch] = self.function(*stretch.parts)
        return self._parts[stretch]

    def slope(self, stretch: Stretch, point: arb) -> arb:
        """A number with the sign of the ratio's derivative."""
        if (remote := self._remote(stretch, point)) is not None:
            return remote[0]
        marginal_cost, marginal_length, cost, length = self.parts(stretch)(point)
        return marginal_cost * length - marginal_length * cost

    def constant(self, expr: sp.Expr) -> arb:
        """A ball around a formula free of x, which holds zero only if that cannot be helped."""
        if expr.is_Number:
            return to_ball(expr)
        key = (expr, ctx.prec)
        if key not in self._constants:
            ball = self._evaluate(expr)
            if ball.rel_accuracy_bits() < _ACCURATE_BITS:
                ball = ZERO if self.sign(expr) == 0 else self._sharpened(expr)
            self._constants[key] = ball
        return self._constants[key]

    def sign(self, expr: sp.Expr) -> int | None:
        """The sign of a formula free of x; 0 only if it is exactly zero."""
        if expr not in self._signs:
            self._signs[expr] = self._sign(expr)
        return self._signs[expr]

    def limit(self, stretch: Stretch, parts: Terms, point: sp.Expr) -> sp.Expr:
        """A sum at an exact point: a formula free of x, plus or minus infinity, or NaN if it is not known."""
        summands = []
        for factor, coefficient in parts.items():
            value = term_limit(self.problem, stretch, factor, point)
            if is_endless(value):
                sign = self.sign(coefficient)
                summands.append(sp.nan if sign is None else sign * value if sign else sp.S.Zero)
            else:
                summands.append(coefficient * value)
        value = sum_of_limits(summands)
        if value is not sp.nan:
            return value
        constant = parts.get(sp.S.One, sp.S.Zero)
        return sum_of_limits([constant, self.formula_limit(stretch, total(parts) - constant, point)])

    def formula_limit(self, stretch: Stretch, expr: sp.Expr, point: sp.Expr) -> sp.Expr:
        """The limit of an expression as a whole, for when its terms leave it undetermined."""
        value = formula_limit(stretch, substitute(stretch.formula(expr), self.values), point)
        return sp.nan if value.free_symbols and value.has(sp.oo, -sp.oo) else value

    def exact_ratio(self, position: Position) -> sp.Expr:
        """The ratio at an exact position, as a formula free of x."""
        stretch, point = position.stretch, position.exact
        cost, length = (self.limit(stretch, part, point) for part in (stretch.cost, stretch.length))
        if length is sp.oo:
            ratio = self.marginal_limit(stretch, point) if is_endless(cost) else sp.S.Zero
        elif cost in (sp.oo, -sp.oo) and length is not sp.nan:
            ratio = cost
        elif length is not sp.nan and self.sign(length) == 0:
            sign = self.sign(cost)
            ratio = self.marginal_limit(stretch, point) if sign == 0 else (sign or sp.nan) * sp.oo
        else:
            ratio = cost / length
        if ratio is sp.nan:
            ratio = self.formula_limit(stretch, total(stretch.cost) / total(stretch.length), point)
        if ratio is sp.nan:
            raise UndecidedError(f"could not find the limit of the objective as {self.x} tends to {point}")
        return ratio

    def marginal_limit(self, stretch: Stretch, point: sp.Expr) -> sp.Expr:
        """The limit of the marginal rate, which by l'Hopital's rule settles 0/0 and inf/inf."""
        parts = stretch.margin.cost, stretch.margin.length
        cost, length = (self.limit(stretch, part, point) for part in parts)
        if length is sp.oo and not is_endless(cost):
            return sp.S.Zero
        if cost is not sp.nan and length not in (sp.oo, sp.nan) and self.sign(length) == 1:
            return cost if is_endless(cost) else cost / length
        return self.formula_limit(stretch, total(parts[0]) / total(parts[1]), point)

    def ratio(self, position: Position) -> arb:
        """The ratio at the ambient precision."""
        if position.exact is not None:
            return self.constant(self.exact_ratio(position))
        point, stretch = position.enclose(), position.stretch
        if position.stationary:
            # There the ratio equals the marginal rate, which needs no integral.
            margin = self._remote(stretch, point) or self.function(*stretch.parts[:2])(point)
            marginal_cost, marginal_length = margin[-2:]
            if not marginal_length.contains(0):
                return marginal_cost / marginal_length
        cost, length = self.parts(stretch)(point)[2:]
        return cost / length

    def _remote(self, stretch: Stretch, point: arb) -> tuple[arb, ...] | None:
        """The slope and the marginal cost and length, at an age where their usual formulas cancel."""
        if not (stretch.accumulated_laws and self.problem.rigorous):
            return None
        if not any(point * to_ball(limit) > REMOTE for limit in hazard_limits(self.problem, stretch)):
            return None
        formulas = compile_interval(remote_parts(self.problem, stretch), (self.x, *self.symbols))
        balls = tuple(bound.ball for bound in formulas(point, *self.balls()))
        return balls if all(ball.is_finite() for ball in balls) else None

    def _hold(self, held: Position) -> Cycle:
        stretch = held.stretch
        cycle, factors = held_cycle(self.problem.cycle, stretch.x, held.exact is sp.oo)
        for symbol, factor in factors.items():
            if held.exact is None:
                self._moving[symbol] = stretch.formula(stretch.smooth(factor))
            else:
                parts = terms(stretch.smooth(factor), stretch.x).items()
                limits = (
                    weight * term_limit(self.problem, stretch, part, held.exact) for part, weight in parts
                )
                self.values[symbol] = self.problem.concrete(sp.Add(*limits))
        return cycle

    def _ball(self, number: sp.Expr) -> arb:
        return to_ball(number) if number.is_Number else self.problem.compiled((number,), ())()[0]

    def _evaluate(self, expr: sp.Expr) -> arb:
        return self.problem.compiled((expr,), self.symbols)(*self.balls())[0]

    def _sharpened(self, expr: sp.Expr) -> arb:
        ball = NAN
        for factor in (2, 8, 32):
            with working_precision(factor * ctx.prec):
                ball = self._evaluate(expr)
            if ball.rel_accuracy_bits() >= _ACCURATE_BITS or not ball.is_finite():
                break
        return ball

    def _sign(self, expr: sp.Expr) -> int | None:
        if expr.is_Number:
            return None if expr is sp.nan else int(sp.sign(expr))
        for bits in _SIGN_BITS[:1] if self.is_exact and self.problem.rigorous else _SIGN_BITS:
            with working_precision(bits):
                if (sign := ball_sign(self._evaluate(expr))) is not None:
                    return sign
        number = substitute(expr, self.values)
        return None if number.free_symbols else sign_of(number)


@lru_cache(maxsize=256)
def held_cycle(cycle: Cycle, y: sp.Symbol, at_infinity: bool) -> tuple[Cycle, Mapping[sp.Symbol, sp.Expr]]:
    """The cycle with a symbol for each factor in `y` alone, and the factors by symbol.

    So one derivation serves wherever y is held. Only a factor that ties both decisions together keeps y.
    """
    if at_infinity and y not in held_cycle(cycle, y, False)[1]:
        return held_cycle(cycle, y, False)
    rest = cycle.without(y)
    symbols: dict[sp.Expr, sp.Symbol] = {}

    def hidden(factor: sp.Expr) -> sp.Expr:
        alone, tied = factor.as_independent(*rest.decisions, as_Add=False)
        if tied != 1 and not at_infinity:
            symbols[y] = y
        tied = substitute(tied, {y: sp.oo}) if at_infinity else tied
        return (
            tied if alone == 1 else tied * symbols.setdefault(alone, y if alone == y else sp.Dummy(real=True))
        )

    def hide(part: sp.Expr) -> sp.Expr:
        return sp.Add(*(coefficient * hidden(factor) for factor, coefficient in terms(part, y).items()))

    return rest.mapped(hide), {symbol: factor for factor, symbol in symbols.items()}
