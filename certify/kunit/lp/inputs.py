"""The probabilities of the k-unit LP, from a list or from a table."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import islice

from certify.arithmetic.exact import Number, listed, probability, require_plain_commas
from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import short_text
from certify.errors import InputError
from certify.output.opening import Opening
from certify.reading.instances import ReadingOptions, Source, TableNeeds, read_for

MAX_QUERIES = 2_000_000
_UNSTATED = Fraction(10**100)


def read_probabilities(
    source: Source, k: int | None, layout: ReadingOptions
) -> tuple[tuple[Fraction, ...], int | None, Opening]:
    """Return the chance that each query is active, and k: as given, the capacity, or None."""
    purpose = TableNeeds(
        ("probability",), ("reward", "size", "demand"), _UNSTATED, one_resource=True
    )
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


def probabilities(p: str | Iterable[Number]) -> tuple[Fraction, ...]:
    """Read a list of probabilities, or text with commas between them."""
    if isinstance(p, str):
        require_plain_commas(p)
        p = p.split(",") if p.strip() else []
    values = list(islice(listed(p, "p"), MAX_QUERIES + 1))
    if not values:
        raise InputError("the list of probabilities is empty")
    if len(values) > MAX_QUERIES:
        raise InputError(f"the list is past the limit of {MAX_QUERIES:,} probabilities")
    return tuple(probability(value, f"entry {t} of p") for t, value in enumerate(values, 1))
