"""Bid-price tables that are stated on a band of levels, and the floor that they prove.

A table holds from its query back to the one after its resource's previous table. Below its band it
has its first entry, and above it its last, which is 0. After a resource's last table all is 0.

The inequality of `tables.py` is checked inside each band. Outside, it follows from the entries
never rising with the level:

- Above the band the left side is 0, and the right side is never negative.
- The right side is a weighted mean, as a query's chances c sum to at most 1, of W(t+1, i) and of
  max{W(t+1, i), reward + W(t+1, next level)} over the options that fit. So it never rises with i
  either. Below the band it is then at least what it is at the first entry.
- At a query with no table W(t) = W(t+1), and no gain is negative.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from certify.check.certificate import require
from certify.check.instance.tables import (
    MAX_TABLE_STATES,
    WORD_BITS,
    BidPrices,
    CountedOutcome,
    Ladder,
    Row,
    checked_streams,
    weighed,
)
from certify.errors import InputError
from certify.model.instance import Instance
from certify.progress import tracked

MAX_NUMBER = 2**WORD_BITS - 1  # of an entry or a level, so that a sum of two fits a machine word
MAX_WORK_PER_ENTRY = 20  # options, beyond the first MAX_STATES of work


class Band(NamedTuple):
    """A table's entries at the levels from `low` on are `entries[start:end]` of its `Bands`."""

    resource: int
    query: int
    low: int
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Bands:
    """Tables in the order of their resources and then their queries, in one array of integers."""

    bands: Sequence[Band]
    entries: Row

    def of(self, band: Band) -> Row:
        """Return one table's entries."""
        return self.entries[band.start : band.end]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Bands) or list(self.bands) != list(other.bands):
            return False
        return all((self.of(band) == other.of(band)).all() for band in self.bands)


def right_side(
    later: tuple[int, Row], low: int, count: int, offers: Sequence[CountedOutcome], ladder: Ladder
) -> Row:
    """Return W(t+1, i) + Σ c·max(0, gain), rounded down, at `count` levels from `low` on.

    `later` has the next table's lowest level and its entries, which must never rise. No gain is
    then above its reward.
    """
    import numpy as np

    later_low, entries = later
    # The entries from `low` on, as far as a short step reaches from any of these levels.
    places = np.arange(low - later_low, low - later_low + 2 * count)
    ahead = entries.take(places, mode="clip")
    stay, total = ahead[:count], ahead[:count].copy()
    for over, under, options in offers:
        best, largest = np.zeros(count, entries.dtype), 0
        for reward, size in options:
            steps, largest = ladder.steps(size), max(largest, reward)
            if (fit := min(count, ladder.levels[-1] - steps - low + 1)) > 0:
                after = (
                    ahead[steps : steps + fit]
                    if steps <= count
                    else entries.take(places[:fit] + steps, mode="clip")
                )
                np.maximum(best[:fit], after - stay[:fit] + reward, out=best[:fit])
        if over == under:
            total += best
        elif max(over * (largest + 1), under) <= MAX_NUMBER:
            total += best * over // under
        else:
            total += weighed((over << WORD_BITS) // under, best, WORD_BITS // 2)
    return total


def _require_shape(stated: Bands, instance: Instance) -> None:
    require(stated.entries.dtype == "int64" and stated.entries.ndim == 1, "entries must be whole")
    for band in stated.bands:
        is_whole = all(type(number) is int and 0 <= number <= MAX_NUMBER for number in band)
        require(is_whole and band.start < band.end <= len(stated.entries), "a band is malformed")
        in_range = band.resource < len(instance.resources) and band.query < len(instance.queries)
        require(in_range, "a table is for a resource or a query that is not there")
    in_order = all(a[:2] < b[:2] for a, b in pairwise(stated.bands))
    require(in_order, "each resource's tables must be in the order of their queries")


def banded_floor(
    instance: Instance, witness: BidPrices, stated: Bands, *, words: bool = True
) -> Fraction:
    """Prove the inequality at every level, and return what the tables' policy is sure to earn."""
    import numpy as np

    streams, bits = checked_streams(instance, witness)
    for ladder in witness.ladders:
        require(isinstance(ladder.levels, range), "with bands, a ladder must count its levels")
        bits = max(bits, ladder.levels[-1].bit_length() + 1)
    if bits > WORD_BITS:
        raise InputError(f"with bands, the numbers are past the limit of {WORD_BITS} bits")
    _require_shape(stated, instance)
    counted = [[o for o in streams[b.resource].get(b.query, ()) if o[0]] for b in stated.bands]
    widths = [band.end - band.start for band in stated.bands]
    options = (sum(len(offer[2]) for offer in offers) for offers in counted)
    if sum(map(int.__mul__, widths, options)) > MAX_TABLE_STATES + MAX_WORK_PER_ENTRY * sum(widths):
        raise InputError("the bands' entries × options are past the limit")

    dtype = "int64" if words else "object"
    later = [(0, np.zeros(1, dtype))] * len(instance.resources)
    for band, offers in tracked(
        list(zip(stated.bands, counted, strict=True))[::-1], "checking bands"
    ):
        j, entries = band.resource, stated.of(band).astype(dtype, copy=False)
        where = f"the table of resource {j} at query {band.query}"
        is_falling = entries[0] <= MAX_NUMBER and (entries[1:] <= entries[:-1]).all()
        require(bool(is_falling and entries[-1] == 0), f"{where} must fall to 0 and never rise")
        allowed = right_side(later[j], band.low, len(entries), offers, witness.ladders[j])
        require(bool((entries <= allowed).all()), f"{where} promises more than can be earned")
        later[j] = band.low, entries
    return sum(int(entries[0]) for _, entries in later) * witness.unit
