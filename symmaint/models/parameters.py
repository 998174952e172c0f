"""How a model declares its parameters: once, as class attributes that also read and check the values."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Generic, Literal, Self, TypeVar, overload

import sympy as sp

from symmaint.distributions import Distribution, General, as_distribution
from symmaint.errors import InputError, unknown_name
from symmaint.notation import TIME, Scope, exact, name_key, to_latex, to_text
from symmaint.notation.markdown import escape_markdown, inline_math

if TYPE_CHECKING:
    from symmaint.models.base import Model

Held = TypeVar("Held")
Domain = Literal["positive", "nonnegative", "negative", "nonpositive", "real"]

_DOMAIN_WORDS: Mapping[str, str] = {
    "positive": "positive",
    "nonnegative": "zero or positive",
    "negative": "negative",
    "nonpositive": "zero or negative",
    "real": "a real number",
}


class Declaration(Generic[Held]):
    """A model's parameter. Its attribute name is the descriptive keyword; `symbol` is the paper's."""

    keyword: str

    def __init__(self, symbol: str, meaning: str, *, default: object = None, optional: bool = False) -> None:
        self.symbol = symbol
        self.meaning = meaning
        self.default = default
        self.required = default is None and not optional

    def __set_name__(self, owner: type, name: str) -> None:
        self.keyword = name
        self.symbol = self.symbol or name

    @overload
    def __get__(self, model: None, owner: type) -> Self: ...
    @overload
    def __get__(self, model: "Model", owner: type) -> Held: ...
    def __get__(self, model: "Model | None", owner: type) -> Self | Held:
        if model is None:
            return self
        held = model.given.get(self.keyword)
        return self.when_left_out() if held is None else held

    @property
    def short_name(self) -> str:
        """The name that the command line and the solved values use: `K1` for K_1, but `x_star` as it is."""
        return name_key(self.symbol) if len(self.symbol.rpartition("_")[2]) == 1 else self.symbol

    @property
    def both_names(self) -> str:
        same = name_key(self.keyword) == name_key(self.symbol)
        return self.keyword if same else f"{self.keyword} ({self.short_name})"

    @property
    def accepts(self) -> str:
        """What may be given, in words."""
        raise NotImplementedError

    def read(self, value: object, scope: Scope) -> Held:
        """The exact form of what the caller gave."""
        raise NotImplementedError

    def check(self, held: Held) -> None:
        """Refuse a value that is known to lie outside the domain."""

    def text(self, held: object) -> str:
        """A held value as text that `read` accepts."""
        if isinstance(held, sp.Basic):
            return to_text(held.expr if isinstance(held, sp.Lambda) else held)
        return str(held).lower() if isinstance(held, bool) else str(held)

    def markdown(self, held: object) -> str:
        if isinstance(held, sp.Basic):
            return inline_math(to_latex(held.expr if isinstance(held, sp.Lambda) else held))
        return escape_markdown(self.text(held))

    def when_left_out(self) -> Held:
        return self.read(self.default, Scope())


class Parameter(Declaration[sp.Expr]):
    """A number. Left out, it is its default, or else its symbol."""

    def __init__(
        self, symbol: str, domain: Domain, meaning: str, *, default: object = None, optional: bool = False
    ) -> None:
        if domain not in _DOMAIN_WORDS:
            raise unknown_name("domain", domain, _DOMAIN_WORDS)
        super().__init__(symbol, meaning, default=default, optional=optional)
        self.domain = domain
        self.variable = sp.Symbol(symbol, **{domain: True})

    @property
    def accepts(self) -> str:
        return _DOMAIN_WORDS[self.domain]

    def read(self, value: object, scope: Scope) -> sp.Expr:
        return exact(value, scope)

    def check(self, held: sp.Expr) -> None:
        # SymPy's assumptions take a tenth of a millisecond for each new number, and are cached for a sign.
        alike = sp.Integer((held.p > 0) - (held.p < 0)) if held.is_Rational else held
        inside = getattr(alike, f"is_{self.domain}")
        if inside is False or held.has(sp.nan, sp.zoo):
            finite = "finite and " if held.is_infinite and self.domain != "real" else ""
            raise InputError(f"must be {finite}{self.accepts}, but it is {to_text(held)}")

    def when_left_out(self) -> sp.Expr:
        return self.variable if self.default is None else super().when_left_out()


class Decision(Parameter):
    """A variable in [0, inf] that `solve` chooses. It always reads as its symbol; see `Model.fixed`."""

    def __init__(self, symbol: str, meaning: str) -> None:
        super().__init__(symbol, "positive", meaning, optional=True)

    def __get__(self, model: "Model | None", owner: type) -> Any:
        return self if model is None else self.variable

    @property
    def accepts(self) -> str:
        return "zero, positive or inf"

    def check(self, held: sp.Expr) -> None:
        if held.is_extended_nonnegative is False or held.has(sp.nan, sp.zoo):
            raise InputError(f"must be {self.accepts}, but it is {to_text(held)}")


class FunctionParameter(Declaration[Callable[[sp.Expr], sp.Expr]]):
    """A formula in one variable, held as a `Lambda`. Left out, it is its default or an unknown function.

    One of `words` may be given instead of a formula; `Model.given` then holds the word.
    """

    def __init__(
        self, symbol: str, variable: str, meaning: str, *, default: object = None, words: tuple[str, ...] = ()
    ) -> None:
        super().__init__(symbol, meaning, default=default)
        self.argument = sp.Symbol(variable, positive=True)
        self.function = sp.Function(symbol, real=True)
        self.words = words

    @property
    def accepts(self) -> str:
        return " or ".join([f"a formula in {self.argument}", *self.words])

    def read(self, value: object, scope: Scope) -> Any:
        if isinstance(value, str) and value.strip() in self.words:
            return value.strip()
        if isinstance(value, sp.Lambda):
            value = value(self.argument)
        formula = exact(value, scope)
        if formula.has(sp.nan, sp.zoo, sp.I) or formula.is_infinite:
            raise InputError(f"must be real and finite, but it is {to_text(formula)}")
        return sp.Lambda(self.argument, formula)

    def when_left_out(self) -> Callable[[sp.Expr], sp.Expr]:
        return self.function if self.default is None else super().when_left_out()


class Law(Declaration[Distribution]):
    """A distribution. Left out, it is its default, or else a general law written with `symbol`."""

    def __init__(
        self, symbol: str, meaning: str, *, general: General | None = None, optional: bool = False
    ) -> None:
        super().__init__(symbol, meaning, optional=optional)
        self.general = general or General(symbol)

    @property
    def short_name(self) -> str:
        return self.keyword

    @property
    def both_names(self) -> str:
        return f"{self.keyword} ({self.symbol})"

    @property
    def accepts(self) -> str:
        return "a distribution"

    def read(self, value: object, scope: Scope) -> Distribution:
        return as_distribution(value, scope)

    def require_steady(self, held: Distribution) -> None:
        """Refuse a family whose parameters hold the time t, which is the law's own variable."""
        if any(value.has(TIME) for value in held.parameters.values()):
            raise InputError(
                f"{self.both_names}: a parameter cannot depend on t; write the law as hazard(...)"
            )

    def when_left_out(self) -> Distribution:
        return self.general


class Choice(Declaration[str]):
    """One of a few words; the first is the default."""

    def __init__(self, words: tuple[str, ...], meaning: str) -> None:
        super().__init__("", meaning, default=words[0])
        self.words = words

    @property
    def accepts(self) -> str:
        return " or ".join(self.words)

    def read(self, value: object, scope: Scope) -> str:
        word = str(value).strip().lower()
        if word not in self.words:
            raise unknown_name("choice", str(value), self.words)
        return word


class Flag(Declaration[bool]):
    """True or false; false by default."""

    def __init__(self, meaning: str) -> None:
        super().__init__("", meaning, default=False)

    @property
    def accepts(self) -> str:
        return "true or false"

    def read(self, value: object, scope: Scope) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "1", "false", "no", "0"):
            raise InputError(f"must be true or false, but it is {value!r}")
        return word in ("true", "yes", "1")
