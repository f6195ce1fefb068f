"""Certified bounds on the best ratio against the prophet, for any number of units."""

from fractions import Fraction
from itertools import islice

from certify.arithmetic.enclosure import MAX_DIGITS, Enclosure
from certify.arithmetic.exact import whole_number
from certify.check.ratio.certificate import MAX_K
from certify.check.ratio.prophet_ratio import MAX_RATIO_K, ProphetRatioCertificate
from certify.errors import InputError, ProofError, UndecidedError
from certify.kunit.bounds import UnitsBounds
from certify.kunit.prophet import search
from certify.kunit.prophet.floats import best_times
from certify.kunit.ratio.floats import Floats

MAX_K_TIMES_DIGITS = 100_000
MAX_K_TIMES_DIGITS_SQUARED = 3 * 10**7
_MOST_ESTIMATES = 5  # each has about a dozen digits more than the last


class ProphetRatio(UnitsBounds[ProphetRatioCertificate]):
    """Proved bounds on the share of the prophet's reward that the best policy can guarantee.

    Attributes:
        k: The number of units.
        lower: A share that the best online policy earns on every instance.
        upper: A share that no policy can guarantee to exceed.
        digits: The decimals of each bound.
        certificate: What `check_certificate` proves again. Its witness is the `times`.
    """

    def __repr__(self) -> str:
        return f"the ratio against the prophet for k = {self.k} is in {self.enclosure} (certified)"


def validate_request(k: object, digits: object) -> tuple[int, int]:
    """Return k and digits as ints, or refuse a request that is malformed or past a limit."""
    units, places = whole_number(k, "k", 1, MAX_K**3), whole_number(digits, "digits", 1, MAX_DIGITS)
    if units > MAX_RATIO_K:
        raise InputError(
            f"k = {units:,} is past the limit of {MAX_RATIO_K:,} for the ratio against the "
            "prophet. That ratio is still at most 1, and at least γ*_k, which is at least "
            f"1 − 1/√(2k) and which certify table gives up to k = {MAX_K:,} without --prophet"
        )
    if units * places > MAX_K_TIMES_DIGITS or units * places**2 > MAX_K_TIMES_DIGITS_SQUARED:
        raise InputError(
            f"k = {units:,} at {places} digits is past a limit for the ratio against the prophet: "
            f"k·digits <= {MAX_K_TIMES_DIGITS:,} and k·digits² <= {MAX_K_TIMES_DIGITS_SQUARED:,}. "
            "Ask for fewer digits, or for γ*_k, which bounds it from below"
        )
    return units, places


def prophet_ratio(k: int, digits: int = 10) -> ProphetRatio:
    """Return certified bounds on the best share of the prophet's reward that can be guaranteed.

    The prophet sees every reward in advance and takes the k best. The paper settles the share of
    the LP's value, which is γ*_k and is never larger.

    Args:
        k: The number of units, up to 10,000.
        digits: The decimals of each bound. The two are at most 10^-digits apart.

    Returns:
        A `ProphetRatio`, which the checker has passed.

    >>> prophet_ratio(3).enclosure
    [0.6852353730, 0.6852353731]
    """
    k, digits = validate_request(k, digits)
    return ratio_from_times(best_times(k), digits)


def ratio_from_times(start: Floats, digits: int) -> ProphetRatio:
    """Refine the k − 1 times of `best_times` until they prove the ratio to so many digits."""
    k = len(start) + 1
    if k == 1:  # there are no times, and the one cost is 2
        return ProphetRatio._proved(
            ProphetRatioCertificate(1, Fraction(1, 2), Fraction(1, 2), ()), digits
        )
    for ratio, times, accuracy in islice(search.estimates(start, digits), _MOST_ESTIMATES):
        error = Fraction(1, 10**accuracy)
        if bounds := Enclosure(ratio - error, ratio + error).settled(digits):
            try:
                return ProphetRatio._proved(
                    ProphetRatioCertificate(k, bounds.lower, bounds.upper, times), digits
                )
            except ProofError:
                continue  # the estimate was less accurate than it seemed
    raise UndecidedError(f"the ratio against the prophet for k = {k} could not be settled")
