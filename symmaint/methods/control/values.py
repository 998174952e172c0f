"""A plan's numbers, to any number of digits."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import sympy as sp
from flint import arb

from symmaint.methods.control.cells import SEARCH_BITS
from symmaint.methods.control.plans import Plan
from symmaint.methods.control.problem import at
from symmaint.numerics.balls import compile_ball, to_ball
from symmaint.numerics.precision import working_precision
from symmaint.numerics.rounding import certify_all, exact_value
from symmaint.numerics.value import Value

_SAMPLES, _DOUBLINGS, _HALVINGS = 32, 40, 20
_NEGLIGIBLE = 1e-9
_INSTANT = sp.Dummy("t", positive=True)


def values_of(plan: Plan, states: Mapping[str, int], digits: int) -> dict[str, Value]:
    """The end time, the named final states, the objective V and the switches."""
    formulas = {plan.problem.end.name: plan.end}
    formulas |= {name: plan.final_states[index] for name, index in states.items()} | {"V": plan.value}
    formulas |= {f"switch_{number}": start for number, (start, _, _) in enumerate(plan.pieces) if number}
    forms = {
        name: plan.exact_final_state(states[name]) if name in states else plan.exact(formula)
        for name, formula in formulas.items()
    }
    values = {name: exact_value(form, digits) for name, form in forms.items() if form is not None}
    rest = {name: formula for name, formula in formulas.items() if name not in values}
    if rest:
        values |= certify_all(lambda: dict(zip(rest, plan.enclose(list(rest.values())), strict=True)), digits)
    if plan.doubt:
        return {name: Value(str(values[name]), reason=plan.doubt) for name in formulas}
    return {name: values[name] for name in formulas}


def survival_chance(plan: Plan) -> str | None:
    """The chance of reaching a finite end time before the end of life, if it is negligible."""
    if plan.end is sp.oo or not plan.stretches:
        return None
    with working_precision(SEARCH_BITS):
        (chance,) = plan.enclose([at(plan.stretches[-1].segment.life.survival, plan.end)])
    return chance.str(2, radius=False) if 0 < chance < _NEGLIGIBLE else None


def turns_negative(plan: Plan, state: int) -> float | None:
    """About when a state is first seen below 0, on a sample of the plan's times."""
    with working_precision(SEARCH_BITS):
        for index, stretch in enumerate(plan.stretches):
            compiled = compile_ball(plan.states_during(index, _INSTANT)[state], (_INSTANT, *plan.brackets))
            times = plan.enclose(list(plan.brackets))
            start, end = (
                to_ball(time) if time.is_number else plan.enclose([time])[0] for time in stretch[1:3]
            )
            for before, after in pairwise(_samples(start, end)):
                if compiled(after, *times) < 0:
                    for _ in range(_HALVINGS):
                        middle = ((before + after) / 2).mid()
                        before, after = (before, middle) if compiled(middle, *times) < 0 else (middle, after)
                    return float(after)
    return None


def _samples(start: arb, end: arb) -> Iterator[arb]:
    if end.is_finite():
        return (start + (end - start) * step / _SAMPLES for step in range(_SAMPLES + 1))
    unit = arb(1) if start.is_zero() else start
    return (start + unit * (arb(2) ** step - 1) / _SAMPLES for step in range(_DOUBLINGS))
