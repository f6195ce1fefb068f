"""Best-fit on one input, from a user's queries to an analysis that can write its report."""

from certify.arithmetic.exact import Number
from certify.check.knapsack.best_fit import SupportError
from certify.knapsack import analysis, lattice
from certify.knapsack.inputs import Gamma, Queries, knapsack_input
from certify.knapsack.report import KnapsackReport
from certify.output.blocks import Report
from certify.output.result import Result


class ExactAnalysis(analysis.ExactAnalysis, Result):
    def _report(self) -> Report:
        return KnapsackReport(self.problem, self)


class LatticeAnalysis(analysis.LatticeAnalysis, Result):
    def _report(self) -> Report:
        return KnapsackReport(self.problem, self)


def best_fit(queries: Queries, gamma: Gamma = None, *, capacity: Number = 1) -> ExactAnalysis:
    """Run Algorithms 2 and 3 exactly, and check Lemma 4 and Theorem 5 after every query.

    Args:
        queries: Each is a pair (probability, size), or a list of pairs that exclude each other.
        gamma: A number, a non-increasing list, "max" or "unit-density". By default, a certified
            lower bound on 1/(3 + e⁻²), or the largest feasible γ if an overload makes that smaller.
        capacity: The knapsack's capacity.

    Returns:
        An `ExactAnalysis`.

    >>> best_fit([(1, "1/2"), (1, "1/3"), ("1/4", "1/2")]).gamma_max
    Fraction(1, 2)
    """
    try:
        return ExactAnalysis(knapsack_input(queries, capacity), gamma)
    except SupportError as error:
        raise SupportError(f"{error}; use --lattice (in Python, estimate_best_fit)") from None


def estimate_best_fit(
    queries: Queries,
    gamma: Gamma = None,
    *,
    capacity: Number = 1,
    points: int = lattice.DEFAULT_POINTS,
) -> LatticeAnalysis:
    """Run `best_fit` in floating point, on a lattice of at most about `points`. Not certified.

    The sizes' own lattice is used if it is small enough. Otherwise sizes are rounded up, and the
    result is for the rounded input with K/(K + 1) of each probability, its `share`.

    Args:
        queries: As in `best_fit`.
        gamma: As in `best_fit`.
        capacity: The knapsack's capacity.
        points: The most points of the lattice.

    Returns:
        A `LatticeAnalysis`.
    """
    return LatticeAnalysis(knapsack_input(queries, capacity), gamma, points)
