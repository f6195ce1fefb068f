"""The baseline that serves every arrival by its best-paid option that still fits."""

import math
from collections import defaultdict
from functools import lru_cache

import numpy as np

from certify.check.instance.tables import WORD_BITS, Ladder
from certify.policies.arrays import Integers
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, BookedRuns, Player, Policy, RunBlock, Served
from certify.policies.shared_work import SharedWork
from certify.policies.slots import Slots, best_slots, ordered_by
from certify.progress import tracked

_KEPT_MOVES = 10**6  # sizes × levels


def _best_first(table: OptionTable, ids: Integers) -> Integers:
    """Order each outcome's options by exact reward. Equal ones keep the table's order."""
    return ordered_by(table, ids, table.rewards.values.__getitem__)


class Greedy(Player):
    """The rule, for resources of so many steps."""

    def __init__(self, table: OptionTable, rooms: list[int]) -> None:
        ids = _best_first(table, table.earning)
        self.slots = Slots(table, ids)
        # Sizes on a very fine grid are Python's integers, so none is ever rounded.
        self.size = table.steps[ids].astype(
            object if max(rooms) >> WORD_BITS else table.steps.dtype
        )
        self.room = np.array(rooms, dtype=self.size.dtype)[self.slots.resource] - self.size

    def start(self, runs: int) -> RunBlock:
        return _GreedyBlock(self, runs)


class _GreedyBlock(BookedRuns):
    def __init__(self, player: Greedy, runs: int) -> None:
        super().__init__(player.slots.resource, player.slots.resources, runs, player.size.dtype)
        self._player = player

    def serve(self, arrivals: Arrivals) -> Served:
        player = self._player
        slots, exists = player.slots.ranks(arrivals)
        if not len(slots):
            return Served()
        level = self.used.take(self.offset.take(slots) + arrivals.runs)
        fits = exists & (level <= player.room.take(slots))
        taken, slot = best_slots(slots, fits.view(np.int8) - 1)
        runs = arrivals.runs.take(taken)
        self.used[self.offset.take(slot) + runs] += player.size.take(slot)
        self.earned[runs] += player.slots.reward.take(slot)
        return Served(taken)


def _expected(table: OptionTable, ids: Integers, ladder: Ladder) -> float:
    """Estimate greedy's mean reward on a resource that competes with no other."""
    ids = _best_first(table, ids)
    # An option is taken where it fits and its outcome's better ones, of at least `blocker`
    # steps, do not. Options that agree in both are added up: their chance, and chance × reward.
    sums: dict[int, dict[tuple[int, float], list[float]]] = defaultdict(dict)
    chances = table.chance[ids]
    columns = (
        table.query[ids],
        table.outcome[ids],
        table.steps[ids],
        chances,
        chances * table.reward[ids],
    )
    outcome, blocker = -1, math.inf
    for t, n, size, chance, gain in zip(*(column.tolist() for column in columns), strict=True):
        if n != outcome:
            outcome, blocker = n, math.inf
        if size < blocker:
            total = sums[t].setdefault((size, blocker), [0.0, 0.0])
            total[0], total[1], blocker = total[0] + chance, total[1] + gain, size
    later = np.zeros(len(ladder.levels))
    moves = lru_cache(_KEPT_MOVES // len(later))(ladder.moves_by_steps)
    for t in tracked(list(reversed(sums)), "valuing greedy"):
        value = later.copy()
        for (size, blocker), (chance, gain) in sums[t].items():
            count, after = moves(size)
            done = 0 if blocker == math.inf else moves(int(blocker))[0]
            value[done:count] += gain + chance * (later[after][done:] - later[done:count])
        later = value
    return float(later[0])


def greedy(work: SharedWork) -> Policy:
    """Serve every arrival by its best-paid option that still fits. It guarantees nothing."""
    table = work.table
    expected = None
    if table.separable and (ladders := work.full_tables.ladders):
        pairs = zip(table.offered, ladders, strict=True)
        expected = sum(_expected(table, ids, ladder) for ids, ladder in pairs)
    return Policy(Greedy(table, table.reach), None, expected, table.rounding)
