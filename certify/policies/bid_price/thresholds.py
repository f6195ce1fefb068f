"""The thresholds of a table with repeats, read from the very tables that bid-price plays."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from certify.arithmetic.rationals import common_step
from certify.check.instance.tables import Ladder
from certify.model.instance import Instance
from certify.policies.bid_price.price_file import priced_sizes, state_prices
from certify.policies.bid_price.tables import PriceTables
from certify.policies.lp_search import is_separable
from certify.policies.stated import USUAL_LINES, PriceLine


def is_worth_stating(instance: Instance) -> bool:
    """Whether a report should list an instance's thresholds, if they are few."""
    has_repeats = instance.read is not None and "repeat" in instance.read.columns
    return has_repeats and len(instance.queries) <= USUAL_LINES and is_separable(instance)


def is_exact(instance: Instance, ladders: Sequence[Ladder]) -> bool:
    """Whether no size is rounded, so that the books show the capacity that is really left."""
    steps = ((size, ladders[j].step) for _, j, size in priced_sizes(instance))
    return all(not step or not size % step for size, step in steps)


def _ample(instance: Instance, ladders: Sequence[Ladder]) -> dict[int, tuple[Fraction, int]]:
    """Return a step and a count of levels for each resource that can never run out."""
    sizes: dict[int, dict[int, list[Fraction]]] = defaultdict(lambda: defaultdict(list))
    for t, j, size in priced_sizes(instance):
        if not ladders[j].step:
            sizes[j][t].append(size)
    found = {}
    for j, queries in sizes.items():
        step = common_step([size for own in queries.values() for size in own]) or Fraction(1)
        found[j] = step, sum(map(max, queries.values())) // step + 1
    return found


def line_count(instance: Instance, ladders: Sequence[Ladder]) -> int:
    """Return at most how many lines the thresholds have."""
    ample = _ample(instance, ladders)
    resources = (j for _, j, _ in priced_sizes(instance))
    return sum(ample[j][1] if j in ample else len(ladders[j].levels) for j in resources)


def threshold_lines(instance: Instance, tables: PriceTables) -> Iterator[PriceLine]:
    """Yield the prices of the price file. Its `any` capacity is spelled out."""
    ladders = tables.witness.ladders
    ample = _ample(instance, ladders)
    for t, j, size, level, price, _ in state_prices(instance, tables):
        query, (name, capacity) = instance.queries[t].name, instance.resources[j]
        if j in ample:
            step, count = ample[j]
            lefts = [capacity - n * step for n in range(count) if capacity - n * step >= size]
        else:
            lefts = [capacity - ladders[j].step * ladders[j].levels[level]]
        yield from (PriceLine(query, 1, 1, name, left, size, price) for left in lefts)
