"""Policies side by side, and how often each serves each query."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from certify.reports.escape import printable
from certify.reports.plots.canvas import panels, whole_ticks
from certify.reports.simulation import Simulation

_MOST_POINTS = 200
_MOST_NAMES = 30


def _shares(panel: Axes, simulation: Simulation) -> None:
    results, bound = simulation.policies, float(simulation.lp_bound.upper) or 1.0
    places = np.arange(len(results))
    errors = [2 * (result.stderr or 0) / bound for result in results]
    colours = [f"C{i}" for i in places]
    panel.barh(places, [result.mean / bound for result in results], xerr=errors, color=colours)
    promised = [(float(r.guarantee), i) for i, r in enumerate(results) if r.guarantee is not None]
    if promised:
        panel.plot(*zip(*promised, strict=True), "D", color="white", mec="black", label="guarantee")
    panel.axvline(1, color="black", linestyle="--", label="LP bound")
    panel.set_yticks(places, [result.name for result in results])
    panel.invert_yaxis()
    panel.set(xlabel="share of the LP bound (± 2 standard errors)", title="Simulated mean reward")


def _rates(panel: Axes, simulation: Simulation) -> None:
    queries = simulation.instance.queries
    width = -(-len(queries) // _MOST_POINTS)
    starts = np.arange(0, len(queries), width)
    arrived = np.add.reduceat(simulation.arrived, starts)
    seen = arrived > 0
    for i, result in enumerate(simulation.policies):
        if result.served is not None:
            rates = np.add.reduceat(result.served, starts)[seen] / arrived[seen]
            panel.plot(starts[seen] + 1, rates, ".-", ms=4, lw=1, color=f"C{i}", label=result.name)
    title = "Service rate of each query" + (f", pooled {width} at a time" if width > 1 else "")
    panel.set(xlabel="query", ylabel="served / arrived", ylim=(-0.03, 1.03), title=title)
    if len(queries) <= _MOST_NAMES:
        names = [printable(query.name)[:16] for query in queries]
        panel.set_xticks(starts + 1, names, parse_math=False, rotation=60, ha="right", fontsize=8)
    else:
        whole_ticks(panel)


def simulation_figure(simulation: Simulation) -> Figure:
    """Draw each policy's share of the LP bound, and its service rate along the queries."""
    figure, (shares, rates) = panels(2, stacked=True)
    _shares(shares, simulation)
    _rates(rates, simulation)
    for panel in (shares, rates):
        if panel.get_legend_handles_labels()[0]:
            panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")
    return figure
