"""The reader against the right-hand side of every displayed formula of the five papers.

Each meaning was written in SymPy apart from the reader. It is None where the text has no value that SymPy
could hold: words, a conditional expectation, an infimum, a garbled line.
"""

import functools
import runpy
from collections import Counter
from pathlib import Path

import sympy as sp

from symmaint.errors import InputError
from symmaint.notation import Scope, read_statement


def outcome(latex, meaning, scope):
    try:
        statement = read_statement(f"$$0 = {latex}$$", scope)
    except InputError:
        return "refused"
    (relation,) = statement.relations
    is_right = meaning is not None and sp.expand(relation.rhs) == sp.expand(meaning)
    if statement.warnings:
        return "right, with a warning" if is_right else "wrong, with a warning"
    return "right" if is_right else "silently wrong"


@functools.cache
def outcomes():
    found = []
    for path in sorted(Path(__file__).with_name("corpus").glob("*.py")):
        paper = runpy.run_path(str(path))
        symbols = {symbol.name: symbol for symbol in paper["SYMBOLS"]}
        scope = Scope(symbols, {function.name: function for function in paper["FUNCTIONS"]})
        found += [(latex, outcome(latex, meaning, scope)) for latex, meaning in paper["FORMULAS"]]
    return found


def test_nothing_is_silently_wrong():
    assert [latex for latex, result in outcomes() if result == "silently wrong"] == []


def test_nine_in_ten_are_right():
    assert sum(result.startswith("right") for _, result in outcomes()) >= 0.9 * len(outcomes())


def test_the_documented_figures_are_the_measured_ones():
    page = (Path(__file__).parents[2] / "docs" / "formulas.md").read_text(encoding="utf-8")
    counts = Counter(result for _, result in outcomes())
    assert [result for result, count in counts.items() if f"| {result} | {count} |" not in page] == [], counts
