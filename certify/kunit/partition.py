"""Partitions of rising accuracy: a float search, then corrections from precise residuals.

Each correction measures the areas at high precision and solves the linearised problem in floats,
which gains about 13 digits. Nothing here is trusted.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np

from certify.arithmetic.precision import bits_for_digits
from certify.check.ratio.certificate import working_bits
from certify.kunit.partition_floats import Floats, equal_area_steps, equalising_change
from certify.kunit.partition_midpoints import areas

_SPARE_PLACES = 3


@dataclass(frozen=True)
class Candidate:
    """An estimate of γ*_k with breakpoints, both thought to be good to `accuracy` decimals."""

    gamma: Fraction
    breakpoints: tuple[Fraction, ...]
    accuracy: int


def _ticks(values: Floats, places: int, total: int) -> list[int]:
    """Round `values` to whole units of 10^-places, and spread the remainder to sum to `total`."""
    ticks = [round(value) for value in (values * 10.0**places).tolist()]
    each, extra = divmod(total - sum(ticks), len(ticks))
    return [tick + each + (i < extra) for i, tick in enumerate(ticks)]


def _residuals(ticks: list[int], places: int, area: Fraction, accuracy: int, goal: int) -> Floats:
    """Return each A_l − area in units of 10^-accuracy, good to about `goal` decimals."""
    bits = working_bits(len(ticks), bits_for_digits(goal) - 10)
    steps = [(tick << bits) // 10**places for tick in ticks]
    target = round(area * 2**bits)
    return np.array([(found - target) * 10**accuracy / 2**bits for found in areas(steps, bits)])


def candidates(k: int, digits: int) -> Iterator[Candidate]:
    """Yield ever better candidates, taking care not to overshoot `digits` by much."""
    estimate, steps = equal_area_steps(k)
    gain = 14 - math.ceil(math.log10(k) / 3)
    area, accuracy = Fraction(estimate), gain
    places = accuracy + _SPARE_PLACES
    ticks = _ticks(steps, places, k * 10**places)
    while True:
        if accuracy > digits:
            times = tuple(Fraction(time, 10**places) for time in accumulate(ticks[:-1]))
            yield Candidate(1 / (1 + area), times, accuracy)
        # The short correction comes first, where the precision is lowest and cheapest.
        wanted = max(digits, accuracy) + 3
        goal = accuracy + 1 + (wanted - accuracy - 1) % gain
        residuals = _residuals(ticks, places, area, accuracy, goal)
        common, changes = equalising_change(steps, residuals)
        area += Fraction(common) / 10**accuracy
        finer = goal + _SPARE_PLACES
        corrections = _ticks(changes, finer - accuracy, 0)
        scale = 10 ** (finer - places)
        ticks = [tick * scale + change for tick, change in zip(ticks, corrections, strict=True)]
        # Residuals larger than expected show that the last gain was smaller than expected.
        shortfall = math.ceil(math.log10(max(1.0, float(np.abs(residuals).max()))))
        places, accuracy = finer, min(goal, accuracy + gain - min(shortfall, gain - 1))
