"""Bid-price tables in integers, and the floor that they prove. docs/bid-prices.md has the proof.

Each resource keeps its books on a ladder of utilisations, and serving moves it to the first level
that holds the size. W(t, i) is its table from query t on at level i, in whole units of reward:

    W(T+1, i) = 0,    W(t, i) <= W(t+1, i) + Σ c·max(0, gain),
    gain = reward + W(t+1, next level) − W(t+1, i),

where c is the chance that an outcome arrives and is counted for this resource. A policy that takes
the option of largest gain, unless that is negative, earns at least Σ W(1, 0) in expectation.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from certify.arithmetic.errors import InputError
from certify.arithmetic.progress import tracked
from certify.arithmetic.sums import sum_of_products
from certify.check.certificate import require, require_exact
from certify.check.instance.model import Instance

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_STATES = 10**8  # options × levels, over all resources
MAX_BITS = 4096  # of a table's entry
WORD_BITS = 62  # entries shorter than this are safe in NumPy's int64

Row: TypeAlias = "NDArray[Any]"
_ONE = Fraction(1)


@dataclass(frozen=True)
class Ladder:
    """The utilisations `step`·`levels`. With a step of 0 the resource can never run out."""

    step: Fraction
    levels: range | tuple[int, ...]

    @cached_property
    def _array(self) -> Row:
        import numpy as np

        return np.array(self.levels, dtype=np.int64 if self.levels[-1] < 2**WORD_BITS else object)

    def moves(self, size: Fraction) -> "tuple[int, slice | Row]":
        """Return how many of the lowest levels can take a size, and where each one moves to."""
        numerator = size.numerator * self.step.denominator
        steps = -(-numerator // (size.denominator * self.step.numerator)) if self.step else 0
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


class _Offer(NamedTuple):
    """An outcome as one resource sees it: its options there, as (units of reward, size)."""

    probability: Fraction
    share: Fraction
    options: list[tuple[int, Fraction]]


_Stream: TypeAlias = dict[int, list[_Offer]]  # by query


def in_units(reward: Fraction, unit: Fraction) -> int:
    """Round a reward down to whole units."""
    return reward.numerator * unit.denominator // (reward.denominator * unit.numerator)


def _streams(instance: Instance, witness: BidPrices) -> list[_Stream]:
    """Return what each resource may be asked to serve: options that can arrive and that earn."""
    streams: list[_Stream] = [{} for _ in instance.resources]
    numbered = ((t, outcome) for t, query in enumerate(instance.queries) for outcome in query[1])
    for n, (t, (_, chance, options)) in enumerate(numbered):
        if not (chance.numerator and options):
            continue
        shares = witness.shares.get(n, {options[0].resource: _ONE})
        offers: dict[int, _Offer] = {}
        for j, reward, size in options:
            if reward.numerator:
                if j not in offers:
                    offers[j] = _Offer(chance, shares.get(j) or Fraction(0), [])
                    streams[j].setdefault(t, []).append(offers[j])
                offers[j].options.append((in_units(reward, witness.unit), size))
    return streams


def _require_ladder(ladder: Ladder, capacity: Fraction, stream: _Stream) -> None:
    """Prove that a resource which keeps its books on this ladder is never overfilled."""
    levels = ladder.levels
    if not ladder.step:
        largest = (max(size for o in row for _, size in o.options) for row in stream.values())
        most = sum_of_products(((size, _ONE) for size in largest), flint=False)
        require(most <= capacity and levels == range(1), "a resource with no ladder can run out")
    elif isinstance(levels, range):
        require(levels == range(len(levels)) and len(levels) > 0, "a ladder must count from 0")
    else:
        require(all(type(level) is int for level in levels), "a ladder's levels must be whole")
        rising = all(low < high for low, high in pairwise(levels))
        require(levels[:1] == (0,) and rising, "a ladder's levels must rise from 0")
    require(ladder.step >= 0, "a ladder's step is negative")
    require(ladder.step * levels[-1] <= capacity, "a ladder reaches past its capacity")


def _entry_bits(streams: Sequence[_Stream]) -> int:
    """Return a length that no entry, reward or gain exceeds.

    A query's chances sum to at most 1, so it adds at most Σ p·reward to the largest entry.
    """
    total = largest = 0
    for chance, _, options in (o for stream in streams for row in stream.values() for o in row):
        reward = max(reward for reward, _ in options)
        total += reward * chance.numerator // chance.denominator + 1
        largest = max(largest, reward)
    return (total + largest).bit_length()


def _backward(stream: _Stream, ladder: Ladder, half: int, dtype: Any) -> Iterator[tuple[int, Row]]:
    """Yield each query with the table after it, from the last; then −1 with the first table."""
    import numpy as np

    later, low_bits = np.zeros(len(ladder.levels), dtype), (1 << half) - 1
    for t in tracked(list(reversed(stream)), "tabulating prices"):
        yield t, later
        table = later.copy()
        for chance, share, options in (offer for offer in stream[t] if offer.share.numerator):
            gain = np.zeros(len(later), dtype)
            for reward, size in options:
                count, after = ladder.moves(size)
                np.maximum(gain[:count], later[after] - later[:count] + reward, out=gain[:count])
            # c and the gain are split in halves, so that no product passes 2·half bits. Each
            # shift rounds down, and the product of the two low halves is left out.
            c = (chance.numerator * share.numerator << 2 * half) // (
                chance.denominator * share.denominator
            )
            c_high, c_low, gain_high = c >> half, c & low_bits, gain >> half
            table += c_high * gain_high
            table += (c_high * (gain & low_bits) + c_low * gain_high) >> half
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
    require_exact([witness.unit, *(ladder.step for ladder in witness.ladders)])
    require(witness.unit > 0, "the unit of reward must be positive")
    require(len(witness.ladders) == len(instance.resources), "each resource needs one ladder")
    for shares in witness.shares.values():
        require_exact(shares.values())
        valid = all(x >= 0 for x in shares.values()) and sum(shares.values()) <= 1
        require(valid, "an outcome's shares are not a distribution")
    streams = _streams(instance, witness)
    bits, states = _entry_bits(streams), 0
    for ladder, capacity, stream in zip(witness.ladders, instance.capacities, streams, strict=True):
        _require_ladder(ladder, capacity, stream)
        options = sum(len(offer.options) for row in stream.values() for offer in row)
        states += (options + 1) * len(ladder.levels)
    if states > MAX_STATES or bits > MAX_BITS:
        raise InputError(
            f"the tables are past the limit of {MAX_STATES:,} states or {MAX_BITS} bits"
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
