"""A derivation's results as source code."""

import sympy as sp

from symmaint.errors import InputError
from symmaint.methods.derivation import Derivation
from symmaint.notation import to_source


def derivation_source(derivation: Derivation, language: str) -> tuple[str, dict[str, str]]:
    """One function for each result that the language can express, and why each of the others is left out.

    An equation becomes its left side minus its right, ready for a root finder.
    """
    functions, left_out = [], {}
    for name, result in derivation.results.items():
        formula = result.lhs - result.rhs if isinstance(result, sp.Eq) else result
        try:
            if not isinstance(formula, sp.Expr):
                raise InputError("it is a condition, not a formula")
            functions.append(to_source(formula, language, name=name))
        except InputError as error:
            left_out[name] = str(error)
    return "\n\n".join(functions), left_out
