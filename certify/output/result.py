"""What every public result can do, and the plainest report for one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from certify.output.blocks import Block, Report, Table


class Result:
    """A result that has a short `repr` of its own, and a report when one is asked for."""

    def _report(self) -> Report:
        raise NotImplementedError

    def render(self, format: str = "text") -> str:
        """Return the result in a `format`: text, csv, json, markdown, latex or html."""
        return self._report().render(format)

    def to_json(self) -> dict[str, Any]:
        """Return the result as a JSON object, with exact numbers as strings."""
        return self._report().to_json()


@dataclass(frozen=True, repr=False)
class Record(Report):
    """A table, with the JSON that it stands for and any paragraphs that go before it."""

    table: Table
    data: Mapping[str, Any]
    opening: tuple[str, ...] = ()

    def _blocks(self) -> list[Block]:
        return [*self.opening, self.table]

    def _records(self) -> Table:
        return self.table

    def to_json(self) -> dict[str, Any]:
        return dict(self.data)


def one_row(data: Mapping[str, Any]) -> Report:
    """Return a report with the keys as its header."""
    cells = ["" if value is None else str(value) for value in data.values()]
    return Record(Table(list(data), [cells]), data)
