"""The law of a normal demand, with each chance rounded down."""

import math
from fractions import Fraction
from itertools import pairwise

from certify.arithmetic import fixed_point
from certify.arithmetic.enclosure import Enclosure
from certify.check.counts import CountLaw, reach

_HALF = Fraction(1, 2)


def normal_counts(mean: Fraction, deviation: Fraction, bits: int) -> range:
    """Return the counts of requests outside which a normal demand has hardly any chance."""
    spread = reach(bits) * deviation
    return range(max(math.floor(mean - spread + _HALF), 0), math.floor(mean + spread + _HALF) + 1)


def normal_demand(mean: Fraction, deviation: Fraction, bits: int) -> CountLaw:
    """Return the law of a normal number that is rounded to a whole one, and is 0 if negative."""
    counts = normal_counts(mean, deviation, bits)
    if not deviation:
        return CountLaw(counts.start, [1 << bits], bits)
    fine = bits + fixed_point.GUARD_BITS
    end = reach(bits) << fine
    # The count n begins at (n − 1/2 − mean)/deviation, which is (n·step − start)/under.
    (a, b), (c, d) = (mean + _HALF).as_integer_ratio(), deviation.as_integer_ratio()
    step, start, under = b * d << fine, a * d << fine, b * c
    edges = [-end, *((n * step - start) // under for n in counts[1:]), end]
    areas = fixed_point.bell_areas(map(abs, edges), fine)
    signed = [areas[edge] if edge >= 0 else -areas[-edge] for edge in edges]
    # The curve's two tails hold under 2^-bits of its area, and the errors are far smaller still.
    weights = (((high - low) << bits) // (2 * areas[end]) - 2 for low, high in pairwise(signed))
    return CountLaw(counts.start, [max(weight, 0) for weight in weights], bits)


def normal_mean(demand: CountLaw, deviation: Fraction) -> Enclosure:
    """Enclose the mean of what `normal_demand` returned."""
    last, unit = demand.first + len(demand.weights) - 1, Fraction(1, 1 << demand.bits)
    beyond = deviation + 1 if deviation else 0  # bounds the mean excess over `last`, in units
    return Enclosure(
        demand.counted * unit, (demand.counted + demand.missing * last + beyond) * unit
    )
