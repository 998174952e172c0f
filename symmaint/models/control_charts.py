"""The figures of a control model."""

import math
from collections.abc import Mapping

import numpy as np
import sympy as sp

from symmaint.errors import InputError
from symmaint.methods.control.curves import Sampled
from symmaint.methods.control.problem import ControlProblem
from symmaint.methods.control.timeline import segments_of
from symmaint.models.base import Model
from symmaint.models.charts import Chart, Curve, Mark, Panel
from symmaint.models.solution import Solution
from symmaint.notation import TIME

_EVERY = 5


def policy_chart(model: Model, problem: ControlProblem, states: Mapping[str, int]) -> Chart:
    """The switching function, the control that follows its sign, and the states."""
    solution = model.solve()
    if not solution.pieces:
        raise InputError(
            f'there is no policy to draw (the regime is "{solution.regime}"); draw "value" instead'
        )
    starts = [float(piece.start) for piece in solution.pieces]
    levels = [float(piece.level) for piece in solution.pieces]
    end = float(solution.pieces[-1].end)
    shown = end if math.isfinite(end) else max(2 * starts[-1], _time_scale(problem))
    reach = end if math.isfinite(end) else shown + 6 * _time_scale(problem)
    sampled = Sampled(segments_of(problem, solution.pieces[-1].end.exact or sp.oo), reach)
    count = int(np.searchsorted(sampled.times, shown))
    times = sampled.times[:count]
    paths = sampled.states(np.array(levels)[np.searchsorted(starts, times, side="right") - 1])

    def curve(values: np.ndarray) -> tuple[Curve]:
        return (Curve(times[::_EVERY].tolist(), values[:count:_EVERY].tolist()),)

    steps = Curve(np.repeat([*starts, shown], 2)[1:-1].tolist(), np.repeat(levels, 2).tolist())
    switches = tuple(Mark(start, 0.0, sp.Symbol(f"t_{n}")) for n, start in enumerate(starts) if n)
    panels = [
        Panel(TIME, _of_time("G"), curve(sampled.switching(sampled.times.size)), switches, zero_line=True),
        Panel(TIME, _of_time("u_star"), (steps,), y_range=_control_range(problem)),
        *(
            Panel(TIME, _of_time(problem.states[index].name), curve(paths[index]))
            for index in states.values()
        ),
    ]
    return Chart("The switching function, the best control and its effect", tuple(panels))


def value_chart(model: Model, problem: ControlProblem) -> Chart:
    """The objective against the end time, under the best control for each."""
    solution = model.solve()
    marks = _marks(solution, problem.end)
    furthest = max((mark.x for mark in marks if math.isfinite(mark.x)), default=0.0)
    never = any(math.isinf(mark.x) for mark in marks)
    reach = max(1.6 * furthest, _time_scale(problem) if never or not furthest else 0.0)
    segments = segments_of(problem)
    if not segments:
        raise InputError("life ends at once, so there is nothing to draw")
    ends, values = Sampled(segments, reach).best_values()
    panel = Panel(problem.end, sp.Function("V")(problem.end), (Curve(ends.tolist(), values.tolist()),), marks)
    return Chart("The objective under the best control for each end time", (panel,))


def _control_range(problem: ControlProblem) -> tuple[float, float] | None:
    """Both bounds are shown, so that a control that never switches is seen to be at one of them."""
    low, high = map(float, problem.bounds)
    return (low - (high - low) / 10, high + (high - low) / 10) if low < high < math.inf else None


def _marks(solution: Solution, end: sp.Symbol) -> tuple[Mark, ...]:
    label = end if solution.regime == "fixed end" else sp.Symbol(f"{end.name}_star")
    best = Mark(float(solution.values[end.name]), float(solution.values["V"]), label)
    others = (
        Mark(float(each.values[end.name]), float(each.values["V"]), each.kind, best=False)
        for each in solution.candidates
    )
    return best, *others


def _time_scale(problem: ControlProblem) -> float:
    """A time by which most of the weight is gone."""
    scales = [] if problem.discount == 0 else [3 / float(problem.discount)]
    scales += [] if problem.lifetime is None else [4 * float(problem.lifetime.scale_hint)]
    return min(scales, default=10.0)


def _of_time(name: str) -> sp.Expr:
    return sp.Function(name)(TIME)
