"""Floating-point search for the rates that make the ratio against the prophet least.

It proves nothing. The formulas are those of `check.ratio.prophet_bound`.
"""

import math

import numpy as np

from certify.kunit.ratio.floats import Floats, equal_area_steps
from certify.progress import tracked

_LEAST, _MOST = 0.5, 90.0  # of a rate
_WORK = 100_000  # rounds × k
_FLAT = 1e-15  # a round that expects to gain less is the last


def _served(totals: Floats, k: int) -> tuple[Floats, Floats]:
    """Return E[min(k, N)] and its slope P(N < k), for each Poisson mean."""
    counts = np.arange(k)
    factorials = np.array([math.lgamma(n + 1) for n in range(k)])
    masses = np.exp(np.log(totals)[:, None] * counts - totals[:, None] - factorials)
    return k - masses @ (k - counts), masses.sum(axis=1)


def _ratio(totals: Floats) -> tuple[float, Floats]:
    """Return online/prophet and its gradient, in the running sums of the rates."""
    k, rates = len(totals) + 1, np.diff(totals, prepend=0.0)
    terms = int(rates.max() + 9 * math.sqrt(rates.max()) + 13)  # later weights are negligible
    ratios = np.column_stack([np.exp(-rates), rates[:, None] / np.arange(1, terms)])
    weights = ratios.cumprod(axis=1)
    laws, lead = [], np.eye(1, k - 1)[0]
    for row in weights:  # a lead that is too long to be lost is left out
        laws.append(np.convolve(lead, row)[: len(lead)])
        lead = laws[-1][1:]
    deaths, (served, slopes) = np.array([law[0] for law in laws]), _served(totals, k)
    phases_left = k - np.arange(1, k)
    online, prophet = k - deaths @ phases_left, 1 + k - deaths @ (k - served)
    ratio = online / prophet
    # Backward, `worth` is what each lead adds to the ratio through the deaths that it leads to.
    worths = (ratio * (k - served) - phases_left) / prophet
    by_rate, worth = np.empty(k - 1), np.zeros(0)
    for i in reversed(range(k - 1)):
        padded = np.concatenate([worths[i : i + 1], worth, np.zeros(terms - 1)])
        count = len(laws[i])
        by_rate[i] = (padded[1 : count + 1] - padded[:count]) @ laws[i]
        worth = np.correlate(padded, weights[i])
    return float(ratio), -np.diff(by_rate, append=0.0) - ratio * deaths * slopes / prophet


def _allowed(totals: Floats) -> Floats:
    return np.diff(totals, prepend=0.0).clip(_LEAST, _MOST).cumsum()


def best_rates(k: int) -> Floats:
    """Descend by BFGS from the steps of γ*_k's partition, reversed and without the first."""
    totals = equal_area_steps(k)[1][:0:-1].cumsum()
    ratio, gradient = _ratio(totals)
    # At first, a sum of rates is taken to bend the ratio less the less likely the walk is alive.
    inverse = np.diag(4.0 * k * np.arange(1, k) ** 0.5)
    for _ in tracked(range(_WORK // k), "searching for rates"):
        direction = -inverse @ gradient
        while -(gradient @ direction) > _FLAT:
            move = _allowed(totals + direction) - totals
            next_ratio, next_gradient = _ratio(totals + move)
            if next_ratio < ratio + 1e-4 * (gradient @ direction):
                break
            direction /= 2
        else:
            break
        change = next_gradient - gradient
        if (bend := move @ change) > 0:
            image = inverse @ change
            inverse += np.outer(move, move * (1 + change @ image / bend) - image) / bend
            inverse -= np.outer(image, move) / bend
        totals, ratio, gradient = totals + move, next_ratio, next_gradient
    return np.diff(totals, prepend=0.0)
