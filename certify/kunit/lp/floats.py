"""θ*(p) in floating point, in memory linear in k + T. It proves nothing.

The primal and the dual are each computed one level at a time, vectorised over the queries.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from certify.arithmetic.rationals import as_float
from certify.kunit.ratio.floats import Floats


class FloatSolution(NamedTuple):
    """Estimates of θ*, the breakpoints t_2 ... t_k and ξ."""

    theta: float
    breakpoints: list[int]
    xi: Floats


def _relax(start: float, rates: Floats, targets: Floats) -> Floats:
    """Return v_0 = start and v_{i+1} = v_i + rates_i·(targets_i − v_i), by repeated doubling."""
    values = np.concatenate(([start], rates * targets))
    kept = np.concatenate(([0.0], 1 - rates))
    span = 1
    while span < len(values):
        values[span:] += kept[span:] * values[:-span]
        kept[span:] *= kept[:-span]
        span *= 2
    return values


def _breakpoints(p: Floats, k: int, theta: float) -> list[int]:
    """Return the times at which Algorithm 1 moves on from each level."""
    times: list[int] = []
    start = 0
    below = np.zeros(len(p))  # u_{l-1} before each query from `start` on
    while len(times) < k - 1:
        rising = 1 - np.cumsum(p[start:] * (theta - below))
        spent = np.flatnonzero(rising < theta)
        if not len(spent):
            break
        used = int(spent[0]) + 1
        start += used
        times.append(start)
        below = _relax(rising[used - 1], p[start:], below[used:])[:-1]
    return times + [len(p)] * (k - 1 - len(times))


def _dual(p: Floats, breakpoints: list[int]) -> tuple[float, Floats]:
    """Return the recursive dual's objective and ξ, both scaled to Σ p·ξ = 1. It needs p_T > 0."""
    horizon = len(p)
    edges = [0, *(min(time, horizon - 1) for time in breakpoints), horizon - 1]
    backward = p[-2::-1]
    xi = np.empty(horizon)
    xi[-1] = 1 / p[-1]
    objective = price = 1.0  # the objective is Σ_l G_l at time 0
    above = np.empty(0)  # G_{l+1} from the last query but one, backward
    for level in range(len(edges) - 1, 0, -1):
        xi[edges[level - 1] : edges[level]] = price
        if level > 1:
            length = horizon - 1 - edges[level - 1]
            targets = np.concatenate((above, np.full(length - len(above), price)))
            values = _relax(0.0, backward[:length], targets)
            above, price = values[:-1], float(values[-1])
            objective += price
    weight = float(p @ xi)
    return objective / weight, xi / weight


def solve_in_floats(chances: Sequence[Fraction], k: int) -> FloatSolution:
    """Estimate the optimum.

    The dual's objective at θ's breakpoints is Newton's step on a concave, piecewise linear
    function. After the first step θ only falls, so the search ends when it stops falling.
    """
    # A positive probability too small for a float must not read as 0.
    p = np.array([max(as_float(a), 1e-300) if a else 0.0 for a in chances])
    if not p.any():
        return FloatSolution(1.0, [len(p)] * (k - 1), p)
    live = p[: np.flatnonzero(p)[-1] + 1]
    theta = min(1.0, k / (1 + float(p.sum())))
    for attempt in range(200):
        breakpoints = _breakpoints(p, k, theta)
        bound, xi = _dual(live, breakpoints)
        if attempt and bound >= theta:
            break
        theta = min(bound, 1.0)
    return FloatSolution(theta, breakpoints, np.pad(xi, (0, len(p) - len(live))))
