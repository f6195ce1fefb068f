"""The tables that a bid-price policy plays, full or banded, with the floor that they prove."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np

from certify.check.instance.bands import Band, Bands, banded_floor
from certify.check.instance.tables import BidPrices, Row, proved_floor
from certify.model.instance import Instance


@dataclass(frozen=True)
class PriceTables:
    """A `witness` with its stated `bands`, or with None if the checker computes full tables."""

    witness: BidPrices
    bands: Bands | None = None

    def proved(self, instance: Instance) -> tuple[Fraction, Bands]:
        """Return the floor and the tables. A query's prices are in the first table after it."""
        if self.bands:
            return banded_floor(instance, self.witness, self.bands), self.bands
        own = sorted(
            {
                (j, t)
                for t, (_, outcomes) in enumerate(instance.queries)
                for _, chance, options in outcomes
                for j, reward, _ in options
                if chance.numerator and reward.numerator
            }
        )
        edges = list(accumulate((len(self.witness.ladders[j].levels) for j, _ in own), initial=0))
        bands = {(j, t): Band(j, t + 1, 0, *edges[n : n + 2]) for n, (j, t) in enumerate(own)}
        entries = np.zeros(0, np.int64)

        def keep(j: int, t: int, table: Row) -> None:
            nonlocal entries
            if not len(entries):
                entries = np.zeros(edges[-1], table.dtype)
            entries[bands[j, t].start : bands[j, t].end] = table

        floor = proved_floor(instance, self.witness, keep=keep)
        return floor, Bands(list(bands.values()), entries)
