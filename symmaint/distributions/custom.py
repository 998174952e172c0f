"""The user's own law, from one formula for its survival function or its hazard."""

import contextlib
import functools
from collections.abc import Mapping
from typing import ClassVar, Self

import sympy as sp

from symmaint.algebra import substitute
from symmaint.algebra.spotchecks import ball_at
from symmaint.distributions.base import Distribution, HazardShape
from symmaint.distributions.pieces import Piece
from symmaint.errors import InputError, UndecidedError
from symmaint.frozen import FrozenMapping
from symmaint.notation import TIME, Scope, exact, to_latex, to_text

_OCTAVES = 256


class _Written(Distribution):
    _kind: ClassVar[str]
    _latex_name: ClassVar[str]

    def __init__(self, formula: object) -> None:
        read = exact(formula(TIME) if isinstance(formula, sp.Lambda) else formula, Scope({"t": TIME}))
        if not isinstance(read, sp.Expr):
            raise InputError(f"a {self._kind} must be a formula in t")
        self.__dict__["_key"] = (read,)
        # What symbols leave open is decided when they get their values.
        with contextlib.suppress(*([UndecidedError] if self.free_symbols else [])):
            _ = self.pieces

    @property
    def formula(self) -> sp.Expr:
        """The formula in t, as it was given."""
        return self._key[0]

    @functools.cached_property
    def pieces(self) -> tuple[Piece, ...]:
        from symmaint.distributions.written import pieces_from

        return pieces_from(self.formula, self._kind)

    @functools.cached_property
    def hazard_shape(self) -> HazardShape:
        from symmaint.distributions.shapes import proven_shape

        return "unknown" if self.atoms else proven_shape(self.pieces)

    @functools.cached_property
    def hazard_at_infinity(self) -> sp.Expr | None:
        from symmaint.distributions.shapes import last_hazard

        return last_hazard(self.pieces[-1])

    @functools.cached_property
    def scale_hint(self) -> sp.Rational:
        """The greatest power of 2 that more than half of the positive lives outlast."""
        if self.free_symbols or self.survival(0) == 0:
            return sp.S.One
        excess = self.survival() - self.survival(0) / 2

        def is_outlasted(octave: int) -> bool:
            return bool(ball_at(excess, {TIME: sp.Integer(2) ** octave}, 64) > 0)

        octave = 0
        while octave < _OCTAVES and is_outlasted(octave + 1):
            octave += 1
        while octave > -_OCTAVES and not is_outlasted(octave):
            octave -= 1
        return sp.Integer(2) ** octave

    @property
    def parameters(self) -> Mapping[str, sp.Expr]:
        symbols = sorted(self.formula.free_symbols - {TIME}, key=lambda symbol: symbol.name)
        return FrozenMapping((symbol.name, symbol) for symbol in symbols)

    def with_parameters(self, **changes: object) -> Self:
        self._check_names(changes)
        return type(self)(
            substitute(self.formula, {self.parameters[k]: exact(v) for k, v in changes.items()})
        )

    def _latex_body(self) -> str:
        return f"{self._latex_name}(t) = {to_latex(self.formula)}"

    def __str__(self) -> str:
        return f"{self.family}({to_text(self.formula)})"


class Survival(_Written):
    """Your own survival function. The life ends where it first reaches 0; a jump is an atom."""

    family = "survival"
    signature = "survival(formula in t)"
    _kind = "survival function"
    _latex_name = r"\bar F"


class Hazard(_Written):
    """Your own hazard. The life ends where its integral becomes infinite."""

    family = "hazard"
    signature = "hazard(formula in t)"
    _kind = "hazard"
    _latex_name = "r"
