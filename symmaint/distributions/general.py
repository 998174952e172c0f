"""A law that is left general, and how a concrete one is put in its place."""

import functools
from collections.abc import Callable, Mapping

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra import Integrated, substitute
from symmaint.distributions.base import Distribution
from symmaint.distributions.integrals import expand_stieltjes, unevaluated_stieltjes
from symmaint.distributions.pieces import Atom, Piece
from symmaint.errors import InputError
from symmaint.frozen import FrozenMapping
from symmaint.notation import TIME, Stieltjes, exact, to_latex

_ROLES = ("cdf", "survival", "density", "hazard")
_LEFT_GENERAL = "left as an integral, since the law is general"


class General(Distribution):
    """Any law. Its functions are undefined SymPy functions with the given names."""

    family = "general"
    signature = "general"

    def __init__(
        self,
        cdf: str = "F",
        *,
        survival: str | None = None,
        density: str | None = None,
        hazard: str | None = None,
    ) -> None:
        if not isinstance(cdf, str) or not cdf:
            raise InputError(f"a general law is named by text such as 'F', not by {cdf!r}")
        density = density or (cdf.lower() if cdf != cdf.lower() else f"f_{cdf}")
        hazard = hazard or ("r" if cdf == "F" and density != "r" else f"r_{cdf}")
        names = (cdf, survival or f"{cdf}_bar", density, hazard)
        if len(set(names)) < len(names):
            raise InputError(f"the functions of a general law need different names, not {', '.join(names)}")
        self.__dict__["_key"] = names

    @property
    def functions(self) -> Mapping[str, Callable[..., sp.Expr]]:
        """The cdf, survival function, density and hazard, by name."""
        return FrozenMapping((name, _function(name)) for name in self._key)

    def cdf(self, t: object = TIME) -> sp.Expr:
        return sp.S.One if t is sp.oo else self._formula("cdf", exact(t))

    def survival(self, t: object = TIME) -> sp.Expr:
        return sp.S.Zero if t is sp.oo else self._formula("survival", exact(t))

    def survival_before(self, t: object = TIME) -> sp.Expr:
        """The survival function: a general law is taken to have no atom at `t`."""
        return sp.S.One if t == 0 else self.survival(t)

    def density(self, t: object = TIME) -> sp.Expr:
        return self._formula("density", exact(t))

    def hazard(self, t: object = TIME) -> sp.Expr:
        return self._formula("hazard", exact(t))

    def cumulative_hazard(self, t: object = TIME) -> sp.Expr:
        age = _fresh_age(exact(t))
        return sp.S.Zero if t == 0 else sp.Integral(self.hazard(age), (age, 0, exact(t)))

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return (Piece(sp.S.Zero, sp.oo, self.survival()),)

    @property
    def atoms(self) -> tuple[Atom, ...]:
        return ()

    @property
    def hazard_at_zero(self) -> sp.Expr:
        return self.hazard(0)

    @property
    def hazard_at_infinity(self) -> sp.Expr:
        return self.hazard(sp.oo)

    @property
    def parameters(self) -> Mapping[str, sp.Expr]:
        return FrozenMapping()

    def with_parameters(self, **changes: object) -> "General":
        self._check_names(changes)
        return self

    def derive_restricted_mean(self, t: object, discount: object = 0) -> Integrated:
        end, rate = exact(t), exact(discount)
        age = _fresh_age(end, rate)
        value = sp.Integral(sp.exp(-rate * age) * self.survival(age), (age, 0, end))
        return Integrated(sp.S.Zero if end == 0 else value, _LEFT_GENERAL, end == 0)

    def integrate(self, integrand: object, variable: sp.Symbol, low: object, high: object) -> Integrated:
        value = Stieltjes(exact(integrand), self.cdf(variable), variable, exact(low), exact(high))
        return Integrated(value, _LEFT_GENERAL, False)

    def normalize(self, expr: sp.Expr) -> sp.Expr:
        """`expr` with the cdf, the density and their derivatives written through survival and hazard."""
        cdf, survival, density, _ = self.functions.values()

        def is_derivative(node: sp.Basic) -> bool:
            return isinstance(node, sp.Derivative) and node.expr.func == survival

        def lowered(node: sp.Derivative) -> sp.Expr:
            (age,), (first, *others) = node.expr.args, node.variables
            slope = -self.hazard(age) * self.survival(age) * age.diff(first)
            return self.normalize(slope.diff(*others)) if others else slope

        expr = expr.replace(cdf, lambda age: 1 - self.survival(age))
        expr = expr.replace(density, lambda age: self.hazard(age) * self.survival(age))
        expr = _differentiate(expr).replace(is_derivative, lowered)
        return expr.replace(lambda node: isinstance(node, sp.Subs), _evaluate_subs)

    def specialize(self, expr: sp.Basic, law: Distribution) -> sp.Basic:
        """`expr` for a concrete law. Stieltjes integrals become ordinary integrals and atoms."""
        roles = dict(zip(self.functions.values(), _ROLES, strict=True))

        def visit(node: sp.Basic) -> sp.Basic:
            if not node.has(*roles):
                return node
            if isinstance(node, AppliedUndef) and node.func in roles:
                return _value(law, roles[node.func], visit(node.args[0]))
            if isinstance(node, Stieltjes) and node.integrator.has(*roles):
                return self._specialize_stieltjes(node, law, visit)
            if isinstance(node, sp.Derivative):
                return visit(node.expr).diff(*node.variable_count)
            rebuilt = _rebuilt(node, [visit(part) for part in node.args])
            return _evaluate_subs(rebuilt) if isinstance(rebuilt, sp.Subs) else rebuilt

        return visit(expr)

    def _specialize_stieltjes(
        self, node: Stieltjes, law: Distribution, visit: Callable[[sp.Basic], sp.Basic]
    ) -> sp.Expr:
        integrand, low, high = visit(node.integrand), visit(node.low), visit(node.high)
        variable, level = node.variable, sp.Dummy()
        integrator = node.integrator.xreplace({self.cdf(variable): level, self.survival(variable): 1 - level})
        weight = integrator.diff(level)
        if isinstance(law, General) or integrator.has(variable) or weight.has(level):
            return expand_stieltjes(Stieltjes(integrand, visit(node.integrator), variable, low, high))
        parts = getattr(law, "components", ((sp.S.One, law),))
        return visit(weight) * sp.Add(
            *(w * unevaluated_stieltjes(p.pieces, p.atoms, integrand, variable, low, high) for w, p in parts)
        )

    def _formula(self, name: str, age: sp.Expr) -> sp.Expr:
        return _function(self._key[_ROLES.index(name)])(age)

    def _numeric(self) -> Distribution:
        raise InputError(f"the general law {self} has no numbers; give a distribution")

    def _latex_body(self) -> str:
        return rf"\text{{any law }} {to_latex(self.cdf())}"

    def __str__(self) -> str:
        return self._key[0]


def through_survival(law: General, expr: sp.Expr) -> sp.Expr:
    """`expr` in the survival function and its derivatives alone, so that it can be integrated by parts."""
    age = sp.Dummy("t", positive=True)
    hazard = -law.survival(age).diff(age) / law.survival(age)
    return _differentiate(law.normalize(expr).replace(law.hazard().func, lambda at: hazard.subs(age, at)))


@functools.cache
def _function(name: str) -> Callable[..., sp.Expr]:
    return sp.Function(name, real=True)


@functools.lru_cache(maxsize=8192)
def _value(law: Distribution, role: str, age: sp.Expr) -> sp.Expr:
    if age.is_number and age.is_extended_negative:
        return sp.S.One if role == "survival" else sp.S.Zero
    return getattr(law, role)(age)


def _rebuilt(node: sp.Basic, parts: list[sp.Basic]) -> sp.Basic:
    # A relation is a claim to be judged, so SymPy must not decide it on the way.
    return node.func(*parts, evaluate=False) if node.is_Relational else node.func(*parts)


def _differentiate(expr: sp.Expr) -> sp.Expr:
    return expr.replace(
        lambda node: isinstance(node, sp.Derivative) and not isinstance(node.expr, AppliedUndef),
        lambda node: node.expr.diff(*node.variable_count),
    )


def _evaluate_subs(node: sp.Subs) -> sp.Expr:
    return substitute(node.expr, dict(zip(node.variables, node.point, strict=True)))


def _fresh_age(*taken: sp.Expr) -> sp.Symbol:
    names = {symbol.name for each in taken for symbol in each.free_symbols}
    free = next((name for name in "tuvws" if name not in names), None)
    return sp.Symbol(free, positive=True) if free else sp.Dummy("u", positive=True)
