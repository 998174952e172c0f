"""The NumPy back end."""

import importlib
from collections.abc import Sequence
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from symmaint.errors import InputError
from symmaint.numerics.functions import Function
from symmaint.numerics.precision import working_precision
from symmaint.numerics.program import Branch, Operation, Program, Symbols, as_expression


class Doubles:
    """Arrays of doubles. An integral is computed entry by entry, by the function that `quadrature` makes."""

    divide = staticmethod(np.true_divide)
    power = staticmethod(np.power)

    def __init__(self, quadrature: Operation) -> None:
        self._quadrature = quadrature

    def precision(self) -> int:
        return 53

    def constant(self, number: sp.Expr) -> Any:
        return np.float64(float(number))

    def function(self, function: Function) -> Operation:
        module, _, name = function.double.rpartition(".")
        return getattr(importlib.import_module(module or "symmaint.numerics.double_special"), name)

    def choose(self, branches: Sequence[Branch], values: Sequence[Any]) -> Any:
        """Each branch sees only the entries that it applies to."""
        shape = np.broadcast_shapes(*map(np.shape, values))
        columns = [np.broadcast_to(value, shape).ravel() for value in values]
        result = np.full(shape, np.nan).ravel()
        left = np.arange(result.size)
        for branch in branches:
            holds = np.broadcast_to(branch.condition(*(column[left] for column in columns)), left.shape)
            chosen, left = left[holds == 1], left[holds == 0]
            if chosen.size:
                result[chosen] = branch.value(*(column[chosen] for column in columns))
            if not left.size:
                break
        return result.reshape(shape)

    def integral(self, node: sp.Integral, arguments: Symbols) -> Operation:
        integrate = self._quadrature(node, arguments)

        def entry_by_entry(*values: Any) -> Any:
            arrays = np.broadcast_arrays(*values)
            result = np.empty(np.broadcast_shapes(*map(np.shape, values)))
            with working_precision(64):
                for index in np.ndindex(result.shape):
                    result[index] = float(integrate(*(mpmath.mpf(float(array[index])) for array in arrays)))
            return result

        return entry_by_entry


def run(compiled: Program, values: Sequence[Any]) -> Any:
    """Run on the broadcast of `values`. Every result has that shape, even one that is constant."""
    arrays = [_as_array(value) for value in values]
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise InputError(f"the arguments' shapes do not broadcast together: {shapes}") from None
    with np.errstate(all="ignore"):
        result = compiled(*arrays)
    if isinstance(result, tuple):
        return tuple(np.full(shape, part)[()] for part in result)
    return np.full(shape, result)[()]


def _as_array(value: Any) -> Any:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "OU":
            return np.array([float(as_expression(entry)) for entry in array.ravel().tolist()]).reshape(
                array.shape
            )
        return array.astype(float, casting="same_kind", copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"expected a real number or an array of them, not {value!r:.80}") from None
