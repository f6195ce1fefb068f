"""Build the site: copy the pages, fill in what the product computes, and run Sphinx on the copy."""

import re
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from sphinx.cmd.build import build_main

from docs.tools import commands, coq, ledger
from docs.tools.results import Results, citation

DOCS = Path(__file__).parents[1]
ROOT = DOCS.parent
WORK = ROOT / "build" / "site"
SOURCE = WORK / "source"

_GAP = re.compile(r"<!-- site: ([\w-]+) -->\n.*\n")  # the comment, and the line that stands in
_OUTWARD = re.compile(r"\]\(\.\./((\.\./)*(notebooks|derivations)/)")  # a link that leaves docs


def _copy_pages() -> None:
    """The copy has the notebooks and the Coq sources inside it, where Sphinx can reach them."""
    for folder in (SOURCE, WORK / "doctrees", WORK / "html", ROOT / "site"):
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(DOCS, SOURCE, ignore=shutil.ignore_patterns("tools", "__pycache__"))
    shutil.copytree(ROOT / "derivations" / "formal", SOURCE / "derivations" / "formal")
    (SOURCE / "notebooks").mkdir()
    for notebook in (ROOT / "notebooks").glob("*.ipynb"):
        text = notebook.read_text(encoding="utf-8").replace("](../docs/", "](../")
        (SOURCE / "notebooks" / notebook.name).write_text(text, encoding="utf-8")


def _with_sidebar(index: str) -> str:
    """Turn the start page's list of contents into the site's navigation."""
    page, _, contents = index.partition("## Contents\n")
    for section in contents.split("### ")[1:]:
        links = re.findall(r"^- \[(.+)\]\((.+)\.\w+\)$", section, re.MULTILINE)
        entries = "".join(f"{title} <{target}>\n" for title, target in links)
        page += f"```{{toctree}}\n:caption: {section.splitlines()[0]}\n:hidden:\n\n{entries}```\n\n"
    return page


def _widget(name: str) -> str:
    """A page's controls are an HTML file, which names the scripts that it needs."""
    html = (SOURCE / "widgets" / f"{name}.html").read_text(encoding="utf-8")
    return f"```{{raw}} html\n{html}```\n"


def _fill_pages() -> None:
    results = Results(WORK / "certificates")
    results.write_files(SOURCE)
    rendered = coq.write_pages(SOURCE / "coq")
    parts: dict[str, Callable[[], str]] = {
        "downloads": results.downloads,
        "citation": lambda: citation(ROOT / "CITATION.cff"),
        "ledger": ledger.arguments,
        "commands": commands.reference,
        "coq": lambda: coq.contents(rendered),
    }
    for page in SOURCE.rglob("*.md"):
        text = _OUTWARD.sub(r"](\1", page.read_text(encoding="utf-8"))
        text = _GAP.sub(lambda gap: parts[gap[1]]() if gap[1] in parts else _widget(gap[1]), text)
        if rendered:
            text = re.sub(r"derivations/formal/(\w+)\.v\)", r"coq/\1.md)", text)
        page.write_text(_with_sidebar(text) if page.name == "index.md" else text, encoding="utf-8")


def main() -> int:
    _copy_pages()
    _fill_pages()
    options = ["--fail-on-warning", "--quiet", "--doctree-dir", str(WORK / "doctrees")]
    status = build_main([*options, str(SOURCE), str(WORK / "html")])
    if status == 0:
        shutil.move(WORK / "html", ROOT / "site")
    return status


if __name__ == "__main__":
    sys.exit(main())
