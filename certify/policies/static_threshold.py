"""The baseline of Chawla, Devanur and Lykouris: one fixed price on each k-unit resource."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from certify.kunit.ratio.static_threshold import static_threshold
from certify.policies.arrays import Floats, Integers
from certify.policies.magician_law import DIGITS
from certify.policies.policy import Policy
from certify.policies.routing import RoutedRule, Routes
from certify.policies.shared_work import SharedWork


def _count_law(chances: Floats, terms: int) -> Floats:
    """Estimate P(N = n) for n < terms, by multiplying the factors 1 − p + p·z in pairs."""
    rows = np.stack([1 - chances, chances], axis=1)
    while len(rows) > 1:
        if len(rows) % 2:
            rows = np.vstack([rows, np.eye(1, rows.shape[1])])
        width = 2 * rows.shape[1] - 1
        length = 1 << (width - 1).bit_length()
        spectra = np.fft.rfft(rows, length)
        rows = np.fft.irfft(spectra[::2] * spectra[1::2], length)[:, : min(width, terms)]
    law: Floats = rows[0, :terms]
    return law


def _chances_of_fewer(chances: Floats, k: int) -> list[float]:
    """Estimate, before each trial, the chance that fewer than k have succeeded."""
    law, result = np.eye(1, min(k, len(chances) + 1))[0], []
    for chance in chances.tolist():
        result.append(float(law.sum()))
        flow = chance * law
        law -= flow
        law[1:] += flow[:-1]
    return result


def _crossing(rising: Callable[[float], float], high: float) -> float | None:
    """Find where a function that starts at −1 crosses 0, by the Illinois method, if it does."""
    (old, at_old), (new, at_new) = (0.0, -1.0), (high, rising(high))
    if at_new < 0:
        return None
    for _ in range(200):
        if abs(at_new) < 1e-12:
            break
        point = new - at_new * (new - old) / (at_new - at_old)
        value = rising(point)
        old, at_old = (new, at_new) if value * at_new < 0 else (old, at_old / 2)
        new, at_new = point, value
    return new


def _calibrate(
    queries: Integers, rewards: Floats, chances: Floats, k: int
) -> tuple[Floats, Floats]:
    """Return the chance that each option clears the price, and that a unit is left for it.

    At that price the chance of not selling out equals the expected share of units sold. A reward
    equal to the price clears it with some probability, so that the two can meet.
    """
    _, trial = np.unique(queries, return_inverse=True)
    levels, rank = np.unique(-rewards, return_inverse=True)
    masses = np.maximum(np.bincount(rank, chances, len(levels)), 1e-300)
    ahead = masses.cumsum() - masses

    def clearing(demand: float) -> Floats:
        shares: Floats = (np.clip(demand - ahead, 0, masses) / masses)[rank]
        return shares

    def buyers(cleared: Floats) -> Floats:
        return np.bincount(trial, chances * cleared).astype(float)

    def sold_less_unsold(demand: float) -> float:
        law = _count_law(buyers(clearing(demand)), k)
        return float(1 - law @ (1 - np.arange(len(law)) / k) - law.sum())

    demand = _crossing(sold_less_unsold, min(float(masses.sum()), k + 1.0))
    cleared = np.ones(len(chances)) if demand is None else clearing(demand)
    left = _chances_of_fewer(buyers(cleared), k)
    return cleared, np.array(left)[trial]


def fixed_price(work: SharedWork) -> Policy:
    """Serve whatever clears the price while units last. The LP routes only if there is a choice."""
    table = work.table
    alone = all(len(outcome.options) <= 1 for outcome in table.outcomes)
    routes, expected, units = [], 0.0, set()
    for ids, grid in zip(table.sized if alone else table.routed, table.grids, strict=True):
        if len(ids):
            k = min(grid.points, len(ids))  # with more units than rows, all are served
            share = 1.0 if alone else table.share[ids]
            demand = table.query[ids], table.reward[ids], table.chance[ids] * share
            cleared, left = _calibrate(*demand, min(grid.points, 2 * k + 1))
            sent, shares = cleared > 0, share * cleared
            routes.append(
                Routes(ids[sent], shares[sent], k, size=1, low=0, high=k - 1, edge=-1, tie=0.0)
            )
            expected += table.expected(ids, shares * left)
            units.add(k)
    guarantees = (static_threshold(k, DIGITS).lower for k in units)
    rule = RoutedRule(table, routes)
    return Policy(rule, min(guarantees, default=Fraction(1)), expected + rule.free_reward)
