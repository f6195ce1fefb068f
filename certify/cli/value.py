"""`certify value`"""

from pathlib import Path
from typing import Annotated

import typer

from certify.cli import instances, options
from certify.cli.terminal import announce, emit


def run(
    file: instances.File = None,
    example: instances.ExampleName = None,
    epsilon: options.Epsilon = None,
    horizon: options.Horizon = None,
    k: instances.Units = None,
    capacity: options.Capacity = None,
    column: options.Column = None,
    rescale: options.Rescale = False,
    digits: options.Digits = 10,
    tolerance: options.Tolerance = None,
    decisions: Annotated[
        bool, typer.Option("--decisions", help="List what the best policy does in each state.")
    ] = False,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save what certify check proves again.")
    ] = None,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Find what an instance is worth online, to its LP and to a prophet.

    Each value is a fraction or has certified bounds. One that is out of reach is left out, with the
    reason. FILE is the same table as for certify simulate.
    """
    from certify.certificates.saving import save_certificate
    from certify.valuation.values import value

    options.check_destinations(output, certificate, inputs=(file,))
    source = instances.Example(example, epsilon, horizon, k)
    instance = instances.chosen_instance(file, source, capacity, column, rescale)
    announce(instance.notices, format, output)
    result = value(instance, digits=digits, decisions=decisions, tolerance=tolerance)
    emit(result.render(format), output)
    if certificate:
        save_certificate(result.certificate, certificate)
