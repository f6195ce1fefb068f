"""The ledger for the site: its graph, and every argument."""

import re

import certify
from certify.errors import ProofError
from certify.ledger.graph import dependency_pictures
from certify.output.escape import for_markdown
from docs.tools.generate import typeset


def arguments() -> str:
    """Run the ledger, and return it as Markdown."""
    ledger = certify.verify()
    if failed := [verdict.id for verdict in ledger.claims if verdict.status == "failed"]:
        raise ProofError(f"the ledger failed at {', '.join(failed)}")
    pictures = "".join(f"<div>{picture}</div>" for picture in dependency_pictures(ledger.claims))
    graph = (
        "## What rests on what\n\n"
        "An entry rests on those that are joined to it from above. Select one to read it.\n\n"
        f'```{{raw}} html\n<div class="ledger-graph">{pictures}</div>\n```\n\n'
    )
    entries = "## " + ledger.render("markdown").partition("\n## ")[2]
    for verdict in ledger.claims:
        plain = f"**Claim.** {for_markdown(verdict.statement)}\n"
        entries = entries.replace(plain, f"**Claim.** {typeset(verdict)}\n")
    # As code, the names of entries and of Coq's theorems become links.
    entries = re.sub(r"([\w\\]+_holds) \(not run[^)]*\)", lambda m: _code(m[1]), entries)
    names = "|".join(sorted((verdict.id for verdict in ledger.claims), key=len, reverse=True))
    cited = re.compile(rf"(?<![\w-])({names})(?![\w-])")
    citations = r"^- \*\*Rests on\.\*\*.*$|\\\[[^$\n]*\\\]$"
    return graph + re.sub(
        citations, lambda m: cited.sub(r"`\1`", m[0]), entries, flags=re.MULTILINE
    )


def _code(escaped: str) -> str:
    return "`" + escaped.replace("\\", "") + "`"
