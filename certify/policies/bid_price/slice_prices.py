"""The prices of a forecast's own program, slice by slice, as the checker computed them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from certify.check.forecast.arrival import Prices
from certify.check.forecast.online import OnlineProgram, OnlineWitness
from certify.check.instance.parts import Use
from certify.model.forecast import Forecast
from certify.policies.stated import PriceLine, StatedPolicy, has_alternatives

MAX_PRICES = 10**7


@dataclass(frozen=True)
class ResourcePrices:
    """One resource's prices: by query and use, an array by slice and state. −1 does not fit."""

    resource: int
    steps: int  # to a unit of size
    tick: Fraction
    rooms: list[int]  # in steps, by state
    prices: dict[int, dict[Use, Any]]
    floor: Fraction

    @classmethod
    def of(cls, program: OnlineProgram, witness: OnlineWitness) -> "ResourcePrices":
        """Have the checker value a resource's policy, and keep the prices that it plays."""
        kept: list[Prices] = []

        def keep(prices: Prices) -> None:
            kept.append(
                {
                    use: row.astype(np.int64, copy=False) if row.max() < 2**62 else row
                    for use, row in prices.items()
                }
            )

        floor, part, prices = program.floor(witness, keep), program.part, {}
        for stage, slices in zip(part.stages, program.slices(witness.span), strict=True):
            own = [kept.pop() for _ in range(slices)]
            prices[stage.query] = {u: np.array([row[u] for row in own]) for u in sorted(own[0])}
        rooms, tick = [room for (room,) in program.graph.rooms], program.units(witness).tick
        return cls(part.resources[0], part.steps, tick, rooms, prices, floor)

    def lines(self, forecast: Forecast) -> Iterator[PriceLine]:
        """Yield a line for each slice, size and capacity left that can take the size."""
        name, capacity = forecast.outline.resources[self.resource]
        states = sorted(range(len(self.rooms)), key=self.rooms.__getitem__, reverse=True)
        lefts = {i: capacity - Fraction(self.rooms[0] - self.rooms[i], self.steps) for i in states}
        for t, tables in self.prices.items():
            for (_, steps), table in tables.items():
                query, size = forecast.outline.queries[t].name, Fraction(steps, self.steps)
                yield from (
                    PriceLine(query, n, len(table), name, left, size, row[i] * self.tick)
                    for n, row in enumerate(table.tolist(), 1)
                    for i, left in lefts.items()
                    if row[i] >= 0
                )


def price_count(parts: list[OnlineProgram], witness: OnlineWitness) -> int:
    """Return how many prices the policy has."""
    return sum(
        slices * len(program.graph.rooms) * len({use for o in s.offers for use, _ in o.options})
        for program in parts
        for s, slices in zip(program.part.stages, program.slices(witness.span), strict=True)
    )


class SlicePrices:
    """The policy that the checker valued, for resources that do not compete, with its `floor`."""

    def __init__(
        self, forecast: Forecast, parts: list[OnlineProgram], witness: OnlineWitness
    ) -> None:
        self.forecast, self.count = forecast, price_count(parts, witness)
        self.resources = [ResourcePrices.of(program, witness) for program in parts]
        self.floor = sum((resource.floor for resource in self.resources), Fraction(0))

    def lines(self) -> Iterator[PriceLine]:
        """Yield the lines of the price file."""
        return (line for resource in self.resources for line in resource.lines(self.forecast))

    def stated(self, most: int) -> StatedPolicy:
        """Return the policy as a report states it, with at most so many lines."""
        if self.count > most:
            return StatedPolicy(is_long=True)
        choice = has_alternatives(self.forecast.outline)
        return StatedPolicy(self.floor, tuple(self.lines()) or None, has_choice=choice)
