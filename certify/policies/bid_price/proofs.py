"""What `bid-price` leaves behind: the certificate of its floor, and its price file."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from certify.arithmetic.enclosure import places_for
from certify.check.forecast.certificates import ForecastFloorCertificate
from certify.check.forecast.finite import Cut
from certify.check.instance.floor import BandedFloorCertificate, FloorCertificate
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.output.blocks import csv_lines
from certify.policies.bid_price.price_file import price_lines
from certify.policies.bid_price.tables import PriceTables
from certify.valuation.prices import PriceBooks
from certify.valuation.relaxation import Relaxation
from certify.valuation.stated_policy import price_rows


@dataclass(frozen=True)
class InstancePrices:
    """The tables of a finite instance."""

    instance: Instance
    relaxation: Relaxation
    tables: PriceTables

    def certificate(self, floor: Fraction, guarantee: Fraction) -> FloorCertificate:
        """Return the certificate, not yet checked."""
        short, bands = self.relaxation.shortened(self.instance), self.tables.bands
        bound = short.bound.rounded(places_for(short.bound.upper, 10))
        fields = (self.instance, floor, guarantee, bound, short.witness, self.tables.witness)
        return BandedFloorCertificate(*fields, bands) if bands else FloorCertificate(*fields)

    def lines(self) -> Iterator[str]:
        """Yield the lines of the price file."""
        return price_lines(self.instance, self.tables)


@dataclass(frozen=True)
class ForecastPrices:
    """The books of a forecast's own program, or the tables of its lower instance."""

    forecast: Forecast
    relaxation: Relaxation
    cut: Cut
    prices: PriceBooks | InstancePrices
    floor: Fraction  # before it is rounded for a report

    def certificate(self, floor: Fraction, guarantee: Fraction) -> ForecastFloorCertificate:
        """Return the certificate, not yet checked."""
        own, witness = self.prices, self.relaxation.witness
        inner = None if isinstance(own, PriceBooks) else own.certificate(self.floor, Fraction(0))
        return ForecastFloorCertificate(self.forecast, floor, guarantee, witness, self.cut, inner)

    def lines(self) -> Iterator[str]:
        """Yield the lines of the price file."""
        return (
            csv_lines(price_rows(self.prices.lines()))
            if isinstance(self.prices, PriceBooks)
            else self.prices.lines()
        )


PricedPolicy: TypeAlias = InstancePrices | ForecastPrices
