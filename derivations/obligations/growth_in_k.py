"""How γ*_k grows with k. U_l is the mean number of the first l units that are spare."""

import sympy as sp

from derivations.obligations.k_unit import CHANCE, RATIO, U1, U, p, q, s, spare_after, theta
from derivations.obligations.language import Obligation, chain, larger, ordered

k, level, rate, z, a, b, M = sp.symbols("k l lambda z a b M")
here, below, slope, after = map(sp.Symbol, ("f(x)", "f(x-1)", "g(x)", "f(y)"))
E, E1, F, F1 = map(sp.Symbol, ("E(n)", "E(n+1)", "F(n)", "F(n+1)"))

CURVE_STEEP_ENOUGH = Obligation(
    "curve-steep-enough",
    [ordered(z, 1 - rate + rate**2 / 2)],
    [ordered(theta * rate, 1 - z)],
    {theta: 1 - rate / 2},
)
UNDER_THE_CURVE = Obligation(
    "under-the-curve",
    [
        CHANCE,
        RATIO,
        ordered(U, here),
        ordered(U1, below),
        ordered(slope, 1),
        ordered(theta * slope, here - below),
        ordered(here - theta * p * slope, after),
    ],
    [ordered(spare_after(U, U1), after)],
)
ENDS_ON_THE_LINE = Obligation(
    "ends-on-the-line",
    [ordered(0, rate, 2), chain(k * rate**2, "=", 2), ordered(s, k)],
    [ordered(1, rate * (k - theta * s))],
    {theta: 1 - rate / 2},
)


def excess_after(own: sp.Expr, following: sp.Expr, chance: sp.Expr = p) -> sp.Expr:
    """Return E(n) after one more query."""
    return larger(own, (1 - chance) * own + chance * following - (1 - theta) * chance)


EXCESS = Obligation(
    "excess",
    [CHANCE],
    [chain(spare_after(U, U1) - level + theta * (s + p), "=", excess_after(E, E1))],
    {E: U - level + theta * s, E1: U1 - (level - 1) + theta * s},
)
THINNING = Obligation(
    "thinning",
    [
        CHANCE,
        ordered(0, q, 1),
        ordered(q * F, a),
        ordered(q * F1, (1 - q) * a + q * b),
        ordered(excess_after(a, b, q * p), M),
    ],
    [ordered(q * excess_after(F, F1), M)],
)
