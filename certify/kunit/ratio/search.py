"""Partitions of rising accuracy: a float search, then corrections from precise residuals.

Each correction measures the areas at high precision and solves the linearised problem in floats,
which gains about 13 digits. Nothing here is trusted.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

import numpy as np

from certify.arithmetic.precision import bits_for_digits
from certify.check.ratio.areas_arb import areas
from certify.check.ratio.certificate import working_bits
from certify.kunit.bounds import Estimate
from certify.kunit.ratio.floats import Floats, equal_area_steps, equalising_change
from certify.kunit.ratio.sweep import interpolated_steps
from certify.progress import tracked

_SPARE_PLACES = 3


def _ticks(values: Floats, places: int, total: int) -> list[int]:
    """Round `values` to whole units of 10^-places, and spread the remainder to sum to `total`."""
    ticks = [round(value) for value in (values * 10.0**places).tolist()]
    each, extra = divmod(total - sum(ticks), len(ticks))
    return [tick + each + (i < extra) for i, tick in enumerate(ticks)]


def _residuals(ticks: list[int], places: int, area: Fraction, accuracy: int, goal: int) -> Floats:
    """Return each A_l − area in units of 10^-accuracy, good to about `goal` decimals."""
    bits = working_bits(len(ticks), bits_for_digits(goal) - 10)
    steps = [Fraction(tick, 10**places) for tick in ticks]
    # The checker's bounds are far wider than its true error, so their midpoint is much closer.
    found = tracked(areas(steps, bits), "measuring areas", len(steps))
    target, scale = round(2 * area * 2**bits), 10**accuracy
    return np.array([(low + high - target) * scale / 2 ** (bits + 1) for low, high in found])


def _next_goal(accuracy: int, wanted: int, gain: int) -> int:
    """Return the accuracy to aim for, when each correction adds at most `gain` decimals.

    The last correction should end on `wanted`, so the short one comes first, where it is cheapest.
    """
    corrections = math.ceil((wanted - accuracy) / gain)
    return wanted - (corrections - 1) * gain


def estimates(k: int, digits: int, *, sweep: bool = False) -> Iterator[Estimate]:
    """Yield ever better estimates. With `sweep`, neighbouring k share the search in floats."""
    first_area, steps = interpolated_steps(k) if sweep else equal_area_steps(k)
    gain = 14 - math.ceil(math.log10(k) / 3)
    area, accuracy = Fraction(first_area), gain
    places = accuracy + _SPARE_PLACES
    ticks = _ticks(steps, places, k * 10**places)
    while True:
        if accuracy > digits:
            unit = 10**places
            times = tuple([Fraction(time, unit) for time in accumulate(ticks[:-1])])
            yield Estimate(1 / (1 + area), times, accuracy)
        goal = _next_goal(accuracy, max(digits, accuracy) + 3, gain)
        residuals = _residuals(ticks, places, area, accuracy, goal)
        common, changes = equalising_change(steps, residuals)
        area += Fraction(common) / 10**accuracy
        finer = goal + _SPARE_PLACES
        corrections = _ticks(changes, finer - accuracy, 0)
        scale = 10 ** (finer - places)
        ticks = [tick * scale + change for tick, change in zip(ticks, corrections, strict=True)]
        # Residuals larger than expected show that the last gain was smaller than expected.
        shortfall = math.ceil(math.log10(max(1.0, float(np.abs(residuals).max()))))
        places, accuracy = finer, min(goal, accuracy + max(1, gain - shortfall))
