"""Tables over Weibull cost ratios from 2 to 100."""

import csv
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from mpmath import mpf
from numpy.typing import NDArray
from scipy import special
from scipy.optimize import elementwise

import symmaint as sm
from benchmarks.cases import Case
from benchmarks.measuring import Settings, Usage
from benchmarks.reference import correct_digits, optimum
from benchmarks.report import Section, at_least, at_most, duration
from benchmarks.tools import relife_ages

Array = NDArray[np.float64]
SHAPE, SCALE = 2.5, 1000
LIFE = f"weibull(shape={SHAPE}, scale={SCALE})"
PROVEN_DIGITS = 30
# Resident memory varies by a few percent between runs of one command.
SAME_MEMORY = 1.05


def run(settings: Settings) -> Section:
    count = 100 if settings.quick else 10_000
    costs = np.linspace(2, 100, count)
    few, truth, proven_digits = _proven_table(settings, count)
    many, _, more_digits = _proven_table(settings, 10 * count)
    rows, seconds, digits = [], {}, {}
    for name, tool in {"symmaint": _symmaint, "ReLife": _relife, "SciPy by hand": _scipy}.items():
        tool(costs[:10])
        seconds[name], ages = settings.median(partial(tool, costs), 5)
        errors = np.nan_to_num(np.abs(ages / truth - 1), nan=np.inf)
        digits[name] = int(np.log10(5 / np.clip(errors.max(), 5e-16, 5)))
        wrong = np.count_nonzero(errors > 0.01)
        rows.append(
            (f"{name}, doubles", f"{count:,}", duration(seconds[name]), f"{digits[name]}", f"{wrong}", "")
        )
    for size, usage, right in ((count, few, proven_digits), (10 * count, many, more_digits)):
        name = f"`symmaint table`, {PROVEN_DIGITS} proven digits"
        rows.append((name, f"{size:,}", duration(usage.seconds), f"{right}", "", f"{usage.megabytes:.0f}"))
    doubles, proven = f"{count:,} rows in doubles", f"{count:,} rows at {PROVEN_DIGITS} proven digits"
    return Section(
        "Tables",
        ("Tool", "Rows", "Time", "Fewest correct digits of T", "Rows off by over 1%", "Peak memory, MB"),
        rows,
        [
            at_least(doubles, seconds["ReLife"] / seconds["symmaint"], 5, "× as fast as ReLife"),
            at_least(doubles, digits["symmaint"], 12, "correct digits in every row"),
            at_most(proven, few.seconds / seconds["ReLife"], 20, "× ReLife's time"),
            at_most("Ten times the rows, streamed", many.seconds / few.seconds, 11, "× the time"),
            at_most(
                "Ten times the rows, streamed", many.megabytes / few.megabytes, SAME_MEMORY, "× the memory"
            ),
        ],
    )


def _proven_table(settings: Settings, count: int) -> tuple[Usage, Array, int]:
    """The command's usage, its ages, and the fewest correct digits in a sample of its rows."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        arguments = (f"failure={LIFE}", "cp=1", f"cf=2:100:98/{count - 1}", "--digits", str(PROVEN_DIGITS))
        usage = settings.python("-m", "symmaint", "table", "age-replacement", *arguments, "-o", str(path))
        with path.open(encoding="utf-8-sig", newline="") as file:
            ages = [row["T"] for row in csv.DictReader(file)]
    if len(ages) != count:
        raise RuntimeError(f"the table has {len(ages)} rows instead of {count}")
    digits = min(
        correct_digits(ages[index], _true_age(index, count), PROVEN_DIGITS)
        for index in range(0, count, count // 10)
    )
    return usage, np.array(ages, dtype=float), digits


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
