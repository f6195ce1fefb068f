"""Exact bounds on UP, the LP relaxation of an instance with several resources (Section 2.1).

max Σ p·x·reward    subject to    Σ p·x·size <= capacity  for each resource,
                                  Σ x <= 1, x >= 0        for each outcome.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self, TypeAlias

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.sums import sum_by_denominator, sum_of_products
from certify.arithmetic.text import exact_text
from certify.check.certificate import Document, field, numbers, require, require_exact, sequence
from certify.check.instance.document import amount
from certify.model.instance import Instance

# For each outcome and each of its options, the chance x of sending the outcome there.
Routing: TypeAlias = Sequence[Sequence[Fraction]]
_Pairs: TypeAlias = list[tuple[Fraction, Fraction]]

_NO_DISTRIBUTION = "an outcome's routing is not a distribution"


def loads_and_value(
    instance: Instance, routing: Routing, *, flint: bool = True
) -> tuple[list[Fraction], Fraction]:
    """Return the expected use of each resource and the expected reward, ignoring capacities."""
    outcomes = instance.outcomes
    require(len(routing) == len(outcomes), "the routing needs one entry for each outcome")
    # Many options can have one and the same long share, which is then multiplied in only once.
    # A group has that share, and its Σ p·size and Σ p·reward as numerators by denominator.
    groups: dict[tuple[int, int, int], tuple[Fraction, dict[int, int], dict[int, int]]] = {}
    for (_, chance, options), shares in zip(outcomes, routing, strict=True):
        require(len(shares) == len(options), "the routing needs one share for each option")
        if len(shares) > 1 and len(sent := [x for x in shares if x.numerator]) > 1:
            require(sum(sent) <= 1, _NO_DISTRIBUTION)
        for x, (resource, reward, size) in zip(shares, options, strict=True):
            if x.numerator:
                key = (resource, *x.as_integer_ratio())
                if (group := groups.get(key)) is None:
                    require(0 < x <= 1, _NO_DISTRIBUTION)
                    group = groups[key] = (x, defaultdict(int), defaultdict(int))
                p, q = chance.as_integer_ratio()
                group[1][q * size.denominator] += p * size.numerator
                group[2][q * reward.denominator] += p * reward.numerator
    loads: dict[int, _Pairs] = defaultdict(list)
    earned: _Pairs = []
    for (resource, _, _), (x, sizes, rewards) in groups.items():
        loads[resource].append((x, sum_by_denominator(sizes, flint=flint)))
        earned.append((x, sum_by_denominator(rewards, flint=flint)))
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
    ratios = [price.as_integer_ratio() for price in prices]
    margins: dict[int, int] = defaultdict(int)  # Σ p·margin, as numerators by denominator
    for _, chance, options in instance.outcomes:
        over, under = 0, 1  # the best margin so far
        for j, reward, size in options:
            (a, b), (c, d), (e, f) = reward.as_integer_ratio(), size.as_integer_ratio(), ratios[j]
            net, scale = a * d * f - e * c * b, b * d * f
            if net * under > over * scale:
                over, under = net, scale
        if over:
            margins[chance.denominator * under] += chance.numerator * over
    rent = sum_of_products(zip(prices, instance.capacities, strict=True), flint=flint)
    return rent + sum_by_denominator(margins, flint=flint)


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


@dataclass(frozen=True)
class Relaxation:
    """An instance's LP with a witness. It cannot be handed a bound, and computes its own."""

    instance: Instance
    witness: LpWitness

    @cached_property
    def bound(self) -> Enclosure:
        """The bounds on UP that the witness proves."""
        return self.witness.bound(self.instance)
