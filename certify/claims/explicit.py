"""Lemmas 9 to 14, on the explicit dual built from its printed sums with no shortcut."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, product
from typing import Any

from sympy import QQ
from sympy.polys.rings import ring

from certify.check.certificate import require
from certify.claims.duals import edges, future
from certify.claims.model import Finding, Relation, claim
from certify.claims.run import Run
from certify.kunit.lp import LpSolution


def _exactly(count: int, p: Sequence[Any]) -> Any:
    """Return the sum over subsets that defines A and B, with its factors 1 − p cancelled."""
    subsets = combinations(range(len(p)), count)
    return sum(
        math.prod(x if j in chosen else 1 - x for j, x in enumerate(p)) for chosen in subsets
    )


class _Printed:
    """B, δ, φ and the dual that they make. Every index counts from 1, as in the paper."""

    def __init__(self, solution: LpSolution) -> None:
        self.p, self.k, self.edges = p, k, times = solution.p, solution.k, edges(solution)
        self.levels = levels = range(1, k + 1)
        self.b = {
            (n, q): _exactly(q, p[times[n - 1] : times[n]]) for n in levels for q in range(k + 1)
        }
        self.delta = {
            (low, high): sum(self._chains(w, high + 1) for w in range(low + 1, high + 1))
            for low, high in product(levels, levels)
        }
        xi = [Fraction(1)] * len(p)
        beta = [[Fraction(0)] * (len(p) - 1) + [Fraction(1)] for _ in levels]
        for high in levels:
            for t in range(times[high - 1] + 1, times[high] + 1):
                xi[t - 1] = self._phi(high) * p[-1]
                a = [_exactly(q, p[t : times[high]]) for q in range(high - 1)]
                for low in range(1, high):
                    beta[low - 1][t - 1] = p[-1] * sum(
                        self.delta[w, high] * a[w - low] for w in range(low, high)
                    )
        weight = sum(map(operator.mul, p, xi))
        self.xi = tuple(value / weight for value in xi)
        self.beta = tuple(tuple(value / weight for value in row) for row in beta)
        require((self.xi, self.beta) == (solution.xi, solution.beta), "the two duals differ")

    def _chains(self, w: int, block: int) -> Any:
        """Return δ's inner sums, from the index w through this block and the later ones."""
        if block > self.k:
            return Fraction(w == self.k)
        return sum(self.b[block, v - w] * self._chains(v, block + 1) for v in range(w, block + 1))

    def _phi(self, level: int) -> Any:
        if level == self.k:
            return Fraction(1)
        return sum(
            (self.delta[w - 1, q] - self.delta[w, q])
            * (1 - sum(self.b[q, v] for v in range(w - level)))
            for q in range(level + 1, self.k + 1)
            for w in range(level + 1, q + 1)
        )

    def slacks(self, when: Relation) -> Iterator[Fraction]:
        """Yield the slack of each dual constraint (l, t) for which when(t, t_l) holds."""
        for level, t in product(self.levels, range(1, len(self.p) + 1)):
            if when(t, self.edges[level - 1]):
                yield (
                    self.beta[level - 1][t - 1]
                    + future(self.p, self.beta, level, t)
                    - self.xi[t - 1]
                )


@lru_cache(maxsize=1)
def _duals(run: Run) -> list[_Printed]:
    return [_Printed(solution) for solution in run.solutions]


def _for_all(run: Run, cases: Callable[[_Printed], Iterator[bool]], what: str) -> Finding:
    outcomes = [outcome for dual in _duals(run) for outcome in cases(dual)]
    require(all(outcomes), f"{outcomes.count(False)} of {len(outcomes)} {what} fail")
    evidence = (
        f"All {len(outcomes):,} {what} held in fractions. The explicit dual equalled the "
        f"recursive one."
    )
    return Finding("checked", f"{run.lp_scope}.", evidence)


@claim(
    "lemma-9", "Lemma 9", "The constants δ of the explicit dual do not rise with their first index."
)
def lemma_9(run: Run, order: Relation = operator.ge) -> Finding:
    def cases(dual: _Printed) -> Iterator[bool]:
        for high in dual.levels:
            yield from (
                order(dual.delta[low, high], dual.delta[low + 1, high]) for low in range(1, high)
            )

    return _for_all(run, cases, "inequalities")


@claim(
    "lemma-10",
    "Lemma 10",
    "In a window of queries, the chances that a query is active with exactly q active after it add "
    "up to the chance that more than q are active.",
)
def lemma_10(run: Run, extra: int = 0) -> Finding:
    longest = 9 if run.thorough else 6
    for length in range(1, longest + 1):
        _, *p = ring([f"p{t}" for t in range(length)], QQ)
        counts = [_exactly(q, p) for q in range(length + 2)]
        for q in range(length + 1):
            left = sum(chance * _exactly(q, p[t + 1 :]) for t, chance in enumerate(p))
            require(
                left == 1 - sum(counts[: q + 1 + extra]),
                f"it fails for {length} queries and q = {q}",
            )
    return Finding(
        "checked",
        f"Every p and every q, for windows of up to {longest} queries.",
        "Each case is an identity between polynomials in p. Longer windows are not covered.",
    )


@claim("lemma-11", "Lemma 11", "The explicit dual has no negative entry.")
def lemma_11(run: Run, sign: Relation = operator.ge) -> Finding:
    return _for_all(run, lambda d: (sign(v, 0) for row in (d.xi, *d.beta) for v in row), "signs")


@claim("lemma-12", "Lemma 12", "The explicit dual's constraint for unit l is tight after t_l.")
def lemma_12(run: Run, when: Relation = operator.gt) -> Finding:
    return _for_all(run, lambda dual: (slack == 0 for slack in dual.slacks(when)), "equations")


@claim(
    "lemma-13",
    "Lemma 13",
    "A sum of δ less its B-weighted shifts, over the blocks from l1 on, is the same for every "
    "level l ≤ l1.",
)
def lemma_13(run: Run, extra: int = 0) -> Finding:
    def side(dual: _Printed, level: int, first: int, more: int) -> Any:
        later = range(first + 1, dual.k + 1)
        shifted = (
            dual.b[high, q] * dual.delta[q + level, high]
            for high in later
            for q in range(high - level - more)
        )
        return (
            dual.delta[level, first] + sum(dual.delta[level, high] for high in later) - sum(shifted)
        )

    def cases(dual: _Printed) -> Iterator[bool]:
        for first in range(1, dual.k):
            yield from (
                side(dual, low, first, extra) == side(dual, first, first, 0)
                for low in range(1, first + 1)
            )

    return _for_all(run, cases, "equations")


@claim("lemma-14", "Lemma 14", "The explicit dual's constraint for unit l also holds up to t_l.")
def lemma_14(run: Run, sign: Relation = operator.ge) -> Finding:
    return _for_all(
        run, lambda dual: (sign(slack, 0) for slack in dual.slacks(operator.le)), "inequalities"
    )
