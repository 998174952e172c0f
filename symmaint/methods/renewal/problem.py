"""A cycle together with numbers for its parameters, and a value of one decision."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from flint import arb

from symmaint.algebra import substitute
from symmaint.algebra.cases import KINKED
from symmaint.distributions import Distribution
from symmaint.errors import InputError
from symmaint.methods.renewal.cycle import Cycle
from symmaint.methods.renewal.stretches import Stretch, specialized, stretches
from symmaint.notation import to_text
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.blurred import Blurred
from symmaint.numerics.signs import sign_of


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimize cost over length of a reduced cycle, with `laws` for its general laws and `given` numbers.

    Formulas are derived for the laws' families, so that they serve again. `rigorous=False` evaluates them
    with mpmath where Arb finds no enclosure; nothing is proved then.
    """

    cycle: Cycle
    laws: tuple[Distribution, ...]
    given: Mapping[sp.Symbol, sp.Expr]
    by_family: bool = True
    rigorous: bool = True

    @cached_property
    def _templates(self) -> list[tuple[Distribution, Mapping[sp.Symbol, sp.Expr]]]:
        return [
            templated(law, f"renewal {i}") if self.by_family else (law, {}) for i, law in enumerate(self.laws)
        ]

    @cached_property
    def values(self) -> Mapping[sp.Symbol, sp.Expr]:
        """The number for every symbol in the formulas, but the decisions."""
        return {**self.given, **{s: value for _, values in self._templates for s, value in values.items()}}

    def stretches(self, cycle: Cycle, x: sp.Symbol) -> tuple[Stretch, ...]:
        return stretches(cycle, tuple(law for law, _ in self._templates), x)

    def concrete(self, expr: sp.Expr) -> sp.Expr:
        return substitute(expr, self.values)

    def with_numbers(self) -> "Problem":
        """The same problem derived for these very numbers, where terms may cancel or integrals close."""
        cycle = self.cycle.mapped(lambda part: self.cycle.reduced(substitute(part, self.given)))
        return replace(self, cycle=cycle, given={}, by_family=False)

    def position(self, x: sp.Symbol, point: sp.Expr, cycle: Cycle | None = None) -> "Position":
        """The position of x at an exact point; at a breakpoint, in the stretch that starts there."""
        found = self.stretches(cycle or self.cycle, x)
        inside = (each for each in found[:-1] if point is not sp.oo and sign_of(each.high - point) == 1)
        return Position.at(next(inside, found[-1]), point)

    def scale(self, stretch: Stretch) -> sp.Expr:
        """A typical size of the stretch's decision."""
        pairs = zip(self.cycle.laws, self.laws, strict=True)
        return next((law.scale_hint for name, law in pairs if name in stretch.acting_laws), sp.S.One)

    def compiled(self, exprs: tuple[sp.Expr, ...], arguments: Sequence[sp.Symbol]) -> Any:
        return compile_ball(exprs, arguments) if self.rigorous else Blurred(exprs, arguments)


@dataclass(frozen=True, eq=False)
class Position:
    """A value of a decision. At an end of its stretch it stands for the limit from inside."""

    stretch: Stretch
    exact: sp.Expr | None
    enclose: Callable[[], arb] = field(repr=False)
    stationary: bool = False

    @staticmethod
    def at(stretch: Stretch, point: sp.Expr) -> "Position":
        return Position(stretch, point, lambda: to_ball(point))

    @staticmethod
    def near(stretch: Stretch, ball: arb) -> "Position":
        """The midpoint of `ball`, for a search to pass through."""
        point = ball.mid()
        return Position(stretch, None, lambda: point)


def make_problem(cycle: Cycle, laws: tuple[Distribution, ...], given: Mapping[sp.Symbol, sp.Expr]) -> Problem:
    """The problem for a cycle as a model wrote it."""
    reduced, constants = _prepared(cycle)
    numbers = dict(given)
    for symbol, constant in constants.items():
        numbers[symbol] = specialized(reduced, laws, substitute(constant, given))
        if numbers[symbol].is_infinite:
            raise InputError(f"the model needs {to_text(constant)} to be finite, and for this law it is not")
    problem = Problem(reduced, laws, numbers)
    # Kinks must be put in order, which takes numbers.
    return problem.with_numbers() if _is_kinked(reduced) else problem


def templated(law: Distribution, tag: str) -> tuple[Distribution, Mapping[sp.Symbol, sp.Expr]]:
    """The law's family and its numbers. A law with breakpoints keeps them, as they must be put in order."""
    template, values = law.template(tag)
    return (law, {}) if template.breakpoints else (template, values)


@lru_cache(maxsize=256)
def _prepared(cycle: Cycle) -> tuple[Cycle, Mapping[sp.Symbol, sp.Expr]]:
    """The reduced cycle, with a symbol for each constant that a law lends it, such as a mean."""
    functions = [function for law in cycle.laws for function in law.functions.values()]
    symbols: dict[sp.Expr, sp.Symbol] = {}

    def visit(node: sp.Basic) -> sp.Basic:
        if not node.has(*functions):
            return node
        if not (isinstance(node, sp.Integral) or node.func in functions):
            return node.func(*map(visit, node.args))
        return node if node.has(*cycle.decisions) else symbols.setdefault(node, sp.Dummy(real=True))

    reduced = cycle.mapped(cycle.reduced).mapped(visit)
    return reduced, {symbol: node for node, symbol in symbols.items()}


@lru_cache(maxsize=256)
def _is_kinked(cycle: Cycle) -> bool:
    return cycle.cost.has(*KINKED) or cycle.length.has(*KINKED)
