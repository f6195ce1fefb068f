"""`certify table`"""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from certify.cli import options
from certify.cli.terminal import emit, notice
from certify.errors import InputError
from certify.progress import working


class _Method(Enum):
    partition = "partition"
    closed_form = "closed-form"


def run(
    ks: Annotated[
        list[str] | None,
        typer.Argument(metavar="K", help="The numbers of units, as in 8 or 1-8,20. Default: 1-8."),
    ] = None,
    digits: options.Digits = 10,
    method: Annotated[
        _Method, typer.Option(help="closed-form is the paper's own recursion, for k up to 200.")
    ] = _Method.partition,
    certificates: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Save each proof here. A later run reuses them."),
    ] = None,
    prophet: Annotated[
        bool,
        typer.Option("--prophet", help="Add the tight ratio against the prophet, for k ≤ 10,000."),
    ] = False,
    jobs: options.Jobs = 1,
    plot: options.Plot = None,
    format: options.Format = options.TableFormat.text,
    output: options.Output = None,
) -> None:
    """Certify the tight k-unit ratios γ*_k (Table 1).

    γ*_k is the best share of the LP bound that a seller with k units can guarantee. The table has
    a proved lower and upper bound on it, beside the bounds that were known before the paper.
    """
    from certify.kunit.table.folder import RatioFolder
    from certify.kunit.table.sweep import ratio_table

    for word in ks or ():
        if word.startswith("--"):
            raise InputError(f"no such option: {word}; see certify table --help")
    options.check_destinations(output, plot=plot, folders={RatioFolder.NAMES: certificates})
    with options.worker_pool(jobs) as pool, working("certifying rows") as task:
        table = ratio_table(
            " ".join(ks) if ks else "1-8",
            digits,
            method=method.value,
            executor=pool,
            certificates=certificates,
            progress=task.update,
            notice=notice,
            prophet=prophet,
        )
    emit(table.render(format), output)
    if plot:
        from certify.kunit.table.plot import ratio_figure
        from certify.output import figures

        figures.save(ratio_figure(table.rows), plot)
