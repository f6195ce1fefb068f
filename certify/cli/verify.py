"""`certify verify`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from certify.cli import options
from certify.cli.terminal import emit
from certify.progress import working


class _Format(StrEnum):
    text = "text"
    json = "json"
    markdown = "markdown"
    html = "html"


def run(
    claims: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="CLAIM", help="The claims to check, such as theorem-1. Default: all."
        ),
    ] = None,
    only_list: Annotated[
        bool, typer.Option("--list", help="Show the claims without checking.")
    ] = False,
    seed: Annotated[int, typer.Option(metavar="S", help="The seed of the random instances.")] = 0,
    thorough: Annotated[
        bool, typer.Option("--thorough", help="Try ten times as many instances, and larger k.")
    ] = False,
    formal: Annotated[
        bool, typer.Option("--formal", help="Also build the Coq library, and audit its theorems.")
    ] = False,
    certificates: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the certificates here, for certify check."),
    ] = None,
    smtlib: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write each algebraic step here as SMT-LIB 2, for any solver."
        ),
    ] = None,
    format: Annotated[
        _Format, typer.Option(help="html gives one file, with plots.")
    ] = _Format.text,
    output: options.Output = None,
) -> None:
    """Give a verdict on each of the paper's claims.

    Each is proved, checked on instances, an erratum, or failed. Only a failure makes the
    command exit with 1. Name a claim to see its argument step by step.
    """
    from certify.certificates.saving import save_all
    from certify.ledger.catalogue import selected
    from certify.ledger.report import Listing
    from certify.ledger.run import CERTIFICATE_NAMES, SMTLIB_NAMES
    from certify.ledger.verification import verify
    from certify.output.files import require_writable_folder, write_whole

    options.check_destinations(
        output, folders={CERTIFICATE_NAMES: certificates, SMTLIB_NAMES: smtlib}
    )
    options.at_most_one({"--list": only_list or None, "--formal": formal or None})
    entries = selected(claims)
    if only_list:
        emit(Listing(entries).render(format), output)
        return
    for folder in filter(None, (certificates, smtlib)):
        require_writable_folder(folder)
    with working("verifying claims") as task:
        ledger = verify(claims, seed=seed, thorough=thorough, formal=formal, progress=task.update)
    if certificates:
        save_all(ledger.certificates, certificates)
    if smtlib:
        for name, text in ledger.smtlib().items():
            write_whole(smtlib / f"{name}.smt2", text)
    emit(ledger.render(format), output)
    refused = ledger.formal is not None and not ledger.formal.checked
    if refused or any(verdict.status == "failed" for verdict in ledger.claims):
        raise typer.Exit(1)
