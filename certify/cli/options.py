"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from certify.arithmetic.errors import InputError
from certify.reports.files import require_writable


class TableFormat(StrEnum):
    """The formats of a result that is made of tables."""

    text = "text"
    csv = "csv"
    json = "json"
    markdown = "markdown"
    latex = "latex"


Format = Annotated[TableFormat, typer.Option("--format", help="How to write the result.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write the result here, not to stdout."),
]
Digits = Annotated[
    int, typer.Option("--digits", metavar="N", help="Decimals of each bound, rounded outward.")
]
Plot = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", help="Draw a .png, .svg or .pdf figure.")
]
Jobs = Annotated[int, typer.Option("--jobs", "-j", metavar="N", help="Worker processes.")]
OneResource = Annotated[
    str | None, typer.Option("--resource", metavar="NAME", help="Which of the file's resources.")
]
Capacity = Annotated[
    list[str] | None,
    typer.Option("--capacity", metavar="[NAME=]X", help="For every resource, or one; repeatable."),
]
Epsilon = Annotated[
    str | None,
    typer.Option("--epsilon", metavar="X", help="ε of the paper's example. Default: 1/100."),
]
Horizon = Annotated[
    int | None,
    typer.Option("--horizon", metavar="T", help="T of the paper's example. Default: 20."),
]
Points = Annotated[
    int | None,
    typer.Option(
        "--points",
        metavar="N",
        help="The most points of best-fit's lattice. Default: up to 100,000.",
    ),
]


def capacities(settings: list[str] | None) -> dict[str | None, str]:
    """Return the `--capacity` settings by resource, with None for the one that has no name."""
    result: dict[str | None, str] = {}
    for setting in settings or ():
        name, sign, value = setting.rpartition("=")
        if result.setdefault(name.strip() if sign else None, value) != value:
            raise InputError(f"--capacity {setting} contradicts an earlier --capacity")
    return result


def at_most_one(choices: dict[str, object]) -> None:
    """Refuse options that exclude each other. One that was not given is None."""
    given = [name for name, value in choices.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"give only one of {' and '.join(given)}")


def check_destinations(
    *files: Path | None, plot: Path | None = None, inputs: tuple[Path | None, ...] = ()
) -> None:
    """Refuse, before any work, a file that cannot be written or that would overwrite another."""
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{plot}: a plot's name must end in .png, .svg or .pdf")
    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, (*files, plot)):
        require_writable(path)
        if path.resolve() in taken:
            raise InputError(f"{path}: writing it would overwrite another file of this command")
        taken.add(path.resolve())
