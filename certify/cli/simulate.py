"""`certify simulate`"""

from pathlib import Path
from typing import Annotated

import typer

from certify.arithmetic.errors import InputError, nearest
from certify.cli import options
from certify.cli.terminal import emit, notice, progress_bar
from certify.cli.workers import worker_pool


def run(
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="An instance table.")] = None,
    example: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="seats (the default), freight, clinic, or one of the paper's."
        ),
    ] = None,
    epsilon: options.Epsilon = None,
    horizon: options.Horizon = None,
    capacity: options.Capacity = None,
    runs: Annotated[int, typer.Option(metavar="N", help="Runs to simulate.")] = 10_000,
    seed: Annotated[
        int, typer.Option(metavar="S", help="The same seed gives the same result.")
    ] = 0,
    policy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Repeatable: magician, best-fit, unit-density, alaei, static-threshold, "
            "large-small, greedy, optimal, prophet. Default: the paper's policy that fits, and "
            "the cheap baselines.",
        ),
    ] = None,
    gamma: Annotated[
        str | None,
        typer.Option(
            metavar="X",
            help="'instance' for the largest ratio feasible here, or a number. Default: certified.",
        ),
    ] = None,
    points: options.Points = None,
    jobs: options.Jobs = 1,
    plot: options.Plot = None,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Compare the paper's policies with baselines on an instance.

    FILE is CSV, TSV, xlsx or JSON, with one row for each way to serve one outcome of one query.
    Queries arrive in the file's order, and a query's outcomes exclude each other. It needs only
    probability, reward, and a capacity from the table or from --capacity:

    \b
      query,outcome,probability,resource,reward,size,capacity
      1,short,1/2,dr-a,15,15,240
      1,short,1/2,dr-b,20,20,180
      1,long,25%,dr-a,60,60,240
    """
    from certify.examples import NAMES, example_path
    from certify.knapsack.paper_instances import GENERATORS, paper_instance
    from certify.reading.instances import Source
    from certify.simulation import simulate

    options.at_most_one({"FILE": file, "--example": example})
    options.check_destinations(output, plot=plot, inputs=(file,))
    source: Source
    if example in GENERATORS:
        source = paper_instance(example, epsilon, horizon).rows
    elif example not in (None, *NAMES):
        raise InputError(f"unknown example {nearest(str(example), [*NAMES, *GENERATORS])}")
    elif epsilon is not None or horizon is not None:
        raise InputError("--epsilon and --horizon belong to the paper's examples")
    else:
        source = file or example_path(example or "seats")
    with worker_pool(jobs) as pool, progress_bar("simulating") as progress:
        result = simulate(
            source,
            runs=runs,
            seed=seed,
            policies=[name.strip() for names in policy or () for name in names.split(",")],
            capacity=options.capacities(capacity),
            gamma=gamma,
            points=points,
            executor=pool,
            progress=progress,
        )
    for message in result.notices:
        notice(message)
    emit(result.render(format), output)
    if plot:
        from certify.reports.plots import canvas
        from certify.reports.plots.simulation import simulation_figure

        canvas.save(simulation_figure(result), plot)
