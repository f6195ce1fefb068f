"""The two methods that every public result has."""

from importlib import import_module
from typing import Any


class Result:
    """A result of the mathematics, which knows nothing of how it is written.

    Its report is looked up by name, and only when asked for, as the reports import the results.
    """

    def _report(self) -> Any:
        return import_module("certify.reports.results").report_of(self)

    def render(self, format: str = "text") -> str:
        """Return the result in a `format`: text, csv, json, markdown, latex or html."""
        return str(self._report().render(format))

    def to_json(self) -> dict[str, Any]:
        """Return the result as a JSON object, with exact numbers as strings."""
        return dict(self._report().to_json())
