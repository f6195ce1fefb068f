"""The options of each outcome in arrays, for policies that look at all of them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.policies.arrays import Integers
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals


def ordered_by(table: OptionTable, ids: Integers, key: Callable[[int], Any]) -> Integers:
    """Put each outcome's options in falling order of a key. Equal ones keep the table's order."""
    ordered, starts = ids.tolist(), np.flatnonzero(np.diff(table.outcome[ids], prepend=-1))
    ends = np.append(starts[1:], len(ids))
    several = ends - starts > 1
    for start, end in zip(starts[several].tolist(), ends[several].tolist(), strict=True):
        ordered[start:end] = sorted(ordered[start:end], key=key, reverse=True)
    return np.array(ordered, np.int64)


class Slots:
    """Gives each of the options `ids` a slot. They must be in the order of their outcomes."""

    def __init__(self, table: OptionTable, ids: Integers) -> None:
        outcomes = table.outcome[ids]
        self.resources = len(table.capacities)
        self.count = np.bincount(outcomes, minlength=len(table.outcomes))
        self.first = self.count.cumsum() - self.count
        self.resource, self.reward = table.resource[ids], table.reward[ids]

    def ranks(self, arrivals: Arrivals) -> tuple[Integers, NDArray[np.bool_]]:
        """Return a row of each arrival's first slot, then of its second, and whether it has one."""
        first, count = self.first.take(arrivals.outcomes), self.count.take(arrivals.outcomes)
        rank = np.arange(count.max())[:, None]
        return np.minimum(first + rank, len(self.resource) - 1), rank < count


def best_slots(slots: Integers, scores: Any) -> tuple[Integers, Integers]:
    """Return the arrivals that have a score of 0 or more, and the first slot with their best."""
    taken = (scores.max(axis=0) >= 0).nonzero()[0]
    rank = scores.argmax(axis=0).take(taken) if len(slots) > 1 else 0
    return taken, slots[rank, taken]
