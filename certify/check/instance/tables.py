"""Bid-price tables in integers, and the floor that they prove (docs/mathematics/floors.md).

Each resource keeps its books on a ladder of utilisations, and serving moves it to the first level
that holds the size. W(t, i) is its table from query t on at level i, in whole units of reward:

    W(T+1, i) = 0,    W(t, i) <= W(t+1, i) + Σ c·max(0, gain),
    gain = reward + W(t+1, next level) − W(t+1, i),

where c is the chance that an outcome arrives and is counted for this resource. A policy that takes
the option of largest gain, unless that is negative, earns at least Σ W(1, 0) in expectation.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, TypeAlias

from certify.arithmetic.sums import is_at_most_one, plain_sum
from certify.check.certificate import require, require_exact
from certify.errors import InputError
from certify.model.instance import Instance
from certify.progress import tracked

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_TABLE_STATES = 10**8  # options × levels, over all resources
MAX_ENTRY_BITS = 4096  # of a table's entry
MAX_ROW_BITS = 15 * 10**8  # one table's levels × bits, with 64 more for each entry
MAX_TABLE_WORK = 10**10  # states × bits
WORD_BITS = 62  # entries shorter than this are safe in NumPy's int64

Row: TypeAlias = "NDArray[Any]"
_ZERO = Fraction(0)
_SHORT_DENOMINATOR = 2**31  # its square fits a machine word
_BATCH = 2**15  # entries that are worked on at once


@dataclass(frozen=True)
class Ladder:
    """The utilisations `step`·`levels`. With a step of 0 the resource can never run out."""

    step: Fraction
    levels: range | tuple[int, ...]

    @cached_property
    def _array(self) -> Row:
        import numpy as np

        return np.array(self.levels, dtype=np.int64 if self.levels[-1] < 2**WORD_BITS else object)

    def steps(self, size: Fraction) -> int:
        """Return a size in whole steps, rounded up."""
        numerator = size.numerator * self.step.denominator
        denominator = size.denominator * self.step.numerator
        return -(-numerator // denominator) if denominator else 0

    def moves(self, size: Fraction) -> "tuple[int, slice | Row]":
        """Return how many of the lowest levels can take a size, and where each one moves to."""
        return self.moves_by_steps(self.steps(size))

    def moves_by_steps(self, steps: int) -> "tuple[int, slice | Row]":
        """Return the same for a size in whole steps."""
        steps = steps if self.step.numerator else 0
        count = bisect_right(self.levels, self.levels[-1] - steps)
        if isinstance(self.levels, range) or not count:
            return count, slice(steps, steps + count)
        return count, self._array.searchsorted(self._array[:count] + steps)


NEVER_FULL = Ladder(Fraction(0), range(1))


@dataclass(frozen=True)
class BidPrices:
    """All that defines the tables.

    `shares[n][j]` is the share of outcome n that is counted for resource j. An outcome that is
    not listed is counted whole for the resource of its first option.
    """

    unit: Fraction
    ladders: Sequence[Ladder]
    shares: Mapping[int, Mapping[int, Fraction]]


# An outcome as one resource sees it: the numerator and denominator of c, and its options there, as
# (units of reward, size).
CountedOutcome: TypeAlias = tuple[int, int, list[tuple[int, Fraction]]]
Stream: TypeAlias = dict[int, list[CountedOutcome]]  # by query


def in_units(reward: Fraction, unit: Fraction) -> int:
    """Round a reward down to whole units."""
    return reward.numerator * unit.denominator // (reward.denominator * unit.numerator)


def _streams(instance: Instance, witness: BidPrices) -> tuple[list[Stream], int]:
    """Return what each resource may be asked to serve: options that can arrive and that earn.

    Also return a bound on every entry, reward and gain. A query's chances c sum to at most 1, so
    it adds at most Σ c·reward to the largest entry.
    """
    streams: list[Stream] = [defaultdict(list) for _ in instance.resources]
    total = largest = 0
    numbered = ((t, outcome) for t, query in enumerate(instance.queries) for outcome in query[1])
    for n, (t, (_, chance, options)) in enumerate(numbered):
        p, q = chance.as_integer_ratio()
        shares = witness.shares.get(n)
        offers: dict[int, CountedOutcome] = {}
        for j, reward, size in options:
            if p and reward.numerator:
                if j not in offers:
                    a, b = (int(j == options[0].resource), 1)
                    if shares is not None:
                        a, b = shares.get(j, _ZERO).as_integer_ratio()
                    offers[j] = (p * a, q * b, [])
                    streams[j][t].append(offers[j])
                units = in_units(reward, witness.unit)
                over, under, listed = offers[j]
                listed.append((units, size))
                total, largest = total + units * over // under + 1, max(largest, units)
    return streams, total + largest


def _require_ladder(ladder: Ladder, capacity: Fraction, stream: Stream) -> None:
    """Prove that a resource which keeps its books on this ladder is never overfilled."""
    levels = ladder.levels
    if not ladder.step:
        largest = (
            max(size for _, _, listed in row for _, size in listed) for row in stream.values()
        )
        most = plain_sum(largest, flint=False)
        require(most <= capacity and levels == range(1), "a resource with no ladder can run out")
    elif isinstance(levels, range):
        require(levels == range(levels.stop) and levels.stop > 0, "a ladder must count from 0")
    else:
        require(all(type(level) is int for level in levels), "a ladder's levels must be whole")
        rising = all(low < high for low, high in pairwise(levels))
        require(levels[:1] == (0,) and rising, "a ladder's levels must rise from 0")
    require(ladder.step >= 0, "a ladder's step is negative")
    require(ladder.step * levels[-1] <= capacity, "a ladder reaches past its capacity")


def checked_streams(instance: Instance, witness: BidPrices) -> tuple[list[Stream], int]:
    """Prove the witness well formed. Return each resource's demand, and the bits of any entry."""
    require_exact([witness.unit, *(ladder.step for ladder in witness.ladders)])
    require(witness.unit > 0, "the unit of reward must be positive")
    require(len(witness.ladders) == len(instance.resources), "each resource needs one ladder")
    for shares in witness.shares.values():
        require_exact(shares.values())
        terms = [x.as_integer_ratio() for x in shares.values()]
        valid = all(p >= 0 for p, _ in terms) and is_at_most_one(terms, flint=False)
        require(valid, "an outcome's shares are not a distribution")
    streams, largest = _streams(instance, witness)
    for ladder, capacity, stream in zip(witness.ladders, instance.capacities, streams, strict=True):
        _require_ladder(ladder, capacity, stream)
    return streams, largest.bit_length()


def weighed(c: "int | Row", gain: Row, half: int) -> Row:
    """Return c·gain/2^(2·half), rounded down, for non-negative numbers of up to 2·half bits.

    Both are split in halves, so that no product is longer than that. Each shift rounds down, and
    the product of the two low halves is left out.
    """
    low_bits = (1 << half) - 1
    c_high, gain_high = c >> half, gain >> half
    middle = (c_high * (gain & low_bits) + (c & low_bits) * gain_high) >> half
    product: Row = c_high * gain_high + middle
    return product


def _mean_gain(later: Row, offers: Sequence[CountedOutcome], ladder: Ladder, half: int) -> Row:
    """Return Σ c·max(0, gain) at each level, rounded down."""
    import numpy as np

    options = [option for _, _, listed in offers for option in listed]
    sizes = [size.as_integer_ratio() for _, size in options]
    prices: dict[tuple[int, int], Row] = {}
    for size in set(sizes):
        count, after = ladder.moves(Fraction(*size))
        # Where it does not fit, the price is more than any reward.
        prices[size] = np.full(len(later), 1 << 2 * half, later.dtype)
        prices[size][:count] = later[:count] - later[after]
    rewards = np.array([reward for reward, _ in options], later.dtype)[:, None]
    gain = np.maximum(rewards - np.array([prices[size] for size in sizes]), 0)
    if len(options) > len(offers):  # each offer takes its best option
        gain = np.maximum.reduceat(gain, [0, *accumulate(len(o[2]) for o in offers[:-1])])
    common = 1
    for _, under, _ in offers:
        common = math.lcm(common, under) if common <= _SHORT_DENOMINATOR else common
    if common <= _SHORT_DENOMINATOR:  # then only the sum is rounded, and a die's 4.25 stays 4.25
        weights = np.array([over * common // under for over, under, _ in offers], later.dtype)
        whole = gain // common
        exact: Row = weights @ whole + weights @ (gain - whole * common) // common
        return exact
    c = np.array([(over << 2 * half) // under for over, under, _ in offers], later.dtype)[:, None]
    total: Row = weighed(c, gain, half).sum(axis=0)
    return total


def _backward(stream: Stream, ladder: Ladder, half: int, dtype: str) -> Iterator[tuple[int, Row]]:
    """Yield each query with the table after it, from the last; then −1 with the first table."""
    import numpy as np

    later, batch = np.zeros(len(ladder.levels), dtype), 1 + _BATCH // len(ladder.levels)
    for t in tracked(list(reversed(stream)), "tabulating prices"):
        yield t, later
        table, offers = later, [offer for offer in stream[t] if offer[0]]
        for start in range(0, len(offers), batch):
            table = table + _mean_gain(later, offers[start : start + batch], ladder, half)
        later = table
    yield -1, later


def proved_floor(
    instance: Instance,
    witness: BidPrices,
    *,
    words: bool = True,
    keep: Callable[[int, int, Row], None] | None = None,
) -> Fraction:
    """Compute the tables, and return what their policy is proved to earn in expectation.

    Entries are machine `words` where overflow is excluded, and otherwise Python's integers.
    `keep(resource, query, table)` is given the table that holds after each query.
    """
    streams, bits = checked_streams(instance, witness)
    states = sum(
        (1 + sum(len(listed) for row in stream.values() for _, _, listed in row))
        * len(ladder.levels)
        for ladder, stream in zip(witness.ladders, streams, strict=True)
    )
    if states > MAX_TABLE_STATES or bits > MAX_ENTRY_BITS:
        raise InputError(
            f"the tables are past the limit of {MAX_TABLE_STATES:,} states or {MAX_ENTRY_BITS} bits"
        )
    longest = max(len(ladder.levels) for ladder in witness.ladders)
    if longest * (bits + 64) > MAX_ROW_BITS or states * bits > MAX_TABLE_WORK:
        raise InputError(
            f"the tables are past the limit of {MAX_ROW_BITS:,} for levels × bits, or of "
            f"{MAX_TABLE_WORK:,} for states × bits"
        )
    half = (max(bits, WORD_BITS) + 1) // 2
    dtype = "int64" if words and bits <= WORD_BITS else "object"
    total = 0
    for j, (ladder, stream) in enumerate(zip(witness.ladders, streams, strict=True)):
        for t, table in _backward(stream, ladder, half, dtype):
            if t < 0:
                total += int(table[0])
            elif keep:
                keep(j, t, table)
    return total * witness.unit
