"""The certificate for two units against the prophet (docs/mathematics/prophet-ratio.md).

That ratio is the least value over λ ≥ 0 of R = (2 − z)/(3 − (2 + λ)·z²), where z = e^−λ. R′ has
the sign of h = 3 − (6 + 4λ)·z + (1 + λ)·z², and h′ = (1 + 2λ)·z·(2 − z) is positive. So R is least
between any rate where h < 0 and any where h > 0. Its numerator and denominator both rise with λ.
"""

from dataclasses import dataclass
from fractions import Fraction

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.precision import bits_for_width, with_rising_precision
from certify.check import certificate as base
from certify.check.ratio.two_unit_prophet import enclose_decay
from certify.errors import UndecidedError

MAX_RATE = 100


def _slope(rate: Fraction, z: Enclosure) -> Enclosure:
    """Enclose h, term by term."""
    ends = ((z.upper, max(z.lower, Fraction(0))), (z.lower, z.upper))
    low, high = (3 - (6 + 4 * rate) * a + (1 + rate) * b * b for a, b in ends)
    return Enclosure(low, high)


def enclose_least(
    early: Fraction, late: Fraction, bits: int, backend: base.Backend = "arb"
) -> Enclosure:
    """Prove that R is least between two rates, and enclose its least value."""
    base.require(0 <= early < late <= MAX_RATE, f"the rates must rise within [0, {MAX_RATE}]")
    first, last = enclose_decay(early, bits, backend), enclose_decay(late, bits, backend)
    before, after = _slope(early, first), _slope(late, last)
    base.require(before.lower < 0 < after.upper, "R is not least between the two rates")
    least_below = 3 - (2 + early) * first.upper**2
    if not (before.upper < 0 < after.lower and last.lower > 0 and least_below > 0):
        raise UndecidedError("R is too flat at one of the rates")
    most_below = 3 - (2 + late) * last.lower**2
    return Enclosure((2 - first.upper) / most_below, (2 - first.lower) / least_below)


@dataclass(frozen=True)
class TwoUnitRatioCertificate(base.NumbersCertificate):
    """The statement lower <= min R <= upper, with a rate on each side of the minimiser."""

    FORMAT = "ocrs-certify/two-unit-ratio"
    KEYS = ("lower", "upper", "lambda_lower", "lambda_upper")

    lower: Fraction
    upper: Fraction
    early: Fraction
    late: Fraction

    def _prove(self, backend: base.Backend) -> str:
        base.require_exact(vars(self).values())

        def attempt(bits: int) -> None:
            least = enclose_least(self.early, self.late, bits, backend)
            base.require_between(self.lower, least, self.upper, "the ratio")

        with_rising_precision(attempt, bits_for_width(abs(self.late - self.early)) + 64, 8192)
        return (
            "with two units, the best ratio against the prophet, which is the least R(λ) over all "
            f"λ ≥ 0, lies in {Enclosure(self.lower, self.upper)}"
        )
