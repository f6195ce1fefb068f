"""The process pool behind `--jobs`."""

import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager

from certify.arithmetic.errors import CertifyError
from certify.arithmetic.exact import whole_number

MAX_JOBS = 256


@contextmanager
def worker_pool(jobs: int) -> Iterator[Executor | None]:
    """Yield a pool of `jobs` processes, or None for one job. An error or Ctrl-C stops them all."""
    if whole_number(jobs, "--jobs", 1, MAX_JOBS) == 1:
        yield None
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    # Forking is unsafe beside the progress bar's thread. Only this process answers Ctrl-C.
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        try:
            yield pool
        except BrokenExecutor:
            raise CertifyError("a worker process died; try fewer --jobs") from None
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            for child in multiprocessing.active_children():
                child.terminate()
            raise
