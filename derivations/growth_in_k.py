"""How γ*_k grows with k. The ledger has the inequalities of both theorems as obligations."""

import sympy as sp

from derivations.builder import Builder, at_most, equal
from derivations.steps import Derivation, only, require_zero

k, rate, theta, p, q, x, s = sp.symbols("k lambda theta p q x s", positive=True)

_SPARE = (
    "Let $U_l$ be the mean number of the first $l$ units that are spare under Algorithm 1, and "
    "$s$ the sum of the probabilities so far. A query of probability $p$ replaces $U_l$ by "
    "$max(U_l - θp, (1 - p)·U_l + p·U_{l-1})$, and $θ$ is achieved exactly when $U_k$ ends at "
    "$k - θs$. "
)


def every_k() -> Derivation:
    """Find the curve that stays above the spare units, and the θ that it allows."""
    steps = Builder.begin(
        "A guarantee for every $k$",
        _SPARE + "Which $θ$ can a convex curve above $U$ guarantee? This is not in the paper.",
    )
    curve, f = sp.exp(rate * x - 1) / rate, sp.Function("f")
    steps.define(
        "Let $f(x)$ be $x$ from $1/λ$ on, and this below it. The aim is $U_l ≤ f(l - θs)$.",
        equal(f(x), curve),
    )
    joint = {x: 1 / rate}
    require_zero((curve - x).subs(joint), "the pieces meet")
    require_zero(curve.diff(x).subs(joint) - 1, "their slopes agree")
    steepness = sp.expand(sp.simplify((curve - curve.subs(x, x - 1)) / curve.diff(x)))
    steps.result(
        "The pieces meet with slope $1$, so $f$ is convex. Its tangent lies above both branches of "
        "the step if $θ$ is at most the ratio of $f(x) - f(x - 1)$ to the slope. That ratio is "
        "least on the curved piece.",
        "rho",
        sp.factor(steepness),
    )
    simple = steepness.series(rate, 0, 2).removeO()
    steps.show("Its first two terms are a lower bound, so take them as $θ$.", equal(theta, simple))
    best = steps.result(
        "At the end $s ≤ k$. The curve is the identity there if $k·(1 - θ) = 1/λ$.",
        "lambda",
        only(sp.solve(k * (1 - simple) - 1 / rate, rate)),
    )
    steps.result("So $γ^*_k$ is at least this.", "L", simple.subs(rate, best))
    return steps.finish()


def never_falls() -> Derivation:
    """Compare k + 1 units with k units on thinned queries."""
    steps = Builder.begin(
        "The tight ratio never falls as $k$ grows",
        _SPARE + "Why can $k + 1$ units achieve whatever $k$ can? This is not in the paper.",
    )
    own, lower, level = map(sp.Symbol, ("U_l", "U_{l-1}", "l"))
    excess, following, a, b = map(sp.Symbol, ("E_n", "E_{n+1}", "a", "b"))
    steps.define(
        "Count from the top, with $l = k - n$. Then $θ$ is achieved exactly when $E_0$ ends at "
        "$0$.",
        equal(excess, own - level + theta * s),
    )
    spare = {own: excess + level - theta * s, lower: following + level - 1 - theta * s}
    shift = theta * (s + p) - level
    require_zero(sp.expand((own - theta * p + shift).subs(spare) - excess), "one branch keeps E")
    moved = steps.result(
        "The first branch of the step leaves $E_n$ as it is. The second is the same for every $k$.",
        "G",
        sp.collect(sp.expand(((1 - p) * own + p * lower + shift).subs(spare)), p),
    )
    steps.define(
        "Let $F$ be this for $k + 1$ units on $p$, and $E$ for $k$ units on $qp$. The aim is that "
        "$qF_n$ is at most $a$, the mean of $E_B$ for $B$ binomial with $n$ trials of chance $q$. "
        "Jensen's inequality gives that at the start.",
        equal(q, k / (k + 1)),
    )
    mixed = (1 - q) * a + q * b
    steps.show(
        "Let $b$ be the mean of $E_{B+1}$. One more trial then bounds the next entry.",
        at_most(q * sp.Symbol("F_{n+1}"), mixed),
    )
    scaled = sp.expand(q * moved.subs({excess: a / q, following: mixed / q}))
    thinned = moved.subs({excess: a, following: b}).subs(p, q * p)
    require_zero(sp.expand(scaled - thinned), "the second branches agree")
    steps.result(
        "So $q$ times the second branch for $F$ is at most the mean of that for $E$, which is "
        "this. A mean of maxima is at least the maximum of the means, so each query keeps the aim, "
        "and $qF_0 ≤ E_0$.",
        "M",
        thinned,
    )
    return steps.finish()
