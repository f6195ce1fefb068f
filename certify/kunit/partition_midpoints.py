"""The areas of a partition at high precision but without error bounds. It proves nothing.

This is the recurrence of the Arb checker on midpoints alone. Arb supplies the exponentials. The
polynomials are in fixed point, each packed into one integer, where a product costs under half of
what it does in balls.
"""

from collections.abc import Sequence

from flint import arb, fmpz

from certify.arithmetic.balls import precision

_NEGLIGIBLE = 16  # in units of the last place


def _packed_weights(step: int, bits: int, slot: int, needed: int) -> fmpz:
    """Return the Poisson weights that matter, `slot` bits apart."""
    weight = int((arb((-step, -bits)).exp() * arb((1, bits))).mid().floor().unique_fmpz() or 0)
    packed = 0
    for n in range(needed):
        packed |= weight << (slot * n)
        weight = (weight * step >> bits) // (n + 1)
        if not weight:
            break
    return fmpz(packed)


def areas(steps: Sequence[int], bits: int) -> list[int]:
    """Estimate each A_l. The steps and the areas are in units of 2^-bits."""
    slot = 2 * bits + len(steps).bit_length() + 1  # room for a product; no sum exceeds k
    entry = fmpz((1 << (slot - bits)) - 1)
    sums = mask = fmpz(0)  # `mask` covers one entry for each level that is kept
    levels = before = 0
    found = []
    with precision(bits + 8):
        for step in steps:
            sums = (sums * _packed_weights(step, bits, slot, levels) >> bits) & mask
            while levels > 1 and sums & entry < _NEGLIGIBLE:
                sums, mask, levels = sums >> slot, mask >> slot, levels - 1
            after = int(sums >> (slot * (levels - 1))) if levels else 0
            found.append(step - (before - after))
            before = after + (1 << bits)
            sums |= fmpz(before) << (slot * levels)
            mask, levels = mask << slot | entry, levels + 1
    return found
