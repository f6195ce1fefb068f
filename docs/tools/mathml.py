"""A Sphinx extension that typesets mathematics as MathML, so a page needs no script for it."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger
from sphinx.writers.html5 import HTML5Translator

_LONG = 30  # a formula of more symbols than this may be wider than a phone, so it can scroll


def _typeset(node: nodes.Element, display: str) -> str:
    latex = re.sub(r"\^(\*|\{\*\})", r"^{\\ast}", node.astext())
    latex = latex.replace("{aligned}", "{align*}")  # the converter knows only this name
    mathml = re.sub(r' xmlns="[^"]*"', "", convert(latex, display=display))
    if left := re.search(r'>(\\[A-Za-z]+|&)<|linebreak="newline"', mathml):
        getLogger(__name__).warning(f"this LaTeX was not typeset: {left[0]}", location=node)
    mathml = re.sub(r"<(m[io])>&#x02032;", r'<\1 class="prime">&#x02032;', mathml)
    # A browser would set a slash as wide as a plus, and a function's name against its argument.
    mathml = mathml.replace("<mo>&#x0002F;</mo>", '<mo lspace="0" rspace="0">/</mo>')
    return re.sub(r"<mo>(min|max|log)</mo>", r'<mo lspace="0" rspace="0.1em">\1</mo>', mathml)


def _inline(translator: HTML5Translator, node: nodes.Element) -> None:
    mathml = _typeset(node, "inline")
    is_long = len(re.findall(r"<m[ino]\b", mathml)) > _LONG
    translator.body.append(f'<span class="long-formula">{mathml}</span>' if is_long else mathml)
    raise nodes.SkipNode


def _block(translator: HTML5Translator, node: nodes.Element) -> None:
    translator.body.append(f'<div class="formula">{_typeset(node, "block")}</div>')
    raise nodes.SkipNode


def _keep_stops(_app: Sphinx, _page: str, _template: str, context: dict[str, str], *_) -> None:
    """Keep a formula on one line with the full stop or comma that follows it."""
    if "body" in context:
        formula = r'<math display="inline">((?!</math>).)*</math>[.,;:?)]+'
        context["body"] = re.sub(formula, r'<span class="unbroken">\g<0></span>', context["body"])


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", _keep_stops)
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
    return {"parallel_read_safe": True}
