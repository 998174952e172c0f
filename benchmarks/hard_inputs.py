"""Each tool's answer on inputs that are ordinary for a user and hard for a solver."""

import warnings

from mpmath import mpf, workdps

from benchmarks.cases import HARD, Case
from benchmarks.measuring import Settings
from benchmarks.reference import correct_digits, cost, optimum
from benchmarks.report import Section, at_least
from benchmarks.tools import TOOLS, NotOffered, Tool, with_symmaint

DIGITS = 50
FEWEST_DIGITS_THAT_ARE_RIGHT = 3


def run(settings: Settings) -> Section:
    truths = {case: optimum(case, DIGITS) for case in (HARD[::3] if settings.quick else HARD)}
    rows = [
        (str(case), f"{float(truth):.7g}", *(_cell(tool, case, truth) for tool in TOOLS.values()))
        for case, truth in truths.items()
    ]
    fewest = min(correct_digits(with_symmaint(case), truth, DIGITS) for case, truth in truths.items())
    target = at_least("The worst of the hard inputs", fewest, DIGITS, "correct digits")
    return Section("Hard inputs", ("Life and failure cost", "True T", *TOOLS), rows, [target])


def _cell(tool: Tool, case: Case, truth: mpf) -> str:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        try:
            answer = tool(case)
        except NotOffered:
            return "not offered"
        except Exception as error:  # How a tool fails is part of the result.
            return f"raises {type(error).__name__}"
    warned = any(issubclass(each.category, RuntimeWarning) for each in caught)
    return _judged(answer, case, truth) + (", warns" if warned else "")


def _judged(answer: complex, case: Case, truth: mpf) -> str:
    if answer.imag or not answer.real > 0:
        return "**not a positive age**"
    age = float(answer.real)
    digits = correct_digits(answer.real, truth, DIGITS)
    if digits >= FEWEST_DIGITS_THAT_ARE_RIGHT:
        return "inf" if age == float("inf") else f"{age:.7g} ({digits})"
    with workdps(DIGITS):
        excess = float(cost(case, mpf(age)) / cost(case, truth) - 1)
    return f"**{age:.7g}**, cost +{100 * excess:.2g}%"
