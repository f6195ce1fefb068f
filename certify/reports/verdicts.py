"""The words for one entry of the ledger."""

import textwrap

from certify.claims.model import Verdict
from certify.reports.escape import for_markdown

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


def text_entry(verdict: Verdict) -> str:
    lines = [f"{verdict.id}: {label(verdict)}"]
    for name, text in details(verdict):
        lines.append(
            textwrap.fill(text, 80, initial_indent=f"  {name:12}", subsequent_indent=" " * 14)
        )
    return "\n".join(lines)
