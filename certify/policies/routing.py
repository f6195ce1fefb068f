"""Routed policies (Section 2.2): send each outcome to one option, whose resource then decides."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from certify.check.certificate import require
from certify.policies.arrays import Integers
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, BookedRuns, Deployable, Served

_ANY = 2**52  # more than any utilisation


class Routes(NamedTuple):
    """How one resource serves the options `ids`. Each other field is an array, or one for all.

    An outcome is sent to its option with the chance `share`. It is served at the utilisations `low`
    to `high`, and at `edge` with the chance `tie`; it then uses up `size` of the `points`.
    """

    ids: Integers
    share: Any
    points: Any
    size: Any
    low: Any
    high: Any
    edge: Any
    tie: Any


class RoutedRule(Deployable):
    """Slots in arrays. An outcome goes to its first slot whose `until` exceeds the routing draw.

    Each outcome ends with a slot that takes what was routed nowhere, and never serves. What
    takes no room is always served, which earns the `free_reward` on average.
    """

    def __init__(self, table: OptionTable, routes: Sequence[Routes]) -> None:
        free, share = table.free, table.share[table.free]
        self.free_reward = table.expected(free, share)
        routes = [*routes, Routes(free, share, _ANY, size=0, low=0, high=_ANY, edge=-1, tie=0.0)]
        ids = np.concatenate([part.ids for part in routes])
        order = ids.argsort()
        ids, outcomes = ids[order], table.outcome[ids[order]]
        counts = np.bincount(outcomes, minlength=len(table.outcomes))
        slots = np.arange(len(ids)) + outcomes

        def column(values: Any, nowhere: float) -> Any:
            whole = np.full(len(ids) + len(counts), nowhere)
            whole[slots] = values
            return whole

        def field(name: str, nowhere: float) -> Any:
            parts = [np.broadcast_to(getattr(part, name), len(part.ids)) for part in routes]
            return column(np.concatenate(parts)[order], nowhere)

        self.resources = len(table.capacities)
        self.first = (counts + 1).cumsum() - (counts + 1)
        self.deepest = int(counts.max())
        self.choice, self.resource = column(ids, -1), column(table.resource[ids], 0)
        self.reward = column(table.reward[ids], 0.0)
        self.size, self.low, self.high = field("size", 0), field("low", 0), field("high", -1)
        self.edge, self.tie, self.until = field("edge", -1), field("tie", 0.0), field("share", 2.0)
        for rank in range(1, self.deepest):
            later = self.first[counts > rank] + rank
            self.until[later] += self.until[later - 1]
        # Whatever rounding did to the probabilities, no slot can overfill its resource.
        fullest = np.maximum(self.high, self.edge) + self.size
        require(bool((fullest <= field("points", 0)).all()), "a gate overfills")

    def decide(
        self,
        outcome: int,
        used: list[int],
        route: float,
        coin: float,
        drawn: Fraction | None = None,
    ) -> int | None:
        slot = self.first.item(outcome)
        while route >= self.until.item(slot):
            slot += 1
        resource = self.resource.item(slot)
        level = used[resource]
        if self.low.item(slot) <= level <= self.high.item(slot) or (
            level == self.edge.item(slot) and coin < self.tie.item(slot)
        ):
            used[resource] += self.size.item(slot)
            return int(self.choice.item(slot))
        return None

    def start(self, runs: int) -> "_RoutedBlock":
        return _RoutedBlock(self, runs)


class _RoutedBlock(BookedRuns):
    """`RoutedRule.decide` for many runs at once."""

    def __init__(self, rule: RoutedRule, runs: int) -> None:
        super().__init__(rule.resource, rule.resources, runs)
        self._rule = rule

    def serve(self, arrivals: Arrivals) -> Served:
        rule, slot = self._rule, self._rule.first.take(arrivals.outcomes)
        for _ in range(rule.deepest):
            further = arrivals.route >= rule.until.take(slot)
            if not further.any():
                break
            slot += further
        cell = self.offset.take(slot) + arrivals.runs
        level = self.used.take(cell)
        served = (rule.low.take(slot) <= level) & (level <= rule.high.take(slot))
        served |= (level == rule.edge.take(slot)) & (arrivals.coin < rule.tie.take(slot))
        taken, routed = served.nonzero()[0], (rule.size.take(slot) > 0).nonzero()[0]
        slot = slot.take(taken)
        self.used[cell.take(taken)] += rule.size.take(slot)
        self.earned[arrivals.runs.take(taken)] += rule.reward.take(slot)
        return Served(taken, routed)
