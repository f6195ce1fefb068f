"""The policy that plays the checker's tables. It decides in integers."""

from fractions import Fraction

import numpy as np

from certify.check.instance.tables import BidPrices, Row, in_units, proved_floor
from certify.policies.parts.slots import Slots
from certify.policies.policy import Arrivals, Block, Deployable, Served
from certify.relaxation.arrays import Floats
from certify.relaxation.option_table import OptionTable


class PriceRule(Deployable):
    """Takes the first option of largest gain among those that fit, unless the gain is negative.

    A resource's state is the index i of its level. The option in slot s moves it to
    `moves[move[s] + i]`, or does not fit if that is −1. Its table is `values[row[s] + i]`.
    """

    def __init__(self, table: OptionTable, tables: BidPrices) -> None:
        self.tables, ids, ladders = tables, table.earning, tables.ladders
        self.slots, self.choice = Slots(table, ids), ids
        row, move = np.zeros((2, len(table.resource)), dtype=np.int64)
        starts: list[dict[int, int]] = []  # by resource and query
        moves, rows_end, moves_end = [np.zeros(0, np.int32)], 0, 0
        for own, ladder, grid in zip(table.offered, ladders, table.grids, strict=True):
            width = len(ladder.levels)
            queries, positions = np.unique(table.query[own], return_inverse=True)
            row[own] = rows_end + width * positions
            starts.append({t: rows_end + width * n for n, t in enumerate(queries.tolist())})
            rows_end += width * len(queries)
            sizes = [Fraction(*size) for size in grid.steps]
            places = {size: moves_end + width * n for n, size in enumerate(sizes)}
            move[own] = table.sizes.map(places.__getitem__, np.int64, own)
            for size in sizes:
                count, after = ladder.moves(size)
                moves.append(np.full(width, -1, dtype=np.int32))
                moves[-1][:count] = np.arange(width)[after]
            moves_end += width * len(places)
        self.row, self.move, self.moves = row[ids], move[ids], np.concatenate(moves)
        self.values: Row = np.zeros(0, dtype=np.int64)

        def keep(j: int, t: int, values: Row) -> None:
            if not len(self.values):
                self.values = np.zeros(rows_end, dtype=values.dtype)
            self.values[starts[j][t] : starts[j][t] + len(values)] = values

        self.floor = proved_floor(table.instance, tables, keep=keep)
        self.units = table.rewards.map(lambda r: in_units(r, tables.unit), self.values.dtype, ids)

    def decide(self, outcome: int, used: list[int], route: float, coin: float) -> int | None:
        best, best_gain, first = None, -1, self.slots.first.item(outcome)
        for slot in range(first, first + self.slots.count.item(outcome)):
            level, row = used[self.slots.resource.item(slot)], self.row.item(slot)
            after = self.moves.item(self.move.item(slot) + level)
            if after >= 0:
                price = self.values.item(row + level) - self.values.item(row + after)
                if self.units.item(slot) - price > best_gain:
                    best, best_gain = (slot, after), self.units.item(slot) - price
        if best is None:
            return None
        used[self.slots.resource.item(best[0])] = best[1]
        return int(self.choice[best[0]])

    def start(self, runs: int) -> Block:
        return _PriceBlock(self, runs)


class _PriceBlock(Block):
    """`PriceRule.decide` for many runs at once."""

    def __init__(self, player: PriceRule, runs: int) -> None:
        self._player = player
        self._offset = player.slots.resource * runs
        self.used = np.zeros(player.slots.resources * runs, dtype=np.int64)
        self._rewards = np.zeros(runs)

    def serve(self, arrivals: Arrivals) -> Served:
        player, count = self._player, len(arrivals.runs)
        best, best_gain = np.zeros(count, np.int64), np.full(count, -1, player.values.dtype)
        for slot, exists in player.slots.ranks(arrivals):
            level, row = (
                self.used.take(self._offset.take(slot) + arrivals.runs),
                player.row.take(slot),
            )
            after = player.moves.take(player.move.take(slot) + level)
            price = player.values.take(row + level) - player.values.take(row + after)
            gain = player.units.take(slot) - price
            better = exists & (after >= 0) & (gain > best_gain)
            best, best_gain = np.where(better, slot, best), np.where(better, gain, best_gain)
        taken = (best_gain >= 0).nonzero()[0]
        slot, runs = best.take(taken), arrivals.runs.take(taken)
        cell = self._offset.take(slot) + runs
        self.used[cell] = player.moves.take(player.move.take(slot) + self.used.take(cell))
        self._rewards[runs] += player.slots.reward.take(slot)
        return Served(taken)

    def rewards(self) -> Floats:
        return self._rewards
