"""The ledger as text, Markdown, JSON and HTML."""

import json
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from certify.check.algebra.statement import Statement
from certify.check.certificate import Certificate
from certify.coq.theorems import FormalAudit
from certify.ledger import wording
from certify.ledger.catalogue import CLAIMS
from certify.ledger.claim import Claim, Verdict
from certify.ledger.obligations.smtlib import smtlib
from certify.output.blocks import Block, Table, written
from certify.output.escape import for_markdown
from certify.output.result import Report
from certify.paper import PAPER, VERSION


@dataclass(frozen=True, repr=False)
class Ledger(Report):
    """What `verify` found.

    Attributes:
        claims: The `Verdict` on each claim that was asked for.
        seed: The seed of the instances.
        thorough: Whether the run was thorough.
        certificates: Every certificate that the run made, by name.
        supporting: The `Verdict` on each other entry that those claims rest on.
        principles: The statement of each principle that was used, by name.
        formal: The `FormalAudit` of the Coq library, or None if it was not asked for.
    """

    claims: tuple[Verdict, ...]
    seed: int
    thorough: bool
    certificates: Mapping[str, Certificate] = field(compare=False)
    supporting: tuple[Verdict, ...]
    principles: Mapping[str, str] = field(compare=False)
    _statements: Mapping[str, Statement] = field(compare=False)
    formal: FormalAudit | None = None

    def smtlib(self) -> dict[str, str]:
        """Return each obligation as the text of an SMT-LIB 2 file, by name."""
        return {name: smtlib(name, statement) for name, statement in self._statements.items()}

    def _summary(self) -> list[Block]:
        blocks: list[Block] = list(wording.opening(self.claims))
        for in_paper, heading in ((True, "in the paper"), (False, "not in the paper")):
            rows = [
                [v.id, v.place.removeprefix("Not in the paper; "), wording.label(v), v.basis]
                for v in (*self.claims, *self.supporting)
                if v.in_paper == in_paper
            ]
            blocks += [Table(["id", heading, "status", "basis"], rows, labels=4)] if rows else []
        return blocks

    def _legend(self) -> list[Block]:
        meanings = (f"{status.capitalize()}: {text}." for status, text in wording.MEANINGS.items())
        run = f"Seed {self.seed}{', thorough' if self.thorough else ''}."
        in_coq = wording.formal_blocks(self.formal) if self.formal else []
        return [" ".join([*meanings, run]), wording.DIVISION_OF_LABOUR, *in_coq]

    def _blocks(self) -> list[Block]:
        return self._summary() + self._legend()

    def _rows(self) -> list[Sequence[str]]:
        keys = ("id", "status", "scope", "evidence", "basis")
        return [keys, *([getattr(verdict, key) for key in keys] for verdict in self.claims)]

    def to_json(self) -> dict[str, Any]:
        return {
            "paper": f"{PAPER} ({VERSION})",
            "seed": self.seed,
            "thorough": self.thorough,
            "claims": [verdict.to_json() for verdict in self.claims],
            "supporting": [verdict.to_json() for verdict in self.supporting],
            "principles": dict(self.principles),
            "formal": json.loads(json.dumps(asdict(self.formal))) if self.formal else None,
        }

    def render(self, format: str = "text") -> str:
        entries = (*self.claims, *self.supporting)
        # The whole ledger would be too long to read with every argument in it.
        with_steps = len(self.claims) < len(CLAIMS)
        principles = [f"{name}: {statement}" for name, statement in self.principles.items()]
        if format == "html":
            from certify.ledger.page import html_page

            return html_page(self.claims, self.supporting, self.principles, self._legend())
        if format == "text":
            parts = [super().render(format).rstrip()]
            parts += [wording.text_entry(verdict, with_steps=with_steps) for verdict in entries]
            parts += [written([f"Principle, {line}"], format).rstrip() for line in principles]
        elif format == "markdown":
            parts = [f"# The claims of *{PAPER}*", f"{VERSION}."]
            parts += [super().render(format).rstrip()]
            parts += [wording.markdown_entry(verdict, with_steps=True) for verdict in entries]
            listed = "\n".join(f"- {for_markdown(line)}" for line in principles)
            parts += ["## Principles", listed] if principles else []
        else:
            return super().render(format)
        return "\n\n".join(parts) + "\n"

    def _repr_html_(self) -> str:
        return super().render("html")


@dataclass(frozen=True, repr=False)
class Listing(Report):
    """The claims, not run."""

    claims: Sequence[Claim]

    def _blocks(self) -> list[Block]:
        rows = [[entry.id, entry.place, entry.statement] for entry in self.claims]
        return [Table(["id", "in the paper", "claim"], rows, labels=3)]

    def to_json(self) -> dict[str, Any]:
        unknown = dict.fromkeys(
            ("status", "scope", "evidence", "erratum", "basis", "rests_on", "notes")
        )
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
