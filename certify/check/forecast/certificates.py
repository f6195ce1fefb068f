"""The certificates of a forecast's values, and of a floor on it. Each holds the forecast itself."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.text import exact_text, stated_text
from certify.check import certificate as base
from certify.check.forecast.document import (
    cut_from_json,
    cut_to_json,
    forecast_from_json,
    forecast_to_json,
    online_from_json,
    online_to_json,
)
from certify.check.forecast.finite import Discretisation, finite_instance
from certify.check.forecast.online import OnlineWitness
from certify.check.forecast.values import MAX_PROPHET_ROWS, ForecastValues, ProphetWitness
from certify.check.instance import document as plain
from certify.check.instance.floor import BandedFloorCertificate, FloorCertificate
from certify.check.instance.relaxation import LpWitness
from certify.check.instance.value import (
    RATIOS,
    VALUES,
    stated_values,
    statement_of,
    value_json,
)
from certify.errors import ProofError
from certify.model.forecast import Forecast

_LONG_CUT = 5000  # rows


@dataclass(frozen=True, repr=False)
class _ForecastCertificate(base.Certificate):
    """A statement about one forecast."""

    forecast: Forecast

    def _counts_digits(self) -> bool:
        """Whether long numbers count as more work toward the limits."""
        return True

    def _checker(self, backend: base.Backend) -> ForecastValues:
        """Refuse a forecast that is not valid, or return what computes its values."""
        plain.require_instance(self.forecast)
        return ForecastValues(
            self.forecast, flint=backend == "arb", count_digits=self._counts_digits()
        )


@dataclass(frozen=True, repr=False)
class ForecastValueCertificate(_ForecastCertificate):
    """The statement that each of the `values` of a forecast lies within its bounds."""

    FORMAT = "ocrs-certify/forecast-value"
    VERSION = 2

    values: Mapping[str, Enclosure]
    online: OnlineWitness
    relaxation: LpWitness
    prophet: ProphetWitness

    @classmethod
    def _from_fields(cls, document: base.Document) -> Self:
        prophet: ProphetWitness = None
        if (cut := base.field(document, "cut")) is not None:
            prophet = cut_from_json(plain.record(cut, "cut"))
        elif (levels := base.field(document, "levels")) is not None:
            prophet = [
                base.numbers({"levels": own}, "levels") for own in base.sequence(levels, "levels")
            ]
        online, routing = online_from_json(document, cls.VERSION), LpWitness.from_json(document)
        forecast = forecast_from_json(document, cls.VERSION)
        return cls(forecast, stated_values(document), online, routing, prophet)

    def _fields(self) -> dict[str, Any]:
        prophet = self.prophet
        levels = None if isinstance(prophet, Discretisation) else prophet
        bare = {key: Enclosure(v.lower, v.upper) for key, v in self.values.items()}
        return {
            **{key: value_json(bare.get(key)) for key in (*VALUES, *RATIOS)},
            **online_to_json(self.online, self.VERSION),
            "levels": levels and [list(map(exact_text, own)) for own in levels],
            "cut": cut_to_json(prophet) if isinstance(prophet, Discretisation) else None,
            **self.relaxation.to_json(),
            **forecast_to_json(self.forecast),
        }

    def _prove(self, backend: base.Backend) -> str:
        values = self._checker(backend)
        proved = {}
        if "online" in self.values:
            proved["online"] = values.online(self.online)
        if "relaxation" in self.values:
            proved["relaxation"] = values.relaxation(self.relaxation)
        about = f"on this forecast of {self.forecast._described()}"
        if "prophet" in self.values:
            if rough := self._rough_cut():  # it spares the long count if the bounds are loose
                with suppress(ProofError):
                    loose = proved | {"prophet": values.prophet(rough, proved)}
                    return f"{about}, {statement_of(loose, self.values)}"
            proved["prophet"] = values.prophet(self.prophet, proved)
        return f"{about}, {statement_of(proved, self.values)}"

    def _rough_cut(self) -> Discretisation | None:
        """Return a far shorter witness for the prophet, if the stated one is long but allowed."""
        cut = self.prophet
        if not isinstance(cut, Discretisation) or cut.span <= 0:
            return None
        is_long = _LONG_CUT < cut.rows(self.forecast) <= MAX_PROPHET_ROWS
        return Discretisation(30 * cut.span, cut.bins // 30 + 1) if is_long else None

    def __repr__(self) -> str:
        return f"ForecastValueCertificate({', '.join(self.values)}, {self.forecast!r})"


@dataclass(frozen=True, repr=False)
class ForecastFloorCertificate(_ForecastCertificate):
    """A policy earns at least `floor` on a forecast, and at least `guarantee` of its LP bound.

    It is the policy of the forecast's own program for the witness `online`. If there is an `inner`
    certificate, it is that one's policy for the lower instance with that span and so many `bins`.
    """

    FORMAT = "ocrs-certify/forecast-floor"
    VERSION = 2

    floor: Fraction
    guarantee: Fraction
    relaxation: LpWitness
    online: OnlineWitness
    bins: int
    inner: FloorCertificate | None

    @classmethod
    def _from_fields(cls, document: base.Document) -> Self:
        inner = None
        if (given := base.field(document, "inner")) is not None:
            version = base.field(plain.record(given, "inner"), "version")
            kind = BandedFloorCertificate if version == 2 else FloorCertificate
            inner = kind._from_fields(given)
        floor, guarantee = (base.number(document, key) for key in ("floor", "guarantee"))
        witness = LpWitness.from_json(document)
        online, bins = online_from_json(document, cls.VERSION), cut_from_json(document).bins
        forecast = forecast_from_json(document, cls.VERSION)
        return cls(forecast, floor, guarantee, witness, online, bins, inner)

    def _fields(self) -> dict[str, Any]:
        return {
            "floor": exact_text(self.floor),
            "guarantee": exact_text(self.guarantee),
            **online_to_json(self.online, self.VERSION),
            "bins": self.bins,
            **self.relaxation.to_json(),
            **forecast_to_json(self.forecast),
            "inner": self.inner and self.inner.to_json(),
        }

    def _inner_floor(self, inner: FloorCertificate, backend: base.Backend) -> Fraction:
        base.require(self.online.span > 0, "the span must be positive")
        cut, other = (
            Discretisation(self.online.span, self.bins),
            "the inner floor is about another instance",
        )
        # Counting first keeps a short file from asking for a long instance.
        base.require(len(inner.instance.outcomes) == cut.outcomes(self.forecast), other)
        lower, _ = finite_instance(self.forecast, cut, count_digits=self._counts_digits())
        base.require(inner.instance == lower, other)
        inner._prove(backend)
        return inner.floor

    def _prove(self, backend: base.Backend) -> str:
        base.require_exact([self.floor, self.guarantee, self.online.span])
        values = self._checker(backend)
        floor = self._inner_floor(self.inner, backend) if self.inner else values.floor(self.online)
        base.require(self.floor <= floor, "the prices do not reach the stated floor")
        bound = values.relaxation(self.relaxation).upper
        reached = self.guarantee >= 0 and self.guarantee * bound <= floor
        base.require(reached, "the floor is not the stated share of the LP bound")
        return (
            f"on this forecast of {self.forecast._described()}, the policy that plays this "
            f"certificate's prices earns at least {stated_text(self.floor)} in expectation, and at "
            f"least {stated_text(self.guarantee)} of the LP bound"
        )

    def __repr__(self) -> str:
        return f"ForecastFloorCertificate(floor={stated_text(self.floor)}, {self.forecast!r})"


class ForecastValueCertificateV1(ForecastValueCertificate):
    """Version 1, which has neither normal demand nor coarse units."""

    VERSION = 1

    def _counts_digits(self) -> bool:
        """This version did not. Its files state close bounds, and those must still check."""
        stated = (self.values[key] for key in VALUES if key in self.values)
        return any(bounds.upper > 3 * bounds.lower for bounds in stated)


class ForecastFloorCertificateV1(ForecastFloorCertificate):
    """Version 1. Its policy rounds each reward down to whole ticks before it compares gains."""

    VERSION = 1

    def _counts_digits(self) -> bool:
        """This version did not. Its files state a positive guarantee, and must still check."""
        return self.guarantee <= 0
