"""Enclosures of the bounds that γ*_k is compared with."""

import math
from fractions import Fraction

from flint import arb

from certify.arithmetic.balls import ball, enclosure, precision
from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.precision import to_digits
from certify.check.certificate import require


def _one_less_root(n: int, digits: int) -> Enclosure:
    """Enclose 1 − 1/√n, in integers."""
    scale = 10**digits
    floor = math.isqrt(scale**2 // n)
    ceiling = floor if floor**2 * n == scale**2 else floor + 1
    return Enclosure(1 - Fraction(ceiling, scale), 1 - Fraction(floor, scale), digits)


def alaei(k: int, digits: int) -> Enclosure:
    """Enclose Alaei's guarantee 1 − 1/√(k + 3).

    >>> alaei(2, 4), alaei(13, 4)
    ([0.5527, 0.5528], [0.7500, 0.7500])
    """
    return _one_less_root(k + 3, digits)


def simple_bound(k: int, digits: int) -> Enclosure:
    """Enclose the guarantee 1 − 1/√(2k) of docs/mathematics/beyond-the-paper.md."""
    return _one_less_root(2 * k, digits)


def poisson_mass(n: int, rate: arb) -> arb:
    """Enclose P(N = n) for N ~ Poisson(rate), rate > 0."""
    return (n * rate.log() - rate - arb(n + 1).lgamma()).exp()


def correlation_gap(k: int, digits: int) -> Enclosure:
    """Enclose the upper bound 1 − k^k·e^−k/k!. For k = 1 the classical 1/2 takes its place."""
    if k == 1:
        return Enclosure(Fraction(1, 2), Fraction(1, 2), digits)

    def enclose(bits: int) -> Enclosure:
        with precision(bits):
            return enclosure(1 - poisson_mass(k, arb(k)))

    return to_digits(enclose, digits)


def static_threshold_curves(k: int, rate: arb) -> tuple[arb, arb]:
    """Enclose P(N < k) and E[min(N, k)]/k for N ~ Poisson(rate), rate > 0."""
    unsold = rate.gamma_upper(k, regularized=1)
    # E[N; N < k] = rate·P(N < k − 1).
    return unsold, rate * (unsold - poisson_mass(k - 1, rate)) / k + 1 - unsold


def static_threshold_from(k: int, rate: Fraction, bits: int) -> Enclosure:
    """Enclose the static-threshold ratio, the value at which the two curves cross.

    One curve falls with the rate and the other rises, so at any rate the crossing value lies
    between them. For k = 1 they sum to 1, so it is 1/2.
    """
    require(rate > 0, "the rate must be positive")
    if k == 1:
        return Enclosure(Fraction(1, 2), Fraction(1, 2))
    with precision(bits):
        unsold, sold = static_threshold_curves(k, ball(rate))
        return enclosure(unsold.union(sold))
