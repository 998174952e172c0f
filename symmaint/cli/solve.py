"""`symmaint solve`."""

import sys
from typing import Annotated

import typer

from symmaint.cli.common import AsJson, Assignments, Digits, ModelName, build_model, print_json, working
from symmaint.errors import InputError, UndecidedError


def solve(
    name: ModelName,
    assignments: Assignments = None,
    digits: Digits = 15,
    sensitivity: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Also differentiate the optimum by this parameter, such as cf or failure.shape.",
        ),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up after this much processor time.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find a model's optimum, with proven digits.

    \b
    Example:
      symmaint solve age-replacement cp=1 cf=5 --digits 50 \\
          'failure=weibull(shape=2.5, scale=1000)'
    """
    from symmaint.algebra import within
    from symmaint.reports.records import sensitivity_record, solution_record
    from symmaint.reports.terminal import print_sensitivity, print_solution

    if time_limit is not None and not time_limit > 0:
        raise InputError(f"--time-limit must be positive, but it is {time_limit:g}")
    with working("Solving"):
        model = build_model(name, assignments)
        solution = (
            within(time_limit, model.solve, digits, default=None) if time_limit else model.solve(digits)
        )
        if solution is None:
            raise UndecidedError(
                f"out of time after {time_limit:g} s; ask for fewer digits or allow more time"
            )
        slopes = [model.sensitivity(parameter, digits) for parameter in sensitivity or []]
    if as_json:
        record = solution_record(model, solution, digits)
        if slopes:
            record["sensitivity"] = {each.parameter: sensitivity_record(each) for each in slopes}
        print_json(record)
        for warning in solution.warnings:
            print(f"symmaint: warning: {warning}", file=sys.stderr)
        return
    print_solution(model, solution)
    for each in slopes:
        print_sensitivity(each)
