"""What a forecast is worth, from a witness for each of its three values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from certify.arithmetic.enclosure import Enclosure, total
from certify.check import certificate as base
from certify.check.forecast.classes_in_turn import ClassProgram
from certify.check.forecast.finite import Discretisation, by_counts, finite_instance
from certify.check.forecast.online import (
    OnlineProgram,
    OnlineWitness,
    online_bounds,
    programs,
    require_within_reach,
)
from certify.check.forecast.prophet import ProphetIntegral
from certify.check.forecast.relaxation import relaxation_bounds
from certify.check.forecast.rounding import rounding_down
from certify.check.instance.parts import OutOfReachError, parts_of
from certify.check.instance.relaxation import LpWitness, price_bound
from certify.check.instance.value import InstanceValues
from certify.model.fare_classes import fare_classes
from certify.model.forecast import Forecast

MAX_PROPHET_ROWS = 100_000  # of each finite instance

# Levels for each part; or slices and bins; or None, for the bounds of the online and LP values.
ProphetWitness: TypeAlias = Sequence[Sequence[Fraction]] | Discretisation | None


def prophet_between(
    forecast: Forecast, cut: Discretisation, *, count_digits: bool = True
) -> Enclosure:
    """Enclose the prophet's value by those of finite instances."""
    base.require_exact([cut.span])
    base.require(cut.span > 0, "the span must be positive")
    counted = by_counts(forecast)
    if not counted and cut.rows(forecast) > MAX_PROPHET_ROWS:
        raise OutOfReachError(
            f"its slices and bins are past the limit of {MAX_PROPHET_ROWS:,} rows"
        )
    lower, left_out = counted or finite_instance(forecast, cut, count_digits=count_digits)
    found = InstanceValues(lower, 15).prophet()
    if not forecast.laws:
        return Enclosure(found.lower, found.upper + left_out)
    upper, left_out = finite_instance(forecast, cut, up=True, count_digits=count_digits)
    return Enclosure(found.lower, InstanceValues(upper, 15).prophet().upper + left_out)


class ForecastValues:
    """Computes the values of a valid forecast.

    A search may ask it about any number of witnesses. It remembers each answer, so that asking
    again about the witness that the search returns costs nothing. With `count_digits`, long numbers
    count as more work toward the limits.
    """

    def __init__(
        self, forecast: Forecast, *, flint: bool = True, count_digits: bool = True
    ) -> None:
        self.forecast, self._flint, self._count_digits = forecast, flint, count_digits
        self._online: dict[OnlineWitness, Enclosure] = {}
        self._between: dict[Discretisation, Enclosure] = {}

    @cached_property
    def classes(self) -> ClassProgram | None:
        """The program of fare classes that book in turn, which needs no witness, if it is such."""
        cabin = fare_classes(self.forecast)
        if isinstance(cabin, str) or not (cabin.classes or self.forecast.deviations):
            return None
        return ClassProgram(
            self.forecast, cabin, flint=self._flint, count_digits=self._count_digits
        )

    @property
    def needs_prophet_witness(self) -> bool:
        """Whether the prophet's value depends on a witness."""
        return not (self.classes and (self.classes.is_within_reach or self.forecast.deviations))

    def with_mean_demands(self, *, up: bool) -> Forecast:
        """Return the forecast with a bound on its mean in the place of each normal demand."""
        if self.forecast.deviations and self.classes:
            return self.classes.with_mean_demands(up=up)
        return self.forecast

    def relaxation(self, witness: LpWitness) -> Enclosure:
        """Enclose the LP's value, which rises with each mean demand."""
        bounds = relaxation_bounds(self.with_mean_demands(up=False), witness, flint=self._flint)
        if not self.forecast.deviations:
            return bounds
        more = self.with_mean_demands(up=True).outline
        return Enclosure(bounds.lower, price_bound(more, witness.prices, flint=self._flint))

    @cached_property
    def programs(self) -> list[OnlineProgram]:
        """The dynamic program of each part that can earn anything."""
        return programs(self.forecast, flint=self._flint, count_digits=self._count_digits)

    @cached_property
    def integrals(self) -> list[ProphetIntegral]:
        """The prophet's integral for each such part. Each must have one size."""
        low = rounding_down(self.forecast, count_digits=self._count_digits)
        parts = parts_of(self.forecast.outline)
        return [ProphetIntegral(self.forecast, part, low) for part in parts if part.stages]

    def online(self, witness: OnlineWitness) -> Enclosure:
        """Enclose the best online value."""
        if self.classes:
            return self.classes.online
        if witness not in self._online:
            self._online[witness] = online_bounds(self.programs, witness)
        return self._online[witness]

    def floor(self, witness: OnlineWitness) -> Fraction:
        """Return the lower of those bounds alone: what the witness's policy earns at least."""
        if self.classes:
            return self.classes.protected.floor
        require_within_reach(self.programs, witness)
        return sum((program.floor(witness) for program in self.programs), Fraction(0))

    def prophet(self, witness: ProphetWitness, proved: Mapping[str, Enclosure]) -> Enclosure:
        """Enclose the prophet's value. `proved` has the other two values, if they are known."""
        if self.classes and not self.needs_prophet_witness:
            return self.classes.prophet()
        if witness is None:
            base.require({"online", "relaxation"} <= proved.keys(), "the prophet has no witness")
            return Enclosure(proved["online"].lower, proved["relaxation"].upper)
        if isinstance(witness, Discretisation):
            if witness not in self._between:
                self._between[witness] = prophet_between(
                    self.forecast, witness, count_digits=self._count_digits
                )
            return self._between[witness]
        base.require(len(self.integrals) == len(witness), "each part needs one list of levels")
        base.require_exact(level for own in witness for level in own)
        return total(part.bounds(own) for part, own in zip(self.integrals, witness, strict=True))


@dataclass(frozen=True)
class ForecastRelaxation:
    """A forecast's LP with a witness. It cannot be handed a bound, and computes its own."""

    forecast: Forecast
    witness: LpWitness

    @cached_property
    def bound(self) -> Enclosure:
        """The bounds that the witness proves."""
        return ForecastValues(self.forecast).relaxation(self.witness)
