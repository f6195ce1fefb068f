"""The certificates of a forecast's values, and of a floor on it. Each holds the forecast itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.exact import whole_number
from certify.arithmetic.text import exact_text, stated_text
from certify.check import certificate as base
from certify.check.forecast.finite import MAX_BINS, Discretisation, finite_instance
from certify.check.forecast.online import programs, require_within_reach
from certify.check.forecast.relaxation import relaxation_bounds
from certify.check.forecast.values import ForecastValues, ProphetWitness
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
from certify.errors import InputError
from certify.model.forecast import Forecast, Law


def _law(outcome: base.Document) -> Law | None:
    if outcome.get("law") is None:
        return None
    law = plain.record(outcome["law"], "a law")
    return Law(str(base.field(law, "name")), base.numbers(law, "parameters"))


def _read_forecast(document: base.Document) -> Forecast:
    poisson = base.field(document, "poisson")
    if not isinstance(poisson, bool):
        raise InputError("poisson must be true or false")
    outline = plain.instance_from_json(document, "demand" if poisson else "probability")
    laws = tuple(tuple(map(_law, query["outcomes"])) for query in document["queries"])
    return Forecast(outline, laws if any(map(any, laws)) else (), poisson)


def _forecast_json(forecast: Forecast) -> dict[str, Any]:
    fields = plain.instance_to_json(
        forecast.outline, "demand" if forecast.poisson else "probability"
    )
    for query, laws in zip(fields["queries"], forecast.laws, strict=False):
        for outcome, law in zip(query["outcomes"], laws, strict=True):
            if law:
                outcome["law"] = {
                    "name": law.name,
                    "parameters": list(map(exact_text, law.parameters)),
                }
    return {"poisson": forecast.poisson, **fields}


def _read_cut(document: base.Document) -> Discretisation:
    bins = whole_number(base.field(document, "bins"), "bins", 1, MAX_BINS)
    return Discretisation(base.number(document, "span"), bins)


def _cut_json(cut: Discretisation) -> dict[str, Any]:
    return {"span": exact_text(cut.span), "bins": cut.bins}


@dataclass(frozen=True, repr=False)
class ForecastValueCertificate(base.Certificate):
    """The statement that each of the `values` of a forecast lies within its bounds."""

    FORMAT = "ocrs-certify/forecast-value"

    forecast: Forecast
    values: Mapping[str, Enclosure]
    span: Fraction
    relaxation: LpWitness
    prophet: ProphetWitness

    @classmethod
    def _from_fields(cls, document: base.Document) -> Self:
        prophet: ProphetWitness = None
        if (cut := base.field(document, "cut")) is not None:
            prophet = _read_cut(plain.record(cut, "cut"))
        elif (levels := base.field(document, "levels")) is not None:
            prophet = [
                base.numbers({"levels": own}, "levels") for own in base.sequence(levels, "levels")
            ]
        span, witness = base.number(document, "span"), LpWitness.from_json(document)
        return cls(_read_forecast(document), stated_values(document), span, witness, prophet)

    def _fields(self) -> dict[str, Any]:
        prophet = self.prophet
        levels = None if isinstance(prophet, Discretisation) else prophet
        bare = {key: Enclosure(v.lower, v.upper) for key, v in self.values.items()}
        return {
            **{key: value_json(bare.get(key)) for key in (*VALUES, *RATIOS)},
            "span": exact_text(self.span),
            "levels": levels and [list(map(exact_text, own)) for own in levels],
            "cut": _cut_json(prophet) if isinstance(prophet, Discretisation) else None,
            **self.relaxation.to_json(),
            **_forecast_json(self.forecast),
        }

    def _prove(self, backend: base.Backend) -> str:
        plain.require_instance(self.forecast)
        values, proved = ForecastValues(self.forecast), {}
        if "online" in self.values:
            proved["online"] = values.online(self.span)
        if "relaxation" in self.values:
            proved["relaxation"] = relaxation_bounds(
                self.forecast, self.relaxation, flint=backend == "arb"
            )
        if "prophet" in self.values:
            proved["prophet"] = values.prophet(self.prophet, proved)
        return (
            f"on this forecast of {self.forecast._described()}, {statement_of(proved, self.values)}"
        )

    def __repr__(self) -> str:
        return f"ForecastValueCertificate({', '.join(self.values)}, {self.forecast!r})"


@dataclass(frozen=True, repr=False)
class ForecastFloorCertificate(base.Certificate):
    """A policy earns at least `floor` on a forecast, and at least `guarantee` of its LP bound.

    It is the policy of the forecast's own program with slices of `cut.span`, or if there is an
    `inner` certificate, that one's policy for the lower instance of the `cut`.
    """

    FORMAT = "ocrs-certify/forecast-floor"

    forecast: Forecast
    floor: Fraction
    guarantee: Fraction
    relaxation: LpWitness
    cut: Discretisation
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
        return cls(_read_forecast(document), floor, guarantee, witness, _read_cut(document), inner)

    def _fields(self) -> dict[str, Any]:
        return {
            "floor": exact_text(self.floor),
            "guarantee": exact_text(self.guarantee),
            **_cut_json(self.cut),
            **self.relaxation.to_json(),
            **_forecast_json(self.forecast),
            "inner": self.inner and self.inner.to_json(),
        }

    def _prove(self, backend: base.Backend) -> str:
        base.require_exact([self.floor, self.guarantee, self.cut.span])
        plain.require_instance(self.forecast)
        if self.inner:
            lower, _ = finite_instance(self.forecast, self.cut)
            base.require(self.inner.instance == lower, "the inner floor is about another instance")
            self.inner._prove(backend)
            floor = self.inner.floor
        else:
            parts = programs(self.forecast)
            require_within_reach(parts, self.cut.span)
            floor = sum((program.floor(self.cut.span) for program in parts), Fraction(0))
        base.require(self.floor <= floor, "the prices do not reach the stated floor")
        bound = relaxation_bounds(self.forecast, self.relaxation, flint=backend == "arb").upper
        reached = self.guarantee >= 0 and self.guarantee * bound <= floor
        base.require(reached, "the floor is not the stated share of the LP bound")
        return (
            f"on this forecast of {self.forecast._described()}, the policy that plays this "
            f"certificate's prices earns at least {stated_text(self.floor)} in expectation, and at "
            f"least {stated_text(self.guarantee)} of the LP bound"
        )

    def __repr__(self) -> str:
        return f"ForecastFloorCertificate(floor={stated_text(self.floor)}, {self.forecast!r})"
