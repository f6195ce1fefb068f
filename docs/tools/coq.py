"""The Coq library as pages of the site. coqdoc renders it without compiling it."""

import re
import shutil
import subprocess
from pathlib import Path

from certify.coq.library import shipped_sources

_NAME = r'<span class="id" title="var">{}</span>'
_AS_TYPED = "(** remove printing * *)\n(** remove printing exists *)\n"  # tactics use both


def _rendered(file: Path) -> str:
    options = ["--html", "--short", "--body-only", "--no-index", "--no-glob", "--parse-comments"]
    run = ["coqdoc", *options, "--stdout", file.name]
    return subprocess.run(
        run, cwd=file.parent, check=True, capture_output=True, encoding="utf-8"
    ).stdout


def _linked(html: str, modules: list[str]) -> str:
    """Link each mention of a file to its page, and give each theorem of Main.v an anchor."""
    mention = _NAME.format(rf"(({'|'.join(modules)})(\.\w+)?)")
    html = re.sub(mention, r'<a href="\2.html">\1</a>', html)
    return re.sub(_NAME.format(r"(\w+_holds)"), r'<b id="\1">\1</b>', html)


def write_pages(folder: Path) -> list[str]:
    """Write a page for each file if coqdoc is installed, and return their names."""
    if shutil.which("coqdoc") is None:
        return []
    folder.mkdir()
    sources = shipped_sources()
    modules = [name.removesuffix(".v") for name in sources]
    for module, text in zip(modules, sources.values(), strict=True):
        opening = re.match(r"\(\*\* \* (.*)\n", text)
        title = opening[1] if opening else "What is to be proved"
        file = folder / f"{module}.v"
        body = text.replace(f"* {title}\n", "", 1) if opening else text
        file.write_text(_AS_TYPED + body, encoding="utf-8")
        html = _linked(_rendered(file), modules)
        page = f'# {module}: {title}\n\n````{{raw}} html\n<div class="coq">{html}</div>\n````\n'
        file.with_suffix(".md").write_text(page, encoding="utf-8")
    return modules


def contents(modules: list[str]) -> str:
    """Return the list of those pages, in Markdown."""
    if not modules:
        return "This site was built without coqdoc, so it does not show the other files.\n"
    return "```{toctree}\n:maxdepth: 1\n\n" + "".join(f"../coq/{m}\n" for m in modules) + "```\n"
