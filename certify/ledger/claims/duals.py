"""Claims about the recursive dual."""

from collections.abc import Sequence
from fractions import Fraction

from certify.check.certificate import require
from certify.ledger.claim import Claim, Note, step
from certify.ledger.principles import INDUCTION
from certify.ledger.run import Run
from derivations.obligations import duals

_Rows = Sequence[Sequence[Fraction]]


def future(p: Sequence[Fraction], beta: _Rows, level: int, t: int) -> Fraction:
    """Return Σ_{τ>t} p_τ·(β_{l,τ} − β_{l+1,τ}), counting l and t from 1."""
    above = beta[level] if level < len(beta) else [Fraction(0)] * len(p)
    return sum((p[s] * (beta[level - 1][s] - above[s]) for s in range(t, len(p))), Fraction(0))


CLAIM_1 = Claim(
    "claim-1",
    "Claim 1",
    "In the recursive dual, the price $β_l$ of a query never rises with the unit $l$. The future "
    "value $Σ p_τ·(β_{l,τ} - β_{l+1,τ})$, summed over the later queries, never falls with $l$.",
    "Every k, T and p in [0, 1], with any breakpoints.",
    [
        step(
            "Let $F_l$ be $Σ p_τ·(β_{l,τ} - β_{l+1,τ})$ over the later queries. Then "
            "$β_l = max(0, ξ - F_l)$ for $l ≤ k$, and $β_{k+1} = 0$. This covers the last query "
            "too, where every $F_l$ is $0$."
        ),
        step(
            "If the $F_l$ are in order, then no price rises with $l$, whatever $ξ$ is. And one "
            "query earlier the $F_l$ are still in order.",
            duals.DUAL_ORDER,
        ),
        step("So both orders hold at every query.", INDUCTION),
    ],
)


def _shifted_levels(run: Run) -> Note:
    whole = run.witness("split-query", "1/2,1/2,1/2,1/2", 2)
    half = whole.p[-1] / 2
    split = [[*row, row[-1]] for row in whole.beta]
    growth = future([*whole.p[:-1], half, half], split, 2, 4) - future(whole.p, whole.beta, 2, 4)
    printed = half * (whole.beta[0][-1] - whole.beta[1][-1])
    require(growth == half * whole.beta[1][-1] != printed, "the printed indices fit the witness")
    return Note(
        "typo",
        "The last display has β_(l−1) − β_l. With k = 2 and four queries of probability 1/2, halve "
        f"the last one. The slack for l = 2 grows by {growth}, where the display gives {printed}.",
        "The difference is β_l − β_(l+1), as in the constraint just above it.",
    )


LEMMA_2_PROOF = Claim(
    "lemma-2-proof",
    "Proof of Lemma 2",
    "Take the explicit dual of Lemma 11. When a query is split and both parts keep its $β$ and "
    "$ξ$, the dual's constraints still hold.",
    "Every k, T and p with p_T > 0, with any breakpoints. It is false for some other duals.",
    [
        step("They hold before the split.", "lemma-12", "lemma-14"),
        step(
            "Each $β_l - β_{l+1}$ is a sum of chances times differences of the $δ$, or is $0$ or "
            "$R$. So it is not negative. Every other query keeps its constraint as it is.",
            "lemma-9",
        ),
        step(
            "The second part keeps the query's constraint. That of the first gains the second's "
            "probability $q$ times $β_l - β_{l+1}$.",
            duals.SPLIT_DUAL,
        ),
    ],
    notes=[_shifted_levels],
)
