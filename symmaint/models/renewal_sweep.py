"""Proven optima for many cases of a renewal model that differ in their numbers, without a model for each."""

from collections.abc import Mapping
from functools import lru_cache
from numbers import Real
from typing import NamedTuple

import sympy as sp
from flint import arb

from symmaint.distributions import Distribution
from symmaint.errors import SymmaintError
from symmaint.methods.renewal.direct import RisingRate, rising_rate
from symmaint.methods.renewal.line import Line
from symmaint.methods.renewal.policy import may_be_algebraic
from symmaint.models.arguments import find_declaration, free_symbols, read_arguments, scope_of
from symmaint.models.base import Model
from symmaint.models.parameters import Decision, Parameter
from symmaint.models.renewal import RenewalModel
from symmaint.numerics.balls import to_ball
from symmaint.numerics.precision import working_precision
from symmaint.numerics.rounding import decided, first_precision
from symmaint.numerics.value import Value


class _Number(NamedTuple):
    """A plain parameter's value. Only its sign, which settles the domain, is shared with other cases."""

    keyword: str
    sign: int
    ball: arb


class _Sweep(NamedTuple):
    """What the cases share. Each puts its own numbers at `places` among the `parameters`."""

    argument: RisingRate
    parameters: tuple[arb, ...]
    places: tuple[int, ...]
    scale: arb
    names: tuple[str, ...]
    sense: int


def interior_values(
    kind: type[Model], arguments: Mapping[str, object], digits: int
) -> dict[str, Value] | None:
    """The values of `solve` where it proves an interior optimum directly. None leaves the case to it."""
    bits = first_precision(digits)
    try:
        with working_precision(bits):
            return _values(kind, arguments, digits, bits)
    except SymmaintError:
        return None


def _values(
    kind: type[Model], arguments: Mapping[str, object], digits: int, bits: int
) -> dict[str, Value] | None:
    signs, balls, others = [], [], []
    for name, value in arguments.items():
        if not isinstance(value, str | Distribution | Real):
            return None
        if number := _number(kind, name, value, bits):  # type: ignore[arg-type]
            signs.append(number[:2])
            balls.append(number.ball)
        else:
            # Equal values of two types, such as 0.1 and Fraction(0.1), may be read differently.
            others.append((name, value, type(value)))
    sweep = _sweep(kind, tuple(signs), tuple(others), bits)  # type: ignore[arg-type]
    if sweep is None:
        return None
    parameters = list(sweep.parameters)
    for place, ball in zip(sweep.places, balls, strict=True):
        parameters[place] = ball
    minimum = sweep.argument.minimum(parameters, sweep.scale)
    if minimum is None:
        return None
    age = decided(arb.union(*minimum.bracket), digits)
    objective = decided(sweep.sense * minimum.ratio, digits)
    return None if age is None or objective is None else dict(zip(sweep.names, (age, objective), strict=True))


@lru_cache(maxsize=256, typed=True)
def _number(kind: type[Model], name: str, value: object, bits: int) -> _Number | None:
    """None for 0 too, which can change a model's formulas."""
    each = find_declaration(kind.declarations(), name)
    if not isinstance(each, Parameter) or isinstance(each, Decision) or type(each).check != Parameter.check:
        return None
    held = each.read(value, scope_of(kind.declarations()))
    return (
        _Number(each.keyword, 1 if held.p > 0 else -1, to_ball(held)) if held.is_Rational and held.p else None
    )


@lru_cache(maxsize=256)
def _sweep(
    kind: type[Model],
    signs: tuple[tuple[str, int], ...],
    others: tuple[tuple[str, object, type], ...],
    bits: int,
) -> _Sweep | None:
    if not issubclass(kind, RenewalModel) or not _is_plain(kind):
        return None
    declared = {each.keyword: each for each in kind.declarations()}
    given, _ = read_arguments(kind.declarations(), {name: value for name, value, _ in others})
    numbers = {keyword: sp.Integer(sign) for keyword, sign in signs}
    if len(given | numbers) < len(given) + len(signs) or any(
        free_symbols(declared[keyword], held) for keyword, held in given.items()
    ):
        return None
    example = kind(**given, **numbers)
    example._require_numbers()
    problem = example._problem()
    argument = None if example.fixed else rising_rate(problem)
    variables = {keyword: each.variable for keyword, each in declared.items() if isinstance(each, Parameter)}
    # An exact form of the root, and a constant that the law lends the cycle, depend on the very numbers.
    if argument is None or may_be_algebraic(argument.stretch) or problem.given.keys() - variables.values():
        return None
    line = Line(problem, argument.stretch.x)
    places = tuple(line.symbols.index(variables[keyword]) for keyword in numbers)
    scale = to_ball(problem.scale(argument.stretch))
    return _Sweep(argument, line.balls(), places, scale, example._value_names(), kind._words().sense)


def _is_plain(kind: type[RenewalModel]) -> bool:
    """A model with its own way to take, check or solve a case must see each one."""
    methods = "__init__", "_check", "solve", "_solve"
    return all(getattr(kind, name) is getattr(RenewalModel, name) for name in methods)
