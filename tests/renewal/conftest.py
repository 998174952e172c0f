"""An independent route to the five objectives: double-precision quadrature of the papers' formulas on a grid.

It shares no code with the package. A law is drawn at random, as text for symmaint and as NumPy functions.
"""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import special

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
FAMILIES = (
    "exponential",
    "weibull",
    "gamma",
    "lognormal",
    "loglogistic",
    "gompertz",
    "uniform",
    "deterministic",
)


@dataclass
class Life:
    text: str
    survival: object
    breaks: tuple = ()
    hazard_sum: object = None

    def cumulative_hazard(self, t):
        return self.hazard_sum(t) if self.hazard_sum else -np.log(self.survival(t))

    def grid(self, *extra):
        """Log-spaced ages, with both sides of each breakpoint."""
        sides = [point * side for point in self.breaks for side in (1 - 1e-11, 1 + 1e-11)]
        ages = [np.geomspace(1e-30, 1e-3, 200), np.geomspace(1e-3, 1e3, 1500), np.geomspace(1e3, 1e60, 400)]
        return np.unique(np.concatenate([*ages, sides, [each for each in extra if 0 < each < 1e60]]))


def number(random, low, high):
    return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}")


def draw_family(random, family):
    scale, shape = number(random, 0.3, 3), number(random, 0.5, 6)
    if family == "exponential":
        return Life(f"exponential(scale={scale})", lambda t: np.exp(-t / scale), (), lambda t: t / scale)
    if family == "weibull":
        text = f"weibull(shape={shape}, scale={scale})"
        return Life(text, lambda t: np.exp(-((t / scale) ** shape)), (), lambda t: (t / scale) ** shape)
    if family == "gamma":
        return Life(f"gamma(shape={shape}, scale={scale})", lambda t: special.gammaincc(shape, t / scale))
    if family == "lognormal":
        mu, sigma = round(random.uniform(-1, 1), 2), number(random, 0.1, 1.5)
        return Life(f"lognormal(mu={mu}, sigma={sigma})", lambda t: special.ndtr((mu - np.log(t)) / sigma))
    if family == "loglogistic":
        shape = number(random, 2.3, 8)
        return Life(f"loglogistic(shape={shape}, scale={scale})", lambda t: 1 / (1 + (t / scale) ** shape))
    if family == "gompertz":
        a, b = number(random, 0.01, 2), number(random, 0.2, 3)
        return Life(f"gompertz(a={a}, b={b})", lambda t: np.exp(-a * np.expm1(b * t) / b))
    if family == "uniform":
        low = random.choice([0, number(random, 0.1, 2)])
        high = round(low + scale, 6)
        text = f"uniform(low={low}, high={high})"
        return Life(text, lambda t: np.clip((high - t) / (high - low), 0, 1), (low, high) if low else (high,))
    return Life(f"deterministic(value={scale})", lambda t: 1.0 * (t < scale), (scale,))


def draw_law(random):
    if random.random() < 0.6:
        return draw_family(random, random.choice(FAMILIES))
    first, second = (draw_family(random, random.choice(FAMILIES)) for _ in range(2))
    share = random.randint(1, 19) / 20
    text = f"{share}*{first.text} + {round(1 - share, 2)}*{second.text}"
    return Life(
        text,
        lambda t: share * first.survival(t) + (1 - share) * second.survival(t),
        first.breaks + second.breaks,
    )


def running(integrand, ages):
    """The integral from 0 to each age."""
    starts = np.concatenate([[0], ages[:-1]])
    half = (ages - starts) / 2
    values = integrand((starts + half)[:, None] + half[:, None] * NODES)
    return np.cumsum(half * (np.nan_to_num(values) @ WEIGHTS))


def phase(law, ages, discount=0.0, rate=lambda u: 0):
    """Discounted expected length, running cost, and chance that the law ends the phase."""
    length = running(lambda u: np.exp(-discount * u) * law.survival(u), ages)
    cost = running(lambda u: rate(u) * np.exp(-discount * u) * law.survival(u), ages)
    return length, cost, 1 - np.exp(-discount * ages) * law.survival(ages) - discount * length


def age_replacement(random):
    law, cp, cf = draw_law(random), number(random, 0.5, 2), number(random, 0.8, 30)
    discount = random.choice([0, 0, number(random, 0.02, 1)])

    def objective(ages):
        length, _, failed = phase(law, ages, discount)
        return (cp * np.exp(-discount * ages) * law.survival(ages) + cf * failed) / (length * (discount or 1))

    return {"failure": law.text, "cp": cp, "cf": cf, "discount": discount}, [law], objective


def periodic_replacement(random):
    law, cp, cm = draw_law(random), number(random, 0.5, 2), number(random, 0.5, 20)
    return (
        {"failure": law.text, "cp": cp, "cm": cm},
        [law],
        lambda t: (cp + cm * law.cumulative_hazard(t)) / t,
    )


def preventive_maintenance(random):
    law, c0, c1, c2 = (
        draw_law(random),
        number(random, 1, 10),
        -number(random, 0.1, 5),
        -number(random, 0.5, 50),
    )
    repair = number(random, 0.02, 1)
    pm = random.choice([None, number(random, 0.01, 1)])

    def objective(ages):
        length, _, failed = phase(law, ages)
        maintained, repaired = (pm or repair) * (1 - failed), repair * failed
        return -(c0 * length + c1 * maintained + c2 * repaired) / (length + maintained + repaired)

    given = {"failure": law.text, "c0": c0, "c1": c1, "c2": c2, "repair_mean": repair, "pm_mean": pm}
    return given, [law], objective


def repair_time_limit(random):
    law, c0, c2, c3 = (
        draw_law(random),
        number(random, 1, 10),
        -number(random, 0.5, 10),
        -number(random, 1, 50),
    )
    life, known = number(random, 1, 30), random.random() < 0.4

    def objective(ages):
        length, left = phase(law, ages)[0], law.survival(ages)
        length = length - ages * left if known else length
        return -(c0 * life + c2 * length + c3 * left) / (length + life)

    given = {
        "repair": law.text,
        "c0": c0,
        "c2": c2,
        "c3": c3,
        "failure_mean": life,
        "repair_time_known": known,
    }
    return given, [law], objective


def draw_rate(random):
    a, b = number(random, 0.2, 8), number(random, 0.2, 8)
    return random.choice(
        [
            (f"{a}", lambda u: a + 0 * u),
            (f"{a} + {b}*u", lambda u: a + b * u),
            (f"{b}*u - {a}", lambda u: b * u - a),
            (f"{a}*sqrt(u)", lambda u: a * np.sqrt(u)),
            (f"{a}/sqrt(u)", lambda u: a / np.sqrt(u)),
            (f"{a} + {b}*exp(-u)", lambda u: a + b * np.exp(-u)),
        ]
    )


def age_and_repair_limit(random):
    life, repair, (k1, rate1), (k2, rate2) = (
        draw_law(random),
        draw_law(random),
        draw_rate(random),
        draw_rate(random),
    )
    c1, c2, discount = (
        number(random, 2, 30),
        number(random, 0.5, 5),
        random.choice([0, 0, number(random, 0.02, 1)]),
    )

    def objective(ages, limits):
        length1, cost1, failed = (each[:, None] for each in phase(life, ages, discount, rate1))
        length2, cost2, repaired = phase(repair, limits, discount, rate2)
        delay = 1 - discount * length1
        cost = c2 + cost1 + (c1 - c2) * failed + delay * (cost2 - c2 * repaired)
        return cost / ((length1 + delay * length2) * (discount or 1))

    given = {
        "failure": life.text,
        "repair": repair.text,
        "c1": c1,
        "c2": c2,
        "k1": k1,
        "k2": k2,
        "discount": discount,
    }
    return given, [life, repair], objective


MODELS = {
    each.__name__.replace("_", "-"): each
    for each in (
        age_replacement,
        periodic_replacement,
        preventive_maintenance,
        repair_time_limit,
        age_and_repair_limit,
    )
}


def shortfalls(solution, laws, objective):
    """How far the claimed value is from the grid's at that policy, and how far the grid's best beats it."""
    *decisions, value = map(float, solution.values.values())
    value = -value if "rate" in solution.values else value
    places = solution.regime.split(", ")
    sides = [1 - 1e-11 if where.endswith("jump") else 1 + 1e-11 for where in places]
    chosen = [each * side for each, side in zip(decisions, sides, strict=True)]
    grids = [law.grid(each) for law, each in zip(laws, chosen, strict=True)]
    with np.errstate(all="ignore"):
        table = objective(*grids)
    there = table[
        tuple(
            min(np.searchsorted(grid, each), len(grid) - 1) for grid, each in zip(grids, chosen, strict=True)
        )
    ]
    size = abs(value) + 1
    # Where a survival function underflows, periodic replacement cannot be costed in doubles.
    return abs(there - value) / size if np.isfinite(there) else 0.0, (value - np.nanmin(table)) / size


@pytest.fixture(scope="session")
def brute_force():
    return SimpleNamespace(models=MODELS, shortfalls=shortfalls)
