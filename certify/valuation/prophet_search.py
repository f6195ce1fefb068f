"""The search for the witness of a forecast's value to a prophet. It returns no bounds."""

import heapq
import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

from certify.arithmetic.enclosure import Enclosure
from certify.check.forecast.finite import Discretisation, by_counts
from certify.check.forecast.prophet import ProphetIntegral, has_one_size
from certify.check.forecast.values import ForecastValues, ProphetWitness
from certify.check.instance.parts import OutOfReachError, parts_of
from certify.policies.tolerance import excess, finer, naming_the_reach
from certify.progress import working


def _levels(part: ProphetIntegral, tolerance: Fraction) -> list[Fraction]:
    """Halve the interval whose bounds are farthest apart, or move the last level up."""
    grid = sorted(part.kinks)
    part.require_within_reach(len(grid))
    heap: list[tuple[Fraction, Fraction, Fraction | None, Enclosure]] = []
    lower, width, added = Fraction(0), Fraction(0), list[Fraction]()

    def enter(*levels: Fraction | None) -> None:
        nonlocal lower, width
        for start, end in pairwise(levels):
            if start is not None:
                bounds = part.beyond(start) if end is None else part.between(start, end)
                heapq.heappush(heap, (-bounds.width, start, end, bounds))
                lower, width = lower + bounds.lower, width + bounds.width

    enter(*grid, None)
    with (
        naming_the_reach(lambda: Enclosure(lower, lower + width)),
        working("counting rewards") as task,
    ):
        while excess(Enclosure(lower, lower + width), tolerance) > 1:
            part.require_within_reach(len(grid) + 2 * len(added))
            if not part.laws:
                raise OutOfReachError("more levels would not bring its bounds closer")
            _, start, end, bounds = heapq.heappop(heap)
            lower, width = lower - bounds.lower, width - bounds.width
            ahead = max(start, *(law.mean for law in part.laws))
            added.append(start + ahead if end is None else (start + end) / 2)
            enter(start, added[-1], end)
            task.done += 1
    return sorted(added)


def _cut(values: ForecastValues, tolerance: Fraction) -> Discretisation:
    """Return slices and bins whose two finite instances bound the prophet closely enough."""
    cut, bounds = Discretisation(Fraction(1, 5), 4), None
    is_counted = by_counts(values.forecast) is not None
    with naming_the_reach(lambda: bounds):
        while True:  # the checker refuses a cut that has grown past its limit
            bounds = values.prophet(cut, {})
            if (ratio := excess(bounds, tolerance)) <= 1:
                return cut
            if is_counted:
                raise OutOfReachError("rounding keeps its bounds apart")
            factor = min(ratio, Fraction(16)) * Fraction(11, 10)
            cut = Discretisation(finer(cut.span, factor), math.ceil(cut.bins * math.sqrt(factor)))


def prophet_witness(
    values: ForecastValues, proved: Mapping[str, Enclosure], tolerance: Fraction
) -> ProphetWitness:
    """Count by levels if that applies. Otherwise try the `proved` values, and then a cut."""
    if not values.needs_prophet_witness:
        return None
    refusal = None
    if all(has_one_size(part) for part in parts_of(values.forecast.outline) if part.stages):
        try:
            return [_levels(part, tolerance) for part in values.integrals]
        except OutOfReachError as error:
            refusal = error
    has_neighbours = {"online", "relaxation"} <= proved.keys()
    if has_neighbours and excess(values.prophet(None, proved), tolerance) <= 1:
        return None
    try:
        return _cut(values, tolerance)
    except OutOfReachError as error:
        raise refusal or error from None
