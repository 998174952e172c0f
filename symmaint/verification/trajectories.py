"""A model's state, such as S(t), is not any function: it obeys the model's differential equation."""

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from symmaint.notation import name_key
from symmaint.verification.binding import differentiated, separated, substituted, with_plain_derivatives
from symmaint.verification.problem import Problem
from symmaint.verification.vocabulary import Vocabulary


def along_trajectories(problem: Problem) -> Problem | None:
    """The problem with each state written as the integral of its rate, or None if it has no state."""
    paths = _paths(problem.setting.vocabulary)
    if not paths.keys() & problem.functions.keys():
        return None

    def followed(side: sp.Expr) -> sp.Expr:
        def at_time(call: AppliedUndef) -> sp.Expr:
            path = paths[call.func]
            return substituted(path.expr, dict(zip(path.variables, call.args, strict=True)))

        # One state's rate may hold another state.
        for _ in paths:
            side = with_plain_derivatives(side).replace(lambda node: node.func in paths, at_time)
        return separated(differentiated(side))

    setting = replace(
        problem.setting, conditions=tuple(each.mapped(followed) for each in problem.setting.conditions)
    )
    written = tuple(each.mapped(followed) for each in problem.stated)
    return replace(problem, written=written, setting=setting, unfolded=True)


def _paths(vocabulary: Vocabulary) -> dict[UndefinedFunction, sp.Lambda]:
    paths = {}
    for step in vocabulary.model.derive().steps if vocabulary.model else ():
        slope = step.equation.args[0] if isinstance(step.equation, sp.Eq) else None
        if not (isinstance(slope, sp.Derivative) and _is_state(slope, step.equation.rhs, vocabulary)):
            continue
        (time,), state, earlier = slope.variables, slope.expr, sp.Dummy("s", positive=True)
        rate = substituted(vocabulary.unfold(vocabulary.adopt(step.equation.rhs)), {time: earlier})
        start = f"{state.name}_0"
        known = name_key(start) in {*vocabulary.symbols, *vocabulary.meanings}
        first = vocabulary[start] if known else sp.Symbol(start, real=True)
        paths[state.func] = sp.Lambda(time, first + sp.Integral(rate, (earlier, 0, time)))
    return paths


def _is_state(slope: sp.Derivative, rate: sp.Expr, vocabulary: Vocabulary) -> bool:
    """Whether it is the first derivative of a function of time that no result gives, at an explicit rate."""
    function = slope.expr
    return (
        isinstance(function, AppliedUndef)
        and function.args == slope.variables
        and name_key(function.name) not in vocabulary.meanings
        and not rate.has(function.func)
    )
