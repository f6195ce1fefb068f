"""Valuing a forecast, and the thresholds of a table with repeats."""

from contextlib import suppress
from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure, places_for
from certify.check.forecast.certificates import ForecastValueCertificate, ProphetWitness
from certify.check.forecast.online import Program, programs, require_within_reach
from certify.check.forecast.prophet import has_one_size
from certify.check.instance.parts import OutOfReachError, parts_of
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.valuation import forecast_search as search
from certify.valuation.prices import MAX_PRICES, PriceBooks, price_count
from certify.valuation.relaxation import is_separable
from certify.valuation.stated_policy import USUAL_LINES, PlainPolicy


def _policy(forecast: Forecast, parts: list[Program], span: Fraction, most: int) -> PlainPolicy:
    if not is_separable(forecast.outline):
        return PlainPolicy()
    may_be_classes = forecast.poisson and all(max(part.slices(span)) == 1 for part in parts)
    if price_count(parts, span) > (MAX_PRICES if may_be_classes else most):
        return PlainPolicy(is_long=True)
    return PlainPolicy.of(PriceBooks(forecast, parts, span), most)


def repeats_policy(instance: Instance) -> PlainPolicy:
    """Return a threshold for each draw and capacity left, if the table has repeats and is short."""
    if instance.read and "repeat" in instance.read.columns and len(instance.queries) <= USUAL_LINES:
        with suppress(OutOfReachError):
            forecast, span = Forecast(instance), Fraction(1)
            parts = programs(forecast) if is_separable(instance) else []
            require_within_reach(parts, span)
            return _policy(forecast, parts, span, USUAL_LINES)
    return PlainPolicy()


def _prophet(
    forecast: Forecast, proved: dict[str, Enclosure], tolerance: Fraction
) -> tuple[Enclosure, ProphetWitness]:
    """Count by levels if that applies. Otherwise try the neighbouring values, and then a cut."""
    refusal = None
    if all(has_one_size(part) for part in parts_of(forecast.outline) if part.demands):
        try:
            return search.prophet_by_levels(forecast, tolerance)
        except OutOfReachError as error:
            refusal = error
    if {"online", "relaxation"} <= proved.keys():
        between = Enclosure(proved["online"].lower, proved["relaxation"].upper)
        if search.excess(between, tolerance) <= 1:
            return between, None
    try:
        return search.prophet_by_cut(forecast, tolerance)
    except OutOfReachError as error:
        raise refusal or error from None


class ForecastWorth:
    """A forecast's values that are `proved` within the tolerance, and `reasons` for the rest."""

    def __init__(self, forecast: Forecast, tolerance: Fraction, lines: int) -> None:
        self._forecast, self._tolerance = forecast, tolerance
        self.proved: dict[str, Enclosure] = {}
        self.reasons: dict[str, str] = {}
        self.policy, self._span = PlainPolicy(), Fraction(1)
        self._witness: ProphetWitness = None
        self._relaxation = search.relaxation(forecast, tolerance)
        if search.excess(self._relaxation.bound, tolerance) <= 1:
            self.proved["relaxation"] = self._relaxation.bound
        else:
            self.reasons["relaxation"] = "the solver's answer does not reach the tolerance"
        try:
            parts = programs(forecast)
            self.proved["online"], self._span = search.online(forecast, parts, tolerance)
            self.policy = _policy(forecast, parts, self._span, lines)
        except OutOfReachError as error:
            self.reasons["online"] = str(error)
        try:
            self.proved["prophet"], self._witness = _prophet(forecast, self.proved, tolerance)
        except OutOfReachError as error:
            self.reasons["prophet"] = str(error)

    def _stated(self, bounds: Enclosure, digits: int) -> Enclosure:
        """Round outward to `digits` decimals, or to more if the tolerance needs them."""
        needed = places_for(bounds.lower * self._tolerance, 3) if bounds.lower else 0
        return bounds.rounded(max(digits, needed))

    def certificate(self, digits: int) -> ForecastValueCertificate:
        """Return the certificate of all that is `proved`."""
        stated = {key: self._stated(bounds, digits) for key, bounds in self.proved.items()}
        witness = self._relaxation.witness
        return ForecastValueCertificate(self._forecast, stated, self._span, witness, self._witness)
