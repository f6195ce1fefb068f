"""The three lemmas behind the best ratio against the prophet. They are not in the paper."""

from certify.ledger.claim import Claim, step
from certify.ledger.principles import (
    BACKWARD_INDUCTION,
    COUPLING,
    EXPECTATION,
    FINITE_SUMS,
    INDUCTION,
    LIMITS,
)
from derivations.obligations import against_prophet as facts

_PLACE = "Not in the paper; a lemma for k-units"

WALKERS = Claim(
    "walkers",
    _PLACE,
    "Two walkers each step up by a coin of chance $h$. A barrier $b$ is a list of levels up to "
    "$k$, one for each step, and stops the first walker when it is below the level. Let "
    "$f_b(x, F)$ be the chance that the first is stopped while the second is below $k$, if they "
    "start from $x$ and from the distribution function $F$. If $F$ is a law and $u$ is under $F$, "
    "then $[S_1 u, f_b(·, F)] ≤ [u, f_b(·, S_1 F)]$.",
    "Every k, barrier and h in (0, 1]. The first two steps define the terms.",
    [
        step(
            "Put $S_p u(x) = (1 - p)·u(x) + p·u(x - 1)$, with $u(-1) = 0$, and "
            "$T_p g(x) = (1 - p)·g(x) + p·g(x + 1)$. For $g$ that is $0$ from $k$ on, put "
            "$[u, g] = Σ_{x<k} u(x)·(g(x) - g(x + 1))$. This is also "
            "$Σ_{x<k} (u(x) - u(x - 1))·g(x)$, and so $[S_p u, g] = [u, T_p g]$.",
            facts.BY_PARTS,
            FINITE_SUMS,
        ),
        step(
            "A law is the distribution function of a sum of coins. Say that $u$ is under $F$ if "
            "$u = R·F$, for some $R$ in $[0, 1]$ that never falls. Then $S_p u$ is under $S_p F$, "
            "as the new $R(x)$ lies between $R(x - 1)$ and $R(x)$.",
            facts.WEIGHTED_MEAN,
        ),
        step(
            "Call $g$ good if $g(x, y) ≥ g(y, x)$ whenever $x ≤ y$. A step of both walkers keeps "
            "this, as it cannot swap them. So does a level, as $f_b$ is $0$ once either is at $k$. "
            "So $f_b$ is good, and stays good when both walkers also toss the coins of $F$.",
            facts.STAYS_GOOD,
            INDUCTION,
        ),
        step("For $u = F$ the claim is $g(1, 0) ≤ g(0, 1)$, for that good $g$.", EXPECTATION),
        step(
            "In general let $l$ be the first level, and $ρ = R(l - 1)$, or $0$ if $l = 0$. Split "
            "$u$ into $min(R, ρ)·F$ and $max(0, R - ρ)·F$. The second part is $0$ below $l$, so "
            "its claim is that for the rest of the barrier, with $S_h$ applied to it and to $F$.",
            facts.CUT_THE_RATIO,
            INDUCTION,
        ),
        step(
            "The first part is at most $ρ·F$, with equality from $l - 1$ on. Putting $ρ·F$ for it "
            "cannot lower the left side, as $f_b$ never rises in $x$. It leaves the right side "
            "alone, as $f_b$ is constant below $l$. That is the case $u = F$."
        ),
    ],
    in_paper=False,
)

STOPPING_GAME = Claim(
    "stopping-game",
    _PLACE,
    "Let $1/c$ be the infimum of the bounds in prophet-upper, and $ψ(F) = Σ_{y<k} F(y)$. Put "
    "$L_0 = ck$ and $L_{j+1}(x, F) = min(cx + ψ(F), T_h L_j(·, S_h F)(x))$. Take $n$ with "
    "$2^k·(1 - h/2)^{n-1} ≤ c$, and write $L$ for $L_n$. For a law $F$, the rise "
    "$a_F(x) = L(x + 1, F) - L(x, F)$ lies in $[0, c]$. Some barrier $b$ has "
    "$a_F ≥ f_b(·, F) - h$, and $L(x, S_p G) - L(x, F) ≤ (q - p)·f_b(x, G)$ whenever $F = S_q G$. "
    "For the law of no coins, $L(0, 1) ≥ k - ε$, where $ε = 2(c + 1)·k·n·h^2$.",
    "Every k, and every h in (0, 1]. The notation is that of walkers.",
    [
        step(
            "Each $L_j$ is $ck$ from $x = k$ on. Its rises lie in $[0, c]$, and never grow.",
            facts.MEAN_STAYS_CONCAVE,
            facts.LEAST_STAYS_CONCAVE,
            INDUCTION,
        ),
        step(
            "If $ψ(F) ≤ c/2$ then $L_2 = L_1$, as going on costs at least "
            "$cx + ch + (1 - h)^2·ψ(F)$. As $max(0, k - y) ≤ 2^{k-1-y}$, whose mean a step "
            "multiplies by $1 - h/2$, this holds after $n - 1$ steps. So $L_{n+1} = L_n$.",
            facts.GOING_ON,
            INDUCTION,
        ),
        step(
            "The $x < k$ at which stopping is best are those below some level. So $L(·, F)$ is the "
            "cost of stopping at some barrier $b$, and no barrier costs less for any law.",
            facts.STOPS_BELOW,
            BACKWARD_INDUCTION,
        ),
        step(
            "As $ψ(S_p G) = ψ(G) - p·G(k - 1)$, that barrier costs $p·f_b(x, G)$ less for $S_p G$ "
            "than for $G$. This gives the bound on $L(x, S_p G) - L(x, F)$.",
            "walkers",
            EXPECTATION,
        ),
        step(
            "Hence $L(·, F) ≤ T_h L(·, S_h F) ≤ T_h (L(·, F) - h·f_b(·, F))$, which bounds $a_F$.",
            facts.RISE_OF_THE_COST,
        ),
        step(
            "In prophet-upper, let $D_i = r_i - r_{i+1}$ and $ψ_i = E[max(0, k - N_i)]$. With "
            "$A = Σ D_i$, $B = Σ i·D_i$ and $C = Σ D_i·ψ_i$, the policy earns $k - kA + B$ and the "
            "prophet $k + 1 - C$. So $cB + C + (1 - A)·ck ≥ k + 1$ for all rates, and for zero "
            "rates too.",
            "prophet-upper",
            facts.COST_OF_STOPPING,
            LIMITS,
        ),
        step(
            "The barrier for no coins ends with the level $k$. A walker from $1$ is stopped at the "
            "first step whose level has exceeded $i$ while it is at most $i$, and there it is $i$. "
            "So $L(1, 1)$ is that left side, with coins for Poisson steps. The cost lies in "
            "$[0, (c + 1)·k]$, and there are at most $2n$ steps. So $L(1, 1) ≥ k + 1 - ε$.",
            COUPLING,
        ),
        step(
            "As $L(x, S_h 1) ≥ L(x, 1) - h$, the recursion carries this to $x = 0$.",
            facts.FROM_THE_START,
        ),
    ],
    in_paper=False,
)

ONE_MORE_OUTCOME = Claim(
    "one-more-outcome",
    _PLACE,
    "Let $V(j)$ be the best online reward with $j$ units, and $m(x) = V(x + 1) - V(x)$. Let every "
    "reward be at least $v$, and put $w = max(0, v - m)$. Add an outcome of reward $v$ and chance "
    "$δ$ to a query whose chance was $p$, and let $G$ be the law of the number of other queries "
    "that come. Then no $m(x)$ falls, and some $u$ under $G$ has $w ≤ S_p u$, while $V(x + 1)$ "
    "rises by at least $δ·u(x)$.",
    "Every finite instance with rewards from v to 1. The notation is that of walkers.",
    [
        step(
            "A query $X$ put in front makes $m(x)$ the mean of $max(m(x), min(X, m(x - 1)))$, with "
            "$m(-1) = ∞$. This keeps $m$ in falling order, and is monotone in $m$ and in $X$.",
            BACKWARD_INDUCTION,
            facts.MARGINAL_STEP,
        ),
        step(
            "If that query has the chance $s$, the new $w$ is at most $S_s w$, with equality "
            "wherever $w(x - 1) > 0$.",
            facts.SHORTFALL,
        ),
        step(
            "So it is lower only at the first $x$ with $w(x) > 0$. Hence $w$ is always under the "
            "law of the number of queries that come.",
            "walkers",
            INDUCTION,
        ),
        step(
            "If the changed query is first, let $u$ be the $w$ of the rest. For each query of "
            "chance $s$ in front of it, replace $u$ by $S_s u$. The lead of $V(x + 1)$ is $δ·u(x)$ "
            "if that query does not come, and at least $δ·u(x - 1)$ if it does.",
            facts.KEEPS_ITS_LEAD,
            EXPECTATION,
            INDUCTION,
        ),
    ],
    in_paper=False,
)
