"""The conditions that the best limit of all satisfies, by the maximum principle. They are not in the paper.

The states are P_0, the chance that the first unit is still in service, and K, the replacement cost plus the
expected repair costs so far. The control B acts through P_c and C_e alone.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import sympy as sp

from symmaint.errors import UndecidedError
from symmaint.methods.cost_limit.problem import Criterion
from symmaint.notation import TIME

h, P_c, C_e, f, P_0, a, g, B, K, R, W = (
    sp.Symbol(name, positive=True) for name in ("h", "P_c", "C_e", "f", "P_0", "a", "g", "B", "K", "R", "W")
)
w = sp.Symbol("w", real=True)

_DYNAMICS = {P_0: -h * P_c * P_0, K: h * C_e}
# Raising the limit turns the replacements that would have cost B to repair into repairs.
_BY_LIMIT = {P_c: -f, C_e: B * f}


@dataclass(frozen=True)
class Conditions:
    """`limit` is the B at which the Hamiltonian is least. `rates` is a closed system that starts with B."""

    hamiltonian: sp.Expr
    limit: sp.Expr
    costate_rates: Mapping[sp.Symbol, sp.Expr]
    rates: Mapping[sp.Symbol, sp.Expr]


@cache
def optimality_conditions(criterion: Criterion) -> Conditions:
    replacements = -_DYNAMICS[P_0]
    if criterion == "per-cycle":
        conditions = _maximum_principle(replacements * K / TIME, {P_0: (W, W), K: (R, P_0 * R)})
        others = {K: _DYNAMICS[K], **conditions.costate_rates}
        return Conditions(
            conditions.hamiltonian, conditions.limit, conditions.costate_rates, {**conditions.rates, **others}
        )
    # The least ratio of cost to length is the g at which the least of cost - g length is zero.
    return _maximum_principle(P_0 * _DYNAMICS[K] + a * replacements - g * P_0, {P_0: (w, w)})


def _maximum_principle(
    running_cost: sp.Expr, costates: Mapping[sp.Symbol, tuple[sp.Symbol, sp.Expr]]
) -> Conditions:
    """`costates` gives each state's costate as an expression in an unknown of its own."""
    multipliers = {state: sp.Dummy() for state in costates}
    general = running_cost + sum(multipliers[state] * _DYNAMICS[state] for state in costates)
    written = {multipliers[state]: costate for state, (_, costate) in costates.items()}

    costate_rates = {}
    for state, (unknown, costate) in costates.items():
        change = -general.diff(state).xreplace(written) - _along(costate, _DYNAMICS)
        costate_rates[unknown] = sp.factor(change / costate.diff(unknown))

    hamiltonian = general.xreplace(written)
    limit = _solve_linear(_along(hamiltonian, _BY_LIMIT), B)
    slope = _along(limit, {TIME: sp.S.One, **_DYNAMICS, **costate_rates})
    eliminated = costates[P_0][0]
    slope = slope.xreplace({eliminated: _solve_linear(limit - B, eliminated)})
    return Conditions(hamiltonian, limit, costate_rates, {B: sp.factor(slope)})


def _along(expression: sp.Expr, rates: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The chain rule."""
    return sp.Add(*(expression.diff(symbol) * rate for symbol, rate in rates.items()))


def _solve_linear(expression: sp.Expr, unknown: sp.Symbol) -> sp.Expr:
    root = sp.factor(-expression.subs(unknown, 0) / expression.diff(unknown))
    if sp.cancel(expression.subs(unknown, root)) != 0:
        raise UndecidedError(f"the optimality conditions could not be solved for {unknown}")
    return root
