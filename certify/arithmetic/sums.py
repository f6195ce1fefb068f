"""Exact sums of many products, without a `Fraction` for each term."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction


def sum_of_products(pairs: Iterable[tuple[Fraction, Fraction]], *, flint: bool = True) -> Fraction:
    """Return Σ a·b. Flint is used, if allowed, only when there are many denominators."""
    numerators: dict[int, int] = defaultdict(int)
    for a, b in pairs:
        numerators[a.denominator * b.denominator] += a.numerator * b.numerator
    terms = [Fraction(numerator, denominator) for denominator, numerator in numerators.items()]
    if flint and len(terms) > 100:
        from certify.arithmetic.rationals import exact_sum

        return exact_sum(terms)
    while len(terms) > 2:  # adding in pairs keeps most of the additions short
        terms = [sum(terms[i : i + 2], Fraction(0)) for i in range(0, len(terms), 2)]
    return sum(terms, Fraction(0))
