"""The law of utilisation over time, against Lemma 4 and Theorem 5."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from certify.knapsack.analysis import Analysis
from certify.reports.plots.canvas import panels, thinned, whole_ticks

_SNAPSHOTS = 24
_MOST_POINTS = 300


def knapsack_figure(analysis: Analysis[Any], capacity: Fraction) -> Figure:
    """Draw the law, the invariant and the chance of being empty, at evenly spread times."""
    figure, (laws, invariant, empty) = panels(3)
    horizon, first = len(analysis.gammas), float(analysis.gammas[0]) or 1e-300
    colours = ScalarMappable(Normalize(0, horizon), "viridis")
    rows, widest = [(0.0, 1.0, 0.0)], 1.0
    for t, step, law in analysis.snapshots(math.ceil(horizon / _SNAPSHOTS)):
        part, whole = (step / capacity).as_integer_ratio()
        x = np.array([used * part / whole for used in law])
        masses = np.array([float(mass) for mass in law.values()])
        total, colour = masses.cumsum(), colours.to_rgba(np.array(t))
        unused = masses[0] if x[0] == 0 else 0.0
        few = np.array(thinned(len(x), _MOST_POINTS))
        laws.step([0, *x[few], 1], [unused, *total[few], 1], where="post", color=colour, lw=1.2)
        b = few[(x[few] > 0) & (x[few] <= 0.5)]
        middle = (total[x.searchsorted(1 - x[b] + 1e-12) - 1] - total[b]) / first
        invariant.plot(middle, (total[b] - unused) / first, "o", color=colour, ms=4)
        widest = max([widest, *middle])
        rows.append((t, unused, float(x @ masses)))

    laws.set(xlabel="utilisation $x$", ylabel=r"$P(X_t \leq x)$", title="The law after query $t$")
    figure.colorbar(colours, ax=laws, label="query $t$")
    span = np.linspace(0, 1.1 * widest, 100)
    invariant.plot(span, np.exp(-span), color="C3", label="the bound, $e^{-x}$")
    invariant.set(
        xlabel=r"$\mu_t(b, 1-b]\,/\,\gamma_1$",
        ylabel=r"$\mu_t(0, b]\,/\,\gamma_1$",
        title=r"Lemma 4, at the atoms $b \leq 1/2$",
    )
    times, chances, mean = np.array(rows).T
    bound = np.minimum(1 - first - mean, 1 - 2 * mean - first * np.exp(-2 * mean / first))
    empty.plot(times, chances, "o-", ms=3, label="$P(X_t = 0)$")
    empty.plot(times, bound, color="C3", label="Theorem 5's bound")
    shown = thinned(horizon)
    empty.plot(shown, [float(analysis.gammas[t]) for t in shown], "k:", label=r"$\gamma_{t+1}$")
    empty.set(xlabel="query $t$", ylabel="probability", title="The chance of being empty")
    whole_ticks(empty)
    invariant.legend()
    empty.legend()
    return figure
