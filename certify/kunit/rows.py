"""One row of Table 1: the unit of work that a table hands to an executor."""

from dataclasses import dataclass

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.errors import CertifyError
from certify.check.ratio.certificate import RatioCertificate
from certify.check.ratio.earlier_bounds import alaei, correlation_gap
from certify.kunit.ratio import Method, TightRatio, proved_ratio, tight_ratio
from certify.kunit.static_threshold import static_threshold


@dataclass(frozen=True)
class RatioRow:
    """γ*_k beside two earlier guarantees and an upper bound, all certified."""

    k: int
    gamma: TightRatio
    alaei: Enclosure
    static_threshold: Enclosure
    correlation_gap: Enclosure


def table_row(
    k: int, digits: int, method: Method, saved: RatioCertificate | None
) -> tuple[RatioRow, str | None]:
    """Return the row, and the reason why `saved` is invalid if it is.

    A valid `saved` certificate replaces the search when it settles `digits` decimals.
    """
    gamma = rejection = None
    if saved is not None:
        try:
            gamma = proved_ratio(saved, digits, method)
        except CertifyError as error:
            rejection = str(error)
    if gamma is None or not gamma.enclosure.settled(digits):
        gamma = tight_ratio(k, digits, method=method)
    earlier = alaei(k, digits), static_threshold(k, digits), correlation_gap(k, digits)
    return RatioRow(k, gamma, *earlier), rejection
