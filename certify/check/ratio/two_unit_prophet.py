"""The certificate for the value of g(r_1, r_2, λ) in the proof of Proposition 1.

At any point, g bounds from above what an online policy can guarantee against the prophet with two
units. The certificate does not say that its point minimises g.
"""

from dataclasses import dataclass
from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.precision import bits_for_width, with_rising_precision
from certify.check import certificate as base
from certify.errors import UndecidedError

MAX_RATE = 1000


def enclose_decay(rate: Fraction, bits: int, backend: base.Backend) -> Enclosure:
    """Enclose e^−rate."""
    if backend == "arb":
        from certify.arithmetic import balls

        with balls.precision(bits):
            return balls.enclosure(balls.ball(-rate).exp())
    from certify.arithmetic import intervals

    iv = intervals.Intervals(bits)
    return intervals.enclosure(iv.exp(iv.number(-rate)))


def enclose_g(
    r1: Fraction, r2: Fraction, rate: Fraction, bits: int, backend: base.Backend = "arb"
) -> Enclosure:
    """Enclose g. Each value in it is affine in e^−λ, so is extreme at an end of its enclosure."""
    base.require(r1 > 1 and r2 > 1, "the rewards r1 and r2 must exceed 1")
    base.require(0 < rate <= MAX_RATE, f"lambda must lie in (0, {MAX_RATE}]")
    decay, best = enclose_decay(rate, bits, backend), max(r1, r2)
    prophet, one_kept, two_kept = [], [], []
    for none in (decay.lower, decay.upper):
        one, more = rate * none, 1 - (rate + 1) * none  # the chances of so many middle queries
        prophet.append(r2 + 2 * none + (r1 + 1) * one + 2 * r1 * more)
        one_kept.append(1 + none * r2 + (1 - none) * best)
        two_kept.append(none * r2 + one * (r1 + r2) + more * (r1 + best))
    if not min(prophet) > 0:
        raise UndecidedError("the prophet's value is not bounded away from 0")
    return Enclosure(
        max(Fraction(2), min(one_kept), min(two_kept)) / max(prophet),
        max(Fraction(2), *one_kept, *two_kept) / min(prophet),
    )


@dataclass(frozen=True)
class TwoUnitProphetCertificate(base.NumbersCertificate):
    """The statement lower <= g(r1, r2, rate) <= upper."""

    FORMAT = "ocrs-certify/two-unit-prophet"
    KEYS = ("lower", "upper", "r1", "r2", "lambda")

    lower: Fraction
    upper: Fraction
    r1: Fraction
    r2: Fraction
    rate: Fraction

    def _prove(self, backend: base.Backend) -> str:
        base.require_exact(vars(self).values())

        def attempt(bits: int) -> None:
            g = enclose_g(self.r1, self.r2, self.rate, bits, backend)
            base.require_between(self.lower, g, self.upper, "g at this point")

        with_rising_precision(attempt, bits_for_width(self.upper - self.lower) + 64)
        return f"g of Proposition 1 lies in {Enclosure(self.lower, self.upper)} at the given point"
