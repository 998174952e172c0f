"""`symmaint derive`."""

import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from symmaint.cli.common import AsJson, Assignments, ModelName, build_model, print_json, working
from symmaint.errors import InputError

if TYPE_CHECKING:
    from symmaint.methods.derivation import Derivation


class Format(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    MPMATH = "mpmath"
    NUMPY = "numpy"
    C = "c"
    JULIA = "julia"
    OCTAVE = "octave"
    MATHEMATICA = "mathematica"


def derive(
    name: ModelName,
    assignments: Assignments = None,
    output_format: Annotated[
        Format,
        typer.Option(
            "--format",
            metavar="FORMAT",
            case_sensitive=False,
            help=f"One of {', '.join(Format)}.",
        ),
    ] = Format.TEXT,
    results: Annotated[
        list[str] | None, typer.Option("--result", metavar="NAME", help="Only this result; may be repeated.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Derive a model's closed forms, step by step.

    A parameter that is left out stays a symbol, and a distribution stays general.

    \b
    Example:
      symmaint derive repair-or-stop 'failure=exponential(rate=lambda)' \\
          --result V --format latex
    """
    from symmaint.reports.records import derivation_record
    from symmaint.reports.terminal import print_derivation

    with working("Deriving"):
        model = build_model(name, assignments)
        derivation = model.derive()
    if results:
        derivation = derivation.only(*results)
    if as_json:
        record = derivation_record(model, derivation)
        if output_format not in (Format.TEXT, Format.LATEX):
            record["source"] = _source(derivation, output_format, all_needed=bool(results))
        print_json(record)
    elif output_format is Format.TEXT:
        print_derivation(derivation)
    elif output_format is Format.LATEX:
        print(derivation.latex(sentences=not results))
    else:
        print(_source(derivation, output_format, all_needed=bool(results)))


def _source(derivation: "Derivation", language: Format, *, all_needed: bool) -> str:
    from symmaint.reports.source import derivation_source

    source, left_out = derivation_source(derivation, language.value)
    reasons = [f"{name} cannot be written in {language}: {why}" for name, why in left_out.items()]
    if reasons and (all_needed or not source):
        raise InputError(reasons[0])
    for reason in reasons:
        print(f"symmaint: left out: {reason}", file=sys.stderr)
    return source
