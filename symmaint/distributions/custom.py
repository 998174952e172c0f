"""Laws from one expression."""

import functools
from collections.abc import Mapping
from typing import Self

import sympy as sp

from symmaint.algebra import integrate, smooth_pieces, substitute
from symmaint.distributions.base import Distribution
from symmaint.distributions.pieces import Piece
from symmaint.frozen import FrozenMapping
from symmaint.notation import TIME, Scope, exact, to_text


class _Written(Distribution):
    def __init__(self, expression: object) -> None:
        self.__dict__["_key"] = (exact(expression, Scope({"t": TIME})),)

    @property
    def parameters(self) -> Mapping[str, sp.Expr]:
        return FrozenMapping((s.name, s) for s in self._key[0].free_symbols - {TIME})

    def with_parameters(self, **changes: object) -> Self:
        return type(self)(
            substitute(self._key[0], {self.parameters[k]: exact(v) for k, v in changes.items()})
        )

    def __str__(self) -> str:
        return f"{self.family}({to_text(self._key[0])})"


class Survival(_Written):
    """Your own survival function."""

    family = "survival"
    signature = "survival(formula in t)"

    @functools.cached_property
    def pieces(self) -> tuple[Piece, ...]:
        return tuple(Piece(*p) for p in smooth_pieces(self._key[0], TIME, sp.S.Zero, sp.oo) or ())


class Hazard(_Written):
    """Your own hazard."""

    family = "hazard"
    signature = "hazard(formula in t)"

    @functools.cached_property
    def pieces(self) -> tuple[Piece, ...]:
        u = sp.Symbol("u", positive=True)
        return (
            Piece(sp.S.Zero, sp.oo, sp.exp(-integrate(self._key[0].subs(TIME, u), u, sp.S.Zero, TIME).value)),
        )
