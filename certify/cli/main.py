"""The entry point, and the exit codes: 0 done and true, 1 not proved, 2 bad input."""

import functools
import gc
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import Annotated, Any, NoReturn, ParamSpec

import typer
from typer.core import TyperCommand, TyperOption

from certify import __version__
from certify.cli import (
    check,
    constants,
    derive,
    export,
    knapsack,
    lp,
    simulate,
    table,
    value,
    verify,
)
from certify.cli.terminal import notice, showing_progress
from certify.errors import CertifyError, InputError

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

    A command exits with 0 if it succeeded, with 1 if a certificate or a claim failed or could not
    be decided, and with 2 if its input was bad.
    """


class _Command(TyperCommand):
    """A command whose help may list names, such as {policies}, that are loaded only then."""

    def format_help(self, *args: Any, **kwargs: Any) -> None:
        for parameter in self.params:
            if isinstance(parameter, TyperOption) and parameter.help:
                parameter.help = re.sub(r"\{(\w+)\}", _declared_names, parameter.help)
        super().format_help(*args, **kwargs)


def _declared_names(placeholder: re.Match[str]) -> str:
    if placeholder[1] == "topics":
        from derivations import TOPICS

        return ", ".join(TOPICS)
    from certify.examples import NAMES
    from certify.knapsack.paper_instances import GENERATORS
    from certify.simulation.lineup import LINEUP
    from certify.valuation.hard_instances import CONSTRUCTIONS

    declared: dict[str, Iterable[str]] = {
        "policies": LINEUP,
        "examples": NAMES,
        "instances": GENERATORS,
        "constructions": CONSTRUCTIONS,
    }
    return ", ".join(declared[placeholder[1]])


def _with_exit_codes(command: Callable[P, None], label: str) -> Callable[P, None]:
    @functools.wraps(command)
    def run(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            with showing_progress(label):
                command(*args, **kwargs)
        except CertifyError as error:
            notice(str(error), "error")
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
        except MemoryError:
            notice("there is not enough memory for this input", "error")
            raise typer.Exit(2) from None
        except BrokenPipeError:  # the reader has seen enough, as `head` does
            raise typer.Exit(141) from None
        except KeyboardInterrupt as interrupt:
            notice("interrupted; files already finished are kept")
            raise typer.Exit(143 if isinstance(interrupt, _Terminated) else 130) from None

    return run


def _add(module: ModuleType, label: str, *, numbers_first: bool = False) -> None:
    # With `numbers_first`, `certify table -3` reaches our own message about k.
    settings = {"ignore_unknown_options": numbers_first}
    name = module.__name__.rpartition(".")[2]
    app.command(name, cls=_Command, context_settings=settings)(_with_exit_codes(module.run, label))


_add(table, "certifying", numbers_first=True)
_add(check, "checking")
_add(lp, "solving")
_add(constants, "certifying")
_add(knapsack, "analysing")
_add(simulate, "simulating")
_add(value, "valuing")
_add(derive, "deriving", numbers_first=True)
_add(verify, "verifying")
_add(export, "exporting")


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which cleans up as Ctrl-C does."""


def _terminate(*_: object) -> None:
    raise _Terminated


def _leave(code: int) -> NoReturn:
    """Exit, without tripping again over a full stdout or a solver that is still running."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os._exit(code or 2)
    if any(thread.name == "HiGHS" for thread in threading.enumerate()):
        os._exit(code)
    gc.freeze()  # spares a search for garbage on the way out
    sys.exit(code)


def main() -> None:
    """Run the command line."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # OpenBLAS would reserve memory for a thread on every core, and nothing here gains from them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A long table is many small objects that live to the end. Looking for garbage less often saves
    # a quarter of its time, and what little there is still gets collected.
    gc.set_threshold(200_000, 20, 20)
    signal.signal(signal.SIGTERM, _terminate)
    try:
        app(prog_name="certify")
    except SystemExit as finished:
        _leave(int(finished.code or 0))
    except OSError as error:  # from printing the help or the version
        notice(str(error.strerror), "error")
        _leave(2)
