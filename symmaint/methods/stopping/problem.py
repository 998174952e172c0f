"""The data of the repair-or-stop problem, and the paper's notation for it."""

from dataclasses import dataclass

import sympy as sp

from symmaint.distributions import Deterministic, Distribution, General

LIFE = General("F", hazard="lambda")
REPAIR = General("R")
INSTANT = Deterministic(value=0)

K1, K2, C, X, Y, A = sp.symbols("K_1 K_2 C x y A", nonnegative=True)
XI, X_STAR = sp.symbols("xi x_star", positive=True)
V, U, G, THRESHOLD = sp.symbols("V U G_y x_star", cls=sp.Function)


@dataclass(frozen=True)
class Problem:
    """`age_after_repair` is None for minimal repair. What was not given is its symbol.

    `rigorous=False` integrates with mpmath where Arb finds no enclosure; nothing is proved then.
    """

    failure: Distribution = LIFE
    repair: Distribution = REPAIR
    stop_cost: sp.Expr = K1
    setup_cost: sp.Expr = K2
    idle_cost: sp.Expr = C
    age: sp.Expr = Y
    time_to_go: sp.Expr = X
    age_after_repair: sp.Expr | None = None
    rigorous: bool = True

    @property
    def repaired_age(self) -> sp.Expr:
        return self.age if self.age_after_repair is None else self.age_after_repair

    @property
    def break_even(self) -> sp.Expr:
        """The working time that pays for one repair."""
        if self.setup_cost == 0 or self.idle_cost == 0:
            return sp.S.Zero if self.setup_cost == 0 else sp.oo
        return self.setup_cost / self.idle_cost

    @property
    def cost_of_stopping(self) -> sp.Expr:
        return self.stop_cost + self.idle_cost * self.time_to_go
