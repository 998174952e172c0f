"""The equations of an optimum with a known pattern of switches, with parameters left as symbols."""

from collections.abc import Sequence

import sympy as sp

from symmaint.algebra import smooth_pieces, substitute
from symmaint.errors import UndecidedError
from symmaint.methods.control.principle import MaximumPrinciple
from symmaint.methods.control.problem import ControlProblem, Vector, apply, at, dot
from symmaint.notation import TIME

_AGE = sp.Dummy("v", positive=True)


class Pattern:
    """The control holds each of `levels` until the corresponding one of `times`; the last is the end.

    No density appears and no integral over the lifetime is evaluated,
    so that any parameter can be differentiated.
    """

    def __init__(self, problem: ControlProblem, levels: Sequence[sp.Expr], times: Sequence[sp.Expr]) -> None:
        self.problem, self.levels, self.times = problem, levels, times
        self._path = MaximumPrinciple(problem).path

    @property
    def final_states(self) -> Vector:
        return self._path(self.levels, self.times) if self.times else self.problem.initial

    @property
    def value(self) -> sp.Expr:
        total = self.problem.stopping_value
        for count, (start, stop) in enumerate(zip([sp.S.Zero, *self.times], self.times, strict=False), 1):
            gain = self._gain(self.levels[:count], [*self.times[: count - 1], _AGE])
            total += sp.Integral(self.problem.weight(_AGE) * gain, (_AGE, start, stop))
        return total

    @property
    def end_equation(self) -> sp.Expr:
        return self._gain(self.levels, self.times)

    def switch_equation(self, time: sp.Expr) -> sp.Expr:
        problem = self.problem
        pushed = apply(problem.transition(_AGE, time), [at(rate.control, time) for rate in problem.rates])
        earned = problem.weight(_AGE) * dot([at(price, _AGE) for price in problem.gains.states], pushed)
        return at(problem.weight() * problem.gains.control, time) + sp.Integral(
            earned, (_AGE, time, self.times[-1])
        )

    def _gain(self, levels: Sequence[sp.Expr], times: Sequence[sp.Expr]) -> sp.Expr:
        states = dict(zip(self.problem.states, self._path(levels, times), strict=True))
        return substitute(self.problem.gain, {TIME: times[-1], self.problem.control: levels[-1], **states})


def breakpoints(problem: ControlProblem) -> set[sp.Expr]:
    """Where a formula changes. A jump that moves with a symbol escapes differentiation, so it is refused."""
    law = problem.lifetime
    pieces = smooth_pieces(sp.Tuple(problem.gain, *problem.dynamics), TIME, sp.S.Zero, sp.oo)
    jumps = [low for low, _, _ in pieces or ()] + [atom.at for atom in (law.atoms if law else ())]
    if pieces is None or any(point.free_symbols for point in jumps):
        raise UndecidedError(
            "the parameter moves a jump or a kink of the problem, which cannot be differentiated here"
        )
    return {*jumps, *(law.breakpoints if law else ())}
