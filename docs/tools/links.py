"""A Sphinx extension that adds the links which would clutter the Markdown sources.

The first use of a term on a page leads to the glossary. The id of a ledger entry leads to its
argument, and the name of a Coq theorem to its statement.
"""

import re
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from certify.coq.theorems import THEOREMS
from certify.ledger.catalogue import CLAIMS

_GLOSSARY = Path(__file__).parents[1] / "glossary.md"
_NOT_PROSE = (
    *(nodes.reference, nodes.title, nodes.raw, nodes.comment, nodes.thead, nodes.emphasis),
    *(nodes.literal, nodes.FixedTextElement, nodes.math, addnodes.desc_signature),
    *(addnodes.literal_strong, addnodes.download_reference),
)
# Elsewhere a word such as `routing` is a key or a policy, and not an entry of the ledger.
_ABOUT_THE_LEDGER = re.compile(r"mathematics/|guides/coq|reference/trust")


def _is_prose(node: nodes.Node) -> bool:
    while (node := node.parent) is not None:
        if isinstance(node, _NOT_PROSE):
            return False
    return True


def _pattern(term: str) -> re.Pattern[str]:
    words = re.sub("y$", "(y|ie)", term).replace(" ", r"\s")
    return re.compile(rf"(?<![\w-]){words}(s|es)?(?![\w-])", re.IGNORECASE)


def _link_terms(tree: nodes.document, glossary: str) -> None:
    for term in re.findall(r"^## (.+)$", _GLOSSARY.read_text(encoding="utf-8"), re.MULTILINE):
        pattern = _pattern(term)
        for text in filter(_is_prose, tree.findall(nodes.Text)):
            if used := pattern.search(text):
                target = f"{glossary}#{nodes.make_id(term)}"
                link = nodes.reference("", used[0], refuri=target, internal=True, classes=["term"])
                before, after = nodes.Text(text[: used.start()]), nodes.Text(text[used.end() :])
                text.parent.replace(text, [before, link, after])
                break


def _link_names(tree: nodes.document, targets: dict[str, str]) -> None:
    for code in list(filter(_is_prose, tree.findall(nodes.literal))):
        if target := targets.get(code.astext()):
            code.replace_self(
                nodes.reference("", "", code.deepcopy(), refuri=target, internal=True)
            )


def _add_links(app: Sphinx, tree: nodes.document, page: str) -> None:
    def address(other: str) -> str:
        return app.builder.get_relative_uri(page, other)

    if page != "glossary":
        _link_terms(tree, address("glossary"))
    if _ABOUT_THE_LEDGER.match(page):
        _link_names(tree, {name: f"{address('mathematics/ledger')}#{name}" for name in CLAIMS})
    names = [theorem.name for theorem in THEOREMS]
    if "coq/Main" in app.env.found_docs:
        _link_names(tree, {name: f"{address('coq/Main')}#{name}" for name in names})
    else:
        _link_names(tree, dict.fromkeys(names, f"{address('guides/coq')}#the-theorems"))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", _add_links)
    return {"parallel_read_safe": True}
