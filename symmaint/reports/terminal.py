"""Solutions and derivations for the terminal.

These print without Rich, whose import would be a tenth of the time of `symmaint solve`. Numbers are never
wrapped, so that they can be copied.
"""

import os
import shutil
import sys
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING

from symmaint.methods.derivation import Derivation, numbered
from symmaint.models.base import Model
from symmaint.models.solution import Solution
from symmaint.notation import to_text
from symmaint.numerics.value import Value

if TYPE_CHECKING:
    from symmaint.models.sensitivity import Sensitivity
    from symmaint.models.simulation.run import Simulation

_STYLES = {"bold": "1", "dim": "2", "yellow": "33"}
_WIDEST = 100


def line_width() -> int:
    return max(40, min(shutil.get_terminal_size().columns, _WIDEST))


def print_wrapped(text: str, label: str = "", style: str | None = None) -> None:
    """A paragraph that hangs from its label."""
    wrapped = textwrap.fill(
        text,
        line_width(),
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_long_words=False,
        break_on_hyphens=False,
    )
    coloured = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    print(f"\033[{_STYLES[style]}m{wrapped}\033[0m" if style and coloured else wrapped)


def print_solution(model: Model, solution: Solution) -> None:
    print_wrapped(model.title, style="bold")
    print()
    _print_values(solution.values)
    print()
    _print_certainty(solution.values)
    print_wrapped(f"{solution.optimum} ({solution.regime}). {solution.reason}", "Optimum  ")
    for number, piece in enumerate(solution.pieces):
        print_wrapped(piece.describe(), " " * 9 if number else "Policy   ")
    for note in (*(each.describe() for each in solution.candidates), *solution.notes):
        print_wrapped(note, "Note     ")
    for warning in solution.warnings:
        print_wrapped(warning, "Warning  ", "yellow")


def print_sensitivity(sensitivity: "Sensitivity") -> None:
    print()
    _print_values({f"d {name}/d {sensitivity.parameter}": v for name, v in sensitivity.values.items()})
    print()
    _print_certainty(sensitivity.values)


def print_simulation(model: Model, simulation: "Simulation") -> None:
    print_wrapped(model.title, style="bold")
    policy = ", ".join(f"{name} = {float(value):.7g}" for name, value in simulation.policy.items())
    print_wrapped(f"{simulation.quantity} at {policy}; {simulation.cycles:,} cycles, seed {simulation.seed}")
    print()
    for label, text in simulation.summary().items():
        print_wrapped(text, f"  {label:<16}", None if simulation.consistent else "yellow")
    print()
    print_wrapped("This is statistical evidence, not a proof.", style="dim")


def print_derivation(derivation: Derivation) -> None:
    print_wrapped(derivation.title, style="bold")
    for number, step, repeated in numbered(derivation.steps):
        print()
        print_wrapped(step.sentence + (" Not in the paper." if step.ours else ""), f"{number:>2}. ")
        print(textwrap.indent(repeated or to_text(step.equation, width=line_width() - 6), " " * 6))
        print_wrapped(step.check, f"    [{step.name}] Check: " if step.name else "    Check: ", "dim")
    for note in derivation.notes:
        print()
        print_wrapped(note, "Note: ")


def _print_values(values: Mapping[str, Value]) -> None:
    width = max(map(len, values))
    for name, value in values.items():
        print(f"  {name:<{width}} = {value}")
        if value.exact is not None and (form := to_text(value.exact)) != str(value):
            print_wrapped(f"{form} exactly", f"  {'':<{width}} = ", "dim")


def _print_certainty(values: Mapping[str, Value]) -> None:
    estimated: dict[str, list[str]] = {}
    for name, value in values.items():
        if not value.certified:
            estimated.setdefault(value.reason, []).append(name)
    proven = [name for name, value in values.items() if value.certified]
    if proven:
        which = f"{', '.join(proven)} " if estimated else ""
        print_wrapped(f"{which}certified: correctly rounded from proven enclosures.", "Digits   ")
    for reason, names in estimated.items():
        print_wrapped(f"{', '.join(names)} estimated: {reason}", "Digits   ", "yellow")
