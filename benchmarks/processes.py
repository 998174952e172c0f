"""Whole processes, from start to exit, with their peak memory."""

import re

from benchmarks.measuring import Settings
from benchmarks.report import Section, Target, at_most, duration, figure
from benchmarks.tools import PEERS

SOLVE = (
    "solve",
    "age-replacement",
    "failure=weibull(shape=2.5, scale=1000)",
    "cp=1",
    "cf=5",
    "--digits",
    "50",
)
PEER_SCRIPT = "from benchmarks import cases, tools; print(tools.PEERS[{!r}](cases.TEXTBOOK))"
AS_LONG = "× `import sympy`"


def run(settings: Settings) -> Section:
    papers = ("nakagawa",) if settings.quick else ()
    baseline = settings.python("-c", "import sympy", repeats=9)
    solve = settings.python("-m", "symmaint", *SOLVE, repeats=9)
    verify = settings.python("-m", "symmaint", "verify", *papers)
    verifying = f"`symmaint verify`, {'one paper' if papers else 'five papers'}"
    usages = {
        '`python -c "import sympy"`': baseline,
        "`symmaint --help`": settings.python("-m", "symmaint", "--help", repeats=5),
        "`symmaint solve`, 50 digits": solve,
        **{
            f"{name}, one optimum": settings.python("-c", PEER_SCRIPT.format(name), repeats=3)
            for name in PEERS
        },
        verifying: verify,
    }
    return Section(
        "Whole processes",
        ("Process", "Time", "Relative to `import sympy`", "Peak memory, MB"),
        [
            (name, duration(each.seconds), figure(each.seconds / baseline.seconds), f"{each.megabytes:.0f}")
            for name, each in usages.items()
        ],
        [
            at_most("`symmaint solve`", solve.seconds / baseline.seconds, 3, AS_LONG),
            at_most("`symmaint solve`", solve.megabytes, 200, "MB"),
            _help_without_sympy(settings),
            at_most(verifying, verify.seconds / baseline.seconds, 100, AS_LONG),
        ],
    )


def _help_without_sympy(settings: Settings) -> Target:
    imports = settings.python("-X", "importtime", "-m", "symmaint", "--help").output
    loaded = re.search(r"\| +sympy\b", imports) is not None
    return Target("`symmaint --help`", "no SymPy", "imported" if loaded else "not imported", not loaded)
