"""Interval arithmetic from mpmath's + − × ÷ alone, for a second opinion without flint.

mpmath's own interval `exp` and `log` can exclude the true value, so they are not used.
"""

from fractions import Fraction
from typing import Any, TypeAlias

from mpmath.ctx_iv import MPIntervalContext

from certify.arithmetic.enclosure import Enclosure
from certify.errors import ProofError, UndecidedError

Interval: TypeAlias = Any


def enclosure(value: Interval) -> Enclosure:
    """Return the exact endpoints of a finite interval."""
    ends = []
    for negative, mantissa, exponent, _ in value._mpi_:
        if mantissa == 0 and exponent != 0:  # how mpmath stores infinities and NaN
            raise UndecidedError("an interval is not finite")
        ends.append((-1 if negative else 1) * int(mantissa) * Fraction(2) ** exponent)
    return Enclosure(ends[0], ends[1])


def require_at_most(left: Interval, right: Interval, statement: str) -> None:
    """Prove `left <= right`, which `statement` puts in words, from exact endpoints, or raise."""
    a, b = enclosure(left), enclosure(right)
    if a.upper <= b.lower:
        return
    if a.lower > b.upper:
        raise ProofError(f"it is false that {statement}")
    raise UndecidedError(f"could not decide that {statement}")


class Intervals:
    """Intervals at one precision, in a context that no other code shares."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self._context = MPIntervalContext()
        self._context.prec = bits

    def number(self, value: Fraction | int) -> Interval:
        """Return an interval that contains `value`."""
        return self._context.mpf(value.numerator) / self._context.mpf(value.denominator)

    def around(self, value: Interval, error: Interval) -> Interval:
        """Return an interval that contains every point within `error` of `value`."""
        return value + self._context.mpf([-1, 1]) * error

    def exp(self, value: Interval) -> Interval:
        """Enclose e^value by halving, a Taylor sum with its remainder, and squaring."""
        ends = enclosure(value)
        halvings = int(2 * max(-ends.lower, ends.upper)).bit_length()
        small = value / self.number(2**halvings)
        total = term = self.number(1)
        n = 0
        while enclosure(abs(term)).upper * 2**self.bits > 1:
            n += 1
            term = term * small / n
            total += term
        # As |small| <= 1/2, each later term is at most half of the one before it.
        total = self.around(total, term)
        for _ in range(halvings):
            total *= total
        return total
