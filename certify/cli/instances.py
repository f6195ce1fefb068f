"""The instance that `simulate` and `value` work on: a file, or an example."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

import typer

from certify.cli import options
from certify.errors import InputError, nearest

if TYPE_CHECKING:
    from certify.model.forecast import Forecast
    from certify.model.instance import Instance
    from certify.reading.instances import Source

File = Annotated[
    Path | None, typer.Argument(metavar="FILE", help="An instance table, or - for standard input.")
]
ExampleName = Annotated[
    str | None,
    typer.Option(
        "--example",
        metavar="NAME",
        help="Use a built-in example: {examples}, {instances}, {constructions}. Default: seats.",
    ),
]
Units = Annotated[
    int | None,
    typer.Option("--k", metavar="K", help="The units in the example prophet-upper. Default: 3."),
]


Demand = Annotated[
    Literal["poisson"] | None,
    typer.Option(help="Ignore the column sd, which otherwise makes demand normal."),
]
Order = Annotated[
    Literal["table", "fare"] | None,
    typer.Option(help="Whether classes book as the rows stand, or cheapest first. Default: table."),
]


class Example(NamedTuple):
    """The options that choose an example."""

    name: str | None
    epsilon: str | None
    horizon: int | None
    k: int | None

    def source(self) -> "Source":
        """Return the example's table."""
        from certify.examples import NAMES, example_path
        from certify.knapsack.paper_instances import GENERATORS, paper_instance
        from certify.valuation.hard_instances import CONSTRUCTIONS, hard_instance

        if self.name in CONSTRUCTIONS:
            return hard_instance(self.name, self.epsilon, self.horizon, k=self.k)
        if self.k is not None:
            raise InputError("--k belongs to the example prophet-upper; give --capacity")
        if self.name in GENERATORS:
            return paper_instance(self.name, self.epsilon, self.horizon).rows
        if self.name not in (None, *NAMES):
            known = [*NAMES, *GENERATORS, *CONSTRUCTIONS]
            raise InputError(f"unknown example {nearest(str(self.name), known)}")
        if self.epsilon is not None or self.horizon is not None:
            raise InputError(
                "--epsilon and --horizon belong to the paper's examples and the hard instances"
            )
        return example_path(self.name or "seats")


def chosen_instance(
    file: Path | None,
    example: Example,
    capacity: list[str] | None,
    column: list[str] | None,
    rescale: bool,
    demand: Demand,
    order: Order,
) -> "Instance | Forecast":
    """Read the instance that the options name."""
    from certify.examples import built_in
    from certify.reading.instances import ReadingOptions, read_table

    for flag, given in zip(("--example", "--epsilon", "--horizon", "--k"), example, strict=True):
        options.at_most_one({"FILE": file, flag: given})
    options.need_a_file(file, {"--column": column, "--rescale": rescale})
    name = built_in(example.name) if example.name else None
    layout = ReadingOptions(
        options.column_names(column),
        rescale,
        name=name,
        demand=demand,
        order=order,
    )
    return read_table(file or example.source(), options.capacities(capacity), layout)
