"""What every lifetime law can do."""

import functools
from collections.abc import Mapping
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NoReturn

import sympy as sp

from symmaint.algebra import Integrated, limit, substitute
from symmaint.distributions.integrals import restricted_mean, stieltjes
from symmaint.distributions.pieces import Atom, Piece, atoms_of, joined
from symmaint.errors import InputError, unknown_name
from symmaint.notation import TIME, exact, name_key, to_text

if TYPE_CHECKING:
    import numpy as np

    from symmaint.distributions.mixture import PartialMixture

HazardShape = Literal[
    "constant", "increasing", "decreasing", "nondecreasing", "nonincreasing", "hump", "unknown"
]
Template = tuple["Distribution", dict[sp.Symbol, sp.Expr]]


class Distribution:
    """The law of a lifetime X >= 0. Its functions take an age and return plain SymPy."""

    family: ClassVar[str]
    signature: ClassVar[str]
    _key: tuple[Any, ...]

    @property
    def pieces(self) -> tuple[Piece, ...]:
        """Smooth formulas for the survival function that cover [0, inf), in order."""
        raise NotImplementedError

    def survival(self, t: object = TIME) -> sp.Expr:
        """P(X > t)."""
        age = _age(t)
        if age is sp.oo:
            return sp.S.Zero
        return 1 - self._mass_at_zero if age == 0 else self._formula("survival", age)

    def survival_before(self, t: object = TIME) -> sp.Expr:
        """P(X >= t), which exceeds the survival function at an atom."""
        age = _age(t)
        if age == 0:
            return sp.S.One
        if not self.atoms or age is sp.oo:
            return self.survival(age)
        value = joined(self.pieces, attrgetter("survival"), age, before=True)
        return sp.Piecewise((1, age <= 0), (value, True)) if self._mass_at_zero != 0 else value

    def cdf(self, t: object = TIME) -> sp.Expr:
        """P(X <= t)."""
        survival = self.survival(t)
        if isinstance(survival, sp.Piecewise):
            return sp.Piecewise(*((1 - formula, condition) for formula, condition in survival.args))
        return 1 - survival

    def density(self, t: object = TIME) -> sp.Expr:
        """The density of the continuous part."""
        age = _age(t)
        if age == 0 and self.survival(0) != 0 and self.hazard_at_zero is not None:
            return self.hazard_at_zero * self.survival(0)
        return sp.S.Zero if age is sp.oo else self._formula("density", age)

    def hazard(self, t: object = TIME) -> sp.Expr:
        """The density over the survival function; infinite past the end of life."""
        age = _age(t)
        at_end = self.hazard_at_zero if age == 0 else self.hazard_at_infinity if age is sp.oo else None
        return self._formula("hazard", age) if at_end is None else at_end

    def cumulative_hazard(self, t: object = TIME) -> sp.Expr:
        """-ln P(X > t)."""
        age = _age(t)
        if age is sp.oo or self.survival(0) == 0:
            return sp.oo
        return -sp.log(self.survival(0)) if age == 0 else self._formula("cumulative_hazard", age)

    @functools.cached_property
    def atoms(self) -> tuple[Atom, ...]:
        """The ages that have a probability of their own, as (at, mass)."""
        return atoms_of(self.pieces)

    @property
    def breakpoints(self) -> tuple[sp.Expr, ...]:
        """The positive ages at which the formula changes."""
        return tuple(piece.low for piece in self.pieces[1:])

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        """The least and the greatest possible life."""
        first, last = self.pieces[0], self.pieces[-1]
        return first.high if first.survival == 1 else first.low, last.low if last.survival == 0 else sp.oo

    @functools.cached_property
    def mean(self) -> sp.Expr:
        """E[X]; it may be infinite, or hold an integral that has no closed form."""
        return self.restricted_mean(sp.oo)

    @property
    def hazard_shape(self) -> HazardShape:
        """What is proven about the hazard up to the end of life. Only the `non...` shapes are not strict."""
        return "unknown"

    @functools.cached_property
    def hazard_at_zero(self) -> sp.Expr | None:
        """The limit of the hazard at age 0, or None if it could not be found."""
        return limit(self.pieces[0].hazard, TIME, sp.S.Zero)

    @functools.cached_property
    def hazard_at_infinity(self) -> sp.Expr | None:
        """The limit of the hazard at great ages, or None if it could not be found."""
        return limit(self.pieces[-1].hazard, TIME, sp.oo)

    def restricted_mean(self, t: object, discount: object = 0) -> sp.Expr:
        """The integral of exp(-discount u) P(X > u) from 0 to t; without a discount, E[min(X, t)]."""
        return self.derive_restricted_mean(t, discount).value

    def derive_restricted_mean(self, t: object, discount: object = 0) -> Integrated:
        """The restricted mean, with how it was checked."""
        template, values = self.template("restricted")
        return restricted_mean(template.pieces, values, _age(t), exact(discount))

    def integrate(self, integrand: object, variable: sp.Symbol, low: object, high: object) -> Integrated:
        """The integral with respect to the cdf. An atom at `high` counts; one at `low` only if that is 0."""
        return stieltjes(self.pieces, self.atoms, exact(integrand), variable, _age(low), _age(high))

    @property
    def parameters(self) -> Mapping[str, sp.Expr]:
        """The parameters by name, as they were given."""
        raise NotImplementedError

    @functools.cached_property
    def free_symbols(self) -> frozenset[sp.Symbol]:
        """The symbols that the parameters leave open."""
        return frozenset(symbol for value in self.parameters.values() for symbol in value.free_symbols)

    def with_parameters(self, **changes: object) -> "Distribution":
        """The same family with some parameters changed."""
        raise NotImplementedError

    def subs(self, values: Mapping[Any, object]) -> "Distribution":
        """The law with values for its symbols, which may be given by name."""
        if not isinstance(values, Mapping) or not all(isinstance(key, str | sp.Symbol) for key in values):
            raise InputError("subs takes a mapping from symbols, or their names, to values")
        by_name = {name_key(key if isinstance(key, str) else key.name): key for key in values}
        known = {
            symbol: exact(values[by_name[name_key(symbol.name)]])
            for symbol in self.free_symbols
            if not symbol.is_Dummy and name_key(symbol.name) in by_name
        }
        known |= {symbol: exact(values[symbol]) for symbol in self.free_symbols if symbol in values}
        return self._with_values(known) if known else self

    def template(self, tag: str = "") -> Template:
        """The law with symbols for its parameters, and their values: derive once, then evaluate often."""
        return self, {}

    @property
    def scale_hint(self) -> sp.Rational:
        """A typical life, for searches to start from; 1 if the law holds symbols."""
        return sp.S.One

    def sample(self, generator: "np.random.Generator", size: int) -> "np.ndarray":
        """Random lives, in double precision."""
        return self.age_at(generator.standard_exponential(size))

    def age_at(self, cumulative_hazard: "np.ndarray") -> "np.ndarray":
        """The least ages at which the cumulative hazard reaches the given levels, in double precision."""
        from symmaint.distributions.doubles import age_at

        return age_at(self._numeric(), cumulative_hazard)

    def cumulative_hazard_at(self, ages: "np.ndarray") -> "np.ndarray":
        """The cumulative hazard at many ages, in double precision."""
        from symmaint.distributions.doubles import cumulative_hazard_at

        return cumulative_hazard_at(self._numeric(), ages)

    def _formula(self, name: str, age: sp.Expr) -> sp.Expr:
        return joined(self.pieces, attrgetter(name), age)

    def _with_values(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Distribution":
        return self.with_parameters(**{k: substitute(v, values) for k, v in self.parameters.items()})

    def _numeric(self) -> "Distribution":
        if self.free_symbols:
            names = ", ".join(sorted(symbol.name for symbol in self.free_symbols))
            raise InputError(f"{self} needs a number for {names}")
        return self

    def _check_names(self, changes: Mapping[str, object]) -> None:
        for name in changes.keys() - self.parameters.keys():
            raise unknown_name(f"{self.family} parameter", name, self.parameters)

    @property
    def _mass_at_zero(self) -> sp.Expr:
        return sp.Add(*(atom.mass for atom in self.atoms if atom.at == 0))

    def _latex_body(self) -> str:
        raise NotImplementedError

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_body()}$"

    def __mul__(self, weight: object) -> "PartialMixture":
        from symmaint.distributions.mixture import PartialMixture

        return PartialMixture(((exact(weight), self),))

    __rmul__ = __mul__
    # Makes NumPy scalars leave the product to __rmul__.
    __array_ufunc__ = None

    def __truediv__(self, divisor: object) -> "PartialMixture":
        return self * (1 / exact(divisor))

    def __add__(self, other: object) -> NoReturn:
        raise InputError("every law of a mixture needs a weight, as in 0.1*A + 0.9*B")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other._key == self._key

    def __hash__(self) -> int:
        return hash((self.family, self._key))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a distribution cannot be changed; use with_parameters({name}=...)")

    def __getstate__(self) -> dict[str, object]:
        return {"_key": self._key}

    def __repr__(self) -> str:
        return str(self)


def _age(value: object) -> sp.Expr:
    age = value if isinstance(value, sp.Symbol) else exact(value)
    if age.is_number and not age.is_extended_nonnegative and age.is_extended_nonnegative is not None:
        raise InputError(f"an age must be zero or positive, but it is {to_text(age)}")
    return age
