"""Results go to stdout or a file; notices and progress go to stderr."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from certify.errors import FileError
from certify.output.escape import printable
from certify.output.files import write_whole
from certify.progress import Task, watching

_SETTLED = 0.3  # seconds that an inner task must last to get a bar of its own

_display = ExitStack()


def notice(message: str, kind: str = "notice") -> None:
    """Write one line to stderr, if there is one."""
    with suppress(OSError):
        if sys.stderr:
            sys.stderr.write(f"{kind}: {printable(message)}\n")


def announce(notices: Iterable[str], format: str, output: Path | None) -> None:
    """Write a report's notices to stderr too, unless a terminal is about to show them anyway."""
    if output or format != "text" or not (sys.stdout and sys.stdout.isatty()):
        for message in notices:
            notice(message)


def emit(text: str | Iterable[str], output: Path | None) -> None:
    """Write a result, which may come in pieces."""
    if output is not None:
        write_whole(output, text)
        return
    if sys.stdout is None:
        raise FileError("cannot write the result: standard output is closed")
    if sys.stdout.isatty():
        _display.close()  # it would draw over the result
    try:
        sys.stdout.writelines([text] if isinstance(text, str) else text)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FileError(f"cannot write the result to standard output: {error.strerror}") from None


def _bars(tasks: list[Task], label: str, started: float) -> Any:
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    now, grid = time.monotonic(), Table.grid(padding=(0, 1))
    shown = [task for task in list(tasks) if now - task.started > _SETTLED]
    for task in shown or [Task(label, started=started)]:
        count = f"{task.done:,}/{task.total:,}" if task.total else f"{task.done or '':}"
        bar = ProgressBar(total=task.total, completed=task.done, width=30)
        grid.add_row(task.label, bar, count, f"{now - task.started:.0f} s")
    return grid


@contextmanager
def showing_progress(label: str) -> Iterator[None]:
    """Draw a bar for each long loop, from the first moment, if stderr is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    from rich.console import Console
    from rich.live import Live

    started = time.monotonic()
    with watching() as tasks, _display:
        live = Live(
            console=Console(stderr=True, markup=False, highlight=False),
            get_renderable=lambda: _bars(tasks, label, started),
            transient=True,
            redirect_stdout=False,
        )
        _display.enter_context(live)
        yield
