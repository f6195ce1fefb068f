"""Exact sums of many terms, without a `Fraction` for each."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

_SHORT_BITS = 4000  # of all the denominators together


def sum_by_denominator(numerators: Mapping[int, int], *, flint: bool = True) -> Fraction:
    """Return Σ numerators[q]/q. Flint is used, if allowed, only where the sum is long."""
    if sum(map(int.bit_length, numerators)) <= _SHORT_BITS:
        common = math.lcm(*numerators)
        return Fraction(sum([p * (common // q) for q, p in numerators.items()]), common)
    if flint:
        from certify.arithmetic.rationals import sum_of_quotients

        return sum_of_quotients(numerators.values(), numerators.keys())
    terms = [Fraction(p, q) for q, p in numerators.items()]
    while len(terms) > 1:  # adding in pairs keeps most of the additions short
        terms = [sum(terms[i : i + 2], Fraction(0)) for i in range(0, len(terms), 2)]
    return terms[0]


def plain_sum(values: Iterable[Fraction], *, flint: bool = True) -> Fraction:
    """Return Σ values."""
    numerators: dict[int, int] = defaultdict(int)
    for p, q in map(Fraction.as_integer_ratio, values):
        numerators[q] += p
    return sum_by_denominator(numerators, flint=flint)


def sum_of_products(pairs: Iterable[tuple[Fraction, Fraction]], *, flint: bool = True) -> Fraction:
    """Return Σ a·b."""
    numerators: dict[int, int] = defaultdict(int)
    for a, b in pairs:
        (p, q), (r, s) = a.as_integer_ratio(), b.as_integer_ratio()
        numerators[q * s] += p * r
    return sum_by_denominator(numerators, flint=flint)


def is_at_most_one(quotients: list[tuple[int, int]], *, flint: bool = True) -> bool:
    """Whether Σ p/q <= 1. Rounding each term up to a multiple of 2^-30 settles most cases."""
    if sum([-(-(p << 30) // q) for p, q in quotients]) <= 2**30:
        return True
    numerators: dict[int, int] = defaultdict(int)
    for p, q in quotients:
        numerators[q] += p
    return sum_by_denominator(numerators, flint=flint) <= 1
