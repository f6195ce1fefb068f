"""The verdicts on certificate files."""

from dataclasses import asdict, dataclass
from typing import Any

from certify.output.blocks import Block, Table
from certify.output.escape import printable
from certify.output.result import Report


@dataclass(frozen=True)
class FileVerdict:
    """Whether a file is valid: the `statement` that it proves, or the `reason` that it fails."""

    file: str
    valid: bool
    reason: str | None
    statement: str | None


@dataclass(frozen=True, repr=False)
class CheckReport(Report):
    """One verdict for each file."""

    backend: str
    results: tuple[FileVerdict, ...]

    def _summary(self) -> str:
        valid = sum(result.valid for result in self.results)
        return f"{valid} of {len(self.results)} valid, by the {self.backend} back end."

    def _lines(self) -> list[list[str]]:
        return [
            [
                result.file,
                "valid" if result.valid else "INVALID",
                result.statement or result.reason or "",
            ]
            for result in self.results
        ]

    def _blocks(self) -> list[Block]:
        return [
            Table(["file", "verdict", "statement or reason"], self._lines(), 3),
            self._summary(),
        ]

    def _rows(self) -> list[list[str]]:
        lines = [
            [result.file, str(result.valid).lower(), result.reason or "", result.statement or ""]
            for result in self.results
        ]
        return [["file", "valid", "reason", "statement"], *lines]

    def to_json(self) -> dict[str, Any]:
        return {"backend": self.backend, "results": [asdict(result) for result in self.results]}

    def render(self, format: str = "text") -> str:
        if format != "text":
            return super().render(format)
        lines = [printable("{}: {}: {}".format(*line)) for line in self._lines()]
        return "\n".join([*lines, self._summary(), ""])
