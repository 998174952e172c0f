"""What the steps of a derivation share: the cycle, the model's words, and the way to write a result."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from symmaint.algebra import Integrated, integrate, is_zero, substitute, tidy
from symmaint.algebra.factoring import factored
from symmaint.algebra.tidying import size
from symmaint.distributions import Distribution, General
from symmaint.methods.renewal.cycle import Cycle, decay_rate, is_definite, masked
from symmaint.notation import TIME, Stieltjes

_MOST_CASES = 100
_LONGEST_TO_FACTOR = 150


class Words(NamedTuple):
    """`sense` is 1 for a cost and -1 for an earning; `thresholds` name the hazard's at 0 and at infinity."""

    sense: int
    symbol: str
    thresholds: tuple[str, str]

    @property
    def amount(self) -> str:
        return "cost" if self.sense == 1 else "earning"

    @property
    def objective(self) -> str:
        return "cost" if self.sense == 1 else "rate"


@dataclass(frozen=True)
class Setting:
    """A cycle as its model wrote it, earnings positive. `laws` are what the general laws stand for."""

    cycle: Cycle
    laws: tuple[Distribution, ...]
    words: Words
    discount: sp.Expr
    conditions: tuple[sp.Basic, ...]

    @property
    def age(self) -> sp.Symbol:
        """The variable of the cycle's own integrals."""
        return next((node.variables[0] for node in self.cycle.length.atoms(sp.Integral)), TIME)

    @property
    def concrete(self) -> list[tuple[General, Distribution]]:
        return [(name, law) for name, law in zip(self.cycle.laws, self.laws, strict=True) if law != name]

    def define(self, name: str, arguments: tuple[sp.Expr, ...], value: sp.Expr) -> sp.Eq:
        return sp.Eq(function(name)(*arguments) if arguments else sp.Symbol(name), value, evaluate=False)

    def written(self, expr: sp.Expr) -> sp.Expr:
        """`expr` for the given laws, with its integrals done where they can be."""
        if not any(expr.has(*name.functions.values()) for name, _ in self.concrete):
            return tidy(expr) if self.concrete else self.cycle.with_stieltjes(expr)
        expr = self.cycle.reduced(expr).replace(is_definite, lambda node: self._integral(node).value)
        return tidy(_by_cases(self._specialized(expr)))

    def ratio(self, above: sp.Expr, below: sp.Expr) -> sp.Expr:
        """A quotient of written formulas, as one case distinction if they have any."""
        return tidy(_by_cases(above / below)) if (above / below).has(sp.Piecewise) else above / below

    def provenance(self, expr: sp.Expr, otherwise: str) -> str:
        """How the integrals that `written` does in `expr` were checked."""
        nodes = filter(is_definite, self.cycle.reduced(expr).atoms(sp.Integral) if self.concrete else ())
        return "; ".join([otherwise, *sorted({f"integral {self._integral(node).check}" for node in nodes})])

    def at(self, expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
        """`expr` with a value for x. A general law is taken to have no atom at 0."""
        if point == 0:
            expr = expr.replace(
                lambda node: isinstance(node, Stieltjes) and node.high == x, self.cycle.reduced
            )
        expr = substitute(expr, {x: point})
        for name, law in zip(self.cycle.laws, self.laws, strict=True):
            start = sp.S.One if isinstance(law, General) else law.survival(0)
            survival, cdf = name.survival().func, name.cdf().func
            expr = expr.xreplace({survival(0): start, cdf(0): 1 - start, survival(sp.oo): 0, cdf(sp.oo): 1})
        return sp.S.Zero + expr

    def holding(self, x: sp.Symbol, point: sp.Expr) -> "Setting | None":
        """The setting with a value for x; None if the cycle then has no length, or no end."""
        cycle = self.cycle.without(x).mapped(lambda part: self.at(part, x, point))
        is_limit = point in (0, sp.oo) and (cycle.length in (0, sp.oo) or self.written(cycle.length) is sp.oo)
        return None if is_limit else replace(self, cycle=cycle)

    def sign(self, expr: sp.Expr) -> int | None:
        """The sign that the symbols' domains and the model's conditions give to a product."""
        plain, opaque = _rational_part(expr)
        lengths = {mask: sp.Dummy(positive=True) for mask, node in opaque.items() if self._is_length(node)}
        gaps = [
            each.gts - each.lts
            for each in self.conditions
            if isinstance(each, sp.StrictGreaterThan | sp.StrictLessThan)
        ]
        result = 1
        for factor in sp.Mul.make_args(factored(plain.xreplace(lengths))):
            base, exponent = factor.as_base_exp()
            signs = [
                side
                for side in (1, -1)
                if (side * base).is_positive or any(side * base == gap for gap in gaps)
            ]
            if not signs or (signs[0] < 0 and not exponent.is_Integer):
                return None
            result *= -1 if signs[0] < 0 and exponent % 2 else 1
        return result

    def _is_length(self, node: sp.Expr) -> bool:
        if not is_definite(node):
            return False
        age = node.variables[0]
        return any(
            decay_rate(node.function / name.survival(age), age) is not None for name in self.cycle.laws
        )

    def _integral(self, node: sp.Integral) -> Integrated:
        """Restricted means, cumulative hazards and integrals over dF are the law's own."""
        age, low, high = node.limits[0]
        found = self.cycle.law_of_density(node.function, age)
        for name, law in self.concrete:
            if low == 0 and node.function == name.hazard(age):
                return Integrated(law.cumulative_hazard(high), "read off the survival function", True)
            if low == 0 and (rate := decay_rate(node.function / name.survival(age), age)) is not None:
                return law.derive_restricted_mean(high, rate)
            if found is not None and found[0] == name:
                return law.integrate(self._specialized(found[1]), age, low, high)
        return integrate(self._specialized(node.function), age, low, high, thorough=False)

    def _specialized(self, expr: sp.Expr) -> sp.Expr:
        for name, law in self.concrete:
            expr = name.specialize(expr, law)
        return expr


def function(name: str) -> Callable[..., sp.Expr]:
    return sp.Function(name, real=True)


def starred(x: sp.Symbol) -> sp.Symbol:
    return sp.Symbol(f"{x.name}_star", positive=True)


def quotient(above: sp.Expr, below: sp.Expr) -> sp.Expr:
    """`above / below` with common factors cancelled."""
    plain, opaque = _rational_part(above / below)
    if size(plain) > _LONGEST_TO_FACTOR:
        return above / below
    factors = (each.as_base_exp() for each in sp.Mul.make_args(factored(plain)))
    grouped = sp.Mul(*(_grouped(base) ** exponent for base, exponent in factors))
    return tidy(grouped.xreplace(opaque))


def _rational_part(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
    """With symbols for functions and radicals: SymPy would factor exp(0.858 t) as an 858th power."""
    nodes = expr.atoms(sp.Function, sp.Integral, Stieltjes, sp.Pow)
    masks = {
        node: sp.Dummy(positive=node.is_positive)
        for node in sp.ordered(nodes)
        if not (node.is_Pow and node.exp.is_Integer)
    }
    return expr.xreplace(masks), {mask: node for node, mask in masks.items()}


def _grouped(expr: sp.Expr, depth: int = 2) -> sp.Expr:
    """A long sum with a symbol or two taken out of the terms that share it."""
    if not expr.is_Add or not 4 <= len(expr.args) <= 12 or depth == 0:
        return expr
    symbols = sorted(expr.free_symbols, key=sp.default_sort_key)
    forms = (sp.collect(expr, each, lambda part: _grouped(factored(part), depth - 1)) for each in symbols)
    return min(expr, *forms, key=size)


def checked(residue: sp.Basic, how: str) -> str:
    """`how`, if the residue, or each of several, is shown to vanish."""
    residues = residue if isinstance(residue, sp.Tuple) else [residue]
    return (
        how if all(each == 0 or is_zero(each) for each in residues) else "could not be confirmed symbolically"
    )


def _by_cases(expr: sp.Expr) -> sp.Expr:
    """One case distinction on the outside, less the ages past the end of life if it has no value there."""
    plain, integrals = masked(expr)
    cases = plain.atoms(sp.Piecewise)
    if not cases or sp.prod(len(each.args) for each in cases) > _MOST_CASES:
        return expr
    folded = sp.piecewise_fold(plain)
    if isinstance(folded, sp.Piecewise) and folded.args[-1].expr.has(sp.nan, sp.zoo):
        folded = sp.Piecewise(*folded.args[:-1])
    return folded.xreplace(integrals)
