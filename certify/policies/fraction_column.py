"""A long column of fractions, kept as its distinct values and each row's index among them."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from certify.policies.arrays import Integers

_ALL = slice(None)


class FractionColumn:
    """Works on each distinct value only once, however many rows hold it."""

    def __init__(self, values: Sequence[Fraction]) -> None:
        self.values = values
        first: dict[tuple[int, int], int] = {}  # pairs hash far faster than fractions
        pairs = map(Fraction.as_integer_ratio, values)
        # For each row, the first that holds the same value.
        self._first = np.fromiter(map(first.setdefault, pairs, range(len(values))), np.int64)

    def distinct(self, rows: Integers) -> list[Fraction]:
        """Return the values in these rows."""
        return [self.values[i] for i in sorted(set(self._first[rows].tolist()))]

    def pairs(self, other: "FractionColumn", rows: Integers) -> list[tuple[Fraction, Fraction]]:
        """Return the distinct pairs of this column's value and another's, in these rows."""
        found = set(zip(self._first[rows].tolist(), other._first[rows].tolist(), strict=True))
        return [(self.values[i], other.values[j]) for i, j in found]

    def map(
        self, function: Callable[[Fraction], Any], dtype: Any, rows: Integers | slice = _ALL
    ) -> Any:
        """Return an array of the function's results for these rows."""
        first, inverse = np.unique(self._first[rows], return_inverse=True)
        return np.array([function(self.values[i]) for i in first.tolist()], dtype)[inverse]
