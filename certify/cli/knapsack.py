"""`certify knapsack`"""

from pathlib import Path
from typing import Annotated

import typer

from certify.arithmetic.text import short_text
from certify.cli import options
from certify.cli.terminal import announce, emit, notice
from certify.errors import InputError, ProofError

_LONG = 300  # queries


def run(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", help="A table with probability and size columns."),
    ] = None,
    example: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Use an input of the paper: {instances}. Default: example-1."
        ),
    ] = None,
    epsilon: options.Epsilon = None,
    horizon: options.Horizon = None,
    capacity: options.Capacity = None,
    resource: options.OneResource = None,
    column: options.Column = None,
    rescale: options.Rescale = False,
    gamma: Annotated[
        str | None,
        typer.Option(
            metavar="X",
            help="The chance of service to promise: a number, a list that never rises, max, or "
            "unit-density. Default: a certified lower bound on 1/(3 + e⁻²).",
        ),
    ] = None,
    optimal: Annotated[
        bool, typer.Option("--optimal", help="Also bound the best γ of any scheme for this input.")
    ] = False,
    lattice: Annotated[
        bool, typer.Option("--lattice", help="Estimate in floats on a lattice, for large inputs.")
    ] = False,
    points: options.Points = None,
    laws: Annotated[
        bool,
        typer.Option(
            "--laws", help="Add to the JSON the law of the used capacity after each query."
        ),
    ] = False,
    plot: options.Plot = None,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Analyse best-fit exactly on one knapsack input.

    Best-fit promises each query the same chance γ of service. The command finds the largest γ that
    it can keep and its thresholds, and checks the paper's invariant (Sections 4 and 5). Rows that
    share a name in an optional query column are the possible sizes of one query.
    """
    from certify.examples import built_in
    from certify.knapsack.best_fit import (
        ExactAnalysis,
        LatticeAnalysis,
        best_fit,
        estimate_best_fit,
    )
    from certify.knapsack.inputs import read_sizes
    from certify.knapsack.lattice import DEFAULT_POINTS
    from certify.knapsack.optimal import best_ocrs, require_small
    from certify.knapsack.paper_instances import paper_instance
    from certify.knapsack.report import Comparisons
    from certify.reading.instances import ReadingOptions

    for name, value in {"--example": example, "--epsilon": epsilon, "--horizon": horizon}.items():
        options.at_most_one({"FILE": file, name: value})
    options.check_destinations(output, plot=plot, inputs=(file,))
    if laws and format != "json":
        raise InputError("--laws needs --format json")
    instance = None
    reading = {
        "--capacity": capacity,
        "--resource": resource,
        "--column": column,
        "--rescale": rescale,
    }
    options.need_a_file(file, reading)
    if file is not None:
        layout = ReadingOptions(options.column_names(column), rescale, resource)
        problem, opening = read_sizes(file, options.capacities(capacity), layout)
    else:
        instance = paper_instance(example or "example-1", epsilon, horizon)
        rows = [{"probability": chance, "size": size} for chance, size in instance.queries]
        problem, opening = read_sizes(rows, None, ReadingOptions(name=built_in(instance.name)))
    if problem.load > 1:
        load = short_text(problem.load)
        opening = opening.noting(f"the load is {load}, above 1: the guarantee does not apply")
    announce(opening.notices, format, output)

    if optimal:
        require_small(problem)
    analysis: ExactAnalysis | LatticeAnalysis
    if lattice or points is not None:
        analysis = estimate_best_fit(
            problem, gamma, points=DEFAULT_POINTS if points is None else points
        )
    else:
        if len(problem.queries) > _LONG:
            notice("exact fractions grow with every query; --lattice gives a far quicker estimate")
        analysis = best_fit(problem, gamma)
    best = best_ocrs(problem) if optimal else None
    analysis._beside = Comparisons(opening, best, instance, laws)
    emit(analysis.render(format), output)
    if analysis.failure:
        raise ProofError(analysis.failure)
    if plot:
        from certify.knapsack.plot import knapsack_figure
        from certify.output import figures

        figures.save(knapsack_figure(analysis, problem.capacity), plot)
    if isinstance(analysis, ExactAnalysis) and analysis.violation:
        raise ProofError(analysis.violation)
