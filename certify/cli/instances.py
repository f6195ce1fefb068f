"""The instance that `simulate` and `value` work on: a file, or an example."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certify.arithmetic.errors import InputError, nearest
from certify.cli import options
from certify.cli.terminal import notice

if TYPE_CHECKING:
    from certify.check.instance.model import Instance

File = Annotated[
    Path | None, typer.Argument(metavar="FILE", help="An instance table, or - for standard input.")
]
Example = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="One of {examples}, {instances}. Default: seats."),
]


def chosen_instance(
    file: Path | None,
    example: str | None,
    epsilon: str | None,
    horizon: int | None,
    capacity: list[str] | None,
    column: list[str] | None,
    rescale: bool,
) -> "Instance":
    """Read the instance that the options name, and print the reader's notices."""
    from certify.examples import NAMES, example_path
    from certify.knapsack.paper_instances import GENERATORS, paper_instance
    from certify.reading.instances import Source, read_instance

    options.at_most_one({"FILE": file, "--example": example})
    options.need_a_file(file, {"--column": column, "--rescale": rescale})
    source: Source
    if example in GENERATORS:
        source = paper_instance(example, epsilon, horizon).rows
    elif example not in (None, *NAMES):
        raise InputError(f"unknown example {nearest(str(example), [*NAMES, *GENERATORS])}")
    elif epsilon is not None or horizon is not None:
        raise InputError("--epsilon and --horizon belong to the paper's examples")
    else:
        source = file or example_path(example or "seats")
    instance = read_instance(
        source, options.capacities(capacity), columns=options.column_names(column), rescale=rescale
    )
    for message in instance.notices:
        notice(message)
    return instance
