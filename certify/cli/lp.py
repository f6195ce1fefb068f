"""`certify lp`"""

import math
from dataclasses import replace
from enum import Enum
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from certify.arithmetic.exact import whole_number
from certify.arithmetic.text import short_text
from certify.cli import options
from certify.cli.terminal import announce, emit
from certify.errors import InputError
from certify.output.opening import Opening

if TYPE_CHECKING:
    from certify.reading.instances import ReadingOptions


class _Dual(Enum):
    recursive = "recursive"
    explicit = "explicit"


def _problem(
    file: Path | None, layout: "ReadingOptions", p: str | None, uniform: int | None, k: int | None
) -> tuple[tuple[Fraction, ...], int, Opening]:
    from certify.arithmetic.rationals import exact_sum
    from certify.check.lp.certificate import MAX_LP_K
    from certify.examples import built_in
    from certify.kunit.lp.inputs import MAX_QUERIES, probabilities, read_probabilities

    options.at_most_one({"FILE": file, "--p": p, "--uniform": uniform})
    if k is not None:
        whole_number(k, "k", 1, MAX_LP_K)
    opening = Opening()
    if file is not None:
        chances, k, opening = read_probabilities(file, k, layout)
    elif p is not None:
        chances = probabilities(p)
    else:
        k = k or 2
        horizon = 2 * k if uniform is None else whole_number(uniform, "--uniform", 1, MAX_QUERIES)
        chances = (min(Fraction(k, horizon), Fraction(1)),) * horizon
        if uniform is None:
            rows, named = [{"probability": p} for p in chances], built_in("of equal queries")
            _, _, opening = read_probabilities(rows, k, replace(layout, name=named))
    if k is None:
        k = max(1, math.ceil(exact_sum(chances)))
        opening = opening.noting(f"no --k was given; using k = {k}, the least that covers Σp")
    if (load := exact_sum(chances)) > k:
        opening = opening.noting(
            f"Σp = {short_text(load)} exceeds k = {k}: the γ*_k promise does not apply"
        )
    return chances, k, opening


def run(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="A table with a probability column.")
    ] = None,
    k: Annotated[
        int | None,
        typer.Option(
            "--k",
            metavar="K",
            help="The number of units. Default: the file's capacity, or Σp rounded up.",
        ),
    ] = None,
    p: Annotated[
        str | None,
        typer.Option(
            "--p", metavar="LIST", help="The probability of each query, as in 1/2,0.25,10%."
        ),
    ] = None,
    uniform: Annotated[
        int | None,
        typer.Option(metavar="T", help="Use T queries of probability k/T. Then k defaults to 2."),
    ] = None,
    resource: options.OneResource = None,
    column: options.Column = None,
    rescale: options.Rescale = False,
    theta: Annotated[
        str | None,
        typer.Option(metavar="X", help="Run Algorithm 1 at this θ, and exit with 1 if it fails."),
    ] = None,
    dual: Annotated[
        _Dual, typer.Option(help="Which of the paper's duals to build.")
    ] = _Dual.recursive,
    in_floats: Annotated[
        bool,
        typer.Option("--float", help="Estimate in floating point. It is fast, but proves nothing."),
    ] = False,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the proof, for certify check.")
    ] = None,
    worst_case: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write as CSV the rewards that make this input hardest."),
    ] = None,
    export: Annotated[
        Path | None,
        typer.Option(metavar="FILE.lp", help="Write the LP for the solver QSopt_ex (esolver -L)."),
    ] = None,
    plot: options.Plot = None,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Solve the k-unit LP exactly for given probabilities.

    The optimum θ* is the highest chance of service that k units can promise to every query. It
    comes with its policy, and the dual solution that proves it (Theorem 1). With no input, the
    command solves four queries of probability 1/2 with two units.
    """
    from certify.certificates.saving import save_certificate
    from certify.kunit.lp.export import lp_file, require_exportable
    from certify.kunit.lp.result import LpEstimate, MagicianSolution
    from certify.kunit.lp.solve import estimate_lp, magician_solution, solve_lp
    from certify.kunit.lp.worst_case import worst_case_table, worst_case_values
    from certify.output.blocks import table_csv
    from certify.output.files import write_whole
    from certify.reading.instances import ReadingOptions

    options.at_most_one({"--float": in_floats or None, "--theta": theta})
    if (in_floats or theta is not None) and (certificate or worst_case):
        raise InputError(
            "--certificate and --worst-case need the exact optimum, not --float or --theta"
        )
    options.check_destinations(certificate, worst_case, export, output, plot=plot, inputs=(file,))
    options.need_a_file(file, {"--resource": resource, "--column": column, "--rescale": rescale})
    layout = ReadingOptions(options.column_names(column), rescale, resource)
    chances, units, opening = _problem(file, layout, p, uniform, k)
    announce(opening.notices, format, output)
    if export:
        require_exportable(units, len(chances))

    result: MagicianSolution | LpEstimate
    worst = None
    if in_floats:
        result = estimate_lp(chances, units)
    elif theta is not None:
        result = magician_solution(chances, units, theta)
    else:
        result = solve_lp(chances, units, dual=dual.value)
        if certificate:
            save_certificate(result.certificate, certificate)
        if worst_case:
            worst = worst_case_values(chances, result.xi, units, result.theta)
            write_whole(worst_case, table_csv(worst_case_table(chances, result.xi, units)))
    if export:
        write_whole(export, lp_file(chances, units))

    report = replace(result, _read=opening, _worst=worst)
    emit(report._csv_lines() if format == "csv" else report.render(format), output)
    if plot:
        from certify.kunit.lp.plot import lp_figure
        from certify.output import figures

        figures.save(lp_figure(result), plot)
    if isinstance(result, MagicianSolution) and result.failure:
        raise typer.Exit(1)
