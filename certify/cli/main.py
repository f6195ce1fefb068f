"""The entry point, and the exit codes: 0 done and true, 1 not proved, 2 bad input."""

import functools
import gc
import io
import sys
from collections.abc import Callable
from typing import Annotated, ParamSpec

import typer

from certify import __version__
from certify.arithmetic.errors import CertifyError, InputError
from certify.cli import check, constants, derive, knapsack, lp, simulate, table, verify
from certify.cli.terminal import notice

P = ParamSpec("P")

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"ocrs-certify {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Certified numbers for "Tight Guarantees for Multi-unit Prophet Inequalities and Online
    Stochastic Knapsack" by Jiang, Ma and Zhang.

    Exit 0: done and true. 1: a certificate or claim failed, or was undecided. 2: bad input.
    """


def _with_exit_codes(command: Callable[P, None]) -> Callable[P, None]:
    @functools.wraps(command)
    def run(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            command(*args, **kwargs)
        except CertifyError as error:
            notice(str(error), "error")
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
        except KeyboardInterrupt:
            notice("interrupted; files already finished are kept")
            raise typer.Exit(130) from None

    return run


# With this setting `certify table -3` reaches our own message about k.
_NUMBERS_FIRST = {"ignore_unknown_options": True}

app.command("table", context_settings=_NUMBERS_FIRST)(_with_exit_codes(table.run))
app.command("check")(_with_exit_codes(check.run))
app.command("lp")(_with_exit_codes(lp.run))
app.command("constants")(_with_exit_codes(constants.run))
app.command("knapsack")(_with_exit_codes(knapsack.run))
app.command("simulate")(_with_exit_codes(simulate.run))
app.command("derive", context_settings=_NUMBERS_FIRST)(_with_exit_codes(derive.run))
app.command("verify")(_with_exit_codes(verify.run))


def main() -> None:
    """Run the command line."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Imports and big tables make many objects and little garbage. Looking for it less often, and
    # not at all on the way out, saves a quarter of a short command's time.
    gc.set_threshold(100_000)
    try:
        app(prog_name="certify")
    finally:
        gc.freeze()
