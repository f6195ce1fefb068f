"""The words for one entry of the ledger, as text and as Markdown."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence

from certify.arithmetic.text import counted
from certify.coq.theorems import FormalAudit
from certify.ledger.claim import ShownObligation, ShownStep, Verdict, details
from certify.output.blocks import Block, Table
from certify.output.escape import for_markdown

MEANINGS = {
    "proved": "a certificate or an argument covers the whole stated scope",
    "checked": "it held exactly on the stated instances, which does not prove it in general",
    "erratum": "a witness refutes it, however it is read",
    "failed": "anything else, undecided included",
}
DIVISION_OF_LABOUR = (
    "In an argument, the machine checks the steps that are obligations or computations, and that "
    "every entry cited was proved in this run. A reader checks how the steps join, and accepts the "
    "named principles."
)


def label(verdict: Verdict) -> str:
    """Return the status, and how many notes there are."""
    notes = f", with {counted(len(verdict.notes), 'note')}" if verdict.notes else ""
    return verdict.status + notes


def _tally(verdicts: Sequence[Verdict]) -> str:
    counts = Counter(str(verdict.status) for verdict in verdicts)
    return ", ".join(f"{counts[status]} {status}" for status in MEANINGS)


def opening(verdicts: Sequence[Verdict]) -> list[str]:
    """Return the totals, and then each finding that changes a conclusion."""
    theirs, ours = ([v for v in verdicts if v.in_paper == side] for side in (True, False))
    totals = [f"The paper's claims: {_tally(theirs)}."] if theirs else []
    if notes := sum(len(verdict.notes) for verdict in theirs):
        totals.append(
            f"There {'is' if notes == 1 else 'are'} {counted(notes, 'note')} on the printing."
        )
    if ours:
        totals.append(f"Results that are not in the paper: {_tally(ours)}.")
    findings = [
        f"A conclusion changes: {v.id} ({v.place}). The claim: {v.statement} A witness refutes it. "
        f"What holds: {v.erratum.correction}"
        for v in verdicts
        if v.erratum and not v.erratum.conclusion_stands
    ]
    failures = [f"{v.id} failed. {v.evidence}" for v in verdicts if v.status == "failed"]
    return [" ".join(totals), *findings, *failures]


def formal_blocks(audit: FormalAudit) -> list[Block]:
    """Return what Coq accepted, and why it refused the rest."""
    passed = sum(theorem.checked for theorem in audit.theorems)
    rows = [[t.name, t.status, ", ".join(t.covers)] for t in audit.theorems]
    return [
        f"Coq {audit.coq} checked {passed} of {len(rows)} theorems. Each one that it checked is "
        "proved from the definitions in Statements.v, with no step left to a reader, and assumes "
        "only the standard library's classical reals and machine numbers.",
        Table(["theorem", "in Coq", "covers"], rows, labels=3),
        *(f"{t.name} failed: {t.failure}" for t in audit.theorems if t.failure),
    ]


def obligation_heading(obligation: ShownObligation) -> str:
    """Return its name, and what the checker made of it."""
    found = f"proved in {counted(obligation.cases, 'case')}" if obligation.cases else "NOT proved"
    return f"Obligation {obligation.name}, {found}"


def remarks(step: ShownStep) -> list[str]:
    """Return what follows a step's sentence, apart from its obligations and citations."""
    return [*step.computed, *([f"FAILED: {step.failure}."] if step.failure else [])]


def _wrapped(text: str, first: str) -> str:
    indent = " " * len(first)
    return textwrap.fill(
        text, 80, initial_indent=first, subsequent_indent=indent, break_on_hyphens=False
    )


def _text_step(number: int, step: ShownStep) -> str:
    cited = f" [{', '.join(step.rests_on)}]" if step.rests_on else ""
    lines = [_wrapped(step.sentence + cited, f"  {number}. ")]
    for obligation in step.obligations:
        lines.append(f"       {obligation_heading(obligation)}:")
        for heading, formulas in obligation.text.items():
            lines += [f"{'' if i else heading:>14}  {line}" for i, line in enumerate(formulas)]
    return "\n".join(lines + [_wrapped(remark, " " * 7) for remark in remarks(step)])


def text_entry(verdict: Verdict, *, with_steps: bool) -> str:
    """Return one entry as plain text."""
    rows = [("Claim", verdict.statement), *details(verdict)]
    lines = [f"{verdict.id} ({verdict.place}): {label(verdict)}"]
    lines += [_wrapped(text, f"  {name:11} ") for name, text in rows]
    steps = [_text_step(n, step) for n, step in enumerate(verdict.steps, 1)] if with_steps else []
    return "\n\n".join(["\n".join(lines), *steps])


def _markdown_step(number: int, step: ShownStep) -> Iterator[str]:
    cited = f" \\[{', '.join(step.rests_on)}\\]" if step.rests_on else ""
    yield f"{number}. {step.latex}{cited}"
    for obligation in step.obligations:
        parts = (
            f"{heading} {'; '.join(f'${line}$' for line in lines)}"
            for heading, lines in obligation.latex.items()
            if lines
        )
        yield f"   - {obligation_heading(obligation)}: {', '.join(parts)}."
    yield from (f"   - {for_markdown(remark)}" for remark in remarks(step))


def markdown_entry(verdict: Verdict, *, with_steps: bool) -> str:
    """Return one entry as a Markdown section."""
    rows = [("Claim", verdict.statement), *details(verdict)]
    lines = [f"## {verdict.id}", "", f"{for_markdown(verdict.place)}: {label(verdict)}.", ""]
    lines += [f"- **{name}.** {for_markdown(text)}" for name, text in rows]
    if with_steps:
        lines.append("")
        lines += [line for n, s in enumerate(verdict.steps, 1) for line in _markdown_step(n, s)]
    return "\n".join(lines)
