"""The process pool behind `--jobs`. Its workers never outlive the command."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from certify.errors import CertifyError


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and exit when the parent does, even if it was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and SIGTERM, so that neither leaves a worker half started."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    heard: list[int] = []
    handlers = {n: signal.signal(n, lambda number, _: heard.append(number)) for n in numbers}
    # A worker inherits the blocked signal, and so is safe until `_follow_parent` has run.
    can_block = hasattr(signal, "pthread_sigmask")
    if can_block:
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        if can_block:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if heard:
            signal.raise_signal(heard[0])


class WorkerPool(ProcessPoolExecutor):
    """A pool that stops all its workers on an error or on Ctrl-C."""

    def __init__(self, jobs: int) -> None:
        # Forking is unsafe beside the progress bar's thread.
        super().__init__(jobs, multiprocessing.get_context("spawn"), _follow_parent)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with _uninterrupted():
            future = super().submit(function, *args, **kwargs)
            # Stopping the workers fails every future, and one that was cancelled would object.
            future.cancel = lambda: False  # type: ignore[method-assign]
            return future

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: Any
    ) -> None:
        if error is not None:
            for child in multiprocessing.active_children():
                child.kill()
        self.shutdown()
        if isinstance(error, BrokenExecutor):
            raise CertifyError("a worker process died; try fewer --jobs") from None
