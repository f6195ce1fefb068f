"""The ledger as one HTML file that needs nothing else. Its formulas are MathML."""

import base64
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from html import escape

from latex2mathml.converter import convert

from certify.knapsack.best_fit import ExactAnalysis
from certify.knapsack.inputs import knapsack_input
from certify.knapsack.paper_instances import paper_instance
from certify.knapsack.plot import knapsack_figure
from certify.kunit.lp.plot import lp_figure
from certify.kunit.lp.solve import solve_lp
from certify.kunit.table.plot import ratio_figure
from certify.kunit.table.rows import RowRequest, table_row
from certify.ledger import wording
from certify.ledger.catalogue import CLAIMS
from certify.ledger.claim import ShownObligation, ShownStep, Verdict, details
from certify.ledger.graph import dependency_pictures
from certify.output.blocks import Block, written
from certify.output.figures import Figure, image
from certify.paper import PAPER, VERSION

_STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem;
       color: #1f2328; background: #fff; }
h1 { font-size: 1.5rem; line-height: 1.3; } h2 { font-size: 1.25rem; margin-top: 2.2rem; }
h3 { font-size: 1.1rem; margin: 0; } a { color: #0550ae; text-decoration: none; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.08em; }
.proved { --ink: #1a7f37; --wash: #dafbe1; } .checked { --ink: #0969da; --wash: #ddf4ff; }
.erratum { --ink: #9a6700; --wash: #fff8c5; } .failed { --ink: #cf222e; --wash: #ffebe9; }
.chips { display: grid; grid-template-columns: repeat(auto-fill, minmax(11rem, 1fr)); gap: .35rem; }
.chips a, .finding { background: var(--wash); border-left: 4px solid var(--ink);
                     padding: .2rem .6rem; }
.chips a { color: inherit; line-height: 1.3; } .chips small { display: block; color: var(--ink); }
section { border-left: 5px solid var(--ink); margin: 2rem 0; padding-left: 1rem; }
h3 span { color: var(--ink); }
dl { display: grid; grid-template-columns: 9rem 1fr; gap: .2rem 1rem; }
dt, figcaption, .cited, summary { color: #59636e; } dd, figure { margin: 0; }
li { margin: .5rem 0; } .cited a { white-space: nowrap; }
.cited, summary, figcaption { font-size: .9rem; }
details { background: #f6f8fa; padding: .3rem .7rem; margin: .3rem 0; overflow-x: auto; }
details dl { grid-template-columns: 3.5rem 1fr; margin: .3rem 0; }
img, svg { max-width: 100%; } svg { margin: .5rem 1rem .5rem 0; vertical-align: top; }
svg path { fill: none; stroke: #8c959f; } svg rect { fill: var(--wash); stroke: var(--ink); }
svg text { font-size: 12px; text-anchor: middle; fill: #1f2328; }
"""

_FIGURES: dict[str, tuple[Callable[[], Figure], str]] = {
    "ratios": (
        lambda: ratio_figure([table_row(RowRequest(k, 6))[0] for k in range(1, 31)]),
        "The certified ratios for k up to 30, between the earlier bounds.",
    ),
    "duality": (
        lambda: lp_figure(solve_lp([Fraction(1, 20)] * 80, 4)),
        "The primal and the dual for four units and 80 queries of probability 1/20.",
    ),
    "invariant": (
        lambda: knapsack_figure(
            ExactAnalysis(knapsack_input(paper_instance("theorem-4").queries), "max"), Fraction(1)
        ),
        "Best-fit on Theorem 4's instance, with ε = 1/100 and T = 20.",
    ),
}


def _formula(latex: str) -> str:
    # A browser needs no namespace, and would set a slash as wide as a plus.
    fixed_brackets = re.sub(r"\\(left|right)\b", "", latex)
    mathml = re.sub(r' xmlns="[^"]*"', "", convert(fixed_brackets))
    return mathml.replace("<mo>&#x0002F;</mo>", '<mo lspace="0" rspace="0">/</mo>')


def _sentence(latex: str) -> str:
    """Every second piece between dollar signs is mathematics."""
    pieces = latex.split("$")
    return "".join(_formula(piece) if i % 2 else escape(piece) for i, piece in enumerate(pieces))


def _anchor(name: str) -> str:
    return re.sub(r"\W+", "-", name)


def _links(names: Iterable[str]) -> str:
    return ", ".join(f'<a href="#{_anchor(name)}">{escape(name)}</a>' for name in names)


def _definitions(rows: Iterable[tuple[str, str]]) -> str:
    return f"<dl>{''.join(f'<dt>{name}</dt><dd>{body}</dd>' for name, body in rows)}</dl>"


def _obligation(obligation: ShownObligation) -> str:
    rows = [
        (key, "<br>".join(map(_formula, lines))) for key, lines in obligation.latex.items() if lines
    ]
    heading = escape(wording.obligation_heading(obligation))
    return f"<details open><summary>{heading}</summary>{_definitions(rows)}</details>"


def _step(step: ShownStep) -> str:
    cited = f' <span class="cited">[{_links(step.rests_on)}]</span>' if step.rests_on else ""
    remarks = "".join(f"<div><i>{escape(remark)}</i></div>" for remark in wording.remarks(step))
    obligations = "".join(map(_obligation, step.obligations))
    return f"<li>{_sentence(step.latex)}{cited}{obligations}{remarks}</li>"


def _figure(name: str | None) -> str:
    if name is None:
        return ""
    draw, caption = _FIGURES[name]
    data, text = base64.b64encode(image(draw(), "png")).decode(), escape(caption)
    picture = f'<img src="data:image/png;base64,{data}" alt="{text}">'
    return f"<figure>{picture}<figcaption>{text}</figcaption></figure>"


def _section(verdict: Verdict) -> str:
    rows = [
        (name, _links(verdict.rests_on) if name == "Rests on" else escape(text))
        for name, text in details(verdict)
    ]
    return (
        f'<section id="{verdict.id}" class="{verdict.status}">'
        f"<h3>{verdict.id} ({escape(verdict.place)}): <span>{wording.label(verdict)}</span></h3>"
        f"<p>{_sentence(verdict.latex)}</p>{_definitions(rows)}"
        f"<ol>{''.join(map(_step, verdict.steps))}</ol>"
        f"{_figure(CLAIMS[verdict.id].figure)}</section>"
    )


def _chips(verdicts: Sequence[Verdict]) -> str:
    chips = (
        f'<a href="#{v.id}" class="{v.status}">{v.id}<small>{wording.label(v)}</small></a>'
        for v in verdicts
    )
    return f'<nav class="chips">{"".join(chips)}</nav>'


def html_page(
    asked: Sequence[Verdict],
    supporting: Sequence[Verdict],
    principles: Mapping[str, str],
    legend: Sequence[Block],
) -> str:
    """Return the page: the findings, a linked summary, what rests on what, and each argument."""
    verdicts = [*asked, *supporting]
    totals, *findings = wording.opening(asked)
    kinds = {
        "The paper's claims": [v for v in verdicts if v.in_paper],
        "Results that are not in the paper": [v for v in verdicts if not v.in_paper],
    }
    body = [
        f"<h1>The claims of <cite>{PAPER}</cite></h1><p>{VERSION}.</p>",
        f"<p><b>{escape(totals)}</b></p>",
        *(f'<p class="finding erratum">{escape(finding)}</p>' for finding in findings),
        *(f"<p>{heading}:</p>{_chips(group)}" for heading, group in kinds.items() if group),
        written(legend, "html"),
    ]
    if pictures := dependency_pictures(verdicts):
        body += [
            "<h2>What rests on what</h2><p>An entry rests on those joined to it above.</p>",
            *pictures,
        ]
    for heading, group in kinds.items():
        body += [f"<h2>{heading}</h2>", *map(_section, group)] if group else []
    if principles:
        rows = [
            (f'<span id="{_anchor(name)}">{escape(name)}</span>', escape(text))
            for name, text in principles.items()
        ]
        body += ["<h2>Principles</h2>", _definitions(rows)]
    head = (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>The claims of {PAPER}</title>\n<style>{_STYLE}</style>\n</head>\n<body>"
    )
    return "\n".join([head, *body, "</body>\n</html>\n"])
