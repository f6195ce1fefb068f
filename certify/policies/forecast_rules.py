"""Rules for the arrivals of a forecast, which come at any time and bring their own rewards."""

import math
from abc import abstractmethod
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple, cast

import numpy as np

from certify.check.forecast.finite import Cut
from certify.check.forecast.rounding import Side
from certify.model.forecast import Forecast, Law
from certify.policies.arrays import Floats, Integers
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, Block, Deployable, Drawn, Player, Served
from certify.policies.slots import Slots, best_slots
from certify.valuation.prices import PriceBooks


class Request(NamedTuple):
    """One arrival: its outcome, the share of its period that has passed, and a drawn reward."""

    outcome: int
    time: Fraction
    law: Law | None
    reward: Fraction | None


class ForecastRule(Player):
    """A rule that can also decide on one request at a time. It has `slices` for each outcome."""

    slices: Integers

    @abstractmethod
    def take(self, request: Request, state: list[int], route: float, coin: float) -> int | None:
        """Return the place of the option that serves it, if any, and book that in `state`.

        `state` starts as a 0 for each resource, and one more.
        """


def _slice_at(time: Floats, slices: Integers) -> Integers:
    return np.minimum((time * slices).astype(np.int64), slices - 1)


def is_drawn(forecast: Forecast) -> Integers:
    """Return 1 for each outcome whose reward is continuous, and 0 for the others."""
    flags = [law is not None for laws in forecast.laws for law in laws]
    return np.array(flags or [False] * len(forecast.outline.outcomes), np.int64)


def _first_options(table: OptionTable) -> Integers:
    return table.outcome.searchsorted(np.arange(len(table.outcomes)))


def _mean_rewards(table: OptionTable, drawn: Integers) -> Floats:
    """Return what the table pays for each outcome that stands for a drawn reward, or else 0."""
    paid: Floats = np.append(table.reward, 0.0)[_first_options(table)] * drawn
    return paid


class BookRule(ForecastRule):
    """Plays price books: the first option of largest gain, unless the gain is negative."""

    def __init__(self, table: OptionTable, policy: PriceBooks) -> None:
        self.slots = Slots(table, table.earning)
        self.drawn, self._first = is_drawn(policy.forecast), _first_options(table)
        self._ids, books = table.earning, {book.resource: book for book in policy.books}
        self.slices = np.ones(len(table.outcomes), np.int64)
        prices, moves, rows, paid = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], [], []
        starts: dict[tuple[int, ...], int] = {}
        priced = moved = 0
        for _, t, n, j, reward, size, _ in table.choices(table.earning):
            book = books[j]
            steps = int(size * book.steps)
            own = book.prices[t][0, steps]
            if starts.setdefault((t, j, steps), priced) == priced:
                prices.append(own.ravel())
                priced += own.size
            if starts.setdefault((j, steps), moved) == moved:
                states = {room: i for i, room in enumerate(book.rooms)}
                moves.append(np.array([states.get(room - steps, 0) for room in book.rooms]))
                moved += len(book.rooms)
            rows.append((starts[t, j, steps], starts[j, steps], len(book.rooms)))
            paid.append(reward // book.tick)
            self.slices[n] = len(own)
        self.prices, self.moves = np.concatenate(prices), np.concatenate(moves)
        self.price_start, self.move_start, self.states = np.array(rows, np.int64).reshape(-1, 3).T
        self.paid = np.array(paid, np.int64 if max(paid, default=0) < 2**62 else object)
        self._ticks = [books[j].tick for j in self.slots.resource.tolist()]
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
            if price >= 0 and paid - price > best:
                best, chosen = paid - price, slot
        if chosen is None:
            return None
        j = self.slots.resource.item(chosen)
        state[j] = self.moves.item(self.move_start[chosen] + state[j])
        return int(self._ids[chosen] - self._first[n])

    def start(self, runs: int) -> Block:
        return _BookBlock(self, runs)


class _BookBlock(Block):
    def __init__(self, rule: BookRule, runs: int) -> None:
        self._rule, self._offset = rule, rule.slots.resource * runs
        self._states, self._rewards = (
            np.zeros(rule.slots.resources * runs, np.int64),
            np.zeros(runs),
        )

    def serve(self, arrivals: Arrivals) -> Served:
        rule, drawn = self._rule, cast(Drawn, arrivals.drawn)
        slots, exists = rule.slots.ranks(arrivals)
        if not len(slots):
            return Served()
        state = self._states.take(self._offset.take(slots) + arrivals.runs)
        part = _slice_at(drawn.time, rule.slices.take(arrivals.outcomes))
        price = rule.price(slots, part * exists, state)
        varies = rule.drawn.take(arrivals.outcomes) > 0
        clears = (drawn.reward >= price * rule.tick.take(slots)).astype(np.int64) - 1
        gains = np.where(varies, clears, rule.paid.take(slots) - price)
        taken, slot = best_slots(slots, np.where(exists & (price >= 0), gains, -1))
        runs = arrivals.runs.take(taken)
        cell = self._offset.take(slot) + runs
        self._states[cell] = rule.moves.take(rule.move_start.take(slot) + self._states.take(cell))
        self._rewards[runs] += np.where(varies, drawn.reward, 0).take(taken)
        self._rewards[runs] += rule.slots.reward.take(slot) * ~varies.take(taken)
        return Served(taken)

    def rewards(self) -> Floats:
        return self._rewards


class Unchanged(Player):
    """A rule for the forecast's outline that looks at no reward. It is paid the drawn ones."""

    def __init__(self, rule: Player, table: OptionTable, forecast: Forecast) -> None:
        self.rule, self.paid = rule, _mean_rewards(table, is_drawn(forecast))

    def seen(self, arrivals: Arrivals, passed: Integers) -> tuple[Integers, Integers]:
        """Return the positions of the arrivals that the rule sees, and its outcome for each."""
        return np.arange(len(arrivals.runs)), arrivals.outcomes

    def start(self, runs: int) -> Block:
        return _RelayBlock(self, runs)


class Sliced(Unchanged, ForecastRule):
    """A rule for the lower instance. It sees each slice's first arrival, and a reward's bin."""

    def __init__(self, rule: Player, lower: OptionTable, forecast: Forecast, cut: Cut) -> None:
        drawn, counts = is_drawn(forecast), np.array(cut.slices(forecast))
        widths = [len(query.outcomes) for query in forecast.outline.queries]
        query = np.repeat(np.arange(len(widths)), widths)
        # Where each outcome's first slice is among the lower queries, and its first bin among the
        # outcomes of such a query.
        self.slices, self._query = counts[query], (counts.cumsum() - counts)[query]
        self._bins = np.where(drawn, cut.bins, 1)
        before = self._bins.cumsum() - self._bins
        self._place = before - before[np.array([0, *accumulate(widths)])[query]]
        self._drawn, self._edges = drawn, np.array(cut.shares[1:-1], float)
        self._first_outcome, self._first = np.array(lower.first_outcome), _first_options(lower)
        stand_ins = np.zeros(len(lower.outcomes), np.int64)
        for n in np.flatnonzero(drawn).tolist():
            starts = self._first_outcome[self._query[n] : self._query[n] + self.slices[n]]
            stand_ins[(starts + self._place[n])[:, None] + np.arange(cut.bins)] = 1
        self.rule, self.paid = rule, _mean_rewards(lower, stand_ins)

    def _outcomes(self, outcomes: Integers, query: Integers, share: Floats) -> Integers:
        bins = self._edges.searchsorted(share, "right") * self._drawn.take(outcomes)
        found: Integers = self._first_outcome.take(query) + self._place.take(outcomes) + bins
        return found

    def seen(self, arrivals: Arrivals, passed: Integers) -> tuple[Integers, Integers]:
        drawn, outcomes = cast(Drawn, arrivals.drawn), arrivals.outcomes
        query = self._query.take(outcomes) + _slice_at(drawn.time, self.slices.take(outcomes))
        first = np.flatnonzero(query >= passed.take(arrivals.runs))
        passed[arrivals.runs] = query + 1
        return first, self._outcomes(outcomes, query, drawn.share).take(first)

    def take(self, request: Request, state: list[int], route: float, coin: float) -> int | None:
        n, slices = request.outcome, self.slices.item(request.outcome)
        query = self._query.item(n) + min(math.floor(request.time * slices), slices - 1)
        if query < state[-1]:
            return None
        state[-1], share = query + 1, 0.0
        if request.law and request.reward is not None:
            share = float(Side(20, up=False).above(request.law, request.reward)[0])
        outcome = self._outcomes(np.array([n]), np.array([query]), np.array([share])).item()
        served = cast(Deployable, self.rule).decide(outcome, state, route, coin)
        return None if served is None else served - self._first.item(outcome)


class _RelayBlock(Block):
    def __init__(self, relay: Unchanged, runs: int) -> None:
        self._relay, self._inner = relay, relay.rule.start(runs)
        self._passed, self._surplus = np.zeros(runs, np.int64), np.zeros(runs)

    def serve(self, arrivals: Arrivals) -> Served:
        seen, outcomes = self._relay.seen(arrivals, self._passed)
        if not len(seen):
            return Served()
        relayed = arrivals.at(seen)._replace(outcomes=outcomes)
        (served, routed), runs = self._inner.serve(relayed), relayed.runs
        rewards = cast(Drawn, arrivals.drawn).reward.take(seen.take(served))
        self._surplus[runs.take(served)] += rewards - self._relay.paid.take(outcomes.take(served))
        return Served(seen.take(served), seen.take(routed))

    def rewards(self) -> Floats:
        return self._inner.rewards() + self._surplus
