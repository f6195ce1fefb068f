"""The law of a count in integers, with each chance rounded down: Poisson laws, and their sums."""

import math
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.text import integer_text


class CountLaw(NamedTuple):
    """`weights[i]` is at most the chance of the count `first` + i, in multiples of 2^-`bits`."""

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

    def capped(self, most: int) -> "CountLaw":
        """Return the law of the lesser of this count and `most`."""
        kept = max(most - self.first, 0)
        if kept >= len(self.weights):
            return self
        weights = [*self.weights[:kept], sum(self.weights[kept:])]
        return CountLaw(min(self.first, most), weights, self.bits)


def reach(bits: int) -> int:
    """Return a number z of standard deviations with e^(−z²/2) < 2^-bits."""
    return math.isqrt(3 * bits // 2) + 1


def poisson_law(mean: Fraction, most: int, bits: int) -> CountLaw:
    """Return the law of the lesser of a Poisson number and `most`."""
    if not mean:
        return CountLaw(0, [1 << bits], bits)
    if mean > most and (mean - most) ** 2 >= reach(bits) ** 2 * mean:
        # By Chernoff's bound, P(N <= mean − t) <= e^(−t²/(2·mean)).
        return CountLaw(most, [(1 << bits) - 1], bits)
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
    return CountLaw(mode + 1 - len(below), [(x << bits) // total for x in scaled], bits).capped(
        most
    )


def convolved(first: list[int], second: list[int], *, flint: bool) -> list[int]:
    """Return the coefficients of the product of two polynomials. None may be negative."""
    count = len(first) + len(second) - 1
    if flint:
        from flint import fmpz_poly

        found = list(map(int, (fmpz_poly(first) * fmpz_poly(second)).coeffs()))
        return found + [0] * (count - len(found))
    # Each list is written as one long number, with so much room that no sum carries into the next.
    width = len(integer_text((max(first) + 1) * (sum(second) + 1)))
    left, right = (
        Decimal("".join(integer_text(x).zfill(width) for x in numbers))
        for numbers in (first, second)
    )
    digits = f"{Context(MAX_PREC, Emax=MAX_EMAX).multiply(left, right):f}".zfill(width * count)
    return [int(Decimal(digits[width * i : width * (i + 1)])) for i in range(count)]
