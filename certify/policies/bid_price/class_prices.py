"""The best policy for fare classes that book in turn: its prices, its levels, and its rule."""

from collections.abc import Iterator

import numpy as np

from certify.check.forecast.classes_in_turn import ClassProgram
from certify.policies.emsr import MAX_EMSR_CLASSES, emsr_b_levels
from certify.policies.forecast_rules import ForecastRule, Request
from certify.policies.option_table import OptionTable
from certify.policies.policy import Arrivals, BookedRuns, RunBlock, Served
from certify.policies.stated import (
    Baseline,
    PriceLine,
    Protection,
    StatedClasses,
    StatedPolicy,
    has_alternatives,
)

_CURVE_POINTS = 1500
_CURVES = 12  # classes whose prices are kept for a plot


class ClassPrices:
    """The policy that the checker valued, with its `floor`."""

    def __init__(self, program: ClassProgram) -> None:
        self.program, self.forecast, self.cabin = program, program.forecast, program.cabin
        self.levels, self._prices, self.floor = program.protected

    def _seats_left(self) -> list[range]:
        """Return the seats left that have lines. Between two such ranges every price is 0."""
        seats, listed = self.cabin.seats, self.program.seats
        return [range(seats, max(seats - listed, listed), -1), range(listed, 0, -1)]

    def lines(self) -> Iterator[PriceLine]:
        """Yield the lines of the price file."""
        (j, size, seats, classes), outline = self.cabin, self.forecast.outline
        name, capacity = outline.resources[j]
        for own, prices in zip(classes, self._prices, strict=True):
            query = outline.queries[own.query].name
            for left in (left for lefts in self._seats_left() for left in lefts):
                price = self.program.tick * (prices[left - 1] if left <= len(prices) else 0)
                yield PriceLine(query, 1, 1, name, capacity - (seats - left) * size, size, price)

    def _protections(self, levels: list[int]) -> tuple[Protection, ...]:
        queries = (self.forecast.outline.queries[own.query] for own in self.cabin.classes)
        return tuple(
            Protection(query.name, query.outcomes[own.place].name, own.fare, level)
            for query, own, level in zip(queries, self.cabin.classes, levels, strict=True)
        )

    def _baseline(self) -> Baseline | None:
        if len(self.levels) > MAX_EMSR_CLASSES:
            return None
        levels = emsr_b_levels(self.cabin.classes, self.program.seats)
        return Baseline(self._protections(levels), self.program.earned_by(levels))

    def stated(self, most: int) -> StatedPolicy:
        """Return the policy as a report states it, with at most so many lines of prices."""
        if not self.levels:
            return StatedPolicy()
        count = len(self.levels) * sum(map(len, self._seats_left()))
        step, tick = self.program.seats // _CURVE_POINTS + 1, self.program.tick
        curves = tuple(
            tuple((x + 1, float(prices[x] * tick)) for x in range(0, len(prices), step))
            for prices in self._prices[:_CURVES]
        )
        classes = StatedClasses(
            self._protections(self.levels), self.cabin.size, self._baseline(), curves
        )
        lines = tuple(self.lines()) if count <= most else None
        choice = has_alternatives(self.forecast.outline)
        return StatedPolicy(self.floor, lines, classes, has_choice=choice)


class ProtectionRule(ForecastRule):
    """Serves a class by its best-paid option until the seats sold reach the class's `limit`."""

    def __init__(self, table: OptionTable, prices: ClassPrices) -> None:
        count, cabin = len(table.outcomes), prices.cabin
        self.slices, self.fare = np.ones(count, np.int64), np.zeros(count)
        self.limit, self._option = np.zeros(count, np.int64), [0] * count
        for own, level in zip(cabin.classes, prices.levels, strict=True):
            n = table.first_outcome[own.query] + own.place
            self.limit[n], self.fare[n] = min(cabin.seats - level, 2**62), float(own.fare)
            self._option[n] = own.option

    def take(self, request: Request, state: list[int], route: float, coin: float) -> int | None:
        if state[0] >= self.limit[request.outcome]:
            return None
        state[0] += 1
        return self._option[request.outcome]

    def start(self, runs: int) -> RunBlock:
        return _ProtectionBlock(self, runs)


class _ProtectionBlock(BookedRuns):
    def __init__(self, rule: ProtectionRule, runs: int) -> None:
        super().__init__(np.zeros(1, np.int64), 1, runs)
        self._rule = rule

    def serve(self, arrivals: Arrivals) -> Served:
        is_open = self.used.take(arrivals.runs) < self._rule.limit.take(arrivals.outcomes)
        taken = is_open.nonzero()[0]
        runs = arrivals.runs.take(taken)
        self.used[runs] += 1
        self.earned[runs] += self._rule.fare.take(arrivals.outcomes.take(taken))
        return Served(taken)
