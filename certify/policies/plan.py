"""Routed policies (Section 2.2): send each outcome to one option, whose resource then decides."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from certify.check.certificate import require
from certify.policies.market import Choice, Market
from certify.policies.policy import Arrivals, Block, Count, Deployable, Floats


class Gate(NamedTuple):
    """Serve at utilisations `low` to `high`, and at `edge` with chance `tie`; use up `size`."""

    size: int
    low: int
    high: int
    edge: int
    tie: float


# By the id of a choice: the chance that its outcome is sent to it, and its gate.
Routes: TypeAlias = dict[int, tuple[float, Gate]]


class Slot(NamedTuple):
    """An option. An outcome goes to its first slot whose `until` exceeds the routing draw."""

    until: float
    choice: Choice | None
    gate: Gate


# Each outcome ends with this slot, which takes what was routed nowhere and never serves.
_NOWHERE = Slot(2.0, None, Gate(0, 0, -1, -1, 0.0))


def _slots(market: Market, routes: Routes, points: Sequence[int]) -> list[list[Slot]]:
    """Return each outcome's slots. `points` is each capacity, in the units of the gates."""
    result: list[list[Slot]] = [[] for _ in market.outcomes]
    for identity, (share, gate) in sorted(routes.items()):
        choice = market.choices[identity]
        # Whatever rounding did to the probabilities, no gate can overfill its resource.
        require(
            max(gate.high, gate.edge) + gate.size <= points[choice.resource], "a gate overfills"
        )
        row = result[choice.outcome]
        row.append(Slot(share + (row[-1].until if row else 0.0), choice, gate))
    return [[*row, _NOWHERE] for row in result]


class Plan(Deployable):
    """The slots of all outcomes, as one array for each of their fields."""

    def __init__(self, market: Market, routes: Routes, points: Sequence[int]) -> None:
        rows = _slots(market, routes, points)
        flat = [slot for row in rows for slot in row]
        lengths = [len(row) for row in rows]
        self.resources = len(market.capacities)
        self.first = np.cumsum([0, *lengths[:-1]])
        self.depths = [max(lengths[a:b]) - 1 for a, b in pairwise(market.first_outcome)]
        self.until = np.array([slot.until for slot in flat])
        self.choice = np.array([slot.choice.id if slot.choice else -1 for slot in flat])
        self.resource = np.array([slot.choice.resource if slot.choice else 0 for slot in flat])
        self.reward = np.array([float(slot.choice.reward) if slot.choice else 0.0 for slot in flat])
        whole = np.array([slot.gate[:4] for slot in flat], dtype=np.int64)
        self.size, self.low, self.high, self.edge = whole.T.copy()
        self.tie = np.array([slot.gate.tie for slot in flat])

    def decide(self, outcome: int, used: list[int], route: float, coin: float) -> int | None:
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

    def start(self, runs: int) -> "PlanBlock":
        return PlanBlock(self, runs)


class PlanBlock(Block):
    """`Plan.decide` for many runs at once."""

    def __init__(self, plan: Plan, runs: int) -> None:
        self._plan = plan
        self._offset = plan.resource * runs
        self.used = np.zeros(plan.resources * runs, dtype=np.int64)
        self._rewards = np.zeros(runs)

    def serve(self, arrivals: Arrivals) -> Count:
        plan, depth = self._plan, self._plan.depths[arrivals.query]
        if not depth:
            return Count(0)
        slot = plan.first.take(arrivals.outcomes)
        for _ in range(depth):
            slot += arrivals.route >= plan.until.take(slot)
        cell = self._offset.take(slot) + arrivals.runs
        level = self.used.take(cell)
        served = (plan.low.take(slot) <= level) & (level <= plan.high.take(slot))
        served |= (level == plan.edge.take(slot)) & (arrivals.coin < plan.tie.take(slot))
        taken, routed = served.nonzero()[0], np.count_nonzero(plan.size.take(slot))
        slot = slot.take(taken)
        self.used[cell.take(taken)] += plan.size.take(slot)
        self._rewards[arrivals.runs.take(taken)] += plan.reward.take(slot)
        return Count(len(taken), int(routed))

    def rewards(self) -> Floats:
        return self._rewards
