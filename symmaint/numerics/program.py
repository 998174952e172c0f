"""A SymPy expression as a straight-line program, which any kind of arithmetic can run.

No source text is generated, so nothing that a user named is ever executed.
"""

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple, Protocol

import sympy as sp

from symmaint.errors import InputError
from symmaint.numerics.functions import FUNCTIONS, Function
from symmaint.numerics.lowering import lowered, without_cancellation

Operation = Callable[..., Any]
Symbols = tuple[sp.Symbol, ...]

_ARITHMETIC: dict[str, Operation] = {"add": operator.add, "multiply": operator.mul}
_KEPT_PRECISIONS = 16


class Arithmetic(Protocol):
    """One kind of number. Its values support `+`, `*` and unary `-`."""

    def __hash__(self) -> int: ...
    def precision(self) -> int: ...
    def constant(self, number: sp.Expr) -> Any: ...
    def divide(self, numerator: Any, denominator: Any) -> Any: ...
    def power(self, base: Any, exponent: Any) -> Any: ...
    def function(self, function: Function) -> Operation: ...
    def choose(self, branches: Sequence["Branch"], values: Sequence[Any]) -> Any: ...
    def integral(self, node: sp.Integral, arguments: Symbols) -> Operation: ...


class Branch(NamedTuple):
    """A line of a Piecewise. `condition` gives 1 where it holds and 0 where it does not."""

    value: "Program"
    condition: "Program"


_Step = tuple[int, Operation, Any, int | None]
"""A result's slot, the operation, and its operands' slots: two, one and None, or a tuple and None."""


class Program:
    """Computes one expression or several from `arguments`, each shared subexpression once.

    Steps are kept in three stages: those that need no argument, those that do not need the first
    argument, and the rest. So constants are computed once a precision, and `fix` once a parameter set.
    """

    def __init__(self, exprs: sp.Basic | tuple[sp.Basic, ...], arguments: Symbols, arithmetic: Arithmetic):
        self._arguments, self._arithmetic = arguments, arithmetic
        self._slots: dict[Any, int] = {symbol: slot for slot, symbol in enumerate(arguments)}
        self._stage_of = [2 if slot == 0 else 1 for slot in range(len(arguments))]
        self._stages: tuple[list[_Step], ...] = ([], [], [])
        self._constants: dict[int, list[Any]] = {}
        if isinstance(exprs, tuple):
            self._result = _picker([self._slot(expr) for expr in exprs])
        else:
            self._result = operator.itemgetter(self._slot(exprs))

    def __call__(self, *values: Any) -> Any:
        slots = self._start(0, values)
        _run(self._stages[2], slots)
        return self._result(slots)

    def fix(self, *parameters: Any) -> Operation:
        """The program as a function of its first argument, for use at the present precision."""
        start, steps, result = self._start(1, parameters), self._stages[2], self._result

        def function(value: Any) -> Any:
            slots = start.copy()
            slots[0] = value
            _run(steps, slots)
            return result(slots)

        return function

    def _start(self, first: int, values: Sequence[Any]) -> list[Any]:
        if first + len(values) != len(self._arguments):
            raise InputError(
                f"expected one value for each of {list(self._arguments[first:])}, but got {len(values)}"
            )
        precision = self._arithmetic.precision()
        constants = self._constants.get(precision)
        if constants is None:
            constants = [None] * len(self._stage_of)
            _run(self._stages[0], constants)
            if len(self._constants) >= _KEPT_PRECISIONS:
                self._constants.clear()
            self._constants[precision] = constants
        slots = constants.copy()
        slots[first : len(self._arguments)] = values
        _run(self._stages[1], slots)
        return slots

    def _slot(self, node: sp.Basic) -> int:
        if node not in self._slots:
            self._slots[node] = self._translate(node)
        return self._slots[node]

    def _translate(self, node: sp.Basic) -> int:
        arithmetic = self._arithmetic
        if node.is_Symbol:
            raise InputError(f"{node} has no value: it is not among the arguments")
        if node.is_Rational or node in _NAMED_CONSTANTS:
            return self._emit(node, lambda: arithmetic.constant(node))
        if node.is_Add:
            return self._fold("add", without_cancellation(node.args))
        if node.is_Mul or (node.is_Pow and node.exp == -1):
            return self._quotient(sp.Mul.make_args(node))
        if node.is_Pow:
            return self._emit("power", arithmetic.power, *map(self._slot, node.args))
        if isinstance(node, sp.Piecewise):
            return self._piecewise(node)
        if isinstance(node, sp.Integral) and len(node.limits) == 1 and len(node.limits[0]) == 3:
            symbols = symbols_of(node)
            operands = [self._slot(symbol) for symbol in symbols]
            return self._emit(node, arithmetic.integral(node, symbols), *operands)
        simpler = lowered(node)
        if simpler is not None:
            return self._slot(simpler)
        return self._call(node)

    def _call(self, node: sp.Basic) -> int:
        function = FUNCTIONS[node.func]
        operation = self._arithmetic.function(function)
        operands = [self._slot(operand) for operand in function.operands(node)]
        if node.func in (sp.Min, sp.Max):
            return reduce(lambda left, right: self._emit(node.func, operation, left, right), operands)
        return self._emit(node.func, operation, *operands)

    def _quotient(self, factors: Sequence[sp.Expr]) -> int:
        if factors[0] == -1 and len(factors) > 1:
            return self._emit("negate", operator.neg, self._quotient(factors[1:]))
        below = [factor.base for factor in factors if factor.is_Pow and factor.exp == -1]
        above = [factor for factor in factors if not (factor.is_Pow and factor.exp == -1)]
        numerator = self._fold("multiply", above or [sp.S.One])
        if not below:
            return numerator
        return self._emit("divide", self._arithmetic.divide, numerator, self._fold("multiply", below))

    def _fold(self, name: str, nodes: Sequence[sp.Basic]) -> int:
        slots = sorted(map(self._slot, nodes), key=self._stage_of.__getitem__)
        return reduce(lambda left, right: self._emit(name, _ARITHMETIC[name], left, right), slots)

    def _piecewise(self, node: sp.Piecewise) -> int:
        """Branches are programs of their own, so that a dead one never runs."""
        symbols, arithmetic = symbols_of(node), self._arithmetic
        operands = [self._slot(symbol) for symbol in symbols]
        branches = [Branch(*(program(part, symbols, arithmetic) for part in pair)) for pair in node.args]
        return self._emit(node, lambda *values: arithmetic.choose(branches, values), *operands)

    def _emit(self, name: object, operation: Operation, *operands: int) -> int:
        key = (name, operands)
        if key not in self._slots:
            slot = self._slots[key] = len(self._stage_of)
            stage = max((self._stage_of[operand] for operand in operands), default=0)
            self._stage_of.append(stage)
            unpacked = (*operands, None)[:2] if len(operands) in (1, 2) else (operands, None)
            self._stages[stage].append((slot, operation, unpacked[0], unpacked[1]))
        return self._slots[key]


_NAMED_CONSTANTS = frozenset({sp.pi, sp.E, sp.EulerGamma, sp.Catalan, sp.oo, -sp.oo, sp.nan})


def _run(steps: list[_Step], slots: list[Any]) -> None:
    for slot, operation, first, second in steps:
        if second is not None:
            slots[slot] = operation(slots[first], slots[second])
        elif type(first) is int:
            slots[slot] = operation(slots[first])
        else:
            slots[slot] = operation(*[slots[operand] for operand in first])


def _picker(places: list[int]) -> Operation:
    """`itemgetter` gives a tuple only for two places or more."""
    if len(places) > 1:
        return operator.itemgetter(*places)
    return lambda slots: tuple(slots[place] for place in places)


@lru_cache(maxsize=4096)
def _cached(exprs: Any, arguments: Symbols, arithmetic: Arithmetic) -> Program:
    return Program(exprs, arguments, arithmetic)


def program(exprs: Any, arguments: Sequence[sp.Symbol], arithmetic: Arithmetic) -> Program:
    """The cached program for one expression, or for a sequence of them."""
    if isinstance(exprs, list | tuple | sp.Tuple):
        return _cached(tuple(map(as_expression, exprs)), tuple(arguments), arithmetic)
    return _cached(as_expression(exprs), tuple(arguments), arithmetic)


def as_expression(value: Any) -> sp.Basic:
    """A SymPy object as it is, or a plain number made exact."""
    if isinstance(value, sp.Basic):
        return value
    if isinstance(value, int):
        return sp.Integer(value)
    from symmaint.notation import exact

    return exact(value)


@lru_cache(maxsize=4096)
def symbols_of(expr: sp.Basic) -> Symbols:
    """The free symbols, in an order that is the same in every run."""
    return tuple(
        sorted(expr.free_symbols, key=lambda symbol: (symbol.name, getattr(symbol, "dummy_index", 0)))
    )
