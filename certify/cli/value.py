"""`certify value`"""

from pathlib import Path
from typing import Annotated

import typer

from certify.cli import instances, options
from certify.cli.terminal import announce, emit
from certify.errors import InputError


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
    digits: options.Digits = 10,
    tolerance: options.Tolerance = None,
    decisions: Annotated[
        bool, typer.Option("--decisions", help="List what the best policy does in each state.")
    ] = False,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the proof, for certify check.")
    ] = None,
    plot: options.Plot = None,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Find what an instance is worth online, to its LP and to a prophet.

    Each value is a fraction or has certified bounds. One that is out of reach is left out, with the
    reason. FILE is the same table as for certify simulate. For fare classes that book in turn, it
    also gives the best protection levels, and --plot draws what a seat is worth.
    """
    from certify.certificates.saving import save_certificate
    from certify.model.fare_classes import fare_classes
    from certify.model.forecast import as_forecast
    from certify.reading.instances import JustRead
    from certify.valuation.values import value

    options.check_destinations(output, certificate, plot=plot, inputs=(file,))
    source = instances.Example(example, epsilon, horizon, k)
    instance = instances.chosen_instance(file, source, capacity, column, rescale, demand, order)
    if plot and isinstance(reason := fare_classes(as_forecast(instance)), str):
        raise InputError(f"--plot draws fare classes that book in turn, but {reason}")
    announce(instance.notices, format, output)
    result = value(JustRead(instance), digits=digits, decisions=decisions, tolerance=tolerance)
    emit(result.render(format), output)
    if certificate:
        save_certificate(result.certificate, certificate)
    if plot:
        from certify.output import figures
        from certify.valuation.plot import seat_value_figure

        figures.save(seat_value_figure(result), plot)
