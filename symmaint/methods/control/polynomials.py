"""Polynomials with interval coefficients, in a variable that is zero or positive."""

from collections.abc import Sequence
from itertools import zip_longest

from symmaint.methods.control.cells import NOTHING
from symmaint.numerics.intervals import Interval

Polynomial = Sequence[Interval]


def total(*polynomials: Polynomial) -> Polynomial:
    return [sum(terms, NOTHING) for terms in zip_longest(*polynomials, fillvalue=NOTHING)]


def product(left: Polynomial, right: Polynomial) -> Polynomial:
    return total(*([NOTHING] * degree + [one * other for other in right] for degree, one in enumerate(left)))


def integral(polynomial: Polynomial) -> Polynomial:
    return [NOTHING, *(term / degree for degree, term in enumerate(polynomial, 1))]


def sign(polynomial: Polynomial) -> int:
    """1 if it is shown to be positive throughout, -1 if nowhere positive, else 0."""
    if all(term.high <= 0 for term in polynomial):
        return -1
    return 1 if polynomial[0].low > 0 and all(term.low >= 0 for term in polynomial) else 0
