"""`certify check`"""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from certify.cli import options
from certify.cli.terminal import emit, notice
from certify.errors import CertifyError, UnavailableError
from certify.progress import tracked


class _Backend(Enum):
    arb = "arb"
    mpmath = "mpmath"
    coq = "coq"


def run(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="The certificate files.")],
    backend: Annotated[
        _Backend,
        typer.Option(
            help="Who checks. mpmath is a second opinion that does without the libraries Arb and "
            "FLINT. coq takes only the kinds ratio and prophet-ratio."
        ),
    ] = _Backend.arb,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Prove again what saved certificates state, from the files alone."""
    from certify.certificates.checking import prover
    from certify.certificates.loading import parse_certificate
    from certify.certificates.report import CheckReport, FileVerdict
    from certify.errors import FileError

    options.check_destinations(output, inputs=tuple(files))
    prove, verdicts, exit_code = prover(backend.value), [], 0
    for file in tracked(files, "checking files"):
        try:
            statement = prove(parse_certificate(file))
            verdicts.append(FileVerdict(str(file), True, None, statement))
        except CertifyError as error:
            reason = str(error).removeprefix(f"{file}: ")
            verdicts.append(FileVerdict(str(file), False, reason, None))
            exit_code = max(exit_code, 1)
            if isinstance(error, FileError | UnavailableError):
                notice(f"{file}: {reason}", "error")
                exit_code = 2
    emit(CheckReport(backend.value, tuple(verdicts)).render(format), output)
    raise typer.Exit(exit_code)
