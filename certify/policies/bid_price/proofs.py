"""What `bid-price` leaves behind: the certificate of its floor, and its price file."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from certify.arithmetic.enclosure import places_for
from certify.check.forecast.certificates import ForecastFloorCertificate
from certify.check.forecast.finite import Discretisation
from certify.check.forecast.relaxation import ForecastRelaxation
from certify.check.instance.floor import BandedFloorCertificate, FloorCertificate
from certify.check.instance.relaxation import Relaxation
from certify.model.instance import Instance
from certify.output.blocks import csv_lines
from certify.policies.bid_price.price_file import price_lines
from certify.policies.bid_price.slice_prices import SlicePrices, repeats_policy
from certify.policies.bid_price.tables import PriceTables
from certify.policies.lp_search import with_short_shares
from certify.policies.policy import Prices
from certify.policies.stated import StatedPolicy, price_rows


@dataclass(frozen=True)
class InstancePrices(Prices):
    """The tables of a finite instance."""

    relaxation: Relaxation
    tables: PriceTables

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
        return repeats_policy(self.instance)


@dataclass(frozen=True)
class ProgramPrices(Prices):
    """The prices of a forecast's own program."""

    relaxation: ForecastRelaxation
    slice_prices: SlicePrices

    def certificate(self, floor: Fraction, guarantee: Fraction) -> ForecastFloorCertificate:
        forecast, witness, cut = (
            self.slice_prices.forecast,
            self.relaxation.witness,
            Discretisation(self.slice_prices.span, 1),
        )
        return ForecastFloorCertificate(forecast, floor, guarantee, witness, cut, None)

    def lines(self) -> Iterator[str]:
        return csv_lines(price_rows(self.slice_prices.lines()))

    def stated(self) -> StatedPolicy:
        return self.slice_prices.stated()


@dataclass(frozen=True)
class LowerInstancePrices(Prices):
    """The tables of the finite instance below a forecast, which earn `floor` there."""

    relaxation: ForecastRelaxation
    cut: Discretisation
    lower: InstancePrices
    floor: Fraction

    def certificate(self, floor: Fraction, guarantee: Fraction) -> ForecastFloorCertificate:
        forecast, witness = self.relaxation.forecast, self.relaxation.witness
        inner = self.lower.certificate(self.floor, Fraction(0))
        return ForecastFloorCertificate(forecast, floor, guarantee, witness, self.cut, inner)

    def lines(self) -> Iterator[str]:
        return self.lower.lines()

    def stated(self) -> StatedPolicy:
        return StatedPolicy()
