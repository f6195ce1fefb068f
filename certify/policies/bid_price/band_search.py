"""Choosing a lattice and a band for each table, and filling the tables in. None of it is trusted.

A band follows the mean utilisation under the LP's routing. Outside it a table is flat, so a run
that strays loses reward: about v/(2·width) of it, with v the utilisation's variance over its mean.
"""

from typing import NamedTuple

import numpy as np

from certify.arithmetic.rationals import as_float
from certify.check.instance.bands import Band, Bands, right_side
from certify.check.instance.tables import NEVER_FULL, Ladder, Stream, checked_streams
from certify.policies.arrays import Floats, Integers
from certify.policies.bid_price.ladders import DEFAULT_STATES, round_number_below
from certify.policies.bid_price.search import banded_witness
from certify.policies.bid_price.tables import PriceTables
from certify.policies.option_table import OptionTable
from certify.progress import tracked

_DEVIATIONS, _SIZES = 4, 2  # on each side of the mean: standard deviations, and largest sizes
_FEW_STATES = 10**6  # so many are spent on wider bands in any case
_LEAST_WIDTH = 60
_MOST_POINTS = 10**15


class Load(NamedTuple):
    """What one resource is offered. Sizes are shares of its capacity, and chances are the LP's."""

    queries: Integers
    sizes: Floats
    chances: Floats

    @classmethod
    def of(cls, table: OptionTable, j: int) -> "Load":
        """Return the load of resource j."""
        ids, capacity = table.offered[j], table.capacities[j]
        sizes = table.sizes.map(lambda size: as_float(size / capacity), float, ids)
        return cls(table.query[ids], sizes, (table.chance * table.share)[ids])

    def rounded(self, points: float) -> "Load":
        """Return the same with each size rounded up to a multiple of 1/points."""
        return self._replace(sizes=np.ceil(self.sizes * points * (1 - 1e-12)) / points)

    def waste(self, points: float) -> float:
        """Estimate the share of the capacity that this rounding wastes."""
        booked = float(self.rounded(points).sizes @ self.chances)
        return (booked - float(self.sizes @ self.chances)) / max(booked, 1.0)

    def moments(self, queries: Integers) -> tuple[Floats, Floats]:
        """Estimate the mean and the variance of the utilisation before each of these queries."""
        own, position = np.unique(self.queries, return_inverse=True)
        mean = np.bincount(position, self.chances * self.sizes)
        variance = (np.bincount(position, self.chances * self.sizes**2) - mean**2).clip(0)
        before = own.searchsorted(queries)
        return np.append(0, mean.cumsum())[before], np.append(0, variance.cumsum())[before]


def _ladder(table: OptionTable, j: int, width: int, most: int) -> tuple[Ladder, float | None]:
    """Return the lattice that loses least with bands of this width, and its waste if it rounds."""
    grid, capacity = table.grids[j], table.capacities[j]
    if table.demand[j] <= grid.points:
        return NEVER_FULL, None
    load = Load.of(table, j)
    (mean,), (variance,) = load.moments(load.queries[-1:] + 1)
    least = min(1.0, 2 * _SIZES * float(load.sizes.max()))
    whole = min(1.0, least + 2 * _DEVIATIONS * variance**0.5)

    def straying(points: int) -> float:
        return 0.0 if width >= whole * points else variance * points / (2 * width * max(mean, 1e-9))

    finest = int(min(most, width / max(least, 1 / _MOST_POINTS)))
    lattices = [round_number_below(finest)]
    while lattices[-1] > 1 and straying(lattices[-1]):
        lattices.append(round_number_below(lattices[-1] - 1))
    best = min(lattices, key=lambda points: load.waste(points) + straying(points))
    # Rounding comes last: the sizes' own lattice is kept unless its bands would lose much more.
    loss = load.waste(best) + straying(best)
    if grid.exact and grid.points <= finest and straying(grid.points) <= 2 * loss:
        return Ladder(grid.step, range(grid.points + 1)), None
    return Ladder(capacity / best, range(best + 1)), load.waste(best)


def _levels(
    table: OptionTable, j: int, ladder: Ladder, queries: Integers, widths: tuple[int, int]
) -> tuple[Integers, Integers]:
    """Return the lowest and the highest level of the resource's band at each of these queries."""
    top = ladder.levels[-1]
    if not (top and len(queries)):
        return np.zeros(len(queries), np.int64), np.zeros(len(queries), np.int64)
    points = as_float(table.capacities[j] / ladder.step)
    load = Load.of(table, j).rounded(points)
    mean, variance = load.moments(np.append(queries, load.queries[-1] + 1))
    # Rounded sizes can overfill the resource, and then a share of them is refused along the way.
    centre = mean[:-1] * points * min(1.0, top / max(mean[-1] * points, 1e-9))
    reach = (_DEVIATIONS * np.sqrt(variance[:-1]) + _SIZES * load.sizes.max()) * points
    width = np.ceil(2 * reach).clip(*widths).clip(max=top)
    # Near an end of the ladder the whole width is kept, on the side where there is room.
    low = np.floor(centre - width / 2).clip(0, top - width).astype(np.int64)
    return low, low + width.astype(np.int64)


def _fill(
    bands: list[Band], entries: Integers, streams: list[Stream], ladders: list[Ladder]
) -> None:
    """Make each entry as large as the inequality allows, from the last query to the first."""
    later = [(0, np.zeros(1, np.int64))] * len(ladders)
    for j, t, low, start, end in tracked(bands[::-1], "tabulating prices"):
        offers = [offer for offer in streams[j][t] if offer[0]]
        allowed = right_side(later[j], low, end - start - 1, offers, ladders[j])
        entries[start : end - 1] = np.minimum.accumulate(allowed)  # the last entry stays 0
        later[j] = low, entries[start:end]


def banded_tables(table: OptionTable, points: int | None) -> tuple[PriceTables, dict[int, float]]:
    """Return tables on bands, and the share wasted on each resource whose sizes are rounded."""
    # An outcome is counted for about one resource, however many it could go to.
    rows = (
        len(table.earning) if table.separable else len(set(table.outcome[table.earning].tolist()))
    )
    widest = max(_LEAST_WIDTH, DEFAULT_STATES // rows)
    chosen = [_ladder(table, j, widest, points or _MOST_POINTS) for j in range(len(table.offered))]
    ladders = [ladder for ladder, _ in chosen]
    witness = banded_witness(table, ladders)
    streams, _ = checked_streams(table.instance, witness)
    bands, size = [], 0
    for j, (ladder, stream) in enumerate(zip(ladders, streams, strict=True)):
        queries = [t for t, offers in stream.items() if any(offer[0] for offer in offers)]
        widths = min(widest, _FEW_STATES // rows), widest
        lows, highs = _levels(table, j, ladder, np.array(queries, np.int64), widths)
        for t, low, high in zip(queries, lows.tolist(), highs.tolist(), strict=True):
            bands.append(Band(j, t, low, size, size + high - low + 2))
            size = bands[-1].end
    entries = np.zeros(size, np.int64)
    _fill(bands, entries, streams, ladders)
    wastes = {j: waste for j, (_, waste) in enumerate(chosen) if waste is not None}
    return PriceTables(witness, Bands(bands, entries)), wastes
