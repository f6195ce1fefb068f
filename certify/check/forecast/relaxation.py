"""Bounds on the LP relaxation of a forecast. A share of a continuous reward is its best draws."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure
from certify.check.certificate import require_exact
from certify.check.forecast.rounding import rounding_down
from certify.check.instance.relaxation import LpWitness, price_bound, routing_value
from certify.model.forecast import Forecast
from certify.model.instance import Instance, Option, Outcome, Query
from certify.model.laws import Law


def merged(forecast: Forecast) -> list[tuple[Outcome, Law | None]]:
    """Return the distinct outcomes in order of first appearance, each with its mean arrivals."""
    weights: dict[tuple[tuple[Option, ...], Law | None], Fraction] = defaultdict(Fraction)
    for t, count in forecast._stretches.items():
        for place, (_, weight, options) in enumerate(forecast.outline.queries[t].outcomes):
            weights[options, forecast._law(t, place)] += count * weight
    return [(Outcome("", weight, options), law) for (options, law), weight in weights.items()]


def pooled(forecast: Forecast, outcomes: list[Outcome]) -> Instance:
    """Return outcomes in the form that the LP reads. It minds neither order nor chances above 1."""
    return replace(forecast.outline, queries=(Query("", tuple(outcomes)),))


def relaxation_bounds(forecast: Forecast, witness: LpWitness, *, flint: bool = True) -> Enclosure:
    """Return the bounds that a routing of the `merged` outcomes, and prices, prove."""
    require_exact([*witness.prices, *(x for shares in witness.routing for x in shares)])
    low, kinds = rounding_down(forecast), merged(forecast)
    lower = routing_value(pooled(forecast, [o for o, _ in kinds]), witness.routing, flint=flint)
    fixed = pooled(forecast, [outcome for outcome, law in kinds if not law])
    upper = price_bound(fixed, witness.prices, flint=flint)
    for ((_, weight, options), law), shares in zip(kinds, witness.routing, strict=True):
        if law:
            (j, mean, size), share = options[0], shares[0]
            lower += Fraction(low.decimal(weight * (low.best_share(law, share) - share * mean)))
            upper += Fraction(
                low.opposite.decimal(weight * low.opposite.above(law, witness.prices[j] * size)[1])
            )
    return Enclosure(max(lower, Fraction(0)), upper)
