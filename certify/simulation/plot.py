"""Policies side by side, and how often each serves each query."""

from collections import Counter

import numpy as np

from certify.arithmetic.text import short_text
from certify.model.instance import Instance
from certify.output.escape import printable
from certify.output.figures import Axes, Figure, colormaps, panels, whole_ticks
from certify.policies.bid_price.proofs import InstancePrices
from certify.policies.bid_price.tables import PriceTables
from certify.simulation.report import Simulation

_MOST_POINTS = 200
_MOST_NAMES = 30
_MOST_LEVELS = 5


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
    queries = simulation._outline.queries
    width = -(-len(queries) // _MOST_POINTS)
    starts = np.arange(0, len(queries), width)
    for i, result in enumerate(simulation.policies):
        if result.served is not None:
            asked = np.add.reduceat(result.routed or simulation.arrived, starts)
            seen = asked > 0
            rates = np.add.reduceat(result.served, starts)[seen] / asked[seen]
            label = result.name + (" (of routed)" if result.routed else "")
            panel.plot(starts[seen] + 1, rates, ".-", ms=4, lw=1, color=f"C{i}", label=label)
    title = "Service rate of each query" + (f", pooled {width} at a time" if width > 1 else "")
    panel.set(xlabel="query", ylabel="served / arrived", ylim=(-0.03, 1.03), title=title)
    if len(queries) <= _MOST_NAMES:
        names = [printable(query.name)[:16] for query in queries]
        panel.set_xticks(starts + 1, names, parse_math=False, rotation=60, ha="right", fontsize=8)
    else:
        whole_ticks(panel)


def _prices(panel: Axes, instance: Instance, tables: PriceTables) -> None:
    """Draw the price of the most common size on the busiest resource, at a few capacities left."""
    options = [o for outcome in instance.outcomes if outcome.probability for o in outcome.options]
    counts = Counter((j, size) for j, reward, size in options if reward)
    panel.set(xlabel="query", ylabel="least reward worth accepting", title="Bid prices")
    if not counts:
        return
    j, size = max(
        counts, key=lambda pair: (bool(tables.witness.ladders[pair[0]].step), counts[pair])
    )
    ladder, (name, capacity) = tables.witness.ladders[j], instance.resources[j]
    count, moves = ladder.moves(size)
    _, played = tables.proved(instance)
    bands = [band for band in played.bands if band.resource == j]
    bands = bands[:: max(1, len(bands) // (5 * _MOST_POINTS))]

    def draw(levels: list[int], label: str, colour: float) -> None:
        prices = []
        for band, level in zip(bands, levels, strict=True):
            after = level + moves.start if isinstance(moves, slice) else moves[level]
            now, then = played.of(band).take([level - band.low, after - band.low], mode="clip")
            prices.append(float(int(now - then) * tables.witness.unit))
        queries, shade = [band.query for band in bands], colormaps["viridis"](colour)
        panel.plot(queries, prices, ".-", ms=3, color=shade, label=label)

    if tables.bands:
        draw([band.low + (band.end - band.start) // 2 for band in bands], "mid-band", 0)
    else:
        levels = np.unique(np.linspace(0, count - 1, min(count, _MOST_LEVELS)).round().astype(int))
        for i, level in enumerate(levels.tolist()):
            left = short_text(capacity - ladder.step * ladder.levels[level])
            draw(
                [level] * len(bands),
                f"{left if ladder.step else 'any'} left",
                0.9 * i / len(levels),
            )
    where = f" on {printable(name)[:30]}" if len(instance.resources) > 1 else ""
    panel.set_title(f"Bid price of size {short_text(size)}{where}", parse_math=False)
    whole_ticks(panel)


def simulation_figure(simulation: Simulation) -> Figure:
    """Draw each policy's share of the LP bound, its service rates, and the bid prices."""
    prices = simulation._prices
    figure, axes = panels(3 if isinstance(prices, InstancePrices) else 2, stacked=True)
    _shares(axes[0], simulation)
    _rates(axes[1], simulation)
    if isinstance(prices, InstancePrices):
        _prices(axes[2], prices.instance, prices.tables)
    for panel in axes:
        if panel.get_legend_handles_labels()[0]:
            panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")
    return figure
