"""The local optima along a line, read off the signs of its slope, and the best of them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

import sympy as sp
from flint import arb, ctx

from symmaint.errors import UndecidedError
from symmaint.methods.renewal.cells import Cell
from symmaint.methods.renewal.hazards import NONNEGATIVE
from symmaint.methods.renewal.limits import is_endless
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.problem import Position
from symmaint.methods.renewal.scan import Run, scan
from symmaint.methods.renewal.stretches import Stretch
from symmaint.numerics.balls import ball_sign, evaluate
from symmaint.numerics.precision import rising_precisions, working_precision
from symmaint.numerics.roots import Root, bracket_root

_COMPARISON_BITS = (64, 2048)
_FADED = 1e-9
_USEFUL_BITS, _MOST_SPARE_BITS = 32, 8192
_START, _END, _LEVEL = sp.symbols("start end level", cls=sp.Dummy, real=True)


@dataclass(frozen=True)
class Plateau:
    """Positions with one value of the ratio, and every position between them."""

    positions: tuple[Position, ...]
    cell: Cell | None = None

    @property
    def chosen(self) -> Position:
        """The least one that is attained; but infinity, if the life has ended and the decision never acts."""
        first, last = self.positions[0], self.positions[-1]
        if last.exact is sp.oo and all(
            each.stretch.margin.weight == 0 or each.exact == each.stretch.high for each in self.positions
        ):
            return last
        return next((each for each in self.positions if each.exact != each.stretch.high), first)

    def holds(self, position: Position) -> bool:
        """Whether an exact position, or a zero of the slope, is this one."""
        if position.exact is not None:
            return any(
                (each.exact, each.stretch.low) == (position.exact, position.stretch.low)
                for each in self.positions
            )
        if self.cell is None or self.cell.stretch.low != position.stretch.low:
            return False
        # The cell has only one zero.
        low, high = self.cell.ages()
        return bool(low < position.enclose() < high)

    @property
    def extent(self) -> tuple[sp.Expr, sp.Expr] | None:
        first, last = self.positions[0].exact, self.positions[-1].exact
        return None if first == last else (first, last)

    @property
    def flat_around(self) -> tuple[sp.Expr, sp.Expr] | None:
        """The stretch, if the equation has a root there although no event can fall in it."""
        stretch = self.chosen.stretch
        return (stretch.low, stretch.high) if stretch.is_idle else None


@dataclass
class Survey:
    """`doubts` say why the best is not proved to be so. `trend` is the marginal rate's, if it has one."""

    line: Line
    minima: list[Plateau] = field(default_factory=list)
    maxima: list[Plateau] = field(default_factory=list)
    possible: list[Plateau] = field(default_factory=list)
    ties: list[Plateau] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    trend: int | None = None
    best: Plateau = field(init=False)


def survey(line: Line) -> Survey:
    found = Survey(line)
    runs = scan(line)
    found.trend = _trend(runs)
    if not all(stretch.is_smooth for stretch in runs):
        found.doubts.append(f"the objective has kinks in {line.x} that could not be located")
    _read_extremes(found, _course(found, runs))
    _choose(found)
    return found


def compare(first: tuple[Line, Position], second: tuple[Line, Position], thorough: bool = True) -> int | None:
    """The sign of the first ratio less the second."""
    exact = [line.exact_ratio(at) for line, at in (first, second) if at.exact is not None]
    if any(map(is_endless, exact)):
        ends = [line.exact_ratio(at) if at.exact is not None else sp.S.Zero for line, at in (first, second)]
        one, other = (each if is_endless(each) else sp.S.Zero for each in ends)
        return 0 if one == other else 1 if one > other else -1
    if len(exact) == 2 and first[0] is second[0]:
        return first[0].sign(exact[0] - exact[1])
    for bits in rising_precisions(*_COMPARISON_BITS, patience=2.0 if thorough else 0.0):
        with working_precision(bits):
            sign = ball_sign(first[0].ratio(first[1]) - second[0].ratio(second[1]))
            if sign is None and thorough and first[0] is second[0]:
                sign = _compare_by_change(first[0], first[1], second[1])
        if sign is not None:
            return sign
    return None


def _compare_by_change(line: Line, first: Position, second: Position) -> int | None:
    """By what N - g D gains between them, at the nearer one's level g. Far in a tail all else is shared."""
    start, end, stretch = first.enclose(), second.enclose(), first.stretch
    if end < start:
        sign = _compare_by_change(line, second, first)
        return sign and -sign
    if not (start < end and stretch is second.stretch and line.problem.rigorous):
        return None
    if not any(chance < _FADED for chance in line.function(*stretch.fading)(start)):
        return None
    rate = stretch.formula(stretch.margin.weight) * (stretch.parts[0] - _LEVEL * stretch.parts[1])
    values = {**dict(zip(line.symbols, line.balls(), strict=True)), _LEVEL: line.ratio(first)}
    gain = sp.Integral(rate, (line.x, _START, _END if second.exact is None else second.exact))
    return ball_sign(-evaluate(gain, {**values, _START: start, _END: end})) or None


def _trend(runs: dict[Stretch, list[Run]]) -> int | None:
    cells = [run.cell for own in runs.values() for run in own]
    if len(runs) > 1 or any(cell.turn != cells[0].turn for cell in cells):
        return None
    return cells[0].turn if cells[0].slopes.lengthens(NONNEGATIVE) else None


def _course(found: Survey, runs: dict[Stretch, list[Run]]) -> Iterator[Plateau | int | None]:
    """Notable positions and the signs of the changes between them, as if falling in and rising out."""
    yield -1
    for stretch, own in runs.items():
        start, end = (Position.at(stretch, point) for point in (stretch.low, stretch.high))
        if stretch.before is not None and stretch.may_jump:
            yield _jump(found, Position.at(stretch.before, stretch.low), start)
        yield Plateau((start,))
        for run in own:
            yield run.first
            if run.first != run.last:
                yield Plateau((_stationary(run),), run.cell)
                yield run.last
            if run.doubt == "anything" and not found.doubts:
                found.doubts.append(_doubt(run.cell))
            if run.doubt and len(run.cell.probes) == 1 and run.first == run.cell.outward:
                found.possible.append(Plateau((run.cell.end,)))
        yield Plateau((end,))
    yield 1


def _jump(found: Survey, before: Position, after: Position) -> int | None:
    sign = compare((found.line, after), (found.line, before))
    if sign is None:
        found.possible += [Plateau((before,)), Plateau((after,))]
    return sign


def _read_extremes(found: Survey, course: Iterator[Plateau | int | None]) -> None:
    earlier: int | None = None
    level: list[Plateau] = []
    for item in course:
        if isinstance(item, Plateau):
            level.append(item)
        elif item != 0:
            if level and earlier and item == -earlier:
                joined = Plateau(tuple(each.positions[0] for each in level), level[0].cell)
                (found.minima if item == 1 else found.maxima).append(joined)
            earlier, level = item, []


def _choose(found: Survey) -> None:
    line = found.line
    found.best, *others = found.minima + found.possible
    for other in others:
        try:
            sign = compare((line, other.chosen), (line, found.best.chosen), thorough=not found.doubts)
        except UndecidedError as error:
            found.doubts.append(str(error))
            continue
        if sign == -1:
            found.best, found.ties = other, []
        elif sign != 1:
            found.ties.append(other)
            if sign is None:
                found.doubts.append("two local optima could not be told apart")
    if found.ties and _is_only_approached(found.best):
        attained = next((each for each in found.ties if not _is_only_approached(each)), None)
        if attained is not None:
            found.ties[found.ties.index(attained)], found.best = found.best, attained


def _is_only_approached(plateau: Plateau) -> bool:
    position = plateau.chosen
    return position.exact == position.stretch.high and position.exact is not sp.oo


def _stationary(run: Run) -> Position:
    cell = run.cell

    @cache
    def root() -> Root:
        if cell.low and cell.high:
            return Root(cell.slopes.at, (cell.low.point, cell.high.point))
        low, high = cell.stretch.low, cell.stretch.high
        bracket = bracket_root(cell.slopes.at, cell.probes[0].point, rising=run.last == 1, low=low, high=high)
        if bracket is None:
            side = "large" if cell.low else "small"
            raise UndecidedError(
                f"the objective has an optimum at a {cell.stretch.x} too {side} to be computed"
            )
        return Root(cell.slopes.at, bracket)

    def enclose() -> arb:
        # Where the slope cancels, a search that passes through the zero still needs some of its digits.
        for bits in rising_precisions(ctx.prec, ctx.prec + _MOST_SPARE_BITS):
            with working_precision(bits):
                ball = root().enclose()
            if ball.rel_accuracy_bits() >= _USEFUL_BITS:
                break
        return ball

    return Position(cell.stretch, None, enclose, stationary=True)


def _doubt(cell: Cell) -> str:
    with working_precision():
        low, high = (end.str(4, radius=False) if end.is_finite() else "inf" for end in cell.ages())
    return f"the slope could not be bounded for {cell.stretch.x} between {low} and {high}"
