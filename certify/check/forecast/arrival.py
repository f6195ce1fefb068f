"""Taking a table of values back over one arrival, in arrays of integers.

The arrays hold machine words if the units are coarse, and otherwise Python's integers. In words,
no reward is above `LARGEST_WORD_REWARD` and no total weight much above `WORD_ONE`, so that the
product of the two fits. A table's entries are larger, and `weighted_mean` splits them.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from certify.check.forecast.rounding import Rounding
from certify.check.forecast.states import Move
from certify.check.instance.parts import Offer, Use
from certify.check.instance.tables import Row
from certify.model.laws import Law

WORD_ONE = 10**9
LARGEST_WORD_REWARD = 2 * 10**9

Prices: TypeAlias = dict[Use, Row]  # in ticks, by state; −1 where the use does not fit
Step: TypeAlias = Callable[[Row], Row]


class Units(NamedTuple):
    """Values count multiples of 1/`scale`, chances those of 1/`one`, and prices `tick`s."""

    scale: Fraction
    one: int
    tick: Fraction
    dtype: str


def weighted_mean(terms: Iterable[tuple[Any, Row]], total: int, extra: Any = 0) -> Row:
    """Return (extra + Σ weight·values)/total, rounded down. The weights sum to about `total`."""
    wholes, parts = 0, extra
    for weight, values in terms:
        if values.dtype != object and int(values.max()) * total >> 60:
            # The product of a weight and a remainder does fit a word.
            whole = values // total
            wholes, values = wholes + weight * whole, values - whole * total
        parts = parts + weight * values
    mean: Row = wholes + parts // total
    return mean


class Arrival:
    """One arrival, which is each of the `offers` with the chance of its weight over `total`."""

    def __init__(
        self,
        offers: list[tuple[Offer, Law | None]],
        total: int,
        moves: Mapping[Use, Move],
        units: Units,
        low: Rounding,
    ) -> None:
        self._units, self._low, self._offers = units, low, offers
        self._moves = {use: moves[use] for offer, _ in offers for use, _ in offer.options}
        self._tick = int(units.tick * units.scale)
        weights = [offer.weight for offer, _ in offers]
        self._total = total // math.gcd(total, *weights)
        if units.dtype != "object":
            self._total = min(self._total, WORD_ONE)
        self._absent = (total - sum(weights)) * self._total // total
        self._weights_down = [weight * self._total // total for weight in weights]
        self._weights_up = [-(-weight * self._total // total) for weight in weights]
        self._paid_up = [
            [(use, math.ceil(reward * units.scale)) for use, reward in offer.options]
            for offer, _ in offers
        ]
        self._largest = max(paid for options in self._paid_up for _, paid in options)
        self._parameters = {
            law: (int(law.parameters[0] * units.scale), int(law.parameters[-1] * units.scale))
            for _, law in offers
            if law
        }
        # Each option's use, its reward in whole ticks, what is left of that, and its reward.
        self._paid_down = [
            [(use, *divmod(r, units.tick), math.floor(r * units.scale)) for use, r in offer.options]
            for offer, _ in offers
        ]

    def _excesses(self, law: Law, use: Use, later: Row) -> Row:
        """Return E[(R − price)⁺] in each state, rounded up."""
        high, (to, blocked), ends = self._low.opposite, self._moves[use], self._parameters[law]
        # A price below 0, which rounding can give, is a gain on every draw.
        gains = [
            -(-high.tail(law.name, *ends, max(price, 0))[1] // high.one) - min(price, 0)
            for price in (later - later.take(to)).tolist()
        ]
        found = np.array(gains, object)
        found[blocked] = 0
        return found

    def best(self, later: Row) -> Row:
        """Take a table back with the best decisions, rounding up."""
        prices = {}
        for use, (to, blocked) in self._moves.items():
            price = later - later.take(to)
            if price.dtype != object and price.min() < -self._largest:
                price = price.astype(object)  # or a gain could overflow
            price[blocked] = self._largest
            prices[use] = price
        gains: Any = self._total - 1
        for (_, law), weight, options in zip(
            self._offers, self._weights_up, self._paid_up, strict=True
        ):
            best: Any = 0
            for use, paid in options:
                best = (
                    self._excesses(law, use, later) if law else np.maximum(paid - prices[use], best)
                )
            gains = gains + weight * best
        table: Row = later + gains // self._total
        return table

    def prices(self, later: Row) -> Prices:
        """Return what each use costs the table that follows, rounded down to whole ticks."""
        prices = {}
        for use, (to, blocked) in self._moves.items():
            prices[use] = np.maximum(later - later.take(to), 0) // self._tick
            prices[use][blocked] = -1
        return prices

    def _drawn(self, law: Law, prices: Row) -> list[Row]:
        """Return what taking a reward that reaches its price earns, and the chance of each case."""
        low, ends, found = self._low, self._parameters[law], []
        for ticks in prices.tolist():
            if ticks < 0:
                found.append((0, 0, low.one))
                continue
            price = ticks * self._tick
            chance, excess = low.tail(law.name, *ends, price)
            refusal = max(low.one - low.opposite.tail(law.name, *ends, price)[0], 0)
            found.append((excess + chance * price, chance, refusal))
        return list(np.array(found, object).T)

    def priced(self, prices: Prices, *, exact_gains: bool) -> Step:
        """Return the step back, rounding down, of the policy that plays these prices.

        It takes the first option whose reward exceeds its price by most, if it at least equals it.
        Without `exact_gains`, it first rounds each reward down to whole ticks.
        """
        dtype, one = self._units.dtype, self._low.one
        zero = np.zeros(len(next(iter(prices.values()))), dtype)
        earned, staying, drawn = zero, zero + self._absent, list[tuple[Any, ...]]()
        taken = dict.fromkeys((u for o, law in self._offers if not law for u, _ in o.options), zero)
        for (_, law), weight, options in zip(
            self._offers, self._weights_down, self._paid_down, strict=True
        ):
            if law:
                use = options[0][0]
                drawn.append((weight, self._moves[use].to, *self._drawn(law, prices[use])))
                continue
            if exact_gains:  # of two gains with as many whole ticks, the larger rest then wins
                options = sorted(options, key=lambda option: option[2], reverse=True)
            gains = [
                np.where(prices[use] < 0, -1, ticks - prices[use]) for use, ticks, _, _ in options
            ]
            best, is_open = np.maximum.reduce([zero, *gains]), np.ones(len(zero), bool)
            for (use, _, _, paid), gain in zip(options, gains, strict=True):
                is_taken = is_open & (gain == best)
                share = is_taken.astype(dtype) * weight
                taken[use], earned = taken[use] + share, earned + share * paid
                is_open &= ~is_taken
            staying = staying + is_open.astype(dtype) * weight

        def step(later: Row) -> Row:
            terms = [(share, later.take(self._moves[use].to)) for use, share in taken.items()]
            for weight, to, paid, served, refused in drawn:
                terms.append((weight, (paid + served * later.take(to) + refused * later) // one))
            return weighted_mean([*terms, (staying, later)], self._total, earned)

        return step
