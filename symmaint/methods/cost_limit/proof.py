"""Proven digits for a family of limits, where the inner integrals of its cost have closed forms."""

from collections.abc import Mapping

import sympy as sp
from flint import arb

from symmaint.algebra import limit, within
from symmaint.errors import SymmaintError, UndecidedError
from symmaint.methods.cost_limit.family import Member
from symmaint.methods.cost_limit.problem import Criterion, Problem
from symmaint.methods.cost_limit.steps import accumulated, objectives, share_and_outlay
from symmaint.notation import TIME
from symmaint.numerics.balls import evaluate
from symmaint.numerics.branches import guards_of
from symmaint.numerics.panels import panel_precision
from symmaint.numerics.rounding import certify_all
from symmaint.numerics.systems import enclose_solution
from symmaint.numerics.value import Value

_TRIAL_DIGITS = 10
_DERIVING_SECONDS = 3


def closed_objective(problem: Problem, formula: sp.Expr, criterion: Criterion) -> sp.Expr | None:
    """The cost as single integrals of closed forms; None if it is not, or if a cycle might never end."""
    share, outlay = share_and_outlay(problem, formula)
    replacements = accumulated(problem.hazard * share)
    if not replacements.closed or outlay.has(sp.Integral):
        return None
    spent = accumulated(problem.hazard * outlay) if criterion == "per-cycle" else None
    if spent is not None and not spent.closed:
        return None
    if limit(replacements.value, TIME, problem.failure.support[1], "-") is not sp.oo:
        return None
    return objectives(problem, share, outlay, replacements.value, spent.value if spent else sp.S.Zero)[
        criterion
    ]


def is_smooth(objective: sp.Expr) -> bool:
    """Whether it may be differentiated twice under the integral sign without missing a moving kink."""
    return not any(guards_of(integral.function) for integral in objective.atoms(sp.Integral))


def proven_values(member: Member, others: Mapping[str, sp.Expr], digits: int) -> dict[str, Value] | None:
    """The member's free parameters, its cost and `others`, which are formulas in the parameters.

    The parameters are proven to be a stationary point of the cost. None if no proof was found.
    """
    landscape = member.landscape
    if landscape.formula.is_infinite or (landscape.symbols and member.smooth is None):
        return None
    try:
        cost = within(
            _DERIVING_SECONDS, closed_objective, landscape.problem, landscape.formula, landscape.criterion
        )
        if cost is None or (landscape.symbols and not is_smooth(cost)) or not _encloses(member, cost):
            return None
        proof = _Proof(member, {"cost": cost, **others})
        return within(15 + digits**2 / 200, certify_all, proof.enclose, digits)
    except SymmaintError:
        return None


class _Proof:
    def __init__(self, member: Member, formulas: Mapping[str, sp.Expr]) -> None:
        self._symbols, self._formulas = member.landscape.symbols, formulas
        self._slopes = [formulas["cost"].diff(symbol) for symbol in self._symbols]
        self._point = tuple(logarithm.exp() for logarithm in member.point)

    def enclose(self) -> dict[str, arb]:
        if self._symbols:
            box = enclose_solution(self._slopes, self._symbols, self._point)
            if box is None:
                raise UndecidedError("the stationary point could not be enclosed")
            self._point = box
        found = dict(zip(self._symbols, self._point, strict=True))
        numbers = {symbol.name: ball for symbol, ball in found.items()}
        return numbers | {name: evaluate(formula, found) for name, formula in self._formulas.items()}


def _encloses(member: Member, cost: sp.Expr) -> bool:
    """Whether the cost is enclosed quickly at low precision, and agrees with the quadrature of the search."""
    expected = member.cost(_TRIAL_DIGITS + 2).rate
    symbols = member.landscape.symbols
    # A proof of the parameters takes about a dozen harder integrals for each pair of them.
    seconds = 0.6 / len(symbols) ** 2 if symbols else 5
    with panel_precision(_TRIAL_DIGITS):
        point = {symbol: x.exp().mid() for symbol, x in zip(symbols, member.point, strict=True)}
        found = within(seconds, evaluate, cost, point) if expected.is_finite() else None
        return found is not None and abs(found / expected - 1) < 10.0**-_TRIAL_DIGITS
