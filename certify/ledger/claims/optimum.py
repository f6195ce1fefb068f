"""Claims about the optimum of the k-unit LP."""

from fractions import Fraction

from certify.check.certificate import require
from certify.kunit.lp.solve import magician_solution
from certify.ledger.claim import Claim, Note, step
from certify.ledger.claims.primal import overshoot
from certify.ledger.principles import EXPECTATION, INDUCTION
from certify.ledger.run import Run
from derivations.obligations import k_unit

SPARE_UNITS = Claim(
    "spare-units",
    "Not in the paper; used for Theorem 1 and Lemma 2",
    "Start from $U_l = l$, and let each query replace $U_l$ by "
    "$max(U_l - θp, (1 - p)·U_l + p·U_{l-1})$, with $U_l = 0$ for $l ≤ 0$. Then $U$ stays convex "
    "in $l$, and $U_k$ ends at $k - θ·Σ p$ or above. It ends there exactly when some policy with "
    "$k$ units serves each active query with a chance of at least $θ$, and then Algorithm 1 does.",
    "Every k, T, p and θ in [0, 1]. A query with p = 0 is promised nothing.",
    [
        step(
            "A query with $p = 0$ changes no $U_l$ and is promised nothing, so drop those. If none "
            "is left there is nothing to prove."
        ),
        step(
            "A policy's chances $x_l$ of serving each query as the $l$-th meet the LP's "
            "constraints, as whether a query is active is independent of the units used before it. "
            "Conversely a solution is met by the policy that, with $l - 1$ units gone, serves with "
            "chance $x_l$ over its bound. So policies and solutions achieve the same $θ$.",
            EXPECTATION,
            INDUCTION,
        ),
        step(
            "Let every level follow Algorithm 1's rule for $l < k$, and put $U_l = u_1 + … + u_l$. "
            "This is the mean number of the first $l$ units that are spare. As the $u_l$ stay in "
            "order, $U$ is convex.",
            "algorithm-1",
            k_unit.ORDER,
        ),
        step(
            "A query lowers $U_l$ by $p·min(θ, u_l)$, which is the stated step.", k_unit.SPARE_UNITS
        ),
        step(
            "So $U_k$ ends at $k - θ·Σ p$ or above, and there only if $u_k ≥ θ$ before each query. "
            "In that case this is Algorithm 1's own run, and it is feasible.",
            k_unit.LAST_LEVEL,
            "lemma-6",
        ),
        step(
            "Now take any feasible solution of the LP at $θ$, with its own spare units $V_l$. Let "
            "$e ≥ 0$ be what it has served beyond $θ·Σ p$. It serves a query with chance $s ≥ θp$, "
            "and with one of the first $l$ units with chance $s_l ≤ s$. Adding its bounds on "
            "$x_1, …, x_l$ gives $s_l ≤ p·(V_l - V_{l-1})$."
        ),
        step(
            "Then $U_l ≤ V_l + e$ holds at the start, and every query keeps it.",
            k_unit.NO_POLICY_SPARES_MORE,
            INDUCTION,
        ),
        step("At the end $V_k + e = k - θ·Σ p$. So if $θ$ can be achieved, $U_k$ ends there."),
    ],
    in_paper=False,
)


def _impossible_last_query(run: Run) -> Note:
    best, root = run.witness("last-query-impossible", "1/2,1/2,0", 1), Fraction(1, 2)
    is_root = overshoot(magician_solution(best.p, 1, root)) == 0
    require(is_root and root < best.theta, "the root is the optimum on the witness")
    return Note(
        "assumption",
        f"With k = 1 and p = (1/2, 1/2, 0) the root is {root}, but the other two queries can have "
        f"{best.theta}.",
        "Theorem 1 and Lemma 6 assume p_T > 0, as the LP's division by p_t implies. Queries with "
        "p_t = 0 can be dropped beforehand.",
    )


THEOREM_1 = Claim(
    "theorem-1",
    "Theorem 1",
    "The root $θ^*$ of Lemma 1's equation, with Algorithm 1's output, solves the $k$-unit LP.",
    "Every k, T and p with p_T > 0.",
    [
        step("Algorithm 1 is feasible at $θ^*$.", "lemma-1"),
        step(
            "Any feasible solution has $θ ≤ 1$, as no query is served more often than it is "
            "active. Algorithm 1 is then feasible at the same $θ$.",
            "spare-units",
        ),
        step(
            "So the last unit's use before the last query is at most $1 - θ$. As that use rises "
            "with $θ$, it follows that $θ ≤ θ^*$.",
            "lemma-6",
            "lemma-7",
        ),
    ],
    notes=[_impossible_last_query],
    figure="duality",
)

LEMMA_2 = Claim(
    "lemma-2",
    "Lemma 2",
    "Splitting a query into two in a row, "
    "which share its probability, never raises the LP's optimum.",
    "Every k, T and p in [0, 1], not all 0.",
    [
        step(
            "Fix $θ$, and follow the spare units $U$ of both inputs. They agree, and are convex, "
            "up to the query that is split.",
            "spare-units",
        ),
        step(
            "Two queries $p$ and $q$ leave at least as many spare as one query $p + q$.",
            k_unit.SPLITTING,
        ),
        step("Every later query keeps that order.", k_unit.MONOTONE, INDUCTION),
        step(
            "Both inputs have the same $Σ p$. If the split one achieves $θ$, its $U_k$ ends at "
            "$k - θ·Σ p$. The other's ends no higher, and so it achieves $θ$ too."
        ),
    ],
)
