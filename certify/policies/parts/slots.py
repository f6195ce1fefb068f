"""The options of each outcome in arrays, for policies that look at all of them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from certify.policies.policy import Arrivals
from certify.relaxation.arrays import Integers
from certify.relaxation.option_table import OptionTable


class Slots:
    """Gives each of the options `ids` a slot. They must be in the order of their outcomes."""

    def __init__(self, table: OptionTable, ids: Integers) -> None:
        outcomes = table.outcome[ids]
        self.resources = len(table.capacities)
        self.count = np.bincount(outcomes, minlength=len(table.outcomes))
        self.first = self.count.cumsum() - self.count
        self.resource, self.reward = table.resource[ids], table.reward[ids]

    def ranks(self, arrivals: Arrivals) -> Iterator[tuple[Integers, NDArray[np.bool_]]]:
        """Yield each arrival's first slot, then its second and so on, and whether it has one."""
        first, count = self.first.take(arrivals.outcomes), self.count.take(arrivals.outcomes)
        for rank in range(count.max()):
            yield np.minimum(first + rank, len(self.resource) - 1), rank < count
