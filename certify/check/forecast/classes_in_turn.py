"""What fare classes that book in turn are worth, under Poisson or normal demand.

A seat's price depends on the seats left, and not on the capacity. So the tables list only as many
seats as the demand could plausibly take. With more seats the same protection levels sell at least
as many to every class, and no policy earns more than every request pays.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from certify.arithmetic.enclosure import Enclosure, total
from certify.check.counts import CountLaw, convolved, poisson_law, reach
from certify.check.forecast.demand import normal_counts, normal_demand, normal_mean
from certify.check.forecast.fare_class import Period, closing_state, seat_prices
from certify.check.forecast.rounding import fine_units, working_digits
from certify.check.instance.parts import OutOfReachError
from certify.model.fare_classes import FareClass, FareClasses
from certify.model.forecast import Forecast
from certify.model.instance import Query
from certify.progress import tracked

MAX_SEAT_STEPS = 1_500_000  # classes × seats. Long numbers count as more.
MAX_NORMAL_STEPS = 700_000  # the counts of requests that are weighed, and likewise


class Protected(NamedTuple):
    """Protection levels in seats, which earn at least `floor`, and the prices that they follow.

    `prices[i][x]` is class i's least fare with x + 1 seats left, in ticks. Past its end it is 0.
    """

    levels: list[int]
    prices: list[list[int]]
    floor: Fraction


class ClassProgram:
    """The dynamic program of fare classes. Values count multiples of 1/`scale`."""

    def __init__(
        self,
        forecast: Forecast,
        cabin: FareClasses,
        *,
        flint: bool = True,
        count_digits: bool = True,
    ) -> None:
        self.forecast, self.cabin, self._flint = forecast, cabin, flint
        digits = working_digits(forecast)
        self.bits = (10**digits).bit_length() + 30
        self.tick, common = fine_units([c.fare for c in cabin.classes] or [Fraction(1)])
        self._scale = common << self.bits
        # Long numbers also list up to twice the seats, which is then not counted either.
        self._seat_cost = max(1, self._scale.bit_length() / 500) if count_digits else 1 / 2
        self._demands: dict[tuple[Fraction, Fraction | None], CountLaw] = {}

        normal = [
            normal_counts(c.mean, c.deviation, self.bits)
            for c in cabin.classes
            if c.deviation is not None
        ]
        weighed = sum(counts.stop - counts.start + 1000 for counts in set(normal))
        if weighed * max(1, (digits / 60) ** 2) > MAX_NORMAL_STEPS:
            raise OutOfReachError(
                f"its standard deviations are past the limit of {MAX_NORMAL_STEPS:,} steps"
            )
        pooled = math.ceil(sum(c.mean for c in cabin.classes if c.deviation is None))
        spread = reach(self.bits)
        ample = pooled + spread * (math.isqrt(pooled) + spread) + sum(c.stop for c in normal)
        self.seats = min(cabin.seats, ample)

    @property
    def is_within_reach(self) -> bool:
        """Whether the tables are within their limit."""
        return len(self.cabin.classes) * (self.seats + 5) * self._seat_cost <= MAX_SEAT_STEPS

    def _require_within_reach(self) -> None:
        if not self.is_within_reach:
            raise OutOfReachError(f"its classes × seats are past the limit of {MAX_SEAT_STEPS:,}")

    def _demand(self, own: FareClass) -> CountLaw:
        key = mean, deviation = own.mean, own.deviation
        if key not in self._demands:
            self._demands[key] = (
                poisson_law(mean, self.seats, self.bits)
                if deviation is None
                else normal_demand(mean, deviation, self.bits)
            )
        return self._demands[key]

    def _mean(self, own: FareClass) -> Enclosure:
        if own.deviation is None:
            return Enclosure(own.mean, own.mean)
        return normal_mean(self._demand(own), own.deviation)

    @cached_property
    def _all_requests(self) -> Fraction:
        """At least the mean of what all the requests would pay."""
        return sum((c.fare * self._mean(c).upper for c in self.cabin.classes), Fraction(0))

    def _enclosed(self, lower: Fraction, upper: Callable[[], Fraction]) -> Enclosure:
        """An `upper` bound from the tables holds only if they list every seat."""
        if self.seats < self.cabin.seats:
            return Enclosure(lower, self._all_requests)
        return Enclosure(lower, min(upper(), self._all_requests))

    def _backward(self, step: Callable[[int, Period, list[int]], list[int]]) -> Fraction:
        """Take a table back over each class. A step is given the class's position too."""
        self._require_within_reach()
        table = [0] * (self.seats + 1)
        for i, own in tracked(list(enumerate(self.cabin.classes))[::-1], "valuing classes"):
            fare, states = int(own.fare * self._scale), len(table) if i else 1
            table = step(i, Period(fare, self._demand(own), states, self._flint), table)
        return Fraction(table[0], self._scale)

    @cached_property
    def protected(self) -> Protected:
        """The policy that serves a class whenever its fare reaches the seat's price."""
        levels, prices, tick = list[int](), list[list[int]](), int(self.tick * self._scale)

        def step(_: int, period: Period, later: list[int]) -> list[int]:
            own = seat_prices(later, tick)
            stop = closing_state(own, period.fare, tick)
            levels.append(self.seats - stop)
            prices.append(own[::-1])
            return period.sold_until(stop, later)

        floor = self._backward(step)
        return Protected(levels[::-1], prices[::-1], floor)

    @cached_property
    def online(self) -> Enclosure:
        """The best online value."""
        return self._enclosed(
            self.protected.floor,
            lambda: self._backward(lambda _, period, later: period.best_sales(later)),
        )

    def earned_by(self, levels: Sequence[int]) -> Enclosure:
        """Enclose what any protection levels earn. Each must be from 0 to `seats`."""

        def bound(*, up: bool) -> Fraction:
            return self._backward(
                lambda i, period, later: period.sold_until(self.seats - levels[i], later, up=up)
            )

        return self._enclosed(bound(up=False), lambda: bound(up=True))

    def prophet(self) -> Enclosure:
        """Enclose the prophet's value: it fills the seats from the dearest class down."""
        self._require_within_reach()
        classes = sorted(self.cabin.classes, key=lambda own: own.fare, reverse=True)
        cheaper = [*(own.fare for own in classes[1:]), Fraction(0)]
        asked, layers, one = CountLaw(0, [1 << self.bits], self.bits), [], 1 << self.bits
        for own, below in zip(tracked(classes, "following the prophet"), cheaper, strict=False):
            more = self._demand(own).capped(self.seats)
            sums = convolved(asked.weights, more.weights, flint=self._flint)
            asked = CountLaw(asked.first + more.first, [x >> self.bits for x in sums], self.bits)
            asked = asked.capped(self.seats)
            unit, sold = (own.fare - below) / one, asked.counted
            layers.append(Enclosure(unit * sold, unit * (sold + asked.missing * self.seats)))
        found = total(layers)
        return self._enclosed(found.lower, lambda: found.upper)

    def with_mean_demands(self, *, up: bool) -> Forecast:
        """Return the Poisson forecast that has a bound on each class's mean as its demand."""
        queries = list(self.forecast.outline.queries)
        for own in self.cabin.classes:
            (name, outcomes), mean = queries[own.query], self._mean(own)
            listed = list(outcomes)
            listed[own.place] = listed[own.place]._replace(
                probability=mean.upper if up else mean.lower
            )
            queries[own.query] = Query(name, tuple(listed))
        return Forecast(replace(self.forecast.outline, queries=tuple(queries)), poisson=True)
