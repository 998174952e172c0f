"""Taking limits, which Arb cannot evaluate, and closing integrals."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra import integrate, limit, timelimit
from symmaint.notation import Stieltjes
from symmaint.verification.binding import separated

# No bundled claim comes near this: it only keeps a call that would never return from hanging the judge.
_SAFETY_SECONDS = 20
_LARGEST_DEGREE = 12
_CONTINUOUS = (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.erf, sp.erfc, sp.Min, sp.Max, sp.Abs)
_BOUNDED = (sp.Add, sp.Mul, sp.exp, sp.sin, sp.cos, sp.erf, sp.Min, sp.Max, sp.Abs, sp.Integral, AppliedUndef)
_UNDEFINED = (sp.nan, sp.zoo, sp.AccumBounds)
_INFINITE = (sp.oo, -sp.oo)
Result = TypeVar("Result")


def attempt(function: Callable[..., Result], *arguments: object) -> Result | None:
    """The result of a call into SymPy, or None if it gives up in any of its many ways."""
    return timelimit.attempt(_SAFETY_SECONDS, function, *arguments)


def is_undefined(expression: sp.Expr) -> bool:
    return expression.has(*_UNDEFINED, sp.I)


def is_modest(expression: sp.Expr) -> bool:
    """Whether SymPy can expand and factor it quickly: to SymPy, exp(1000*x) is of degree 1000."""
    exponents = [each.exp for each in expression.atoms(sp.Pow, sp.exp)]
    numbers = [number for each in exponents for number in each.atoms(sp.Rational)]
    return all(abs(each.p) * each.q <= _LARGEST_DEGREE for each in numbers)


def is_bounded(node: sp.Basic, variable: sp.Symbol) -> bool:
    """On every finite range, taking general functions to be continuous."""
    if variable not in node.free_symbols or node.is_Symbol or isinstance(node, sp.Tuple):
        return True
    if isinstance(node, sp.Pow):
        anywhere = node.base.xreplace({variable: sp.Dummy(nonnegative=variable.is_nonnegative, real=True)})
        is_tame = node.exp.is_nonnegative or (anywhere.is_positive and not anywhere.has(AppliedUndef))
    else:
        is_tame = isinstance(node, _BOUNDED)
    return bool(is_tame) and all(is_bounded(each, variable) for each in node.args)


def with_limits_taken(expression: sp.Expr, at_infinity: Mapping[sp.FunctionClass, sp.Expr] = {}) -> sp.Expr:
    """The expression with each limit that can be found. `at_infinity` gives those of general functions."""
    if not expression.has(sp.Limit):
        return expression
    known = tuple(at_infinity.items())
    return separated(
        expression.replace(lambda node: isinstance(node, sp.Limit), lambda node: _limit(node, known))
    )


@lru_cache(maxsize=1024)
def with_integrals_closed(expression: sp.Expr, *, thorough: bool = False) -> sp.Expr:
    """The expression with the checked closed form of each integral that has one.

    Only if `thorough` is SymPy's own integrator asked, which may take seconds.
    """

    def closed(integral: sp.Integral) -> sp.Expr:
        if integral.atoms(AppliedUndef) or len(integral.limits) > 1 or integral.function.has(sp.Integral):
            return integral
        found = attempt(partial(integrate, thorough=thorough), integral.function, *integral.limits[0])
        return found.value if found is not None and found.closed else integral

    return _inside_out(expression, sp.Integral, closed)


def _inside_out(expression: sp.Expr, kind: type, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    if not expression.has(kind):
        return expression
    if isinstance(expression, sp.Integral) and len(expression.limits) > 1:
        inner = sp.Integral(expression.function, *expression.limits[:-1])
        rebuilt = sp.Integral(_inside_out(inner, kind, change), expression.limits[-1])
    else:
        rebuilt = expression.func(*(_inside_out(each, kind, change) for each in expression.args))
    return change(rebuilt) if isinstance(rebuilt, kind) else rebuilt


@lru_cache(maxsize=1024)
def _limit(node: sp.Limit, known: tuple[tuple[sp.FunctionClass, sp.Expr], ...]) -> sp.Expr:
    body, variable, point, direction = node.args
    found = _by_continuity(body, variable, point, dict(known))
    if found is not None:
        return found
    if body.atoms(AppliedUndef) or body.has(sp.Limit, sp.Sum, sp.Product):
        return node
    body = with_integrals_closed(body)
    step = sp.Dummy("s", positive=True)
    if point in _INFINITE:
        approaches = [(sp.sign(point) * step, sp.oo)]
    else:
        signs = {"+": [1], "-": [-1]}.get(
            str(direction), [1] if variable.is_positive and point == 0 else [1, -1]
        )
        approaches = [(point + sign * step, sp.S.Zero) for sign in signs]
    values = {attempt(limit, body.xreplace({variable: path}), step, end) for path, end in approaches}
    if None in values:
        return node
    return values.pop() if len(values) == 1 else sp.nan


def _by_continuity(
    node: sp.Expr, variable: sp.Symbol, point: sp.Expr, known: Mapping[sp.FunctionClass, sp.Expr]
) -> sp.Expr | None:
    """The limit from those of the parts, unless they make an indeterminate form."""
    if variable not in node.free_symbols:
        return node
    if node == variable:
        return point
    if isinstance(node, sp.Integral | Stieltjes):
        return _with_moved_end(node, variable, point)
    parts = [
        _by_continuity(each, variable, point, known) if isinstance(each, sp.Expr) else None
        for each in node.args
    ]
    if any(part is None for part in parts):
        return None
    if isinstance(node, AppliedUndef):
        return known.get(node.func) if parts == [sp.oo] else None
    if not isinstance(node, _CONTINUOUS) or _may_be_indeterminate(node, parts, variable):
        return None
    value = node.func(*parts)
    settled = value in _INFINITE or not any(part in _INFINITE for part in parts) or value.is_finite
    return value if settled and not is_undefined(value) else None


def _may_be_indeterminate(node: sp.Expr, parts: list[sp.Expr], variable: sp.Symbol) -> bool:
    moving = [part for part, each in zip(parts, node.args, strict=True) if variable in each.free_symbols]
    if isinstance(node, sp.Pow):
        base, exponent = parts
        if variable in node.exp.free_symbols:
            return not base.is_positive or exponent in _INFINITE
        return exponent.is_positive is not True and base.is_zero is not False and not base.atoms(sp.Integral)
    # An integral up to infinity may diverge, which a zero factor or an equal term would hide.
    improper = [part for part in moving if any(sp.oo in each.limits[-1] for each in part.atoms(sp.Integral))]
    hidden = any(part == 0 or part in _INFINITE for part in moving)
    return bool(improper) and (
        hidden if isinstance(node, sp.Mul) else node.func(*moving).is_number and len(improper) > 1
    )


def _with_moved_end(node: sp.Expr, variable: sp.Symbol, point: sp.Expr) -> sp.Expr | None:
    if isinstance(node, Stieltjes):
        movable = point is sp.oo and node.high == variable and not sp.Tuple(*node.args[:-1]).has(variable)
    else:
        *inner, (_, low, high) = node.limits
        ends = [end for end in (low, high) if end.has(variable)]
        # A range that shrinks to nothing says nothing until the integral is known to converge.
        movable = (
            ends == [variable]
            and point not in (low, high)
            and not sp.Tuple(node.function, *inner).has(variable)
        )
    return node.xreplace({variable: point}) if movable else None
