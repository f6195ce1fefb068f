"""The ledger as text, Markdown, JSON and HTML."""

import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from certify.check.certificate import Certificate
from certify.claims.model import Claim, Verdict
from certify.reports.report import Block, Report, Table
from certify.reports.verdicts import MEANINGS, PAPER, VERSION, label, markdown_entry, text_entry


@dataclass(frozen=True, repr=False)
class Ledger(Report):
    """The verdicts of one run, and the certificates that it made, by name."""

    claims: tuple[Verdict, ...]
    seed: int
    thorough: bool
    certificates: Mapping[str, Certificate] = field(compare=False)

    def _tally(self) -> str:
        counts = Counter(str(verdict.status) for verdict in self.claims)
        tally = ", ".join(f"{counts[status]} {status}" for status in MEANINGS)
        return f"{tally}; seed {self.seed}{', thorough' * self.thorough}."

    def _blocks(self) -> list[Block]:
        rows = [[verdict.id, verdict.place, label(verdict)] for verdict in self.claims]
        legend = " ".join(
            f"{status.capitalize()}: {meaning}." for status, meaning in MEANINGS.items()
        )
        return [Table(["id", "in the paper", "status"], rows, labels=3), self._tally(), legend]

    def _records(self) -> Table:
        keys = ("id", "status", "scope", "evidence")
        return Table(keys, [[getattr(verdict, key) for key in keys] for verdict in self.claims])

    def to_json(self) -> dict[str, Any]:
        claims = [asdict(verdict) for verdict in self.claims]
        return {
            "paper": f"{PAPER} ({VERSION})",
            "seed": self.seed,
            "thorough": self.thorough,
            "claims": claims,
        }

    def render(self, format: str = "text") -> str:
        if format == "html":
            from certify.reports.ledger_page import html_page

            return html_page(self.claims, super().render("html"))
        summary = super().render(format)
        if format == "text":
            return "\n\n".join([*map(text_entry, self.claims), summary])
        if format == "markdown":
            head = [f"# The claims of *{PAPER}*", f"{VERSION}.", summary.rstrip()]
            return "\n\n".join([*head, *map(markdown_entry, self.claims)]) + "\n"
        return summary

    def _repr_html_(self) -> str:
        return super().render("html")


@dataclass(frozen=True, repr=False)
class Listing(Report):
    """The claims, not run."""

    claims: Sequence[Claim]

    def _records(self) -> Table:
        rows = [[entry.id, entry.place, entry.statement] for entry in self.claims]
        return Table(["id", "in the paper", "claim"], rows, labels=3)

    def _blocks(self) -> list[Block]:
        return [self._records()]

    def to_json(self) -> dict[str, Any]:
        unknown = dict.fromkeys(("status", "scope", "evidence", "erratum"))
        return {
            "claims": [
                {"id": c.id, "place": c.place, "statement": c.statement, **unknown}
                for c in self.claims
            ]
        }

    def render(self, format: str = "text") -> str:
        if format != "text":
            return super().render(format)
        lines = (
            textwrap.fill(c.statement, 80, initial_indent=f"{c.id:20}", subsequent_indent=" " * 20)
            for c in self.claims
        )
        return "\n".join(lines) + "\n"
