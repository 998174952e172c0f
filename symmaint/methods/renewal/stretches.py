"""The ranges of one decision on which a cycle is smooth, with its formulas for a family of laws.

Everything here is symbolic and cached, so it is paid for once for each model and family.
"""

import itertools
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import sympy as sp

from symmaint.algebra import integrate, smooth_pieces, substitute
from symmaint.algebra.cases import KINKED, in_order
from symmaint.distributions import Distribution, General, Piece
from symmaint.methods.renewal.cycle import Cycle, Margin, Terms, is_definite, margin, masked, terms, total
from symmaint.notation import TIME


@dataclass(frozen=True, eq=False)
class Stretch:
    """The cycle for `low <= x < high`. `laws` stand in for the cycle's general laws, in order."""

    cycle: Cycle
    laws: tuple[Distribution, ...]
    x: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    before: "Stretch | None"
    _formulas: dict[sp.Expr, sp.Expr] = field(default_factory=dict, repr=False)

    @cached_property
    def pieces(self) -> dict[General, Piece]:
        return {name: piece_at(law, self.low) for name, law in zip(self.cycle.laws, self.laws, strict=True)}

    @cached_property
    def cost(self) -> Terms:
        return terms(self.smooth(self.cycle.cost), self.x)

    @cached_property
    def length(self) -> Terms:
        return terms(self.smooth(self.cycle.length), self.x)

    @cached_property
    def acting_laws(self) -> tuple[General, ...]:
        """The laws whose age the decision limits."""
        moving = sp.Tuple(*self.cost, *self.length)
        return tuple(law for law in self.cycle.laws if moving.has(*law.functions.values()))

    @cached_property
    def margin(self) -> Margin:
        """Past the end of a life its terms drop out, unless the density cancels from the equation."""
        whole = margin(self.cycle, self.x, self.smooth)
        ended = [law for law, piece in self.pieces.items() if piece.survival == 0]
        dead = {law.survival(self.x): sp.S.Zero for law in ended}
        if not ended or any(whole.weight.has(law.hazard(self.x)) for law in ended):
            return whole
        if whole.weight.has(*dead) or self.formula(self.smooth(self.cycle.cost)).has(sp.oo, -sp.oo):
            return Margin(sp.S.Zero, {}, {})
        cost, length = (terms(total(part).xreplace(dead), self.x) for part in (whole.cost, whole.length))
        return Margin(whole.weight, cost, length)

    @cached_property
    def bend(self) -> Terms:
        """Has the sign of the marginal rate's derivative; with a constant length, of the cost's curvature."""
        cost, length = total(self.margin.cost), total(self.margin.length) or sp.S.One
        slopes = [self.cycle.derivative(part, self.x) for part in (cost, length)]
        return terms(slopes[0] * length - cost * slopes[1], self.x)

    @cached_property
    def parts(self) -> tuple[sp.Expr, ...]:
        """The marginal cost and length, and the cycle's cost and length."""
        sums = (self.margin.cost, self.margin.length, self.cost, self.length)
        return tuple(self.formula(total(part)) for part in sums)

    @cached_property
    def slope(self) -> sp.Expr:
        """Has the sign of the ratio's derivative. It is zero at an interior optimum."""
        marginal_cost, marginal_length, cost, length = self.parts
        return marginal_cost * length - marginal_length * cost

    @cached_property
    def fading(self) -> tuple[sp.Expr, ...]:
        """The chances of reaching x, and the discount factor: where one is tiny, x hardly matters."""
        discounts = [each for each in sp.Mul.make_args(self.margin.weight) if isinstance(each, sp.exp)]
        return tuple(map(self.formula, [*(law.survival(self.x) for law in self.acting_laws), *discounts]))

    @cached_property
    def accumulated_laws(self) -> tuple[General, ...]:
        """The laws whose cumulative hazard is part of the cycle, if the stretch has no end."""
        moving = sp.Tuple(*self.cost, *self.length)
        laws = self.acting_laws if self.high is sp.oo else ()
        return tuple(law for law in laws if cumulative_hazards(moving, law, self.x))

    @cached_property
    def is_idle(self) -> bool:
        """Whether the cycle changes only with a density, and that is zero here."""
        laws = (law for law in self.acting_laws if self.margin.weight.has(law.hazard(self.x)))
        return any(self.pieces[law].density == 0 for law in laws)

    @cached_property
    def is_closed(self) -> bool:
        return not any(part.has(sp.Integral) for part in self.parts)

    @cached_property
    def is_smooth(self) -> bool:
        """False if a kink that could not be located may lie inside."""
        outside = [masked(self.smooth(part))[0] for part in (self.cycle.cost, self.cycle.length)]
        formulas = (*outside, *self.parts[:2], *map(self.formula, outside))
        return not any(self.x in node.free_symbols for part in formulas for node in part.atoms(*KINKED))

    @cached_property
    def may_jump(self) -> bool:
        """Whether the cycle can be discontinuous at `low`."""
        if self.before is None:
            return False
        if any(atom.at == self.low for law in self.laws for atom in law.atoms):
            return True
        gaps = (self.smooth(part) - self.before.smooth(part) for part in (self.cycle.cost, self.cycle.length))
        return any(sp.expand(substitute(masked(gap)[0], {self.x: self.low})) != 0 for gap in gaps)

    def smooth(self, expr: sp.Expr) -> sp.Expr:
        """`expr` with the branch that holds here chosen at each kink outside an integral."""
        if not expr.has(*KINKED):
            return expr
        outside, integrals = masked(expr)
        found = smooth_pieces(outside, self.x, self.low, self.high)
        return found[0][2].xreplace(integrals) if found and len(found) == 1 else expr

    def formula(self, expr: sp.Expr) -> sp.Expr:
        """A smooth expression in the general laws, written out for these."""
        if expr not in self._formulas:
            known = {node: self._running(node) for node in running_integrals(expr, self.x)}
            for law, piece in self.pieces.items():
                hazard = substitute(piece.hazard, {TIME: self.x})
                known[law.survival(self.x)] = substitute(piece.survival, {TIME: self.x})
                known[law.hazard(self.x)] = hazard
                if expr.has(sp.Derivative):
                    known[law.hazard(self.x).diff(self.x)] = hazard.diff(self.x)
            masks = {node: sp.Dummy() for node in known}
            rest = specialized(self.cycle, self.laws, expr.xreplace(masks))
            self._formulas[expr] = rest.xreplace({masks[node]: value for node, value in known.items()})
        return self._formulas[expr]

    def integrand(self, node: sp.Integral) -> Terms:
        """What a running integral integrates here, at x."""
        return terms(self.smooth(substitute(node.function, {node.variables[0]: self.x})), self.x)

    def accrued(self, node: sp.Integral) -> sp.Expr:
        """A running integral at `low`, with any atom there."""
        earlier = (
            sp.S.Zero if self.before is None else substitute(self.before.formula(node), {self.x: self.low})
        )
        for factor, coefficient in self.integrand(node).items():
            if found := self.cycle.law_of_density(factor, self.x):
                atoms = self.laws[self.cycle.laws.index(found[0])].atoms
                for mass in (atom.mass for atom in atoms if atom.at == self.low):
                    earlier += coefficient * mass * substitute(self.formula(found[1]), {self.x: self.low})
        return earlier

    def written_out(self, factor: sp.Expr, age: sp.Symbol) -> sp.Expr:
        """One term of an integrand for these laws, in the variable `age`."""
        found = self.cycle.law_of_density(factor, self.x)
        if found is None:
            return substitute(self.formula(factor), {self.x: age})
        density = substitute(self.pieces[found[0]].density, {TIME: age})
        return substitute(self.formula(found[1]), {self.x: age}) * density

    def _running(self, node: sp.Integral) -> sp.Expr:
        age = node.variables[0]
        for law, piece in self.pieces.items():
            if node.function == law.hazard(age):
                return substitute(piece.cumulative_hazard, {TIME: self.x})
        return self.accrued(node) + sp.Add(
            *(
                coefficient * _integrated(self.written_out(factor, age), age, self.low, self.x)
                for factor, coefficient in self.integrand(node).items()
            )
        )


@lru_cache(maxsize=256)
def stretches(cycle: Cycle, laws: tuple[Distribution, ...], x: sp.Symbol) -> tuple[Stretch, ...]:
    """The stretches that cover [0, inf), for a reduced cycle."""
    both = sp.Tuple(cycle.cost, cycle.length)
    cuts: list[sp.Expr] = []
    for name, law in zip(cycle.laws, laws, strict=True):
        if x in _ages_of(name, both):
            cuts += law.breakpoints
    integrands = [substitute(each.function, {each.variables[0]: x}) for each in running_integrals(both, x)]
    for formula in (cycle.cost, cycle.length, *integrands):
        cuts += [low for low, _, _ in (smooth_pieces(masked(formula)[0], x, sp.S.Zero, sp.oo) or ())[1:]]
    found: list[Stretch] = []
    for low, high in itertools.pairwise([sp.S.Zero, *(in_order(cuts) or ()), sp.oo]):
        found.append(Stretch(cycle, laws, x, low, high, found[-1] if found else None))
    return tuple(found)


def running_integrals(expr: sp.Basic, x: sp.Symbol) -> list[sp.Integral]:
    """The integrals from 0 to x of something free of x."""
    return [
        node
        for node in expr.atoms(sp.Integral)
        if is_definite(node) and node.limits[0][1:] == (0, x) and x not in node.function.free_symbols
    ]


def cumulative_hazards(expr: sp.Basic, law: General, x: sp.Symbol) -> list[sp.Integral]:
    return [node for node in running_integrals(expr, x) if node.function == law.hazard(node.variables[0])]


def specialized(cycle: Cycle, laws: tuple[Distribution, ...], expr: sp.Expr) -> sp.Expr:
    """A reduced expression for concrete laws at any age, with its integrals done where they can be."""
    expr = cycle.with_stieltjes(expr)
    for name, law in zip(cycle.laws, laws, strict=True):
        expr = name.specialize(expr, law)
    return expr.replace(is_definite, lambda node: _integrated(node.function, *node.limits[0]))


def piece_at(law: Distribution, age: sp.Expr) -> Piece:
    if age == 0:
        return law.pieces[0]
    return next(piece for piece in law.pieces if in_order([age, piece.high]) == [age, piece.high])


def _ages_of(law: General, expr: sp.Basic) -> set[sp.Basic]:
    """The symbols on which it depends where the law's functions are read."""
    functions = tuple(law.functions.values())
    nodes = [node for node in expr.atoms(sp.Integral, *functions) if node.has(*functions)]
    return set().union(*(node.free_symbols for node in nodes))


def _integrated(integrand: sp.Expr, age: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    return sp.S.Zero if integrand == 0 else integrate(integrand, age, low, high, thorough=False).value
