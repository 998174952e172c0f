"""Cycles simulated per second by the renewal models, with the solving of the policy included."""

from functools import partial

import symmaint as sm
from benchmarks.measuring import Settings
from benchmarks.report import Section, at_least, figure

WEIBULL = "weibull(shape=2.5, scale=10)"
OTHER_LIVES = (
    "exponential(rate=1)",
    "gamma(shape=3, rate=1)",
    "lognormal(mu=0, sigma=1/2)",
    "loglogistic(shape=4, scale=1)",
    "gompertz(a=0.1, b=1)",
    "uniform(low=0, high=2)",
)


def models() -> dict[str, sm.Model]:
    age = sm.AgeReplacement(failure=WEIBULL, cp=1, cf=5)
    both = sm.AgeAndRepairLimit(
        failure=WEIBULL, repair="exponential(rate=1)", c1=30, c2=10, k1="u/10", k2="5 + 6*u"
    )
    return {
        "`age-replacement`, weibull": age,
        **{f"`age-replacement`, {life.split('(')[0]}": age.replace(failure=life) for life in OTHER_LIVES},
        "`periodic-replacement`": sm.PeriodicReplacement(failure=WEIBULL, cp=3, cm=1),
        "`preventive-maintenance`": sm.PreventiveMaintenance(
            failure=WEIBULL, c0=10, c1=-5, c2=-50, repair_mean=1
        ),
        "`repair-time-limit`": sm.RepairTimeLimit(
            repair="weibull(shape=1/2, scale=2)", c0=10, c2=-5, c3=-100, failure_mean=50
        ),
        "`age-and-repair-limit`": both,
    }


def run(settings: Settings) -> Section:
    cycles = 1_000_000 if settings.quick else 2_000_000
    rows, rates = [], []
    for name, model in models().items():
        model.simulate(10_000)
        seconds, simulation = settings.median(partial(model.simulate, cycles), 3)
        rates.append(cycles / seconds / 1e6)
        rows.append((name, figure(rates[-1]), "yes" if simulation.consistent else "**no**"))
    return Section(
        "Simulation",
        ("Model", "Million cycles a second", "Analytic value in the 99.9% interval"),
        rows,
        [at_least("The slowest renewal simulation", min(rates), 1, "million cycles a second")],
    )
