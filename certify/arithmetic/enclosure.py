"""A pair of rational bounds on a real number."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from certify.arithmetic.text import decimal_text, exact_text
from certify.output.result import Result

MAX_DIGITS = 1000


def round_down(value: Fraction, places: int) -> Fraction:
    """Return the largest number with `places` decimals that is at most `value`."""
    return Fraction(math.floor(value * 10**places), 10**places)


def round_up(value: Fraction, places: int) -> Fraction:
    """Return the least number with `places` decimals that is at least `value`."""
    return -round_down(-value, places)


def places_for(value: Fraction, figures: int) -> int:
    """Return `figures` decimals, or enough for about that many figures if `value` is small."""
    zeros = (value.denominator.bit_length() - value.numerator.bit_length()) * 3 // 10
    return figures + max(0, zeros)


@dataclass(frozen=True, repr=False)
class Enclosure(Result):
    """The closed interval [lower, upper].

    Attributes:
        lower: The lower bound, as a `Fraction`.
        upper: The upper bound.
        digits: The decimals with which both are written, or None to write them exactly.

    >>> from fractions import Fraction
    >>> Enclosure(Fraction(2, 3), Fraction(2, 3)).rounded(4)
    [0.6666, 0.6667]
    """

    lower: Fraction
    upper: Fraction
    digits: int | None = None

    def __post_init__(self) -> None:
        if not self.lower <= self.upper:
            raise ValueError("an enclosure's lower bound exceeds its upper bound")

    def __contains__(self, value: Fraction) -> bool:
        return self.lower <= value <= self.upper

    @property
    def width(self) -> Fraction:
        """The distance between the bounds."""
        return self.upper - self.lower

    def rounded(self, digits: int) -> "Enclosure":
        """Return the tightest enclosure of this one whose bounds have `digits` decimals."""
        return Enclosure(round_down(self.lower, digits), round_up(self.upper, digits), digits)

    def settled(self, digits: int) -> "Enclosure | None":
        """Return `rounded(digits)` if that is at most 10^-digits wide, and otherwise None."""
        rounded = self.rounded(digits)
        return rounded if rounded.width * 10**digits <= 1 else None

    def to_json(self) -> dict[str, str]:
        """Return both bounds as exact strings, under the keys `lower` and `upper`."""
        return {
            key: exact_text(bound) if self.digits is None else decimal_text(bound, self.digits)
            for key, bound in (("lower", self.lower), ("upper", self.upper))
        }

    def __repr__(self) -> str:
        return "[{lower}, {upper}]".format(**self.to_json())


def total(parts: Iterable[Enclosure]) -> Enclosure:
    """Enclose the sum of some enclosed numbers."""
    found = list(parts)
    lower = sum((bounds.lower for bounds in found), Fraction(0))
    return Enclosure(lower, lower + sum(bounds.width for bounds in found))
