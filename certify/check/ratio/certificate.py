"""The certificate for lower <= γ*_k <= upper.

Its witness is a partition 0 = τ_1 <= τ_2 <= ... <= τ_{k+1} = k. By the enclosure theorem
(docs/mathematics/enclosure.md), its areas A_l give 1/(1 + max A_l) <= γ*_k <= 1/(1 + min A_l).
`areas_arb` or `areas_python` bounds the areas, and this file compares them with the statement.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.precision import MAX_PRECISION, bits_for_width, with_rising_precision
from certify.check import certificate as base
from certify.check.ratio.units import UnitsCertificate
from certify.errors import ProofError, UndecidedError
from certify.progress import tracked

MAX_K = 1_000_000


def working_bits(k: int, resolution: int) -> int:
    """Return the precision at which the areas come out to `resolution` bits. Not a bound."""
    return max(resolution + 3 * k.bit_length() // 2 + 14, 53)


def _require_at_most(left: tuple[Any, Any], right: tuple[Any, Any], statement: str) -> None:
    """Prove left <= right, where each is a lower and an upper bound."""
    base.require(left[0] <= right[1], f"it is false that {statement}")
    if left[1] > right[0]:
        raise UndecidedError(f"could not decide that {statement}")


def _prove_areas_between(
    steps: Sequence[Fraction], least: Fraction, most: Fraction, bits: int, backend: base.Backend
) -> None:
    if backend == "arb":
        from certify.check.ratio.areas_arb import areas
    else:
        from certify.check.ratio.areas_python import areas
    floor, ceiling = least * 2**bits, most * 2**bits
    surely_least, surely_most = math.ceil(floor), math.floor(ceiling)
    found: Iterable[tuple[Any, Any]] = tracked(areas(steps, bits), "checking areas", len(steps))
    for level, area in enumerate(found, 1):
        if level == 1:
            area = (steps[0] * 2**bits,) * 2  # A_1 is Δ_1 exactly, and may equal a bound
        if not surely_least <= area[0] <= area[1] <= surely_most:
            _require_at_most(area, (ceiling, ceiling), f"A_{level} <= 1/lower − 1")
            _require_at_most((floor, floor), area, f"A_{level} >= 1/upper − 1")


@dataclass(frozen=True)
class RatioCertificate(UnitsCertificate):
    """The statement lower <= γ*_k <= upper, with the breakpoints τ_2 ... τ_k as witness."""

    FORMAT = "ocrs-certify/ratio"
    WITNESS, MAX_K = "breakpoints", MAX_K

    breakpoints: tuple[Fraction, ...] = field(repr=False)

    def _statement(self) -> str:
        return f"γ*_{self.k} lies in {Enclosure(self.lower, self.upper)}"

    def _steps(self) -> list[Fraction]:
        """Return the lengths of the partition's parts, or raise if the fields do not fit."""
        self._require_shape()
        base.require(self.upper > 0, "the upper bound is not positive")
        times = [Fraction(0), *self.breakpoints, Fraction(self.k)]
        steps = [end - start for start, end in pairwise(times)]
        for level, step in enumerate(steps, 1):
            if step < 0:
                order = f"τ_{level} > τ_{level + 1}"
                raise ProofError(f"the breakpoints are not in order within [0, k]: {order}")
        return steps

    def _prove(self, backend: base.Backend) -> str:
        steps = self._steps()
        k = len(steps)
        # 0 <= γ*_k <= 1, so a bound outside (0, 1) on its own side needs no witness. Every area
        # lies in [0, k], well within the limits that then stand in.
        most = 1 / self.lower - 1 if self.lower > 0 else Fraction(2 * k)
        least = 1 / self.upper - 1 if self.upper < 1 else Fraction(-k)
        if self.lower <= 0 and self.upper >= 1:
            return self._statement()
        with_rising_precision(
            lambda bits: _prove_areas_between(steps, least, most, bits, backend),
            start=working_bits(k, bits_for_width(self.upper - self.lower)),
            cap=32 + min(MAX_PRECISION, math.isqrt(4 * 10**10 // k)),  # keeps the work within reach
        )
        return self._statement()
