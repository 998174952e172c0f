"""What every model shares: its arguments, and the entry points that guard precision and input."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

import sympy as sp

from symmaint.errors import InputError
from symmaint.frozen import FrozenMapping
from symmaint.methods.derivation import Derivation
from symmaint.models.arguments import free_symbols, merge_arguments, read_arguments
from symmaint.models.charts import Chart
from symmaint.models.parameters import Decision, Declaration, FunctionParameter, Law
from symmaint.models.solution import Solution
from symmaint.notation import to_latex
from symmaint.notation.markdown import escape_markdown, inline_math, markdown_table
from symmaint.numerics.precision import working_precision

if TYPE_CHECKING:
    from symmaint.models.sensitivity import Sensitivity
    from symmaint.models.simulation.run import Simulation

MOST_DIGITS = 10_000


@dataclass(frozen=True)
class Stationarity:
    """The equations that hold at an interior optimum, for sensitivities.

    `unknowns` and `outputs` are keyed by the names in `Solution.values`. Each of `equations` is zero at the
    optimum, and there is one for each unknown. `objective` names the output that is optimized, if any.
    """

    unknowns: Mapping[str, sp.Symbol]
    equations: tuple[sp.Expr, ...]
    outputs: Mapping[str, sp.Expr]
    objective: str | None = None


class Model:
    """A maintenance model with some of its parameters given. Immutable.

    `given` maps each keyword that was given to its exact value. `bound` holds the values that were given
    for symbols inside other arguments, such as `s=5/2` beside `B=a*s/(t+s)`; they are already substituted.
    """

    name: ClassVar[str] = ""
    title: ClassVar[str] = ""
    source: ClassVar[str] = ""
    _declarations: ClassVar[tuple[Declaration[Any], ...]] = ()

    given: Mapping[str, Any]
    bound: Mapping[sp.Symbol, sp.Expr]

    def __init_subclass__(cls) -> None:
        attributes = {name: each for owner in reversed(cls.__mro__) for name, each in vars(owner).items()}
        cls._declarations = tuple(each for each in attributes.values() if isinstance(each, Declaration))
        if "name" not in vars(cls):
            cls.name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", cls.__name__).lower()
        cls.title = vars(cls).get("title") or cls.name.replace("-", " ").capitalize()

    def __init__(self, /, **arguments: object) -> None:
        with working_precision():
            given, bound = read_arguments(self.declarations(), arguments)
            vars(self).update(given=FrozenMapping(given), bound=FrozenMapping(bound), _arguments=arguments)
            self._check()

    @classmethod
    def declarations(cls) -> tuple[Declaration[Any], ...]:
        """The model's parameters, in the order of their declaration."""
        return cls._declarations

    @property
    def fixed(self) -> Mapping[sp.Symbol, sp.Expr]:
        """The decision variables that were given a value."""
        return {
            each.variable: self.given[each.keyword]
            for each in self.declarations()
            if isinstance(each, Decision) and each.keyword in self.given
        }

    def replace(self, /, **changes: object) -> Self:
        """This model with some arguments changed; `None` leaves one out."""
        return type(self)(**merge_arguments(self.declarations(), vars(self)["_arguments"], changes))

    def derive(self) -> Derivation:
        """The steps from the model's primitives to its closed forms."""
        with working_precision():
            if "_derivation" not in vars(self):
                vars(self)["_derivation"] = self._derive()
            return vars(self)["_derivation"]

    def solve(self, digits: int = 15) -> Solution:
        """The optimal policy and its value, to `digits` significant digits."""
        check_digits(digits)
        self._require_numbers()
        with working_precision():
            return self._solve(digits)

    def simulate(
        self,
        cycles: int = 1_000_000,
        *,
        seed: int = 0,
        confidence: float = 0.999,
        quantity: str | None = None,
    ) -> "Simulation":
        """Play the process out under the optimal policy, or under the decisions that were given."""
        from symmaint.models.simulation.run import simulate

        return simulate(self, cycles, seed, confidence, quantity)

    def sensitivity(self, parameter: str, digits: int = 15) -> "Sensitivity":
        """The derivatives of the optimum by a parameter, such as `cf` or `failure.shape`.

        They come as formulas, and also as numbers where the model can be solved.
        """
        from symmaint.models.sensitivity import differentiate_optimum

        check_digits(digits)
        with working_precision():
            return differentiate_optimum(self, parameter, digits)

    def arguments_as_text(self) -> dict[str, str]:
        """What was given, as text that `symmaint.model` and the command line read back."""
        present = [each for each in self.declarations() if each.keyword in self.given]
        return {each.short_name: each.text(self.given[each.keyword]) for each in present}

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={text!r}" for name, text in self.arguments_as_text().items())
        return f"{type(self).__name__}({listed})"

    def _repr_markdown_(self) -> str:
        rows = [
            (
                inline_math(to_latex(sp.Symbol(each.symbol))) if each.symbol != each.keyword else "",
                escape_markdown(each.keyword),
                escape_markdown(each.meaning),
                each.markdown(self.given[each.keyword]) if each.keyword in self.given else "",
            )
            for each in self.declarations()
        ]
        heading = f"**{escape_markdown(self.title or self.name)}**"
        return f"{heading}\n\n{markdown_table(('symbol', 'keyword', 'meaning', 'given'), rows)}"

    # What a model supplies.

    def _derive(self) -> Derivation:
        raise NotImplementedError

    def _solve(self, digits: int) -> Solution:
        raise NotImplementedError

    def _check(self) -> None:
        """Refuse combinations of arguments that no single parameter's domain rules out."""

    def _symbols_left_free(self) -> frozenset[sp.Symbol]:
        """Symbols in the arguments that `solve` chooses itself, and so need no value."""
        return frozenset()

    def _conditions(self) -> tuple[sp.Basic, ...]:
        """What the derivation assumes beyond each symbol's sign; `check` samples only there."""
        return ()

    def _value_names(self) -> tuple[str, ...]:
        """The keys that `solve().values` is expected to have, in order; a table makes a column of each."""
        raise NotImplementedError

    def _charts(self) -> Mapping[str, Callable[[], Chart]]:
        """The model's figures by name; the first is the default."""
        return {}

    def _stationarity(self, solution: Solution | None) -> Stationarity | None:
        """The equations behind `solution`, found with numbers for this model's symbols.

        Without a solution, those of the usual interior optimum. None if there is no finite system.
        """
        raise InputError(f"{self.name} has no sensitivities")

    def _require_numbers(self) -> None:
        declared = self.declarations()
        missing = [each for each in declared if each.required and each.keyword not in self.given]
        if missing:
            listed = "; ".join(f"{each.both_names}, {each.meaning}" for each in missing)
            raise InputError(f"missing parameter{'s' if len(missing) > 1 else ''}: {listed}")
        for each in declared:
            if loose := free_symbols(each, self.given.get(each.keyword)) - self._symbols_left_free():
                names = ", ".join(sorted(symbol.name for symbol in loose))
                hint = f"; it takes {each.accepts}" if isinstance(each, FunctionParameter) else ""
                raise InputError(f"{each.both_names} needs a number for {names}{hint}")
            if isinstance(each, Law) and each.keyword in self.given:
                each.require_steady(self.given[each.keyword])

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a model is immutable; use replace()")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and (self.given, self.bound) == (other.given, other.bound)

    def __hash__(self) -> int:
        return hash((type(self), self.given, self.bound))


def check_digits(digits: object) -> None:
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MOST_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to {MOST_DIGITS}, but it is {digits!r}")
