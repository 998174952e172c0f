"""Models whose objective is a cycle's expected cost or earning over its expected length."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

import sympy as sp

from symmaint.distributions import Distribution, General
from symmaint.errors import InputError, UndecidedError
from symmaint.frozen import FrozenMapping
from symmaint.methods.derivation import Derivation, Step
from symmaint.methods.renewal.cycle import Cycle
from symmaint.methods.renewal.direct import direct_optimum
from symmaint.methods.renewal.optimum import attempts, optimize
from symmaint.methods.renewal.policy import Optimum
from symmaint.methods.renewal.problem import Problem, make_problem
from symmaint.methods.renewal.setting import Setting, Words
from symmaint.models.base import Model, Stationarity
from symmaint.models.charts import Chart
from symmaint.models.parameters import Decision, FunctionParameter, Law, Parameter
from symmaint.models.renewal_solution import describe
from symmaint.models.solution import Solution
from symmaint.notation import exact, to_text


class Mean(Parameter):
    """A mean time. Left out, it is written as the reciprocal of the rate that the source uses."""

    def __init__(self, rate: str, meaning: str, *, name: str) -> None:
        super().__init__(name, "positive", meaning)
        self.rate = sp.Symbol(rate, positive=True)

    def when_left_out(self) -> sp.Expr:
        return 1 / self.rate


@dataclass(frozen=True)
class _Shape:
    """A model's class and its arguments other than laws: all that its cycle depends on."""

    kind: type["RenewalModel"]
    given: Mapping[str, Any]


class _Primitives(NamedTuple):
    cycle: Cycle
    discount: sp.Expr


class RenewalModel(Model):
    """A system that starts afresh after each cycle, with one or two `Decision`s.

    A subclass declares its parameters and defines `cycle_length` and one of `cycle_cost` and `cycle_earning`.
    They are called with symbols for the numbers and general laws for the distributions, so they must build
    a formula without asking about values; only a parameter that is exactly 0 appears as itself.
    """

    _objective_symbol: ClassVar[str] = "C"
    _threshold_symbols: ClassVar[tuple[str, str]] = ("m", "M")

    def cycle_cost(self) -> sp.Expr:
        """The expected cost of one cycle. The model then minimizes `cost`."""
        raise NotImplementedError

    def cycle_earning(self) -> sp.Expr:
        """The expected earning of one cycle. The model then maximizes `rate`."""
        raise NotImplementedError

    def cycle_length(self) -> sp.Expr:
        """The expected length of one cycle."""
        raise NotImplementedError

    def discount_rate(self) -> sp.Expr:
        """If not 0, the cycle's cost and length are discounted ones, and the objective is the total."""
        return sp.S.Zero

    def _opening_steps(self) -> Iterator[Step]:
        """Definitions that the cycle is built from."""
        return iter(())

    def _theorem(self, optimum: Optimum) -> str:
        """The clause of the source's theorems that puts the optimum where it is, if one applies."""
        return ""

    @classmethod
    def _words(cls) -> Words:
        sense = -1 if cls.cycle_earning is not RenewalModel.cycle_earning else 1
        return Words(sense, cls._objective_symbol, cls._threshold_symbols)

    @classmethod
    def _decisions(cls) -> list[Decision]:
        return [each for each in cls.declarations() if isinstance(each, Decision)]

    def _value_names(self) -> tuple[str, ...]:
        return (*(each.short_name for each in self._decisions()), self._words().objective)

    def _laws(self) -> tuple[Distribution, ...]:
        return tuple(getattr(self, each.keyword) for each in self.declarations() if isinstance(each, Law))

    def _setting(self) -> Setting:
        """The cycle with the parameters as they were given."""
        given = {key: held for key, held in self.given.items() if not isinstance(held, Distribution)}
        cycle, discount = _primitives(_Shape(type(self), FrozenMapping(given)))
        return Setting(cycle, self._laws(), self._words(), discount, self._conditions())

    def _derive(self) -> Derivation:
        from symmaint.methods.renewal.derivation import derive

        setting, notes = self._setting(), _derivation_notes(self._laws())
        for x, value in self.fixed.items():
            if (held := setting.holding(x, value)) is None:
                notes += (f"At {x} = {to_text(value)} the objective is only a limit, so {x} is left free.",)
            setting = held or setting
        return Derivation(self.title, (*self._opening_steps(), *derive(setting)), notes)

    def _problem(self) -> Problem:
        """Derived with a symbol for each number, so that the formulas serve for any other numbers."""
        given: dict[str, Any] = {}
        numbers = {}
        for each in self.declarations():
            held = self.given.get(each.keyword)
            if isinstance(each, Law) and isinstance(getattr(self, each.keyword), General):
                raise InputError(f"{each.both_names} must be a distribution with numbers, not a general law")
            if held is None or isinstance(each, Decision | Law):
                continue
            if isinstance(each, Parameter) and held != 0:
                numbers[each.variable], held = held, each.variable
            given[each.keyword] = held
        return make_problem(_to_minimize(_Shape(type(self), FrozenMapping(given))), self._laws(), numbers)

    def _solve(self, digits: int) -> Solution:
        names = dict(zip((each.variable for each in self._decisions()), self._value_names(), strict=False))
        fixed, failures = self.fixed, []
        for problem in attempts(self._problem(), digits):
            try:
                optimum = (None if fixed else direct_optimum(problem, digits)) or optimize(problem, fixed)
                return describe(optimum, names, fixed, self._words(), self._theorem(optimum), digits)
            except UndecidedError as error:
                failures.append(error)
        raise failures[0]

    def _charts(self) -> Mapping[str, Callable[[], Chart]]:
        from symmaint.models.renewal_charts import charts

        return charts(self)

    def _stationarity(self, solution: Solution | None) -> Stationarity:
        from symmaint.models.renewal_stationarity import stationarity

        return stationarity(self, solution)


@lru_cache(maxsize=256)
def _primitives(shape: _Shape) -> _Primitives:
    """What a model with these arguments, and general laws, says its cycle is."""
    kind, given = shape.kind, shape.given
    decisions = tuple(each.variable for each in kind._decisions())
    if len(decisions) not in (1, 2):
        raise InputError(f"{kind.__name__} must declare one or two Decisions, but it has {len(decisions)}")
    _require_distinct_functions(kind)
    twin = object.__new__(kind)
    vars(twin).update(given=given, bound=FrozenMapping())
    methods = (f"cycle_{kind._words().amount}", "cycle_length", "discount_rate")
    amount, length, discount = (_formula(twin, method) for method in methods)
    laws = tuple(each.general for each in kind.declarations() if isinstance(each, Law))
    return _Primitives(
        Cycle(amount, length if discount == 0 else discount * length, decisions, laws), discount
    )


def _formula(twin: RenewalModel, method: str) -> sp.Expr:
    name = type(twin).__name__
    try:
        formula = getattr(twin, method)()
    except NotImplementedError:
        raise InputError(f"{name} must define cycle_length, and cycle_cost or cycle_earning") from None
    except TypeError as error:
        raise InputError(f"{name}.{method} could not be written with symbols: {error}") from error
    try:
        return exact(formula)
    except InputError as error:
        raise InputError(f"{name}.{method} must return a formula: {error}") from None


def _require_distinct_functions(kind: type[RenewalModel]) -> None:
    """The density of a law R and the hazard of a law F are both r, unless they are named otherwise."""
    owners: dict[str, str] = {}
    for each in kind.declarations():
        own = [each.symbol] if isinstance(each, FunctionParameter) else []
        for name in each.general.functions if isinstance(each, Law) else own:
            if owners.setdefault(name, each.keyword) != each.keyword:
                raise InputError(
                    f"{owners[name]} and {each.keyword} both have a function named {name}; use another "
                    'symbol, or name a law\'s functions, as in general=General("R", density="f_R")'
                )


@lru_cache(maxsize=256)
def _to_minimize(shape: _Shape) -> Cycle:
    cycle = _primitives(shape).cycle
    return replace(cycle, cost=shape.kind._words().sense * cycle.cost)


def _derivation_notes(laws: tuple[Distribution, ...]) -> tuple[str, ...]:
    if all(not isinstance(law, General) and not law.breakpoints for law in laws):
        return ()
    return (
        "The derivatives hold where a law has a continuous density and its life has not ended. "
        "An optimum can also lie at a kink or an atom; solve compares those too.",
    )


def assumed(*relations: sp.Basic) -> tuple[sp.Basic, ...]:
    """Those of a source's assumptions that the given numbers have not already decided."""
    return tuple(each for each in relations if each.free_symbols)
