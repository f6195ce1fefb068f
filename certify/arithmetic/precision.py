"""Raising the working precision until a question is decided."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from certify.arithmetic.enclosure import Enclosure
from certify.errors import UndecidedError

MAX_PRECISION = 1 << 14

T = TypeVar("T")


def bits_for_digits(digits: int) -> int:
    """Return the number of bits that carry `digits` decimals."""
    return math.ceil(digits * math.log2(10))


def bits_for_width(width: Fraction) -> int:
    """Return roughly the number of bits that resolve a distance of `width`, or 0 for none."""
    return max(0, width.denominator.bit_length() - width.numerator.bit_length()) if width else 0


def with_rising_precision(attempt: Callable[[int], T], start: int, cap: int = MAX_PRECISION) -> T:
    """Return `attempt(bits)`, doubling `bits` each time that it is undecided, up to `cap`."""
    bits = min(start, cap)
    while True:
        try:
            return attempt(bits)
        except UndecidedError as error:
            if bits >= cap:
                raise UndecidedError(f"undecided at the cap of {cap} bits: {error}") from None
            bits = min(2 * bits, cap)


def to_digits(enclose: Callable[[int], Enclosure], digits: int) -> Enclosure:
    """Return bounds with `digits` decimals, at most 10^-digits apart, from `enclose(bits)`."""

    def attempt(bits: int) -> Enclosure:
        if settled := enclose(bits).settled(digits):
            return settled
        raise UndecidedError(f"decimal {digits} is not settled")

    return with_rising_precision(attempt, bits_for_digits(digits) + 48)
