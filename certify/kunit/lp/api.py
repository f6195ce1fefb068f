"""The k-unit LP for Python's users: the same results, able to write their reports."""

from collections.abc import Iterable

from certify.arithmetic.exact import Number
from certify.kunit.lp import solve as lp
from certify.kunit.lp.report import LpReport
from certify.kunit.lp.solve import Construction
from certify.kunit.ratio.result import tight_ratio
from certify.output.blocks import Report
from certify.output.result import Result


class MagicianSolution(lp.MagicianSolution, Result):
    def _report(self) -> Report:
        return LpReport(self.p, self, tight_ratio(self.k))


class LpSolution(lp.LpSolution, MagicianSolution):
    pass


class LpEstimate(lp.LpEstimate, Result):
    def _report(self) -> Report:
        return LpReport(self.p, self, tight_ratio(self.k))


def solve_lp(p: str | Iterable[Number], k: int, *, dual: Construction = "recursive") -> LpSolution:
    """Return θ*(p), the largest probability with which k units can serve every active query.

    Args:
        p: Each query's probability of being active, as a list or as text with commas.
        k: The number of units.
        dual: Which of the paper's duals proves it: "recursive" or "explicit".

    Returns:
        An `LpSolution`, which the checker has proved optimal.

    >>> solution = solve_lp([0.5] * 4, k=2)
    >>> solution.theta, solution.breakpoints
    (Fraction(14, 19), (1,))
    """
    return LpSolution(**vars(lp.solve_lp(p, k, dual=dual)))


def magician_solution(p: str | Iterable[Number], k: int, theta: Number) -> MagicianSolution:
    """Run Algorithm 1 at any θ in [0, 1], and let the checker say whether it is feasible.

    Args:
        p: As in `solve_lp`.
        k: The number of units.
        theta: The probability with which each active query is to be served.

    Returns:
        A `MagicianSolution`.

    >>> magician_solution("1/2,1/2", 1, 0.6).x
    ((Fraction(3, 10), Fraction(3, 10)),)
    """
    return MagicianSolution(**vars(lp.magician_solution(p, k, theta)))


def estimate_lp(p: str | Iterable[Number], k: int) -> LpEstimate:
    """Estimate θ*(p) in floating point, for inputs too long for `solve_lp`. Not certified.

    Args:
        p: As in `solve_lp`.
        k: The number of units.

    Returns:
        An `LpEstimate`.

    >>> round(estimate_lp([0.5] * 4, k=2).theta, 6)
    0.736842
    """
    return LpEstimate(**vars(lp.estimate_lp(p, k)))
