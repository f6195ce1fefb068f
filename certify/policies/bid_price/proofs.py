"""What `bid-price` leaves behind: the certificate of its floor, and its price file."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from certify.arithmetic.enclosure import places_for
from certify.check.forecast.certificates import ForecastFloorCertificate
from certify.check.forecast.finite import Discretisation
from certify.check.forecast.online import OnlineWitness
from certify.check.forecast.values import ForecastRelaxation
from certify.check.instance.floor import BandedFloorCertificate, FloorCertificate
from certify.check.instance.relaxation import Relaxation
from certify.model.instance import Instance
from certify.output.blocks import csv_lines
from certify.policies.bid_price.class_prices import ClassPrices
from certify.policies.bid_price.price_file import price_lines
from certify.policies.bid_price.slice_prices import SlicePrices
from certify.policies.bid_price.tables import PriceTables
from certify.policies.bid_price.thresholds import (
    is_exact,
    is_worth_stating,
    line_count,
    threshold_lines,
)
from certify.policies.lp_search import with_short_shares
from certify.policies.policy import Prices
from certify.policies.stated import USUAL_LINES, StatedPolicy, has_alternatives, price_rows


@dataclass(frozen=True)
class InstancePrices(Prices):
    """The tables of a finite instance."""

    relaxation: Relaxation
    tables: PriceTables
    floor: Fraction  # before it is rounded for a report

    @property
    def instance(self) -> Instance:
        """The instance that the tables are for."""
        return self.relaxation.instance

    def certificate(self, floor: Fraction, guarantee: Fraction) -> FloorCertificate:
        short, bands = with_short_shares(self.relaxation), self.tables.bands
        bound = short.bound.rounded(places_for(short.bound.upper, 10))
        fields = (self.instance, floor, guarantee, bound, short.witness, self.tables.witness)
        return BandedFloorCertificate(*fields, bands) if bands else FloorCertificate(*fields)

    def lines(self) -> Iterator[str]:
        return price_lines(self.instance, self.tables)

    def stated(self) -> StatedPolicy:
        """Only a table with repeats is stated, and only if its tables round no size."""
        instance, ladders = self.instance, self.tables.witness.ladders
        if not is_worth_stating(instance):
            return StatedPolicy()
        if self.tables.bands or line_count(instance, ladders) > USUAL_LINES:
            return StatedPolicy(is_long=True)
        lines = tuple(threshold_lines(instance, self.tables)) if is_exact(instance, ladders) else ()
        return StatedPolicy(self.floor, lines or None, has_choice=has_alternatives(instance))


@dataclass(frozen=True)
class ProgramPrices(Prices):
    """The prices of a forecast's own program."""

    relaxation: ForecastRelaxation
    witness: OnlineWitness
    prices: SlicePrices | ClassPrices

    def certificate(self, floor: Fraction, guarantee: Fraction) -> ForecastFloorCertificate:
        forecast, routing = self.relaxation.forecast, self.relaxation.witness
        return ForecastFloorCertificate(forecast, floor, guarantee, routing, self.witness, 1, None)

    def lines(self) -> Iterator[str]:
        return csv_lines(price_rows(self.prices.lines()))

    def stated(self) -> StatedPolicy:
        return self.prices.stated(USUAL_LINES)


@dataclass(frozen=True)
class LowerInstancePrices(Prices):
    """The tables of the finite instance below a forecast."""

    relaxation: ForecastRelaxation
    cut: Discretisation
    lower: InstancePrices

    def certificate(self, floor: Fraction, guarantee: Fraction) -> ForecastFloorCertificate:
        forecast, witness = self.relaxation.forecast, self.relaxation.witness
        online, bins = OnlineWitness(self.cut.span), self.cut.bins
        inner = self.lower.certificate(self.lower.floor, Fraction(0))
        return ForecastFloorCertificate(forecast, floor, guarantee, witness, online, bins, inner)

    def lines(self) -> Iterator[str]:
        return self.lower.lines()

    def stated(self) -> StatedPolicy:
        return StatedPolicy()
