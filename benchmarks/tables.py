"""Tables over Weibull cost ratios from 2 to 100."""

import csv
import math
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from mpmath import mpf
from numpy.typing import NDArray
from scipy import special
from scipy.optimize import elementwise

import symmaint as sm
from benchmarks.cases import Case
from benchmarks.measuring import Settings
from benchmarks.reference import correct_digits, optimum
from benchmarks.report import Section, at_least, at_most, duration
from benchmarks.tools import relife_ages

Array = NDArray[np.float64]
SHAPE, SCALE = 2.5, 1000
LIFE = f"weibull(shape={SHAPE}, scale={SCALE})"
PROVEN_DIGITS = 30
# Resident memory varies by a few percent between runs of one command.
SAME_MEMORY = 1.05


@dataclass(frozen=True)
class Outcome:
    seconds: float
    ages: Array
    digits: int
    megabytes: float = math.nan


def run(settings: Settings) -> Section:
    count = 50 if settings.quick else 10_000
    few = 10 * count if settings.long else count
    proven = {size: _proven_table(settings, size) for size in sorted({few, count, 10 * few})}
    shared = _proven_table(settings, count, "--jobs", "0")
    truth = proven[count].ages
    doubles = {
        name: _in_doubles(settings, tool, truth)
        for name, tool in {"symmaint": _symmaint, "ReLife": _relife, "SciPy by hand": _scipy}.items()
    }
    rows = [
        *(
            _row(f"{name}, doubles", each, str(np.sum(_errors(each.ages, truth) > 0.01)))
            for name, each in doubles.items()
        ),
        *(_row(f"`symmaint table`, {PROVEN_DIGITS} proven digits", each, "") for each in proven.values()),
        _row("The same with `--jobs 0`, on every core", shared, ""),
    ]
    ours, relife, short, long = doubles["symmaint"], doubles["ReLife"], proven[few], proven[10 * few]
    in_doubles, in_balls = f"{count:,} rows in doubles", f"{count:,} rows at {PROVEN_DIGITS} proven digits"
    scaling = f"{10 * few:,} streamed rows against {few:,}"
    return Section(
        "Tables",
        ("Tool", "Rows", "Time", "Fewest correct digits of T", "Rows off by over 1%", "Peak memory, MB"),
        rows,
        [
            at_least(in_doubles, relife.seconds / ours.seconds, 5, "× as fast as ReLife"),
            at_least(in_doubles, ours.digits, 12, "correct digits in every row"),
            at_most(f"{in_balls}, one core", proven[count].seconds / relife.seconds, 20, "× ReLife's time"),
            at_most(f"{in_balls}, every core", shared.seconds / relife.seconds, 20, "× ReLife's time"),
            at_most(scaling, long.seconds / short.seconds, 11, "× the time"),
            at_most(scaling, long.megabytes / short.megabytes, SAME_MEMORY, "× the memory"),
        ],
    )


def _row(name: str, outcome: Outcome, wrong: str) -> tuple[str, ...]:
    memory = "" if math.isnan(outcome.megabytes) else f"{outcome.megabytes:.0f}"
    return name, f"{len(outcome.ages):,}", duration(outcome.seconds), str(outcome.digits), wrong, memory


def _in_doubles(settings: Settings, tool: Callable[[Array], Array], truth: Array) -> Outcome:
    costs = np.linspace(2, 100, len(truth))
    tool(costs[:10])
    seconds, ages = settings.median(partial(tool, costs), 5)
    return Outcome(seconds, ages, int(np.log10(5 / np.clip(_errors(ages, truth).max(), 5e-16, 5))))


def _errors(ages: Array, truth: Array) -> Array:
    return np.nan_to_num(np.abs(ages / truth - 1), nan=np.inf)


def _proven_table(settings: Settings, count: int, *options: str) -> Outcome:
    """The command as a whole process. Its digits are checked on a sample of the rows."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        arguments = (f"failure={LIFE}", "cp=1", f"cf=2:100:98/{count - 1}", "--digits", str(PROVEN_DIGITS))
        usage = settings.python(
            "-m", "symmaint", "table", "age-replacement", *arguments, *options, "-o", str(path)
        )
        with path.open(encoding="utf-8-sig", newline="") as file:
            ages = [row["T"] for row in csv.DictReader(file)]
    if len(ages) != count:
        raise RuntimeError(f"the table has {len(ages)} rows instead of {count}")
    digits = min(
        correct_digits(ages[index], _true_age(index, count), PROVEN_DIGITS)
        for index in range(0, count, count // 10)
    )
    return Outcome(usage.seconds, np.array(ages, dtype=float), digits, usage.megabytes)


def _true_age(index: int, count: int) -> mpf:
    failure_cost = f"{2 * (count - 1) + 98 * index}/{count - 1}"
    return optimum(Case(str(SHAPE), str(SCALE), failure_cost), PROVEN_DIGITS)


def _symmaint(costs: Array) -> Array:
    return sm.table(sm.AgeReplacement(failure=LIFE, cp=1), cf=costs)["T"]


def _relife(costs: Array) -> Array:
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return relife_ages(SHAPE, SCALE, costs)


def _scipy(costs: Array) -> Array:
    """A bracketed, vectorized root of the closed-form optimality equation, in the level (T/scale)^shape."""

    def equation(level: Array, threshold: Array) -> Array:
        mean = special.gamma(1 / SHAPE) * special.gammainc(1 / SHAPE, level)
        return level ** (1 - 1 / SHAPE) * mean + np.expm1(-level) - threshold

    return SCALE * elementwise.find_root(equation, (0, 10), args=(1 / (costs - 1),)).x ** (1 / SHAPE)
