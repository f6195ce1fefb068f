"""One row of Table 1: the unit of work that a table hands to an executor."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from certify.check.ratio.certificate import RatioCertificate
from certify.check.ratio.earlier_bounds import alaei, correlation_gap, simple_bound
from certify.check.ratio.prophet_bound import ProphetBoundCertificate
from certify.check.ratio.prophet_ratio import ProphetRatioCertificate
from certify.check.ratio.units import UnitsCertificate
from certify.errors import CertifyError
from certify.kunit.bounds import UnitsBounds
from certify.kunit.prophet.floats import best_times
from certify.kunit.prophet.result import ProphetRatio, ratio_from_times
from certify.kunit.prophet.upper_bound import ProphetBound, bound_from_times, is_within_limits
from certify.kunit.ratio.result import Method, proved_ratio, searched_ratio
from certify.kunit.ratio.static_threshold import static_threshold
from certify.kunit.table.report import RatioRow

Bounds = TypeVar("Bounds", bound=UnitsBounds[Any])


class RowRequest(NamedTuple):
    """What to compute. A saved certificate replaces a search if it is valid and has the digits."""

    k: int
    digits: int
    method: Method = "partition"
    sweep: bool = False  # whether neighbouring k share their search
    prophet: bool = False
    saved: Mapping[str, UnitsCertificate | None] = {}  # by format


def kinds_in_row(k: int, digits: int, *, prophet: bool) -> list[type[UnitsCertificate]]:
    """Return the kinds of certificate that a row has."""
    kinds: list[type[UnitsCertificate]] = [RatioCertificate]
    if prophet:
        kinds.append(ProphetRatioCertificate)
    if prophet and is_within_limits(k, digits):
        kinds.append(ProphetBoundCertificate)
    return kinds


def table_row(request: RowRequest) -> tuple[RatioRow, dict[str, str]]:
    """Return the row, and by format the reason why each saved certificate is invalid, if it is."""
    k, digits, method = request.k, request.digits, request.method
    kinds, rejections = kinds_in_row(k, digits, prophet=request.prophet), {}

    def reused(kind: type[UnitsCertificate], prove: Callable[[Any, int], Bounds]) -> Bounds | None:
        try:
            saved = request.saved.get(kind.FORMAT)
            found = prove(saved, digits) if saved else None
        except CertifyError as error:
            rejections[kind.FORMAT] = str(error)
            return None
        return found if found and found.enclosure.settled(digits) else None

    gamma = reused(RatioCertificate, partial(proved_ratio, method=method))
    gamma = gamma or searched_ratio(k, digits, method, sweep=request.sweep)
    ratio = bound = None
    times = cache(partial(best_times, k))  # one search serves both, and neither may need it
    if ProphetRatioCertificate in kinds:
        ratio = reused(ProphetRatioCertificate, ProphetRatio._proved)
        ratio = ratio or ratio_from_times(times(), digits)
    if ProphetBoundCertificate in kinds:
        bound = reused(ProphetBoundCertificate, ProphetBound._proved)
        bound = bound or bound_from_times(times(), digits)
    earlier = alaei(k, digits), static_threshold(k, digits), correlation_gap(k, digits)
    return RatioRow(k, gamma, *earlier, simple_bound(k, digits), bound, ratio), rejections
