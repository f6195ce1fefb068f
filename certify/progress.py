"""Long loops say how far they are. Nothing is recorded unless someone is watching."""

from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from time import monotonic
from typing import TypeVar

T = TypeVar("T")


@dataclass(eq=False)
class Task:
    """One loop that is under way. `total` is None if its length is not known."""

    label: str
    total: int | None = None
    done: int = 0
    started: float = field(default_factory=monotonic)

    def update(self, done: int, total: int) -> None:
        """Take the arguments of a `progress` callback."""
        self.done, self.total = done, total


_TASKS: ContextVar[list[Task] | None] = ContextVar("tasks", default=None)


@contextmanager
def watching() -> Iterator[list[Task]]:
    """Yield the list of the tasks under way, outermost first, for a display to read."""
    tasks: list[Task] = []
    token = _TASKS.set(tasks)
    try:
        yield tasks
    finally:
        _TASKS.reset(token)


@contextmanager
def working(label: str, total: int | None = None) -> Iterator[Task]:
    """List a task for as long as it runs."""
    task, tasks = Task(label, total), _TASKS.get()
    if tasks is None:
        tasks = []
    tasks.append(task)
    try:
        yield task
    finally:
        tasks.remove(task)


def _counted(items: Iterable[T], label: str, total: int | None) -> Iterator[T]:
    with working(label, total) as task:
        for item in items:
            yield item
            task.done += 1


def tracked(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Return the same items in the same order, counting them if anyone is watching."""
    if _TASKS.get() is None:
        return items
    return _counted(items, label, len(items) if isinstance(items, Sized) else total)
