"""Finite instances on either side of a forecast.

The lower one keeps only the first arrival of each slice of a period, and pays each bin of a law its
mean. A policy for it earns as much on the forecast. The upper one spreads each reward to the edges
of its bin; with the mean reward of all that it leaves out, it is worth at least the forecast.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise

from certify.arithmetic.exact import whole_number
from certify.check.certificate import require
from certify.check.forecast.relaxation import merged
from certify.check.forecast.rounding import Rounding, poisson_cutoff, rounding_down
from certify.check.instance.parts import OutOfReachError
from certify.model.forecast import Forecast
from certify.model.instance import Instance, Option, Outcome, Query
from certify.model.laws import Law

MAX_FINITE_ROWS = 2_000_000
MAX_BINS = 100_000
MAX_BIN_WORK = 150_000  # distinct laws × bins. Long numbers count as more.

_SHORT = {up: Rounding(15, up=up) for up in (False, True)}  # for a chance or a reward
_ZERO = Fraction(0)


@dataclass(frozen=True)
class Discretisation:
    """Slices have a mean demand of at most `span`, and a law has so many `bins`."""

    span: Fraction
    bins: int

    def slices(self, forecast: Forecast) -> list[int]:
        """Return how many slices each query has."""
        queries = forecast.outline.queries
        if not forecast.poisson:
            return [1] * len(queries)
        return [math.ceil(sum(o.probability for o in q.outcomes) / self.span) or 1 for q in queries]

    def rows(self, forecast: Forecast) -> int:
        """Return how many rows the lower instance has, at most."""
        return sum(
            slices * (self.bins if forecast._law(t, place) else len(outcome.options) or 1)
            for t, slices in enumerate(self.slices(forecast))
            for place, outcome in enumerate(forecast.outline.queries[t].outcomes)
        )

    def outcomes(self, forecast: Forecast) -> int:
        """Return how many outcomes the lower instance has."""
        return sum(
            slices * (self.bins if forecast._law(t, place) else 1)
            for t, slices in enumerate(self.slices(forecast))
            for place in range(len(forecast.outline.queries[t].outcomes))
        )

    @property
    def shares(self) -> list[Fraction]:
        """The chance of exceeding each bin's edge, from 0 to 1. The best bins are narrowest."""
        return [Fraction(n**3, self.bins**3) for n in range(self.bins + 1)]


def _short(value: Fraction, side: Rounding) -> Fraction:
    return Fraction(_SHORT[side.up].decimal(value))


def _means(
    law: Law, cut: Discretisation, low: Rounding
) -> tuple[list[tuple[Fraction, Fraction]], Fraction]:
    """Return each bin's chance and mean reward, the best first."""
    bins = [
        (b - a, (low.best_share(law, b) - low.opposite.best_share(law, a)) / (b - a))
        for a, b in pairwise(cut.shares)
    ]
    return [(chance, _short(max(mean, _ZERO), low)) for chance, mean in bins], _ZERO


def _edges(
    law: Law, cut: Discretisation, low: Rounding
) -> tuple[list[tuple[Fraction, Fraction]], Fraction]:
    """Return each edge's chance and reward, and the mean excess over the highest."""
    high, shares = low.opposite, cut.shares[law.name != "uniform" :]
    found = {_SHORT[False].decimal(low.quantile(law, share)) for share in shares}
    edges = list(map(Fraction, sorted(found | {Decimal(0)}, reverse=True)))
    # An edge is reached as often, on average, as the law reaches the points of the bin below it.
    slopes = ((high.above(law, a)[1] - low.above(law, b)[1]) / (b - a) for b, a in pairwise(edges))
    reached = accumulate((min(_short(x, high), Fraction(1)) for x in slopes), max, initial=_ZERO)
    chances = (more - fewer for fewer, more in pairwise(reached))
    return list(zip(chances, edges, strict=False)), high.above(law, edges[0])[1]


def finite_instance(
    forecast: Forecast, cut: Discretisation, *, up: bool = False, count_digits: bool = True
) -> tuple[Instance, Fraction]:
    """Return the lower or the upper instance, and the mean reward that the upper one leaves out."""
    require(cut.span > 0, "the span must be positive")
    whole_number(cut.bins, "the number of bins", 1, MAX_BINS)
    if cut.rows(forecast) > MAX_FINITE_ROWS:
        raise OutOfReachError(f"its slices and bins are past the limit of {MAX_FINITE_ROWS:,} rows")
    low, queries, left_out = rounding_down(forecast, count_digits=count_digits), [], _ZERO
    laws = {law for own in forecast.laws for law in own if law}
    if len(laws) * cut.bins * low.slowdown > MAX_BIN_WORK and cut.bins > 1:
        raise OutOfReachError(f"its laws × bins are past the limit of {MAX_BIN_WORK:,}")
    binned = cache(lambda law: (_edges if up else _means)(law, cut, low))
    for t, slices in enumerate(cut.slices(forecast)):
        name, outcomes = forecast.outline.queries[t]
        mean, kept = sum((o.probability for o in outcomes), _ZERO), []
        for place, outcome in enumerate(outcomes):
            label, chance, options = outcome
            if forecast.poisson and chance:
                none = low.opposite.whole(low.opposite.decay(*(mean / slices).as_integer_ratio()))
                chance = _short(Fraction(max(low.one - none, 0), low.one) * chance / mean, low)
                paid = max((option.reward for option in options), default=_ZERO)
                left_out += (outcome.probability - slices * chance) * paid
            if law := forecast._law(t, place):
                bins, excess = binned(law)
                left_out += slices * chance * excess
                kept += [
                    Outcome(f"{label}/{n}", chance * share, (options[0]._replace(reward=reward),))
                    for n, (share, reward) in enumerate(bins, 1)
                ]
            else:
                kept.append(Outcome(label, chance, options))
        shared = tuple(kept)
        queries += [
            Query(name + f"@{n}/{slices}" * forecast.poisson, shared) for n in range(1, slices + 1)
        ]
    return Instance(forecast.outline.resources, tuple(queries)), left_out


def by_counts(forecast: Forecast) -> tuple[Instance, Fraction] | None:
    """Return an instance for the prophet, and the mean reward that it leaves out, if this applies.

    It does for Poisson streams that each have one fixed option. A prophet needs only their counts.
    So each stream is a query, whose outcome is its count, and whose options take some of that many.
    """
    streams = [o for o, _ in merged(forecast) if o.probability and o.options]
    if not forecast.poisson or forecast.laws or any(len(o.options) > 1 for o in streams):
        return None
    low, capacities = rounding_down(forecast), forecast.outline.capacities
    queries, left_out, rows = [], _ZERO, 0
    for _, mean, ((j, reward, size),) in streams:
        is_capped = bool(size) and capacities[j] // size <= poisson_cutoff(mean)
        most = capacities[j] // size if is_capped else poisson_cutoff(mean)
        if (rows := rows + most * (most + 1) // 2) > MAX_FINITE_ROWS // 10:
            raise OutOfReachError(
                f"its counts are past the limit of {MAX_FINITE_ROWS // 10:,} rows"
            )
        fewer, rest = low.poisson_cut(mean, most)
        chances = [Fraction(whole, low.one) for whole in (*fewer, rest)]
        options = tuple(Option(j, n * reward, n * size) for n in range(1, most + 1))
        queries.append(Query("", tuple(Outcome("", p, options[:n]) for n, p in enumerate(chances))))
        kept = sum(n * chance for n, chance in enumerate(chances))
        left_out += reward * (most * (1 - sum(chances)) if is_capped else mean - kept)
    queries.sort(key=lambda query: -len(query.outcomes))  # which keeps the frontiers few
    return Instance(forecast.outline.resources, tuple(queries)), left_out
