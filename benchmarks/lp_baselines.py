"""General LP solvers on the k-unit LP. The tests compare with them too."""

import re
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path

import highspy

from certify.kunit.lp.export import lp_file


def qsopt_value(file: Path) -> Fraction:
    """Solve an exported LP exactly with QSopt_ex."""
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder, "solution.txt")
        subprocess.run(["esolver", "-L", "-O", solution, file], check=True, capture_output=True)
        return Fraction(re.search(r"Value = (\S+)", solution.read_text())[1])


def qsopt(p: list[Fraction], k: int) -> Fraction:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problem.lp")
        file.write_text(lp_file(p, k))
        return qsopt_value(file)


def highs(p: list[Fraction], k: int, seconds: float = 300.0) -> float | None:
    """Solve the sparse formulation, with the running sums y of x as variables, by HiGHS.

    Return None if it has not finished in time.
    """
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("time_limit", seconds)
    count, infinity = k * len(p), highspy.kHighsInf
    solver.addVars(2 * count + 1, [0] * (2 * count + 1), [1] * (2 * count + 1))
    solver.changeColCost(2 * count, -1)
    lower, upper, starts, columns, values = [], [], [], [], []

    def add(low: float, high: float, terms: dict[int, float]) -> None:
        lower.append(low)
        upper.append(high)
        starts.append(len(columns))
        columns.extend(terms)
        values.extend(terms.values())

    for t, chance in enumerate(map(float, p)):
        add(0, infinity, {**{t * k + i: 1 for i in range(k)}, 2 * count: -chance})
        for i in range(k):
            x, y = t * k + i, count + t * k + i
            room = {
                x: 1,
                **({y - k: chance} if t else {}),
                **({y - k - 1: -chance} if t and i else {}),
            }
            add(-infinity, 0 if i else chance, room)
            add(0, 0, {y: 1, x: -1, **({y - k: -1} if t else {})})
    solver.addRows(len(starts), lower, upper, len(columns), starts, columns, values)
    solver.run()
    finished = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return -solver.getObjectiveValue() if finished else None
