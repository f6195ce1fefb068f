"""Instance tables as the input of one contention resolution scheme, where rewards play no part."""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import short_text
from certify.check.knapsack.problem import KnapsackInput
from certify.errors import InputError
from certify.knapsack.inputs import knapsack_input
from certify.reading.instances import Capacity, Layout, Purpose, read_for

_UNSTATED = Fraction(10**100)


def read_probabilities(
    path: Path, k: int | None, layout: Layout, notice: Callable[[str], None]
) -> tuple[tuple[Fraction, ...], int | None]:
    """Return the chance that each query is active, and k: as given, the capacity, or None."""
    purpose = Purpose(("probability",), ("reward", "size"), _UNSTATED, one_resource=True)
    instance = read_for(purpose, path, None if k is None else _UNSTATED, layout)
    for message in instance.notices:
        notice(message)
    active = [
        [outcome for outcome in query.outcomes if outcome.options] for query in instance.queries
    ]
    capacity = instance.resources[0].capacity
    if capacity != _UNSTATED:
        if capacity.denominator != 1:
            raise InputError(f"{path}: the capacity {short_text(capacity)} is not whole; give --k")
        k = int(capacity)
    return tuple(exact_sum(outcome.probability for outcome in outcomes) for outcomes in active), k


def read_sizes(
    path: Path, capacity: Capacity, layout: Layout, notice: Callable[[str], None]
) -> KnapsackInput:
    """Return each query's sizes with their probabilities. The capacity is 1 unless it is stated."""
    purpose = Purpose(("probability", "size"), ("reward",), Fraction(1), one_resource=True)
    instance = read_for(purpose, path, capacity, layout)
    for message in instance.notices:
        notice(message)
    queries = [
        [
            (outcome.probability, outcome.options[0].size)
            for outcome in query.outcomes
            if outcome.options
        ]
        for query in instance.queries
    ]
    names = [query.name for query in instance.queries]
    return knapsack_input(queries, instance.resources[0].capacity, names)
