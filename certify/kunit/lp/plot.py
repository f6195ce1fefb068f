"""The primal and the dual of the k-unit LP over time."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from certify.arithmetic.balls import ball, precision
from certify.check.lp.columns import Column
from certify.kunit.lp.result import LpEstimate, LpSolution, MagicianSolution
from certify.output.figures import Axes, Figure, colormaps, panels, thinned, whole_ticks

_MOST_LEVELS = 10


def _levels(k: int) -> list[tuple[int, tuple[float, float, float, float]]]:
    """Return the levels to draw, each with its colour."""
    chosen = np.unique(np.linspace(1, k, min(k, _MOST_LEVELS)).round()).astype(int).tolist()
    return [(level, colormaps["viridis"](0.85 * (level - 1) / max(k - 1, 1))) for level in chosen]


def _heights(columns: Sequence[Column], row: int, scale: Fraction = Fraction(1)) -> list[float]:
    """Return one row of exact columns in floats, without reducing any fraction."""
    with precision(64):
        factor = ball(1 / scale)
        return [
            min(float(factor * values[row] / unit), 1e300) if row < len(values) else 0.0
            for values, unit in columns
        ]


def _primal(panel: Axes, result: MagicianSolution) -> None:
    times = thinned(len(result.p) + 1)
    for level, colour in _levels(result.k):
        reached = np.cumsum([0.0, *_heights(result.primal.x, level - 1)])
        panel.plot(times, reached[times], color=colour, label=f"$l = {level}$")
    panel.axhline(float(1 - result.theta), color="C3", linestyle="--", label=r"$1 - \theta$")
    panel.set(ylabel="P(at least $l$ served)", title=r"Primal: the running sums of $x_{l,t}$")


def _dual(panel: Axes, result: LpSolution | LpEstimate) -> None:
    shown = thinned(len(result.p) if isinstance(result, LpSolution) else len(result.xi))
    edges = [0, *(t + 1 for t in shown)]
    if isinstance(result, LpSolution):
        dual = result.certificate.dual
        columns = [dual.columns[t] for t in shown]
        rewards = _heights(columns, 0, dual.scale)
        for level, colour in _levels(result.k):
            prices, label = _heights(columns, level, dual.scale), rf"$\beta_{{{level},t}}$"
            panel.stairs(prices, edges, baseline=None, color=colour, label=label)
    else:
        rewards = [min(result.xi[t], 1e300) for t in shown]
    panel.stairs(rewards, edges, baseline=None, color="C3", linewidth=2, label=r"$\xi_t$")
    title = "Dual" if isinstance(result, LpSolution) else "Dual (floating-point estimate)"
    rest = max((value for value in rewards if value < max(rewards)), default=0)
    if max(rewards) > 3 * rest > 0:
        panel.set_ylim(-0.03 * rest, 1.3 * rest)
        title += f"; the highest price, {max(rewards):.3g}, is off the scale"
    panel.set(ylabel="price", title=title)


def lp_figure(result: MagicianSolution | LpEstimate) -> Figure:
    """Draw whichever of the primal and the dual the result has."""
    figure, axes = panels(2 if isinstance(result, LpSolution) else 1, stacked=True)
    if isinstance(result, MagicianSolution):
        _primal(axes[0], result)
    if isinstance(result, LpSolution | LpEstimate):
        _dual(axes[-1], result)
    for panel in axes:
        panel.set_xlabel("query $t$")
        whole_ticks(panel)
        panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")
    return figure
