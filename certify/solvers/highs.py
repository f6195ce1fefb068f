"""Sparse linear programs by HiGHS. Its answers hold only within tolerances, and prove nothing."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import highspy
import numpy as np

from certify.arithmetic.errors import UndecidedError

MAX_SECONDS = 1800.0


class Solution(NamedTuple):
    """Estimates of the variables, and of the gain from relaxing each row's upper bound."""

    values: list[float]
    prices: list[float]


class Program:
    """Maximise a linear function of variables in [0, 1], subject to rows added one at a time."""

    def __init__(self, gains: Sequence[float]) -> None:
        self._gains = np.asarray(gains, dtype=float)
        self._bounds: list[tuple[float, float]] = []
        self._starts: list[int] = []
        self._columns: list[int] = []
        self._entries: list[float] = []

    def add(self, terms: Mapping[int, float], bound: float, *, equal: bool = False) -> int:
        """Require Σ terms[j]·x_j <= bound, or equality, and return the row's index."""
        self._bounds.append((bound if equal else -highspy.kHighsInf, bound))
        self._starts.append(len(self._columns))
        self._columns.extend(terms)
        self._entries.extend(terms.values())
        return len(self._starts) - 1

    def solve(self, *, whole: bool = False, method: str = "choose") -> Solution:
        """Solve it, in whole numbers if asked."""
        solver, count = highspy.Highs(), len(self._gains)
        solver.silent()
        for name, value in (
            ("primal_feasibility_tolerance", 1e-9),
            ("dual_feasibility_tolerance", 1e-9),
            ("small_matrix_value", 1e-12),
            ("mip_rel_gap", 0.0),
            ("mip_feasibility_tolerance", 1e-9),
            ("time_limit", MAX_SECONDS),
            ("solver", method),
        ):
            solver.setOptionValue(name, value)
        everything = np.arange(count, dtype=np.int32)
        solver.addVars(count, np.zeros(count), np.ones(count))
        solver.changeColsCost(count, everything, -self._gains)
        if whole:
            solver.changeColsIntegrality(count, everything, np.ones(count, dtype=np.uint8))
        lower, upper = np.array(self._bounds, dtype=float).reshape(-1, 2).T.copy()
        starts, columns = (np.array(a, dtype=np.int32) for a in (self._starts, self._columns))
        solver.addRows(
            len(starts), lower, upper, len(columns), starts, columns, np.array(self._entries)
        )
        solver.run()
        status = solver.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            raise UndecidedError(f"HiGHS did not finish: {solver.modelStatusToString(status)}")
        solution = solver.getSolution()
        return Solution(list(solution.col_value), [-price for price in solution.row_dual])
