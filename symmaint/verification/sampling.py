"""Points of a domain, seeded: small exact numbers first, then every scale, edge and branch."""

import itertools
import random
from collections.abc import Iterator

import sympy as sp

from symmaint.frozen import FrozenMapping
from symmaint.notation import exact, name_key
from symmaint.verification.comparison import Point
from symmaint.verification.instances import Instance
from symmaint.verification.landmarks import allows, grid_for, nearest_whole, simplest_between, spread_between

SIMPLE = tuple(
    sp.Rational(each) for each in ("1", "2", "1/2", "3", "3/2", "4", "1/3", "5", "1/4", "5/2", "7")
)
_LATTICE = tuple(sp.Rational(each) for each in ("-1", "2", "1/2", "0", "-2"))
_EXTREMES = (sp.Integer(10) ** 100, sp.Integer(10) ** -100)
_LONG_SUMS = (sp.Integer(64), sp.Integer(250))
_NOTHING: Point = FrozenMapping()
_REPAIR_ROUNDS = 8
_MISSES = 12
_LARGEST_INTEGER = 1000


class Sampler:
    """Every point that it yields meets the instance's conditions, and none comes twice."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance = instance
        self._random = random.Random(seed)
        self._seen: set[tuple[sp.Expr, ...]] = set()
        self._misses = 0

    def hinted(self) -> Iterator[Point]:
        hint = self._instance.problem.setting.hint
        chosen = {
            each: exact(hint[key]) for each in self._instance.symbols if (key := name_key(each.name)) in hint
        }
        if chosen and all(not value.is_Rational or allows(each, value) for each, value in chosen.items()):
            yield from self._drawn(1, 0, chosen)
            # A hint outside the domain says nothing about the domain.
            self._misses = 0

    def simple(self, count: int) -> Iterator[Point]:
        return self._drawn(count, 0)

    def scattered(self, count: int, decades: int) -> Iterator[Point]:
        """Points whose coordinates are of any size up to this many powers of ten."""
        return self._drawn(count, decades)

    def around_landmarks(self, start: Point, offsets: tuple[int, ...]) -> Iterator[Point]:
        """From `start` along each axis: between the kinks and edges, on them, and just beside them."""
        for symbol in self._instance.symbols:
            zeros = sorted(
                {*self._instance.kinks.zeros(start, symbol), *self._instance.edges.zeros(start, symbol)}
            )
            beside = [
                _near(zero + side * (abs(zero) or 1) / sp.Integer(10) ** power, zero)
                for power in offsets
                for zero in zeros
                for side in (-1, 1)
            ]
            yield from self.along(
                start, symbol, [*self._inside_cells(symbol, zeros), *zeros, *beside] if zeros else []
            )

    def sweep(self, start: Point) -> Iterator[Point]:
        """From `start` along each axis, over its whole range and the scales that the constants suggest."""
        sizes = self._instance.scales
        if not self._instance.depth:
            sizes = [*sizes, *(10 * each for each in sizes), *(each**2 for each in sizes), *_EXTREMES]
        for symbol in self._instance.symbols:
            values = [*sizes, *(-each for each in sizes)]
            if not self._instance.depth:
                values += grid_for(symbol) + spread_between(self._instance.edges.zeros(start, symbol), 32)
            elif symbol.is_integer and any(
                each.relation.has(sp.Sum, sp.Product) for each in self._instance.comparisons
            ):
                values += _LONG_SUMS
            yield from self.along(start, symbol, values)

    def diagonals(self, start: Point) -> Iterator[Point]:
        """`start` with two coordinates made equal, then all of them: inequalities tend to be tight there."""
        symbols = self._instance.symbols
        for first, second in itertools.combinations(symbols, 2):
            yield from self.along(start, second, [start[first]])
        for value in SIMPLE[:2]:
            if all(allows(symbol, value) for symbol in symbols):
                yield from self._if_new({**start, **dict.fromkeys(symbols, value)})

    def lattice(self, start: Point) -> Iterator[Point]:
        """Every mix of a few small values: a power of a negative number is real only at some of them."""
        symbols = self._instance.symbols[:3]
        for values in itertools.product(_LATTICE, repeat=len(symbols)):
            if all(map(allows, symbols, values)):
                yield from self._if_new({**start, **dict(zip(symbols, values, strict=True))})

    def on_irrational_kinks(self, start: Point) -> Iterator[Point]:
        for symbol in self._instance.symbols:
            for value in () if symbol.is_integer else self._instance.kinks.irrational_zeros(start, symbol):
                if allows(symbol, sp.sign(value)):
                    yield from self._if_new({**start, symbol: value})

    def along(
        self, start: Point, symbol: sp.Symbol, values: list[sp.Rational], *, unbounded: bool = False
    ) -> Iterator[Point]:
        """Unless `unbounded`, a whole number that may count the terms of a sum is kept small."""
        largest = sp.oo if unbounded or not self._instance.depth else _LARGEST_INTEGER
        for value in values:
            if symbol.is_integer and value.is_Rational:
                value = sp.Integer(max(-largest, min(nearest_whole(value), largest)))
            if value.is_Rational and allows(symbol, value):
                yield from self._if_new({**start, symbol: value})

    def _if_new(self, point: Point) -> Iterator[Point]:
        key = tuple(point[symbol] for symbol in self._instance.symbols)
        if key not in self._seen and not self._instance.unmet(point):
            self._seen.add(key)
            yield point

    def _drawn(self, count: int, decades: int, chosen: Point = _NOTHING) -> Iterator[Point]:
        symbols = self._instance.symbols
        found = 0
        for _ in range(3 * count + _MISSES if symbols else 1):
            if found == count or (self._misses >= _MISSES and not self._seen):
                return
            drawn = {
                **self._instance.given,
                **{each: self._value(each, decades) for each in symbols},
                **chosen,
            }
            point = self._repaired(
                drawn, [each for each in symbols if each not in chosen], 1000 if decades else 12
            )
            self._misses += point is None
            key = tuple(point[symbol] for symbol in symbols) if point is not None else None
            if point is not None and key is not None and key not in self._seen:
                self._seen.add(key)
                found += 1
                yield point

    def _value(self, symbol: sp.Symbol, decades: int) -> sp.Rational:
        draw = self._random
        if symbol.is_integer:
            size = sp.Integer(draw.randint(1, 30 if decades else 6))
        elif decades:
            size = sp.Rational(draw.randint(11, 99), 30) * sp.Integer(10) ** round(
                draw.triangular(-decades, decades)
            )
        else:
            size = draw.choice(SIMPLE)
        return draw.choice([each for each in (size, -size) if allows(symbol, each)])

    def _repaired(self, point: Point, movable: list[sp.Symbol], parts: int) -> Point | None:
        """The point moved along one axis after another until it is in the domain, however thin."""
        instance = self._instance
        unmet = instance.unmet(point)
        for _ in range(_REPAIR_ROUNDS):
            if not unmet:
                break
            condition = instance.conditions[self._random.choice(unmet)]
            symbols = [s for s in movable if any(s in each.symbols for part in condition for each in part)]
            if not symbols:
                return None
            symbol = self._random.choice(symbols)
            zeros = instance.edges.zeros(point, symbol)
            values = self._inside_cells(symbol, zeros, parts)
            self._random.shuffle(values)
            for value in (*values, *zeros):
                moved = {**point, symbol: sp.Integer(round(value)) if symbol.is_integer else value}
                if allows(symbol, moved[symbol]) and len(left := instance.unmet(moved)) <= len(unmet):
                    point, unmet = moved, left
                    if not unmet:
                        break
        return None if unmet else point

    def _inside_cells(
        self, symbol: sp.Symbol, zeros: list[sp.Rational], parts: int = 12
    ) -> list[sp.Rational]:
        """A simple value at a random place in each stretch between zeros, and in the two beyond them."""
        marks = sorted({sp.S.Zero, *zeros})
        reach = 4 * max(abs(marks[0]), abs(marks[-1]), 1)
        values = []
        for low, high in itertools.pairwise([marks[0] - reach, *marks, marks[-1] + reach]):
            step = (high - low) / parts
            start = low + self._random.randint(1, parts - 2) * step
            values.append(simplest_between(start, start + step))
        return values


def _near(value: sp.Rational, zero: sp.Rational) -> sp.Rational:
    """A simple number on the same side of `zero`, at about the same distance."""
    slack = abs(value - zero) / 2
    return simplest_between(value - slack, value + slack)
