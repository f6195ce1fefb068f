"""`certify simulate`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from certify.cli import instances, options
from certify.cli.terminal import announce, emit, notice


def run(
    file: instances.File = None,
    example: instances.ExampleName = None,
    epsilon: options.Epsilon = None,
    horizon: options.Horizon = None,
    k: instances.Units = None,
    capacity: options.Capacity = None,
    column: options.Column = None,
    rescale: options.Rescale = False,
    demand: instances.Demand = None,
    order: instances.Order = None,
    runs: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Simulate N runs. Default: 10,000, or fewer for a long table."
        ),
    ] = None,
    seed: Annotated[
        int, typer.Option(metavar="S", help="The same seed gives the same result.")
    ] = 0,
    policy: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Run this policy: {policies}. You may repeat it. Default: the paper's policy "
            "that fits, the cheap baselines, and bid-price.",
        ),
    ] = None,
    gamma: Annotated[
        str | None,
        typer.Option(
            metavar="X",
            help="The chance of service that the paper's policies promise: a number, or 'instance' "
            "for the largest that this input allows. Default: their certified guarantee.",
        ),
    ] = None,
    points: options.Points = None,
    tolerance: options.Tolerance = None,
    jobs: options.Jobs = 1,
    certificate: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the proof of what bid-price earns at least."),
    ] = None,
    prices: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the bid-price policy as a CSV table.")
    ] = None,
    plot: options.Plot = None,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Compare the paper's policies, bid prices and baselines on an instance.

    FILE is CSV, TSV, xlsx or JSON, with one row for each way to serve one outcome of one query.
    Queries arrive in the file's order, and a query's outcomes exclude each other. It needs only
    probability, reward, and a capacity from the table or from --capacity:

    \b
      query,outcome,probability,resource,reward,size,capacity
      1,short,1/2,dr-a,15,15,240
      1,short,1/2,dr-b,20,20,180
      1,long,25%,dr-a,60,60,240

    A forecast may have a repeat column, a Poisson demand in place of probability, and rewards
    uniform(a, b) or exponential(mean). For fare classes, a column sd makes the demand normal.
    """
    from certify.certificates.saving import save_certificate
    from certify.policies.bid_price.price_file import naming_notices
    from certify.reading.instances import JustRead
    from certify.simulation.pipeline import simulate

    options.check_destinations(output, certificate, prices, plot=plot, inputs=(file,))
    source = instances.Example(example, epsilon, horizon, k)
    instance = instances.chosen_instance(file, source, capacity, column, rescale, demand, order)
    announce(instance.notices, format, output)
    names = [name.strip() for names in policy or () for name in names.split(",")]
    if names and (certificate or prices) and "bid-price" not in names:
        notice("bid-price is run as well, since --certificate and --prices are about it")
        names.append("bid-price")
    renamed = tuple(naming_notices(instance)) if prices else ()
    with options.worker_pool(jobs) as pool:
        result = simulate(
            JustRead(instance),
            runs=runs,
            seed=seed,
            policies=names,
            gamma=gamma,
            points=points,
            executor=pool,
            tolerance=tolerance,
        )
    result = replace(result, notices=result.notices + renamed)
    announce(result.notices[len(set(instance.notices)) :], format, output)
    emit(result.render(format), output)
    if certificate and result.certificate:
        save_certificate(result.certificate, certificate)
    if prices:
        emit(result._price_lines(), prices)
    if plot:
        from certify.output import figures
        from certify.simulation.plot import simulation_figure

        figures.save(simulation_figure(result), plot)
