"""Times of rising accuracy: those in floats, corrected from precise costs. Not trusted."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from certify.arithmetic.precision import bits_for_digits
from certify.check.ratio.prophet_ratio import cost_bits, costs
from certify.kunit.bounds import Estimate
from certify.kunit.prophet.floats import newton_pass
from certify.kunit.ratio.floats import Floats
from certify.progress import tracked

_SPARE_ROUNDS = 10
_GAIN = 16  # decimals that a correction in floats can add, at most


def estimates(start: Floats, digits: int) -> Iterator[Estimate]:
    """Yield ever better times, each with an estimate of the ratio that they bracket."""
    k, places = len(start) + 1, _GAIN
    times = [Fraction(round(time * 10**places), 10**places) for time in start.tolist()]
    for _ in range(digits + _SPARE_ROUNDS):  # a search that makes no headway must end
        bits = cost_bits(k, bits_for_digits(places + _GAIN if places < digits else places + 4))
        found = [low + high for low, high in tracked(costs(times, bits), "measuring costs", k)]
        least, spread = min(found), max(found) - min(found) + 1
        # The ratio is within 10^-accuracy of its estimate.
        accuracy = math.floor((bits + 1 - spread.bit_length()) * math.log10(2))
        if accuracy > digits:
            yield Estimate(Fraction(4 << bits, least + max(found)), tuple(times), accuracy)
        change = newton_pass(start, np.array([(cost - least) / spread for cost in found])).change
        places = max(accuracy, 0) + _GAIN
        scale = Fraction(spread * 10**places, 2 << bits)
        moved = (
            time * 10**places + Fraction(x) * scale
            for time, x in zip(times, change.tolist(), strict=True)
        )
        times = [Fraction(round(time), 10**places) for time in moved]
