"""A period of one fare on a resource with one size, in closed form. A state is the seats sold.

Let G(j) be j fares plus the later table at j. From the state s, a policy that sells until
`stop` earns E[G(min(s + N, stop))] less s fares. Nobody earns more than the largest G within reach.
"""

from bisect import bisect_right
from itertools import accumulate, pairwise
from typing import NamedTuple

from certify.check.counts import CountLaw, convolved


def _over_period(
    held: list[int], demand: CountLaw, count: int, *, up: bool, flint: bool
) -> list[int]:
    """Bound E[held[s + N]] for the first `count` states s. The last entry holds on."""
    capped = demand.capped(len(held) - 1)
    first, weights, bits = capped
    length = count + len(weights) - 1
    reached = held[first : first + length]
    reached += held[-1:] * (length - len(reached))
    sums = convolved(reached, weights[::-1], flint=flint)[len(weights) - 1 : length]
    rounding = capped.missing * max(held) + (1 << bits) - 1 if up else 0
    return [(total + rounding) >> bits for total in sums]


def seat_prices(later: list[int], tick: int) -> list[int]:
    """Return the price of a sale in each state but the last, in whole ticks.

    They are made never to fall as seats are sold, so that the policy is a protection level.
    """
    falls = (max(stay - sold, 0) // tick for stay, sold in pairwise(later))
    return list(accumulate(falls, max))


def closing_state(prices: list[int], fare: int, tick: int) -> int:
    """Return the first state in which the fare is under the price."""
    return bisect_right(prices, fare // tick)


class Period(NamedTuple):
    """A class's `fare` and `demand`. Only the first `states` of the table before it are wanted."""

    fare: int
    demand: CountLaw
    states: int
    flint: bool

    def sold_until(self, stop: int, later: list[int], *, up: bool = False) -> list[int]:
        """Bound the table of the policy that sells in the states before `stop`."""
        fare, demand, states, flint = self
        held = [fare * j + value for j, value in enumerate(later[: stop + 1])]
        means = _over_period(held, demand, min(stop + 1, states), up=up, flint=flint)[:stop]
        return [max(value - fare * s, 0) for s, value in enumerate(means)] + later[stop:states]

    def best_sales(self, later: list[int]) -> list[int]:
        """Return an upper bound on the table of any policy, even one that knows the demand."""
        fare, demand, states, flint = self
        held = [fare * j + value for j, value in enumerate(later)]
        so_far = _over_period(list(accumulate(held, max)), demand, states, up=True, flint=flint)
        from_here = list(accumulate(reversed(held), max))[::-1]
        return [min(pair) - fare * s for s, pair in enumerate(zip(so_far, from_here, strict=False))]
