"""What the commands share: their common arguments, exit statuses and output streams.

No module of the command line imports the library at its top, so that `--help` stays quick.
"""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, Annotated

import typer

from symmaint.errors import InputError

if TYPE_CHECKING:
    from rich.console import Console

    from symmaint.models.base import Model


class Exit(IntEnum):
    FINE = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130
    PIPE_CLOSED = 141


ModelName = Annotated[
    str, typer.Argument(metavar="MODEL", help="A name from `symmaint list`, or a Python file with a model.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[NAME=VALUE]...", help="Parameters, by keyword or by symbol.", show_default=False
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Digits = Annotated[int, typer.Option(metavar="N", help="Significant digits.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the output file if it exists.")]


def parse_assignments(assignments: list[str] | None) -> dict[str, str]:
    """`["cp=1", ...]` as `{"cp": "1", ...}`."""
    arguments: dict[str, str] = {}
    for assignment in assignments or []:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not equals or not name or "(" in name or ")" in name:
            raise InputError(
                f"expected NAME=VALUE, but got {assignment!r}. Put no space around '=', and quote a value "
                "with spaces or brackets, as in 'failure=weibull(shape=2, scale=1)'."
            )
        if not value:
            raise InputError(f"{name} has no value after '='")
        if name in arguments:
            raise InputError(f"{name} is given twice")
        arguments[name] = value
    return arguments


def build_model(name: str, assignments: list[str] | None) -> "Model":
    from symmaint.models.registry import model

    return model(name, **parse_assignments(assignments))


def print_json(record: object) -> None:
    print(json.dumps(record, indent=2))


def console(*, stderr: bool = False) -> "Console":
    """A console that prints text as it is. Rich leaves out colour for pipes and under NO_COLOR."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


@contextmanager
def working(message: str) -> Iterator[None]:
    """Show a spinner on standard error while the block runs, if that is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    with console(stderr=True).status(message):
        yield
