"""The ledger as one HTML file that needs nothing else."""

import base64
from collections.abc import Callable, Sequence
from fractions import Fraction
from html import escape

from certify.claims.model import Verdict
from certify.knapsack.analysis import best_fit
from certify.knapsack.paper_instances import paper_instance
from certify.kunit.lp import solve_lp
from certify.kunit.rows import table_row
from certify.reports.plots.canvas import Figure, image
from certify.reports.plots.knapsack import knapsack_figure
from certify.reports.plots.lp import lp_figure
from certify.reports.plots.ratios import ratio_figure
from certify.reports.verdicts import PAPER, VERSION, details, label

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
table { border-collapse: collapse; }
th, td { padding: 0.1rem 1.2rem 0.1rem 0; border-bottom: 1px solid #ddd; }
section { border-left: 5px solid #888; margin: 1.5rem 0; padding-left: 1rem; }
.proved { border-color: #1a7f37; } .checked { border-color: #0969da; }
.erratum { border-color: #bf8700; } .failed { border-color: #cf222e; }
h2 { font-size: 1.1rem; margin: 0; }
dl { display: grid; grid-template-columns: 6rem 1fr; gap: 0.2rem 1rem; }
dt { color: #555; } dd, figure { margin: 0; }
img { max-width: 100%; } figcaption { color: #555; font-size: 0.9rem; }
"""


def _ratios() -> Figure:
    return ratio_figure([table_row(k, 6, "partition", None)[0] for k in range(1, 31)])


def _duality() -> Figure:
    return lp_figure(solve_lp([Fraction(1, 20)] * 80, 4))


def _invariant() -> Figure:
    return knapsack_figure(best_fit(paper_instance("theorem-4").queries, "max"), Fraction(1))


_RATIOS = (_ratios, "The certified ratios for k up to 30, between the earlier bounds.")
_DUALITY = (_duality, "The primal and the dual for four units and 80 queries of probability 1/20.")
_INVARIANT = (_invariant, "Best-fit on Theorem 4's instance, with ε = 1/100 and T = 20.")
_FIGURES: dict[str, tuple[Callable[[], Figure], str]] = {
    **dict.fromkeys(("theorem-2", "table-1", "beats-alaei", "increasing-in-k"), _RATIOS),
    **dict.fromkeys(("theorem-1", "lemma-1", "claim-1", "algorithm-1"), _DUALITY),
    **dict.fromkeys(("theorem-3", "theorem-4", "theorem-5", "lemma-3", "lemma-4"), _INVARIANT),
}


def _figure(draw: Callable[[], Figure], caption: str) -> str:
    data, text = base64.b64encode(image(draw(), "png")).decode(), escape(caption)
    picture = f'<img src="data:image/png;base64,{data}" alt="{text}">'
    return f"<figure>{picture}<figcaption>{text}</figcaption></figure>"


def html_page(verdicts: Sequence[Verdict], summary: str) -> str:
    """Return the page. Each figure stands under the first claim that it illustrates."""
    sections, drawn = [], set()
    for verdict in verdicts:
        rows = "".join(f"<dt>{name}</dt><dd>{escape(text)}</dd>" for name, text in details(verdict))
        figure = _FIGURES.get(verdict.id)
        picture = _figure(*figure) if figure and figure not in drawn else ""
        drawn.add(figure)
        heading = escape(f"{verdict.place} ({verdict.id}): {label(verdict)}")
        sections.append(
            f'<section id="{verdict.id}" class="{verdict.status}"><h2>{heading}</h2>'
            f"<dl>{rows}</dl>{picture}</section>\n"
        )
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>The claims of {PAPER}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f"<h1>The claims of <cite>{PAPER}</cite></h1>\n<p>{VERSION}.</p>\n"
        f"{summary}{''.join(sections)}</body>\n</html>\n"
    )
