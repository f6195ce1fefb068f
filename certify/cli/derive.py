"""`certify derive`"""

from enum import StrEnum
from typing import Annotated

import typer

from certify.arithmetic.errors import InputError, ProofError, quoted
from certify.cli import options
from certify.cli.terminal import emit


class _Format(StrEnum):
    text = "text"
    latex = "latex"
    markdown = "markdown"
    json = "json"


def run(
    k: Annotated[
        int | None, typer.Argument(metavar="K", help="Units, up to 30. Default: 2.")
    ] = None,
    topic: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="One of {topics}.",
        ),
    ] = "k-unit",
    horizon: Annotated[
        int | None, typer.Option(metavar="T", help="Queries, for dual and lp. Default: K + 2.")
    ] = None,
    breakpoints: Annotated[
        str | None, typer.Option(metavar="LIST", help="t_2,...,t_k, for lp. Default: 1,2,...")
    ] = None,
    format: Annotated[_Format, typer.Option(help="latex is a whole document.")] = _Format.text,
    output: options.Output = None,
) -> None:
    """Derive the paper's closed forms, step by step."""
    from derivations import IdentityError, RequestError, derive

    options.check_destinations(output)
    try:
        times = (
            None if breakpoints is None else [int(w) for w in breakpoints.replace(",", " ").split()]
        )
    except ValueError:
        raise InputError(
            f"--breakpoints must be whole numbers, not {quoted(breakpoints)}"
        ) from None
    try:
        derivation = derive(k, topic=topic, horizon=horizon, breakpoints=times)
    except RequestError as error:
        raise InputError(str(error)) from None
    except IdentityError as error:
        raise ProofError(str(error)) from None
    emit(derivation.render(format), output)
