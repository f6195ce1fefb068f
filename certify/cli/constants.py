"""`certify constants`"""

from pathlib import Path
from typing import Annotated

import typer

from certify.cli import options
from certify.cli.terminal import emit


def run(
    digits: options.Digits = 10,
    certificates: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the proofs here, for certify check."),
    ] = None,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Certify the paper's other constants.

    They are the knapsack and unit-density ratios, the upper bounds of Propositions 1 and 3, and
    the best ratio against the prophet with two units.
    """
    from certify.certificates.saving import save_all
    from certify.knapsack.constants import constants
    from certify.output.files import require_writable_folder

    options.check_destinations(
        output,
        folders={rf"(unit-density|two-unit-prophet|two-unit-ratio)-{digits}\.json": certificates},
    )
    if certificates:
        require_writable_folder(certificates)
    values = constants(digits)
    if certificates:
        witnesses = {
            f"unit-density-{digits}": values.unit_density_certificate,
            f"two-unit-prophet-{digits}": values.two_unit_prophet_certificate,
            f"two-unit-ratio-{digits}": values.two_unit_ratio_certificate,
        }
        save_all(witnesses, certificates)
    emit(values.render(format), output)
