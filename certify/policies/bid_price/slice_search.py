"""The search for slices that are short enough. It returns a witness, and no bounds."""

import math
from fractions import Fraction

from certify.check.forecast.online import require_within_reach
from certify.check.forecast.values import ForecastValues
from certify.check.instance.parts import OutOfReachError
from certify.policies.tolerance import excess, finer, naming_the_reach


def online_span(values: ForecastValues, tolerance: Fraction) -> Fraction:
    """Return the mean demand of a slice at which the online value is within the tolerance."""
    forecast, parts = values.forecast, values.programs
    demands = (sum(o.probability for o in query.outcomes) for query in forecast.outline.queries)
    span = Fraction(math.ceil(max(demands)) or 1) if forecast.poisson else Fraction(1)
    bounds = values.online(span)
    with naming_the_reach(lambda: bounds):
        while (ratio := excess(bounds, tolerance)) > 1:
            slices = [program.slices(span) for program in parts]
            if span <= 1:  # the gap now falls about in proportion to the span
                require_within_reach(parts, 2 * span / ratio)
            span = finer(span, min(max(ratio * Fraction(11, 10), Fraction(3, 2)), Fraction(4)))
            if slices == [program.slices(span / 10**6) for program in parts]:
                raise OutOfReachError("finer slices would not bring its bounds closer")
            bounds = values.online(span)
    return span
