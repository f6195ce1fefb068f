"""What a one-resource instance is worth online, to a prophet and to its LP, exactly."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from certify.arithmetic.balls import rational
from certify.arithmetic.errors import InputError
from certify.arithmetic.progress import tracked
from certify.arithmetic.rationals import common_denominator, exact_sum, reduced, to_fraction

MAX_STATES = 4_000_000


class Offer(NamedTuple):
    """One outcome of a query. The outcomes of a query exclude each other."""

    probability: Fraction
    reward: Fraction
    size: Fraction


Offers: TypeAlias = Sequence[Sequence[Offer]]


def reachable(sizes: Sequence[Sequence[int]], capacity: int, limit: int) -> list[list[int]]:
    """Return the utilisations that some policy can have before each query and after the last."""
    states, count = [[0]], 0
    for options in sizes:
        added = {used + size for used in states[-1] for size in options if used + size <= capacity}
        states.append(sorted(added.union(states[-1])))
        count += len(states[-1])
        if count > limit:
            raise InputError(f"the dynamic program is past the limit of {limit:,} states")
    return states


def online_value(queries: Offers, capacity: Fraction) -> Fraction:
    """Return the expected reward of the best online policy, by backward induction."""
    offers = [offer for query in queries for offer in query]
    lattice = common_denominator([capacity, *(offer.size for offer in offers)])
    sizes = [[int(offer.size * lattice) for offer in query] for query in queries]
    states = reachable(sizes, int(capacity * lattice), MAX_STATES)
    unit = fmpz(common_denominator(offer.reward for offer in offers))  # the values' denominator
    value = dict.fromkeys(states[-1], fmpz(0))
    for t in tracked(range(len(queries))[::-1], "backward induction"):
        parts = common_denominator(offer.probability for offer in queries[t])
        earlier = {used: parts * value[used] for used in states[t]}
        for offer, size in zip(queries[t], sizes[t], strict=True):
            weight = int(offer.probability * parts)
            reward = unit // offer.reward.denominator * offer.reward.numerator
            for used in states[t]:
                # A utilisation that is missing is one past the capacity.
                if used + size in value and (gain := reward + value[used + size] - value[used]) > 0:
                    earlier[used] += weight * gain
        value, unit = earlier, unit * parts
    return reduced(value[0], unit)


def relaxation_value(queries: Offers, capacity: Fraction) -> Fraction:
    """Return UP, the value when capacity binds only in expectation: the densest offers go first."""
    offers = [
        (rational(reward) / rational(size), rational(probability * size))
        for query in queries
        for probability, reward, size in query
    ]
    room, total = rational(capacity), fmpq(0)
    for density, load in sorted(offers, reverse=True):
        taken = min(load, room)
        room, total = room - taken, total + density * taken
    return to_fraction(total)


def prophet_value(queries: Offers, k: int) -> Fraction:
    """Return the expected sum of the k largest rewards, for offers that all have size 1."""
    levels = sorted({offer.reward for query in queries for offer in query} | {Fraction(0)})
    total = fmpq(0)
    for below, level in pairwise(levels):
        counts = fmpq_poly([1])  # the law of how many rewards reach the level, up to k − 1
        for query in queries:
            chance = rational(
                exact_sum(offer.probability for offer in query if offer.reward >= level)
            )
            counts = (counts * fmpq_poly([1 - chance, chance])).truncate(k)
        total += rational(level - below) * (k - sum((k - n) * counts[n] for n in range(k)))
    return to_fraction(total)
