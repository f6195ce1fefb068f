"""Validating a knapsack input, and the γ to run it at."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias

from certify.arithmetic.exact import Number, exact, listed, positive, probability
from certify.arithmetic.text import short_text
from certify.check.knapsack.problem import Item, KnapsackInput
from certify.errors import InputError, quoted
from certify.knapsack.curve import unit_density_sequence
from certify.output.opening import Opening
from certify.reading.instances import ReadingOptions, Source, TableNeeds, read_for
from certify.reading.resources import Capacity

Pair: TypeAlias = tuple[Number, Number]
Queries: TypeAlias = KnapsackInput | Iterable[Pair | Iterable[Pair]]
Gamma: TypeAlias = Number | Iterable[Number] | None


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def items(query: Any, capacity: Fraction, name: str) -> tuple[Item, ...]:
    """Read one (probability, size) or a list of them. Equal sizes merge; impossible ones go."""
    pairs = list(listed(query, name)) if _is_list(query) else [query]
    merged: dict[Fraction, Fraction] = {}
    for pair in pairs if not pairs or _is_list(pairs[0]) else [pairs]:
        if not _is_list(pair) or len(pair := tuple(listed(pair, name))) != 2:
            raise InputError(f"{name}: {quoted(pair)} is not a pair (probability, size)")
        chance, size = probability(pair[0], f"{name}: the probability"), exact(pair[1], name)
        if not 0 < size <= capacity:
            raise InputError(
                f"{name}: the size {short_text(size)} is outside (0, {short_text(capacity)}]"
            )
        if chance:
            merged[size] = merged[size] + chance if size in merged else chance
    if len(pairs) > 1 and (total := sum(merged.values(), Fraction(0))) > 1:
        raise InputError(f"{name}: the probabilities sum to {short_text(total)}, more than 1")
    return tuple(Item(chance, size) for size, chance in merged.items())


def knapsack_input(
    queries: Queries, capacity: Number = 1, names: Sequence[str] | None = None
) -> KnapsackInput:
    """Return the queries in a validated form."""
    if isinstance(queries, KnapsackInput):
        return queries
    queries = listed(queries, "the queries")
    room = positive(capacity, "the capacity")
    read = tuple(items(query, room, f"query {t}") for t, query in enumerate(queries, 1))
    if not read:
        raise InputError("there are no queries")
    return KnapsackInput(read, room, tuple(names or map(str, range(1, len(read) + 1))))


def gamma_sequence(gamma: Gamma, problem: KnapsackInput) -> tuple[Fraction, ...]:
    """Return γ_1 ... γ_T from one number, a list of them, or "unit-density" for γ̂."""
    if isinstance(gamma, str) and gamma == "unit-density":
        return unit_density_sequence(problem.loads)
    if isinstance(gamma, str) and "," in gamma:
        gamma = gamma.split(",")
    if isinstance(gamma, str) or not isinstance(gamma, Iterable):
        return (probability(gamma, "γ"),) * len(problem.queries)
    gammas = tuple(probability(value, f"γ_{t}") for t, value in enumerate(listed(gamma, "γ"), 1))
    if len(gammas) != len(problem.queries):
        raise InputError(f"{len(problem.queries)} queries need as many γ, not {len(gammas)}")
    for t, (earlier, later) in enumerate(pairwise(gammas), 2):
        if later > earlier:
            raise InputError(f"γ_{t} is larger than γ_{t - 1}; the sequence must not increase")
    return gammas


def read_sizes(
    source: Source, capacity: Capacity, layout: ReadingOptions
) -> tuple[KnapsackInput, Opening]:
    """Return each query's sizes with their probabilities. The capacity is 1 unless it is stated."""
    purpose = TableNeeds(
        ("probability", "size"), ("reward", "demand"), Fraction(1), one_resource=True
    )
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
