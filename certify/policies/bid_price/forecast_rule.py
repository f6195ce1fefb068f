"""The policy that plays a forecast's own prices."""

import math
from typing import cast

import numpy as np

from certify.policies.arrays import Integers
from certify.policies.bid_price.slice_prices import SlicePrices
from certify.policies.forecast_rules import ForecastRule, Request, first_options, is_drawn, slice_at
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, BookedRuns, Drawn, RunBlock, Served
from certify.policies.slots import Slots, best_slots, ordered_by


class SlicePriceRule(ForecastRule):
    """Takes the first option of largest gain at its slice's prices, unless that is negative."""

    def __init__(self, table: OptionTable, policy: SlicePrices) -> None:
        by_resource = {own.resource: own for own in policy.resources}
        rewards, resources = table.rewards.values, table.resource.tolist()
        # In this order, the first largest gain in whole ticks is the first largest exact gain.
        self._ids = ordered_by(
            table, table.earning, lambda i: rewards[i] % by_resource[resources[i]].tick
        )
        self.slots = Slots(table, self._ids)
        self.drawn, self._first = is_drawn(policy.forecast), first_options(table)
        self.slices = np.ones(len(table.outcomes), np.int64)
        prices, moves, rows, paid = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], [], []
        starts: dict[tuple[int, ...], int] = {}
        priced = moved = 0
        for _, t, n, j, reward, size, _ in table.choices(self._ids):
            found = by_resource[j]
            steps = int(size * found.steps)
            own = found.prices[t][0, steps]
            if starts.setdefault((t, j, steps), priced) == priced:
                prices.append(own.ravel())
                priced += own.size
            if starts.setdefault((j, steps), moved) == moved:
                states = {room: i for i, room in enumerate(found.rooms)}
                moves.append(np.array([states.get(room - steps, 0) for room in found.rooms]))
                moved += len(found.rooms)
            rows.append((starts[t, j, steps], starts[j, steps], len(found.rooms)))
            paid.append(reward // found.tick)
            self.slices[n] = len(own)
        self.prices, self.moves = np.concatenate(prices), np.concatenate(moves)
        self.price_start, self.move_start, self.states = np.array(rows, np.int64).reshape(-1, 3).T
        self.paid = np.array(paid, np.int64 if max(paid, default=0) < 2**62 else object)
        self._ticks = [by_resource[j].tick for j in self.slots.resource.tolist()]
        self.tick = np.array(self._ticks, float)

    def price(self, slot: Integers, part: Integers, state: Integers) -> Integers:
        """Return the prices in this part of the period, or −1 where an option does not fit."""
        return self.prices.take(self.price_start.take(slot) + part * self.states.take(slot) + state)

    def take(self, request: Request, state: list[int], route: float, coin: float) -> int | None:
        n, slices = request.outcome, self.slices.item(request.outcome)
        part, best, chosen = min(math.floor(request.time * slices), slices - 1), -1, None
        for slot in range(
            self.slots.first.item(n), self.slots.first.item(n) + self.slots.count.item(n)
        ):
            own = state[self.slots.resource.item(slot)]
            price = self.prices.item(self.price_start[slot] + part * self.states[slot] + own)
            paid = (
                self.paid.item(slot)
                if request.reward is None
                else request.reward // self._ticks[slot]
            )
            if price >= 0 and paid - price > best and request.reward != 0:
                best, chosen = paid - price, slot
        if chosen is None:
            return None
        j = self.slots.resource.item(chosen)
        state[j] = self.moves.item(self.move_start[chosen] + state[j])
        return int(self._ids[chosen] - self._first[n])

    def start(self, runs: int) -> RunBlock:
        return _SlicePriceBlock(self, runs)


class _SlicePriceBlock(BookedRuns):
    def __init__(self, rule: SlicePriceRule, runs: int) -> None:
        super().__init__(rule.slots.resource, rule.slots.resources, runs)
        self._rule = rule

    def serve(self, arrivals: Arrivals) -> Served:
        rule, drawn = self._rule, cast(Drawn, arrivals.drawn)
        slots, exists = rule.slots.ranks(arrivals)
        if not len(slots):
            return Served()
        state = self.used.take(self.offset.take(slots) + arrivals.runs)
        part = slice_at(drawn.time, rule.slices.take(arrivals.outcomes))
        price = rule.price(slots, part * exists, state)
        varies = rule.drawn.take(arrivals.outcomes) > 0
        clears = (drawn.reward >= price * rule.tick.take(slots)).astype(np.int64) - 1
        gains = np.where(varies, clears, rule.paid.take(slots) - price)
        taken, slot = best_slots(slots, np.where(exists & (price >= 0), gains, -1))
        runs = arrivals.runs.take(taken)
        cell = self.offset.take(slot) + runs
        self.used[cell] = rule.moves.take(rule.move_start.take(slot) + self.used.take(cell))
        self.earned[runs] += np.where(varies, drawn.reward, 0).take(taken)
        self.earned[runs] += rule.slots.reward.take(slot) * ~varies.take(taken)
        return Served(taken)
