"""Refining slices, levels and bins until the checker's bounds are within a relative tolerance.

Each search returns a witness alone. Whoever wants its bounds asks the checker.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from itertools import islice, pairwise

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.exact import Number, exact
from certify.arithmetic.text import short_text
from certify.check.forecast.finite import Discretisation, by_counts
from certify.check.forecast.online import require_within_reach
from certify.check.forecast.prophet import ProphetIntegral, has_one_size
from certify.check.forecast.relaxation import merged, pooled, relaxation_bounds
from certify.check.forecast.rounding import Rounding, rounding_down
from certify.check.forecast.values import ForecastValues, ProphetWitness
from certify.check.instance.parts import OutOfReachError, parts_of
from certify.check.instance.relaxation import LpWitness
from certify.errors import InputError
from certify.model.forecast import Forecast
from certify.model.instance import Instance, Outcome
from certify.progress import working
from certify.valuation.relaxation import relax, shortened

LEAST_TOLERANCE = Fraction(1, 10**12)

_SPARE = Fraction(9, 10)  # of a tolerance; the rest is for rounding outward
_MOST_ROUNDS = 60
_MOST_PROPHET_ROWS = 100_000


def tolerance_for(given: Instance | Forecast, asked: Number | None) -> Fraction:
    """Return the tolerance that was asked for, or the default."""
    if asked is None:
        return Fraction(1, 100 if isinstance(given, Forecast) and given.poisson else 10**5)
    if not LEAST_TOLERANCE <= (tolerance := exact(asked, "the tolerance")) < 1:
        raise InputError(
            f"the tolerance is {short_text(tolerance)}; it must be from 1e-12 to below 1"
        )
    return tolerance


def excess(bounds: Enclosure, tolerance: Fraction) -> Fraction:
    """Return how many times too wide the bounds are. At most 1 is good enough."""
    if not bounds.lower:
        return Fraction(100 if bounds.upper else 0)
    return bounds.width / (bounds.lower * tolerance * _SPARE)


@contextmanager
def _telling(best: Callable[[], Enclosure | None]) -> Iterator[None]:
    """Add to a refusal the tolerance that is within reach, if one is known."""
    try:
        yield
    except OutOfReachError as error:
        bounds = best()
        if bounds is None or bounds.width >= bounds.lower * _SPARE:
            raise
        reached = Rounding(2, up=True).decimal(bounds.width / bounds.lower / _SPARE)
        raise OutOfReachError(f"{error}; a --tolerance of {reached:g} is within reach") from None


def _finer(span: Fraction, factor: Fraction) -> Fraction:
    return Fraction(Rounding(2, up=False).decimal(span / factor))


def online_span(values: ForecastValues, tolerance: Fraction) -> Fraction:
    """Return the mean demand of a slice at which the online value is within the tolerance."""
    forecast, parts = values.forecast, values.programs
    demands = (sum(o.probability for o in query.outcomes) for query in forecast.outline.queries)
    span = Fraction(math.ceil(max(demands)) or 1) if forecast.poisson else Fraction(1)
    bounds = values.online(span)
    with _telling(lambda: bounds):
        while (ratio := excess(bounds, tolerance)) > 1:
            slices = [program.slices(span) for program in parts]
            if span <= 1:  # the gap now falls about in proportion to the span
                require_within_reach(parts, 2 * span / ratio)
            span = _finer(span, min(max(ratio * Fraction(11, 10), Fraction(3, 2)), Fraction(4)))
            if slices == [program.slices(span / 10**6) for program in parts]:
                raise OutOfReachError("finer slices would not bring its bounds closer")
            bounds = values.online(span)
    return span


def relaxation_witness(forecast: Forecast, tolerance: Fraction) -> LpWitness:
    """Solve the LP with each law in bins, and split each law where the prices then cut it."""
    low, kinds = rounding_down(forecast), merged(forecast)
    shares = [[Fraction(0), Fraction(1)] if law else [] for _, law in kinds]
    for _ in range(_MOST_ROUNDS):
        outcomes: list[Outcome] = []
        for (outcome, law), own in zip(kinds, shares, strict=True):
            if law is None:
                outcomes.append(outcome)
                continue
            for a, b in pairwise(own):
                mean = low.decimal((low.best_share(law, b) - low.best_share(law, a)) / (b - a))
                option = outcome.options[0]._replace(reward=max(Fraction(mean), Fraction(0)))
                outcomes.append(Outcome("", outcome.probability * (b - a), (option,)))
        found = relax(pooled(forecast, outcomes)).witness
        sent, routing = iter(found.routing), []
        for own in shares:
            bins = zip(pairwise(own), islice(sent, max(len(own) - 1, 0)), strict=True)
            taken = [sum((b - a) * x for (a, b), (x,) in bins)] if own else next(sent)
            routing.append([shortened(Fraction(x)) for x in taken])
        witness = LpWitness(routing, found.prices)
        if not forecast.laws or excess(relaxation_bounds(forecast, witness), tolerance) <= 1:
            break
        for (outcome, law), own, taken in zip(kinds, shares, routing, strict=True):
            if law:
                j, _, size = outcome.options[0]
                cuts = (low.above(law, found.prices[j] * size)[0], taken[0])
                own[:] = sorted(
                    {*own, *(Fraction(Rounding(15, up=False).decimal(x)) for x in cuts)}
                )
    return witness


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
    with _telling(lambda: Enclosure(lower, lower + width)), working("counting rewards") as task:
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
    forecast = values.forecast
    cut, bounds, is_counted = (
        Discretisation(Fraction(1, 5), 4),
        None,
        by_counts(forecast) is not None,
    )
    with _telling(lambda: bounds):
        while is_counted or cut.rows(forecast) <= _MOST_PROPHET_ROWS:
            bounds = values.prophet(cut, {})
            if (ratio := excess(bounds, tolerance)) <= 1:
                return cut
            if is_counted:
                raise OutOfReachError("rounding keeps its bounds apart")
            factor = min(ratio, Fraction(16)) * Fraction(11, 10)
            cut = Discretisation(_finer(cut.span, factor), math.ceil(cut.bins * math.sqrt(factor)))
        raise OutOfReachError(
            f"its slices and bins are past the limit of {_MOST_PROPHET_ROWS:,} rows"
        )


def prophet_witness(
    values: ForecastValues, proved: Mapping[str, Enclosure], tolerance: Fraction
) -> ProphetWitness:
    """Count by levels if that applies. Otherwise try the `proved` values, and then a cut."""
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
