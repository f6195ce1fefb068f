"""Results on the ratio against the prophet, which are not in the paper."""

import sympy as sp

from certify.check.certificate import require
from certify.ledger.claim import Claim, step
from certify.ledger.principles import (
    BACKWARD_INDUCTION,
    EXPECTATION,
    EXPONENTIAL,
    INDUCTION,
    POISSON_LIMIT,
    TAIL_FORMULA,
    TANGENTS,
)
from certify.ledger.run import Run
from derivations import derive
from derivations.obligations import against_prophet, hard_instances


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


def _least_ratio(run: Run) -> str:
    found = derive(topic="two-units").results["R"]  # which raises unless h has the stated slope
    (rate,) = found.free_symbols
    stated = (2 - sp.exp(-rate)) / (3 - (2 + rate) * sp.exp(-2 * rate))
    require(sp.cancel(found - stated) == 0, f"the derivation gives {found}")
    least = run.constants.two_unit_prophet
    require(3 * least.upper < 2, "the least ratio is not under 2/3")
    return f"SymPy confirms both identities, and a certificate places the least R in {least}."


TWO_UNITS = Claim(
    "two-units",
    "Not in the paper; Proposition 1 is tight",
    "With two units, the best share of the prophet's reward that an online policy can guarantee is "
    "the least value over $λ ≥ 0$ of $R(λ) = (2 - e^{-λ})/(3 - (2 + λ)·e^{-2λ})$, which is "
    "$0.6269012812…$.",
    "Finitely many independent rewards X ≥ 0 of finite mean, in an order that the policy knows. "
    "That the same family of instances is the worst for every k is a conjecture.",
    [
        step(
            "Let $a$ and $b$ be what the first and the second unit add to the best policy's reward "
            "from the queries to come. Going backward from $0$, a reward $X$ raises $a$ by the "
            "mean of $max(0, X - a)$, and $b$ by the mean of $W = max(0, min(X, a) - b)$. So "
            "$b ≤ a$. They end at $A$ and $B$, and the policy earns $A + B$.",
            BACKWARD_INDUCTION,
            against_prophet.TWO_MARGINS,
            INDUCTION,
        ),
        step(
            "With $Z = max(0, min(X, a) - B)$, each $X$ is at most $B + max(0, X - a) + Z$. The "
            "means of the middle terms add up to $A$. So the prophet earns at most $2B + A$, plus "
            "the mean sum of the two largest $Z$.",
            against_prophet.THREE_LAYERS,
            EXPECTATION,
        ),
        step(
            "If $A = B$, every $Z$ is $0$, and the policy earns at least $2/3$ of that. Otherwise "
            "let a query raise $b$ by $p·(A - b)$. Then $p < 1$, and $z = Π (1 - p)$ is $1 - B/A$. "
            "The mean of $Z$ is at most $p·(A - B)$.",
            against_prophet.UNDER_THE_CHORD,
            INDUCTION,
        ),
        step(
            "The sum of the two largest is convex in each $Z$, and never falls as it rises. So its "
            "mean only grows if, one after another, each $Z$ becomes $A - B$ with chance $p$, and "
            "$0$ otherwise.",
            TANGENTS,
            EXPECTATION,
        ),
        step(
            "None of those comes with chance $z$, and just one with chance $zS$, where $S$ is the "
            "sum of the odds $o = p/(1 - p)$. So that mean is $(A - B)·(2 - 2z - zS)$.",
            against_prophet.JUST_ONE_COMES,
            INDUCTION,
        ),
        step(
            "As $e^o ≥ 1/(1 - p)$, $S$ is at least the $λ ≥ 0$ for which $z = e^{-λ}$. So the "
            "prophet earns at most $A·(3 - (2 + λ)·z^2)$, and the policy $A·(2 - z)$.",
            EXPONENTIAL,
            against_prophet.PROPHET_TOTAL,
        ),
        step(
            "Conversely, $R(λ)$ is the upper bound for $k = 2$ at the rate $λ$. The slope of $R$ "
            "has the sign of $h = 3 - (6 + 4λ)·z + (1 + λ)·z^2$, and the slope of $h$ is positive. "
            "So $R$ is least where $h$ changes sign, and is under $2/3$ there.",
            "prophet-upper",
            against_prophet.ONE_TURNING_POINT,
            _least_ratio,
        ),
    ],
    in_paper=False,
)
