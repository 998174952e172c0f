"""Mixtures of laws."""

import functools
import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy as sp

from symmaint.algebra import Integrated, is_zero, substitute
from symmaint.algebra.cases import in_order
from symmaint.algebra.integration import combined
from symmaint.distributions.base import Distribution, HazardShape, Template
from symmaint.distributions.family import placeholder
from symmaint.distributions.pieces import Atom, Piece
from symmaint.errors import InputError, UndecidedError
from symmaint.frozen import FrozenMapping
from symmaint.notation import TIME, exact, to_latex, to_text

if TYPE_CHECKING:
    import numpy as np

Component = tuple[sp.Expr, Distribution]


class Mixture(Distribution):
    """A life drawn from one of several laws, with the given probabilities."""

    family = "mixture"
    signature = "w1*law1 + w2*law2 + ..."

    def __init__(self, components: Iterable[tuple[object, object]]) -> None:
        self.__dict__["_key"] = _checked(components)

    @property
    def components(self) -> tuple[Component, ...]:
        """The (weight, law) pairs; mixtures of mixtures are flattened."""
        return self._key

    @functools.cached_property
    def pieces(self) -> tuple[Piece, ...]:
        cuts = in_order(point for _, law in self.components for point in law.breakpoints)
        if cuts is None:
            raise UndecidedError(f"the order of the breakpoints of {self} depends on its symbols")
        return tuple(
            Piece(low, high, sp.Add(*(w * _piece_from(law, low).survival for w, law in self.components)))
            for low, high in itertools.pairwise([sp.S.Zero, *cuts, sp.oo])
        )

    @functools.cached_property
    def atoms(self) -> tuple[Atom, ...]:
        masses: dict[sp.Expr, sp.Expr] = {}
        for weight, law in self.components:
            for at, mass in law.atoms:
                masses[at] = masses.get(at, sp.S.Zero) + weight * mass
        return tuple(Atom(at, masses[at]) for at in in_order(masses) or masses)

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        lows, highs = zip(*(law.support for _, law in self.components), strict=True)
        return sp.Min(*lows), sp.Max(*highs)

    def survival_before(self, t: object = TIME) -> sp.Expr:
        return sp.Add(*(weight * law.survival_before(t) for weight, law in self.components))

    def _formula(self, name: str, age: sp.Expr) -> sp.Expr:
        if name in ("survival", "density"):
            return sp.Add(*(weight * law._formula(name, age) for weight, law in self.components))
        if any(law.support != (0, sp.oo) or law.breakpoints for _, law in self.components):
            return super()._formula(name, age)
        survival = self._formula("survival", age)
        return self._formula("density", age) / survival if name == "hazard" else -sp.log(survival)

    @property
    def hazard_shape(self) -> HazardShape:
        """Mixing keeps a hazard falling, and makes it fall strictly unless all the hazards are equal."""
        shapes = {law.hazard_shape for _, law in self.components}
        if len({law for _, law in self.components}) == 1:
            return shapes.pop()
        if not shapes <= {"constant", "decreasing"}:
            return "nonincreasing" if shapes <= {"constant", "decreasing", "nonincreasing"} else "unknown"
        first, *others = (law.hazard(0) for _, law in self.components)
        if "decreasing" in shapes or any((first - other).is_nonzero for other in others):
            return "decreasing"
        return "constant" if all(first == other for other in others) else "nonincreasing"

    @functools.cached_property
    def hazard_at_zero(self) -> sp.Expr | None:
        alive = [(w * law.survival(0), law.hazard_at_zero) for w, law in self.components]
        alive = [(share, hazard) for share, hazard in alive if share != 0]
        if not alive or any(hazard is None for _, hazard in alive):
            return None if alive else sp.oo
        if any(hazard is sp.oo for _, hazard in alive):
            return sp.oo
        return sp.Add(*(share * hazard for share, hazard in alive)) / self.survival(0)

    @functools.cached_property
    def hazard_at_infinity(self) -> sp.Expr | None:
        """The most durable component is the last to be left."""
        limits = [law.hazard_at_infinity for _, law in self.components]
        return None if None in limits else sp.Min(*limits)

    def derive_restricted_mean(self, t: object, discount: object = 0) -> Integrated:
        return self._mixed([law.derive_restricted_mean(t, discount) for _, law in self.components])

    def integrate(self, integrand: object, variable: sp.Symbol, low: object, high: object) -> Integrated:
        return self._mixed([law.integrate(integrand, variable, low, high) for _, law in self.components])

    def _mixed(self, parts: list[Integrated]) -> Integrated:
        terms = (weight * part.value for (weight, _), part in zip(self.components, parts, strict=True))
        return combined(sp.Add(*terms), parts)

    @property
    def parameters(self) -> Mapping[str, sp.Expr]:
        return FrozenMapping(
            (f"{name}_{number}", value)
            for number, (weight, law) in enumerate(self.components, 1)
            for name, value in {"weight": weight, **law.parameters}.items()
        )

    def with_parameters(self, **changes: object) -> "Mixture":
        """Weights that are not changed are rescaled, so that the sum stays 1."""
        self._check_names(changes)
        own: list[dict[str, object]] = [{} for _ in self.components]
        for key, value in changes.items():
            name, _, number = key.rpartition("_")
            own[int(number) - 1][name] = value
        new = {index: exact(each.pop("weight")) for index, each in enumerate(own) if "weight" in each}
        kept = sp.Add(*(weight for index, (weight, _) in enumerate(self.components) if index not in new))
        left = 1 - sp.Add(*new.values())
        return Mixture(
            (
                new[index] if index in new else weight * left / kept if new else weight,
                law.with_parameters(**own[index]),
            )
            for index, (weight, law) in enumerate(self.components)
        )

    def _with_values(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Mixture":
        return Mixture((substitute(weight, values), law.subs(values)) for weight, law in self.components)

    def template(self, tag: str = "") -> Template:
        components: list[Component] = []
        values: dict[sp.Symbol, sp.Expr] = {}
        for number, (weight, law) in enumerate(self.components, 1):
            # The order of breakpoints must stay known, so laws that have them keep their numbers.
            general, own = (law, {}) if law.support != (0, sp.oo) else law.template(f"{tag}/{number}")
            symbol = placeholder(f"w_{number}", tag)
            components.append((symbol, general))
            values |= {symbol: weight, **own}
        template = Mixture.__new__(Mixture)
        template.__dict__["_key"] = tuple(components)
        return template, values

    @functools.cached_property
    def scale_hint(self) -> sp.Rational:
        lasting = [pair for pair in self.components if pair[1].support[1] != 0]
        if self.free_symbols or not lasting:
            return sp.S.One
        return max(lasting, key=lambda pair: pair[0])[1].scale_hint

    def sample(self, generator: "np.random.Generator", size: int) -> "np.ndarray":
        import numpy as np

        self._numeric()
        thresholds = np.cumsum([float(weight) for weight, _ in self.components[:-1]])
        chosen = np.searchsorted(thresholds, generator.random(size), side="right")
        lives = np.empty(size)
        for index, (_, law) in enumerate(self.components):
            mine = chosen == index
            lives[mine] = law.sample(generator, int(mine.sum()))
        return lives

    def _latex_body(self) -> str:
        return rf"\text{{Mixture}}:\quad \bar F(t) = {to_latex(self.survival())}"

    def __str__(self) -> str:
        return str(PartialMixture(self.components))


@dataclass(frozen=True, repr=False)
class PartialMixture:
    """Weighted laws on their way to a mixture, as in `0.1 * A + 0.9 * B`."""

    components: tuple[Component, ...]

    def __add__(self, other: object) -> "PartialMixture | Mixture":
        if not isinstance(other, PartialMixture):
            raise InputError("every law of a mixture needs a weight, as in 0.1*A + 0.9*B")
        components = self.components + other.components
        shortfall = 1 - sp.Add(*(weight for weight, _ in components))
        if is_zero(shortfall) or shortfall.is_negative:
            return Mixture(components)
        return PartialMixture(components)

    def __radd__(self, other: object) -> "PartialMixture | Mixture":
        return self if other == 0 else self + other

    def __repr__(self) -> str:
        return " + ".join(
            f"({to_text(weight)})*{law}" if weight.is_Add else f"{to_text(weight)}*{law}"
            for weight, law in self.components
        )


def _piece_from(law: Distribution, age: sp.Expr) -> Piece:
    return next(piece for piece in law.pieces if in_order([age, piece.high]) == [age, piece.high])


def _checked(components: Iterable[tuple[object, object]]) -> tuple[Component, ...]:
    from symmaint.distributions.general import General
    from symmaint.distributions.reading import as_distribution

    try:
        pairs = [(weight, law) for weight, law in components]
    except (TypeError, ValueError):
        raise InputError("a mixture takes pairs of a weight and a law") from None
    flat: list[Component] = []
    for given_weight, given_law in pairs:
        weight, law = exact(given_weight), as_distribution(given_law)
        if weight.is_positive is False or weight.has(sp.nan, sp.zoo):
            raise InputError(f"the weights of a mixture must be positive, but one is {to_text(weight)}")
        if isinstance(law, General):
            raise InputError("a mixture cannot hold a general law")
        inner = law.components if isinstance(law, Mixture) else ((sp.S.One, law),)
        flat += [(weight * share, part) for share, part in inner]
    total = sp.Add(*(weight for weight, _ in flat))
    if total != 1 and not is_zero(total - 1):
        advice = "; write the last weight as 1 minus the others" if total.free_symbols else ""
        raise InputError(f"the weights of a mixture must sum to 1, but their sum is {to_text(total)}{advice}")
    return tuple(flat)
