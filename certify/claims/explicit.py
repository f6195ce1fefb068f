"""Lemmas 9 to 14, on the explicit dual built from its printed sums with no shortcut."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, product
from typing import Any

from certify.check.certificate import require
from certify.claims.duals import future
from certify.claims.model import Claim, Step, step
from certify.claims.principles import EXPECTATION, INDUCTION
from certify.claims.run import Run
from certify.kunit.lp import LpSolution
from derivations.obligations import duals


def edges(solution: LpSolution) -> list[int]:
    """Return t_1 ... t_{k+1}, as the dual constructions take them."""
    last = len(solution.p) - 1
    return [0, *(min(time, last) for time in solution.breakpoints), last]


def exactly(count: int, p: Sequence[Any]) -> Any:
    """Return the sum over subsets that defines A and B, with its factors 1 − p cancelled."""
    subsets = combinations(range(len(p)), count)
    return sum(
        math.prod(x if j in chosen else 1 - x for j, x in enumerate(p)) for chosen in subsets
    )


class PrintedDual:
    """B, δ, φ and the dual that they make. Every index counts from 1, as in the paper."""

    def __init__(self, solution: LpSolution) -> None:
        self.p, self.k, self.edges = p, k, times = solution.p, solution.k, edges(solution)
        self.levels = levels = range(1, k + 1)
        self.b = {
            (n, q): exactly(q, p[times[n - 1] : times[n]]) for n in levels for q in range(k + 1)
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
                a = [exactly(q, p[t : times[high]]) for q in range(high - 1)]
                for low in range(1, high):
                    beta[low - 1][t - 1] = p[-1] * sum(
                        self.delta[w, high] * a[w - low] for w in range(low, high)
                    )
        weight = sum(map(operator.mul, p, xi))
        self.xi = tuple(value / weight for value in xi)
        self.beta = tuple(tuple(value / weight for value in row) for row in beta)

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

    def slacks(self, when: Callable[[int, int], bool]) -> Iterator[Fraction]:
        """Yield the slack of each dual constraint (l, t) for which when(t, t_l) holds."""
        for level, t in product(self.levels, range(1, len(self.p) + 1)):
            if when(t, self.edges[level - 1]):
                yield (
                    self.beta[level - 1][t - 1]
                    + future(self.p, self.beta, level, t)
                    - self.xi[t - 1]
                )


@lru_cache(maxsize=1)
def _duals(run: Run) -> list[PrintedDual]:
    return [PrintedDual(solution) for solution in run.solutions]


def _on_instances(cases: Callable[[PrintedDual], Iterator[bool]], what: str) -> list[Step]:
    def check(run: Run) -> str:
        outcomes = [outcome for dual in _duals(run) for outcome in cases(dual)]
        require(all(outcomes), f"{outcomes.count(False)} of {len(outcomes)} {what} fail")
        return f"All {len(outcomes):,} {what} held in fractions, on {run.count} inputs."

    sentence = (
        "Build the dual from its printed sums, and test it. This is not a proof. The general "
        "argument exchanges nested sums of any length, which no obligation can state. Theorem 1 "
        "does not depend on it."
    )
    return [step(sentence, check)]


_ANY_BLOCKS = "Every k, T and p, with any breakpoints."
_RANDOM = "Seeded random p > 0 with k ≤ 5 and T ≤ 13, at their optimal breakpoints."

LEMMA_9 = Claim(
    "lemma-9",
    "Lemma 9",
    "The constants $δ$ of the explicit dual do not rise with their first index.",
    _ANY_BLOCKS,
    [
        step(
            "With the factors $1 - p$ cancelled, $B_{l,q}$ is the chance that exactly $q$ queries "
            "of block $l$ are active. Adding one query at a time shows that it is not negative.",
            duals.COUNT_LAW,
            INDUCTION,
        ),
        step(
            "For $l_2 < k$, raising $l_1$ by $1$ takes from $δ_{l_1,l_2}$ just the terms with "
            "$w_0 = l_1 + 1$. They are a sum of products of the $B$, which is not negative.",
            duals.ONE_MORE_TERM,
            INDUCTION,
        ),
        step("For $l_2 = k$ the constants are $1, …, 1, 0$."),
    ],
)

LEMMA_10 = Claim(
    "lemma-10",
    "Lemma 10",
    "In a window of queries, the chances that a query is active with exactly $q$ active after it "
    "add up to the chance that more than $q$ are active.",
    "Every p, q and window.",
    [
        step(
            "Of the window's queries after $t$, let exactly $q$ be active with chance $a$, and "
            "fewer with chance $L$. Counting query $t$ too, at most $q$ are active with chance "
            "$(1 - p)·(L + a) + pL$.",
            EXPECTATION,
        ),
        step("So query $t$ lowers the chance of at most $q$ by $pa$.", duals.TELESCOPES),
        step("That chance is $1$ for no queries, and the falls add up.", INDUCTION),
    ],
)

LEMMA_11 = Claim(
    "lemma-11",
    "Lemma 11",
    "The explicit dual has no negative entry.",
    "Every k, T and p with p_T > 0, with any breakpoints.",
    [
        step(
            "The $δ$ fall to $δ_{l,l} = 0$, and each $A$ is a chance $a ≥ 0$, as each $B$ is.",
            "lemma-9",
            duals.COUNT_LAW,
        ),
        step("So each partial sum $L$ of a block's $B$ is at most $1$.", "lemma-10"),
        step(
            "Up to the factor $p_T R > 0$, each $β$ is a sum of terms $δa$, and each $ξ$ a sum of "
            "terms $(δ_w - δ_{w+1})·(1 - L)$. The other entries are $0$, $R$ or $p_T R$.",
            duals.EXPLICIT_SIGNS,
            INDUCTION,
        ),
    ],
)

LEMMA_12 = Claim(
    "lemma-12",
    "Lemma 12",
    "The explicit dual's constraint for unit $l$ is tight after $t_l$.",
    _RANDOM,
    _on_instances(lambda dual: (slack == 0 for slack in dual.slacks(operator.gt)), "equations"),
    basis="instances",
)


def _sides_agree(dual: PrintedDual) -> Iterator[bool]:
    def side(level: int, first: int) -> Any:
        later = range(first + 1, dual.k + 1)
        shifted = sum(
            dual.b[high, q] * dual.delta[q + level, high]
            for high in later
            for q in range(high - level)
        )
        return dual.delta[level, first] + sum(dual.delta[level, high] for high in later) - shifted

    for first in range(1, dual.k):
        yield from (side(low, first) == side(first, first) for low in range(1, first + 1))


LEMMA_13 = Claim(
    "lemma-13",
    "Lemma 13",
    "A sum of $δ$ less its $B$-weighted shifts, over the blocks from $l_1$ on, is the same for "
    "every level $l ≤ l_1$.",
    _RANDOM,
    _on_instances(_sides_agree, "equations"),
    basis="instances",
)

LEMMA_14 = Claim(
    "lemma-14",
    "Lemma 14",
    "The explicit dual's constraint for unit $l$ also holds up to $t_l$.",
    _RANDOM,
    _on_instances(lambda dual: (slack >= 0 for slack in dual.slacks(operator.le)), "inequalities"),
    basis="instances",
)
