"""The areas of a partition, in Arb's balls.

At time τ_l the polynomial `sums` has the coefficients S_j = w_1 + ... + w_j for j < l, lowest
level first. Over a step of length Δ they are convolved with the Poisson(Δ) weights, as the w_j
are. The top sum falls by the outflow ∫ w_{l-1}, and A_l = Δ − outflow. Then w_l = 1 joins them.

Negligible low levels and weights are dropped. A convolution with these weights keeps an error
non-negative and never raises its largest entry, so every true S_j exceeds ours by between 0 and
`dropped`. The outflow is a difference of two such sums; widening it by `dropped` on both sides
therefore encloses the true outflow.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from flint import arb, arb_poly, ctx, fmpq

from certify.arithmetic.balls import precision, rational, require_at_most
from certify.arithmetic.progress import tracked

# How far above the rounding error things are dropped. Any value is sound.
_CUTOFF_BITS = 4


def _poisson_weights(step: arb, needed: int, cutoff: arb) -> tuple[arb_poly, arb]:
    """Return up to `needed` Poisson weights, and a bound on the sum of the needed ones left out."""
    weight, twice = (-step).exp(), 2 * step
    weights = [weight]
    for n in range(1, needed):
        weight = weight * step / n
        if weight < cutoff and twice < n:
            # From here on each weight is at most half of the one before it.
            return arb_poly(weights), 2 * weight
        weights.append(weight)
    return arb_poly(weights), arb(0)


def outflows(steps: Iterable[fmpq]) -> Iterator[arb]:
    """Yield, for each non-negative step in turn, a ball that contains Δ_l − A_l."""
    cutoff = arb(2) ** (_CUTOFF_BITS - ctx.prec)
    sums, levels = arb_poly([]), 0
    before = dropped = arb(0)
    for step in steps:
        weights, tail = _poisson_weights(arb(step), levels, cutoff)
        sums = (sums * weights).truncate(levels)
        # No true S_j exceeds the top one, which is at most before + dropped.
        dropped += tail * (before + dropped)
        negligible = 0
        while negligible < levels and sums[negligible] < cutoff:
            dropped += sums[negligible]
            negligible += 1
        sums, levels = sums.right_shift(negligible), levels - negligible
        after = sums[levels - 1] if levels else arb(0)
        yield before - after + arb(0, 1) * dropped
        sums[levels] = before = after + 1
        levels += 1


def prove_areas_between(
    steps: Sequence[Fraction], least: Fraction | None, most: Fraction | None, bits: int
) -> None:
    """Prove least <= A_l <= most for every l, or raise. A bound of None is not compared."""
    exact = [rational(step) for step in steps]
    low, high = (None if bound is None else rational(bound) for bound in (least, most))
    with precision(bits):
        # Δ − bound is formed exactly, so that A_1 = Δ_1 may meet a bound with equality.
        for level, (step, outflow) in enumerate(
            zip(exact, outflows(tracked(exact, "checking areas")), strict=True), 1
        ):
            if high is not None:
                require_at_most(arb(step - high), outflow, f"A_{level} <= 1/lower − 1")
            if low is not None:
                require_at_most(outflow, arb(step - low), f"A_{level} >= 1/upper − 1")
