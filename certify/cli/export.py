"""`certify export`"""

from pathlib import Path
from typing import Annotated

import typer

from certify.cli.terminal import emit
from certify.errors import CertifyError
from certify.output.escape import printable


def run(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE", help="Certificates of ratios, to state as theorems."),
    ] = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="A new or empty folder.")
    ] = Path("ocrs-coq"),
) -> None:
    """Write a standalone Coq project, which builds with make and no Python."""
    from certify.certificates.checking import check_certificate, export_coq
    from certify.certificates.loading import load_certificate
    from certify.coq.certificates import as_goal

    certificates = {file: load_certificate(file) for file in files or ()}
    for file, certificate in certificates.items():
        try:
            as_goal(certificate)
            check_certificate(certificate)
        except CertifyError as error:
            raise type(error)(f"{file}: {error}") from None
    export_coq(output, certificates.values())
    emit(printable(f"Wrote {output}. Run make there to have Coq check it.") + "\n", None)
