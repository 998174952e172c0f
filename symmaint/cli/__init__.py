"""The command line: each module parses, calls the library and prints."""

import io
import os
import sys
from typing import Annotated, NoReturn

import typer

from symmaint.cli import check, derive, listing, plot, report, simulate, solve, table, verify
from symmaint.cli.common import Exit
from symmaint.errors import InputError, UndecidedError
from symmaint.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("verify")(verify.verify)
app.command("check", cls=check.CheckCommand)(check.check)
app.command("derive")(derive.derive)
app.command("solve")(solve.solve)
app.command("simulate")(simulate.simulate)
app.command("table")(table.table)
app.command("plot")(plot.plot)
app.command("report")(report.report)
app.command("list")(listing.list_models)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"symmaint {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Symbolic derivations and proven optima for maintenance optimization.

    \b
    Example:
      symmaint verify nakagawa

    Exit status: 0 fine, 1 refuted or not as recorded, 2 bad input, 3 undecided or out of time.
    """
    # SymPy reads this when it is imported. Its own 1000 entries are too few for one derivation, but a table
    # would only fill more of them with the numbers of rows that are done.
    if context.invoked_subcommand != "table":
        os.environ.setdefault("SYMPY_CACHE_SIZE", "50000")


def main() -> None:
    if sys.getfilesystemencoding() == "ascii" and not "".join(sys.orig_argv[1:]).isascii():
        # Python has garbled the arguments, and only at its start can it be told to take them as UTF-8.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # What goes to a pipe or a file is data, and must not lose letters to the locale.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        app(prog_name="symmaint")
    except SystemExit as stop:
        # Typer ends with 1 when a reader such as `head` has gone, which would read as "refuted".
        sys.exit(Exit.PIPE_CLOSED if isinstance(stop.__context__, BrokenPipeError) else stop.code)
    except InputError as error:
        _stop(Exit.BAD_INPUT, f"error: {error}")
    except UndecidedError as error:
        _stop(Exit.UNDECIDED, f"undecided: {error}")
    except Exception as error:
        if os.environ.get("SYMMAINT_TRACEBACK"):
            raise
        # Python's own status for an uncaught error is 1, which would read as "refuted".
        _stop(
            Exit.UNDECIDED,
            f"no answer, because of an unexpected {type(error).__name__}: {error}\n"
            "This is a defect in symmaint or in a Python file that you gave it. "
            "Set SYMMAINT_TRACEBACK=1 to see where.",
        )


def _stop(status: Exit, message: str) -> NoReturn:
    print(f"symmaint: {message}", file=sys.stderr)
    sys.exit(status)
