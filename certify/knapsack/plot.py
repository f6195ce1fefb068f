"""The law of utilisation over time, against Lemma 4 and Theorem 5."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from certify.knapsack.analysis import Analysis
from certify.output.figures import (
    Figure,
    ListedColormap,
    MaxNLocator,
    Normalize,
    ScalarMappable,
    colormaps,
    panels,
    thinned,
    whole_ticks,
)

_SHADES = colormaps["viridis"](np.linspace(0, 0.8, 256))  # its yellow end is too pale to read
_SNAPSHOTS = 24
_MOST_POINTS = 300
_INVARIANTS = 3  # the times at which Lemma 4 is drawn


def knapsack_figure(analysis: Analysis[Any], capacity: Fraction) -> Figure:
    """Draw the law, the invariant and the chance of being empty, at evenly spread times."""
    figure, (laws, invariant, empty) = panels(3)
    horizon, first = len(analysis.gammas), float(analysis.gammas[0]) or 1e-300
    colours = ScalarMappable(Normalize(0, horizon), ListedColormap(_SHADES))
    rows, history = [(0.0, 1.0, 0.0)], []
    for t, step, law in analysis.snapshots(math.ceil(horizon / _SNAPSHOTS)):
        part, whole = (step / capacity).as_integer_ratio()
        x = np.array([used * part / whole for used in law])
        masses = np.array([float(mass) for mass in law.values()])
        total, colour = masses.cumsum(), colours.to_rgba(np.array(t))
        unused = masses[0] if x[0] == 0 else 0.0
        few = np.array(thinned(len(x), _MOST_POINTS))
        laws.step([0, *x[few], 1], [unused, *total[few], 1], where="post", color=colour, lw=1.2)
        history.append((t, x, total, unused))
        rows.append((t, unused, float(x @ masses)))

    laws.set(xlabel="utilisation $x$", ylabel=r"$P(X_t \leq x)$", title="The law after query $t$")
    figure.colorbar(colours, ax=laws, label="query $t$", ticks=MaxNLocator(integer=True))
    b = np.linspace(0, 0.5, _MOST_POINTS + 1)[1:]
    for i in thinned(len(history), _INVARIANTS):
        t, x, total, unused = history[i]
        up_to_b, up_to_mirror = (
            np.append(0.0, total)[x.searchsorted(end + 1e-12)] for end in (b, 1 - b)
        )
        colour = colours.to_rgba(np.array(t))
        invariant.plot(b, up_to_b - unused, color=colour, label=f"after query {t}")
        invariant.plot(b, first * np.exp((up_to_b - up_to_mirror) / first), "--", color=colour)
    invariant.plot([], [], "k--", label=r"bound $\gamma_1 e^{-\mu_t(b, 1-b]/\gamma_1}$")
    invariant.set(xlabel="$b$", ylabel=r"$\mu_t(0, b]$", title="Lemma 4: each mass under its bound")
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
