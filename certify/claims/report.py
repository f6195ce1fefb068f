"""The ledger as text, Markdown, JSON and HTML."""

import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from certify.check.certificate import Certificate
from certify.claims.model import Claim, Verdict
from certify.formats.escape import for_markdown
from certify.formats.report import Block, Report, Table

PAPER = "Tight Guarantees for Multi-unit Prophet Inequalities and Online Stochastic Knapsack"
VERSION = "Jiang, Ma and Zhang, version of 7 October 2023"

MEANINGS = {
    "proved": "a certificate or a symbolic identity covers the whole stated scope",
    "checked": "it held exactly on the stated instances, which does not prove the general "
    "statement",
    "erratum": "false or not established as printed; the corrected statement is checked",
    "failed": "anything else, undecided included",
}


def label(verdict: Verdict) -> str:
    """Return the status, and for an erratum what becomes of the conclusion."""
    if verdict.erratum is None:
        return verdict.status
    stands = verdict.erratum.conclusion_stands
    return (
        "erratum (a slip; the conclusion stands)" if stands else "erratum (the conclusion changes)"
    )


def details(verdict: Verdict) -> list[tuple[str, str]]:
    """Return the headed paragraphs of one entry."""
    lines = [("Claim", verdict.statement)]
    if verdict.erratum:
        lines += [("Witness", verdict.erratum.witness), ("Correction", verdict.erratum.correction)]
    return [*lines, ("Scope", verdict.scope), ("Evidence", verdict.evidence)]


def markdown_entry(verdict: Verdict, depth: int = 2) -> str:
    """Return one entry as a Markdown section."""
    items = (f"- **{name}.** {for_markdown(text)}" for name, text in details(verdict))
    return "\n".join(
        [f"{'#' * depth} {verdict.id}", "", f"{verdict.place}: {label(verdict)}.", "", *items]
    )


def _text_entry(verdict: Verdict) -> str:
    lines = [f"{verdict.id}: {label(verdict)}"]
    for name, text in details(verdict):
        lines.append(
            textwrap.fill(text, 80, initial_indent=f"  {name:12}", subsequent_indent=" " * 14)
        )
    return "\n".join(lines)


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
            from certify.claims.page import html_page

            return html_page(self.claims, super().render("html"))
        summary = super().render(format)
        if format == "text":
            return "\n\n".join([*map(_text_entry, self.claims), summary])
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
