"""Instance tables as the input of one contention resolution scheme, where rewards play no part."""

from fractions import Fraction

from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import short_text
from certify.check.knapsack.problem import KnapsackInput
from certify.errors import InputError
from certify.instance.origin import Opening
from certify.knapsack.inputs import knapsack_input
from certify.reading.instances import Layout, Purpose, Source, read_for
from certify.reading.resources import Capacity

_UNSTATED = Fraction(10**100)


def read_probabilities(
    source: Source, k: int | None, layout: Layout
) -> tuple[tuple[Fraction, ...], int | None, Opening]:
    """Return the chance that each query is active, and k: as given, the capacity, or None."""
    purpose = Purpose(("probability",), ("reward", "size", "demand"), _UNSTATED, one_resource=True)
    instance = read_for(purpose, source, None if k is None else _UNSTATED, layout).outline
    active = [
        [outcome for outcome in query.outcomes if outcome.options] for query in instance.queries
    ]
    capacity = instance.resources[0].capacity
    if capacity != _UNSTATED:
        if capacity.denominator != 1:
            raise InputError(
                f"{source}: the capacity {short_text(capacity)} is not whole; give --k"
            )
        k = int(capacity)
    chances = tuple(exact_sum(outcome.probability for outcome in outcomes) for outcomes in active)
    return chances, k, instance.opening


def read_sizes(source: Source, capacity: Capacity, layout: Layout) -> tuple[KnapsackInput, Opening]:
    """Return each query's sizes with their probabilities. The capacity is 1 unless it is stated."""
    purpose = Purpose(("probability", "size"), ("reward", "demand"), Fraction(1), one_resource=True)
    instance = read_for(purpose, source, capacity, layout).outline
    queries = [
        [(chance, options[0].size) for _, chance, options in outcomes if options]
        for _, outcomes in instance.queries
    ]
    opening = instance.opening
    if not all(size for query in queries for _, size in query):
        opening = opening.noting("a size of 0 takes no room, so it is always served and not listed")
        queries = [[(chance, size) for chance, size in query if size] for query in queries]
    names = [query.name for query in instance.queries]
    return knapsack_input(queries, instance.resources[0].capacity, names), opening
