"""EMSR-b, the heuristic by which revenue managers set protection levels. It is a baseline.

For each class it pools the later classes that pay more into one, with their total demand and their
mean fare. It protects each seat whose *expected marginal seat revenue*, that fare times the chance
that the pool asks for the seat, is above the class's own fare.
"""

import math
from fractions import Fraction
from itertools import accumulate
from statistics import NormalDist

from certify.check.counts import poisson_law
from certify.model.fare_classes import FareClass

MAX_EMSR_CLASSES = 200


def _level(fare: Fraction, pool: list[FareClass], seats: int) -> int:
    mean = sum((own.mean for own in pool), Fraction(0))
    if not mean:
        return 0
    chance = fare * mean / sum(own.fare * own.mean for own in pool)  # at which a seat breaks even
    if all(own.deviation is None for own in pool):
        bits = 64 + math.ceil(1 / chance).bit_length()
        first, weights, _ = poisson_law(mean, seats, bits)
        reached = accumulate(reversed(weights))
        return first + sum(tail > chance * 2**bits for tail in reached) - 1
    variance = sum(own.mean if own.deviation is None else own.deviation**2 for own in pool)
    spread = -NormalDist().inv_cdf(min(max(float(chance), 1e-300), 1 - 1e-16))
    return math.floor(mean + spread * math.sqrt(variance) + 0.5)


def emsr_b_levels(classes: list[FareClass], seats: int) -> list[int]:
    """Return each class's level, from 0 to `seats`. A pool of Poisson classes stays Poisson."""
    pools = ([c for c in classes[i:] if c.fare > own.fare] for i, own in enumerate(classes))
    levels = (_level(own.fare, pool, seats) for own, pool in zip(classes, pools, strict=True))
    return [min(max(level, 0), seats) for level in levels]
