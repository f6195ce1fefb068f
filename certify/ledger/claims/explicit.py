"""Lemmas 9 to 14, on the explicit dual built from its printed sums with no shortcut."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, product
from typing import Any

from certify.check.certificate import require
from certify.kunit.lp.result import LpSolution
from certify.ledger.claim import Claim, Step, step
from certify.ledger.claims.duals import future
from certify.ledger.principles import EXPECTATION, FINITE_SUMS, INDUCTION
from certify.ledger.run import Run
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


def _on_instances(cases: Callable[[PrintedDual], Iterator[bool]], what: str) -> Step:
    def check(run: Run) -> str:
        outcomes = [outcome for dual in _duals(run) for outcome in cases(dual)]
        require(all(outcomes), f"{outcomes.count(False)} of {len(outcomes)} {what} fail")
        return f"All {len(outcomes):,} {what} held in fractions, on {run.count} inputs."

    return step("As a second opinion, build the dual from its printed sums and test it.", check)


_ANY_BLOCKS = "Every k, T and p in [0, 1] with p_T > 0, with any 0 = t_1 ≤ … ≤ t_(k+1) = T − 1."

LEMMA_9 = Claim(
    "lemma-9",
    "Lemma 9",
    "Let block $m$ be the queries after the breakpoint $t_m$ up to $t_{m+1}$, and $B_{m,q}$ the "
    "chance that exactly $q$ of them are active. Let $C_{w,k}$ be $1$ for $w = k$ and otherwise "
    "$0$. For $w ≤ m < k$ let $C_{w,m} = Σ_q B_{m+1,q}·C_{w+q,m+1}$, and let it be $0$ for "
    "$w > m$. The paper's $δ_{l,m}$ is the sum of $C_{w,m}$ over $w > l$. It never rises with $l$.",
    _ANY_BLOCKS,
    [
        step(
            "The printed $B$ is this chance, once its factors $1 - p$ are cancelled. Adding one "
            "query at a time shows that it is not negative.",
            duals.COUNT_LAW,
            INDUCTION,
        ),
        step(
            "Each $C$ is the printed nested sum, taken one level at a time. From the last block "
            "down it is not negative, and it is $δ_{w-1,m} - δ_{w,m}$.",
            duals.ONE_MORE_TERM,
            INDUCTION,
        ),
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
    "With the symbols of Lemma 9, let $A_q$ be the chance that exactly $q$ of the queries after "
    "$t$ in its block $m$ are active. In units of $p_T R$, where $R > 0$ is a scale, the explicit "
    "dual has $β_{l,t} = Σ_q A_q·δ_{l+q,m}$ and $ξ_t = φ_m$. Here $φ_k = 1$, and any other $φ_m$ "
    "is the sum over $m < w ≤ n ≤ k$ of $C_{w,n}$ times the chance that at least $w - m$ queries "
    "of block $n$ are active. The last query has $β = ξ = R$. No entry is negative.",
    _ANY_BLOCKS,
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
    "In the explicit dual of Lemma 11, $β_{l,t} + F_l = ξ_t$ for $t > t_l$. Here $F_l$ is "
    "$Σ p_τ·(β_{l,τ} - β_{l+1,τ})$ over the queries after $t$, and $β_{k+1} = 0$.",
    _ANY_BLOCKS,
    [
        step(
            "For $t = T$ both sides are $R$. For $l = k$ and any earlier $t$, only the last query "
            "adds to the left side, which is $p_T R$. Take that as the unit, and let $l < k$.",
            "lemma-11",
        ),
        step(
            "Within a block, one query earlier $β_l$ becomes $(1 - p)·β_l + p·β_{l+1}$. So "
            "$β_l + F_l$ is the same throughout the block.",
            EXPECTATION,
            duals.CONSTANT_IN_A_BLOCK,
            INDUCTION,
        ),
        step(
            "At the end of block $n$, $β_l$ is $δ_{l,n}$. Continued to just before its start, it "
            "is $Σ_q B_{n,q}·δ_{l+q,n}$. So the block adds the difference to $F_l$, and in block "
            "$m$ the left side is the $L_m$ of Lemma 13. For $m ≥ l$ that is $φ_m$.",
            "lemma-13",
        ),
        _on_instances(lambda dual: (slack == 0 for slack in dual.slacks(operator.gt)), "equations"),
    ],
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
    "With the symbols of Lemmas 9 and 11, let $L_m$ be $δ_{l,m}$ plus the sum over the blocks "
    "$n > m$ of $δ_{l,n} - Σ_q B_{n,q}·δ_{l+q,n}$. Then $L_m = φ_m$ for every level $l ≤ m$ with "
    "$l < k$, and $φ_m$ never falls as $m$ rises.",
    _ANY_BLOCKS,
    [
        step(
            "For $m < k$, put $S_l = Σ_q B_{m+1,q}·δ_{l+q,m+1}$, which is not negative. Add up the "
            "recursion for $C_{w,m}$ over $l < w ≤ m$. It telescopes to $δ_{l,m} = S_l - S_m$.",
            "lemma-9",
            FINITE_SUMS,
        ),
        step(
            "So $L_m = L_{m+1} - S_m$, where $P$ stands for the later blocks. As $L_k = 1$, block "
            "by block $L_m$ is the same for every $l ≤ m$, and is at most $L_{m+1}$.",
            duals.ONE_BLOCK_EARLIER,
            INDUCTION,
        ),
        step(
            "Sum the terms of $φ_m$ for one block $n$ by parts, one $w$ at a time, with $L$ for "
            "the sum of the $B$ so far. As $δ_{n,n} = 0$, they give "
            "$δ_{m,n} - Σ_q B_{n,q}·δ_{m+q,n}$. So $φ_m$ is $L_m$ for $l = m$.",
            duals.BY_PARTS,
            INDUCTION,
        ),
        _on_instances(_sides_agree, "equations"),
    ],
)

LEMMA_14 = Claim(
    "lemma-14",
    "Lemma 14",
    "With the symbols of Lemma 12, $β_{l,t} + F_l ≥ ξ_t$ for $t ≤ t_l$.",
    _ANY_BLOCKS,
    [
        step(
            "In the blocks up to $l$, $β_l$ and $β_{l+1}$ are $0$. So the left side is what the "
            "later queries add. As in Lemma 12, that is $φ_l$.",
            "lemma-12",
        ),
        step("The right side is $φ_m$ for a block $m < l$, which is no larger.", "lemma-13"),
        _on_instances(
            lambda dual: (slack >= 0 for slack in dual.slacks(operator.le)), "inequalities"
        ),
    ],
)
