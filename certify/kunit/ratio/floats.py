"""Floating-point search for the partition whose areas are all equal. It proves nothing.

Here w is kept newest level first. With D_m = Σ_{n<m} (1 − w[n]), a step of length Δ has area
A(Δ) = Σ_m D_m·P(N_Δ = m), and slope A′(Δ) = Σ_m (1 − w[m])·P(N_Δ = m).

Within a block of steps only the newest levels, the head, are moved. The others follow at its end.
"""

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from certify.progress import working

Floats: TypeAlias = NDArray[np.float64]

_TERMS = 24  # near the optimum every step is below 1.5, where later weights are under 1e-19
_NEGLIGIBLE = 1e-19
_BLOCK = 64  # steps
_REACH = 160  # no deeper level gets to the top within a block
_POWERS = np.arange(_TERMS, dtype=float)
_INVERSE_FACTORIALS = np.array([1 / math.factorial(n) for n in range(_TERMS)])


def first_guess(k: int) -> float:
    """Estimate γ*_k to about three digits, from a fit to its behaviour at large k."""
    return 1 - (0.64808 - 0.1404 / math.sqrt(k)) / math.sqrt(k)


def _weights(step: float) -> Floats:
    weights: Floats = step**_POWERS * _INVERSE_FACTORIALS * math.exp(-step)
    return weights


def _head(levels: Floats) -> Floats:
    """Return a copy of the newest levels, with zeros after them."""
    head = np.zeros(_REACH + _TERMS)
    head[: min(len(levels), _REACH)] = levels[:_REACH]
    return head


def _step(head: Floats, weights: Floats, top: float) -> None:
    """Move the head on by one step, and put `top` above it."""
    head[1:_REACH] = np.correlate(head[: _REACH + _TERMS - 2], weights)
    head[0] = top


def _after_block(levels: Floats, head: Floats, steps: Floats) -> Floats:
    """Return the levels that a block has added, and then the old ones, moved all at once."""
    weights = np.cumprod(np.append(1.0, math.fsum(steps) / np.arange(1, _REACH)))
    old = np.correlate(np.append(levels, np.zeros(_REACH)), weights / math.fsum(weights))
    return np.append(head[: len(steps)], old[:-1])


def _blocks(k: int, label: str) -> Iterator[range]:
    with working(label, k) as task:
        for start in range(0, k, _BLOCK):
            task.done = start
            yield range(start, min(start + _BLOCK, k))


def steps_with_area(area: float, k: int, hints: Floats | None) -> Floats:
    """Solve A_l = area for each step in turn, by Newton's method."""
    steps, w, step, shift = np.empty(k), np.zeros(0), area, 0.0
    rows = np.zeros((2, _TERMS))
    for block in _blocks(k, "searching"):
        head = _head(w)
        for level in block:
            np.subtract(1, head[:_TERMS], out=rows[1])
            rows[1, :-1].cumsum(out=rows[0, 1:])
            # Neighbouring steps are close, and so are their changes since the last pass.
            step = step if hints is None else hints.item(level) + shift
            for _ in range(100):
                value, slope = rows.dot(_weights(step)).tolist()
                correction = min((area - value) / slope, 1.0)
                step += correction
                if abs(correction) < 1e-8 * step:  # the next correction would be its square
                    break
            steps[level] = step
            shift = 0.0 if hints is None or level < 8 else step - hints.item(level)
            _step(head, _weights(step), 1.0)
        w = _after_block(w, head, steps[block])
        w = w[w > _NEGLIGIBLE]
    return steps


def equal_area_steps(k: int) -> tuple[float, Floats]:
    """Estimate the common area and the k steps that fill [0, k], by secant steps in the area."""
    area = 1 / first_guess(k) - 1
    steps = steps_with_area(area, k, None)
    miss = math.fsum(steps) - k
    slope = 1.0923 * math.sqrt(k) - 0.072  # of the total against log(area), from a fit
    following = area * math.exp(-miss / slope) * (1 + 1e-10)
    for _ in range(50):
        next_steps = steps_with_area(following, k, steps)
        next_miss = math.fsum(next_steps) - k
        share = next_miss / (next_miss - miss) if next_miss != miss else 0.0
        best = following + share * (area - following)
        # The error of interpolating between two passes is the product of their distances.
        if abs((best - following) * (best - area)) < 1e-15 * best:
            break
        area, steps, miss, following = following, next_steps, next_miss, best
    return best, next_steps + share * (steps - next_steps)


def equalising_change(steps: Floats, residuals: Floats) -> tuple[float, Floats]:
    """Linearise: return c and step changes of sum 0 that move each A_l by c − residuals[l]."""
    changes = np.empty((2, len(steps)))
    w = np.zeros(0)
    tangents = [w, w]  # one cancels the residuals, and the other raises every area by 1
    for block in _blocks(len(steps), "refining"):
        head, tangent_heads = _head(w), [_head(tangent) for tangent in tangents]
        lengths = steps[block, None]
        poisson = lengths**_POWERS * _INVERSE_FACTORIALS * np.exp(-lengths)
        for level, weights, survival in zip(block, poisson, 1 - poisson.cumsum(1), strict=True):
            _step(head, weights, 1.0)
            drift, slope = head[2 : _REACH + 1] - head[1:_REACH], 1 - head.item(1)
            for i, wanted in enumerate((-residuals.item(level), 1.0)):
                change = (wanted + float(tangent_heads[i][:_TERMS].dot(survival))) / slope
                changes[i, level] = change
                _step(tangent_heads[i], weights, 0.0)
                tangent_heads[i][1:_REACH] += change * drift
        w = _after_block(w, head, steps[block])
        drift, live = np.diff(w[len(block) :], append=0.0), w > _NEGLIGIBLE
        for i in range(2):
            moved = _after_block(tangents[i], tangent_heads[i], steps[block])
            moved[len(block) :] += changes[i, block].sum() * drift
            tangents[i] = moved[live]
        w = w[live]
    common = -math.fsum(changes[0]) / math.fsum(changes[1])
    return common, changes[0] + common * changes[1]
