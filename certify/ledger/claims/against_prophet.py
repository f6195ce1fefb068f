"""Two upper bounds that are not in the paper."""

import sympy as sp

from certify.ledger.claim import Claim, step
from certify.ledger.claims.instances import derives
from certify.ledger.principles import BACKWARD_INDUCTION, INDUCTION, POISSON_LIMIT, TAIL_FORMULA
from certify.ledger.run import Run
from derivations.obligations import hard_instances

UNIT_DENSITY_UPPER = Claim(
    "unit-density-upper",
    "Not in the paper; improves on Proposition 3",
    "When rewards equal sizes, no policy guarantees more than $(e - 1)/(2e - 1)$ of the LP's "
    "value.",
    "Every policy.",
    [
        step(
            "Take $0 < ε ≤ d < 1/2$. Send a sure query of size $d$, and then $n$ of size "
            "$s = 1 - d + ε ≤ 1$ and chance $p = 1/n$. The load is $1 + ε$, "
            "so the LP is worth $1$."
        ),
        step(
            "No two queries fit together, so serving the first earns $d$. Refusing it earns "
            "$s·(1 - q)$, where $q$ is the chance that no other comes.",
            hard_instances.FIRST_TO_COME,
            BACKWARD_INDUCTION,
            INDUCTION,
        ),
        step(
            "Let $ε → 0$ and $n → ∞$, and choose $d$ so that the two are equal.",
            POISSON_LIMIT,
            derives("unit-density-upper", "L", (sp.E - 1) / (2 * sp.E - 1)),
        ),
    ],
    in_paper=False,
)


def _first_bounds(run: Run) -> str:
    bounds = {k: run.prophet_bound(k) for k in (2, 3, 4)}
    listed = ", ".join(bound.enclosure.to_json()["upper"] for bound in bounds.values())
    return f"For k = 2, 3 and 4, certificates give the upper bounds {listed}."


PROPHET_UPPER = Claim(
    "prophet-upper",
    "Not in the paper; extends Proposition 1",
    "Take any rates $λ_1, …, λ_{k-1} > 0$. Let $N_i$ be the sum of independent Poisson numbers "
    "with the first $i$ of them as means, and $r_i$ the chance that $N_j ≥ j$ for all $j < i$. "
    "With $k$ units, no policy guarantees more of the prophet's reward than "
    "$(r_1 + … + r_k)/(1 + k·r_k + Σ_{i<k} (r_i - r_{i+1})·E[min(k, N_i)])$.",
    "Every k, all rates and every policy. For k > 2, that the least such bound is tight is a "
    "conjecture.",
    [
        step(
            "Send $k$ sure queries of reward $r_k$. Then, for $i = k - 1, …, 1$, send a phase of "
            "$n ≥ λ_i$ queries of chance $λ_i/n$ and reward $r_i$. Last, send one of chance $ε$ "
            "and reward $1/ε$. Until the limit, let $N_i$ count the arrivals in phases $1$ to $i$."
        ),
        step(
            "Let $m_j$ be what the $j$-th unit adds to the best policy's reward. Before the last "
            "query, $m = (1, 0, …, 0)$. One query earlier, $m_j$ gains "
            "$p·(max(0, r - m_j) - max(0, r - m_{j-1}))$. For $j = 1$ the second term is absent, "
            "as it is for any $m_0 ≥ r$.",
            BACKWARD_INDUCTION,
        ),
        step(
            "Let $r_i$ be $m_i$ at the end of phase $i$. Back through that phase the $m_j$ stay in "
            "order, $m_1, …, m_i$ stay fixed, and each later one moves toward the one before it.",
            hard_instances.MARGINAL_VALUES,
            INDUCTION,
        ),
        step(
            "So $m = (r_1, …, r_k)$ before the phases. The sure queries change nothing, and the "
            "best policy earns $r_1 + … + r_k$. Unrolled, $r_i$ is the chance that $N_j ≥ j$ for "
            "all $j < i$."
        ),
        step(
            "The prophet earns $1$ in the mean from the last query. When that does not come, it "
            "takes $k$ others that pay $r_k$ or more, of which $min(k, N_i)$ pay $r_i$ or more.",
            TAIL_FORMULA,
        ),
        step("Let $ε → 0$ and $n → ∞$.", POISSON_LIMIT, _first_bounds),
    ],
    in_paper=False,
)
