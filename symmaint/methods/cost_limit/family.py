"""The best member of a family of limits: at a smooth minimum, at an edge, at a kink or on a flat."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import sympy as sp
from flint import arb

from symmaint.algebra import limit, substitute
from symmaint.errors import UndecidedError
from symmaint.methods.cost_limit.landscape import FREE_OF_COST, ROUGH, Landscape, height_of
from symmaint.methods.cost_limit.never import rate_without_replacement
from symmaint.methods.cost_limit.objective import ENDLESS_CYCLES, Cost
from symmaint.methods.cost_limit.problem import Criterion, Problem
from symmaint.notation import to_text
from symmaint.numerics.balls import to_ball
from symmaint.numerics.descent import Minimum, Point, golden_section, polish
from symmaint.numerics.panels import panel_precision, power_of_ten

_FAR = 40


@dataclass
class Member:
    """A member of a family. Parameters in `held` are exact, and `landscape` has the others.

    Those lie near `point`: at a smooth minimum, or else at a kink.
    """

    landscape: Landscape
    point: Point = ()
    smooth: Minimum | None = None
    held: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    regime: str = "interior"
    remarks: tuple[str, ...] = ()
    rivals: tuple[Point, ...] = ()

    def refine(self, digits: int) -> None:
        if self.smooth is not None:
            self.smooth = polish(self.landscape.height, self.smooth, digits)
            if self.smooth is None:
                raise UndecidedError("the best parameters could not be found to the digits asked for")
            self.point = self.smooth.point
        elif self.point:
            with panel_precision(digits):
                (x,) = self.point
                self.point = (
                    golden_section(self.landscape.height, x - 0.01, x, x + 0.01, digits, digits + 3),
                )

    def cost(self, digits: int) -> Cost:
        if self.landscape.formula is not sp.oo:
            return self.landscape.cost(self.point, digits)
        rate = rate_without_replacement(self.landscape.problem)
        if rate is None:
            raise UndecidedError("the rate that repair costs tend to, if no unit is replaced, was not found")
        with panel_precision(digits):
            return Cost(to_ball(rate), ENDLESS_CYCLES)


def best_member(problem: Problem, formula: sp.Expr, criterion: Criterion, digits: int) -> Member | None:
    """None if the cost is infinite wherever the search looked."""
    landscape = Landscape(problem, formula, criterion)
    if not landscape.symbols:
        return Member(landscape)
    # Far out the cost can be flat to many digits and still dip, so one parameter gets a second, closer look.
    looks = (ROUGH, digits + ROUGH) if len(landscape.symbols) == 1 else (ROUGH,)
    for look in looks:
        valleys = landscape.valleys(look)
        if not valleys:
            if landscape.failure is not None:
                raise landscape.failure
            return None
        with panel_precision(look):
            search = _Search(landscape, valleys[0], look, digits)
            if (member := search.inside(valleys[1:])) is not None:
                return member
            if not landscape.height(valleys[0], look) > FREE_OF_COST:
                break
    with panel_precision(look):
        return search.at_edge() or search.at_round_value() or search.at_kink()


class _Search:
    """What kind of place the lowest point of a survey is."""

    def __init__(self, landscape: Landscape, point: Point, look: int, digits: int) -> None:
        self.landscape, self.point, self.look, self.digits = landscape, point, look, digits
        self.ceiling = landscape.height(point, look) + power_of_ten(1 - look)

    def inside(self, others: list[Point]) -> Member | None:
        if any(self._open_sides()):
            return None
        smooth = polish(self.landscape.height, Minimum(self.point, 3, power_of_ten(3 - self.look)), 16)
        if smooth is None or self.landscape.height(smooth.point, self.look) > self.ceiling:
            return None
        rivals = tuple(point for point in others if _apart(point, smooth.point))
        return Member(self.landscape, smooth.point, smooth, rivals=rivals)

    def at_edge(self) -> Member | None:
        for symbol, edge in self._open_sides():
            formula = limit(self.landscape.formula, symbol, edge)
            if formula is not None and (member := self._holding(symbol, edge, formula)) is not None:
                member.regime = "edge"
                member.remarks += (
                    f"No {symbol} was found that does better than the limit as {symbol} tends to "
                    f"{to_text(edge)}, where B = {to_text(formula)}.",
                )
                return member
        return None

    def at_round_value(self) -> Member | None:
        """Kinks lie where the limit meets a number of the problem, and on a flat any value will do."""
        untried = dict(zip(self.landscape.symbols, self.point, strict=True))
        for figures in (1, 2, 3, 5):
            for symbol, logarithm in list(untried.items()):
                value = sp.Rational(f"{float(logarithm.exp()):.{figures - 1}e}")
                member = self._holding(symbol, value, substitute(self.landscape.formula, {symbol: value}))
                if member is None:
                    continue
                del untried[symbol]
                if (kind := self._kind_of_stop(member, symbol)) is not None:
                    member.regime = kind
                    member.remarks += (
                        f"The cost has a kink or a jump at its best {symbol}."
                        if kind == "kink"
                        else f"The best {symbol} is not unique: others do as well as the one shown.",
                    )
                    return member
        return None

    def at_kink(self) -> Member:
        if len(self.point) == 1 and not any(self._open_sides()):
            remark = f"The cost has a kink or a jump at its best {self.landscape.symbols[0]}."
            return Member(self.landscape, self.point, regime="kink", remarks=(remark,))
        values = zip(self.landscape.symbols, self.point, strict=True)
        listed = ", ".join(f"{symbol} = {x.exp().str(4, radius=False)}" for symbol, x in values)
        cost = self.landscape.cost(self.point, self.look).rate.str(7, radius=False)
        raise UndecidedError(
            f"the family has no best member that could be pinned down; the search stopped at {listed} with "
            f"cost {cost}. Its parameters may do best as they run off together; give one of them a value"
        )

    def _open_sides(self) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
        """The edges towards which the cost does not rise."""
        for index, symbol in enumerate(self.landscape.symbols):
            for step, edge in ((-_FAR, sp.S.Zero), (_FAR, sp.oo)):
                if self.landscape.height(_moved(self.point, index, arb(step)), self.look) <= self.ceiling:
                    yield symbol, edge

    def _holding(self, symbol: sp.Symbol, value: sp.Expr, formula: sp.Expr) -> Member | None:
        """The best member with one parameter held, if it is as good as the lowest point."""
        landscape = self.landscape
        try:
            member = best_member(landscape.problem, formula, landscape.criterion, self.digits)
            if member is None or height_of(member.cost(self.look).rate) > self.ceiling:
                return None
        except UndecidedError:
            return None
        idle = set(landscape.symbols) - {symbol, *member.held, *member.landscape.symbols}
        member.held = {**member.held, symbol: value, **dict.fromkeys(idle, sp.S.One)}
        member.remarks += tuple(f"{each} has no effect there." for each in sorted(idle, key=str))
        return member

    def _kind_of_stop(self, member: Member, symbol: sp.Symbol) -> str | None:
        """Whether the cost rises on both sides of a held value or stays level; None if it falls."""
        digits = max(self.digits, 15) + 12
        member.refine(digits)
        free = dict(zip(member.landscape.symbols, member.point, strict=True))
        others = {each: value for each, value in member.held.items() if each != symbol}
        if any(value in (0, sp.oo) for value in others.values()):
            return None
        with panel_precision(digits):
            exact = {each: to_ball(value).log().mid() for each, value in member.held.items()}
            point = tuple({**free, **exact}[each] for each in self.landscape.symbols)
            index, nudge = self.landscape.symbols.index(symbol), power_of_ten(10 - digits)
            level, noise = height_of(member.cost(digits).rate), power_of_ten(2 - digits)
            rises = [
                self.landscape.height(_moved(point, index, by), digits) - level for by in (-nudge, nudge)
            ]
            if abs(min(rises)) > noise:
                return "kink" if min(rises) > 0 else None
        return "not unique" if self._is_level(symbol, member.held[symbol], level, digits) else None

    def _is_level(self, symbol: sp.Symbol, value: sp.Expr, level: arb, digits: int) -> bool:
        """Whether a clearly different value does as well. In a valley that sinks for ever none does."""
        for factor in (sp.Rational(101, 100), sp.Rational(99, 100)):
            other = self._holding(symbol, value, substitute(self.landscape.formula, {symbol: value * factor}))
            if other is not None:
                other.refine(digits // 2 + 2)
                with panel_precision(digits):
                    if abs(height_of(other.cost(digits).rate) - level) < power_of_ten(2 - digits):
                        return True
        return False


def _moved(point: Point, index: int, step: arb) -> Point:
    return tuple((x + step).mid() if i == index else x for i, x in enumerate(point))


def _apart(one: Point, other: Point) -> bool:
    return any(abs(x - y) > 0.05 for x, y in zip(one, other, strict=True))
