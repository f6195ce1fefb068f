"""The certificate for lower <= γ*_k <= upper.

Its witness is a partition 0 = τ_1 <= τ_2 <= ... <= τ_{k+1} = k. By the enclosure theorem
(docs/enclosure.md), the partition's areas A_l give 1/(1 + max A_l) <= γ*_k <= 1/(1 + min A_l).
This file validates the statement; `areas_arb` or `areas_mpmath` compares the areas.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any, Self

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.errors import ProofError
from certify.arithmetic.exact import whole_number
from certify.arithmetic.precision import MAX_BITS, bits_for_width, with_rising_precision
from certify.arithmetic.text import exact_text
from certify.check import certificate as base

MAX_K = 100_000


def working_bits(k: int, resolution: int) -> int:
    """Return the precision at which the areas come out to `resolution` bits. Not a bound."""
    return max(resolution + 3 * k.bit_length() // 2 + 11, 53)


@dataclass(frozen=True)
class RatioCertificate(base.Certificate):
    """The statement lower <= γ*_k <= upper, with the breakpoints τ_2 ... τ_k as witness."""

    FORMAT = "ocrs-certify/ratio"

    k: int
    lower: Fraction
    upper: Fraction
    breakpoints: tuple[Fraction, ...] = field(repr=False)

    @classmethod
    def _from_fields(cls, document: base.Document) -> Self:
        return cls(
            whole_number(base.field(document, "k"), "k", 1, MAX_K),
            base.number(document, "lower"),
            base.number(document, "upper"),
            base.numbers(document, "breakpoints"),
        )

    def _fields(self) -> dict[str, Any]:
        return {
            "k": self.k,
            "lower": exact_text(self.lower),
            "upper": exact_text(self.upper),
            "breakpoints": [exact_text(time) for time in self.breakpoints],
        }

    def _prove(self, backend: base.Backend) -> str:
        k = whole_number(self.k, "k", 1, MAX_K)
        base.require_exact([self.lower, self.upper, *self.breakpoints])
        base.require(
            len(self.breakpoints) == k - 1,
            f"k = {k} needs {k - 1} breakpoints, not {len(self.breakpoints)}",
        )
        base.require(self.lower <= self.upper, "the lower bound exceeds the upper bound")
        base.require(self.upper > 0, "the upper bound is not positive")
        times = [Fraction(0), *self.breakpoints, Fraction(k)]
        steps = [end - start for start, end in pairwise(times)]
        for level, step in enumerate(steps, 1):
            if step < 0:
                order = f"τ_{level} > τ_{level + 1}"
                raise ProofError(f"the breakpoints are not in order within [0, k]: {order}")

        # 0 <= γ*_k <= 1, so a bound outside (0, 1) on its own side needs no witness.
        most = 1 / self.lower - 1 if self.lower > 0 else None
        least = 1 / self.upper - 1 if self.upper < 1 else None
        statement = f"γ*_{k} lies in {Enclosure(self.lower, self.upper)}"
        if least is None and most is None:
            return statement
        if backend == "arb":
            from certify.check.ratio.areas_arb import prove_areas_between
        else:
            from certify.check.ratio.areas_mpmath import prove_areas_between
        with_rising_precision(
            lambda bits: prove_areas_between(steps, least, most, bits),
            start=working_bits(k, bits_for_width(self.upper - self.lower)),
            cap=min(MAX_BITS, math.isqrt(4 * 10**10 // k)),  # keeps the work within reach
        )
        return statement
