"""Valuing a forecast: the searches give witnesses, and the checker gives every bound."""

from dataclasses import replace
from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure, places_for
from certify.check.forecast.certificates import ForecastValueCertificate
from certify.check.forecast.online import OnlineWitness
from certify.check.forecast.values import ForecastValues, ProphetWitness
from certify.check.instance.parts import OutOfReachError
from certify.model.forecast import Forecast
from certify.policies.bid_price.class_prices import ClassPrices
from certify.policies.bid_price.slice_prices import SlicePrices, price_count
from certify.policies.bid_price.slice_search import online_witness
from certify.policies.forecast_lp_search import relaxation_witness
from certify.policies.lp_search import is_separable
from certify.policies.stated import USUAL_LINES, StatedPolicy
from certify.policies.tolerance import excess
from certify.valuation.prophet_search import prophet_witness
from certify.valuation.ratios import with_ratios
from certify.valuation.report import Valuation


def _stated(bounds: Enclosure, digits: int, tolerance: Fraction) -> Enclosure:
    """Round outward to `digits` decimals, or to more if the tolerance needs them."""
    needed = places_for(bounds.lower * tolerance, 3) if bounds.lower else 0
    return bounds.rounded(max(digits, needed))


def _policy(values: ForecastValues, witness: OnlineWitness, lines: int) -> StatedPolicy:
    """Return the policy that `simulate` and `RoutedPolicy` play as bid-price."""
    if values.classes:
        return ClassPrices(values.classes).stated(lines)
    if not is_separable(values.forecast.outline):
        return StatedPolicy()
    if price_count(values.programs, witness) > lines:
        return StatedPolicy(is_long=True)
    return SlicePrices(values.forecast, values.programs, witness).stated(lines)


def value_forecast(forecast: Forecast, digits: int, tolerance: Fraction, lines: int) -> Valuation:
    """Return the values that are within reach, and a policy with at most so many `lines`."""
    values, policy, slices = ForecastValues(forecast), StatedPolicy(), OnlineWitness(Fraction(1))
    proved: dict[str, Enclosure] = {}
    reasons: dict[str, str] = {}

    routing = relaxation_witness(values.with_mean_demands(up=False), tolerance)
    if excess(bounds := values.relaxation(routing), tolerance) <= 1:
        proved["relaxation"] = bounds
    else:
        reasons["relaxation"] = "the solver's answer does not reach the tolerance"

    try:
        slices = online_witness(values, tolerance)
        proved["online"] = values.online(slices)
        policy = replace(_policy(values, slices, lines), in_full=lines > USUAL_LINES)
    except OutOfReachError as error:
        reasons["online"] = str(error)

    levels: ProphetWitness = None
    try:
        levels = prophet_witness(values, proved, tolerance)
        proved["prophet"] = values.prophet(levels, proved)
    except OutOfReachError as error:
        reasons["prophet"] = str(error)

    proved, reasons = with_ratios(proved, reasons)
    stated = {key: _stated(bounds, digits, tolerance) for key, bounds in proved.items()}
    certificate = ForecastValueCertificate(forecast, stated, slices, routing, levels)
    return Valuation(certificate, reasons, None, policy, digits)
