"""The paper's Figure 1, and how fast γ*_k approaches 1."""

import math
from collections.abc import Sequence

from certify.kunit.table.report import RatioRow
from certify.output.figures import Figure, panels, whole_ticks


def ratio_figure(rows: Sequence[RatioRow]) -> Figure:
    """Draw γ*_k between the earlier bounds, and (1 − γ*_k)·√k."""
    figure, (bounds, scaled) = panels(2)
    ks = [row.k for row in rows]
    marker = "o" if len(rows) <= 30 else ""
    curves = [
        ("correlation gap (upper bound)", "C3", "--", [row.correlation_gap.upper for row in rows]),
        (r"tight ratio against the LP, $\gamma^*_k$", "C0", "-", [row.gamma.lower for row in rows]),
        ("static threshold", "C2", "-.", [row.static_threshold.lower for row in rows]),
        (r"Alaei, $1 - 1/\sqrt{k+3}$", "C1", ":", [row.alaei.lower for row in rows]),
    ]
    if against_prophet := [row.prophet.lower for row in rows if row.prophet]:
        curves.insert(1, ("tight ratio against the prophet", "C4", "-", against_prophet))
    for label, colour, style, values in curves:
        heights = [float(value) for value in values]
        bounds.plot(ks, heights, color=colour, linestyle=style, marker=marker, ms=4, label=label)
    bounds.set(ylabel="guarantee", title="The tight ratios and earlier bounds")
    bounds.legend(loc="lower right")
    scaled.plot(
        ks, [float(1 - row.gamma.lower) * math.sqrt(row.k) for row in rows], marker=marker, ms=4
    )
    scaled.set(ylabel=r"$(1 - \gamma^*_k)\,\sqrt{k}$", title="The loss, scaled")
    for panel in (bounds, scaled):
        panel.set_xlabel("units $k$")
        if ks[-1] > 200 * ks[0]:
            panel.set_xscale("log")
        else:
            whole_ticks(panel)
    return figure
