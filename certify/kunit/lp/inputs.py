"""Instance tables as the input of one contention resolution scheme, where rewards play no part."""

from fractions import Fraction

from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import short_text
from certify.errors import InputError
from certify.model.origin import Opening
from certify.reading.instances import Layout, Purpose, Source, read_for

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
