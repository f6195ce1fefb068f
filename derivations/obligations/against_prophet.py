"""The inequalities behind the best ratio against the prophet (docs/mathematics/prophet-ratio.md).

The subscripts 0, 1 and 2 mark the values of one sequence at neighbouring places, from left to
right. The subscript `new` marks a value after a change, and n is the new m.
"""

import sympy as sp

from derivations.obligations.language import Obligation, When, chain, larger, ordered, smaller

p, h, c, k, v, d, r, z, X = sp.symbols("p h c k v d r z X")
delta, epsilon, rho, psi, phi, rate = sp.symbols("delta varepsilon rho psi phi lambda")
u0, u1, g0, g1, g2 = sp.symbols("u_0 u_1 g_0 g_1 g_2")
a0, a1, a2, b0, b1, b2 = sp.symbols("a_0 a_1 a_2 b_0 b_1 b_2")
R0, R1, F0, F1, L0, L1, f0, f1 = sp.symbols("R_0 R_1 F_0 F_1 L_0 L_1 f_0 f_1")
m0, m1, w0, w1, M, M0, M1 = sp.symbols("m_0 m_1 w_0 w_1 M M_0 M_1")
A, B, C, E, P, m, w, a = sp.symbols("A B C E P m w a")
m_new, m0_new, m1_new, w_new, a_new, psi_new = sp.symbols("m_new n_0 n_1 w_new a_new psi_new")

CHANCE, STEP = ordered(0, p, 1), chain(0, "<", h, "≤", 1)


def mixed(chance: sp.Expr, unmoved: sp.Expr, moved: sp.Expr) -> sp.Expr:
    """Return the mean after a coin of this chance."""
    return (1 - chance) * unmoved + chance * moved


# Two walkers

BY_PARTS = Obligation(
    "by-parts", [], [chain((u1 - u0) * g0 - u1 * (g0 - g1), "=", u1 * g1 - u0 * g0)]
)
WEIGHTED_MEAN = Obligation(
    "weighted-mean",
    [CHANCE, ordered(0, F0), ordered(0, F1), ordered(R0, R1)],
    [ordered(R0 * mixed(p, F1, F0), mixed(p, R1 * F1, R0 * F0), R1 * mixed(p, F1, F0))],
)
_LEADS = sp.symbols("D_00 D_01 D_10 D_11")
STAYS_GOOD = Obligation(
    "stays-good",
    [CHANCE, *(ordered(0, lead) for lead in _LEADS)],
    [ordered(0, mixed(p, mixed(p, *_LEADS[:2]), mixed(p, *_LEADS[2:])))],
)
CUT_THE_RATIO = Obligation(
    "cut-the-ratio",
    [ordered(0, R0, R1, 1), ordered(0, rho, 1)],
    [
        chain(smaller(R0, rho) + larger(0, R0 - rho), "=", R0),
        ordered(0, larger(0, R0 - rho), larger(0, R1 - rho), 1),
        When([ordered(R0, rho)], chain(larger(0, R0 - rho), "=", 0)),
        When([ordered(rho, R0)], chain(smaller(R0, rho), "=", rho)),
    ],
)

# The game of stopping

_CONCAVE = [ordered(0, a2 - a1, a1 - a0, c), ordered(0, b2 - b1, b1 - b0, c)]
MEAN_STAYS_CONCAVE = Obligation(
    "mean-stays-concave",
    [STEP, *_CONCAVE],
    [ordered(0, mixed(h, a2 - a1, b2 - b1), mixed(h, a1 - a0, b1 - b0), c)],
)
_LEAST = [smaller(a0, b0), smaller(a1, b1), smaller(a2, b2)]
LEAST_STAYS_CONCAVE = Obligation(
    "least-stays-concave", _CONCAVE, [ordered(0, _LEAST[2] - _LEAST[1], _LEAST[1] - _LEAST[0], c)]
)
STOPS_BELOW = Obligation(
    "stops-below", [ordered(b1 - b0, c), ordered(a0 + c, b1)], [ordered(a0, b0)]
)
GOING_ON = Obligation(
    "going-on",
    [STEP, ordered(0, 2 * psi, c), ordered((1 - h) * psi, psi_new)],
    [ordered(psi, c * h + (1 - h) * psi_new)],
)
RISE_OF_THE_COST = Obligation(
    "rise-of-the-cost",
    [STEP, ordered(f0, 1), ordered(0, f1), ordered(L0, mixed(h, L0 - h * f0, L1 - h * f1))],
    [ordered(f0 - h, mixed(h, f0, f1), L1 - L0)],
)
COST_OF_STOPPING = Obligation(
    "cost-of-stopping",
    [],
    [chain(c * (k - k * A + B) - (k + 1 - C), "=", c * B + C + (1 - A) * c * k - (k + 1))],
)
FROM_THE_START = Obligation(
    "from-the-start",
    [STEP, ordered(0, epsilon), ordered(L0 - h, M0), ordered(k + 1 - epsilon - h, M1)],
    [When([chain(L0, "=", smaller(k, mixed(h, M0, M1)))], ordered(k - epsilon, L0))],
)

# One more outcome

_MIDDLE = larger(m1, smaller(X, m0))
MARGINAL_STEP = Obligation(
    "marginal-step",
    [ordered(m1, m0), ordered(v, X), ordered(m0, m0_new), ordered(m1, m1_new)],
    [
        chain(m1 + larger(0, X - m1) - larger(0, X - m0), "=", M),
        ordered(m1, M, m0),
        ordered(M, larger(m1_new, smaller(X, m0_new))),
        ordered(v - M, larger(0, v - m0)),
        When([ordered(m0, v)], chain(M, "=", m0)),
    ],
    {M: _MIDDLE},
)
SHORTFALL = Obligation(
    "shortfall",
    [CHANCE, ordered(v - M, w0), ordered(v - m1, w1), ordered(0, w0), ordered(0, w1)],
    [ordered(larger(0, v - mixed(p, m1, M)), mixed(p, w1, w0))],
)
KEEPS_ITS_LEAD = Obligation(
    "keeps-its-lead",
    [
        ordered(0, delta),
        ordered(u0, u1),
        ordered(a0 + delta * u0, b0),
        ordered(a1 + delta * u1, b1),
    ],
    [ordered(larger(X + a0, a1) + delta * u0, larger(X + b0, b1))],
)

# The induction

LOWERING = Obligation(
    "lowering",
    [ordered(0, d), ordered(a, c)],
    [ordered((larger(0, v - m) - d) * (c - a), larger(0, v - d - m) * (c - a))],
)
POTENTIAL_STEP = Obligation(
    "potential-step",
    [ordered(m, m_new), ordered(a_new, c)],
    [
        ordered(
            a_new * (m_new - m) + w * (a - a_new),
            c * (m_new - m) + w_new * (c - a_new) - w * (c - a),
        )
    ],
    {w: larger(0, v - m), w_new: larger(0, v - m_new)},
)
SMALL_LOSS = Obligation(
    "small-loss",
    [ordered(0, delta, h), ordered(C - delta, B, A, P + h), ordered(E, delta * C)],
    [ordered(-2 * h * delta, delta * P - E)],
)

# The certificate

_FALL = sp.Symbol("phi_slope")
UNDER_THE_SLOPE = Obligation(
    "under-the-slope", [ordered(d, phi), ordered(_FALL, 0)], [ordered(_FALL + d - phi, 0)]
)
WEIGHTED_COSTS = Obligation(
    "weighted-costs", [ordered(0, r), ordered(g0, g1, g2)], [ordered(g0 * r, g1 * r, g2 * r)]
)
ONE_TURNING_POINT = Obligation(
    "one-turning-point",
    [ordered(0, rate), chain(0, "<", z, "≤", 1)],
    [chain(0, "<", (1 + 2 * rate) * z * (2 - z))],
)
