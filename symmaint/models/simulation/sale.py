"""The story of `sale-date`."""

import numpy as np

from symmaint.models.simulation.estimators import Doubles, Estimate, mean
from symmaint.models.simulation.stage import Stage, accumulate, time_grid


def sale_date(stage: Stage) -> Estimate:
    """Run the machine under the planned maintenance until it is sold or fails, and take its salvage value."""
    sale, interest = stage.decision("T"), stage.number("r")
    pieces = stage.solution.pieces
    starts = np.array([float(piece.start) for piece in pieces] or [0.0])
    levels = np.array([float(piece.level) for piece in pieces] or [0.0])
    law = stage.argument("failure")
    scale = sale if 0 < sale < np.inf else float(law.scale_hint) if law else 1 / (interest or 1)
    grid = time_grid(scale, sale, starts)
    deterioration, effect = stage.function("delta"), stage.function("f")
    lasting_effect = stage.function("beta") if stage.argument("beta") else np.zeros_like

    def spending(times: Doubles) -> Doubles:
        return levels[np.searchsorted(starts, times, side="right") - 1]

    relief = accumulate(lambda t: lasting_effect(t) * spending(t), grid)
    gain = accumulate(lambda t: effect(t) * spending(t) - deterioration(t) + relief(t), grid)

    def discounted_salvage(times: Doubles) -> Doubles:
        return np.nan_to_num((stage.number("S0") + gain(times)) * np.exp(-interest * times))

    earned = accumulate(
        lambda t: stage.number("p") * discounted_salvage(t) - spending(t) * np.exp(-interest * t), grid
    )

    def present_values(size: int) -> Doubles:
        ends = np.minimum(stage.draw("failure", size), sale) if law else np.full(size, sale)
        return earned(ends) + discounted_salvage(ends)

    return mean(present_values, stage.count)
