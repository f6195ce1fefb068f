"""A certified upper bound on what any policy can guarantee against the prophet with k units."""

from fractions import Fraction
from itertools import pairwise

from certify.arithmetic.enclosure import MAX_DIGITS
from certify.arithmetic.exact import whole_number
from certify.arithmetic.precision import to_digits
from certify.check.ratio.prophet_bound import MAX_PROPHET_K, ProphetBoundCertificate, enclose_ratio
from certify.errors import InputError
from certify.kunit.bounds import UnitsBounds
from certify.kunit.prophet.floats import best_times
from certify.kunit.ratio.floats import Floats

MAX_K_TIMES_DIGITS = 30_000  # k·digits

_PLACES = 8  # of a rate. The ratio is flat at its least, and so is settled to twice as many.


class ProphetBound(UnitsBounds[ProphetBoundCertificate]):
    """The ratio of one hard instance. Its rates are not proved to be those of the worst.

    Attributes:
        k: The number of units.
        lower: A lower bound on this instance's ratio.
        upper: An upper bound on it, and so on any policy's guarantee against the prophet.
        digits: The decimals of each bound.
        certificate: What `check_certificate` proves again. Its witness is the `rates`.
    """

    def __repr__(self) -> str:
        return f"upper bound against the prophet for k = {self.k}: {self.enclosure} (certified)"


def is_within_limits(k: int, digits: int) -> bool:
    """Whether `prophet_bound` takes this request."""
    return k <= MAX_PROPHET_K and k * digits <= MAX_K_TIMES_DIGITS


def _validated(k: object, digits: object) -> tuple[int, int]:
    """Return k and digits as ints, or refuse a request that is malformed or past a limit."""
    units = whole_number(k, "k for the bound against the prophet", 1, MAX_PROPHET_K)
    places = whole_number(digits, "digits", 1, MAX_DIGITS)
    if not is_within_limits(units, places):
        raise InputError(
            f"the bound against the prophet is past the limit k·digits <= {MAX_K_TIMES_DIGITS:,}"
        )
    return units, places


def prophet_bound(k: int, digits: int = 10) -> ProphetBound:
    """Bound from above the share of the prophet's reward that a policy can guarantee.

    The paper has this for k = 2 only. `prophet_ratio` bounds the same share from both sides.

    Args:
        k: The number of units, up to 1000.
        digits: The decimals of each bound.

    Returns:
        A `ProphetBound`, which the checker has passed.

    >>> prophet_bound(3, digits=6).enclosure
    [0.685235, 0.685236]
    """
    k, digits = _validated(k, digits)
    return bound_from_times(best_times(k), digits)


def bound_from_times(times: Floats, digits: int) -> ProphetBound:
    """Prove the ratio of the instance whose rates are the gaps between these k − 1 times."""
    k = len(times) + 1
    found = (later - earlier for earlier, later in pairwise([0.0, *times[::-1].tolist()]))
    rates = tuple(Fraction(round(rate * 10**_PLACES), 10**_PLACES) for rate in found)
    bounds = to_digits(lambda bits: enclose_ratio(rates, bits), digits)
    return ProphetBound._proved(
        ProphetBoundCertificate(k, bounds.lower, bounds.upper, rates), digits
    )
