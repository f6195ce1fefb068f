"""Two theorems on how γ*_k grows with k, which are not in the paper."""

from certify.ledger.claim import Claim, step
from certify.ledger.principles import (
    EXPECTATION,
    EXPONENTIAL,
    INDUCTION,
    TANGENTS,
    TAYLOR,
)
from derivations.obligations import growth_in_k

EVERY_K = Claim(
    "every-k",
    "Not in the paper; a simple bound on γ*_k",
    "For every $k$, $γ^*_k ≥ 1 - (2k)^{-1/2}$.",
    "Every k ≥ 1.",
    [
        step(
            "Put $λ = (2/k)^{1/2}$ and $θ = 1 - λ/2$, which lies in $(0, 1)$. With $z = e^{-λ}$, "
            "we have $θ ≤ (1 - z)/λ$.",
            TAYLOR,
            growth_in_k.CURVE_STEEP_ENOUGH,
        ),
        step(
            "Let $f(x)$ be $x$ from $1/λ$ on, and $e^{λx - 1}/λ$ below. Its slope $g$ is "
            "continuous, never falls, and is at most $1$. So $f$ is convex, and "
            "$f(x) ≥ max(0, x)$.",
            EXPONENTIAL,
            TANGENTS,
        ),
        step(
            "Up to $1/λ$, $f(x) - f(x - 1) = g(x)·(1 - z)/λ$. After that the left side never falls "
            "and $g = 1$. So $f(x) - f(x - 1) ≥ θ·g(x)$ everywhere.",
            TANGENTS,
        ),
        step(
            "Take any $p$ with $Σ p ≤ k$, its spare units $U$, and the sum $s$ of the $p$ so far. "
            "Then $U_l ≤ f(l - θs)$ at the start, and always for $l = 0$. A query keeps it, as "
            "$f(y)$ lies above the tangent at $x$, for $x = l - θs$ and $y = x - θp$.",
            "spare-units",
            growth_in_k.UNDER_THE_CURVE,
            TANGENTS,
            INDUCTION,
        ),
        step(
            "At the end $k - θs ≥ 1/λ$, where $f$ is the identity. So $U_k$ ends at $k - θs$, and "
            "$θ$ is achieved on every such $p$.",
            growth_in_k.ENDS_ON_THE_LINE,
            "theorem-2",
        ),
    ],
    in_paper=False,
)

NEVER_FALLS = Claim(
    "never-falls",
    "Not in the paper; γ*_k as k grows",
    "For every $k$, $γ^*_{k+1} ≥ γ^*_k$.",
    "Every k ≥ 1. That the inequality is strict is not shown.",
    [
        step(
            "Take $k$ units, their spare units $U$ at some $θ$, and the sum $s$ of the $p$ so far. "
            "For each whole $n ≥ 0$ put $E(n) = U_l - l + θs$, where $l = k - n$. It starts at "
            "$max(0, n - k)$. It ends with $E(0) ≥ 0$, and $θ$ is achieved exactly when "
            "$E(0) = 0$.",
            "spare-units",
        ),
        step(
            "A query makes it $max(E(n), (1 - p)·E(n) + p·E(n + 1) - (1 - θ)·p)$, whatever $k$ is. "
            "This holds for $l ≤ 0$ too, where the step leaves $U_l = 0$.",
            growth_in_k.EXCESS,
        ),
        step(
            "Let $F$ be this for $k + 1$ units on $p$, and $E$ for $k$ units on $qp$, with "
            "$q = k/(k + 1)$. Let $B$ count the successes in $n$ trials of chance $q$. The claim "
            "is that $q·F(n)$ is at most the mean $a$ of $E(B)$, for every $n$. At the start "
            "$q·F(n) = max(0, qn - k)$, so it is Jensen's inequality.",
            TANGENTS,
        ),
        step(
            "Let $b$ be the mean of $E(B + 1)$. With one more trial, the claim for $n + 1$ reads "
            "$q·F(n + 1) ≤ (1 - q)·a + qb$. The mean $M$ of $E(B)$ after the query is at least the "
            "mean of either branch. So the query keeps the claim.",
            EXPECTATION,
            growth_in_k.THINNING,
            INDUCTION,
        ),
        step(
            "For $n = 0$ it says that $q·F(0) ≤ E(0)$. If $Σ p ≤ k + 1$, then $Σ qp ≤ k$, and so "
            "$k$ units achieve any $θ < γ^*_k$ on $qp$. Hence $k + 1$ units achieve it on $p$.",
            "theorem-2",
        ),
    ],
    in_paper=False,
)
