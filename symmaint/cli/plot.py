"""`symmaint plot`."""

from pathlib import Path
from typing import Annotated

import typer

from symmaint.cli.common import Assignments, ModelName, Overwrite, build_model, working
from symmaint.outputfiles import replacing, require_writable


def plot(
    name: ModelName,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .pdf, .svg or .png file to write.")
    ],
    assignments: Assignments = None,
    chart: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which of the model's figures; by default its first.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Draw a model's objective or its optimal policy.

    \b
    Example:
      symmaint plot age-replacement cp=1 cf=5 -o cost.pdf \\
          'failure=weibull(shape=2.5, scale=1000)'
    """
    from symmaint.reports import plots

    extension = plots.image_format(output)
    require_writable(output, overwrite=overwrite)
    with working("Drawing"):
        model = build_model(name, assignments)
        image = plots.image_bytes(plots.plot(model, chart), extension)
    with replacing(output) as temporary:
        temporary.write_bytes(image)
    names = list(plots.chart_names(model))
    names.remove(drawn := chart or names[0])
    print(f"Wrote {output} (chart {drawn}" + (f"; others: {', '.join(names)})" if names else ")"))
