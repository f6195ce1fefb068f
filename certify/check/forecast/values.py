"""What a forecast is worth, from a witness for each of its three values."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from certify.arithmetic.enclosure import Enclosure, total
from certify.check import certificate as base
from certify.check.forecast.finite import Discretisation, by_counts, finite_instance
from certify.check.forecast.online import OnlineProgram, online_bounds, programs
from certify.check.forecast.prophet import ProphetIntegral
from certify.check.forecast.rounding import rounding_down
from certify.check.instance.parts import parts_of
from certify.check.instance.value import (
    InstanceValues,
)
from certify.model.forecast import Forecast

# Levels for each part; or slices and bins; or None, for the bounds of the online and LP values.
ProphetWitness: TypeAlias = Sequence[Sequence[Fraction]] | Discretisation | None


def prophet_between(forecast: Forecast, cut: Discretisation) -> Enclosure:
    """Enclose the prophet's value by those of finite instances."""
    base.require_exact([cut.span])
    lower, left_out = by_counts(forecast) or finite_instance(forecast, cut)
    found = InstanceValues(lower, 15).prophet()
    if not forecast.laws:
        return Enclosure(found.lower, found.upper + left_out)
    upper, left_out = finite_instance(forecast, cut, up=True)
    return Enclosure(found.lower, InstanceValues(upper, 15).prophet().upper + left_out)


class ForecastValues:
    """Computes the values of a valid forecast.

    A search may ask it about any number of witnesses. It remembers each answer, so that asking
    again about the witness that the search returns costs nothing.
    """

    def __init__(self, forecast: Forecast) -> None:
        self.forecast = forecast
        self._online: dict[Fraction, Enclosure] = {}
        self._between: dict[Discretisation, Enclosure] = {}

    @cached_property
    def programs(self) -> list[OnlineProgram]:
        """The dynamic program of each part that can earn anything."""
        return programs(self.forecast)

    @cached_property
    def integrals(self) -> list[ProphetIntegral]:
        """The prophet's integral for each such part. Each must have one size."""
        low, parts = rounding_down(self.forecast), parts_of(self.forecast.outline)
        return [ProphetIntegral(self.forecast, part, low) for part in parts if part.stages]

    def online(self, span: Fraction) -> Enclosure:
        """Enclose the best online value, with slices of at most this mean demand."""
        base.require_exact([span])
        if span not in self._online:
            self._online[span] = online_bounds(self.programs, span)
        return self._online[span]

    def prophet(self, witness: ProphetWitness, proved: Mapping[str, Enclosure]) -> Enclosure:
        """Enclose the prophet's value. `proved` has the other two values, if they are known."""
        if witness is None:
            base.require({"online", "relaxation"} <= proved.keys(), "the prophet has no witness")
            return Enclosure(proved["online"].lower, proved["relaxation"].upper)
        if isinstance(witness, Discretisation):
            if witness not in self._between:
                self._between[witness] = prophet_between(self.forecast, witness)
            return self._between[witness]
        base.require(len(self.integrals) == len(witness), "each part needs one list of levels")
        base.require_exact(level for own in witness for level in own)
        return total(part.bounds(own) for part, own in zip(self.integrals, witness, strict=True))
