"""Fare classes that book in turn: each period sells one fixed fare, and all share one size."""

from fractions import Fraction
from typing import NamedTuple

from certify.errors import quoted
from certify.model.forecast import Forecast


class FareClass(NamedTuple):
    """One period's demand, and the outcome and the option that its requests take."""

    query: int
    place: int  # of the outcome, among those of its query
    option: int  # the first of the best paid
    fare: Fraction
    mean: Fraction
    deviation: Fraction | None  # None for Poisson demand


class FareClasses(NamedTuple):
    """The classes that can earn anything, in the order of booking. A *seat* is one `size`."""

    resource: int
    size: Fraction
    seats: int
    classes: list[FareClass]


def fare_classes(forecast: Forecast) -> FareClasses | str:
    """Return a forecast as fare classes that book in turn, or else the reason why it is not."""
    if not forecast.poisson:
        return "it has probabilities, and no demand"
    if forecast.laws:
        return "a reward is continuous"
    classes: list[FareClass] = []
    uses: set[tuple[int, Fraction]] = set()
    for t, (name, outcomes) in enumerate(forecast.outline.queries):
        deviation = forecast.deviations[t] if forecast.deviations else None
        if deviation is not None and len(outcomes) > 1:
            return f"several classes mingle in the period {quoted(name)}"
        for place, (_, mean, options) in enumerate(outcomes):
            fares = [option.reward for option in options]
            if (mean or deviation) and any(fares):
                if classes and classes[-1].query == t:
                    return f"several classes mingle in the period {quoted(name)}"
                uses.update((j, size) for j, reward, size in options if reward)
                best = max(fares)
                classes.append(FareClass(t, place, fares.index(best), best, mean, deviation))
        if len(uses) > 1:
            return f"its classes use several {'sizes' if len(dict(uses)) == 1 else 'resources'}"
    resource, size = uses.pop() if uses else (0, Fraction(1))
    if not size:
        return "its classes take no room"
    return FareClasses(resource, size, forecast.outline.capacities[resource] // size, classes)
