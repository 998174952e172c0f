"""What the signs chosen on the way into a branch imply."""

import itertools
from dataclasses import dataclass

import sympy as sp

from symmaint.algebra.zeros import sign

# A linear form in monomials that is positive (True) or only nonnegative (False).
Inequality = tuple[dict[sp.Expr, sp.Rational], bool]

_MOST_INEQUALITIES = 200


@dataclass(frozen=True)
class Facts:
    """Formulas that are known to be positive."""

    positive: tuple[sp.Expr, ...] = ()

    def given(self, *positive: sp.Expr) -> "Facts":
        return Facts((*self.positive, *(each for each in positive if not each.is_infinite)))

    def sign(self, expr: sp.Expr) -> int | None:
        """The sign of `expr`, if it is evident or follows linearly from the facts."""
        evident = sign(expr)
        if evident is not None or not self.positive:
            return evident
        return next((side for side in (1, -1) if self._rules_out(-side * expr, strict=False)), None)

    def allows(self, expr: sp.Expr) -> bool:
        """Whether `expr` may be positive."""
        if expr.is_extended_nonpositive or sign(expr) in (0, -1):
            return False
        return sign(expr) == 1 or not self._rules_out(expr, strict=True)

    def _rules_out(self, expr: sp.Expr, *, strict: bool) -> bool:
        claims = [(expr, strict), *((known, True) for known in self.positive)]
        return any(
            _contradictory([(_linear_form(form(claim)), is_strict) for claim, is_strict in claims])
            for form in (sp.expand, _without_denominator)
        )


def _without_denominator(expr: sp.Expr) -> sp.Expr:
    top, bottom = expr.as_numer_denom()
    return sp.expand(top if bottom.is_positive else expr)


def _linear_form(expr: sp.Expr) -> dict[sp.Expr, sp.Rational]:
    pairs = (term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(expr))
    return {monomial: number for number, monomial in pairs if number != 0}


def _contradictory(system: list[Inequality]) -> bool:
    """Fourier-Motzkin elimination, with each monomial as an unknown."""
    monomials = list(dict.fromkeys(monomial for form, _ in system for monomial in form))
    system = system + [({m: sp.S.One}, bool(m.is_positive)) for m in monomials if m.is_nonnegative]
    for monomial in monomials:
        above = [each for each in system if each[0].get(monomial, 0) > 0]
        below = [each for each in system if each[0].get(monomial, 0) < 0]
        if len(above) * len(below) > _MOST_INEQUALITIES:
            return False
        system = [each for each in system if monomial not in each[0]]
        system += [_eliminated(one, other, monomial) for one, other in itertools.product(above, below)]
    return any(strict for _, strict in system)


def _eliminated(above: Inequality, below: Inequality, monomial: sp.Expr) -> Inequality:
    one, other = above[0], below[0]
    form = {m: one.get(m, 0) / one[monomial] - other.get(m, 0) / other[monomial] for m in one | other}
    return {m: number for m, number in form.items() if number != 0}, above[1] or below[1]
