"""Limits B(t) that are given by a formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import arb, ctx

from symmaint.errors import InputError
from symmaint.notation import TIME, to_text
from symmaint.numerics.balls import BallFunction, compile_ball
from symmaint.numerics.branches import guards_of
from symmaint.numerics.floats import lambdify


class FormulaLimit:
    """A formula in the age, with values for its other symbols."""

    def __init__(
        self, formula: sp.Expr, symbols: Sequence[sp.Symbol] = (), values: Sequence[arb] = ()
    ) -> None:
        self._program = compile_ball(formula, (TIME, *symbols))
        self._guards = compile_ball(guards_of(formula), (TIME, *symbols))
        self._values = values
        self._fixed: dict[int, BallFunction] = {}

    def __call__(self, age: arb) -> arb:
        if ctx.prec not in self._fixed:
            self._fixed[ctx.prec] = self._program.fix(*self._values)
        return self._fixed[ctx.prec](age)

    def guards(self, age: arb) -> Sequence[arb]:
        return self._guards(age, *self._values)


class Policy:
    """The limit as a function of age in double precision: a number gives a number, and an array an array."""

    def __call__(self, age: Any) -> Any:
        import numpy as np

        try:
            ages = np.asarray(age, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"an age must be a number or an array of numbers, not {age!r}") from None
        if not np.all((ages >= 0) & np.isfinite(ages)):
            raise InputError("an age must be finite, and zero or positive")
        with np.errstate(all="ignore"):
            limits = self._limits(ages.ravel()).reshape(ages.shape)
        return limits if ages.ndim else float(limits)

    def _limits(self, ages: Any) -> Any:
        raise NotImplementedError


@dataclass(frozen=True, repr=False)
class FormulaPolicy(Policy):
    formula: sp.Expr

    def _limits(self, ages: Any) -> Any:
        import numpy as np

        return np.zeros_like(ages) + lambdify(TIME, self.formula, "numpy")(ages)

    def __repr__(self) -> str:
        return f"B(t) = {to_text(self.formula)}"
