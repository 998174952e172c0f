"""`symmaint report`."""

import shlex
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from symmaint.cli.common import Overwrite, working
from symmaint.cli.verify import Jobs, Papers, exit_status, verify_with_progress


def report(
    outputs: Annotated[
        list[Path],
        typer.Option(
            "--output", "-o", metavar="OUT", help="A .tex, .pdf, .html or .md file to write; may be repeated."
        ),
    ],
    papers: Papers = None,
    errata_only: Annotated[bool, typer.Option("--errata-only", help="Write the errata alone.")] = False,
    overwrite: Overwrite = False,
    jobs: Jobs = None,
) -> None:
    """Verify papers, and write the findings as a document.

    It has their errata, verdicts, derivations and figures. The exit status is that of `symmaint verify`.

    \b
    Example:
      symmaint report nakagawa -o nakagawa.pdf -o nakagawa.html
    """
    from symmaint.reports.contents import errata_report, full_report
    from symmaint.reports.writing import destinations, write
    from symmaint.verification.loading import load_all
    from symmaint.verification.results import tally

    paths = destinations(outputs, overwrite=overwrite)
    loaded = load_all(tuple(papers or ()))
    verification = verify_with_progress(loaded, jobs)
    command = shlex.join(["symmaint", *sys.argv[1:]])
    with working("Writing"), redirect_stdout(sys.stderr):
        compose = errata_report if errata_only else full_report
        document = compose(verification, [each.paper for each in loaded], command)
        write(document, paths)
    for omission in document.omissions:
        print(f"symmaint: {omission}", file=sys.stderr)
    print(f"Wrote {', '.join(map(str, paths))}: {tally(verification.claims)}")
    if surprises := [claim.id for claim in verification.claims if claim.surprise]:
        print(f"Not as recorded: {', '.join(surprises)}")
    raise typer.Exit(exit_status(verification))
