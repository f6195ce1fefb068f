"""The best online value of a forecast: a policy's value from below, and a seer's from above.

A period is cut into equal slices. The policy keeps its prices fixed within a slice. The seer is
told at each slice's start how many arrivals it holds. Either way the table before the slice is
Σ P(N = n)·(the table after it, taken back over n arrivals). A query is a slice of one arrival.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, partial
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from certify.arithmetic.enclosure import Enclosure, total
from certify.check.certificate import require
from certify.check.forecast.fare_class import best_sales, sold_until
from certify.check.forecast.rounding import Rounding, poisson_cutoff, rounding_down
from certify.check.instance.parts import (
    MAX_STATES,
    MAX_WORDS,
    OutOfReachError,
    Part,
    Stage,
    Use,
    common_denominator,
    parts_of,
)
from certify.model.forecast import Forecast, Law
from certify.progress import tracked

MAX_PROGRAM_STEPS = (
    60_000_000  # options × states × arrivals, with a continuous reward counted as several
)
MAX_REWARD_BITS = 5000  # of the rewards' common denominator

_COST = {"uniform": 5, "exponential": 40}  # in steps, of a law's tail at one price
_FARE_COST = 50  # in steps, of one state in a period of one fare
_ALWAYS_LISTED = 5000  # states, even if demand would hardly ever reach them
_PRICE_FIGURES = 12

Table: TypeAlias = list[int]  # a value for each state
Prices: TypeAlias = dict[Use, list[int | None]]  # in ticks, by state; None where it does not fit
# For an outcome in each state: what it earns, where it leads, and the chances that it does and not.
_Moves: TypeAlias = list[tuple[int, int, int, int]]


class _Slicing(NamedTuple):
    """A query has `slices`, each with this `mean` demand, followed for so many `arrivals`."""

    slices: int
    mean: Fraction | None  # None for a query that comes at most once
    arrivals: int


class OnlineProgram:
    """The dynamic program of one part. Values count multiples of 1/`scale`, and prices `tick`s."""

    def __init__(self, forecast: Forecast, part: Part, low: Rounding) -> None:
        self.forecast, self.part = forecast, part
        self._low, self._high = low, low.opposite
        counts = forecast._stretches
        self._stretches = [(d, counts[d.query]) for d in part.stages if d.query in counts]
        offers = [(d, offer) for d, _ in self._stretches for offer in d.offers]
        self.uses = sorted({use for _, offer in offers for use, _ in offer.options})
        rewards = {reward for _, offer in offers for _, reward in offer.options}
        laws = {law for d, offer in offers if (law := self.law(d, offer.place))}
        least = min(rewards)
        figures = (least.numerator.bit_length() - least.denominator.bit_length()) * 3 // 10
        self.tick = Fraction(10) ** (figures - _PRICE_FIGURES)
        amounts = [self.tick, *rewards, *(x for law in laws for x in law.parameters)]
        common = common_denominator(amounts, "the rewards")
        if common.bit_length() > MAX_REWARD_BITS:
            raise OutOfReachError(
                f"the rewards have a common denominator past {MAX_REWARD_BITS:,} bits"
            )
        self.scale = common * self._low.one
        self._tick = self._scaled(self.tick)
        self._demand = sum((count * self._mean(d) for d, count in self._stretches), Fraction(0))
        self._depth = poisson_cutoff(self._demand) if forecast.poisson else len(part.stages)

    def law(self, stage: Stage, place: int) -> Law | None:
        """Return the law of an outcome's reward, if it is continuous."""
        return self.forecast._law(stage.query, place)

    def _scaled(self, amount: Fraction) -> int:
        return self.scale // amount.denominator * amount.numerator

    @staticmethod
    def _mean(stage: Stage) -> Fraction:
        return Fraction(sum(offer.weight for offer in stage.offers), stage.total)

    @cached_property
    def _graph(self) -> tuple[list[tuple[int, ...]], dict[Use, list[int]], bool]:
        """List what `_depth` services can leave, each use's moves, and whether any is cut off."""
        rooms, ends = [self.part.capacities], [1]
        numbers, moves = {rooms[0]: 0}, {use: list[int]() for use in self.uses}
        words, is_cut = sum(1 + room.bit_length() // 64 for room in rooms[0]), False
        most = min(
            MAX_STATES, MAX_WORDS // words, MAX_PROGRAM_STEPS // (4 * len(self.part.rewards))
        )
        for i, state in enumerate(rooms):
            ends += [len(rooms)] * (i == ends[-1])
            grows = len(ends) <= self._depth or (self.forecast.poisson and i < _ALWAYS_LISTED)
            for j, size in self.uses:
                left = (*state[:j], state[j] - size, *state[j + 1 :])
                if left[j] >= 0 and left not in numbers and grows:
                    numbers[left] = len(rooms)
                    rooms.append(left)
                is_cut |= left[j] >= 0 and left not in numbers
                moves[j, size].append(numbers.get(left, -1))
            if len(rooms) > most:
                raise OutOfReachError(f"the dynamic program is past the limit of {most:,} states")
        return rooms, moves, is_cut

    @property
    def rooms(self) -> list[tuple[int, ...]]:
        """The capacities that can be left, in steps. The first is the start."""
        return self._graph[0]

    def _fare(self, stage: Stage) -> Fraction | None:
        """Return the period's one fare, if the part has one size. Its best prices do not change."""
        offer, is_lone = stage.offers[0], len(self.uses) == len(stage.offers) == 1
        if (
            is_lone
            and self.forecast.poisson
            and self.uses[0][1]
            and not self.law(stage, offer.place)
        ):
            return max(reward for _, reward in offer.options)
        return None

    def _slicing(self, stage: Stage, span: Fraction) -> _Slicing:
        if not self.forecast.poisson:
            return _Slicing(1, None, 1)
        mean = self._mean(stage)
        if self._fare(stage):
            return _Slicing(1, mean, poisson_cutoff(mean))
        slices = math.ceil(mean / span)
        return _Slicing(slices, mean / slices, poisson_cutoff(mean / slices))

    def slices(self, span: Fraction) -> list[int]:
        """Return how many slices each of the part's queries has."""
        return [self._slicing(stage, span).slices for stage in self.part.stages]

    def steps(self, span: Fraction) -> int:
        """Return about how much work the two bounds take."""
        steps = 0
        for stage, count in self._stretches:
            slices, _, arrivals = self._slicing(stage, span)
            laws = (self.law(stage, offer.place) for offer in stage.offers)
            options = sum(len(offer.options) for offer in stage.offers)
            tails = sum(_COST[law.name] for law in laws if law)
            general = slices * (arrivals + 1) * (options + tails + 1)
            steps += count * (_FARE_COST if self._fare(stage) else general)
        return steps * (len(self.rooms) + 5) * (1 + self.scale.bit_length() // 1000)

    def _tail(self, law: Law, side: Rounding) -> Callable[[int], tuple[int, int]]:
        first, last = self._scaled(law.parameters[0]), self._scaled(law.parameters[-1])
        return lambda price: side.tail(law.name, first, last, price)

    def _total(self, stage: Stage) -> int:
        """Return the weight of an arrival, or of a query with its chance of not coming."""
        return sum(o.weight for o in stage.offers) if self.forecast.poisson else stage.total

    def _best_step(self, stage: Stage, later: Table) -> Table:
        """Take a table back over one arrival, with the best decisions, rounding up."""
        moves, gains, one = self._graph[1], [0] * len(later), self._high.one
        for offer in stage.offers:
            law, best = self.law(stage, offer.place), [0] * len(later)
            for use, reward in offer.options:
                paid, pairs = self._scaled(reward), zip(moves[use], later, best, strict=True)
                if law:
                    tail = self._tail(law, self._high)
                    # A price below 0, which rounding can give, is a gain on every draw.
                    best = [
                        -(-tail(max(stay - later[to], 0))[1] // one) + max(later[to] - stay, 0)
                        if to >= 0
                        else 0
                        for to, stay, _ in pairs
                    ]
                else:
                    best = [
                        gain if to >= 0 and (gain := paid + later[to] - stay) > old else old
                        for to, stay, old in pairs
                    ]
            gains = [s + offer.weight * gain for s, gain in zip(gains, best, strict=True)]
        whole = self._total(stage)
        return [stay - (-gain // whole) for stay, gain in zip(later, gains, strict=True)]

    def _prices(self, stage: Stage, later: Table) -> Prices:
        moves = self._graph[1]
        return {
            use: [
                max(stay - later[to], 0) // self._tick if to >= 0 else None
                for to, stay in zip(moves[use], later, strict=True)
            ]
            for use in {use for offer in stage.offers for use, _ in offer.options}
        }

    def _drawn(self, law: Law, use: Use, prices: Prices) -> _Moves:
        """Return what follows from taking a continuous reward when it reaches its price."""
        low, high, one = self._tail(law, self._low), self._tail(law, self._high), self._low.one
        found = []
        for to, ticks in zip(self._graph[1][use], prices[use], strict=True):
            price = (ticks or 0) * self._tick
            chance, excess = (0, 0) if ticks is None else low(price)
            refusal = one if ticks is None else max(one - high(price)[0], 0)
            found.append((excess + chance * price, to, chance, refusal))
        return found

    def _chosen(self, options: list[tuple[Use, Fraction]], prices: Prices) -> list[tuple[int, int]]:
        """Return the reward and the next state from the first option of largest gain, if any."""
        best = [(-1, 0, state) for state in range(len(self.rooms))]
        for use, reward in options:
            paid, ticks = self._scaled(reward), reward // self.tick
            best = [
                old if price is None or ticks - price <= old[0] else (ticks - price, paid, to)
                for old, price, to in zip(best, prices[use], self._graph[1][use], strict=True)
            ]
        return [choice[1:] for choice in best]

    def _priced_step(self, stage: Stage, prices: Prices) -> Callable[[Table], Table]:
        """Return the step back over one arrival for the policy of these prices, rounding down."""
        whole, one, fixed, drawn = self._total(stage), self._low.one, [], []
        for offer in stage.offers:
            if law := self.law(stage, offer.place):
                drawn.append((offer.weight, self._drawn(law, offer.options[0][0], prices)))
            else:
                fixed.append((offer.weight, self._chosen(offer.options, prices)))
        absent = whole - sum(offer.weight for offer in stage.offers)

        def step(later: Table) -> Table:
            sums = [absent * stay for stay in later]
            for weight, choices in fixed:
                pairs = zip(sums, choices, strict=True)
                sums = [s + weight * (paid + later[to]) for s, (paid, to) in pairs]
            for weight, moves in drawn:
                sums = [
                    s + weight * ((paid + taken * later[to] + refused * stay) // one)
                    for s, (paid, to, taken, refused), stay in zip(sums, moves, later, strict=True)
                ]
            return [s // whole for s in sums]

        return step

    def _over_slice(
        self, step: Callable[[Table], Table], later: Table, slicing: _Slicing, side: Rounding
    ) -> tuple[Table, int]:
        """Return Σ P(N = n)·stepⁿ(later), and the chance that N reaches the arrivals left out."""
        if slicing.mean is None:
            return step(later), 0
        sums, rest = [0] * len(later), side.one
        chances = zip(side.poisson(slicing.mean), side.opposite.poisson(slicing.mean), strict=True)
        for n, (chance, reverse) in enumerate(chances):
            # `rest` bounds P(N >= n). Past the last arrival, an upper bound keeps the last table.
            if n == slicing.arrivals or (n > 2 and rest * 10**15 < side.one):
                break
            weight = side.whole(chance)
            sums = [s + weight * value for s, value in zip(sums, later, strict=True)]
            later, rest = step(later), max(rest - side.opposite.whole(reverse), 0)
        kept = rest if side.up else 0
        pairs = zip(sums, later, strict=True)
        return [side.divide(s + kept * v, side.one) for s, v in pairs], rest

    def _backward(self, span: Fraction, label: str) -> Iterator[tuple[Stage, _Slicing]]:
        count = sum(self.slices(span))
        slicings = ((d, self._slicing(d, span)) for d in reversed(self.part.stages))
        return iter(tracked(((d, s) for d, s in slicings for _ in range(s.slices)), label, count))

    def floor(self, span: Fraction, keep: Callable[[Prices], None] | None = None) -> Fraction:
        """Return what the policy earns at least. `keep` gets each slice's prices, last first."""
        table = [0] * len(self.rooms)
        for stage, slicing in self._backward(span, "pricing"):
            prices = self._prices(stage, table)
            if fare := self._fare(stage):
                # Prices that never fall as units are sold make the policy a protection level.
                rising = list(accumulate((x or 0 for x in prices[self.uses[0]][:-1]), max))
                prices, stop = (
                    {self.uses[0]: [*rising, None]},
                    bisect_right(rising, fare // self.tick),
                )
                period = self._scaled(fare), self._mean(stage), slicing.arrivals
                table = sold_until(stop, table, *period, self._low)
            else:
                step = self._priced_step(stage, prices)
                table, _ = self._over_slice(step, table, slicing, self._low)
            if keep:
                keep(prices)
        return Fraction(table[0], self.scale)

    def _offered(self, stage: Stage) -> Fraction:
        paid = sum(o.weight * max(reward for _, reward in o.options) for o in stage.offers)
        return Fraction(paid, stage.total)

    def ceiling(self, span: Fraction) -> Fraction:
        """Return what no online policy exceeds. Arrivals that are left out add all their reward."""
        table, high, left_out = [0] * len(self.rooms), self._high, 0
        for stage, slicing in self._backward(span, "bounding"):
            if fare := self._fare(stage):
                table = best_sales(
                    table, self._scaled(fare), self._mean(stage), slicing.arrivals, high
                )
                continue
            step = partial(self._best_step, stage)
            table, rest = self._over_slice(step, table, slicing, high)
            if rest:
                left_out += math.ceil(rest * self._offered(stage) * self.scale / slicing.slices)
        if self.forecast.poisson and self._graph[2]:
            _, rest = high.poisson_cut(self._demand, self._depth)
            left_out += math.ceil(rest * sum(map(self._offered, self.part.stages)) * self.scale)
        return Fraction(table[0] * high.one + left_out, self.scale * high.one)


def programs(forecast: Forecast) -> list[OnlineProgram]:
    """Return the program of each part that can earn anything."""
    low = rounding_down(forecast)
    return [
        OnlineProgram(forecast, part, low) for part in parts_of(forecast.outline) if part.stages
    ]


def require_within_reach(parts: list[OnlineProgram], span: Fraction) -> None:
    """Refuse slices that would take too long."""
    require(span > 0, "the span must be positive")
    if any(
        steps > MAX_PROGRAM_STEPS for steps in accumulate(program.steps(span) for program in parts)
    ):
        raise OutOfReachError(
            f"the dynamic program is past the limit of {MAX_PROGRAM_STEPS:,} steps"
        )


def online_bounds(parts: list[OnlineProgram], span: Fraction) -> Enclosure:
    """Enclose the best online value, with slices of at most this mean demand."""
    require_within_reach(parts, span)
    return total(Enclosure(program.floor(span), program.ceiling(span)) for program in parts)
