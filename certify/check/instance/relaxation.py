"""Exact bounds on UP, the LP relaxation of an instance with several resources (Section 2.1).

max Σ p·x·reward    subject to    Σ p·x·size <= capacity  for each resource,
                                  Σ x <= 1, x >= 0        for each outcome.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self, TypeAlias

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.sums import sum_of_products
from certify.arithmetic.text import exact_text
from certify.check.certificate import Document, field, numbers, require, require_exact, sequence
from certify.check.instance.document import amount
from certify.check.instance.model import Instance

# For each outcome and each of its options, the chance x of sending the outcome there.
Routing: TypeAlias = Sequence[Sequence[Fraction]]
_Pairs: TypeAlias = list[tuple[Fraction, Fraction]]


def loads_and_value(
    instance: Instance, routing: Routing, *, flint: bool = True
) -> tuple[list[Fraction], Fraction]:
    """Return the expected use of each resource and the expected reward, ignoring capacities."""
    outcomes = instance.outcomes
    require(len(routing) == len(outcomes), "the routing needs one entry for each outcome")
    # Many options can hold one and the same long share, which is then multiplied in only once.
    groups: dict[tuple[int, int], tuple[Fraction, _Pairs, _Pairs]] = {}
    for (_, chance, options), shares in zip(outcomes, routing, strict=True):
        require(len(shares) == len(options), "the routing needs one share for each option")
        total = shares[0] if len(shares) == 1 else sum(filter(None, shares))
        require(total.numerator <= total.denominator, "an outcome's routing is not a distribution")
        for x, (resource, reward, size) in zip(shares, options, strict=True):
            if x.numerator:
                if (resource, id(x)) not in groups:
                    require(x > 0, "an outcome's routing is not a distribution")
                    groups[resource, id(x)] = (x, [], [])
                _, sizes, rewards = groups[resource, id(x)]
                sizes.append((chance, size))
                rewards.append((chance, reward))
    loads: dict[int, _Pairs] = defaultdict(list)
    earned: _Pairs = []
    for (resource, _), (x, sizes, rewards) in groups.items():
        loads[resource].append((x, sum_of_products(sizes, flint=flint)))
        earned.append((x, sum_of_products(rewards, flint=flint)))
    used = [sum_of_products(loads[j], flint=flint) for j in range(len(instance.resources))]
    return used, sum_of_products(earned, flint=flint)


def routing_value(instance: Instance, routing: Routing, *, flint: bool = True) -> Fraction:
    """Prove that a routing is feasible, and return its value: a lower bound on UP."""
    loads, value = loads_and_value(instance, routing, flint=flint)
    for resource, (load, capacity) in enumerate(zip(loads, instance.capacities, strict=True), 1):
        require(load <= capacity, f"the routing overloads resource {resource}")
    return value


def price_bound(instance: Instance, prices: Sequence[Fraction], *, flint: bool = True) -> Fraction:
    """Return the dual's value at any non-negative prices for capacity: an upper bound on UP."""
    require(len(prices) == len(instance.resources), "there must be one price for each resource")
    require(min(prices) >= 0, "a price is negative")
    terms = list(zip(prices, instance.capacities, strict=True))
    # Equal cells of a table are one object, so this finds most repeats without hashing numbers.
    known: dict[tuple[int, int, int], Fraction] = {}
    for _, chance, options in instance.outcomes:
        margins = []
        for j, reward, size in options:
            key = (j, id(reward), id(size))
            if key not in known:
                known[key] = reward - prices[j] * size
            margins.append(known[key])
        if margins and (best := max(margins)).numerator > 0:
            terms.append((chance, best))
    return sum_of_products(terms, flint=flint)


@dataclass(frozen=True)
class LpWitness:
    """A routing and prices, which bound UP from below and from above."""

    routing: Routing
    prices: Sequence[Fraction]

    def bound(self, instance: Instance, *, flint: bool = True) -> Enclosure:
        """Return the bounds that the witness proves."""
        require_exact([*self.prices, *(x for shares in self.routing for x in shares)])
        lower = routing_value(instance, self.routing, flint=flint)
        return Enclosure(lower, price_bound(instance, self.prices, flint=flint))

    @classmethod
    def from_json(cls, document: Document) -> Self:
        """Read the keys `routing` and `prices`."""
        routing = [
            [amount(x, "routing") for x in sequence(shares, "each entry of the routing")]
            for shares in sequence(field(document, "routing"), "routing")
        ]
        return cls(routing, list(numbers(document, "prices")))

    def to_json(self) -> dict[str, Any]:
        """Return the keys `routing` and `prices`."""
        return {
            "routing": [list(map(exact_text, shares)) for shares in self.routing],
            "prices": list(map(exact_text, self.prices)),
        }
