"""Two baselines that see every option of an arrival: greedy, and the optimal dynamic program."""

from itertools import groupby, pairwise

import numpy as np

from certify.policies.market import Choice, Market, by_query
from certify.policies.policy import Arrivals, Block, Floats, Player, Policy
from certify.policies.settings import Settings

CHEAP_STATES = 10**7
MAX_STATES = 10**8


def state_count(market: Market) -> int:
    """Return the size of the dynamic program: rows times utilisations, over all resources."""
    pairs = zip(market.offered, market.reach, strict=True)
    return sum((len(stream) + 1) * (top + 1) for stream, top in pairs)


def _earlier_value(later: Floats, choices: list[Choice], market: Market, *, greedy: bool) -> Floats:
    """Step one query back: return the value of each utilisation before it."""
    value, steps = later.copy(), market.grids[choices[0].resource].steps
    for _, group in groupby(choices, lambda choice: choice.outcome):
        gain = np.zeros(len(later))
        # Greedy takes the first of the best-paid options that fits, so that one is written last.
        for choice in sorted(group, key=lambda choice: (choice.reward, -choice.id)):
            size = steps[choice.size]
            option = float(choice.reward) + later[size:] - later[:-size]
            gain[:-size] = option if greedy else np.maximum(gain[:-size], option)
        value += float(choice.chance) * gain
    return value


class Chooser(Player):
    """Takes the option that fits and gains the most, counting `values` of the future if given.

    The value of utilisation x after a choice's query is values[rows[choice.id] + x].
    """

    def __init__(self, market: Market, values: Floats | None, rows: dict[int, int]) -> None:
        choices = sorted(choice for stream in market.offered for choice in stream)
        outcomes = np.array([choice.outcome for choice in choices], dtype=np.int64)
        self.resources, self.values = len(market.reach), values
        self.count = np.bincount(outcomes, minlength=len(market.outcomes))
        self.first = self.count.cumsum() - self.count
        self.depths = [int(self.count[a:b].max()) for a, b in pairwise(market.first_outcome)]
        self.resource = np.array([choice.resource for choice in choices], dtype=np.int64)
        self.reward = np.array([float(choice.reward) for choice in choices])
        self.size = np.array(
            [market.grids[c.resource].steps[c.size] for c in choices], dtype=np.int64
        )
        self.room = np.array(market.reach, dtype=np.int64)[self.resource] - self.size
        self.row = np.array([rows.get(choice.id, 0) for choice in choices], dtype=np.int64)

    def start(self, runs: int) -> "ChooserBlock":
        return ChooserBlock(self, runs)


class ChooserBlock(Block):
    """A `Chooser` over many runs."""

    def __init__(self, chooser: Chooser, runs: int) -> None:
        self._chooser = chooser
        self._offset = chooser.resource * runs
        self.used = np.zeros(chooser.resources * runs, dtype=np.int64)
        self._rewards = np.zeros(runs)

    def serve(self, arrivals: Arrivals) -> int:
        table = self._chooser
        first, count = table.first.take(arrivals.outcomes), table.count.take(arrivals.outcomes)
        best, best_gain = first, np.zeros(len(first))
        for rank in range(table.depths[arrivals.query]):
            slot = np.minimum(first + rank, len(table.size) - 1)
            level = self.used.take(self._offset.take(slot) + arrivals.runs)
            gain = table.reward.take(slot)
            if table.values is not None:
                # An index that has to be clipped belongs to an option that does not fit.
                here = table.row.take(slot) + level
                after = table.values.take(here + table.size.take(slot), mode="clip")
                gain += after - table.values.take(here, mode="clip")
            better = (rank < count) & (level <= table.room.take(slot)) & (gain > best_gain)
            best, best_gain = np.where(better, slot, best), np.where(better, gain, best_gain)
        taken = best_gain.nonzero()[0]
        slot, runs = best.take(taken), arrivals.runs.take(taken)
        self.used[self._offset.take(slot) + runs] += table.size.take(slot)
        self._rewards[runs] += table.reward.take(slot)
        return len(taken)

    def rewards(self) -> Floats:
        return self._rewards


def greedy(market: Market, _: Settings) -> Policy:
    """Serve every arrival by its best-paid option that still fits. It guarantees nothing."""
    expected = None
    if market.separable and state_count(market) <= MAX_STATES:
        expected = 0.0
        for stream, top in zip(market.offered, market.reach, strict=True):
            value = np.zeros(top + 1)
            for choices in reversed(by_query(stream)):
                value = _earlier_value(value, choices, market, greedy=True)
            expected += float(value[0])
    return Policy(Chooser(market, None, {}), None, expected)


def optimal(market: Market, _: Settings) -> Policy:
    """Play each resource's dynamic program: the best online policy if resources do not compete."""
    streams = [by_query(stream) for stream in market.offered]
    values = np.empty(
        sum(len(stream) * (top + 1) for stream, top in zip(streams, market.reach, strict=True))
    )
    rows: dict[int, int] = {}
    start, expected = 0, 0.0
    for stream, top in zip(streams, market.reach, strict=True):
        value = np.zeros(top + 1)
        for choices in reversed(stream):
            rows.update((choice.id, start) for choice in choices)
            values[start : start + top + 1] = value
            start += top + 1
            value = _earlier_value(value, choices, market, greedy=False)
        expected += float(value[0])
    return Policy(Chooser(market, values, rows), None, expected)
