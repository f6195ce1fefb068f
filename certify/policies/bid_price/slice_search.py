"""The search for slices that are short enough. It returns a witness, and no bounds."""

import math
from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure
from certify.check.forecast.arrival import WORD_ONE
from certify.check.forecast.online import OnlineProgram, OnlineWitness, require_within_reach
from certify.check.forecast.values import ForecastValues
from certify.check.instance.parts import OutOfReachError
from certify.policies.tolerance import excess, finer, naming_the_reach

_LONG_PERIOD = 100  # of demand. One slice is then never enough, so the search starts with several.
_FIRST_SLICES = 8
_FEW_STATES = 30  # up to so many, arrays of machine words are no faster


def _rounding_loss(parts: list[OnlineProgram], span: Fraction, value: Fraction) -> Fraction:
    """Estimate how far coarse units can move the bounds on a value."""
    witness, loss = OnlineWitness(span, coarse=True), Fraction(0)
    for program in parts:
        # Each arrival loses a tick, and a unit of chance for itself and for each of its outcomes.
        chances = 1 + max(len(stage.offers) for stage in program.part.stages)
        each = program.units(witness).tick + value * chances / WORD_ONE
        loss += (program.arrivals(span) + len(program.part.stages)) * each
    return loss


def _witness(
    values: ForecastValues, span: Fraction, tolerance: Fraction, bounds: Enclosure | None
) -> OnlineWitness:
    """Choose coarse units if they are faster, and take little of the tolerance."""
    forecast, parts = values.forecast, values.programs
    is_large = any(len(program.graph.rooms) > _FEW_STATES for program in parts)
    if not (forecast.poisson and is_large) or forecast.laws:
        return OnlineWitness(span)
    value = bounds.upper if bounds else None
    is_fine = value is None or 2 * _rounding_loss(parts, span, value) <= tolerance * value
    return OnlineWitness(span, coarse=is_fine)


def online_witness(values: ForecastValues, tolerance: Fraction) -> OnlineWitness:
    """Return slices and units with which the online value is within the tolerance."""
    forecast = values.forecast
    if values.classes:  # which need no witness
        if excess(values.online(witness := OnlineWitness(Fraction(1))), tolerance) > 1:
            raise OutOfReachError("its demand is too small to bound within the tolerance")
        return witness
    demands = (sum(o.probability for o in query.outcomes) for query in forecast.outline.queries)
    longest = (math.ceil(max(demands)) or 1) if forecast.poisson else 1
    span = Fraction(math.ceil(longest / _FIRST_SLICES) if longest > _LONG_PERIOD else longest)
    witness, parts = _witness(values, span, tolerance, None), values.programs
    bounds = values.online(witness)
    with naming_the_reach(lambda: bounds):
        while (ratio := excess(bounds, tolerance)) > 1:
            if span <= 1:  # the gap now falls about in proportion to the span
                require_within_reach(parts, _witness(values, 2 * span / ratio, tolerance, bounds))
            slices, before = [program.slices(span) for program in parts], witness
            span = finer(span, min(max(ratio * Fraction(11, 10), Fraction(3, 2)), Fraction(4)))
            witness = _witness(values, span, tolerance, bounds)
            if slices == [program.slices(span / 10**6) for program in parts]:
                if not before.coarse:
                    raise OutOfReachError("finer slices would not bring its bounds closer")
                witness = OnlineWitness(span)
            bounds = values.online(witness)
    return witness
