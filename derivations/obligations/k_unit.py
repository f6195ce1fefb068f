"""Algorithm 1 and its limit. u_l is the chance that fewer than l queries have been served."""

import sympy as sp

from derivations.obligations.language import Obligation, When, chain, larger, ordered, smaller

p, q, theta, eta, e, s, A, D = sp.symbols("p q theta eta e s A D")
u, below, v, v_below = map(sp.Symbol, ("u_l", "u_{l-1}", "v_l", "v_{l-1}"))
last, before_last, v_last, v_before = map(sp.Symbol, ("u_k", "u_{k-1}", "v_k", "v_{k-1}"))
U, U1, U2, V, V1 = map(sp.Symbol, ("U_l", "U_{l-1}", "U_{l-2}", "V_l", "V_{l-1}"))
w, w_below, x, x_last, s_l = map(sp.Symbol, ("w_l", "w_{l-1}", "x_l", "x_k", "s_l"))
U_next, U1_next = map(sp.Symbol, ("U_l'", "U_{l-1}'"))

CHANCE, RATIO = ordered(0, p, 1), ordered(0, theta, 1)


def rate(own: sp.Expr, lower: sp.Expr, ratio: sp.Expr = theta) -> sp.Expr:
    """Return the chance that an active query is served as the l-th, for l < k."""
    return smaller(ratio, own) - smaller(ratio, lower)


def last_rate(lower: sp.Expr, ratio: sp.Expr = theta) -> sp.Expr:
    """Return the same for l = k, which takes whatever is still owed."""
    return ratio - smaller(ratio, lower)


def spare_after(own: sp.Expr, lower: sp.Expr, chance: sp.Expr = p) -> sp.Expr:
    """Return U_l = u_1 + … + u_l after one more query."""
    return larger(own - chance * theta, (1 - chance) * own + chance * lower)


_STEP = {x: p * rate(u, below)}
_LAST_STEP = {x_last: p * last_rate(before_last)}

ORDER = Obligation("order", [CHANCE, RATIO, ordered(below, u)], [ordered(below, u - x, u)], _STEP)
PHASES = Obligation(
    "phases",
    [chain(0, "<", p), ordered(below, u)],
    [
        When([ordered(theta, below)], chain(x, "=", 0)),
        When([ordered(theta, u)], chain(x, "=", p * last_rate(below), "≤", p * (u - below))),
        When([chain(u, "<", theta)], chain(x, "=", p * (u - below), "<", p * last_rate(below))),
    ],
    _STEP,
)
NO_NEGATIVE_FLOW = Obligation(
    "no-negative-flow",
    [CHANCE, ordered(below, u)],
    [ordered(0, x), ordered(0, x_last)],
    _STEP | _LAST_STEP,
)
WITHIN_ROOM = Obligation(
    "within-room", [CHANCE, ordered(below, u)], [ordered(x, p * (u - below))], _STEP
)
LAST_LEVEL = Obligation(
    "last-level",
    [CHANCE],
    [
        When([ordered(theta, last)], chain(x_last, "=", p * rate(last, before_last))),
        When(
            [chain(last, "<", theta), chain(0, "<", p)],
            chain(p * (last - before_last), "<", x_last),
        ),
    ],
    _LAST_STEP,
)
RISES_WITH_THETA = Obligation(
    "rises-with-theta",
    [CHANCE, ordered(theta, eta), ordered(v_below, v, u), ordered(v_below, below, u)],
    [ordered(v - p * rate(v, v_below, eta), u - p * rate(u, below))],
)
LAST_RISES_WITH_THETA = Obligation(
    "last-rises-with-theta",
    [CHANCE, ordered(theta, eta), ordered(v_last, last), ordered(v_before, before_last)],
    [ordered(v_last - p * last_rate(v_before, eta), last - p * last_rate(before_last))],
)
SERVES_ALL = Obligation(
    "serves-all",
    [CHANCE, ordered(below, u, 1), ordered(before_last, 1), ordered(last, 1)],
    [
        ordered(p * (1 - below), 1 - u + p * rate(u, below, sp.S.One)),
        ordered(p * (1 - before_last), 1 - last + p * last_rate(before_last, sp.S.One)),
    ],
)

SPARE_UNITS = Obligation(
    "spare-units", [CHANCE], [chain(U - p * smaller(theta, U - U1), "=", spare_after(U, U1))]
)
NO_POLICY_SPARES_MORE = Obligation(
    "no-policy-spares-more",
    [
        CHANCE,
        ordered(s_l, p * (V - V1)),
        ordered(s_l, s),
        ordered(theta * p, s),
        ordered(U, V + e),
        ordered(U1, V1 + e),
    ],
    [ordered(spare_after(U, U1), (V - s_l) + (e + s - theta * p))],
)
MONOTONE = Obligation(
    "monotone",
    [CHANCE, ordered(U, V), ordered(U1, V1)],
    [ordered(spare_after(U, U1), spare_after(V, V1))],
)
SPLITTING = Obligation(
    "splitting",
    [ordered(0, p), ordered(0, q), ordered(p + q, 1), ordered(U1 - U2, U - U1)],
    [ordered(spare_after(U, U1, p + q), spare_after(U_next, U1_next, q))],
    {U_next: spare_after(U, U1), U1_next: spare_after(U1, U2)},
)

LIPSCHITZ = Obligation(
    "lipschitz", [ordered(-D, u - v, D)], [ordered(smaller(theta, u) - smaller(theta, v), D)]
)
BOUNDED_RATES = Obligation(
    "bounded-rates",
    [RATIO, ordered(0, below, u)],
    [ordered(0, rate(u, below), last_rate(below), 1)],
)
COOPERATIVE = Obligation(
    "cooperative",
    [ordered(v_below, below)],
    [ordered(rate(u, below), rate(u, v_below)), ordered(last_rate(below), last_rate(v_below))],
)
TRIAL_PIECES = Obligation(
    "trial-pieces",
    [RATIO, ordered(0, w, 1), ordered(0, w_below, 1), ordered(theta, v)],
    [
        When([ordered(theta, v_below)], chain(rate(v, v_below), "=", 0)),
        chain(rate(v, theta * w_below), "=", theta * (1 - w_below)),
        chain(rate(theta * w, theta * w_below), "=", theta * (w - w_below)),
    ],
)
TRIAL_JUMP = Obligation(
    "trial-jump",
    [RATIO, ordered(s, A), chain(theta * (1 + A), "=", 1)],
    [ordered(theta, 1 - theta * s)],
)
TRIAL_HELD = Obligation(
    "trial-held",
    [RATIO, ordered(A, s), chain(theta * (1 + A), "=", 1), ordered(w_below, 1)],
    [ordered(1 - theta * s, theta), ordered(0, rate(theta, theta * w_below))],
)


_FLOW = sp.Symbol("r")
ROUTED_SHARE = Obligation(
    "routed-share", [ordered(0, _FLOW), ordered(theta, q, s)], [ordered(theta * _FLOW, s * _FLOW)]
)
