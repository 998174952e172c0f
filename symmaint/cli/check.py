"""`symmaint check`."""

import re
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from symmaint.cli.common import AsJson, Exit, build_model, print_json, working
from symmaint.errors import InputError

_OPTION = re.compile(r"--[a-z-]{2,}(=.*)?|-[a-z]?|--", re.DOTALL)


class CheckCommand(TyperCommand):
    """Lets a statement start with a minus sign: after a space, it no longer looks like an option."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spaced = [
            f" {each}" if each.startswith("-") and not _OPTION.fullmatch(each) else each for each in args
        ]
        return super().parse_args(ctx, spaced)


def check(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="STATEMENT [NAME=VALUE]...",
            help="An equation or inequality in plain text or LaTeX, or - for standard input; "
            "then the model's parameters.",
            show_default=False,
        ),
    ] = None,
    model: Annotated[
        str | None, typer.Option(metavar="MODEL", help="Put this model's symbols and results in scope.")
    ] = None,
    assume: Annotated[
        list[str] | None,
        typer.Option(metavar="CONDITION", help="Such as 'x > 1', 'x < 0', 'x real' or 'n integer'."),
    ] = None,
    function: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Declare a general function.")
    ] = None,
    law: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[:PROPERTIES]", help="Declare or restrict a general law: 'F: increasing hazard'."
        ),
    ] = None,
    file: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="Read the statement from a file, or - for standard input."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The file's encoding, if it is not Unicode or Western.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Judge a formula: proved, agrees, refuted or undecided.

    Free symbols are positive reals unless --assume says otherwise.

    \b
    Example:
      symmaint check '\\ln(1+x) \\le x - x^2/2'
    """
    from symmaint.reports.terminal_verdicts import print_judgement
    from symmaint.reports.verdict_records import judgement_record
    from symmaint.verification.checking import check as judged
    from symmaint.verification.results import Verdict

    statement, assignments = _statement(words or [], file, encoding)
    if assignments and model is None:
        raise InputError(
            f"unexpected {assignments[0].strip()!r}. Put quotes around the whole statement; "
            "NAME=VALUE goes with --model, and a condition with --assume."
        )
    with working("Checking"):
        judgement = judged(
            statement,
            model=None if model is None else build_model(model, assignments),
            assume=[each.strip() for each in assume or []],
            functions=_declarations(function),
            laws=_declarations(law),
        )
    if as_json:
        print_json(judgement_record(judgement))
    else:
        print_judgement(judgement)
    if not judgement.verdict.holds:
        raise typer.Exit(Exit.REFUTED if judgement.verdict is Verdict.REFUTED else Exit.UNDECIDED)


def _statement(words: list[str], file: str | None, encoding: str | None) -> tuple[str, list[str]]:
    from symmaint.textfiles import FALLBACK_ENCODING, decode, encoding_of, read_text

    if file is None and words and words[0] != "-":
        return words[0].strip(), words[1:]
    if file is None and not words and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("give a statement, as in: symmaint check 'ln(1 + x) <= x'")
    piped = file in (None, "-")
    text = (
        decode(sys.stdin.buffer.read(), "standard input", encoding)
        if piped
        else read_text(Path(str(file)), encoding)
    )
    if not (piped or encoding or text.isascii()) and encoding_of(Path(str(file))) == FALLBACK_ENCODING:
        note = f"{file} is not UTF-8 and was read as Windows-1252; --encoding names another"
        print(f"symmaint: note: {note}", file=sys.stderr)
    if not text.strip():
        raise InputError(f"there is no statement in {'standard input' if piped else file}")
    return text.strip(), words[1:] if file is None else words


def _declarations(given: list[str] | None) -> dict[str, str]:
    """`["f, g", "h: positive"]` as `{"f": "any", "g": "any", "h": "positive"}`."""
    found: dict[str, str] = {}
    for each in given or []:
        names, _, properties = each.partition(":")
        found |= dict.fromkeys(re.sub(r"\([^()]*\)", "", names).split(","), properties.strip() or "any")
    return found
