"""The certificate for the best ratio against the prophet (docs/mathematics/prophet-ratio.md).

Its witness is the times s_1 >= … >= s_{k−1} >= 0. They give k costs g_n, and

    1/max g <= the ratio <= 1/min g.

Put s_0 = ∞ and s_k = 0. For a Poisson(s) number N, put f(s) = E min(k, N) and φ(s) = P(N < k).
Time runs backward. At s_n the mass φ(s_n) is put on top of a stack, and in a time Δ every mass
moves up by a Poisson(Δ) number of places. If O_n leaves the top between s_n and s_{n+1}, then

    g_n = φ(s_{n+1}) + f(s_n) − f(s_{n+1}) − O_n.

No terms cancel in the stack. Every mass is rounded down, so what goes missing bounds the error.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import dropwhile, pairwise
from operator import not_

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.precision import bits_for_width, with_rising_precision
from certify.check import certificate as base
from certify.check.counts import convolved, poisson_law
from certify.check.ratio.units import UnitsCertificate
from certify.errors import InputError, UndecidedError
from certify.progress import tracked

MAX_RATIO_K = 10_000
MAX_TIME_BITS = 20_000  # of a time's numerator or denominator
MAX_COST_BITS = 8192
MAX_COST_WORK = 2 * 10**9  # k·bits²


def cost_bits(k: int, resolution: int) -> int:
    """Return the precision at which the costs come out to `resolution` bits. Not a bound."""
    return resolution + 2 * k.bit_length() + 20


def _served(k: int, time: Fraction, bits: int) -> tuple[int, int, int]:
    """Return lower bounds on f and φ. The first is short by at most k times the third number, and
    the second by at most that number.
    """
    law = poisson_law(time, k, bits)
    return law.counted, sum(law.weights[: max(k - law.first, 0)]), law.missing


def costs(times: Sequence[Fraction], bits: int, *, flint: bool = True) -> Iterator[tuple[int, int]]:
    """Yield a lower and an upper bound on g_0, …, g_{k−1}, in units of 2^-bits."""
    k, stack = len(times) + 1, list[int]()
    earlier, f_before, slack_before = None, k << bits, 0
    unaccounted = 0  # at least the mass that was put on, less what is known to have left
    for time in [*times, Fraction(0)]:
        outflow = 0
        if earlier is not None and stack:
            first, weights, _ = poisson_law(earlier - time, len(stack), bits)
            moved = [0] * first + convolved(stack, weights, flint=flint)
            outflow = sum(moved[len(stack) :]) >> bits
            stack = list(dropwhile(not_, (mass >> bits for mass in moved[: len(stack)])))
        unaccounted -= outflow
        missing = unaccounted - sum(stack)  # the true outflow is at most so much larger

        f, phi, slack = _served(k, time, bits)
        cost = phi + f_before - f - outflow
        yield cost - k * slack - missing, cost + k * slack_before + slack
        stack.append(phi)
        unaccounted += phi + slack
        earlier, f_before, slack_before = time, f, slack


@dataclass(frozen=True)
class ProphetRatioCertificate(UnitsCertificate):
    """The statement that the best ratio against the prophet is from `lower` to `upper`."""

    FORMAT = "ocrs-certify/prophet-ratio"
    WITNESS, MAX_K = "times", MAX_RATIO_K

    times: tuple[Fraction, ...] = field(repr=False)

    def _require_times(self) -> None:
        self._require_shape()
        for n, time in enumerate(self.times, 1):
            base.require(time >= 0, f"the time s_{n} is negative")
            if max(time.numerator, time.denominator).bit_length() > MAX_TIME_BITS:
                raise InputError(f"the time s_{n} is past the limit of {MAX_TIME_BITS:,} bits")
        for n, (time, following) in enumerate(pairwise(self.times), 1):
            base.require(time >= following, f"the times are out of order: s_{n} < s_{n + 1}")
        base.require(self.upper > 0, "the upper bound is not positive")

    def _prove_costs(self, bits: int, backend: base.Backend) -> None:
        # The ratio lies in [0, 1], so a bound outside (0, 1) on its own side needs no witness.
        one, found = 1 << bits, costs(self.times, bits, flint=backend == "arb")
        for n, (low, high) in enumerate(tracked(found, "checking costs", self.k)):
            base.require(self.lower <= 0 or low * self.lower <= one, f"g_{n} is above 1/lower")
            base.require(self.upper >= 1 or high * self.upper >= one, f"g_{n} is below 1/upper")
            is_under = self.lower <= 0 or high * self.lower <= one
            if not (is_under and (self.upper >= 1 or low * self.upper >= one)):
                raise UndecidedError(f"g_{n} is too near a bound")

    def _statement(self) -> str:
        bounds = Enclosure(self.lower, self.upper)
        return f"for k = {self.k}, the best ratio against the prophet lies in {bounds}"

    def _prove(self, backend: base.Backend) -> str:
        self._require_times()
        with_rising_precision(
            lambda bits: self._prove_costs(bits, backend),
            start=cost_bits(self.k, bits_for_width(self.upper - self.lower)),
            cap=min(MAX_COST_BITS, math.isqrt(MAX_COST_WORK // self.k)),
        )
        return self._statement()
