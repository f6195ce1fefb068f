"""The prices of a forecast's own program, kept as a policy: thresholds, and protection levels."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from certify.check.forecast.online import OnlineProgram, Prices, programs, require_within_reach
from certify.check.instance.parts import OutOfReachError, Use
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.policies.lp_search import is_separable
from certify.policies.stated import USUAL_LINES, PriceLine, Protection, StatedPolicy

MAX_PRICES = 10**7


@dataclass(frozen=True)
class ResourcePrices:
    """One resource's prices: by query and use, an array by slice and state. −1 does not fit."""

    resource: int
    steps: int  # to a unit of size
    tick: Fraction
    rooms: list[int]  # in steps, by state
    prices: dict[int, dict[Use, Any]]


def price_count(parts: list[OnlineProgram], span: Fraction) -> int:
    """Return how many prices the policy has."""
    return sum(
        slices * len(program.rooms) * len({use for o in d.offers for use, _ in o.options})
        for program in parts
        for d, slices in zip(program.part.stages, program.slices(span), strict=True)
    )


def _resource_prices(program: OnlineProgram, span: Fraction) -> tuple[ResourcePrices, Fraction]:
    kept: list[dict[Use, Any]] = []

    def keep(prices: Prices) -> None:
        rows = {use: [-1 if x is None else x for x in row] for use, row in prices.items()}
        kept.append(
            {u: np.array(r, np.int64 if max(r) < 2**62 else object) for u, r in rows.items()}
        )

    floor, part, prices = program.floor(span, keep), program.part, {}
    for stage, slices in zip(part.stages, program.slices(span), strict=True):
        own = [kept.pop() for _ in range(slices)]
        prices[stage.query] = {use: np.array([row[use] for row in own]) for use in sorted(own[0])}
    rooms = [room for (room,) in program.rooms]
    return ResourcePrices(part.resources[0], part.steps, program.tick, rooms, prices), floor


class SlicePrices:
    """The policy that the checker valued, for resources that do not compete, with its `floor`."""

    def __init__(self, forecast: Forecast, parts: list[OnlineProgram], span: Fraction) -> None:
        found = [_resource_prices(program, span) for program in parts]
        self.forecast, self.span, self.count = forecast, span, price_count(parts, span)
        self.resources = [own_prices for own_prices, _ in found]
        self.floor = sum((floor for _, floor in found), Fraction(0))

    def lines(self) -> Iterator[PriceLine]:
        """Yield a line for each slice, resource, size and capacity left that can take the size."""
        outline = self.forecast.outline
        for own_prices in self.resources:
            name, capacity = outline.resources[own_prices.resource]
            states = sorted(
                range(len(own_prices.rooms)), key=own_prices.rooms.__getitem__, reverse=True
            )
            lefts = {
                i: capacity - Fraction(own_prices.rooms[0] - own_prices.rooms[i], own_prices.steps)
                for i in states
            }
            for t, tables in own_prices.prices.items():
                for (_, steps), table in tables.items():
                    query, size = outline.queries[t].name, Fraction(steps, own_prices.steps)
                    yield from (
                        PriceLine(query, n, len(table), name, left, size, row[i] * own_prices.tick)
                        for n, row in enumerate(table.tolist(), 1)
                        for i, left in lefts.items()
                        if row[i] >= 0
                    )

    def protections(self) -> tuple[Protection, ...] | None:
        """Return the policy as protection levels, if it is just that."""
        forecast, found = self.forecast, []
        if not forecast.poisson or forecast.laws or len(self.resources) != 1:
            return None
        (own_prices,), sizes = self.resources, set()
        for t, tables in own_prices.prices.items():
            name, outcomes = forecast.outline.queries[t]
            ((_, size), table), *others = tables.items()
            sizes.add(size)
            if others or len(sizes) > 1 or not size or len(table) > 1 or len(outcomes) > 1:
                return None
            fare = max(option.reward for option in outcomes[0].options)
            is_open = [0 <= price <= fare // own_prices.tick for price in table[0].tolist()]
            sold = sum(is_open)
            if (
                not all(is_open[:sold]) or own_prices.rooms[-1] >= size
            ):  # or some states are not listed
                return None
            found.append(
                Protection(name, outcomes[0].name, fare, own_prices.rooms[0] // size - sold)
            )
        return tuple(found)

    def stated(self, most: int = USUAL_LINES) -> StatedPolicy:
        """Keep the thresholds if there are at most so many. Past the usual, all are shown."""
        if not self.resources:
            return StatedPolicy()
        lines = tuple(self.lines()) if self.count <= most else None
        return StatedPolicy(
            self.floor, self.protections(), lines, lines is None, most > USUAL_LINES
        )


def forecast_policy(
    forecast: Forecast, parts: list[OnlineProgram], span: Fraction, most: int
) -> StatedPolicy:
    """Return the policy of a forecast's own program, listing at most so many prices."""
    if not is_separable(forecast.outline):
        return StatedPolicy()
    may_be_classes = forecast.poisson and all(max(part.slices(span)) == 1 for part in parts)
    if price_count(parts, span) > (MAX_PRICES if may_be_classes else most):
        return StatedPolicy(is_long=True)
    return SlicePrices(forecast, parts, span).stated(most)


def repeats_policy(instance: Instance) -> StatedPolicy:
    """Return a threshold for each draw and capacity left, if the table has repeats and is short."""
    if instance.read and "repeat" in instance.read.columns and len(instance.queries) <= USUAL_LINES:
        with suppress(OutOfReachError):
            forecast, span = Forecast(instance), Fraction(1)
            parts = programs(forecast) if is_separable(instance) else []
            require_within_reach(parts, span)
            return forecast_policy(forecast, parts, span, USUAL_LINES)
    return StatedPolicy()
