"""`symmaint list`."""

from typing import Annotated

import typer

from symmaint.cli.common import AsJson, print_json


def list_models(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[MODEL]", help="Show this model's parameters.", show_default=False),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List models, laws and papers, or a model's parameters.

    \b
    Example:
      symmaint list sale-date
    """
    from symmaint.reports.catalogue import catalogue_record, model_record, print_catalogue, print_model

    if name is None:
        (print_json if as_json else print_catalogue)(catalogue_record())
    else:
        (print_json if as_json else print_model)(model_record(name))
