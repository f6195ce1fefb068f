"""The paper's other constants, as a result that can write its report."""

from certify.knapsack import constants_search as search
from certify.knapsack.constants_report import ConstantsReport
from certify.output.blocks import Report
from certify.output.result import Result


class Constants(search.Constants, Result):
    def _report(self) -> Report:
        return ConstantsReport(self)


def constants(digits: int = 10) -> Constants:
    """Return the constants of Theorem 3, Section 5.2 and Propositions 1 and 3, certified.

    Args:
        digits: The decimals of each bound, up to 1000.

    Returns:
        The `Constants`.

    >>> constants(6).unit_density
    [0.355738, 0.355739]
    """
    return Constants(**vars(search.constants(digits)))
