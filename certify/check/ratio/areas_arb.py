"""The areas of a partition, from Arb's exponential and FLINT's integers.

Numbers are whole multiples of 2^-bits, always rounded down. The running sums S_j = w_1 + … + w_j
are packed into one integer, lowest level first, so that one product convolves them with the
Poisson weights of a step. The top sum falls by the outflow, and A_l = Δ − outflow.

Weights and products are rounded down, so every true sum exceeds ours by between 0 and `deficit`.
A convolution keeps such errors non-negative and never raises the largest, and a new level inherits
the error of the top one. Each convolution adds two terms to the deficit:

1. Let μ be 1 less the sum of the weights that were kept. It covers their rounding and both dropped
   tails. No sum exceeds the true top one, so the convolution loses at most μ·(top + deficit).
2. Rounding the product loses less than one unit.

A low level that has been rounded to 0 stays 0 and is left out, so only about 9√k sums remain.

Over a block of steps, the old levels follow one convolution with the weights of its whole length.
Say that n weights are kept. The areas and the new levels depend on the old ones only through the
old top sum, and a level that lies n or more below the top reaches it with a chance of at most μ.
So we step through the block with the top n levels alone. That lowers the old top sum, at any time
in the block, by at most μ·(top + deficit), and the new levels by no more. The old levels come from
the one convolution and the new ones from the steps, so no entry bears both losses, and the first
term covers them. Blocks are divided in the same way until they are short.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import arb, fmpz

from certify.arithmetic.balls import precision

# Any values are sound.
_CUTOFF = 1  # the least weight that is kept, in units of the last place
_SPARE_BITS = 32  # of Arb's precision
_FEW_STEPS = 10  # so many are taken one at a time
_PARTS = 4  # of a longer block
_LEAST_BLOCK = 32


def _poisson_weights(low: int, high: int, bits: int) -> list[int]:
    """Return lower bounds on P(N = n) for n = 0, 1, …, at any mean from `low` to `high`."""
    whole = low >> bits
    first = max(0, whole - 2 * math.isqrt(whole * bits))  # earlier weights are taken to be 0
    guard = min(2 * whole, 6 * bits) if whole > 1 else 0  # keeps the first weight from vanishing
    mass = arb((-high, -bits)).exp()
    if first:
        mass *= arb((low, -bits)) ** first / arb.fac_ui(first)
    mantissa, exponent = mass.lower().man_exp()
    shift = int(exponent) + bits + guard
    weight = max(0, int(mantissa << shift if shift >= 0 else mantissa >> -shift))
    weights, least = [0] * first, _CUTOFF << guard
    for n in itertools.count(first + 1):
        weights.append(weight)
        weight = (weight * low >> bits) // n
        if weight < least and n > whole:
            break
    return [weight >> guard for weight in weights] if guard else weights


def poisson_weights(mean: Fraction, bits: int) -> list[int]:
    """Return lower bounds on P(N = n) for n = 0, 1, …, in units of 2^-bits."""
    with precision(bits + _SPARE_BITS):
        return _poisson_weights(math.floor(mean * 2**bits), math.ceil(mean * 2**bits), bits)


class _Sums:
    """Moves packed sums through steps, each given by its floor and ceiling."""

    def __init__(self, k: int, bits: int) -> None:
        self.bits, self.top, self.deficit = bits, 0, 0
        self.areas: list[tuple[int, int]] = []  # a lower and an upper bound on each
        self.bytes = (2 * bits + k.bit_length()) // 8 + 1  # room for a product; no sum exceeds k
        self.slot, self._k = 8 * self.bytes, k
        self._masks = self._packed([(1 << (self.slot - bits)) - 1] * k)

    def _packed(self, values: Sequence[int]) -> fmpz:
        data = b"".join(map(int.to_bytes, reversed(values), itertools.repeat(self.bytes)))
        return fmpz(int.from_bytes(data))

    def moved(self, sums: fmpz, count: int, low: int, high: int) -> tuple[fmpz, int]:
        """Convolve `count` sums over a time. Return them, and from how deep the top was reached."""
        weights = _poisson_weights(low, high, self.bits)
        missing = (1 << self.bits) - sum(weights)
        # No sum exceeds the true top one, so the missing weight costs at most its share of that.
        self.deficit += -(-missing * (self.top + self.deficit) >> self.bits)
        self.deficit += 1  # for rounding the product down
        mask = self._masks >> self.slot * (self._k - count)
        product = sums * self._packed(weights[:count])
        return (product >> self.bits) & mask, min(len(weights), count)

    def advance(self, sums: fmpz, count: int, steps: Sequence[tuple[int, int]]) -> fmpz:
        """Add bounds on each step's area, and return the sums with one new level for each step."""
        if len(steps) <= _FEW_STEPS:
            for low, high in steps:
                sums, _ = self.moved(sums, count, low, high)
                after = int(sums >> self.slot * (count - 1)) if count else 0
                outflow = self.top - after
                self.areas.append((low - outflow - self.deficit, high - outflow + self.deficit))
                self.top = after + (1 << self.bits)
                sums, count = sums | fmpz(self.top) << self.slot * count, count + 1
            return sums
        # The old levels move in one convolution. Only the top `depth` of them can reach a new one.
        low, high = map(sum, zip(*steps, strict=True))
        old, depth = self.moved(sums, count, low, high)
        head, size = sums >> self.slot * (count - depth), max(_FEW_STEPS, len(steps) // _PARTS)
        for start in range(0, len(steps), size):
            head = self.advance(head, depth + start, steps[start : start + size])
        return old | (head >> self.slot * depth) << self.slot * count


def areas(steps: Sequence[Fraction], bits: int) -> Iterator[tuple[int, int]]:
    """Yield a lower and an upper bound on each A_l, in units of 2^-bits."""
    engine, sums, count, done = _Sums(len(steps), bits), fmpz(0), 0, 0
    while block := steps[done : done + max(_LEAST_BLOCK, count // _PARTS)]:
        floors = [(step.numerator << bits) // step.denominator for step in block]
        with precision(bits + _SPARE_BITS):
            sums = engine.advance(sums, count, [(low, low + 1) for low in floors])
        yield from engine.areas
        engine.areas.clear()
        # Low levels that have been rounded down to 0 stay there, and need no slot.
        empty = ((sums & -sums).bit_length() - 1) // engine.slot
        sums, count = sums >> engine.slot * empty, count + len(block) - empty
        done += len(block)
