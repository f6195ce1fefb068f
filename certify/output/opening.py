"""What a report on a table starts with: what was read, and the notices about it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol


class Described(Protocol):
    """An account of what was read. Its `str` is the sentence that a report prints."""

    def _json(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Opening:
    """What every report on a table starts with, in each format."""

    read: Described | None = None
    notices: tuple[str, ...] = ()

    def noting(self, *notices: str) -> "Opening":
        """Return the same with more notices."""
        return Opening(self.read, tuple(dict.fromkeys((*self.notices, *notices))))

    def paragraphs(self) -> list[str]:
        """Return it for people."""
        notices = [f"Notice: {notice}." for notice in self.notices]
        return [str(self.read), *notices] if self.read else notices

    def to_json(self) -> dict[str, Any]:
        """Return the keys `read` and `notices`."""
        return {"read": self.read._json() if self.read else None, "notices": list(self.notices)}

    def beside(self, rows: Iterable[Sequence[str]]) -> Iterator[Sequence[str]]:
        """Add it to a CSV's header and first row. A line above the header would break readers."""
        if not self.read:
            yield from rows
            return
        added = iter([("read", "notices"), (str(self.read), " | ".join(self.notices))])
        for row in rows:
            yield [*row, *next(added, ("", ""))]
