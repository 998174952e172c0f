"""One Weibull optimum in a warm process, with model construction and new parameters on every call."""

import statistics
from functools import partial

from benchmarks.cases import TEXTBOOK, ordinary
from benchmarks.measuring import Settings
from benchmarks.reference import correct_digits, optimum
from benchmarks.report import Section, at_least, duration, figure
from benchmarks.tools import PEERS, Tool, with_mpmath, with_symmaint

CALLS, CHECKED_CALLS = 25, 5
DOUBLE_DIGITS = 16
FIFTY, THOUSAND, BY_HAND = (
    "symmaint, 50 proven digits",
    "symmaint, 1,000 proven digits",
    "mpmath by hand, 50 digits",
)


def run(settings: Settings) -> Section:
    entrants: dict[str, tuple[Tool, int]] = {
        FIFTY: (with_symmaint, 50),
        THOUSAND: (partial(with_symmaint, digits=1000), 1000),
        **{name: (tool, DOUBLE_DIGITS) for name, tool in PEERS.items()},
        BY_HAND: (with_mpmath, 50),
    }
    seconds, digits = {}, {}
    for name, (tool, most) in entrants.items():
        seconds[name], digits[name] = _measure(settings, tool, most)
    fastest = min(PEERS, key=seconds.__getitem__)
    return Section(
        "One optimum in a warm process",
        ("Tool", "Median time", "Relative to 50 proven digits", "Fewest correct digits of T"),
        [
            (name, duration(seconds[name]), figure(seconds[name] / seconds[FIFTY]), f"{digits[name]:,}")
            for name in entrants
        ],
        [
            at_least("50 proven digits", seconds[fastest] / seconds[FIFTY], 5, f"× as fast as {fastest}"),
            at_least(
                "50 proven digits", seconds[BY_HAND] / seconds[FIFTY], 20, "× as fast as mpmath by hand"
            ),
            at_least(
                "1,000 proven digits", seconds[fastest] / seconds[THOUSAND], 1, f"× as fast as {fastest}"
            ),
        ],
    )


def _measure(settings: Settings, tool: Tool, most: int) -> tuple[float, int]:
    tool(TEXTBOOK)
    cases = ordinary(settings.repeats(CALLS), seed=1)
    runs = [settings.timed(partial(tool, case)) for case in cases]
    checked = zip(cases[: settings.repeats(CHECKED_CALLS)], runs, strict=False)
    digits = min(correct_digits(answer, optimum(case, most), most) for case, (_, answer) in checked)
    return statistics.median(seconds for seconds, _ in runs), digits
