"""Figures as plain numbers: a model says what to show, and `symmaint.reports` draws it.

Titles and labels are text. Axes, and curves that stand for a quantity, carry SymPy objects so that they
are typeset in the paper's notation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy as sp

Label: TypeAlias = str | sp.Basic


@dataclass(frozen=True)
class Curve:
    x: Sequence[float]
    y: Sequence[float]
    label: Label | None = None
    style: Literal["line", "dashed", "shade below", "shade above"] = "line"


@dataclass(frozen=True)
class Mark:
    """A point; with an infinite coordinate it is drawn at that edge of the panel."""

    x: float
    y: float
    label: Label
    best: bool = True


@dataclass(frozen=True)
class Field:
    """`z[j][i]` is the value at `(x[i], y[j])`."""

    x: Sequence[float]
    y: Sequence[float]
    z: Sequence[Sequence[float]]
    label: Label
    style: Literal["contour", "surface"] = "contour"


@dataclass(frozen=True)
class Panel:
    x_label: Label
    y_label: Label
    curves: tuple[Curve, ...] = ()
    marks: tuple[Mark, ...] = ()
    field: Field | None = None
    y_range: tuple[float, float] | None = None
    zero_line: bool = False


@dataclass(frozen=True)
class Chart:
    """One figure. Several panels are stacked and share their x axis."""

    title: str
    panels: tuple[Panel, ...]
