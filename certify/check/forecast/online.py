"""The best online value of a forecast: a policy's value from below, and a seer's from above.

A period is cut into equal slices. The policy keeps its prices fixed within a slice. The seer is
told at each slice's start how many arrivals it holds. Either way the table before the slice is
Σ P(N = n)·(the table after it, taken back over n arrivals). A query is a slice of one arrival.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from certify.arithmetic.enclosure import Enclosure, total
from certify.check.certificate import require, require_exact
from certify.check.counts import poisson_law
from certify.check.forecast.fare_class import Period, closing_state, seat_prices
from certify.check.forecast.rounding import Rounding, fine_units, poisson_cutoff, rounding_down
from certify.check.forecast.states import StateGraph
from certify.check.instance.parts import Offer, OutOfReachError, Part, Stage, parts_of
from certify.model.forecast import Forecast
from certify.model.laws import Law
from certify.progress import tracked

if TYPE_CHECKING:
    from certify.check.forecast.arrival import Arrival, Prices, Step, Units
    from certify.check.instance.tables import Row

# A step is one option in one state at one arrival, in Python's integers.
MAX_PROGRAM_STEPS = 60_000_000

_FARE_COST = 50  # in steps, of one state in a period of one fare
_WORDS_A_STEP = 70  # so many steps in machine words count as one
_ARRAY_COST = 3000  # in states, of starting on arrays of machine words
_ALWAYS_LISTED = 5000  # states, even if demand would hardly ever reach them


class OnlineWitness(NamedTuple):
    """All that defines the policy, and the bounds on the online value."""

    span: Fraction  # the most mean demand in a slice
    coarse: bool = False  # whether to work to nine figures, which fit in machine words
    exact_gains: bool = True  # False only in certificates of version 1


class _Slicing(NamedTuple):
    """A query has `slices`, each with this `mean` demand, followed for so many `arrivals`."""

    slices: int
    mean: Fraction | None  # None for a query that comes at most once
    arrivals: int


class OnlineProgram:
    """The dynamic program of one part."""

    def __init__(self, forecast: Forecast, part: Part, low: Rounding, *, flint: bool) -> None:
        self.forecast, self.part, self._low, self._flint = forecast, part, low, flint
        counts = forecast._stretches
        self._stretches = [(s, counts[s.query]) for s in part.stages if s.query in counts]
        offers = [pair for stage, _ in self._stretches for pair in self._offers(stage)]
        self.uses = sorted({use for offer, _ in offers for use, _ in offer.options})
        rewards = {reward for offer, _ in offers for _, reward in offer.options}
        parameters = [x for _, law in offers if law for x in law.parameters]
        self._tick, self._common = fine_units(rewards, parameters)
        self._largest = max(rewards)
        self._demand = sum((count * self._mean(s) for s, count in self._stretches), Fraction(0))
        self._depth = poisson_cutoff(self._demand) if forecast.poisson else len(part.stages)

    def _offers(self, stage: Stage) -> list[tuple[Offer, Law | None]]:
        return [(offer, self.forecast._law(stage.query, offer.place)) for offer in stage.offers]

    @staticmethod
    def _mean(stage: Stage) -> Fraction:
        return Fraction(sum(offer.weight for offer in stage.offers), stage.total)

    @cached_property
    def graph(self) -> StateGraph:
        """The states, and the moves between them."""
        least = _ALWAYS_LISTED if self.forecast.poisson else 0
        most = MAX_PROGRAM_STEPS // (4 * len(self.part.rewards))
        return StateGraph(self.part, self.uses, self._depth, least, most)

    def units(self, witness: OnlineWitness) -> "Units":
        """Return the units of the values, the chances and the prices."""
        from certify.check.forecast.arrival import LARGEST_WORD_REWARD, WORD_ONE, Units

        if not witness.coarse:
            return Units(
                Fraction(self._common * self._low.one), self._low.one, self._tick, "object"
            )
        tick = self._tick / 10**6
        while self._largest > tick * LARGEST_WORD_REWARD:
            tick *= 10
        return Units(1 / tick, WORD_ONE, tick, "int64")

    def _fare(self, stage: Stage) -> Fraction | None:
        """Return the period's one fare, if the part has one size. Its best prices do not change."""
        (offer, law), *others = self._offers(stage)
        if others or law or len(self.uses) > 1 or not (self.forecast.poisson and self.uses[0][1]):
            return None
        return max(reward for _, reward in offer.options)

    def _slicing(self, stage: Stage, span: Fraction) -> _Slicing:
        if not self.forecast.poisson:
            return _Slicing(1, None, 1)
        mean = self._mean(stage)
        slices = 1 if self._fare(stage) else math.ceil(mean / span)
        return _Slicing(slices, mean / slices, poisson_cutoff(mean / slices))

    def slices(self, span: Fraction) -> list[int]:
        """Return how many slices each of the part's queries has."""
        own = ((self._slicing(stage, span).slices, count) for stage, count in self._stretches)
        return [slices for slices, count in own for _ in range(count)]

    def arrivals(self, span: Fraction) -> int:
        """Return at most how often a table is taken back over an arrival, for each bound."""
        slicings = ((self._slicing(s, span), n) for s, n in self._stretches if not self._fare(s))
        return sum(n * slices * arrivals for (slices, _, arrivals), n in slicings)

    def steps(self, witness: OnlineWitness) -> int:
        """Return about how much work the two bounds take."""
        closed = general = 0
        for stage, count in self._stretches:
            slices, _, arrivals = self._slicing(stage, witness.span)
            options = sum(len(offer.options) for offer in stage.offers)
            tails = sum(self._low.tail_cost(law) for _, law in self._offers(stage) if law)
            if self._fare(stage):
                closed += count * _FARE_COST
            else:
                overhead = 5 if witness.coarse else 1  # in options
                general += count * slices * (arrivals + 1) * (options + tails + overhead)
        states, bits = len(self.graph.rooms), (self._common * self._low.one).bit_length()
        if witness.coarse:
            return closed * states + general * (states + _ARRAY_COST) // _WORDS_A_STEP
        length = (1 + bits // 1000) * max(1, self._low.counted_digits // 150)
        return (closed + general) * (states + 5) * length

    def _poisson_weights(
        self, slicing: _Slicing, one: int, side: Rounding
    ) -> tuple[list[int], int]:
        """Return P(N = n) for each n that counts, and the chance of any more, over `one`."""
        if slicing.mean is None:
            return [], 0
        weights, rest, negligible = list[int](), side.one, min(one, 10**15)
        chances = zip(side.poisson(slicing.mean), side.opposite.poisson(slicing.mean), strict=True)
        for n, (chance, reverse) in enumerate(chances):
            if n == slicing.arrivals or (n > 2 and rest * negligible < side.one):
                break
            weights.append(side.divide(side.whole(chance) * one, side.one))
            rest = max(rest - side.opposite.whole(reverse), 0)
        return weights, side.divide(rest * one, side.one)

    def _over_slice(
        self, step: "Step", later: "Row", weights: list[int], one: int, *, up: bool
    ) -> "Row":
        """Return Σ weights[n]·stepⁿ(later) over `one`, or for a query just the one step."""
        from certify.check.forecast.arrival import LARGEST_WORD_REWARD, weighted_mean

        # In words, a step adds under three rewards, and the weights sum to less than twice `one`.
        if (
            later.dtype != object
            and int(later.max()) + 3 * len(weights) * LARGEST_WORD_REWARD >> 61
        ):
            later = later.astype(object)
        if not weights:
            return step(later)
        tables = accumulate(weights[1:], lambda table, _: step(table), initial=later)
        terms = ((weight, table) for weight, table in zip(weights, tables, strict=True) if weight)
        return weighted_mean(terms, one, 0 * later + (one - 1 if up else 0))

    def _backward(self, span: Fraction, units: "Units") -> Iterator[tuple[Stage, int, "Arrival"]]:
        """Yield each stretch of equal queries from the last, with its slices and its arrival."""
        from certify.check.forecast.arrival import Arrival

        for stage, count in reversed(self._stretches):
            whole = sum(o.weight for o in stage.offers) if self.forecast.poisson else stage.total
            arrival = Arrival(self._offers(stage), whole, self.graph.moves, units, self._low)
            yield stage, count * self._slicing(stage, span).slices, arrival

    def _period(self, stage: Stage, fare: int) -> Period:
        states, bits = len(self.graph.rooms), self._low.one.bit_length() + 30
        return Period(fare, poisson_law(self._mean(stage), states - 1, bits), states, self._flint)

    def floor(
        self, witness: OnlineWitness, keep: "Callable[[Prices], None]" = lambda _: None
    ) -> Fraction:
        """Return what the policy earns at least. `keep` gets each slice's prices, last first."""
        import numpy as np

        units = self.units(witness)
        table, tick = np.zeros(len(self.graph.rooms), units.dtype), int(units.tick * units.scale)
        for stage, slices, arrival in self._backward(witness.span, units):
            if fare := self._fare(stage):
                period = self._period(stage, math.floor(fare * units.scale))
                for _ in range(slices):
                    own = seat_prices(later := table.tolist(), tick)
                    stop = closing_state(own, period.fare, tick)
                    table = np.array(period.sold_until(stop, later), table.dtype)
                    keep({self.uses[0]: np.array([*own, -1], object)})
                continue
            slicing = self._slicing(stage, witness.span)
            weights, _ = self._poisson_weights(slicing, units.one, self._low)
            for _ in tracked(range(slices), "pricing"):
                keep(prices := arrival.prices(table))
                step = arrival.priced(prices, exact_gains=witness.exact_gains)
                table = self._over_slice(step, table, weights, units.one, up=False)
        return int(table[0]) / units.scale

    def _offered(self, stage: Stage) -> Fraction:
        paid = sum(o.weight * max(reward for _, reward in o.options) for o in stage.offers)
        return Fraction(paid, stage.total)

    def ceiling(self, witness: OnlineWitness) -> Fraction:
        """Return what no online policy exceeds. Arrivals that are left out add all their reward."""
        import numpy as np

        units, high, left_out = self.units(witness), self._low.opposite, Fraction(0)
        table = np.zeros(len(self.graph.rooms), units.dtype)
        for stage, slices, arrival in self._backward(witness.span, units):
            slicing = self._slicing(stage, witness.span)
            if fare := self._fare(stage):
                period = self._period(stage, math.ceil(fare * units.scale))
                for _ in range(slices):
                    table = np.array(period.best_sales(table.tolist()), table.dtype)
                continue
            # Past the last arrival that counts, the table after it is kept.
            weights, rest = self._poisson_weights(slicing, units.one, high)
            weights += [rest] if weights else []
            for _ in tracked(range(slices), "bounding"):
                table = self._over_slice(arrival.best, table, weights, units.one, up=True)
            left_out += Fraction(rest * slices, units.one * slicing.slices) * self._offered(stage)
        if self.forecast.poisson and self.graph.is_cut:
            _, rest = high.poisson_cut(self._demand, self._depth)
            left_out += Fraction(rest, high.one) * sum(map(self._offered, self.part.stages))
        finest = units.scale * high.one
        return int(table[0]) / units.scale + math.ceil(left_out * finest) / finest


def programs(
    forecast: Forecast, *, flint: bool = True, count_digits: bool = True
) -> list[OnlineProgram]:
    """Return the program of each part that can earn anything."""
    low, parts = rounding_down(forecast, count_digits=count_digits), parts_of(forecast.outline)
    return [OnlineProgram(forecast, part, low, flint=flint) for part in parts if part.stages]


def require_within_reach(parts: list[OnlineProgram], witness: OnlineWitness) -> None:
    """Refuse a witness that is malformed, or whose slices would take too long."""
    require_exact([witness.span])
    require(witness.span > 0, "the span must be positive")
    is_plain = all(part.forecast.poisson and not part.forecast.laws for part in parts)
    require(is_plain or not witness.coarse, "coarse units are only for demand with fixed rewards")
    if any(steps > MAX_PROGRAM_STEPS for steps in accumulate(p.steps(witness) for p in parts)):
        raise OutOfReachError(
            f"the dynamic program is past the limit of {MAX_PROGRAM_STEPS:,} steps"
        )


def online_bounds(parts: list[OnlineProgram], witness: OnlineWitness) -> Enclosure:
    """Enclose the best online value."""
    require_within_reach(parts, witness)
    return total(Enclosure(program.floor(witness), program.ceiling(witness)) for program in parts)
