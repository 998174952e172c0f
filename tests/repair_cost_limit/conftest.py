"""A second route to the costs, in SciPy alone: it shares no formula and no code with the model."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp


def _costs(hazard, share, outlay, price, limit, last_age):
    """Both criteria. `share(b, t)` is P(Y > b), and `outlay(b, t)` is E[Y; Y <= b]."""

    def rates(root, sums):
        # In the fourth root of age, fractional powers at 0 are mild.
        t, pace = root**4, 4 * root**3
        b = max(limit(t), 0.0)
        replacements, repairs, alive = hazard(t) * share(b, t), hazard(t) * outlay(b, t), np.exp(-sums[0])
        ending = replacements * alive
        return pace * np.array([replacements, repairs, ending * sums[1] / t, ending * sums[1], ending * t])

    span = (1e-8, last_age**0.25)
    solved = solve_ivp(rates, span, [0, price, 0, 0, 0], "DOP853", rtol=1e-12, atol=1e-14, max_step=0.05)
    replaced, _, ratio, cost, length = solved.y[:, -1]
    assert replaced > 25, "the last age is too early"
    return {"per-cycle": ratio, "long-run": cost / length}


@pytest.fixture
def scipy_costs():
    return _costs
