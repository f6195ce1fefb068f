"""Sparse linear programs by HiGHS. Its answers hold only within tolerances, and prove nothing."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

MAX_SECONDS = 1800.0
MAX_NODES = 2000  # of an integer program; unlike a time limit, this gives the same result each time

_OPTIONS = {
    "threads": 1,  # a process that has HiGHS's own threads hangs when it is forked
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,
    "mip_max_nodes": MAX_NODES,
    "time_limit": MAX_SECONDS,
}
_FALLBACKS: tuple[dict[str, Any], ...] = (
    {"presolve": "off", "solver": "simplex"},
    {"presolve": "off", "solver": "ipm", "primal_feasibility_tolerance": 1e-7},
)


class Solution(NamedTuple):
    """Estimates of the variables, and of the gain from relaxing each row's upper bound."""

    values: list[float]
    prices: list[float]


class LinearProgram:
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

    def _solver(self, whole: bool, options: Mapping[str, Any]) -> highspy.Highs:
        solver, count = highspy.Highs(), len(self._gains)
        solver.silent()
        for name, value in {**_OPTIONS, **options}.items():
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
        return solver

    def guesses(self, *, whole: bool = False, method: str = "choose") -> Iterator[Solution]:
        """Yield a solution from each of several settings in turn, for as long as one is wanted.

        HiGHS's status is not believed either way: it can call a feasible program infeasible. A
        setting that gives no finite numbers is skipped, so there may be no guess at all.
        """
        for options in ({"solver": method}, *_FALLBACKS):
            solver = self._solver(whole, options)
            _run(solver)
            found = solver.getSolution()
            values, prices = list(found.col_value), [-price for price in found.row_dual]
            if found.value_valid and np.isfinite([*values, *prices]).all():
                yield Solution(values, prices if found.dual_valid else [0.0] * len(self._starts))
            if solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
                return


def _run(solver: highspy.Highs) -> None:
    """Solve in a thread, since Python answers Ctrl-C only in one that is not inside HiGHS."""
    solver.HandleUserInterrupt = True
    thread = threading.Thread(target=solver.run, name="HiGHS", daemon=True)
    try:
        thread.start()
        while thread.is_alive():
            thread.join(0.1)
    except BaseException:
        solver.cancelSolve()
        raise
    solver.HandleUserInterrupt = False  # its callbacks would keep the solver alive
