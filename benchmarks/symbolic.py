"""The closed forms: by the recursions, against SymPy's general ODE solver."""

from collections.abc import Iterator

import sympy as sp

from benchmarks.measure import Finding, cold, slowdown
from derivations import derive


def by_dsolve(k: int) -> int:
    """Solve each phase of Definition 3 by `dsolve`, and tidy it by `simplify`."""
    t, theta = sp.symbols("t theta")
    y, below, pieces = sp.Function("y"), sp.S.One, []
    times = [0, *sp.symbols(f"t_2:{k + 1}")]
    for level in range(k):
        rising = sp.dsolve(y(t).diff(t) - (theta - 1 + below), ics={y(times[level]): 0})
        pieces.append(sp.simplify(rising.rhs))
        if level + 1 < k:
            saturated = sp.dsolve(
                y(t).diff(t) - (below - y(t)), ics={y(times[level + 1]): 1 - theta}
            )
            below = sp.simplify(saturated.rhs)
            pieces.append(below)
    return len(pieces)


def by_recursion(k: int) -> int:
    return len(derive(k).pieces)


def findings() -> Iterator[Finding]:
    case = "k = 20 built and verified, against `dsolve` and `simplify` at k = 5"
    yield slowdown(case, cold(by_recursion, 20), cold(by_dsolve, 5), 1)
