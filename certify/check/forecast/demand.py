"""The law of one fare class's demand, Poisson or rounded normal, with each chance rounded down."""

import math
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from certify.arithmetic import fixed_point
from certify.arithmetic.enclosure import Enclosure

_HALF = Fraction(1, 2)


class Demand(NamedTuple):
    """`weights[i]` is at most the chance of `first` + i requests, in multiples of 2^-`bits`."""

    first: int
    weights: list[int]
    bits: int

    @property
    def missing(self) -> int:
        """The chance that the weights do not account for."""
        return (1 << self.bits) - sum(self.weights)

    @property
    def counted(self) -> int:
        """The part of the mean that the weights account for."""
        return sum(n * weight for n, weight in enumerate(self.weights, self.first))

    def capped(self, most: int) -> "Demand":
        """Return the law of the lesser of this demand and `most`."""
        kept = max(most - self.first, 0)
        if kept >= len(self.weights):
            return self
        weights = [*self.weights[:kept], sum(self.weights[kept:])]
        return Demand(min(self.first, most), weights, self.bits)


def reach(bits: int) -> int:
    """Return a number z of standard deviations with e^(−z²/2) < 2^-bits."""
    return math.isqrt(3 * bits // 2) + 1


def poisson_demand(mean: Fraction, most: int, bits: int) -> Demand:
    """Return the law of the lesser of a Poisson number and `most`."""
    if mean > most and (mean - most) ** 2 >= reach(bits) ** 2 * mean:
        # By Chernoff's bound, P(N <= mean − t) <= e^(−t²/(2·mean)).
        return Demand(most, [(1 << bits) - 1], bits)
    (p, q), mode = mean.as_integer_ratio(), math.floor(mean)
    # Going away from the mode, each chance is at most the last. So the n-th is short by under n.
    above, below = [1 << bits + 60], [1 << bits + 60]
    while above[-1]:
        above.append(above[-1] * p // (q * (mode + len(above))))
    while below[-1] and len(below) <= mode:
        below.append(below[-1] * q * (mode + 1 - len(below)) // p)
    scaled = [*below[:0:-1], *above]
    # Each tail starts under `count`, and sums to at most mean + 2 times its start.
    count = len(scaled)
    total = sum(scaled) + count * (count + 2 * (mode + 3))
    return Demand(mode + 1 - len(below), [(x << bits) // total for x in scaled], bits).capped(most)


def normal_counts(mean: Fraction, deviation: Fraction, bits: int) -> range:
    """Return the counts of requests outside which a normal demand has hardly any chance."""
    spread = reach(bits) * deviation
    return range(max(math.floor(mean - spread + _HALF), 0), math.floor(mean + spread + _HALF) + 1)


def normal_demand(mean: Fraction, deviation: Fraction, bits: int) -> Demand:
    """Return the law of a normal number that is rounded to a whole one, and is 0 if negative."""
    counts = normal_counts(mean, deviation, bits)
    if not deviation:
        return Demand(counts.start, [1 << bits], bits)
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
    return Demand(counts.start, [max(weight, 0) for weight in weights], bits)


def normal_mean(demand: Demand, deviation: Fraction) -> Enclosure:
    """Enclose the mean of what `normal_demand` returned."""
    last, unit = demand.first + len(demand.weights) - 1, Fraction(1, 1 << demand.bits)
    beyond = deviation + 1 if deviation else 0  # bounds the mean excess over `last`, in units
    return Enclosure(
        demand.counted * unit, (demand.counted + demand.missing * last + beyond) * unit
    )
