"""The areas of a partition, in mpmath's intervals: a second opinion.

It shares no arithmetic with `areas_arb` and takes another route. With the newest level first,
w_{l-1}(τ_l + s) = Σ_n w[n]·P(N_s = n), so the outflow over a step of length Δ is
Σ_n w[n]·P(N_Δ > n), for N a Poisson process. No level is ever dropped; a weight past the cut is
replaced by an interval that contains it.
"""

from collections.abc import Sequence
from fractions import Fraction

from certify.arithmetic.intervals import Interval, Intervals, enclosure, require_at_most
from certify.arithmetic.progress import tracked


def _poisson_weights(iv: Intervals, step: Fraction, count: int) -> tuple[list[Interval], Interval]:
    """Return the first weights, and an interval around 0 that contains the sum of any others.

    The others are those among the first `count` that were too small to keep.
    """
    length = iv.number(step)
    weights = [iv.exp(-length)]
    for n in range(1, count):
        weight = weights[-1] * length / n
        if n > 2 * step and enclosure(weight).upper * 2**iv.bits < 1:
            # From here on each weight is at most half of the one before it.
            return weights, iv.around(iv.number(0), 2 * weight)
        weights.append(weight)
    return weights, iv.number(0)


def prove_areas_between(
    steps: Sequence[Fraction], least: Fraction | None, most: Fraction | None, bits: int
) -> None:
    """Prove least <= A_l <= most for every l, or raise. A bound of None is not compared."""
    iv = Intervals(bits)
    w: list[Interval] = []
    for level, step in enumerate(tracked(steps, "checking areas"), 1):
        weights, rest = _poisson_weights(iv, step, len(w))
        outflow, survival = iv.number(0), iv.number(1)
        for n, value in enumerate(w):
            if n < len(weights):
                survival -= weights[n]
            outflow += value * (survival if n < len(weights) else survival + rest)
        if most is not None:
            require_at_most(iv.number(step - most), outflow, f"A_{level} <= 1/lower − 1")
        if least is not None:
            require_at_most(outflow, iv.number(step - least), f"A_{level} >= 1/upper − 1")
        # Every w lies in [0, 1], so the weights past the cut add at most `rest` to an entry.
        moved = [
            sum((a * b for a, b in zip(weights, w[n : n + len(weights)], strict=False)), rest)
            for n in range(len(w))
        ]
        w = [iv.number(1), *moved]
