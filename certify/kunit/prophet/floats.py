"""Newton's method in floating point, for the times that make all costs equal. It proves nothing.

The costs are those of `check.ratio.prophet_ratio`. The cost g_n depends on s_1 … s_{n+1} alone, so
one pass over the stack of masses solves the linearised equations, one time after another.
"""

import math
from typing import NamedTuple

import numpy as np

from certify.kunit.ratio.floats import Floats, equal_area_steps
from certify.progress import tracked

_NEGLIGIBLE = 1e-22
_MOST_ROUNDS = 30


class Pass(NamedTuple):
    """The costs at some times, and the change of the times that would make them all `common`."""

    costs: Floats
    common: float
    change: Floats


def _poisson(mean: float) -> tuple[int, Floats]:
    """Return the least count that matters, and the chances from there on."""
    reach = 10 * math.sqrt(mean) + 22
    first = max(int(mean - reach), 0)
    chances = np.cumprod(np.append(1.0, mean / np.arange(first + 1, int(mean + reach))))
    return first, chances / chances.sum()


def _served(k: int, time: float) -> tuple[float, float, float]:
    """Return f(s) − s, which is small and so keeps its digits; φ(s); and φ′(s)."""
    first, chances = _poisson(time)
    excess = chances[k - first :]
    edge = chances[k - 1 - first] if k - first <= len(chances) else 0.0
    return -float(excess @ np.arange(len(excess))), 1 - float(excess.sum()), -float(edge)


def newton_pass(times: Floats, residuals: Floats | None = None) -> Pass:
    """Linearise at these times. `residuals` may stand in for the costs, in any scale."""
    k, listed = len(times) + 1, [*times.tolist(), 0.0]
    # The rows are the masses, and their changes: one that cancels the costs, and one that adds 1.
    stack, costs, slopes, moves = np.zeros((3, 0)), np.empty(k), np.empty(k), np.empty((k, 2))
    earlier, f_before = 0.0, float(k)
    for n, time in enumerate(listed):
        outflow, top = np.zeros(3), 0.0
        if n:
            _, weights = _poisson(earlier - time)
            moved = np.array([np.convolve(row, weights) for row in stack])
            outflow, top = moved[:, stack.shape[1] :].sum(axis=1), moved[0, stack.shape[1] - 1]
            stack = moved[:, int((moved[0] > _NEGLIGIBLE).argmax()) : stack.shape[1]]
        f, phi, slope = _served(k, time)
        costs[n] = phi + (f_before - f) + (earlier - time) - outflow[0]
        slopes[n] = slope - phi + top  # of g_n against s_{n+1}, and of the new mass likewise
        moves[n] = outflow[1] - (costs[n] if residuals is None else residuals[n]), outflow[2] + 1
        stack = np.column_stack([stack, [phi, *moves[n]]])
        earlier, f_before = time, f
    common = -moves[-1, 0] / moves[-1, 1]  # as the last time stays 0
    return Pass(costs, common, (moves @ [1.0, common] / slopes)[:-1])


def best_times(k: int) -> Floats:
    """Estimate the times. The search starts from those of γ*_k's partition, counted backward."""
    times = equal_area_steps(k)[1][:0:-1].cumsum()[::-1] if k > 1 else np.zeros(0)
    for _ in tracked(range(_MOST_ROUNDS if k > 1 else 0), "searching for times"):
        change = newton_pass(times).change
        # No gap between two times may shrink or grow by more than half in one round.
        gaps, shifts = np.diff(times, append=0.0), np.diff(change, append=0.0)
        times = times + change / max(1.0, 2 * float(np.abs(shifts / gaps).max()))
        if np.abs(change).max() < 1e-8:  # the next change would be about its square
            break
    return times
