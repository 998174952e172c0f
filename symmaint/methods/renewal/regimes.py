"""For one decision: the objective at 0 and at infinity, when each is best, and bounds on the optimum."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import sympy as sp

from symmaint.algebra import tidy
from symmaint.distributions import General
from symmaint.methods.derivation import Step
from symmaint.methods.renewal.cycle import margin, terms, total
from symmaint.methods.renewal.setting import Setting, checked, function, quotient, starred

_TRENDS = {
    "unknown": (1, -1),
    "constant": (1, -1),
    "increasing": (1,),
    "nondecreasing": (1,),
    "decreasing": (-1,),
    "nonincreasing": (-1,),
}


class _End(NamedTuple):
    point: sp.Expr
    word: str
    cost: sp.Expr
    length: sp.Expr

    @property
    def is_ordinary(self) -> bool:
        return self.length != 0 and not (self.length.is_infinite or self.cost.has(sp.nan, sp.zoo))


def regime_steps(setting: Setting, x: sp.Symbol, left_side: sp.Expr) -> Iterator[Step]:
    cycle = setting.cycle
    ends = [
        _End(point, word, *(setting.at(cycle.reduced(part), x, point) for part in (cycle.cost, cycle.length)))
        for point, word in ((sp.S.Zero, "zero"), (sp.oo, "infinity"))
    ]
    _, cost, length = margin(cycle, x)
    for end in ends:
        yield from _value(setting, x, end, quotient(total(cost), total(length)) if length else sp.nan)
    law = next((each for each in cycle.laws if {*cost, *length} - {1} == {each.hazard(x)}), None)
    if law is not None:
        coefficients = [
            part.get(factor, sp.S.Zero) for part in (cost, length) for factor in (1, law.hazard(x))
        ]
        regimes = _Regimes(setting, x, law, *coefficients)
        yield from regimes.steps([end for end in ends if regimes.is_finite(end)], left_side)


def _value(setting: Setting, x: sp.Symbol, end: _End, rate: sp.Expr) -> Iterator[Step]:
    words = setting.words
    sentence, check = f"The objective as {x} tends to {end.word}.", "the limit of each term"
    length = end.length if end.length.is_Number else setting.written(end.length)
    if end.is_ordinary and length is not sp.oo:
        value = setting.ratio(setting.written(end.cost), length)
    elif length == 0 and setting.sign(end.cost):
        value = setting.sign(end.cost) * sp.oo
    elif length is sp.oo or (length == 0 and end.cost == 0):
        value, check = setting.written(setting.at(rate, x, end.point)), "by l'Hopital's rule"
    else:
        return
    if not value.has(sp.nan, sp.zoo):
        value = value.replace(lambda node: node.is_Mul and sp.oo in node.args, partial(_infinity, setting))
        value = tidy(value) if setting.concrete or end.point == 0 else value
        yield Step(
            sentence,
            setting.define(words.symbol, (end.point,), value),
            check,
            f"{words.objective}_at_{end.word}",
        )


def _infinity(setting: Setting, product: sp.Expr) -> sp.Expr:
    """Infinity times a factor whose sign the model's conditions give."""
    sign = setting.sign(sp.Mul(*(each for each in product.args if each is not sp.oo)))
    return sign * sp.oo if sign else product


class _Regimes(NamedTuple):
    """The marginal cost is a0 + a1 r and the marginal length b0 + b1 r, where r is the law's hazard."""

    setting: Setting
    x: sp.Symbol
    law: General
    a0: sp.Expr
    a1: sp.Expr
    b0: sp.Expr
    b1: sp.Expr

    def is_finite(self, end: _End) -> bool:
        return end.is_ordinary and self.setting.written(end.length) is not sp.oo

    def steps(self, ends: list[_End], left_side: sp.Expr) -> Iterator[Step]:
        ends = [end for end in ends if quotient(self._sides(end)[0], sp.S.One) != 0]
        for end in ends:
            yield self._threshold(end)
        if self._may_move(1):
            for end in ends:
                yield from self._is_best(end)
        if len(ends) == 2 and self._may_move(-1):
            yield self._compared(*ends)
        if ends and self._direction is not None and self.b1 == 0 and self._may_move(1, strictly=True):
            yield self._upper_bound(ends)
            yield from (self._envelope(end, left_side) for end in ends)

    def _may_move(self, side: int, strictly: bool = False) -> bool:
        """Whether the given law leaves it possible that the marginal rate worsens (1) or improves (-1)."""
        law = self.setting.laws[self.setting.cycle.laws.index(self.law)]
        trends = _TRENDS.get(law.hazard_shape, ())
        possible = side * self._direction in trends if self._direction else bool(trends)
        return possible and not law.atoms and not (strictly and law.hazard_shape == "constant")

    @property
    def _direction(self) -> int | None:
        """1 if a higher hazard makes the marginal rate worse, -1 if better."""
        return self.setting.sign(self.setting.words.sense * (self.a1 * self.b0 - self.a0 * self.b1))

    def _premise(self, side: int) -> str:
        if self._direction is None:
            trend = "rises" if side * self.setting.words.sense == 1 else "falls"
            return f"If the cycle lengthens with {self.x} and the marginal rate {trend}"
        return f"If the hazard {'rises' if side * self._direction == 1 else 'falls'}"

    def _sides(self, end: _End) -> tuple[sp.Expr, sp.Expr]:
        """At this end the slope has the sign of first * r - second."""
        return self.a1 * end.length - self.b1 * end.cost, self.b0 * end.cost - self.a0 * end.length

    def _level(self, end: _End) -> sp.Expr:
        factor, rest = self._sides(end)
        return quotient(rest, factor)

    def _threshold(self, end: _End) -> Step:
        level = self._level(end)
        residue = (self.a0 + self.a1 * level) * end.length - (self.b0 + self.b1 * level) * end.cost
        name = self.setting.words.thresholds[end.point is sp.oo]
        return Step(
            f"The hazard at which the marginal rate equals the objective at {end.word}.",
            self.setting.define(name, (), self.setting.written(level)),
            checked(sp.together(residue), "substituted into the marginal rate"),
            f"threshold_at_{end.word}",
        )

    def _is_best(self, end: _End) -> Iterator[Step]:
        """With a monotone slope, an end is best when the objective worsens on leaving it."""
        setting = self.setting
        outward = setting.words.sense * (1 if end.point == 0 else -1)
        factor, rest = (quotient(outward * side, sp.S.One) for side in self._sides(end))
        hazard, sign = self.law.hazard(end.point), setting.sign(factor)
        left, right = (factor * hazard, rest) if sign is None else (hazard, self._level(end))
        left, right = setting.written(left), setting.written(right)
        if not sp.Tuple(left, right).has(sp.nan, sp.zoo):
            yield Step(
                f"{self._premise(1)}, the best {self.x} is {end.word} exactly when this holds. "
                "If neither end is best, the optimality equation has one root, and that is the optimum.",
                (sp.Le if sign == -1 else sp.Ge)(left, right, evaluate=False),
                "the sign of the slope at that end",
                f"{end.word}_is_best",
            )

    def _compared(self, zero: _End, infinity: _End) -> Step:
        setting = self.setting
        gain = setting.words.sense * (zero.cost * infinity.length - infinity.cost * zero.length) / zero.length
        mean = sp.Dummy()
        parts = terms(gain.xreplace(dict.fromkeys(infinity.length.atoms(sp.Integral), mean)), mean)
        lasting = gain - parts.get(sp.S.One, sp.S.Zero)
        left, right = (setting.written(quotient(side, sp.S.One)) for side in (lasting, lasting - gain))
        return Step(
            f"{self._premise(-1)}, an end is best: infinity if this holds, and otherwise zero.",
            sp.Gt(left, right, evaluate=False),
            "the objective at the two ends, cross-multiplied",
            "infinity_beats_zero",
        )

    def _upper_bound(self, ends: list[_End]) -> Step:
        """The optimum beats both ends, and equals the marginal rate."""
        setting = self.setting
        levels = [setting.written(self._level(end)) for end in ends]
        relation, extreme = (sp.Lt, sp.Min) if self._direction == 1 else (sp.Gt, sp.Max)
        level = levels[0] if len(levels) == 1 else extreme(*levels, evaluate=False)
        return Step(
            f"{self._premise(1)} strictly, an interior optimum comes before the hazard reaches a threshold.",
            relation(setting.written(self.law.hazard(starred(self.x))), level, evaluate=False),
            "there the marginal rate equals the objective, which is better than at an end",
            "upper_bound",
        )

    def _envelope(self, end: _End, left_side: sp.Expr) -> Step:
        setting, x = self.setting, self.x
        hazard, frozen = self.law.hazard(x), sp.Dummy(real=True)
        bound = setting.at(left_side.xreplace({hazard: frozen}), x, end.point).xreplace({frozen: hazard})
        # The gap vanishes at the end, and its derivative is r' times a change in length.
        gap = left_side - bound
        residue = setting.cycle.derivative(gap, x) - hazard.diff(x) * gap.xreplace({hazard: frozen}).diff(
            frozen
        )
        return Step(
            f"The optimality equation's left side, with all but the hazard taken at {end.word}. "
            "The left side itself is greater if the hazard rises strictly, and less if it falls strictly.",
            sp.Eq(
                function("q_0" if end.point == 0 else "q_infinity")(x), setting.written(bound), evaluate=False
            ),
            checked(
                residue, "the derivative of their difference is that of the hazard times a change in length"
            ),
            f"bound_from_{end.word}",
        )
