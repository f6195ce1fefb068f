"""The base class of every result, which writes it in each format."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from certify.output.blocks import Block, Table, csv_lines, written
from certify.output.opening import Opening


class Result(ABC):
    """Something that a public function returns. By default it prints as one row of its JSON."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Return the result as a JSON object, with exact numbers as strings."""

    def _opening(self) -> Opening:
        """Return what was read to get the result, and the notices about it."""
        return Opening()

    def _rows(self) -> Iterable[Sequence[str]]:
        """Return a header and then the rows of one table for programs, with nothing abbreviated."""
        data = self.to_json()
        return [list(data), ["" if value is None else str(value) for value in data.values()]]

    def _blocks(self) -> list[Block]:
        """Return the paragraphs and tables that people read."""
        header, *rows = self._rows()
        return [Table(header, rows)]

    def _csv_lines(self) -> Iterable[str]:
        return csv_lines(self._opening().beside(self._rows()))

    def render(self, format: str = "text") -> str:
        """Return the result in a `format`: text, csv, json, markdown, latex or html."""
        if format == "json":
            return json.dumps(self.to_json(), indent=2, allow_nan=False) + "\n"
        if format == "csv":
            return "".join(self._csv_lines())
        return written([*self._opening().paragraphs(), *self._blocks()], format)


class Report(Result):
    """A result that shows its whole text at a prompt, and its tables in a notebook."""

    def __repr__(self) -> str:
        return self.render().rstrip()

    def _repr_html_(self) -> str:
        return self.render("html")
