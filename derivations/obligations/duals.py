"""The two duals. F_l is Σ p·(β_l − β_{l+1}) over the later queries."""

import sympy as sp

from derivations.obligations.language import Obligation, chain, larger, ordered

p, q, xi, S, B, C, L, a, b = sp.symbols("p q xi S B C L a b")
F, F1, F2 = map(sp.Symbol, ("F_l", "F_{l+1}", "F_{l+2}"))
beta, beta1, beta2 = map(sp.Symbol, ("beta_l", "beta_{l+1}", "beta_{l+2}"))
delta, delta1 = map(sp.Symbol, ("delta_w", "delta_{w+1}"))


def price(future: sp.Expr) -> sp.Expr:
    """Return β_l of the recursive dual."""
    return larger(0, xi - future)


def earlier(future: sp.Expr, own: sp.Expr, above: sp.Expr) -> sp.Expr:
    """Return F_l one query earlier, given β_l and β_{l+1}."""
    return future + p * (own - above)


DUAL_ORDER = Obligation(
    "dual-order",
    [ordered(0, p, 1), ordered(F, F1), ordered(beta2, beta1)],
    [ordered(0, beta1, beta), ordered(earlier(F, beta, beta1), F1, earlier(F1, beta1, beta2))],
    {beta: price(F), beta1: price(F1)},
)
SPLIT_DUAL = Obligation(
    "split-dual",
    [ordered(0, q), ordered(beta1, beta), ordered(xi, beta + F)],
    [ordered(xi, beta + F + q * (beta - beta1))],
)
COUNT_LAW = Obligation(
    "count-law",
    [ordered(0, p, 1), ordered(0, a), ordered(0, b)],
    [ordered(0, (1 - p) * a + p * b)],
)
ONE_MORE_TERM = Obligation(
    "one-more-term", [ordered(0, S), ordered(0, B), ordered(0, C)], [ordered(0, S + B * C)]
)
TELESCOPES = Obligation(
    "telescopes", [ordered(0, p, 1)], [chain((L + a) - ((1 - p) * (L + a) + p * L), "=", p * a)]
)
EXPLICIT_SIGNS = Obligation(
    "explicit-signs",
    [ordered(0, delta1, delta), ordered(0, a), ordered(L, 1), ordered(0, S)],
    [ordered(0, S + delta * a), ordered(0, S + (delta - delta1) * (1 - L))],
)

# With m and n for blocks, S_l = Σ_q B_{n,q}·δ_{l+q,n} for n = m + 1.
D, P = sp.symbols("D P")
own, S_own, S_top = map(sp.Symbol, ("delta_{l,m}", "S_l", "S_m"))
side, side_next, delta_next = map(sp.Symbol, ("L_m", "L_{m+1}", "delta_{l,m+1}"))

ONE_BLOCK_EARLIER = Obligation(
    "one-block-earlier",
    [chain(own, "=", S_own - S_top), ordered(0, S_top)],
    [chain(side, "=", side_next - S_top, "≤", side_next)],
    {side: own + (delta_next - S_own) + P, side_next: delta_next + P},
)
BY_PARTS = Obligation(
    "by-parts",
    [chain(P, "=", D - delta * (1 - L))],
    [chain(P + (delta - delta1) * (1 - L - B), "=", (D - B * delta) - delta1 * (1 - L - B))],
)
CONSTANT_IN_A_BLOCK = Obligation(
    "constant-in-a-block",
    [ordered(0, p, 1)],
    [chain(((1 - p) * beta + p * beta1) + earlier(F, beta, beta1), "=", beta + F)],
)
