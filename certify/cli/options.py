"""Options that several commands share."""

import os
import re
import sys
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from certify.arithmetic.exact import whole_number
from certify.errors import InputError
from certify.output.files import require_writable
from certify.reading.files import is_standard_input

MAX_JOBS = 256

_MOST_ON_WINDOWS = 61  # it cannot wait on more processes at once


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
    typer.Option("--output", "-o", metavar="FILE", help="Write the result to this file."),
]
Digits = Annotated[
    int, typer.Option("--digits", metavar="N", help="Round each bound outward to N decimals.")
]
Plot = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", help="Draw a .png, .svg or .pdf figure.")
]
Jobs = Annotated[int, typer.Option("--jobs", "-j", metavar="N", help="Work in N processes.")]
OneResource = Annotated[
    str | None,
    typer.Option("--resource", metavar="NAME", help="Use only this resource of the file."),
]
Capacity = Annotated[
    list[str] | None,
    typer.Option(
        "--capacity",
        metavar="[NAME=]X",
        help="Set the capacity of every resource, or of the named one. You may repeat it.",
    ),
]
Column = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=HEADING",
        help="Read one of our columns from another heading, as in size=weight.",
    ),
]
Rescale = Annotated[
    bool,
    typer.Option("--rescale", help="Scale down a query's probabilities if their sum passes 1."),
]
Tolerance = Annotated[
    str | None,
    typer.Option(
        "--tolerance",
        metavar="X",
        help="How far apart a forecast's bounds may be, as a share of the value. "
        "Default: 1% for demand, and otherwise 1e-5.",
    ),
]
Epsilon = Annotated[
    str | None,
    typer.Option(
        "--epsilon",
        metavar="X",
        help="The small number ε in an example. Default: 1/100 for those of the paper.",
    ),
]
Horizon = Annotated[
    int | None,
    typer.Option(
        "--horizon",
        metavar="T",
        help="The number of queries in an example. Default: 20 for those of the paper.",
    ),
]
Points = Annotated[
    int | None,
    typer.Option(
        "--points",
        metavar="N",
        help="Round the sizes to a lattice of at most N equal steps of a capacity. "
        "Default: as many as are cheap.",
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


def column_names(settings: list[str] | None) -> dict[str, str]:
    """Return the `--column` settings, from our name for a column to the file's."""
    result: dict[str, str] = {}
    for setting in settings or ():
        name, sign, heading = setting.partition("=")
        if not sign:
            raise InputError(f"--column {setting} lacks an '='; write it as size=weight")
        if result.setdefault(name.strip(), heading) != heading:
            raise InputError(f"--column {setting} contradicts an earlier --column")
    return result


def need_a_file(file: Path | None, given: Mapping[str, object]) -> None:
    """Refuse options about reading a file when there is none."""
    for name, value in given.items():
        if file is None and value not in (None, False, []):
            raise InputError(f"{name} needs a FILE")


def worker_pool(jobs: int) -> AbstractContextManager[Executor | None]:
    """Return a pool of `jobs` processes to use in a `with`, or no pool for one job."""
    if whole_number(jobs, "--jobs", 1, MAX_JOBS) == 1:
        return nullcontext()
    from certify.cli.workers import WorkerPool

    return WorkerPool(min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs)


def _is_piped_in(path: Path, inputs: tuple[Path | None, ...]) -> bool:
    """Whether the shell has opened this file as the standard input that the command reads."""
    if not any(given and is_standard_input(given) for given in inputs):
        return False
    try:
        return path.is_file() and os.path.samestat(path.stat(), os.fstat(0))
    except OSError:
        return False


def check_destinations(
    *files: Path | None,
    plot: Path | None = None,
    inputs: tuple[Path | None, ...] = (),
    folders: Mapping[str, Path | None] | None = None,
) -> None:
    """Refuse, before any work, a file that cannot be written or that would overwrite another.

    `folders` maps a pattern for the names that the command writes to the folder that gets them.
    """
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{plot}: a plot's name must end in .png, .svg or .pdf")
    taken = {os.path.realpath(path) for path in inputs if path}
    patterns = [
        re.escape(os.path.realpath(folder)) + f"({re.escape(os.sep)}({names}))?"
        for names, folder in (folders or {}).items()
        if folder
    ]
    for path in filter(None, (*files, plot)):
        real = os.path.realpath(path)
        if (
            real in taken
            or _is_piped_in(path, inputs)
            or any(re.fullmatch(pattern, real) for pattern in patterns)
        ):
            raise InputError(f"{path}: writing it would overwrite another file of this command")
        require_writable(path)
        if os.path.isfile(real) or not os.path.exists(real):  # a device can take several
            taken.add(real)
