"""Results on the ratio against the prophet, which are not in the paper."""

import sympy as sp

from certify.check.certificate import require
from certify.ledger.claim import Claim, step
from certify.ledger.principles import (
    BACKWARD_INDUCTION,
    COMPARISON,
    DRIFT,
    EXPONENTIAL,
    FINITE_SUMS,
    INDUCTION,
    LIMITS,
    MONOTONE_CONVERGENCE,
    POISSON_LIMIT,
    TAIL_FORMULA,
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
    "Every k, all rates and every policy.",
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


K_UNITS = Claim(
    "k-units",
    "Not in the paper; settles the ratio against the prophet",
    "With $k$ units, the best share of the prophet's reward that an online policy can guarantee is "
    "the infimum, over the rates, of the bound in prophet-upper.",
    "Every k, and finitely many independent rewards X ≥ 0 of finite mean, in an order that the "
    "policy knows.",
    [
        step("No policy guarantees more. Call that infimum $1/c$.", "prophet-upper"),
        step(
            "Round the rewards down to finitely many values, and scale them into $[0, 1]$. That "
            "helps no policy, and costs the prophet as little as we like.",
            MONOTONE_CONVERGENCE,
        ),
        step(
            "Split the outcomes so that each has a chance of at most $h$. We add them from the "
            "richest to the poorest. Let $v$ be at most every reward so far, $Q$ the prophet's "
            "mean, $s$ the sum of all chances and $F$ the law of the number that come. Put "
            "$Z = c·V(k) + Σ_{x<k} w(x)·(c - a_F(x))$. We show that $Q + v·ψ(F) ≤ Z + ε + 2hs$.",
            INDUCTION,
        ),
        step(
            "The $c - a_F(x)$ are not negative, and add up to $L(0, F) ≤ ψ(F)$. With no outcomes, "
            "the left side is $vk$ and $Z = v·L(0, 1)$, so the claim holds.",
            "stopping-game",
            FINITE_SUMS,
        ),
        step(
            "Lowering $v$ by $d$ lowers the left side by $d·ψ(F)$, and $Z$ by at most $d·L(0, F)$.",
            against_prophet.LOWERING,
        ),
        step(
            "The left side is the mean sum of the best $k$ among the outcomes and $k$ sure copies "
            "of $v$. So an outcome of reward $v$ and chance $δ$ leaves it alone. It makes "
            "$F = S_p G$ into $F' = S_q G$, with $q = p + δ$. With $e = L(·, F) - L(·, F')$, "
            "$Z$ gains at least $δ·[u, a_{F'}] - [w, e]$.",
            "one-more-outcome",
            against_prophet.POTENTIAL_STEP,
            against_prophet.BY_PARTS,
        ),
        step(
            "Let $f$ be $f_b$ for the barrier of $F'$, and $C = [S_p u, f(·, G)]$. Then "
            "$[w, e] ≤ δC$, while $[u, a_{F'}] + h ≥ [u, f(·, F')] ≥ [S_q u, f(·, G)] ≥ C - δ$. "
            "So $Z$ loses at most $2hδ$.",
            "walkers",
            "stopping-game",
            against_prophet.SMALL_LOSS,
        ),
        step(
            "At the end lower $v$ to $0$, so that $w = 0$. As $h → 0$, $nh$ can stay bounded, and "
            "so $ε → 0$. Hence $Q ≤ c·V(k)$.",
            EXPONENTIAL,
            LIMITS,
        ),
    ],
    in_paper=False,
)


def _first_ratios(run: Run) -> str:
    derive(3, topic="prophet-ratio")  # which raises unless the two forms of the costs agree
    listed = ", ".join(str(run.prophet_ratio(k).enclosure) for k in (2, 3, 4))
    return f"For k = 2, 3 and 4, certificates place the ratio in {listed}."


PROPHET_RATIO = Claim(
    "prophet-ratio",
    "Not in the paper; the certificate for k-units",
    "Take times $s_1 ≥ … ≥ s_{k-1} ≥ 0$, with $s_0 = ∞$ and $s_k = 0$. For a Poisson number $N$ of "
    "mean $s$, put $f(s) = E[min(k, N)]$, whose slope is $φ(s) = P(N < k)$. Put $w_0 = k$. Let "
    "$w_n$ be $f$ from $s_n$ on, and before that let its slope $d_n$ solve $d_n' = d_n - d_{n-1}$, "
    "with $d_n(s_n) = φ(s_n)$. Let $g_n$ be $φ + w_n - f$ at $s_{n+1}$. Then the best ratio "
    "against the prophet lies from $1/max g$ to $1/min g$.",
    "Every k, and all such times.",
    [
        step(
            "As $φ$ falls, each $d_n ≤ φ$, by comparison backward in time. So $w_n ≥ f$.",
            against_prophet.UNDER_THE_SLOPE,
            COMPARISON,
            INDUCTION,
        ),
        step(
            "The drift $d_n + w_{n-1} - w_n - g_{n-1}$ is $0$ at $s_n$. Its slope is $0$ before "
            "that, and $φ' + d_{n-1} - φ ≤ 0$ after it. So the drift is never positive.",
            against_prophet.UNDER_THE_SLOPE,
        ),
        step(
            "Take any rates. Let a Poisson process count $n$ down from $k - 1$, and pay $g_n$ on "
            "reaching $n$. Stop it at $0$, or if it is at $n$ at the time $λ_1 + … + λ_{k-n}$. It "
            "reaches $n$ with the chance $r_{k-n}$. In prophet-upper the policy earns $Σ r$, and "
            "the prophet $1$ plus the mean of $f$ at the stop, counted as $k$ if $n = 0$.",
            "prophet-upper",
        ),
        step(
            "As $w_n$ less the payments never rises in the mean, and $g_{k-1} = 1 + w_{k-1}(0)$, "
            "the prophet earns at most $Σ g_n·r_{k-n}$. So every such bound is at least "
            "$1/max g$, and so is the ratio.",
            DRIFT,
            against_prophet.WEIGHTED_COSTS,
            "k-units",
        ),
        step(
            "If the stops are at the times $s_n$, the drift is $0$ and $w_n = f$ at the stop. So "
            "the prophet earns just that sum, and the ratio is at most $1/min g$.",
            against_prophet.WEIGHTED_COSTS,
            LIMITS,
        ),
        step(
            "The checker follows $d_1, …, d_n$ backward in time as a stack of masses, each of "
            "which moves up at the rate $1$. What leaves the top from $s_n$ to $s_{n+1}$ is the "
            "integral of $d_n$, which is $f(s_n) - w_n(s_{n+1})$.",
            _first_ratios,
        ),
    ],
    in_paper=False,
)


def _least_ratio(run: Run) -> str:
    found = derive(topic="two-units").results["R"]  # which raises unless h has the stated slope
    (rate,) = found.free_symbols
    stated = (2 - sp.exp(-rate)) / (3 - (2 + rate) * sp.exp(-2 * rate))
    require(sp.cancel(found - stated) == 0, f"the derivation gives {found}")
    least = run.constants.two_unit_prophet
    return f"SymPy confirms R and h, and a certificate places the least R in {least}."


TWO_UNITS = Claim(
    "two-units",
    "Not in the paper; Proposition 1 is tight",
    "With two units, the best share of the prophet's reward that an online policy can guarantee is "
    "the least value over $λ ≥ 0$ of $R(λ) = (2 - e^{-λ})/(3 - (2 + λ)·e^{-2λ})$, which is "
    "$0.6269012812…$.",
    "Finitely many independent rewards X ≥ 0 of finite mean, in an order that the policy knows.",
    [
        step("$R(λ)$ is the upper bound for $k = 2$ at the rate $λ$.", "prophet-upper", "k-units"),
        step(
            "With $z = e^{-λ}$, the slope of $R$ has the sign of "
            "$h = 3 - (6 + 4λ)·z + (1 + λ)·z^2$, and the slope of $h$ is positive. So $R$ is least "
            "where $h$ changes sign.",
            against_prophet.ONE_TURNING_POINT,
            _least_ratio,
        ),
    ],
    in_paper=False,
)
