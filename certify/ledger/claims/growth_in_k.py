"""Three theorems that are not in the paper."""

import sympy as sp

from certify.check.certificate import require
from certify.ledger.claim import Claim, step
from certify.ledger.principles import (
    BACKWARD_INDUCTION,
    EXPECTATION,
    EXPONENTIAL,
    INDUCTION,
    TANGENTS,
    TAYLOR,
)
from certify.ledger.run import Run
from derivations import derive
from derivations.obligations import growth_in_k as new_results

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
            new_results.CURVE_STEEP_ENOUGH,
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
            new_results.UNDER_THE_CURVE,
            TANGENTS,
            INDUCTION,
        ),
        step(
            "At the end $k - θs ≥ 1/λ$, where $f$ is the identity. So $U_k$ ends at $k - θs$, and "
            "$θ$ is achieved on every such $p$.",
            new_results.ENDS_ON_THE_LINE,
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
            new_results.EXCESS,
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
            new_results.THINNING,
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
            new_results.TWO_MARGINS,
            INDUCTION,
        ),
        step(
            "With $Z = max(0, min(X, a) - B)$, each $X$ is at most $B + max(0, X - a) + Z$. The "
            "means of the middle terms add up to $A$. So the prophet earns at most $2B + A$, plus "
            "the mean sum of the two largest $Z$.",
            new_results.THREE_LAYERS,
            EXPECTATION,
        ),
        step(
            "If $A = B$, every $Z$ is $0$, and the policy earns at least $2/3$ of that. Otherwise "
            "let a query raise $b$ by $p·(A - b)$. Then $p < 1$, and $z = Π (1 - p)$ is $1 - B/A$. "
            "The mean of $Z$ is at most $p·(A - B)$.",
            new_results.UNDER_THE_CHORD,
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
            new_results.JUST_ONE_COMES,
            INDUCTION,
        ),
        step(
            "As $e^o ≥ 1/(1 - p)$, $S$ is at least the $λ ≥ 0$ for which $z = e^{-λ}$. So the "
            "prophet earns at most $A·(3 - (2 + λ)·z^2)$, and the policy $A·(2 - z)$.",
            EXPONENTIAL,
            new_results.PROPHET_TOTAL,
        ),
        step(
            "Conversely, $R(λ)$ is the upper bound for $k = 2$ at the rate $λ$. The slope of $R$ "
            "has the sign of $h = 3 - (6 + 4λ)·z + (1 + λ)·z^2$, and the slope of $h$ is positive. "
            "So $R$ is least where $h$ changes sign, and is under $2/3$ there.",
            "prophet-upper",
            new_results.ONE_TURNING_POINT,
            _least_ratio,
        ),
    ],
    in_paper=False,
)
