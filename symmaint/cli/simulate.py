"""`symmaint simulate`."""

from typing import Annotated

import typer

from symmaint.cli.common import AsJson, Assignments, Exit, ModelName, build_model, print_json, working


def simulate(
    name: ModelName,
    assignments: Assignments = None,
    cycles: Annotated[
        int, typer.Option(metavar="N", help="How many cycles or histories to play out.")
    ] = 1_000_000,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same result.")] = 0,
    confidence: Annotated[float, typer.Option(metavar="LEVEL", help="The interval's level.")] = 0.999,
    quantity: Annotated[
        str | None, typer.Option(metavar="NAME", help="For repair-or-stop: U (the default), V or G.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check the analytic value by playing the process out.

    The policy is the optimal one, unless a decision such as T is given. The exit status is 1 if the
    analytic value lies outside the confidence interval.

    \b
    Example:
      symmaint simulate age-replacement cp=1 cf=5 T=400 \\
          'failure=weibull(shape=2.5, scale=1000)'
    """
    from symmaint.reports.records import simulation_record
    from symmaint.reports.terminal import print_simulation

    with working("Simulating"):
        model = build_model(name, assignments)
        simulation = model.simulate(cycles=cycles, seed=seed, confidence=confidence, quantity=quantity)
    if as_json:
        print_json(simulation_record(model, simulation))
    else:
        print_simulation(model, simulation)
    raise typer.Exit(Exit.FINE if simulation.consistent else Exit.REFUTED)
