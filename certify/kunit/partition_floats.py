"""Floating-point search for the partition whose areas are all equal. It proves nothing.

Here w is kept newest level first. With D_m = Σ_{n<m} (1 − w[n]), a step of length Δ has area
A(Δ) = Σ_m D_m·P(N_Δ = m), and slope A′(Δ) = Σ_m (1 − w[m])·P(N_Δ = m).
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from certify.arithmetic.progress import tracked

Floats: TypeAlias = NDArray[np.float64]

_TERMS = 24  # near the optimum every step is below 1.5, where later weights are under 1e-19
_NEGLIGIBLE = 1e-19
_POWERS = np.arange(_TERMS, dtype=float)
_INVERSE_FACTORIALS = np.array([1 / math.factorial(n) for n in range(_TERMS)])


def first_guess(k: int) -> float:
    """Estimate γ*_k to about three digits, from a fit to its behaviour at large k."""
    return 1 - (0.64808 - 0.1404 / math.sqrt(k)) / math.sqrt(k)


def _weights(step: float) -> Floats:
    weights: Floats = step**_POWERS * _INVERSE_FACTORIALS * math.exp(-step)
    return weights


def _advance(w: Floats, weights: Floats, top: float, levels: int) -> Floats:
    """Move `levels` levels on by one step and put `top` above them, keeping a zero-padded end."""
    moved = np.zeros(levels + 1 + _TERMS)
    moved[0] = top
    if levels:
        moved[1 : levels + 1] = np.correlate(w[: levels + _TERMS - 1], weights)
    return moved


def _live(w: Floats, levels: int) -> int:
    """Return how many levels are worth keeping."""
    while levels > 1 and w[levels - 1] < _NEGLIGIBLE:
        levels -= 1
    return levels


def _steps_with_area(area: float, k: int, hints: Floats | None) -> Floats:
    """Solve A_l = area for each step in turn, by Newton's method."""
    steps = np.empty(k)
    w, levels, step, shift = np.zeros(_TERMS), 0, area, 0.0
    rows = np.zeros((2, _TERMS))
    for level in tracked(range(k), "searching"):
        np.subtract(1, w[:_TERMS], out=rows[1])
        rows[1, :-1].cumsum(out=rows[0, 1:])
        # Neighbouring steps are close, and so are their changes since the last pass.
        step = step if hints is None else float(hints[level]) + shift
        for _ in range(100):
            value, slope = rows.dot(_weights(step)).tolist()
            correction = min((area - value) / slope, 1.0)
            step += correction
            if abs(correction) < 1e-8 * step:  # the next correction would be its square
                break
        steps[level] = step
        shift = 0.0 if hints is None or level < 8 else step - float(hints[level])
        w = _advance(w, _weights(step), 1.0, levels)
        levels = _live(w, levels + 1)
    return steps


def equal_area_steps(k: int) -> tuple[float, Floats]:
    """Estimate the common area and the k steps that fill [0, k], by secant steps in the area."""
    area = 1 / first_guess(k) - 1
    steps = _steps_with_area(area, k, None)
    miss = math.fsum(steps) - k
    # The total grows by about √k for each unit of log(area).
    following = area * math.exp(-miss / math.sqrt(k)) * (1 + 1e-9)
    for _ in range(50):
        next_steps = _steps_with_area(following, k, steps)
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
    w, levels = np.zeros(_TERMS), 0
    tangents = [np.zeros(_TERMS), np.zeros(_TERMS)]
    for level, (step, residual) in enumerate(zip(steps.tolist(), residuals.tolist(), strict=True)):
        weights = _weights(step)
        survival = 1 - weights.cumsum()
        w = _advance(w, weights, 1.0, levels)
        drift = w[2 : levels + 2] - w[1 : levels + 1]
        slope = 1 - float(w[1])
        # One tangent cancels the residuals; the other raises every area by 1.
        for i, wanted in enumerate((-residual, 1.0)):
            change = (wanted + float(tangents[i][:_TERMS].dot(survival))) / slope
            changes[i, level] = change
            tangents[i] = _advance(tangents[i], weights, 0.0, levels)
            tangents[i][1 : levels + 1] += change * drift
        levels = _live(w, levels + 1)
    common = -math.fsum(changes[0]) / math.fsum(changes[1])
    return common, changes[0] + common * changes[1]
