"""Long rationals through flint, whose products and gcd are far faster than Python's."""

import math
import numbers
import operator
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from certify.arithmetic.balls import rational


@dataclass(frozen=True)
class _LowestTerms:
    """A `Fraction` copies any `Rational` without reducing it a second time."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


def to_fraction(value: fmpq) -> Fraction:
    """Return flint's rational as Python's."""
    terms: Any = _LowestTerms(int(value.p), int(value.q))
    return Fraction(terms)


def as_float(value: Fraction) -> float:
    """Return `float(value)`, in under half the time."""
    numerator, denominator = value.as_integer_ratio()
    return numerator / denominator


def reduced(numerator: fmpz | int, denominator: fmpz | int) -> Fraction:
    """Return the quotient of two long integers."""
    return to_fraction(fmpq(numerator, denominator))


def _paired_sum(terms: list[fmpq]) -> Fraction:
    """Add in pairs, which stays fast when the denominators have nothing in common."""
    while len(terms) > 1:
        odd = terms[-1:] if len(terms) % 2 else []
        terms = [*map(operator.add, terms[::2], terms[1::2]), *odd]
    return to_fraction(terms[0]) if terms else Fraction(0)


def exact_sum(values: Iterable[Fraction | fmpq]) -> Fraction:
    """Return the sum of many rationals."""
    return _paired_sum([v if isinstance(v, fmpq) else rational(v) for v in values])


def sum_of_quotients(numerators: Iterable[int], denominators: Iterable[int]) -> Fraction:
    """Return the sum of many quotients of integers."""
    return _paired_sum(list(map(fmpq, numerators, denominators)))


def common_denominator(values: Iterable[Fraction]) -> int:
    """Return the least common denominator."""
    common = fmpz(1)
    for denominator in {value.denominator for value in values}:
        common = common.lcm(denominator)
    return int(common)


def common_step(values: Collection[Fraction]) -> Fraction:
    """Return the largest rational of which every value is a whole multiple, or 0 for no values."""
    return Fraction(math.gcd(*(value.numerator for value in values)), common_denominator(values))
