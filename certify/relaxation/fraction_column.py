"""A long column of fractions, in which equal cells of a table are one object."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from certify.policies.policy import Integers

_ALL = slice(None)


class Column:
    """Looks at each object only once, however many rows hold it."""

    def __init__(self, values: Sequence[Fraction]) -> None:
        self.values = values
        objects = np.fromiter(map(id, values), np.uintp, len(values))
        _, first, inverse = np.unique(objects, return_index=True, return_inverse=True)
        self._first = first[inverse]  # for each row, the first that holds the same object

    def distinct(self, rows: Integers) -> list[Fraction]:
        """Return the objects in these rows."""
        return [self.values[i] for i in sorted(set(self._first[rows].tolist()))]

    def map(
        self, function: Callable[[Fraction], Any], dtype: Any, rows: Integers | slice = _ALL
    ) -> Any:
        """Return an array of the function's results for these rows."""
        first, inverse = np.unique(self._first[rows], return_inverse=True)
        return np.array([function(self.values[i]) for i in first.tolist()], dtype)[inverse]
