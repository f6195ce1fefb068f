"""Exact values of an instance with one resource and no choice of size, whatever they cost."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpz

from certify.arithmetic.balls import rational
from certify.arithmetic.rationals import to_fraction
from certify.check.instance import online, prophet
from certify.check.instance.parts import Part, parts_of
from certify.model.instance import Instance, Option, Outcome, Query, Resource


class SimpleOutcome(NamedTuple):
    """One outcome of a query. The outcomes of a query exclude each other."""

    probability: Fraction
    reward: Fraction
    size: Fraction


SimpleQueries: TypeAlias = Sequence[Sequence[SimpleOutcome]]


def instance_of(queries: SimpleQueries, capacity: Fraction) -> Instance:
    """Return the instance, with its queries and outcomes named by their positions."""

    def outcomes(offers: Sequence[SimpleOutcome]) -> tuple[Outcome, ...]:
        return tuple(
            Outcome(str(n), chance, (Option(0, reward, size),))
            for n, (chance, reward, size) in enumerate(offers, 1)
        )

    named = (Query(str(t), outcomes(offers)) for t, offers in enumerate(queries, 1))
    return Instance((Resource("resource", capacity),), tuple(named))


def _part(queries: SimpleQueries, capacity: Fraction) -> Part:
    return parts_of(instance_of(queries, capacity))[0]


def online_value(queries: SimpleQueries, capacity: Fraction) -> Fraction:
    """Return the expected reward of the best online policy."""
    part = _part(queries, capacity)
    return online.online_value(part, part.states, None, fmpz).lower


def relaxation_value(queries: SimpleQueries, capacity: Fraction) -> Fraction:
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


def prophet_value(queries: SimpleQueries, k: int) -> Fraction:
    """Return the expected sum of the k largest rewards, for offers that all have size 1."""
    part = _part(queries, Fraction(k))
    return prophet.best_of_k(part, k, None).lower if part.stages else Fraction(0)
