"""`certify check`"""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from certify.arithmetic.progress import tracked
from certify.cli import options
from certify.cli.terminal import emit, notice
from certify.errors import CertifyError


class _Backend(Enum):
    arb = "arb"
    mpmath = "mpmath"


def run(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Certificates.")],
    backend: Annotated[
        _Backend, typer.Option(help="mpmath is a slower second opinion that uses no flint.")
    ] = _Backend.arb,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Re-prove certificates of any kind."""
    from certify.check.kinds import check_certificate
    from certify.reading.certificates import parse_certificate
    from certify.reading.files import FileError
    from certify.reports.checks import CheckReport, Verdict

    options.check_destinations(output, inputs=tuple(files))
    verdicts, exit_code = [], 0
    for file in tracked(files, "checking files"):
        try:
            statement = check_certificate(parse_certificate(file), backend.value)
            verdicts.append(Verdict(str(file), True, None, statement))
        except CertifyError as error:
            reason = str(error).removeprefix(f"{file}: ")
            verdicts.append(Verdict(str(file), False, reason, None))
            exit_code = max(exit_code, 1)
            if isinstance(error, FileError):
                notice(str(error), "error")
                exit_code = 2
    emit(CheckReport(backend.value, tuple(verdicts)).render(format), output)
    raise typer.Exit(exit_code)
