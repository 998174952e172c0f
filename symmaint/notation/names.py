"""Names of symbols, and the spellings that mean one name."""

import functools
import re
from dataclasses import dataclass

import sympy as sp

TIME = sp.Symbol("t", positive=True)

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho "
    "varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi "
    "Omega ell"
)
GREEK = frozenset(_GREEK_NAMES.split())
# Suffixes such as `_bar`, innermost first, and the commands that draw them.
ACCENTS = {
    "cal": r"\mathcal",
    "bold": r"\mathbf",
    "under": r"\underline",
    "bar": r"\bar",
    "hat": r"\hat",
    "tilde": r"\tilde",
    "dot": r"\dot",
}
MODIFIERS = (*ACCENTS, "star", "prime")

_DECORATION = str.maketrans("", "", "_{}\\")
_PART = re.compile(r"\{[^{}]*\}|[^_]+")


@dataclass(frozen=True)
class Name:
    """A name in its parts: `t_0_star` is t with the subscript 0 and the modifier star."""

    stem: str
    subscripts: tuple[str, ...] = ()
    modifiers: tuple[str, ...] = ()

    @classmethod
    def of(cls, name: str) -> "Name":
        stem, *parts = _PART.findall(name) or [name]
        if numbered := re.fullmatch(r"([A-Za-z]+)([0-9]+)", stem):
            stem, parts = numbered[1], [numbered[2], *parts]
        parts = ["inf" if part in ("infinity", "infty") else part for part in parts]
        subscripts = tuple(part.strip("{}") for part in parts if part not in MODIFIERS)
        return cls(stem, subscripts, tuple(part for part in parts if part in MODIFIERS))

    def __str__(self) -> str:
        subscripts = [part if part.isalnum() else f"{{{part}}}" for part in self.subscripts]
        return "_".join([self.stem, *subscripts, *sorted(self.modifiers, key=MODIFIERS.index)])


@functools.lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """What all spellings of a name share: `K1`, `K_1` and `K_{1}` give `K1`. Letter case is kept."""
    return str(Name.of(name)).translate(_DECORATION)
