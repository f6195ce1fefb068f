"""`value`: from a table to what it is worth."""

from collections.abc import Mapping
from typing import Any

from certify.arithmetic.enclosure import MAX_DIGITS
from certify.arithmetic.exact import Number, whole_number
from certify.model.forecast import Forecast, as_forecast
from certify.model.instance import Instance
from certify.model.validity import require_modest_rewards
from certify.policies.stated import USUAL_LINES
from certify.policies.tolerance import tolerance_for
from certify.reading.booking import DemandLaw, Order
from certify.reading.instances import JustRead, ReadingOptions, Source, as_instance
from certify.reading.resources import Capacity
from certify.valuation.forecast_values import value_forecast
from certify.valuation.instance_values import MAX_DECISIONS, value_instance
from certify.valuation.report import Valuation


def value(
    instance: Instance | Forecast | JustRead | Source,
    *,
    capacity: Capacity = None,
    digits: int = 10,
    decisions: bool = False,
    columns: Mapping[str, Any] | None = None,
    rescale: bool = False,
    tolerance: Number | None = None,
    demand: DemandLaw = None,
    order: Order = None,
) -> Valuation:
    """Find what an instance is worth online, to its LP relaxation and to a prophet.

    Each value is a fraction where that is affordable, and otherwise a certified enclosure. One that
    is out of reach is None, and never an estimate.

    Args:
        instance: What `read_instance` returns, or anything that it reads.
        capacity: As in `read_instance`.
        digits: The decimals of an enclosure.
        decisions: Whether to list the best policy's decisions.
        columns: As in `read_instance`.
        rescale: As in `read_instance`.
        tolerance: For a forecast, how far apart the bounds may be, relative to the value. The
            default is 1% with Poisson demand, and otherwise 10⁻⁵.
        demand: As in `read_instance`.
        order: As in `read_instance`.

    Returns:
        A `Valuation`.

    >>> faces = [{"probability": "1/6", "reward": face} for face in range(1, 7)]
    >>> value([{"query": roll, **face} for roll in range(6) for face in faces], capacity=1).online
    Fraction(1709, 324)
    """
    digits = whole_number(digits, "digits", 1, MAX_DIGITS)
    instance = as_instance(
        instance, capacity, ReadingOptions(columns, rescale, demand=demand, order=order)
    )
    relative = tolerance_for(instance, tolerance)
    require_modest_rewards(as_forecast(instance).outline)
    if isinstance(instance, Forecast):
        lines = MAX_DECISIONS if decisions else USUAL_LINES
        return value_forecast(instance, digits, relative, lines)
    return value_instance(instance, digits, decisions=decisions)
