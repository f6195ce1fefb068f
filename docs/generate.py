"""Write claims.md and errata.md from the ledger. A test fails when they are stale."""

from pathlib import Path

from certify import verify
from certify.claims.ledger import CLAIMS
from certify.claims.model import Verdict
from certify.reports.escape import for_markdown
from certify.reports.ledger import Ledger
from certify.reports.verdicts import MEANINGS, PAPER, VERSION, markdown_entry

NOTE = "<!-- Generated from the ledger by `make docs`. Do not edit. -->"


def _row(verdict: Verdict) -> str:
    check = CLAIMS[verdict.id].check
    path = check.__module__.replace(".", "/") + ".py"
    status = f"[erratum](errata.md#{verdict.id})" if verdict.erratum else verdict.status
    cells = [
        f"`{verdict.id}`",
        verdict.place,
        for_markdown(verdict.statement),
        status,
        f"[`{check.__name__}`](../{path})",
    ]
    return f"| {' | '.join(cells)} |"


def pages(ledger: Ledger) -> dict[str, str]:
    """Return the text of both pages, by file name."""
    source = f"*{PAPER}* ({VERSION})"
    claims = [
        f"# The paper's claims\n\n{NOTE}\n",
        f"Each statement of {source}, with the status that [`certify verify`](verify.md) "
        f"computes and the code that does so.\n",
        *(f"- **{status}**: {meaning}." for status, meaning in MEANINGS.items()),
        "\n| id | in the paper | claim | status | code |\n|---|---|---|---|---|",
        *map(_row, ledger.claims),
    ]
    errata = [
        f"# Errata\n\n{NOTE}",
        f"Places where {source} needs a correction. Each witness and each correction is computed "
        f"by "
        "[`certify verify`](verify.md). The paper's main results held in every check.",
    ]
    for stands, title in (
        (False, "Conclusions that change"),
        (True, "Slips that leave the conclusion standing"),
    ):
        errata.append(f"## {title}")
        errata += [
            markdown_entry(v, 3)
            for v in ledger.claims
            if v.erratum and v.erratum.conclusion_stands == stands
        ]
    return {"claims.md": "\n".join(claims) + "\n", "errata.md": "\n\n".join(errata) + "\n"}


if __name__ == "__main__":
    for name, text in pages(verify()).items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
