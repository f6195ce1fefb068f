"""Vectors of rationals as integers over one denominator, which spares a gcd for each entry."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from certify.errors import InputError

# Python's int or flint's fmpz. The two mix freely, and nothing here needs flint to be present.
Integer: TypeAlias = Any

MAX_COLUMN_BITS = 2_000_000


class Column(NamedTuple):
    """The numbers numerators[i]/denominator, followed by as many zeros as the reader needs."""

    numerators: Sequence[Integer]
    denominator: Integer

    def in_python_integers(self) -> "Column":
        """Return the same column with no flint number in it."""
        return Column([int(value) for value in self.numerators], int(self.denominator))


def cofactors(first: Integer, second: Integer) -> tuple[Integer, Integer]:
    """Return the least f and g with first·f == second·g."""
    if first == second:
        return 1, 1
    divisor = first.gcd(second) if hasattr(first, "gcd") else math.gcd(first, int(second))
    if first.bit_length() + second.bit_length() - divisor.bit_length() > MAX_COLUMN_BITS:
        raise InputError(f"a common denominator is past the limit of {MAX_COLUMN_BITS:,} bits")
    return second // divisor, first // divisor


def scaled(values: Sequence[Integer], factor: Integer) -> list[Integer]:
    """Return each value times `factor`, as a new list."""
    return list(values) if factor == 1 else [factor * value for value in values]


def column_of(pairs: Sequence[tuple[int, int]]) -> Column:
    """Return the column with these numerators and positive denominators."""
    common = 1
    for _, denominator in pairs:
        common *= cofactors(common, denominator)[0]
    numerators = [numerator * (common // denominator) for numerator, denominator in pairs]
    while numerators and not numerators[-1]:
        numerators.pop()
    return Column(numerators, common)
