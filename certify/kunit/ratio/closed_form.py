"""Search for γ*_k along the paper's own route: secant steps on y_k(k) − (1 − θ)."""

from collections.abc import Iterator
from fractions import Fraction

from certify.arithmetic.balls import enclosure, midpoint, precision
from certify.arithmetic.enclosure import round_down
from certify.arithmetic.precision import bits_for_digits, with_rising_precision
from certify.errors import UndecidedError
from certify.kunit.bounds import Estimate
from certify.kunit.ratio import recursion
from certify.kunit.ratio.floats import first_guess


def _excess(k: int, theta: Fraction, places: int) -> tuple[Fraction, tuple[Fraction, ...]]:
    """Estimate y_k(k) − (1 − θ) and the switching times to `places` decimals."""

    def attempt(bits: int) -> tuple[Fraction, tuple[Fraction, ...]]:
        with precision(bits):
            excess, times = recursion.final_excess(k, theta)
        if enclosure(excess).width * 10**places > 1:
            raise UndecidedError("cancellation left too few digits")
        return midpoint(excess), tuple(round_down(midpoint(time), places) for time in times)

    start = recursion.working_bits(k, bits_for_digits(places))
    return with_rising_precision(attempt, start, recursion.MAX_RECURSION_BITS)


def estimates(k: int, digits: int) -> Iterator[Estimate]:
    """Yield ever better candidates, with the switching times as their breakpoints."""
    accuracy = digits + 3
    theta = Fraction(first_guess(k))
    while True:
        places = accuracy + 6
        previous = theta + Fraction(1, 10**6)
        previous_excess = _excess(k, previous, places)[0]
        for _ in range(100):
            excess, times = _excess(k, theta, places)
            if abs(excess) * 10**accuracy < 1:
                break
            step = excess * (theta - previous) / (excess - previous_excess)
            previous, previous_excess, theta = theta, excess, round_down(theta - step, places)
        yield Estimate(theta, times, accuracy)
        accuracy += 10
