"""Symbolic work whose results are checked: integrals, limits, short forms and a zero test."""

from symmaint.algebra.cases import smooth_pieces
from symmaint.algebra.integration import Integrated, antiderivative, integrate
from symmaint.algebra.limits import limit
from symmaint.algebra.prover import is_zero
from symmaint.algebra.substitution import substitute
from symmaint.algebra.tidying import tidy
from symmaint.algebra.timelimit import within

__all__ = [
    "Integrated",
    "antiderivative",
    "integrate",
    "is_zero",
    "limit",
    "smooth_pieces",
    "substitute",
    "tidy",
    "within",
]
