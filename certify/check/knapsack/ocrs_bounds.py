"""Exact bounds on the best ratio of any contention resolution scheme for one knapsack input."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq

from certify.arithmetic.balls import rational
from certify.arithmetic.rationals import exact_sum, to_fraction
from certify.check.certificate import require
from certify.check.instance.one_resource import SimpleOutcome, online_value
from certify.check.knapsack.problem import KnapsackInput

# For each query and size, the chance of serving it at each utilisation, in lattice steps.
Acceptance: TypeAlias = Sequence[Sequence[Mapping[int, Fraction]]]


def least_service(problem: KnapsackInput, policy: Acceptance) -> Fraction:
    """Return the least chance of service that a policy gives to any size: a lower bound."""
    law, least = {0: fmpq(1)}, fmpq(1)
    for query, sizes, rules in zip(problem.queries, problem.lattice.sizes, policy, strict=True):
        following = dict(law)
        for item, size, rule in zip(query, sizes, rules, strict=True):
            served = fmpq(0)
            for used, chance in rule.items():
                fits = used + size <= problem.lattice.points
                require(fits and 0 <= chance <= 1, "the policy is not a valid one")
                if used in law:
                    mass = law[used] * rational(chance)
                    flow = mass * rational(item.probability)
                    following[used] -= flow
                    following[used + size] = following.get(used + size, 0) + flow
                    served += mass
            least = min(least, served)
        law = following
    return to_fraction(least)


def best_average_service(problem: KnapsackInput, weights: Sequence[Sequence[Fraction]]) -> Fraction:
    """Return the most that any policy can make of a weighted mean of service: an upper bound."""
    flat = [weight for row in weights for weight in row]
    require(min(flat) >= 0 < max(flat), "the weights must be non-negative and not all 0")
    offers = [
        [SimpleOutcome(p, weight / p, size) for (p, size), weight in zip(query, row, strict=True)]
        for query, row in zip(problem.queries, weights, strict=True)
    ]
    return online_value(offers, problem.capacity) / exact_sum(flat)
