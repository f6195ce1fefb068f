"""One row of Table 1: the unit of work that a table hands to an executor."""

from typing import NamedTuple

from certify.check.ratio.certificate import RatioCertificate
from certify.check.ratio.earlier_bounds import alaei, correlation_gap, simple_bound
from certify.check.ratio.prophet_bound import ProphetBoundCertificate
from certify.errors import CertifyError
from certify.kunit.prophet.upper_bound import ProphetBound, prophet_bound
from certify.kunit.ratio.result import Method, proved_ratio, searched_ratio
from certify.kunit.ratio.static_threshold import static_threshold
from certify.kunit.table.report import RatioRow


class RowRequest(NamedTuple):
    """What to compute. A saved certificate replaces a search if it is valid and has the digits."""

    k: int
    digits: int
    method: Method = "partition"
    sweep: bool = False  # whether neighbouring k share their search
    prophet: bool = False
    saved_ratio: RatioCertificate | None = None
    saved_bound: ProphetBoundCertificate | None = None


def table_row(request: RowRequest) -> tuple[RatioRow, dict[str, str]]:
    """Return the row, and by format the reason why each saved certificate is invalid, if it is."""
    k, digits, rejections = request.k, request.digits, {}
    gamma = bound = None
    try:
        if request.saved_ratio:
            gamma = proved_ratio(request.saved_ratio, digits, request.method)
    except CertifyError as error:
        rejections[RatioCertificate.FORMAT] = str(error)
    try:
        if request.saved_bound:
            bound = ProphetBound._proved(request.saved_bound, digits)
    except CertifyError as error:
        rejections[ProphetBoundCertificate.FORMAT] = str(error)
    if gamma is None or not gamma.enclosure.settled(digits):
        gamma = searched_ratio(k, digits, request.method, sweep=request.sweep)
    if request.prophet and (bound is None or not bound.enclosure.settled(digits)):
        bound = prophet_bound(k, digits)
    earlier = alaei(k, digits), static_threshold(k, digits), correlation_gap(k, digits)
    return RatioRow(k, gamma, *earlier, simple_bound(k, digits), bound), rejections
