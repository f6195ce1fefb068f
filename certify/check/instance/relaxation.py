"""Exact bounds on UP, the LP relaxation of an instance with several resources (Section 2.1).

max Σ p·x·reward    subject to    Σ p·x·size <= capacity  for each resource,
                                  Σ x <= 1, x >= 0        for each outcome.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq

from certify.arithmetic.balls import rational
from certify.arithmetic.rationals import exact_sum
from certify.check.certificate import require

# Each outcome's probability, and its options as (resource, reward, size).
Outcomes: TypeAlias = Sequence[tuple[Fraction, Sequence[tuple[int, Fraction, Fraction]]]]
# For each outcome and each of its options, the chance x of sending the outcome there.
Routing: TypeAlias = Sequence[Sequence[Fraction]]


def loads_and_value(
    outcomes: Outcomes, routing: Routing, resources: int
) -> tuple[list[Fraction], Fraction]:
    """Return the expected use of each resource and the expected reward, ignoring capacities."""
    # Many options can hold one and the same long share, which is then multiplied in only once.
    groups: dict[tuple[int, int], tuple[Fraction, list[fmpq], list[fmpq]]] = {}
    for (chance, options), shares in zip(outcomes, routing, strict=True):
        sent = [(x, option) for x, option in zip(shares, options, strict=True) if x]
        total = sent[0][0] if len(sent) == 1 else sum(x for x, _ in sent)
        valid = total.numerator <= total.denominator and all(x.numerator > 0 for x, _ in sent)
        require(valid, "an outcome's routing is not a distribution")
        for x, (resource, reward, size) in sent:
            _, sizes, rewards = groups.setdefault((resource, id(x)), (x, [], []))
            sizes.append(rational(chance) * rational(size))
            rewards.append(rational(chance) * rational(reward))
    loads: list[list[Fraction]] = [[] for _ in range(resources)]
    for (resource, _), (x, sizes, _) in groups.items():
        loads[resource].append(x * exact_sum(sizes))
    value = exact_sum(x * exact_sum(rewards) for x, _, rewards in groups.values())
    return [exact_sum(terms) for terms in loads], value


def routing_value(outcomes: Outcomes, capacities: Sequence[Fraction], routing: Routing) -> Fraction:
    """Prove that a routing is feasible, and return its value: a lower bound on UP."""
    loads, value = loads_and_value(outcomes, routing, len(capacities))
    for resource, (load, capacity) in enumerate(zip(loads, capacities, strict=True), 1):
        require(load <= capacity, f"the routing overloads resource {resource}")
    return value


def price_bound(
    outcomes: Outcomes, capacities: Sequence[Fraction], prices: Sequence[Fraction]
) -> Fraction:
    """Return the dual's value at any non-negative prices for capacity: an upper bound on UP."""
    require(min(prices) >= 0, "a price is negative")
    unit_prices = [rational(price) for price in prices]
    terms = [price * rational(room) for price, room in zip(unit_prices, capacities, strict=True)]
    for chance, options in outcomes:
        margins = [
            rational(reward) - unit_prices[j] * rational(size) for j, reward, size in options
        ]
        terms.append(rational(chance) * max([fmpq(0), *margins]))
    return exact_sum(terms)
