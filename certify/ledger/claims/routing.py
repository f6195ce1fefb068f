"""From one resource to several: the paper's Section 2.2, and its Algorithms 4 to 6."""

from certify.ledger.claim import Claim, step
from certify.ledger.principles import EXPECTATION, FINITE_SUMS, INDUCTION
from derivations.obligations import k_unit

ROUTING = Claim(
    "routing",
    "Section 2.2; Algorithms 4 to 6",
    "The LP bounds the prophet. Route each query by the LP's solution, and let each resource run "
    "its own scheme on what it is sent. Then each resource earns its scheme's share of its part of "
    "the LP's value. In all, that share is at least $γ^*_k$ for the least $k$ when the resources "
    "have units, $1/(3 + e^{-2})$ for knapsacks, and $0.3557$ when rewards equal sizes.",
    "Any number of resources, and independent queries with finitely many outcomes, in an order "
    "that does not react to them.",
    [
        step(
            "Let $x_{tj}$ be the chance that the prophet serves query $t$ by resource $j$, given "
            "its outcome. The prophet uses at most one resource for a query and never overfills "
            "one. In the mean these are the LP's constraints, and its reward is the objective.",
            EXPECTATION,
        ),
        step(
            "Now let $x$ be the LP's solution, and send an outcome of query $t$ to resource $j$ "
            "with the chance $x_{tj}$. These chances add up to at most $1$. What one resource is "
            "sent is independent from query to query, and its mean load is at most its capacity.",
            EXPECTATION,
        ),
        step(
            "A scheme's state before query $t$ depends only on the earlier queries, and its rule "
            "looks only at that state and at the size. So, given the size, whether it serves is "
            "independent of the reward.",
            INDUCTION,
        ),
        step(
            "With $k$ units it serves with the chance $γ^*_k$, which is least for the least $k$. "
            "A knapsack serves each size with the chance $1/(3 + e^{-2})$.",
            "theorem-2",
            "never-falls",
            "theorem-3",
        ),
        step(
            "So each outcome earns that share of its term in the LP's objective.",
            k_unit.ROUTED_SHARE,
            FINITE_SUMS,
        ),
        step(
            "When rewards equal sizes, a resource's part of the objective is its load, of which "
            "the curve earns $0.3557$. Add up the resources.",
            "unit-density",
            FINITE_SUMS,
        ),
    ],
)
