"""What the built-in families share: named, checked parameters and formulas derived once."""

import functools
from collections.abc import Mapping
from typing import ClassVar, Self

import sympy as sp

from symmaint.algebra import substitute
from symmaint.distributions.base import Distribution, Template
from symmaint.distributions.pieces import Atom, Piece, joined
from symmaint.errors import InputError, unknown_name
from symmaint.frozen import FrozenMapping
from symmaint.notation import TIME, Scope, exact, to_latex, to_text

_RECIPROCAL = {"rate": "scale", "scale": "rate"}
_DOMAIN_WORDS = {"positive": "positive", "nonnegative": "zero or positive", "real": "a real number"}


class Family(Distribution):
    """A law with named parameters. Where it has a `rate` or a `scale`, either may be given."""

    _domains: ClassVar[Mapping[str, str]]

    def __init__(self, *unnamed: object, **given: object) -> None:
        if unnamed:
            raise InputError(self._naming_advice())
        for name in given:
            if name not in self._accepted_names():
                raise unknown_name(f"{self.family} parameter", name, self._accepted_names())
        self.__dict__["_key"] = tuple(self._read(name, given) for name in self._domains)

    def __getattr__(self, name: str) -> sp.Expr:
        if name.startswith("_") or name not in self._accepted_names():
            # Looking again raises the true error when it came from inside a property.
            return object.__getattribute__(self, name)
        held = dict(self._key)
        return held[name] if name in held else 1 / held[_RECIPROCAL[name]]

    @property
    def parameters(self) -> Mapping[str, sp.Expr]:
        return FrozenMapping(self._key)

    def with_parameters(self, **changes: object) -> Self:
        kept = {name: value for name, value in self._key if _RECIPROCAL.get(name) not in changes}
        return type(self)(**kept | changes)

    def template(self, tag: str = "") -> Template:
        names = tuple((name, value == 0 and self._domain(name) == "nonnegative") for name, value in self._key)
        law = _template(type(self), names, tag)  # type: ignore[arg-type]
        return law, {s: value for (_, s), (_, value) in zip(law._key, self._key, strict=True) if s != 0}

    @functools.cached_property
    def pieces(self) -> tuple[Piece, ...]:
        law, values = self._own_template()
        return tuple(Piece(*(substitute(part, values) for part in piece)) for piece in law._pieces())

    @property
    def atoms(self) -> tuple[Atom, ...]:
        return ()

    @functools.cached_property
    def scale_hint(self) -> sp.Rational:
        typical = self._typical_age()
        if typical.free_symbols or typical == 0:
            return sp.S.One
        return typical if typical.is_Rational else sp.Rational(str(typical.evalf(3)))

    def _pieces(self) -> tuple[Piece, ...]:
        return (Piece(sp.S.Zero, sp.oo, self._survival()),)

    def _survival(self) -> sp.Expr:
        raise NotImplementedError

    def _typical_age(self) -> sp.Expr:
        return self.scale

    def _formula(self, name: str, age: sp.Expr) -> sp.Expr:
        law, values = self._own_template()
        return substitute(_template_formula(law, name), {**values, TIME: age})

    def _own_template(self) -> tuple["Family", dict[sp.Symbol, sp.Expr]]:
        return self.template("formulas")  # type: ignore[return-value]

    @classmethod
    def _accepted_names(cls) -> list[str]:
        return [each for name in cls._domains for each in (name, _RECIPROCAL.get(name)) if each]

    @classmethod
    def _domain(cls, name: str) -> str:
        return cls._domains.get(name, "positive")

    @classmethod
    def _naming_advice(cls) -> str:
        example = ", ".join(f"{name}=..." for name in cls._domains)
        why = ", because a rate and a scale are easily confused" if "rate" in cls._accepted_names() else ""
        return f"name the parameters of {cls.signature}{why}: {cls.family}({example})"

    def _read(self, wanted: str, given: Mapping[str, object]) -> tuple[str, sp.Expr]:
        spellings = [name for name in (wanted, _RECIPROCAL.get(wanted)) if name]
        names = [name for name in spellings if given.get(name) is not None]
        if len(names) != 1:
            problem = "takes only one of" if names else "needs its"
            raise InputError(f"{self.family} {problem} {(' and ' if names else ' or ').join(spellings)}")
        name, domain = names[0], self._domain(names[0])
        try:
            value = exact(given[name], _real_scope(given[name]) if domain == "real" else None)
        except InputError as error:
            raise InputError(f"the {self.family} {name}: {error}") from None
        if _is_outside(value, domain):
            finite = "finite and " if value.is_infinite and domain != "real" else ""
            wanted = f"{finite}{_DOMAIN_WORDS[domain]}"
            raise InputError(f"the {self.family} {name} must be {wanted}, but it is {to_text(value)}")
        return name, value

    def _latex_body(self) -> str:
        listed = r",\ ".join(rf"\text{{{name}}} = {to_latex(value)}" for name, value in self._key)
        title = rf"\operatorname{{{type(self).__name__}}}\left({listed}\right)"
        # With numbers put in, SymPy would turn (t/1000)^(5/2) into sqrt(10) t^(5/2)/100000000.
        law, _ = self.template()
        age = sp.Symbol("u", positive=True) if TIME in self.free_symbols else TIME
        return rf"{title}:\quad \bar F({age}) = {to_latex(law.survival(age))}"

    def __str__(self) -> str:
        return f"{self.family}({', '.join(f'{name}={to_text(value)}' for name, value in self._key)})"


def _is_outside(value: sp.Expr, domain: str) -> bool:
    # SymPy's assumptions take longer on a new number than all the rest of the construction.
    if value.is_Rational:
        return domain != "real" and (value.p < 0 or (value.p == 0 and domain == "positive"))
    return getattr(value, f"is_{domain}") is False or value.has(sp.nan, sp.zoo)


def _real_scope(given: object) -> Scope | None:
    """New names are read as positive, which is too narrow for one that stands for any real number."""
    read = exact(given) if isinstance(given, str) else None
    return Scope({read.name: sp.Symbol(read.name, real=True)}) if isinstance(read, sp.Symbol) else None


@functools.cache
def placeholder(name: str, tag: str, domain: str = "positive") -> sp.Dummy:
    """The symbol that stands for a parameter in every template with this tag."""
    return sp.Dummy(name, **{domain: True})


@functools.cache
def _template(family: type[Family], names: tuple[tuple[str, bool], ...], tag: str) -> Family:
    def symbol(name: str) -> sp.Expr:
        return placeholder(name, tag, "real" if family._domain(name) == "real" else "positive")

    return family(**{name: sp.S.Zero if is_zero else symbol(name) for name, is_zero in names})


@functools.cache
def _template_formula(law: Family, name: str) -> sp.Expr:
    return joined(law._pieces(), lambda piece: getattr(piece, name), TIME)
