"""The Stieltjes integral as a SymPy expression."""

from typing import Any

import sympy as sp


class Stieltjes(sp.Expr):
    """The integral of `integrand` with respect to `integrator`, as `variable` runs from `low` to `high`.

    An atom at `high` counts; one at `low` counts only if `low` is 0. The variable is bound.
    """

    is_commutative = True

    def __new__(
        cls, integrand: sp.Expr, integrator: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
    ) -> "Stieltjes":
        # Adding to zero converts Python numbers and refuses text.
        parts = [
            sp.S.Zero + part if not isinstance(part, sp.Basic) else part
            for part in (integrand, integrator, variable, low, high)
        ]
        return super().__new__(cls, *parts)

    @property
    def integrand(self) -> sp.Expr:
        return self.args[0]

    @property
    def integrator(self) -> sp.Expr:
        return self.args[1]

    @property
    def variable(self) -> sp.Symbol:
        return self.args[2]

    @property
    def low(self) -> sp.Expr:
        return self.args[3]

    @property
    def high(self) -> sp.Expr:
        return self.args[4]

    @property
    def bound_symbols(self) -> list[sp.Symbol]:
        return [self.variable]

    @property
    def free_symbols(self) -> set[sp.Basic]:
        inside = (self.integrand.free_symbols | self.integrator.free_symbols) - {self.variable}
        return inside | self.low.free_symbols | self.high.free_symbols

    @property
    def is_number(self) -> bool:
        return False

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> "Stieltjes":
        inside, variable = [self.integrand, self.integrator], self.variable
        if variable not in old.free_symbols:
            if variable in new.free_symbols and any(part.has(old) for part in inside):
                variable = sp.Dummy(variable.name, **variable.assumptions0)
                inside = [part.subs(self.variable, variable) for part in inside]
            inside = [part._subs(old, new) for part in inside]
        elif not old.is_Symbol and variable in new.free_symbols | old.free_symbols:
            inside = [part._subs(old, new) for part in inside]
        return Stieltjes(inside[0], inside[1], variable, self.low._subs(old, new), self.high._subs(old, new))

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr | None:
        """Leibniz's rule, which holds where the integrator is differentiable at a moving end."""
        integrand, integrator, variable, low, high = self.args
        total = sp.S.Zero
        if symbol != variable:
            if symbol in integrator.free_symbols:
                total += Stieltjes(integrand, integrator.diff(symbol), variable, low, high)
            if symbol in integrand.free_symbols:
                total += Stieltjes(integrand.diff(symbol), integrator, variable, low, high)
        for end, sign in ((high, 1), (low, -1)):
            if symbol in end.free_symbols:
                total += sign * (integrand * integrator.diff(variable)).subs(variable, end) * end.diff(symbol)
        return total

    def _latex(self, printer: Any) -> str:
        integrand, integrator, _, low, high = (printer._print(part) for part in self.args)
        integrand = rf"\left({integrand}\right)" if self.integrand.is_Add else integrand
        integrator = integrator if self.integrator.is_Function else rf"\left[{integrator}\right]"
        return rf"\int_{{{low}}}^{{{high}}} {integrand}\,d{integrator}"
