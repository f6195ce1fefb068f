"""The static-threshold ratio of Chawla, Devanur and Lykouris: Table 1's earlier lower bound."""

import math

from flint import arb

from certify.arithmetic.balls import midpoint, precision
from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.precision import to_digits
from certify.check.ratio.earlier_bounds import (
    poisson_mass,
    static_threshold_curves,
    static_threshold_from,
)
from certify.roots import newton


def static_threshold(k: int, digits: int) -> Enclosure:
    """Enclose P(N < k) at the Poisson rate where it equals E[min(N, k)]/k.

    >>> static_threshold(8, 6)
    [0.723946, 0.723947]
    """

    def gap(rate: arb) -> tuple[arb, arb]:
        unsold, sold = static_threshold_curves(k, rate)
        return sold - unsold, unsold / k + poisson_mass(k - 1, rate)

    def enclose(bits: int) -> Enclosure:
        with precision(bits):
            rate = newton(gap, arb(k - math.sqrt(k * math.log(k) / 2)), arb(0), arb(k + 1))
        return static_threshold_from(k, midpoint(rate), bits)

    return to_digits(enclose, digits)
